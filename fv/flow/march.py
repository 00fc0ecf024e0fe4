"""Passes over all stations: downstream solution, and the eddy viscosity."""

from math import inf
from typing import NamedTuple

import numpy as np

from fv.core.arrays import Array
from fv.flow import closures, turbulence
from fv.flow.closures import Closure, unknowns
from fv.flow.geometry import ENERGY, MASS_VELOCITY, STREAM, Section, Stations
from fv.flow.station import (
    INFLOW,
    PLANES,
    PREVIOUS,
    SINK,
    SOURCE,
    UPSTREAM,
    Surroundings,
    outflow,
    overwrite,
    solve_station,
)
from fv.flow.turbulence import BLEND, CELL_KINEMATIC, DENSITY, EDDY, KINEMATIC, VISCOSITY
from fv.numerics.compiled import kernel, routine

LEAST_STEP = 3e-8
"""A station takes a shorter step unchecked, so stale factors may leave it astir by so much."""
_NEGLIGIBLE = 3e-3  # of the largest change upstream: a station's step that needs no second one
_ATTEMPTS = 30


class Duct(NamedTuple):
    """The unknowns of every station, and what is kept from one pass to the next."""

    state: Array
    held: Array
    factors: Array
    response: Array
    mass_flow: float

    @classmethod
    def empty(cls, model: Closure, count: int, cells: int, mass_flow: float) -> "Duct":
        """Zeros on so many stations."""
        rows = unknowns(model)
        return cls(
            state=np.zeros((count, rows, cells)),
            held=np.zeros((count, turbulence.HELD_ROWS, cells + 1)),
            factors=np.zeros((count, cells, 3, rows, rows)),
            response=np.zeros((count, rows, cells)),
            mass_flow=float(mass_flow),
        )

    def part(self, stations: slice) -> "Duct":
        """Some of the stations, in the same memory."""
        state, held, factors, response = (values[stations] for values in self[:4])
        return Duct(state, held, factors, response, self.mass_flow)


@kernel
def _eddies(
    model: Closure, section: Section, state: Array, held: Array, derived: Array, out: Array
) -> None:
    for i in range(out.shape[0]):
        turbulence.hold_wall_functions(model, section, state[i], held[i], 0.0)
        turbulence.derive(model, section, state[i], held[i], derived)
        for j in range(out.shape[1]):
            out[i, j] = derived[EDDY, j] * held[i, VISCOSITY, j] / held[i, KINEMATIC, j]


def eddy_viscosity(model: Closure, section: Section, state: Array, held: Array) -> Array:
    """μt on the radial faces of these stations, after updating the wall functions."""
    eddies = np.zeros((len(state), section.faces.size))
    if model.form != closures.LAMINAR:
        derived = np.zeros((turbulence.DERIVED_ROWS, section.faces.size))
        _eddies(model, section, state, held, derived, eddies)
    return eddies


@routine
def _couple_neighbour(
    model: Closure,
    area: Array,
    per_area: float,
    state: Array,
    held: Array,
    eddy: Array,
    i: int,
    other: int,
    planes: Array,
) -> None:
    """Add axial diffusion of the turbulence between station i and its neighbour.

    Downstream, the difference is lagged and not the value, which would hold back smooth changes.
    """
    for j in range(state.shape[2]):
        molecular = 0.5 * (
            held[i, CELL_KINEMATIC, j] * held[i, DENSITY, j]
            + held[other, CELL_KINEMATIC, j] * held[other, DENSITY, j]
        )
        turbulent = 0.25 * (eddy[i, j] + eddy[i, j + 1] + eddy[other, j] + eddy[other, j + 1])
        factors = closures.diffusion_factors(
            model, 0.5 * (held[i, BLEND, j] + held[other, BLEND, j])
        )
        for row in range(ENERGY, unknowns(model)):
            conductance = (molecular + factors[row - ENERGY] * turbulent) * area[j] * per_area
            own, value = state[i, row, j], state[other, row, j]
            if other < i:
                gained, lost = value, 1.0
            elif value > own:
                gained, lost = value - own, 0.0
            else:
                gained, lost = 0.0, 1.0 - value / own
            planes[SOURCE, row, j] += conductance * gained
            planes[SINK, row, j] += conductance * lost


@routine
def _copy_factors(factors: Array, i: int) -> None:
    """Of the station before."""
    for j in range(factors.shape[1]):
        for side in range(3):
            overwrite(factors[i, j, side], factors[i - 1, j, side])


@kernel
def _march(
    model: Closure,
    rows: int,
    section: Section,
    axial: Stations,
    duct: Duct,
    force: Array,
    eddy: Array,
    starting: bool,
    reduction: float,
    least: float,
    last: int,
    planes: Array,
    derived: Array,
) -> int:
    count, _, cells = duct.state.shape
    failures, enough = 0, least
    for i in range(last + 1):
        state, held, before = duct.state[i], duct.held[i], max(i - 1, 0)
        around = Surroundings(
            rows, planes, held, derived, axial.lead[i], 1.0 / axial.length[i], duct.mass_flow
        )
        if starting and i > 1:
            overwrite(state, duct.state[before])
            overwrite(duct.response[i], duct.response[before])
            _copy_factors(duct.factors, i)
        enclosed = 0.0
        for j in range(cells):
            enclosed += section.area[j] * state[MASS_VELOCITY, j]
            state[STREAM, j] = enclosed
        for row in range(rows):
            for j in range(cells):
                planes[PREVIOUS, row, j] = duct.state[before, row, j]
                planes[SOURCE, row, j] = force[i, j] if row == MASS_VELOCITY else 0.0
                planes[SINK, row, j] = 0.0
        for j in range(cells):
            planes[UPSTREAM, MASS_VELOCITY, j] = (
                planes[PREVIOUS, MASS_VELOCITY, j] / duct.held[before, DENSITY, j]
            )
        if starting and i > 0:
            turbulence.hold_wall_functions(model, section, state, held, 0.0)
        elif rows > ENERGY and 0 < i < count - 1:
            for other in range(i - 1, i + 2, 2):
                per_area = 1.0 / (abs(axial.z[other] - axial.z[i]) * axial.spacing[i])
                _couple_neighbour(
                    model, section.area, per_area, duct.state, duct.held, eddy, i, other, planes
                )
        for attempt in range(_ATTEMPTS if i > 0 else 0):
            first = solve_station(
                model, section, state, around, duct.factors[i], duct.response[i], reduction, enough
            )
            if first < inf:
                enough = least if starting else max(enough, _NEGLIGIBLE * first)
                for j in range(0 if starting else cells + 1):
                    eddy[i, j] = derived[EDDY, j] * held[VISCOSITY, j] / held[KINEMATIC, j]
                if starting or model.form != closures.SST or first < enough:
                    break
                # Renewed but once in each pass, F1 would need ever more passes on a finer mesh.
                # Where it has not soon settled, it circles about the answer.
                turbulence.hold_wall_functions(model, section, state, held, 0.5 * (attempt > 1))
                continue
            if starting or attempt > 0:
                failures += 1
                break
            # Its own turbulence is too far from the answer. That upstream is a better guess.
            for row in range(ENERGY, rows):
                for j in range(cells):
                    state[row, j] = planes[PREVIOUS, row, j]
        outflow(section.area, state, around, planes[INFLOW])
    return failures


def march(
    model: Closure,
    section: Section,
    axial: Stations,
    duct: Duct,
    force: Array,
    eddy: Array | None = None,
    reduction: float = 1e-2,
    *,
    least: float = LEAST_STEP,
    last: int | None = None,
) -> int:
    """Solve each station in turn with `force` added to its momentum; count the failures.

    The `eddy` viscosity is updated to that of each station's last step. Without one, nothing
    downstream is known: each station after the first starts from the one before it, and axial
    diffusion is left out. Stations beyond the `last` stay as they are.
    """
    planes = np.zeros((PLANES, *duct.state.shape[1:]))
    derived = np.zeros((turbulence.DERIVED_ROWS, section.faces.size))
    known = derived if eddy is None else eddy
    given = model, unknowns(model), section, axial, duct, force, known
    how = eddy is None, reduction, least, last or axial.z.size - 1
    return _march(*given, *how, planes, derived)
