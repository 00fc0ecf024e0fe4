"""Lists the keys of a loop thermosyphon that its run may not read."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from fv.case.unused.rule import UnusedKeyRule, under
from fv.case.unused.tubes import pool_keys
from fv.devices.loop.schema import LoopCase

_SMOOTH_REYNOLDS = 1500  # below it, roughness moves Churchill's friction by under 1e-9


def _lines(case: LoopCase, summary: Mapping[str, Any]) -> Iterator[UnusedKeyRule]:
    sat = case.charge.working_fluid().at(summary["vapour_temperature_K"])
    flow = max(summary["heat_rate_W"], summary["limits_W"]["gravity"]) / sat.latent_heat
    for key, line, viscosity in (
        ("vapour_line", case.vapour_line, sat.vapour_viscosity),
        ("liquid_line", case.liquid_line, sat.liquid_viscosity),
    ):
        if 4 * flow / (math.pi * line.diameter * viscosity) < _SMOOTH_REYNOLDS:
            yield UnusedKeyRule(
                under(key, "roughness"), "the flow there is laminar up to the gravity limit"
            )


def unused_keys(case: LoopCase, summary: Mapping[str, Any]) -> Iterator[UnusedKeyRule]:
    """Yield the rules of this kind. The `summary` is empty if the case is not yet solved."""
    yield from pool_keys(case)
    if summary:
        yield from _lines(case, summary)
