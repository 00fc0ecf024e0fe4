"""The uncertain inputs of a case, and their effect by sensitivities."""

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fv.case.base import Case
from fv.case.loading import change
from fv.case.tubular import TubularCase
from fv.core import notes
from fv.core.errors import InputError, located
from fv.core.warning_codes import WarningCode
from fv.devices.running import resolve
from fv.io import units
from fv.results.keys import leading_first
from fv.studies.parameters import number_at, turned
from fv.studies.uncertainty.ends import at_ends
from fv.studies.uncertainty.parts import COVERAGE, Influence
from fv.studies.uncertainty.solving import Runs, Variant

_PER_CENT = ("%", "percent", "per cent", "pct")
_ALIKE = 0.25  # of a mesh's cells each way
_BENT = 0.3  # of the move between two ends: how far their middle may lie from the case


@dataclass(frozen=True)
class Input:
    """A key's value and its standard deviation, in SI."""

    value: float
    deviation: float
    unit: str

    def at(self, deviations: float) -> tuple[float, str]:
        """So many deviations away."""
        return self.value + deviations * self.deviation, self.unit


def in_words(values: Mapping[str, tuple[float, str]]) -> str:
    """Keys with their values and units, as a warning names them."""
    return ", ".join(f"{key} at {v:.5g} {unit}".strip() for key, (v, unit) in values.items())


def _deviation(key: str, given: float | str, value: float, unit: str) -> float:
    if not isinstance(given, str):
        return given
    number, named = units.split(given)
    if named.lower() in _PER_CENT:
        if number and not value:
            raise InputError("a share of 0 is no deviation. Give it in the key's unit.")
        deviation = abs(value) * number / 100
        if unit == "K" and value > 200:
            notes.warn(
                WarningCode.PERCENTAGE_BASIS,
                f"{given} of {key} is of its kelvins, and so is {deviation:.3g} K.",
            )
        elif key.endswith(("fraction", "fill_ratio", "concentration", "porosity")):
            notes.warn(
                WarningCode.PERCENTAGE_BASIS,
                f"{given} of {key} is of its value, and so is {100 * deviation:.3g} points.",
            )
        return deviation
    if unit.startswith("Nm^3/s"):
        if (flow := units.normal_flow(given)) is None:
            raise InputError("the flow is in normal volumes. Give its deviation so too, or in %.")
        return flow * units.split(unit.partition(" at ")[2])[0] / flow.basis.temperature
    return float(units.to_si(given, "" if unit in ("kg/kg", "m^3/m^3") else unit, difference=True))


def uncertain_inputs(resolved: Case) -> dict[str, Input]:
    """Those of a resolved case's table. Raises InputError for a key that it cannot have."""
    inputs = {}
    probes = {f"probes.{n}".lower(): f"probes.{n}" for n in getattr(resolved, "probes", ())}
    for given_key, given in (resolved.uncertainty or {}).items():
        key = probes.get(given_key, given_key)
        with located(f'uncertainty."{key}"'):
            value, unit = number_at(resolved, key)
            inputs[key] = Input(value, _deviation(key, given, value, unit), unit)
    return inputs


def with_same_mesh(case: Case, resolved: Case) -> Case:
    """With the numbers of cells of a resolved neighbour, unless its own differ much.

    Then no jump of the automatic mesh passes for a sensitivity.
    """
    if isinstance(resolved, TubularCase):
        own, other = (each.mesh for each in (resolve(case), resolved))  # type: ignore[attr-defined]
        counts = {key: getattr(other, key) for key in other.given("axial", "radial")}
        if all(math.isclose(getattr(own, k), n, rel_tol=_ALIKE) for k, n in counts.items()):
            return change(case, {f"mesh.{key}": count for key, count in counts.items()})
    return case


def _variant(case: Case, resolved: Case, key: str, own: Input, share: float) -> Variant | None:
    values = {key: own.at(share * COVERAGE)}
    moved = Variant.tried(in_words(values), lambda: with_same_mesh(turned(case, values), resolved))
    return moved if own.deviation or isinstance(moved.case, InputError) else None


def by_sensitivities(
    runs: Runs, resolved: Case, inputs: Mapping[str, Input]
) -> dict[str, Influence]:
    """Each input alone, with two solves."""
    causes = {k: functools.partial(_variant, runs.case, resolved, k, v) for k, v in inputs.items()}
    ends = at_ends(runs, "Inputs", causes)
    found = {key: Influence.between(runs.nominal, *pair) for key, pair in ends.items()}
    total = sum((own.variance for own in found.values()), np.zeros_like(runs.nominal))
    for figure in leading_first(runs.figures)[:8]:
        place = runs.places[figure].start
        for key, (first, second) in ends.items():
            off = abs((first[place] + second[place]) / 2 - runs.nominal[place])
            bent = off > _BENT * abs(second[place] - first[place]) + 10 * runs.noise[place]
            if bent and found[key].variance[place] > 0.2 * total[place]:
                notes.warn(
                    WarningCode.NONLINEAR_INPUT,
                    f"{figure} is far from linear in {key}. Use --samples.",
                    subject="not linear",
                )
    return found
