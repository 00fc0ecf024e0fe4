"""Solves the equations of one station by Newton's method.

Momentum, continuity and turbulence are solved together, with the wall value of ε or ω and the
mean pressure gradient that keeps the mass flow.
"""

from math import inf
from typing import NamedTuple

from fv.core.arrays import Array
from fv.flow import closures, turbulence, v2f
from fv.flow.closures import K_EPSILON, SST, V2F, Closure
from fv.flow.geometry import (
    DISSIPATION,
    MASS_VELOCITY,
    NORMAL_STRESS,
    RELAXATION,
    STREAM_FUNCTION,
    TKE,
    Section,
)
from fv.flow.momentum import linear_upwind, radial_exchange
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

# Each plane of `work` has the shape of a state. PREVIOUS is the state of the station upstream,
# UPSTREAM holds its velocity, and INFLOW is its `outflow`. Each equation gains
# SOURCE − SINK · state. The other planes are scratch space.
PREVIOUS, UPSTREAM, INFLOW, SOURCE, SINK, _START, _BASE, _STEP, _TRIAL = range(9)
WORK_PLANES = 9


class StationTerms(NamedTuple):
    """The terms that the rest of the duct imposes on a station, and its scratch space."""

    rows: int  # The state has a row for each equation.
    work: Array
    lagged: Array
    derived: Array
    extrapolation: float
    per_length: float  # It is zero in developed flow.
    mass_flow: float


@routine
def overwrite(target: Array, source: Array) -> None:
    """Copy `source` into `target`. These loops compile far faster than an assignment to a slice."""
    for row in range(target.shape[0]):
        for j in range(target.shape[1]):
            target[row, j] = source[row, j]


@routine
def outflow(area: Array, state: Array, terms: StationTerms, out: Array) -> None:
    """Find the fluxes of momentum, enclosed mass and turbulence through the downstream face."""
    work, extrapolation = terms.work, terms.extrapolation
    for j in range(state.shape[1]):
        here = state[MASS_VELOCITY, j]
        mass = area[j] * linear_upwind(here, work[PREVIOUS, MASS_VELOCITY, j], extrapolation)
        velocity = here / terms.lagged[DENSITY, j]
        out[MASS_VELOCITY, j] = mass * linear_upwind(
            velocity, work[UPSTREAM, MASS_VELOCITY, j], extrapolation
        )
        out[STREAM_FUNCTION, j] = linear_upwind(
            state[STREAM_FUNCTION, j], work[PREVIOUS, STREAM_FUNCTION, j], extrapolation
        )
    for row in range(TKE, min(terms.rows, RELAXATION)):
        for j in range(state.shape[1]):
            mass = area[j] * linear_upwind(
                state[MASS_VELOCITY, j], work[PREVIOUS, MASS_VELOCITY, j], extrapolation
            )
            # This agrees with `linear_upwind` to second order, and cannot be negative.
            here, before = state[row, j], work[PREVIOUS, row, j]
            total, rise = here + before, extrapolation * (here - before)
            out[row, j] = max(mass, 0.0) * here * (total + rise) / (total - rise)


@routine
def _add_turbulence(
    model: Closure, section: Section, state: Array, lagged: Array, derived: Array, out: Array
) -> None:
    """Complete the equations of k and of ε or ω, whose value in a wall's cell is prescribed."""
    cells = state.shape[1]
    turbulence.add_radial_transport(model, section, state, lagged, derived, out)
    if model.form == SST:
        turbulence.add_sst_sources(section, state, lagged, derived, out)
    elif model.form == V2F:
        v2f.add_sources(model, section, state, lagged, derived, out)
    else:
        turbulence.add_akn_sources(model, section, state, lagged, derived, out)
    for side in range(0 if section.annular else 1, 2):
        j = side * (cells - 1)
        k, y, nu = state[TKE, j], section.wall_distance[j], lagged[CELL_KINEMATIC, j]
        if model.form == K_EPSILON and lagged[SHIFT, j] > 0.0:
            at_wall = closures.rough_wall_dissipation(model, k, y + lagged[SHIFT, j], nu)
        else:
            at_wall = closures.wall_dissipation(model, k, y, nu)
        out[DISSIPATION, j] = at_wall - state[DISSIPATION, j]


@large_routine
def residual(
    model: Closure, section: Section, state: Array, terms: StationTerms, out: Array
) -> None:
    """Find the imbalance of each equation, without the mean pressure gradient."""
    work, lagged, derived, cells = terms.work, terms.lagged, terms.derived, state.shape[1]
    outflow(section.area, state, terms, out)
    for row in range(min(terms.rows, RELAXATION)):
        for j in range(cells):
            net = (work[INFLOW, row, j] - out[row, j]) * terms.per_length
            out[row, j] = net + work[SOURCE, row, j] - work[SINK, row, j] * state[row, j]
    enclosed = 0.0
    for j in range(cells):
        derived[RADIAL_FLOW, j + 1] = out[STREAM_FUNCTION, j]
        out[STREAM_FUNCTION, j] = (
            enclosed + section.area[j] * state[MASS_VELOCITY, j] - state[STREAM_FUNCTION, j]
        )
        enclosed = state[STREAM_FUNCTION, j]
    turbulence.fill_derived(model, section, state, lagged, derived)
    for j in range(cells + 1):
        derived[EFFECTIVE, j] = lagged[VISCOSITY, j] * (
            1.0 + derived[EDDY, j] / lagged[KINEMATIC, j]
        )
    radial_exchange(
        section, derived[VELOCITY], derived[RADIAL_FLOW], derived[EFFECTIVE], out[MASS_VELOCITY]
    )
    if model.form >= SST:
        _add_turbulence(model, section, state, lagged, derived, out)


@routine
def _reference_size(state: Array, row: int, j: int) -> float:
    """Return the size against which a change of this unknown is measured."""
    value: float = state[row, state.shape[1] - 1 if row == STREAM_FUNCTION else j]
    if row == MASS_VELOCITY:
        value = abs(value) + 1e-3 * abs(state[row, state.shape[1] >> 1])
    return value


@large_routine
def _linearise(
    model: Closure,
    section: Section,
    state: Array,
    terms: StationTerms,
    inverse_cfl: float,
    factors: Array,
    response: Array,
) -> None:
    """Factorise the Jacobian, and find the response to a unit pressure gradient.

    Every third cell is perturbed at once. `inverse_cfl` adds a pseudo-time term to the turbulence
    equations. It is the eddies' own time scale divided by the time step.
    """
    rows, cells = terms.rows, state.shape[1]
    base, trial, changed = terms.work[_BASE], terms.work[_TRIAL], terms.work[_STEP]
    overwrite(trial, state)
    for unknown in range(rows):
        for colour in range(3):
            for j in range(colour, cells, 3):
                trial[unknown, j] += _DIFFERENCE * _reference_size(state, unknown, j)
            residual(model, section, trial, terms, changed)
            for j in range(colour, cells, 3):
                per_step = 1.0 / (trial[unknown, j] - state[unknown, j])
                trial[unknown, j] = state[unknown, j]
                for cell in range(max(j - 1, 0), min(j + 2, cells)):
                    for row in range(rows):
                        slope = (changed[row, cell] - base[row, cell]) * per_step
                        factors[cell, blocks.DIAGONAL + j - cell, row, unknown] = slope
    for j in range(cells):
        if inverse_cfl > 0.0 and rows > TKE:
            rate = closures.C_MU if model.form == SST else 1.0 / state[TKE, j]
            rate *= state[DISSIPATION, j]
            if model.form == V2F:  # In the viscous sublayer, so fast a rate would make v² ring.
                viscous = 2.0 * terms.lagged[CELL_KINEMATIC, j] / section.wall_distance[j] ** 2
                rate = max(rate - viscous, 0.0)
            term = inverse_cfl * rate * section.area[j] * terms.lagged[DENSITY, j]
            factors[j, blocks.DIAGONAL, TKE, TKE] -= term
            if model.form == V2F:
                factors[j, blocks.DIAGONAL, NORMAL_STRESS, NORMAL_STRESS] -= term
                factors[j, blocks.DIAGONAL, RELAXATION, RELAXATION] -= inverse_cfl
            if j < cells - 1 and (j > 0 or not section.annular):
                factors[j, blocks.DIAGONAL, DISSIPATION, DISSIPATION] -= term
        for row in range(rows):
            response[row, j] = section.area[j] if row == MASS_VELOCITY else 0.0
    blocks.factorise(factors, rows)
    blocks.substitute(factors, rows, response)


@large_routine
def _newton_step(state: Array, terms: StationTerms, factors: Array, response: Array) -> float:
    """Find the step that also restores the mass flow, and return its largest relative size."""
    rows, step, last = terms.rows, terms.work[_STEP], state.shape[1] - 1
    overwrite(step, terms.work[_BASE])
    blocks.substitute(factors, rows, step)
    missing = state[STREAM_FUNCTION, last] - step[STREAM_FUNCTION, last] - terms.mass_flow
    gradient, size = missing / response[STREAM_FUNCTION, last], 0.0
    for row in range(rows):
        for j in range(last + 1):
            change = step[row, j] = -step[row, j] - gradient * response[row, j]
            magnitude = _reference_size(state, row, j)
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
            state[row, j] = new if row == STREAM_FUNCTION else min(max(new, 0.25 * old), 4.0 * old)


@large_routine
def solve_station(
    model: Closure,
    section: Section,
    state: Array,
    terms: StationTerms,
    factors: Array,
    response: Array,
    reduction: float,
    tolerance: float,
) -> float:
    """Solve in place, until the step has fallen by `reduction` or is below `tolerance`.

    Return the size of the first step, or infinity after a failure. The given factors are reused
    while they converge quickly, and a zero `response` marks them as unset. If Newton's method
    fails, the turbulence is marched in pseudo-time instead.
    """
    start, wall = terms.work[_START], state.shape[1] - 1
    overwrite(start, state)
    stale = response[STREAM_FUNCTION, wall] == 0.0
    last, first, inverse_cfl = inf, -1.0, 0.0
    for count in range(_NEWTON_STEPS + _MARCHING_STEPS):
        if count >= 8 and last < 1e-6 and inverse_cfl == 0.0:
            # Newton's method is oscillating about a kink of the model, and is close enough.
            return first
        if count >= _NEWTON_STEPS and inverse_cfl == 0.0:
            overwrite(state, start)
            inverse_cfl, last = 4.0, inf
        residual(model, section, state, terms, terms.work[_BASE])
        size = inf
        if not stale and inverse_cfl == 0.0:
            size = _newton_step(state, terms, factors, response)
        if size > 0.25 * min(last, 1.0):
            _linearise(model, section, state, terms, inverse_cfl, factors, response)
            size = _newton_step(state, terms, factors, response)
        stale = size > 0.25
        if size == inf:
            if inverse_cfl > 0.0:
                break
            overwrite(state, start)
            inverse_cfl, last = 4.0, inf
            continue
        if first < 0.0:
            first = min(size, 0.1)
        _advance(state, terms.work[_STEP])
        if size < max(reduction * first, tolerance) and inverse_cfl < 1e-3:
            return first
        if inverse_cfl > 0.0:
            inverse_cfl = min(max(inverse_cfl * min(max(size / 0.7, 0.3), 2.0), 1e-12), 100.0)
        last = size
    overwrite(state, start)
    response[STREAM_FUNCTION, wall] = 0.0
    return inf
