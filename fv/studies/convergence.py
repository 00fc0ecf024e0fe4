"""A mesh-convergence study: the same mapping at several densities."""

import math
from dataclasses import asdict
from itertools import pairwise, takewhile
from pathlib import Path
from typing import Any, cast

from fv.case.base import Case
from fv.case.loading import change
from fv.case.tubular import TubularCase
from fv.core import progress
from fv.core.display import Overview
from fv.core.dotted_keys import flatten
from fv.core.errors import InputError, located
from fv.core.python_values import in_si
from fv.devices.running import resolve
from fv.results.files import FORMAT, Columns, plain, write_csv
from fv.results.keys import temperature_spread
from fv.results.study import Study
from fv.studies.batch import Batch
from fv.studies.richardson import error_bound, richardson

# It has no limit where a held temperature jumps, so it is studied, but no tolerance waits for it.
_ENTROPY = "total_entropy_generation_W_K"
_KEY_FIGURES = (
    "pressure_drop_Pa",
    "outlet_temperature_K",
    "heat_rate_W",
    "mean_nusselt",
    "mean_heat_transfer_coefficient_W_m2K",
    "resistance_K_W",
    "vapour_temperature_K",
    "evaporator_wall_temperature_K",
    "condenser_wall_temperature_K",
    "startup_time_s",
    "effectiveness",
    "conductance_W_K",
    _ENTROPY,
)
_PROBE_DETAIL = ("position_m", "y_plus", "pressure_Pa", "wall_shear_Pa", "intermittency")
_ITERATION_TOLERANCE = 1e-8
_NOISE = 1e-7  # of a figure; for a temperature, of the spread that it lies in


def _studied(key: str, figures: dict[str, Any]) -> bool:
    last = key.rpartition(".")[2]
    if key in ("dry_length_m", "highest_wall_temperature_K"):
        return bool(figures["kind"] == "heat-pipe" and figures["dry_length_m"])
    if key.startswith("probes."):
        return last not in _PROBE_DETAIL
    return last in _KEY_FIGURES and (key == last or key.startswith("jackets."))


class Convergence(Study):
    """What convergence.json holds."""

    command, stem = "converge", "convergence"

    def columns(self) -> Columns:
        """A row for each figure."""
        quantities = self["quantities"].values()
        columns: dict[str, Any] = {"quantity": list(self["quantities"])}
        for index, mesh in enumerate(self["meshes"]):
            columns[f"{mesh['cells']} cells"] = [each["values"][index] for each in quantities]
        for key in ("observed_order", "extrapolated", "gci", "behaviour"):
            columns[key] = [each[key] for each in quantities]
        return columns

    def _overview(self) -> Overview:
        title = f"Convergence on {len(self['meshes'])} meshes"
        shown = "quantity", "extrapolated", "gci", "behaviour"
        return self._tabulated(title, self["warnings"], *shown)

    def write_files(self, folder: Path) -> None:
        """Write that file, and the same as a table."""
        super().write_files(folder)
        write_csv(folder / "convergence.csv", self.columns())


def refined(case: TubularCase, factor: float) -> Case:
    """On a mesh `factor` times as fine each way. A transient's steps shrink with it."""
    changes: dict[str, float | None] = {
        "mesh.refinement": case.mesh.refinement * factor,
        "solver.tolerance": min(case.solver.tolerance, _ITERATION_TOLERANCE),
    }
    if time := case.time:
        changes["time.step"] = (time.step or time.end / 200) / factor
        changes["time.tolerance"] = None  # Fixed steps have no use for it.
    return change(case, changes)


def _quantities(summaries: list[dict[str, Any]], factors: list[float]) -> dict[str, dict[str, Any]]:
    """Each figure's values, fine to coarse, and what the three finest say."""
    flat, ratios = (
        [flatten(summary) for summary in summaries],
        [a / b for a, b in pairwise(factors)],
    )
    spread = temperature_spread(flat[0])
    quantities = {}
    for key in (key for key in flat[0] if _studied(key, flat[0])):
        values = [figures.get(key) for figures in flat]
        if None not in values[:3]:
            scale = (
                spread
                if key.endswith("temperature_K")
                else max(abs(flat[0][key]), 1e-3 * key.endswith(("_W", "_W_m2")))
            )
            estimate = richardson(values, ratios, _NOISE * scale)  # type: ignore[arg-type]
            quantities[key] = {"values": values, **asdict(estimate), "scale": scale}
    return quantities


def _error(quantity: dict[str, Any], mesh: int) -> float:
    """A bound on one mesh's error, as a share of the figure's scale."""
    values = quantity["values"]
    if values[mesh] is None or not quantity["scale"]:
        return 0.0
    return error_bound(values, quantity["gci"], mesh) / quantity["scale"]


def _negligible(key: str, quantities: dict[str, dict[str, Any]], summary: dict[str, Any]) -> bool:
    """Whether a figure belongs to a probe where no heat crosses the wall, and is noise."""
    probe = key.rpartition(".")[0]
    return (
        key.endswith("wall_heat_flux_W_m2")
        and f"{probe}.nusselt" not in quantities
        and summary["kind"] == "pipe"
    )


def first_factors(case: TubularCase, ratio: float, meshes: int) -> list[float]:
    """Fine to coarse. They start one step coarser than the case's own mesh, if there is room."""
    mesh = cast(TubularCase, resolve(case)).mesh
    assert mesh.wall
    try:
        resolve(refined(case, 1 / ratio))
        first = -1 if mesh.wall * mesh.refinement >= 2 * ratio else 0
    except InputError:  # The case's own mesh is as coarse as a mesh may be.
        first = 0
    factors = [ratio**power for power in range(first + meshes - 1, first - 1, -1)]
    resolve(refined(case, factors[0]))
    return factors


def converge(
    case: Case,
    tolerance: float | None = None,
    ratio: float = 2.0,
    meshes: int = 3,
    *,
    jobs: int | None = 1,
    scheduler: str | None = None,
) -> Convergence:
    """Solve on a series of meshes, on `jobs` processes or a Dask `scheduler`.

    The meshes start one step coarser than the case's own. With a `tolerance`, a fraction, finer
    ones are added until every figure's error lies within it or the limit on cells is reached.
    """
    tolerance = in_si(tolerance)
    if not isinstance(case, TubularCase):
        with located(case.source):
            raise InputError(
                f'kind: a "{case.kind}" case has no mesh, so there is nothing to refine.'
            )
    if not 1.1 <= ratio <= 4 or meshes < 3 or not (tolerance is None or 1e-6 <= tolerance < 1):
        raise InputError(
            "give a ratio from 1.1 to 4, 3 meshes or more, and a tolerance such as 0.5%."
        )
    factors, warnings = first_factors(case, ratio, meshes), []
    with Batch(jobs, scheduler) as batch:
        summaries = batch.summaries([refined(case, factor) for factor in reversed(factors)])[::-1]
        while True:
            quantities = _quantities(summaries, factors)
            quantities = {
                k: v for k, v in quantities.items() if not _negligible(k, quantities, summaries[0])
            }
            judged = {key: quantity for key, quantity in quantities.items() if key != _ENTROPY}
            errors = [max(_error(q, mesh) for q in judged.values()) for mesh in range(len(factors))]
            if tolerance is None or errors[0] <= tolerance:
                break
            try:
                progress.report(f"Solving on a mesh {factors[0] * ratio:g} times as fine")
                summaries[:0] = batch.summaries([refined(case, factors[0] * ratio)])
                factors.insert(0, factors[0] * ratio)
            except InputError:
                worst = max(judged, key=lambda key: _error(quantities[key], 0))
                warnings.append(
                    f"The tolerance of {100 * tolerance:g} % is not met: {worst} is uncertain by "
                    f"{100 * errors[0]:.2g} %, and a finer mesh would pass the limit on cells."
                )
                break
    for quantity in quantities.values():
        quantity["own_mesh_error"] = _error(quantity, factors.index(1.0)) * quantity.pop("scale")
    levels = [
        {
            "refinement": case.mesh.refinement * factor,
            **summary["mesh"],
            "own": factor == 1,
            "largest_error": error,
        }
        for factor, summary, error in zip(factors, summaries, errors, strict=True)
    ]
    enough = list(
        takewhile(lambda level: level["largest_error"] <= (tolerance or -math.inf), levels)
    )
    study = {
        "tolerance": tolerance,
        "sufficient_mesh": enough[-1] if enough else None,
        "meshes": levels,
    }
    warnings += summaries[0]["warnings"]
    return Convergence(
        plain({"format": FORMAT, **study, "quantities": quantities, "warnings": warnings})
    )
