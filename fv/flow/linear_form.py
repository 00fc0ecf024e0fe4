"""The stencil of the curl of the momentum equations, by differences of the equations themselves."""

from typing import NamedTuple

import numpy as np

from fv.core.arrays import Array
from fv.flow.geometry import REACH, Section, Stations
from fv.flow.momentum import TrialCurl
from fv.numerics.compiled import kernel
from fv.numerics.two_level import AXIAL_WIDTH, DOWNSTREAM, RADIAL, RADIAL_WIDTH, UPSTREAM

_DIFFERENCE = 1e-4  # The equations are quadratic, so a long step is accurate.
_SLAB = 20_000  # cells


class Frozen(NamedTuple):
    """What the momentum equations are linearised about, on the stations."""

    mass_velocity: Array
    density: Array
    viscosity: Array


def _differentiate(
    section: Section, axial: Stations, about: Frozen, first: int, out: Array
) -> None:
    """The curl's stencil from its line `first` on, by perturbing nodes that share no equation."""
    curl = TrialCurl(section, axial, about.density, about.viscosity)
    curl.mass_velocity[:] = about.mass_velocity
    area, base = section.area, curl().copy()
    flows = area * about.mass_velocity[-1]
    steps = _DIFFERENCE * np.minimum(flows[:-1], flows[1:])
    per_step = 1 / steps
    for node in range(RADIAL_WIDTH):
        stream = np.where(np.arange(steps.size) % RADIAL_WIDTH == node, steps, 0.0)
        step = np.diff(stream, prepend=0.0, append=0.0) / area
        for line in range(AXIAL_WIDTH):
            moved = slice(line + 1, None, AXIAL_WIDTH)
            curl.mass_velocity[moved] += step
            _enter(curl(), base, per_step, line, node, first, out)
            curl.mass_velocity[moved] = about.mass_velocity[moved]


@kernel
def _enter(
    changed: Array, base: Array, per_step: Array, line: int, node: int, first: int, out: Array
) -> None:
    """Enter what the perturbed nodes, from this first one on, have done to their neighbours."""
    lines, nodes = base.shape
    for row in range(line, lines, AXIAL_WIDTH):
        for i in range(max(row - DOWNSTREAM, first), min(row + UPSTREAM + 1, first + out.shape[0])):
            for column in range(node, nodes, RADIAL_WIDTH):
                for j in range(max(column - RADIAL, 0), min(column + RADIAL + 1, nodes)):
                    slope = (changed[i, j] - base[i, j]) * per_step[column]
                    out[i - first, row - i + UPSTREAM, j, column - j + RADIAL] = slope


def jacobian(section: Section, axial: Stations, about: Frozen, out: Array) -> None:
    """Fill the stencil of the first lines, in slabs that stay in the processor's cache."""
    height = max(_SLAB // section.area.size, 4 * REACH)
    for start in range(0, len(out), height):
        slab = out[start : start + height]
        near = slice(max(start - REACH, 0), start + len(slab) + REACH)
        part = Frozen(*(values[near] for values in about))
        _differentiate(section, axial.part(near), part, start - near.start, slab)
