"""Models a heat pipe's wall linearly, with its sensitivity to the two radial coefficients."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fv.assembly.builder import Assembly
from fv.core.arrays import Array
from fv.numerics.cell_solver import AFTER, BEFORE, OWN, inverse
from fv.numerics.runge_kutta import GAMMA, take_step

_MAX_SUBSTEPS = 40


@dataclass(frozen=True)
class WallMesh:
    """The conductances and heat capacities of the wall's cells, and the resistance to each surface.

    The rows of cells lie between the axial positions in `faces`.
    """

    faces: Array
    stencil: Array
    capacity: Array
    inner_resistance: Array
    outer_resistance: Array

    @classmethod
    def resolved(cls, tube: Assembly) -> "WallMesh":
        """Return the device's own two-dimensional wall."""
        energy = tube.energy
        inner = energy.half_resistance(0, outer=False)
        outer = energy.half_resistance(-1, outer=True)
        return cls(tube.grid.z, energy.conduction_stencil(), energy.capacity, inner, outer)

    def nodal(self, nodes: int) -> "WallMesh":
        """Return the same wall as equal nodes, each with one temperature across its thickness."""
        faces = np.linspace(0, self.faces[-1], nodes + 1)
        centres = (self.faces[1:] + self.faces[:-1]) / 2
        link = -self.stencil[AFTER, 0].sum() * (centres[1] - centres[0]) / faces[1]
        stencil = np.zeros((7, nodes, 1))
        stencil[BEFORE, 1:] = stencil[AFTER, :-1] = -link
        stencil[OWN] = -stencil[BEFORE] - stencil[AFTER]
        return WallMesh(
            faces, stencil, np.full((nodes, 1), self.capacity.sum() / nodes), *np.zeros((2, nodes))
        )


class LinearWall:
    """Integrates the wall's temperatures and their sensitivities in time.

    A state holds three numbers for each cell: its temperature, and the derivatives of that with
    respect to the coefficients of the evaporator and of the condenser.
    """

    def __init__(
        self, tube: Assembly, mesh: WallMesh, sensors: Array, adiabatic_coefficient: float
    ) -> None:
        self.mesh, self._tube, self._adiabatic_coefficient = mesh, tube, adiabatic_coefficient
        self.lengths = np.array(
            [np.diff(np.clip(mesh.faces, *law.span)) for law in tube.laws.values()]
        )
        """The length of each row of cells that lies in the evaporator, and in the condenser."""
        self.inner_perimeter = math.pi * tube.case.tube.inside
        self.outer_perimeter = math.pi * tube.case.tube.outside
        self._adiabatic_lengths = np.diff(mesh.faces) - self.lengths.sum(axis=0)
        centres = (mesh.faces[1:] + mesh.faces[:-1]) / 2
        self._interpolation = np.transpose(
            [np.interp(sensors, centres, unit) for unit in np.eye(centres.size)]
        )
        self.capacity_per_length = float(mesh.capacity.sum() / mesh.faces[-1])
        self.outer_coefficients = np.zeros(2)

    def start(self, temperature: float) -> Array:
        """Return a state of uniform temperature."""
        state = np.zeros((*self.mesh.capacity.shape, 3))
        state[..., 0] = temperature
        return state

    def update_outer_coefficients(self, state: Array) -> None:
        """Evaluate the outer coefficients at this state. They are held until the next call."""
        means = self.lengths @ state[:, -1, 0] / self.lengths.sum(axis=1)
        laws = self._tube.laws.values()
        lumps = [law.lumped(mean) for law, mean in zip(laws, means, strict=True)]
        films = np.array([lump.coefficient for lump in lumps]).clip(max=1e9)
        contacts = np.array([law.outer.contact_resistance for law in laws])
        self.outer_coefficients = films / (1 + films * contacts)
        film = self.outer_perimeter * self.outer_coefficients @ self.lengths
        self._outer_attenuation = 1 / (1 + film * self.mesh.outer_resistance)
        self._heated_areas = self.outer_perimeter * self.lengths * self._outer_attenuation
        self._outer_conductance = film * self._outer_attenuation

    def outer_fluxes(self, time: float) -> Array:
        """Return the part of each end's outer heat flux that does not depend on the wall.

        The flux into the wall is this minus the outer coefficient times the surface temperature.
        """
        self._tube.clock.time = time
        laws = self._tube.laws.values()
        sources = np.array([law.source() for law in laws])
        return np.array([law.flux() for law in laws]) + self.outer_coefficients * sources

    def _heat_input(self, time: float) -> Array:
        return self.outer_fluxes(time) @ self._heated_areas

    def at_sensors(self, state: Array, time: float) -> Array:
        """Return the outer surface's temperature at each sensor, and its two derivatives."""
        surface = state[:, -1] * self._outer_attenuation[:, None]
        surface[:, 0] += self._heat_input(time) * self.mesh.outer_resistance
        return self._interpolation @ surface

    def time_constants(self, coefficients: Array) -> Array:
        """Return the thermal time constant of each end's wall, in s."""
        return self.capacity_per_length / (
            self.inner_perimeter * coefficients + self.outer_perimeter * self.outer_coefficients
        )

    def advance(
        self, state: Array, coefficients: Array, times: Array, vapour: Array
    ) -> list[Array]:
        """Integrate with the solver's scheme, and return the state at each of `times[1:]`.

        `vapour` holds the vapour's temperature at `times`, and is interpolated linearly.
        """
        mesh, states, factorised = self.mesh, [], math.nan
        film = self.inner_perimeter * (
            coefficients @ self.lengths + self._adiabatic_coefficient * self._adiabatic_lengths
        )
        attenuation = 1 / (1 + film * mesh.inner_resistance)
        inner_conductance = film * attenuation
        slopes = (self.inner_perimeter * self.lengths * attenuation**2).T
        max_step = 0.7 * self.time_constants(coefficients).min()

        def solve_stage(
            solve: Callable[[Array], Array], rate: Array, time: float, known: Array
        ) -> Array:
            vapour_temperature, heat = np.interp(time, times, vapour), rate[..., None] * known
            heat[:, 0, 0] += inner_conductance * vapour_temperature
            heat[:, -1, 0] += self._heat_input(time)
            cells = solve(heat[..., :1])
            heat[:, 0, 1:] += slopes * (vapour_temperature - cells[:, 0])
            changes = solve(heat[..., 1:])
            return np.concatenate([cells, changes], -1)

        for start, end in pairwise(times):
            count = min(math.ceil((end - start) / max_step), _MAX_SUBSTEPS)
            step = (end - start) / count
            rate = mesh.capacity / (GAMMA * step)
            if not abs(step - factorised) < 1e-9 * step:
                stencil, factorised = mesh.stencil.copy(), step
                stencil[OWN] += rate
                stencil[OWN, :, 0] += inner_conductance
                stencil[OWN, :, -1] += self._outer_conductance
                solve = inverse(stencil)
            stage = functools.partial(solve_stage, solve, rate)
            for substep in range(count):
                state = take_step(state, start + substep * step, step, stage)[0]
            states.append(state)
        return states
