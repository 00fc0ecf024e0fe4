"""Gathers the fields of a solved state."""

import numpy as np

from fv.core.arrays import Array, midpoints
from fv.flow.pressure import pressure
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
    flow, properties = stream.flow, stream.properties
    along, across = flow.velocities()
    values = {
        "velocity": _vector(stream, midpoints(along), midpoints(across, axis=1)),
        "pressure": pressure(flow)[0],
        **properties._asdict(),
    }
    if stream.model != "laminar":
        values["eddy_viscosity"] = midpoints(midpoints(flow.eddy_viscosity), axis=1)
    values |= {name: midpoints(field) for name, field in flow.turbulence.items()}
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
            stream.view(whole)[:] = own
    return Fields(energy.grid, values)
