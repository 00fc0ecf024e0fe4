"""Inlet profiles, and the guess from which the first station is solved."""

from collections.abc import Callable

import numpy as np

from fv.core.arrays import Array
from fv.core.errors import SolveError
from fv.correlations.convection import filonenko
from fv.flow import closures
from fv.flow.closures import C_MU, K_EPSILON, LAMINAR, SST, Closure, unknowns
from fv.flow.geometry import ENERGY, MASS_VELOCITY, SCALE, STREAM, Section, Stations
from fv.flow.march import Duct, march
from fv.flow.turbulence import CELL_KINEMATIC, DENSITY, SHIFT, VISCOSITY

LENGTH_SCALE = 0.07  # of the inlet's eddies, over the hydraulic diameter
_LAMINAR_STEP = 200.0  # a Reynolds number on the distance from the inlet


def _hydraulic_diameter(section: Section) -> float:
    return float(2 * (section.faces[-1] - section.faces[0]))


def _with_profile(model: Closure, section: Section, shape: Array, mass_flow: float) -> Array:
    state = np.empty((unknowns(model), shape.size))
    state[MASS_VELOCITY] = shape * mass_flow / (shape @ section.area)
    state[STREAM] = np.cumsum(state[MASS_VELOCITY] * section.area)
    return state


def _pair(model: Closure, upstream: Array, guess: Array) -> Duct:
    """A station and the one before it."""
    duct = Duct.empty(model, 2, guess.shape[1], upstream[STREAM, -1])
    duct.state[:] = upstream, guess
    return duct


def _solve_pair(
    model: Closure, section: Section, pair: Duct, held: Array, length: float, reduction: float
) -> bool:
    """For the second station, `length` behind the first. False if that has failed."""
    pair.held[:], zeros = held, np.zeros(2)
    axial = Stations(zeros, zeros, zeros, np.array([np.inf, length]))
    failed = march(model, section, axial, pair, np.zeros((2, section.area.size)), None, reduction)
    held[:] = pair.held[1]
    return not failed


def uniform(
    model: Closure, section: Section, held: Array, mass_flow: float, intensity: float
) -> Array:
    """Plug flow with isotropic turbulence of this intensity."""
    state = _with_profile(model, section, np.ones_like(section.area), mass_flow)
    if len(state) > ENERGY:
        k = state[ENERGY] = 1.5 * (intensity * state[MASS_VELOCITY] / held[DENSITY, :-1]) ** 2
        omega = np.sqrt(k) / (C_MU**0.25 * LENGTH_SCALE * _hydraulic_diameter(section))
        state[SCALE] = omega if model.form == SST else C_MU * k * omega
    return state


def _with_boundary_layer(
    model: Closure, section: Section, held: Array, plug: Array, z: float
) -> Array:
    """Plug flow with a thin viscous layer, as it roughly is at `z` from the inlet."""
    y, nu = section.distance + held[SHIFT, :-1], held[CELL_KINEMATIC, :-1]
    thickness = 2.5 * np.sqrt(nu * z * held[DENSITY, :-1] / plug[MASS_VELOCITY])
    damping = np.tanh(y / np.minimum(thickness, section.depth))
    state = _with_profile(model, section, damping, plug[STREAM, -1])
    if len(state) > ENERGY:
        k = state[ENERGY] = plug[ENERGY] * damping**2
        limit = 6 / closures.SST_BETA[0] if model.form == SST else 2 * k * (1 - damping**2)
        state[SCALE] = plug[SCALE] + limit * nu / y**2
    return state


def _reichardt(y: Array, shift: Array, wall_unit: Array) -> Array:
    """U⁺ of a smooth wall that lies deeper by `shift`, less its value at the real one."""
    y_plus = np.array([y + shift, shift]) / wall_unit
    buffer = -np.expm1(-y_plus / 11) - y_plus / 11 * np.exp(-y_plus / 3)
    here, at_wall = np.log1p(0.41 * y_plus) / 0.41 + 7.8 * buffer
    return here - at_wall


def _with_turbulent_layer(
    model: Closure, section: Section, held: Array, plug: Array, z: float
) -> Array:
    """Plug flow with a logarithmic layer, which grows at about a third of uτ."""
    y, nu, shift = section.distance, held[CELL_KINEMATIC, :-1], held[SHIFT, :-1]
    speed = plug[MASS_VELOCITY] / held[DENSITY, :-1]
    friction_velocity = 0.06 * speed
    for _ in range(8):
        thickness = np.minimum(z * friction_velocity / (3 * speed), section.depth)
        edge = _reichardt(thickness, shift, nu / friction_velocity)
        friction_velocity = np.sqrt(friction_velocity * speed / edge)
    shape = np.tanh((_reichardt(y, shift, nu / friction_velocity) / edge) ** 4) ** 0.25
    state = _with_profile(model, section, shape, plug[STREAM, -1])
    inside, y = np.exp(-2 * y / thickness), y + shift
    damping = np.expm1(-y * friction_velocity / (7 * nu)) ** 2
    state[ENERGY] = (plug[ENERGY] + 3.3 * friction_velocity**2 * inside) * damping
    state[SCALE] = plug[SCALE] + inside * friction_velocity**3 / (
        0.41 * y + 7 * nu / friction_velocity
    )
    return state


def behind_edge(model: Closure, section: Section, held: Array, plug: Array, z: float) -> Array:
    """The flow at `z` from a uniform inlet, reached by doubling a step.

    The first step's layer is laminar. Where that fails, or the wall is rough, it is turbulent.
    """
    reynolds = z * plug[MASS_VELOCITY, -1] / held[VISCOSITY, -1]
    starts = [(_with_boundary_layer, max(int(np.log2(reynolds / _LAMINAR_STEP)), 0))]
    if model.form == K_EPSILON:
        starts += [(_with_turbulent_layer, doublings) for doublings in (0, 2, 5, 1, 3)]
    if held[SHIFT].max() > 3 * held[VISCOSITY, -1] / plug[MASS_VELOCITY, -1]:
        starts.append(starts.pop(0))
    for guess, doublings in starts:
        pair = _pair(model, plug, guess(model, section, held, plug, z / 2**doublings))
        for remaining in range(doublings, -1, -1):
            solved = _solve_pair(model, section, pair, held, z / 2**remaining, 0.1)
        if solved:
            break
    return pair.state[1]


def _textbook_profile(model: Closure, section: Section, held: Array, mass_flow: float) -> Array:
    """Reichardt's velocity and eddy viscosity, with turbulence near equilibrium."""
    y, nu = section.distance, held[CELL_KINEMATIC, :-1]
    core = 1 - y / section.depth
    if model.form == LAMINAR:
        return _with_profile(model, section, 1 - core**2, mass_flow)
    velocity = mass_flow / (section.area @ held[DENSITY, :-1])
    reynolds = max(velocity * _hydraulic_diameter(section) / nu[-1], 2000.0)
    friction_velocity = velocity * np.sqrt(filonenko(reynolds) / 8)
    shift = held[SHIFT, :-1]
    for _ in range(3 if shift.any() else 0):
        shape = _reichardt(y, shift, nu / friction_velocity)
        friction_velocity = velocity * section.area.sum() / (shape @ section.area)
    state = _with_profile(model, section, _reichardt(y, shift, nu / friction_velocity), mass_flow)
    y = y + shift
    y_plus = y * friction_velocity / nu
    if len(state) > ENERGY:
        outer = friction_velocity**2 * (0.8 + 2.5 * core)
        k = state[ENERGY] = outer * np.expm1(-y_plus / 7) ** 2
        shape = 0.41 * friction_velocity * (1 + core) * (1 + 2 * core**2) / 6
        if model.form == SST:
            state[SCALE] = np.hypot(k / (shape * y), 6 * nu / (closures.SST_BETA[0] * y**2))
        else:
            state[SCALE] = C_MU * outer**2 / (shape * (y + 18 * nu / friction_velocity))
    return state


def developed(
    model: Closure,
    section: Section,
    held: Array,
    mass_flow: float,
    hold: Callable[[Array], None] = lambda _: None,
) -> Array:
    """The model's own fully developed flow. `hold` brings `held` up to date with a state."""
    guess = _textbook_profile(model, section, held, mass_flow)
    pair = _pair(model, guess, guess)
    state = pair.state[1]
    for _ in range(200):
        before = state.copy()
        if not _solve_pair(model, section, pair, held, np.inf, 1e-3):
            break
        if np.abs(state / before - 1).max() < 1e-8:
            return state
        hold(state)
    raise SolveError(
        "the turbulence model has no fully developed solution at this Reynolds number on this "
        'mesh. Give this stream turbulence.model = "laminar" below Re 2300, or profile = "uniform".'
    )
