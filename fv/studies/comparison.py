"""A nanofluid against its base fluid, on each basis on which they can be compared."""

import math
from dataclasses import dataclass
from typing import Any, cast

from fv.case.base import Case
from fv.case.loading import change
from fv.core import progress
from fv.core.errors import InputError, SolveError, located
from fv.devices.pipe.schema import PipeCase
from fv.results.files import FORMAT, Columns
from fv.results.study import Study
from fv.studies.batch import Batch

Summary = dict[str, Any]

# For each basis, the summary's key that is held equal, and roughly its exponent in the mass flow.
BASES = {
    "equal_reynolds": ("reynolds", 1.0),
    "equal_mass_flow": ("mass_flow_kg_s", 1.0),
    "equal_velocity": ("mean_velocity_m_s", 1.0),
    "equal_pumping_power": ("pumping_power_W", 2.75),
}
_COEFFICIENT = "mean_heat_transfer_coefficient_W_m2K"
_RATIOS = {
    "h_ratio": _COEFFICIENT,
    "nusselt_ratio": "mean_nusselt",
    "pressure_drop_ratio": "pressure_drop_Pa",
    "pumping_power_ratio": "pumping_power_W",
}
_SHOWN = (*(key for key, _ in BASES.values()), "turbulence_model", *_RATIOS.values())
_PATIENCE, _MOST_ROUNDS = 10, 20


class Comparison(Study):
    """What comparison.json holds."""

    command, stem = "compare", "comparison"

    def columns(self) -> Columns:
        """The ratios on each basis."""
        ratios = [name for name in self[next(iter(BASES))] if name.endswith("_ratio")]
        return {"basis": list(BASES)} | {r: [self[basis][r] for basis in BASES] for r in ratios}


@dataclass(frozen=True)
class _Side:
    """The stream that carries the particles: the tube's, or that of a zone's `jacket`."""

    jacket: str | None = None
    table: str = ""

    def key(self, name: str) -> str:
        """One of the stream's keys, as the tube's stream has it."""
        return f"{self.table}.{name.removeprefix('inlet.')}" if self.jacket else name

    def figures(self, summary: Summary) -> Summary:
        own = summary["jackets"][self.jacket] if self.jacket else summary
        return own | {"warnings": summary["warnings"]}


def _sides(case: PipeCase) -> list[_Side]:
    jackets = [
        _Side(name, f"zone.{number}.jacket")
        for number, (name, zone) in enumerate(case.zones.items())
        if zone.jacket and zone.jacket.fluid.particles
    ]
    return [_Side()] * bool(case.fluid.particles) + jackets


@dataclass
class _Match:
    """The secant method for the base fluid's mass flow at which one figure meets a target."""

    key: str
    exponent: float
    target: float
    figures: Summary

    @property
    def miss(self) -> float:
        return math.log(self.target / self.figures[self.key])

    @property
    def next_flow(self) -> float:
        return float(self.figures["mass_flow_kg_s"] * math.exp(self.miss / self.exponent))

    def take(self, figures: Summary) -> None:
        slope = math.log(figures[self.key] / self.figures[self.key]) / (self.miss / self.exponent)
        self.exponent, self.figures = min(max(slope, 0.5), 20.0), figures


def _matched(batch: Batch, base: PipeCase, side: _Side, nanofluid: Summary) -> dict[str, Summary]:
    """The base fluid's figures on each basis. All bases take each step together."""
    start = side.figures(batch.summaries([base])[0])
    matches = {
        basis: _Match(key, exponent, nanofluid[key], start)
        for basis, (key, exponent) in BASES.items()
    }
    for count in range(_MOST_ROUNDS):
        if not (apart := [match for match in matches.values() if abs(match.miss) >= 1e-6]):
            return {basis: match.figures for basis, match in matches.items()}
        progress.report("Matching the base fluid")
        trials = []
        for match in apart:
            changes: dict[str, Any] = {side.key("inlet.mass_flow"): match.next_flow}
            if count > _PATIENCE and base.tube.inclination:
                # The target may lie in the jump to forced flow, where buoyancy reverses the flow.
                changes[side.key("fluid.buoyancy")] = False
            trials.append(change(base, changes))
        for match, summary in zip(apart, batch.summaries(trials), strict=True):
            match.take(side.figures(summary))
    raise SolveError(f"no flow of the base fluid matches the nanofluid's {apart[0].key}.")


def _comparison(case: PipeCase, side: _Side, batch: Batch) -> Comparison:
    nanofluid = side.figures(batch.summaries([case])[0])
    if not nanofluid[_COEFFICIENT]:
        raise InputError("zone: no heat crosses the wall, so there is no h to compare. Add a zone.")
    pure = {
        side.key("fluid.particles"): None,
        side.key("fluid.freezing_temperature"): None,  # Only the particles' models read these two.
        side.key("fluid.molar_mass"): None,
        side.key("inlet.mass_flow"): nanofluid["mass_flow_kg_s"],
    }
    ratios, shown = dict(_RATIOS), list(_SHOWN)
    if any(zone.jacket for zone in case.zone):
        ratios["heat_rate_ratio"] = "heat_rate_W"
        shown.append("heat_rate_W")
    study = Comparison(
        format=FORMAT, jacket=side.jacket, nanofluid={key: nanofluid[key] for key in shown}
    )
    warnings = [f"Nanofluid: {warning}" for warning in nanofluid["warnings"]]
    for basis, base in _matched(batch, cast(PipeCase, change(case, pure)), side, nanofluid).items():
        words = basis.replace("_", " ")
        study[basis] = {name: nanofluid[key] / base[key] for name, key in ratios.items()}
        study[basis]["base_fluid"] = {key: base[key] for key in shown}
        warnings += [f"Base fluid at {words}: {warning}" for warning in base["warnings"]]
        own, other = nanofluid["intermittency"], base["intermittency"]
        if abs(own - other) > 0.01:
            warnings.append(
                f"At {words} the fluids are not equally turbulent. From 0 (laminar) to 1, the "
                f"nanofluid's intermittency is {own:.2f}, and the base fluid's {other:.2f}."
            )
    study["warnings"] = warnings
    return study


def compare(case: Case, *, jobs: int | None = 1, scheduler: str | None = None) -> Comparison:
    """Match the base fluid to the nanofluid as given, on `jobs` processes or a Dask `scheduler`."""
    with located(case.source):
        if not isinstance(case, PipeCase):
            raise InputError(
                'kind: only a "pipe" case can be compared. Sweep another kind instead.'
            )
        if not (sides := _sides(case)):
            raise InputError("fluid.particles: is missing, so there is nothing to compare. Add it.")
        with Batch(jobs, scheduler) as batch:
            study = _comparison(case, sides[0], batch)
    study["warnings"] += [
        f'The jacket "{side.jacket}" keeps its particles in every run: one stream is compared.'
        for side in sides[1:]
    ]
    return study
