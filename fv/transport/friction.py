"""Finds the heat that friction and the work of pressure release in a stream.

The energy equation gains Φ + β T u·∇p, where Φ is the dissipation and β the expansion coefficient.
A liquid has a small β T, so it warms as it loses pressure. An ideal gas has β T = 1, so its
expansion takes back all that friction releases.
"""

from typing import TYPE_CHECKING

import numpy as np

from fv.core.arrays import Array, Values, midpoints
from fv.core.constants import GRAVITY
from fv.core.model_errors import Effect

if TYPE_CHECKING:
    from fv.transport.stream import Stream

_HALF_SPAN = 0.5  # β is a difference over this many kelvin on either side.


def _expansion_share(stream: "Stream", temperature: Array) -> Values:
    """Return β T at each row's mean temperature, as a column."""
    if not stream.medium.base.expands:
        return stream.inflow.held_expansion
    mean = stream.section_mean(temperature)[:, None]
    colder, warmer = stream.medium.at(np.array([mean - _HALF_SPAN, mean + _HALF_SPAN])).density
    return mean * (colder - warmer) / (_HALF_SPAN * (colder + warmer))


def friction_heat(stream: "Stream", temperature: Array) -> Array:
    """Return the heat that is released in each cell of a stream at these temperatures, in W."""
    flow, inflow = stream.flow_results(), stream.inflow
    factor = Effect.FRICTION_HEAT.factor(stream.region.name)
    if not (stream.medium.base.expands or inflow.held_expansion):
        return factor * flow.friction_power
    work = factor * flow.pressure_work
    if inflow.sin_inclination:  # The flow solvers leave the fluid's weight out of their pressure.
        lifting = GRAVITY * inflow.sin_inclination * np.diff(stream.z)[:, None]
        work = work - lifting * midpoints(stream.face_mass_flow.axial) * stream.fluid
    return factor * flow.friction_power + _expansion_share(stream, temperature) * work
