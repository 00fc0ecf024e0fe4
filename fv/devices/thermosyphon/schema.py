"""kind = "thermosyphon": a closed tube with a pool."""

from typing import Literal

from fv.case.two_ends import PoolCase


class ThermosyphonCase(PoolCase):
    """A closed thermosyphon, or its evaporator alone at a given vapour temperature."""

    kind: Literal["thermosyphon"]

    @property
    def may_block(self) -> bool:
        """If there is gas."""
        return bool(self.charge.gas)


CASE = ThermosyphonCase
