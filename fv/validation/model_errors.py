"""Derives from the checks the record of model errors, which `fv uncertainty` uses."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from fv.devices.flat_loop.uncertainty import STARTING_POWER
from fv.results.files import Columns
from fv.studies.uncertainty.error_record import Entry

_SCREEN_VAPOUR = 348.85  # K


class _Selection(NamedTuple):
    """The checks of a group whose names match `pattern`.

    Temperatures are measured from `datum`. The record's quantity is the check's to this `power`.
    """

    record: str
    group: str
    pattern: str
    evidence: str = "measurement"
    datum: float = 0.0
    power: float = 1.0


_FLAT_RUN = r"mthc-\S+ in\w+ (\d+) W: resistance( \(.*)?"
SELECTIONS = (
    _Selection("smooth-nusselt", "dns", "Nu at .*", "DNS"),
    _Selection("smooth-nusselt", "test-section", r"water-\S+: Nu"),  # This omits the flagged run.
    _Selection("smooth-friction", "dns", "f at Re (?!10900|587500|1050000).*", "DNS"),
    _Selection("smooth-friction", "dns", "f at Re (10900|587500|1050000)"),
    _Selection("centre-velocity", "dns", "Centre .*", "DNS"),
    _Selection("rough-friction", "rough", "f at .*"),
    _Selection("rough-nusselt", "rough", "Nu at .*", "correlation"),
    _Selection("transition-friction", "transition", "f at .*"),
    _Selection("buoyant", "mixed-convection", "Turbulent.*", "correlation"),
    _Selection("supercritical", "supercritical", "Case .* bores", "DNS"),
    _Selection("annulus", "two-phase", "Jacket's Nu .*", "correlation"),
    _Selection("separated-nusselt", "step", "St at .* steps"),
    _Selection("separated-pressure", "nozzle", r"Re \d+: pressure drop"),
    _Selection("separated-pressure", "orifice-small", ".*corner taps", "correlation", power=-2),
    _Selection("separated-pressure", "orifice-large", ".*corner taps", "correlation", power=-2),
    _Selection("separated-length", "nozzle", r"Re \d+: length .*"),
    _Selection("separated-length", "step", "Reattachment in steps"),
    _Selection("ribbed-nusselt", "ribs", "Nu at .*", "correlation"),
    _Selection("ribbed-friction", "ribs", "f at .*", "correlation"),
    _Selection("reversed-nusselt", "upflow", ".*, reversed"),
    _Selection("thermosyphon", "thermosyphon-5m", ".*"),
    _Selection("loop", "loop-5m", ".*"),
    _Selection("flat-starting", "flat-measured", _FLAT_RUN),
    _Selection("flat-working", "flat-measured", _FLAT_RUN),
    _Selection("flat-other", "flat-measured", r"mthc-\S+ at .*"),
    _Selection("flat-metal", "flat-measured", r".* empty \(measured.*"),
    _Selection("flat-metal", "flat-measured", r".* empty \(simulated.*", "calculation"),
    _Selection("grooves", "grooved-pipe", "Case 1: (superheat|.*coefficient.*)"),
    _Selection("start-up", "grooved-pipe", ".*start-up"),
    _Selection("screen", "screen-pipe", ".* wall", datum=_SCREEN_VAPOUR),
)


def _belongs(selection: _Selection, check: Mapping[str, Any]) -> bool:
    """Return whether a check belongs to a selection.

    A run whose uncertainty exceeds its own value is left out, because it cannot bound a factor.
    """
    if not (match := re.fullmatch(selection.pattern, check["name"])):
        return False
    if selection.pattern == _FLAT_RUN:
        starting = int(match[1]) < STARTING_POWER
        if starting != (selection.record == "flat-starting"):
            return False
    return bool(check["measure"] != "fraction" or check["band"] < 1)


def entries(groups: Sequence[Mapping[str, Any]]) -> Iterator[Entry]:
    """Yield the entries of the record, from the groups of a validation."""
    checks = {group["key"]: group["checks"] for group in groups}
    for selection in SELECTIONS:
        for check in checks.get(selection.group, ()):
            if _belongs(selection, check):
                found, solved = (check[k] - selection.datum for k in ("reference", "prediction"))
                ratio = round((found / solved) ** selection.power, 4)
                fitted = check["evidence"] == "calibration"
                yield Entry(selection.record, check["name"], selection.evidence, fitted, ratio)


def as_columns(groups: Sequence[Mapping[str, Any]]) -> Columns:
    """Return the record as the columns of model_errors.csv."""
    found = list(entries(groups))
    return {name: [entry[n] for entry in found] for n, name in enumerate(Entry._fields)}
