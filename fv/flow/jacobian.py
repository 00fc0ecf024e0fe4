"""Finds the Jacobian of the curl of the momentum equations, by finite differences."""

from typing import NamedTuple

import numpy as np

from fv.core.arrays import Array
from fv.flow.geometry import HALO, Section, Stations
from fv.flow.momentum import TrialCurl
from fv.numerics.compiled import kernel
from fv.numerics.two_level import AXIAL_WIDTH, DOWNSTREAM, RADIAL, RADIAL_WIDTH, UPSTREAM

_DIFFERENCE = 1e-4  # The equations are quadratic, so a long step is accurate.
_SLAB = 20_000  # cells


class BaseState(NamedTuple):
    """The state on the stations about which the momentum equations are linearised."""

    mass_velocity: Array
    density: Array
    viscosity: Array


def _differentiate(
    section: Section, axial: Stations, base_state: BaseState, first: int, out: Array
) -> None:
    """Fill the stencil from line `first` on, perturbing together nodes that share no equation."""
    curl = TrialCurl(section, axial, base_state.density, base_state.viscosity)
    curl.mass_velocity[:] = base_state.mass_velocity
    area, base = section.area, curl().copy()
    flows = area * base_state.mass_velocity[-1]
    steps = _DIFFERENCE * np.minimum(flows[:-1], flows[1:])
    per_step = 1 / steps
    for node in range(RADIAL_WIDTH):
        stream = np.where(np.arange(steps.size) % RADIAL_WIDTH == node, steps, 0.0)
        step = np.diff(stream, prepend=0.0, append=0.0) / area
        for line in range(AXIAL_WIDTH):
            moved = slice(line + 1, None, AXIAL_WIDTH)
            curl.mass_velocity[moved] += step
            _store_derivatives(curl(), base, per_step, line, node, first, out)
            curl.mass_velocity[moved] = base_state.mass_velocity[moved]


@kernel
def _store_derivatives(
    changed: Array, base: Array, per_step: Array, line: int, node: int, first: int, out: Array
) -> None:
    """Store the effect on their neighbours of the nodes perturbed from (`line`, `node`) on."""
    lines, nodes = base.shape
    for row in range(line, lines, AXIAL_WIDTH):
        for i in range(max(row - DOWNSTREAM, first), min(row + UPSTREAM + 1, first + out.shape[0])):
            for column in range(node, nodes, RADIAL_WIDTH):
                for j in range(max(column - RADIAL, 0), min(column + RADIAL + 1, nodes)):
                    slope = (changed[i, j] - base[i, j]) * per_step[column]
                    out[i - first, row - i + UPSTREAM, j, column - j + RADIAL] = slope


def fill_stencil(section: Section, axial: Stations, base_state: BaseState, out: Array) -> None:
    """Fill the stencil of the first lines, in slabs that stay in the processor's cache."""
    height = max(_SLAB // section.area.size, 4 * HALO)
    for start in range(0, len(out), height):
        slab = out[start : start + height]
        near = slice(max(start - HALO, 0), start + len(slab) + HALO)
        part = BaseState(*(values[near] for values in base_state))
        _differentiate(section, axial.subset(near), part, start - near.start, slab)
