"""Defines the case file of a closed thermosyphon."""

from typing import Literal

from fv.case.two_ends import PoolCase


class ThermosyphonCase(PoolCase):
    """A closed thermosyphon, or its evaporator alone at a given vapour temperature."""

    kind: Literal["thermosyphon"]

    @property
    def may_block(self) -> bool:
        """Whether there is gas, which may block the condenser."""
        return bool(self.charge.gas)


CASE = ThermosyphonCase
