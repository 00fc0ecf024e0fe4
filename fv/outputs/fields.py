"""Gathers the fields of a solved state."""

import numpy as np

from fv.core.arrays import Array, midpoints
from fv.properties.nanofluid import Nanofluid
from fv.results.fields import Fields
from fv.transport.energy import EnergyEquation
from fv.transport.mixture import MixtureStream
from fv.transport.stream import Stream


def _vector(stream: Stream, along: Array, across: Array) -> Array:
    return np.stack(
        [-along if stream.inflow.backward else along, across, np.zeros_like(along)], axis=-1
    )


def _stream_fields(stream: Stream) -> dict[str, Array]:
    flow, properties = stream.flow_results(), stream.properties
    rings = midpoints(stream.face_mass_flow.axial) * stream.inflow.direction
    values = {
        "velocity": _vector(stream, *flow.velocity),
        "pressure": flow.pressure[0],
        "stream_function": np.cumsum(rings, axis=1) - rings / 2,
        **properties._asdict(),
    }
    if stream.model != "laminar":
        values["eddy_viscosity"] = flow.eddy_viscosity
    values |= flow.turbulence
    if isinstance(stream, MixtureStream):
        values["volume_fraction"] = stream.volume_fraction()
        values["slip_velocity"] = _vector(stream, *stream.slip)
    elif isinstance(stream.medium, Nanofluid):
        particles = stream.medium.particles
        values["volume_fraction"] = (
            particles.mass_fraction * properties.density / particles.material.density
        )
    return values


def fields(energy: EnergyEquation) -> Fields:
    """Return the fields of the present state. A stream's fields are zero in the solids."""
    values = {"temperature": energy.temperature.copy()}
    values |= {
        "velocity": np.zeros((*energy.grid.shape, 3)),
        "pressure": np.zeros(energy.grid.shape),
    }
    for stream in energy.streams:
        for name, own in _stream_fields(stream).items():
            whole = values.setdefault(name, np.zeros(energy.grid.shape + own.shape[2:]))
            stream.put(whole, own)
    return Fields(energy.grid, values)
