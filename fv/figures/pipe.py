"""The figures of a pipe."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from fv import notes
from fv.arrays import Array, interpolate
from fv.assembly.builder import Assembly
from fv.assembly.pipe_vapour import PipeVapour
from fv.constants import GRAVITY
from fv.figures.checks import check_outside, check_profiles
from fv.figures.entropy import check_entropy, entropy_figures, entropy_generation
from fv.figures.exchanger import exchanger_figures
from fv.figures.outcome import Figures
from fv.figures.stream_checks import check_streams
from fv.figures.streams import StreamFigures, jacket_columns, jacket_figures
from fv.phase_change.vapour import Condenser, Evaporator
from fv.reliance import rely


def _outside(tube: Assembly, jackets: Mapping[str, StreamFigures]) -> dict[str, Array]:
    """The temperature of the tube's outside, and of the outermost surface if that differs."""
    columns = {"outer_wall_temperature_K": tube.outer_face()[0]}
    contacts = [stretch.condition.contact_resistance for stretch in tube.layout.stretches]
    if tube.outermost != tube.wall or any(contacts):
        outermost = tube.energy.face(tube.outermost, outer=True)[0]
        for surface in tube.energy.surfaces:
            if surface.outer and surface.cells[1] == tube.outermost:
                outermost[surface.cells[0]] = surface.temperature
        for name, jacket in jackets.items():
            outermost[tube.rows[name]] = jacket.local["wall"]
        columns["surface_temperature_K"] = outermost
    return columns


def _probes(
    tube: Assembly,
    core: StreamFigures,
    jackets: Mapping[str, StreamFigures],
    outside: Mapping[str, Array],
) -> dict[str, dict[str, float]]:
    probes = {}
    for name, z in tube.case.probes.items():
        probes[name] = {"position_m": z, **core.at(z)}
        probes[name] |= {k: interpolate(z, tube.grid.centres, v) for k, v in outside.items()}
        for zone, jacket in jackets.items():
            if tube.faces(zone)[0] <= z <= tube.faces(zone)[-1]:
                local = jacket.at(z)
                probes[name] |= {f"jacket_{k}": local[k] for k in ("bulk_temperature_K", "nusselt")}
    return probes


def _check_vapour(wet: PipeVapour) -> None:
    """Have each model cite itself and check its range."""
    for surface in wet.surfaces:
        if isinstance(law := surface.law, Evaporator):
            law.model.convects(law.liquid(), -surface.total / float(surface.area.sum()))
        elif isinstance(law, Condenser):
            law.mean_coefficient(surface)
    if wet.other_end:
        from fv.figures.survey.surfaces import other_end_models  # It loads every kind's laws.

        wet.other_end.wall_temperature()
        with notes.collecting(muted=True):
            rely(other_end_models(wet.other_end))


def _vapour_figures(wet: PipeVapour) -> dict[str, Any]:
    for surface in wet.surfaces:
        boils = isinstance(surface.law, Evaporator)
        if abs(surface.total) < 1e-6:
            notes.warn(
                f"No vapour {'forms' if boils else 'condenses'} on a phase_change zone: its "
                f"wall is no {'hotter' if boils else 'colder'} than the vapour. It passes no heat."
            )
    totals = np.array([surface.total for surface in wet.surfaces])
    figures: dict[str, Any] = {
        "vapour_temperature_K": wet.vapour.temperature,
        "vapour_pressure_Pa": wet.vapour.state().pressure,
        "vapour_heat_rate_W": max(totals[totals > 0].sum(), abs(totals[totals < 0].sum())),
    }
    if boiling := wet.boiling_model():
        figures["evaporator_model"] = boiling.name
    if wet.other_end:
        figures["other_end_wall_temperature_K"] = wet.other_end.wall_temperature()
    return figures


def _checked(
    tube: Assembly, wet: PipeVapour | None
) -> tuple[StreamFigures, dict[str, StreamFigures]]:
    """The stream and the jackets, once the checks of any instant have been made."""
    assert tube.core
    core, jackets = StreamFigures(tube.energy, tube.core), jacket_figures(tube)
    check_streams(tube, [core, *jackets.values()])
    check_outside(tube)
    if wet:
        _check_vapour(wet)
    return core, jackets


def _highest_wall(core: StreamFigures, outside: Mapping[str, Array]) -> float:
    return float(np.max([core.local["wall"], outside["outer_wall_temperature_K"]]))


def pipe_row(tube: Assembly, wet: PipeVapour | None) -> dict[str, Any]:
    """What a transient's history follows. Makes the warnings of this instant."""
    core, jackets = _checked(tube, wet)
    with notes.collecting(muted=True):
        outside = _outside(tube, jackets)
        return {
            **core.overall(),
            **({"vapour_temperature_K": wet.vapour.temperature} if wet else {}),
            "jackets": {name: jacket.overall() for name, jacket in jackets.items()},
            "probes": _probes(tube, core, jackets, outside),
            "highest_wall_temperature_K": _highest_wall(core, outside),
        }


def pipe_figures(tube: Assembly, wet: PipeVapour | None) -> Figures:
    """Of the present state. Makes its warnings."""
    grid, inclination = tube.grid, tube.case.tube.inclination
    core, jackets = _checked(tube, wet)
    check_profiles(tube)
    check_entropy(tube)
    vapour = _vapour_figures(wet) if wet else {}
    heated = np.zeros_like(grid.lengths)
    for rows in tube.rows.values():
        heated[rows] = grid.lengths[rows]
    with notes.collecting(muted=True):
        outside, generated = _outside(tube, jackets), entropy_generation(tube.energy)
        weight = GRAVITY * float(core.mean_density @ grid.lengths)
        summary = {
            **core.overall(heated),
            "hydrostatic_pressure_Pa": weight * math.sin(inclination),
            "highest_wall_temperature_K": _highest_wall(core, outside),
            **vapour,
            **entropy_figures(generated),
            "jackets": {
                name: exchanger_figures(core, jacket) | jacket.overall()
                for name, jacket in jackets.items()
            },
            "probes": _probes(tube, core, jackets, outside),
        }
        return Figures(
            summary,
            core.along | outside | jacket_columns(jackets.values()),
            {
                f"{cause}_entropy_generation": cells / grid.volume
                for cause, cells in generated.items()
            },
            {f"{cause}_entropy_generation_W_K": cells for cause, cells in generated.items()},
        )
