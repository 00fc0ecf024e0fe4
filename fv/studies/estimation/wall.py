"""A heat pipe's wall as a linear model, with its sensitivity to the two radial coefficients."""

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

_MOST_SUBSTEPS = 40


@dataclass(frozen=True)
class WallMesh:
    """Conduction and storage on rows between `faces`, and the resistance to each surface."""

    faces: Array
    stencil: Array
    capacity: Array
    inner_resistance: Array
    outer_resistance: Array

    @classmethod
    def resolved(cls, tube: Assembly) -> "WallMesh":
        """The device's own 2-D wall."""
        energy = tube.energy
        inner, outer = (
            energy.half_resistance(0, outer=False),
            energy.half_resistance(-1, outer=True),
        )
        return cls(tube.grid.z, energy.conduction_stencil(), energy.capacity, inner, outer)

    def nodal(self, nodes: int) -> "WallMesh":
        """The same wall as equal nodes, each of one temperature across its thickness."""
        faces, centres = (
            np.linspace(0, self.faces[-1], nodes + 1),
            (self.faces[1:] + self.faces[:-1]) / 2,
        )
        link = -self.stencil[AFTER, 0].sum() * (centres[1] - centres[0]) / faces[1]
        stencil = np.zeros((7, nodes, 1))
        stencil[BEFORE, 1:] = stencil[AFTER, :-1] = -link
        stencil[OWN] = -stencil[BEFORE] - stencil[AFTER]
        return WallMesh(
            faces, stencil, np.full((nodes, 1), self.capacity.sum() / nodes), *np.zeros((2, nodes))
        )


class LinearWall:
    """A state has three columns: each cell's temperature, and its slopes in h_e and in h_c."""

    def __init__(self, tube: Assembly, mesh: WallMesh, sensors: Array, adiabatic: float) -> None:
        self.mesh, self._tube, self._adiabatic = mesh, tube, adiabatic
        self.lengths = np.array(
            [np.diff(np.clip(mesh.faces, *law.span)) for law in tube.laws.values()]
        )
        """Of each row that lies in the evaporator, and in the condenser."""
        self.bore, self.girth = (
            math.pi * tube.case.tube.inner_diameter,
            math.pi * tube.case.tube.outside,
        )
        self._between = np.diff(mesh.faces) - self.lengths.sum(axis=0)
        centres = (mesh.faces[1:] + mesh.faces[:-1]) / 2
        self._sensing = np.transpose(
            [np.interp(sensors, centres, unit) for unit in np.eye(centres.size)]
        )
        self.capacity_per_length = float(mesh.capacity.sum() / mesh.faces[-1])
        self.outer_coefficients = np.zeros(2)

    def start(self, temperature: float) -> Array:
        """A uniform state."""
        state = np.zeros((*self.mesh.capacity.shape, 3))
        state[..., 0] = temperature
        return state

    def hold_outside(self, state: Array) -> None:
        """Evaluate the outer coefficients at this state."""
        means = self.lengths @ state[:, -1, 0] / self.lengths.sum(axis=1)
        laws = self._tube.laws.values()
        lumps = [law.lumped(mean) for law, mean in zip(laws, means, strict=True)]
        films = np.array([lump.coefficient for lump in lumps]).clip(max=1e9)
        contacts = np.array([law.outer.contact_resistance for law in laws])
        self.outer_coefficients = films / (1 + films * contacts)
        film = self.girth * self.outer_coefficients @ self.lengths
        self._share = 1 / (1 + film * self.mesh.outer_resistance)
        self._reaching = self.girth * self.lengths * self._share
        self._cooling = film * self._share

    def supplies(self, time: float) -> Array:
        """Each end's outer flux is this, less its coefficient times the surface's temperature."""
        self._tube.clock.time = time
        laws = self._tube.laws.values()
        sources = np.array([law.source() for law in laws])
        return np.array([law.flux() for law in laws]) + self.outer_coefficients * sources

    def _supply(self, time: float) -> Array:
        return self.supplies(time) @ self._reaching

    def sensed(self, state: Array, time: float) -> Array:
        """The outer surface at each sensor, with its slopes."""
        surface = state[:, -1] * self._share[:, None]
        surface[:, 0] += self._supply(time) * self.mesh.outer_resistance
        return self._sensing @ surface

    def time_constants(self, coefficients: Array) -> Array:
        """In which each end's wall follows a change."""
        return self.capacity_per_length / (
            self.bore * coefficients + self.girth * self.outer_coefficients
        )

    def advance(
        self, state: Array, coefficients: Array, times: Array, vapour: Array
    ) -> list[Array]:
        """The states at the later `times`, by the solver's scheme. `vapour` is linear between."""
        mesh, states, factorised = self.mesh, [], math.nan
        film = self.bore * (coefficients @ self.lengths + self._adiabatic * self._between)
        share = 1 / (1 + film * mesh.inner_resistance)
        wetting, slopes = film * share, (self.bore * self.lengths * share**2).T
        longest = 0.7 * self.time_constants(coefficients).min()

        def solve_stage(
            solve: Callable[[Array], Array], rate: Array, time: float, known: Array
        ) -> Array:
            steam, heat = np.interp(time, times, vapour), rate[..., None] * known
            heat[:, 0, 0] += wetting * steam
            heat[:, -1, 0] += self._supply(time)
            cells = solve(heat[..., :1])
            heat[:, 0, 1:] += slopes * (steam - cells[:, 0])
            changes = solve(heat[..., 1:])
            return np.concatenate([cells, changes], -1)

        for start, end in pairwise(times):
            count = min(math.ceil((end - start) / longest), _MOST_SUBSTEPS)
            step = (end - start) / count
            rate = mesh.capacity / (GAMMA * step)
            if not abs(step - factorised) < 1e-9 * step:
                stencil, factorised = mesh.stencil.copy(), step
                stencil[OWN] += rate
                stencil[OWN, :, 0] += wetting
                stencil[OWN, :, -1] += self._cooling
                solve = inverse(stencil)
            stage = functools.partial(solve_stage, solve, rate)
            for substep in range(count):
                state = take_step(state, start + substep * step, step, stage)[0]
            states.append(state)
        return states
