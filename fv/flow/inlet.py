"""Builds the inlet profiles, and the guess from which the first station is solved."""

from collections.abc import Callable

import numpy as np

from fv.core.arrays import Array
from fv.core.errors import SolveError
from fv.correlations.convection import filonenko
from fv.flow import closures, v2f
from fv.flow.closures import C_MU, K_EPSILON, LAMINAR, SST, V2F, Closure, equation_count
from fv.flow.geometry import (
    DISSIPATION,
    MASS_VELOCITY,
    NORMAL_STRESS,
    STREAM_FUNCTION,
    TKE,
    Section,
    Stations,
)
from fv.flow.march import FlowArrays, march
from fv.flow.turbulence import CELL_KINEMATIC, DENSITY, SHIFT, VISCOSITY

LENGTH_SCALE = 0.07  # This is the size of the inlet's eddies, in hydraulic diameters.
_LAMINAR_STEP = 200.0  # The first step from the inlet has about this Reynolds number.


def _hydraulic_diameter(section: Section) -> float:
    return float(2 * (section.faces[-1] - section.faces[0]))


def _with_profile(model: Closure, section: Section, shape: Array, mass_flow: float) -> Array:
    state = np.empty((equation_count(model), shape.size))
    state[MASS_VELOCITY] = shape * mass_flow / (shape @ section.area)
    state[STREAM_FUNCTION] = np.cumsum(state[MASS_VELOCITY] * section.area)
    return state


def _completed(model: Closure, state: Array, lagged: Array, y: Array) -> Array:
    """Return a guess with any v² and f filled in, for these distances from the wall."""
    if model.form == V2F:
        nu = lagged[CELL_KINEMATIC, :-1]
        state[NORMAL_STRESS:] = v2f.first_guess(state[TKE], state[DISSIPATION], nu, y)
    return state


def _pair(model: Closure, upstream: Array, guess: Array) -> FlowArrays:
    """Return the arrays of a station and of the one before it."""
    arrays = FlowArrays.empty(model, 2, guess.shape[1], upstream[STREAM_FUNCTION, -1])
    arrays.state[:] = upstream, guess
    return arrays


def _solve_pair(
    model: Closure,
    section: Section,
    pair: FlowArrays,
    lagged: Array,
    length: float,
    reduction: float,
) -> bool:
    """Solve the second station, `length` behind the first, and return whether that succeeded."""
    pair.lagged[:], zeros = lagged, np.zeros(2)
    axial = Stations(zeros, zeros, zeros, np.array([np.inf, length]))
    failed = march(model, section, axial, pair, np.zeros((2, section.area.size)), None, reduction)
    lagged[:] = pair.lagged[1]
    return not failed


def uniform(
    model: Closure, section: Section, lagged: Array, mass_flow: float, intensity: float
) -> Array:
    """Return plug flow with isotropic turbulence of this intensity."""
    state = _with_profile(model, section, np.ones_like(section.area), mass_flow)
    if len(state) > TKE:
        k = state[TKE] = 1.5 * (intensity * state[MASS_VELOCITY] / lagged[DENSITY, :-1]) ** 2
        omega = np.sqrt(k) / (C_MU**0.25 * LENGTH_SCALE * _hydraulic_diameter(section))
        state[DISSIPATION] = omega if model.form == SST else C_MU * k * omega
        if model.form == V2F:
            state[NORMAL_STRESS:] = 2 / 3 * k, 2 / 3 * closures.V2F_DECAY * C_MU * omega
    return state


def _with_boundary_layer(
    model: Closure, section: Section, lagged: Array, plug: Array, z: float
) -> Array:
    """Return plug flow with a thin laminar layer, roughly as it is at `z` from the inlet."""
    y, nu = section.wall_distance + lagged[SHIFT, :-1], lagged[CELL_KINEMATIC, :-1]
    thickness = 2.5 * np.sqrt(nu * z * lagged[DENSITY, :-1] / plug[MASS_VELOCITY])
    damping = np.tanh(y / np.minimum(thickness, section.max_wall_distance))
    state = _with_profile(model, section, damping, plug[STREAM_FUNCTION, -1])
    if len(state) > TKE:
        k = state[TKE] = plug[TKE] * damping**2
        limit = 6 / closures.SST_BETA[0] if model.form == SST else 2 * k * (1 - damping**2)
        state[DISSIPATION] = plug[DISSIPATION] + limit * nu / y**2
    return state


def _reichardt(y: Array, shift: Array, wall_unit: Array) -> Array:
    """Return Reichardt's U⁺ for a smooth wall that lies deeper by `shift`, zero at the real one."""
    y_plus = np.array([y + shift, shift]) / wall_unit
    buffer = -np.expm1(-y_plus / 11) - y_plus / 11 * np.exp(-y_plus / 3)
    here, at_wall = np.log1p(0.41 * y_plus) / 0.41 + 7.8 * buffer
    return here - at_wall


def _with_turbulent_layer(
    model: Closure, section: Section, lagged: Array, plug: Array, z: float
) -> Array:
    """Return plug flow with a logarithmic layer, which grows at about a third of uτ."""
    y, nu, shift = section.wall_distance, lagged[CELL_KINEMATIC, :-1], lagged[SHIFT, :-1]
    speed = plug[MASS_VELOCITY] / lagged[DENSITY, :-1]
    friction_velocity = 0.06 * speed
    for _ in range(8):
        thickness = np.minimum(z * friction_velocity / (3 * speed), section.max_wall_distance)
        edge = _reichardt(thickness, shift, nu / friction_velocity)
        friction_velocity = np.sqrt(friction_velocity * speed / edge)
    shape = np.tanh((_reichardt(y, shift, nu / friction_velocity) / edge) ** 4) ** 0.25
    state = _with_profile(model, section, shape, plug[STREAM_FUNCTION, -1])
    inside, y = np.exp(-2 * y / thickness), y + shift
    damping = np.expm1(-y * friction_velocity / (7 * nu)) ** 2
    state[TKE] = (plug[TKE] + 3.3 * friction_velocity**2 * inside) * damping
    state[DISSIPATION] = plug[DISSIPATION] + inside * friction_velocity**3 / (
        0.41 * y + 7 * nu / friction_velocity
    )
    return state


def first_station(model: Closure, section: Section, lagged: Array, plug: Array, z: float) -> Array:
    """Return the flow at `z` from a uniform inlet, which is reached by doubling a step.

    The first step starts from a laminar layer. Where that fails, or where the wall is rough, it
    starts from a turbulent one. The v²-f model starts from the k-ε model's answer.
    """
    if model.form == V2F:
        state = plug.copy()
        state[:NORMAL_STRESS] = first_station(
            Closure(K_EPSILON), section, lagged, plug[:NORMAL_STRESS], z
        )
        pair = _pair(model, plug, _completed(model, state, lagged, section.wall_distance))
        _solve_pair(model, section, pair, lagged, z, 0.1)
        return pair.state[1]
    reynolds = z * plug[MASS_VELOCITY, -1] / lagged[VISCOSITY, -1]
    starts = [(_with_boundary_layer, max(int(np.log2(reynolds / _LAMINAR_STEP)), 0))]
    if model.form == K_EPSILON:
        starts += [(_with_turbulent_layer, doublings) for doublings in (0, 2, 5, 1, 3)]
    if lagged[SHIFT].max() > 3 * lagged[VISCOSITY, -1] / plug[MASS_VELOCITY, -1]:
        starts.append(starts.pop(0))
    for guess, doublings in starts:
        pair = _pair(model, plug, guess(model, section, lagged, plug, z / 2**doublings))
        for remaining in range(doublings, -1, -1):
            solved = _solve_pair(model, section, pair, lagged, z / 2**remaining, 0.1)
        if solved:
            break
    return pair.state[1]


def _textbook_profile(model: Closure, section: Section, lagged: Array, mass_flow: float) -> Array:
    """Return Reichardt's velocity and eddy viscosity, with turbulence near equilibrium."""
    y = section.wall_distance
    nu = np.full_like(y, lagged[CELL_KINEMATIC, -2])  # Wall units take the wall's viscosity.
    core = 1 - y / section.max_wall_distance
    if model.form == LAMINAR:
        return _with_profile(model, section, 1 - core**2, mass_flow)
    velocity = mass_flow / (section.area @ lagged[DENSITY, :-1])
    reynolds = max(velocity * _hydraulic_diameter(section) / nu[-1], 2000.0)
    friction_velocity = velocity * np.sqrt(filonenko(reynolds) / 8)
    shift = lagged[SHIFT, :-1]
    for _ in range(3 if shift.any() else 0):
        shape = _reichardt(y, shift, nu / friction_velocity)
        friction_velocity = velocity * section.area.sum() / (shape @ section.area)
    state = _with_profile(model, section, _reichardt(y, shift, nu / friction_velocity), mass_flow)
    y = y + shift
    y_plus = y * friction_velocity / nu
    if len(state) > TKE:
        outer = friction_velocity**2 * (0.8 + 2.5 * core)
        k = state[TKE] = outer * np.expm1(-y_plus / 7) ** 2
        shape = 0.41 * friction_velocity * (1 + core) * (1 + 2 * core**2) / 6
        if model.form == SST:
            state[DISSIPATION] = np.hypot(k / (shape * y), 6 * nu / (closures.SST_BETA[0] * y**2))
        else:
            state[DISSIPATION] = C_MU * outer**2 / (shape * (y + 18 * nu / friction_velocity))
    return _completed(model, state, lagged, y)


def developed(
    model: Closure,
    section: Section,
    lagged: Array,
    mass_flow: float,
    update_lagged: Callable[[Array], None] = lambda _: None,
) -> Array:
    """Return the model's fully developed flow. `update_lagged` updates `lagged` for a state."""
    guess = _textbook_profile(model, section, lagged, mass_flow)
    pair = _pair(model, guess, guess)
    state = pair.state[1]
    for _ in range(200):
        before = state.copy()
        if not _solve_pair(model, section, pair, lagged, np.inf, 1e-3):
            break
        if np.abs(state / before - 1).max() < 1e-8:
            return state
        update_lagged(state)
    raise SolveError(
        "the turbulence model has no fully developed solution at this Reynolds number on this "
        'mesh. Give this stream turbulence.model = "laminar" below Re 2300, or profile = "uniform".'
    )
