"""The equations of one station, and their solution by Newton's method.

Momentum, continuity and turbulence are solved together, with the wall value of ε or ω and the
mean pressure gradient that keeps the mass flow.
"""

from math import inf
from typing import NamedTuple

from fv.core.arrays import Array
from fv.flow import closures, turbulence
from fv.flow.closures import K_EPSILON, SST, Closure
from fv.flow.geometry import ENERGY, MASS_VELOCITY, SCALE, STREAM, Section
from fv.flow.momentum import ahead, radial_exchange
from fv.flow.turbulence import (
    CELL_KINEMATIC,
    DENSITY,
    EDDY,
    EFFECTIVE,
    KINEMATIC,
    RADIAL_FLOW,
    SHIFT,
    VELOCITY,
    VISCOSITY,
)
from fv.numerics import blocks
from fv.numerics.compiled import large_routine, routine

# SST's F1 rests on the differences between cells, which a longer step would swamp on a fine mesh.
_DIFFERENCE = 2e-9
_NEWTON_STEPS, _MARCHING_STEPS = 25, 400

# Planes in the shape of a state: the state upstream, the same with its velocity for its mass
# velocity, and its `outflow`; what adds source − sink · state to each equation; room to work in.
PREVIOUS, UPSTREAM, INFLOW, SOURCE, SINK, _START, _BASE, _STEP, _TRIAL = range(9)
PLANES = 9


class Surroundings(NamedTuple):
    """What the rest of the duct imposes on a station."""

    rows: int  # of a state
    planes: Array
    held: Array
    derived: Array
    lead: float
    per_length: float  # zero in developed flow
    mass_flow: float


@routine
def overwrite(target: Array, source: Array) -> None:
    """target[:] = source, which compiles far faster in this form."""
    for row in range(target.shape[0]):
        for j in range(target.shape[1]):
            target[row, j] = source[row, j]


@routine
def outflow(area: Array, state: Array, around: Surroundings, out: Array) -> None:
    """Momentum, enclosed mass, k and ε or ω through the station's downstream face."""
    planes, lead = around.planes, around.lead
    for j in range(state.shape[1]):
        here = state[MASS_VELOCITY, j]
        mass = area[j] * ahead(here, planes[PREVIOUS, MASS_VELOCITY, j], lead)
        velocity = here / around.held[DENSITY, j]
        out[MASS_VELOCITY, j] = mass * ahead(velocity, planes[UPSTREAM, MASS_VELOCITY, j], lead)
        out[STREAM, j] = ahead(state[STREAM, j], planes[PREVIOUS, STREAM, j], lead)
    for row in range(ENERGY, around.rows):
        for j in range(state.shape[1]):
            mass = area[j] * ahead(
                state[MASS_VELOCITY, j], planes[PREVIOUS, MASS_VELOCITY, j], lead
            )
            # Agrees with `ahead` to second order, and cannot be negative.
            here, before = state[row, j], planes[PREVIOUS, row, j]
            total, rise = here + before, lead * (here - before)
            out[row, j] = max(mass, 0.0) * here * (total + rise) / (total - rise)


@large_routine
def residual(
    model: Closure, section: Section, state: Array, around: Surroundings, out: Array
) -> None:
    """The imbalance of each equation, without the mean pressure gradient."""
    planes, held, derived, cells = around.planes, around.held, around.derived, state.shape[1]
    outflow(section.area, state, around, out)
    for row in range(around.rows):
        for j in range(cells):
            net = (planes[INFLOW, row, j] - out[row, j]) * around.per_length
            out[row, j] = net + planes[SOURCE, row, j] - planes[SINK, row, j] * state[row, j]
    enclosed = 0.0
    for j in range(cells):
        derived[RADIAL_FLOW, j + 1] = out[STREAM, j]
        out[STREAM, j] = enclosed + section.area[j] * state[MASS_VELOCITY, j] - state[STREAM, j]
        enclosed = state[STREAM, j]
    turbulence.derive(model, section, state, held, derived)
    for j in range(cells + 1):
        derived[EFFECTIVE, j] = held[VISCOSITY, j] * (1.0 + derived[EDDY, j] / held[KINEMATIC, j])
    radial_exchange(
        section, derived[VELOCITY], derived[RADIAL_FLOW], derived[EFFECTIVE], out[MASS_VELOCITY]
    )
    if model.form < SST:
        return
    turbulence.add_radial_transport(model, section, state, held, derived, out)
    if model.form == SST:
        turbulence.add_sst_sources(section, state, held, derived, out)
    else:
        turbulence.add_akn_sources(model, section, state, held, derived, out)
    for side in range(0 if section.annular else 1, 2):
        j = side * (cells - 1)
        k, y, nu = state[ENERGY, j], section.distance[j], held[CELL_KINEMATIC, j]
        if model.form == K_EPSILON and held[SHIFT, j] > 0.0:
            at_wall = closures.rough_wall_dissipation(model, k, y + held[SHIFT, j], nu)
        else:
            at_wall = closures.wall_scale(model, k, y, nu)
        out[SCALE, j] = at_wall - state[SCALE, j]


@routine
def _magnitude(state: Array, row: int, j: int) -> float:
    """The size against which a change of this unknown is measured."""
    value: float = state[row, state.shape[1] - 1 if row == STREAM else j]
    if row == MASS_VELOCITY:
        value = abs(value) + 1e-3 * abs(state[row, state.shape[1] >> 1])
    return value


@large_routine
def _linearise(
    model: Closure,
    section: Section,
    state: Array,
    around: Surroundings,
    inertia: float,
    factors: Array,
    response: Array,
) -> None:
    """Factorise the Jacobian, and find the response to a unit pressure gradient.

    Every third cell is perturbed at once. `inertia` adds a pseudo-time term to the turbulence:
    it is the eddies' own time scale over the time step.
    """
    rows, cells = around.rows, state.shape[1]
    base, trial, changed = around.planes[_BASE], around.planes[_TRIAL], around.planes[_STEP]
    overwrite(trial, state)
    for unknown in range(rows):
        for colour in range(3):
            for j in range(colour, cells, 3):
                trial[unknown, j] += _DIFFERENCE * _magnitude(state, unknown, j)
            residual(model, section, trial, around, changed)
            for j in range(colour, cells, 3):
                per_step = 1.0 / (trial[unknown, j] - state[unknown, j])
                trial[unknown, j] = state[unknown, j]
                for cell in range(max(j - 1, 0), min(j + 2, cells)):
                    for row in range(rows):
                        slope = (changed[row, cell] - base[row, cell]) * per_step
                        factors[cell, blocks.DIAGONAL + j - cell, row, unknown] = slope
    for j in range(cells):
        if inertia > 0.0 and rows > ENERGY:
            rate = 1.0 / state[ENERGY, j] if model.form == K_EPSILON else closures.C_MU
            term = inertia * rate * state[SCALE, j] * section.area[j] * around.held[DENSITY, j]
            factors[j, blocks.DIAGONAL, ENERGY, ENERGY] -= term
            if j < cells - 1 and (j > 0 or not section.annular):
                factors[j, blocks.DIAGONAL, SCALE, SCALE] -= term
        for row in range(rows):
            response[row, j] = section.area[j] if row == MASS_VELOCITY else 0.0
    blocks.factorise(factors, rows)
    blocks.substitute(factors, rows, response)


@large_routine
def _newton_step(state: Array, around: Surroundings, factors: Array, response: Array) -> float:
    """Find the step that also restores the mass flow, and give its largest relative size."""
    rows, step, last = around.rows, around.planes[_STEP], state.shape[1] - 1
    overwrite(step, around.planes[_BASE])
    blocks.substitute(factors, rows, step)
    missing = state[STREAM, last] - step[STREAM, last] - around.mass_flow
    gradient, size = missing / response[STREAM, last], 0.0
    for row in range(rows):
        for j in range(last + 1):
            change = step[row, j] = -step[row, j] - gradient * response[row, j]
            magnitude = _magnitude(state, row, j)
            if not abs(change) <= size * magnitude:
                size = abs(change) / magnitude if change == change else inf
    return size


@routine
def _advance(state: Array, step: Array) -> None:
    """Take a step, as far as it keeps the flow forward and the turbulence positive."""
    for row in range(state.shape[0]):
        for j in range(state.shape[1]):
            old = state[row, j]
            new = old + step[row, j]
            state[row, j] = new if row == STREAM else min(max(new, 0.25 * old), 4.0 * old)


@large_routine
def solve_station(
    model: Closure,
    section: Section,
    state: Array,
    around: Surroundings,
    factors: Array,
    response: Array,
    reduction: float,
    enough: float,
) -> float:
    """Solve in place until the step has fallen by `reduction`, or below `enough`.

    Gives the size of the first step, or infinity if it has failed. The given factors are reused
    while they converge quickly; a zero `response` marks them as unset. If Newton's method fails,
    the turbulence is marched in pseudo-time instead.
    """
    start, wall = around.planes[_START], state.shape[1] - 1
    overwrite(start, state)
    stale = response[STREAM, wall] == 0.0
    last, first, inertia = inf, -1.0, 0.0
    for count in range(_NEWTON_STEPS + _MARCHING_STEPS):
        if count >= 8 and last < 1e-6 and inertia == 0.0:
            # Newton's method is chattering on a kink of the model, and is near enough.
            return first
        if count >= _NEWTON_STEPS and inertia == 0.0:
            overwrite(state, start)
            inertia, last = 4.0, inf
        residual(model, section, state, around, around.planes[_BASE])
        size = inf
        if not stale and inertia == 0.0:
            size = _newton_step(state, around, factors, response)
        if size > 0.25 * min(last, 1.0):
            _linearise(model, section, state, around, inertia, factors, response)
            size = _newton_step(state, around, factors, response)
        stale = size > 0.25
        if size == inf:
            if inertia > 0.0:
                break
            overwrite(state, start)
            inertia, last = 4.0, inf
            continue
        if first < 0.0:
            first = min(size, 0.1)
        _advance(state, around.planes[_STEP])
        if size < max(reduction * first, enough) and inertia < 1e-3:
            return first
        if inertia > 0.0:
            inertia = min(max(inertia * min(max(size / 0.7, 0.3), 2.0), 1e-12), 100.0)
        last = size
    overwrite(state, start)
    response[STREAM, wall] = 0.0
    return inf
