"""Marches downstream over all the stations, and evaluates their eddy viscosity."""

from math import inf
from typing import NamedTuple

import numpy as np

from fv.core.arrays import Array
from fv.flow import closures, turbulence
from fv.flow.closures import Closure, equation_count
from fv.flow.geometry import MASS_VELOCITY, RELAXATION, STREAM_FUNCTION, TKE, Section, Stations
from fv.flow.station import (
    INFLOW,
    PREVIOUS,
    SINK,
    SOURCE,
    UPSTREAM,
    WORK_PLANES,
    StationTerms,
    outflow,
    overwrite,
    solve_station,
)
from fv.flow.turbulence import BLEND, CELL_KINEMATIC, DENSITY, EDDY, KINEMATIC, VISCOSITY
from fv.numerics.compiled import kernel, routine

STEP_TOLERANCE = 3e-8
"""A shorter Newton step is taken unchecked, so stale factors may leave an error of this size."""
# A station needs no second step if its first is below this share of the largest change upstream.
_NEGLIGIBLE = 3e-3
_ATTEMPTS = 30


class FlowArrays(NamedTuple):
    """The unknowns of every station, and what is kept from one pass to the next."""

    state: Array
    lagged: Array
    """The values that stay fixed while a station is solved. `turbulence` names their rows."""
    factors: Array
    """The block LU factors of each station's Jacobian."""
    response: Array
    """The change of each station's state under a unit pressure gradient."""
    mass_flow: float

    @classmethod
    def empty(cls, model: Closure, count: int, cells: int, mass_flow: float) -> "FlowArrays":
        """Return zeroed arrays for `count` stations."""
        rows = equation_count(model)
        return cls(
            state=np.zeros((count, rows, cells)),
            lagged=np.zeros((count, turbulence.LAGGED_ROWS, cells + 1)),
            factors=np.zeros((count, cells, 3, rows, rows)),
            response=np.zeros((count, rows, cells)),
            mass_flow=float(mass_flow),
        )

    def subset(self, stations: slice) -> "FlowArrays":
        """Return a view of some of the stations."""
        state, lagged, factors, response = (values[stations] for values in self[:4])
        return FlowArrays(state, lagged, factors, response, self.mass_flow)


@kernel
def _eddy_viscosity(
    model: Closure, section: Section, state: Array, lagged: Array, derived: Array, out: Array
) -> None:
    for i in range(out.shape[0]):
        turbulence.update_wall_terms(model, section, state[i], lagged[i], 0.0)
        turbulence.fill_derived(model, section, state[i], lagged[i], derived)
        for j in range(out.shape[1]):
            out[i, j] = derived[EDDY, j] * lagged[i, VISCOSITY, j] / lagged[i, KINEMATIC, j]


def eddy_viscosity(model: Closure, section: Section, state: Array, lagged: Array) -> Array:
    """Update the wall terms, and return μt on the radial faces of these stations."""
    eddies = np.zeros((len(state), section.faces.size))
    if model.form != closures.LAMINAR:
        derived = np.zeros((turbulence.DERIVED_ROWS, section.faces.size))
        _eddy_viscosity(model, section, state, lagged, derived, eddies)
    return eddies


@routine
def _add_axial_diffusion(
    model: Closure,
    area: Array,
    per_area: float,
    state: Array,
    lagged: Array,
    eddy: Array,
    i: int,
    other: int,
    work: Array,
) -> None:
    """Add axial diffusion of the turbulence between station i and its neighbour.

    For the neighbour downstream, the difference is lagged. Lagging the value would hold back smooth
    changes.
    """
    for j in range(state.shape[2]):
        molecular = 0.5 * (
            lagged[i, CELL_KINEMATIC, j] * lagged[i, DENSITY, j]
            + lagged[other, CELL_KINEMATIC, j] * lagged[other, DENSITY, j]
        )
        turbulent = 0.25 * (eddy[i, j] + eddy[i, j + 1] + eddy[other, j] + eddy[other, j + 1])
        factors = closures.diffusion_factors(
            model, 0.5 * (lagged[i, BLEND, j] + lagged[other, BLEND, j])
        )
        for row in range(TKE, min(equation_count(model), RELAXATION)):
            conductance = (molecular + factors[(row - TKE) & 1] * turbulent) * area[j] * per_area
            own, value = state[i, row, j], state[other, row, j]
            if other < i:
                gained, lost = value, 1.0
            elif value > own:
                gained, lost = value - own, 0.0
            else:
                gained, lost = 0.0, 1.0 - value / own
            work[SOURCE, row, j] += conductance * gained
            work[SINK, row, j] += conductance * lost


@routine
def _copy_factors(factors: Array, i: int) -> None:
    """Give station i the factors of the station before it."""
    for j in range(factors.shape[1]):
        for side in range(3):
            overwrite(factors[i, j, side], factors[i - 1, j, side])


@kernel
def _march(
    model: Closure,
    rows: int,
    section: Section,
    axial: Stations,
    arrays: FlowArrays,
    force: Array,
    eddy: Array,
    starting: bool,
    reduction: float,
    step_tolerance: float,
    last: int,
    work: Array,
    derived: Array,
) -> int:
    count, _, cells = arrays.state.shape
    failures, tolerance = 0, step_tolerance
    for i in range(last + 1):
        state, lagged, before = arrays.state[i], arrays.lagged[i], max(i - 1, 0)
        terms = StationTerms(
            rows,
            work,
            lagged,
            derived,
            axial.extrapolation[i],
            1.0 / axial.length[i],
            arrays.mass_flow,
        )
        if starting and i > 1:
            overwrite(state, arrays.state[before])
            overwrite(arrays.response[i], arrays.response[before])
            _copy_factors(arrays.factors, i)
        enclosed = 0.0
        for j in range(cells):
            enclosed += section.area[j] * state[MASS_VELOCITY, j]
            state[STREAM_FUNCTION, j] = enclosed
        for row in range(rows):
            for j in range(cells):
                work[PREVIOUS, row, j] = arrays.state[before, row, j]
                work[SOURCE, row, j] = force[i, j] if row == MASS_VELOCITY else 0.0
                work[SINK, row, j] = 0.0
        for j in range(cells):
            work[UPSTREAM, MASS_VELOCITY, j] = (
                work[PREVIOUS, MASS_VELOCITY, j] / arrays.lagged[before, DENSITY, j]
            )
        if starting and i > 0:
            turbulence.update_wall_terms(model, section, state, lagged, 0.0)
        elif rows > TKE and 0 < i < count - 1:
            for other in range(i - 1, i + 2, 2):
                per_area = 1.0 / (abs(axial.z[other] - axial.z[i]) * axial.spacing[i])
                _add_axial_diffusion(
                    model, section.area, per_area, arrays.state, arrays.lagged, eddy, i, other, work
                )
        for attempt in range(_ATTEMPTS if i > 0 else 0):
            first = solve_station(
                model,
                section,
                state,
                terms,
                arrays.factors[i],
                arrays.response[i],
                reduction,
                tolerance,
            )
            if first < inf:
                tolerance = step_tolerance if starting else max(tolerance, _NEGLIGIBLE * first)
                for j in range(0 if starting else cells + 1):
                    eddy[i, j] = derived[EDDY, j] * lagged[VISCOSITY, j] / lagged[KINEMATIC, j]
                if starting or model.form != closures.SST or first < tolerance:
                    break
                # If F1 were updated only once in each pass, finer meshes would need more passes.
                # After two attempts it is under-relaxed, or it would oscillate about the answer.
                turbulence.update_wall_terms(model, section, state, lagged, 0.5 * (attempt > 1))
                continue
            if starting or attempt > 0:
                failures += 1
                break
            # This station's turbulence is too far from the answer, so start from the one upstream.
            for row in range(TKE, rows):
                for j in range(cells):
                    state[row, j] = work[PREVIOUS, row, j]
        outflow(section.area, state, terms, work[INFLOW])
    return failures


def march(
    model: Closure,
    section: Section,
    axial: Stations,
    arrays: FlowArrays,
    force: Array,
    eddy: Array | None = None,
    reduction: float = 1e-2,
    *,
    step_tolerance: float = STEP_TOLERANCE,
    last: int | None = None,
) -> int:
    """Solve each station in turn with `force` added to its momentum, and count the failures.

    The `eddy` viscosity is updated to that of each station's last step. Without one, nothing
    downstream is known: each station after the first starts from the one before it, and axial
    diffusion is left out. Stations beyond the `last` stay as they are.
    """
    work = np.zeros((WORK_PLANES, *arrays.state.shape[1:]))
    derived = np.zeros((turbulence.DERIVED_ROWS, section.faces.size))
    known = derived if eddy is None else eddy
    problem = model, equation_count(model), section, axial, arrays, force, known
    settings = eddy is None, reduction, step_tolerance, last or axial.z.size - 1
    return _march(*problem, *settings, work, derived)
