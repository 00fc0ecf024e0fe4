"""Builds the profile with which a flow of the general solver enters."""

import numpy as np

from fv.core.arrays import Array, midpoints, to_faces
from fv.core.errors import SolveError
from fv.correlations.convection import LAMINAR_REYNOLDS
from fv.flow import geometry, inlet, turbulence
from fv.flow.closures import LAMINAR, MODELS, Closure
from fv.flow.general.terms import AXIAL, LOG_TKE
from fv.flow.geometry import MASS_VELOCITY, TKE, Section

_LAMINAR_INTENSITY = 0.01  # This is the turbulence that a developed laminar flow carries in.
_FEWEST_CELLS = 40


def _lagged(density: float, viscosity: Array) -> Array:
    lagged = np.zeros((turbulence.LAGGED_ROWS, viscosity.size))
    lagged[turbulence.DENSITY], lagged[turbulence.VISCOSITY] = density, viscosity
    lagged[[turbulence.KINEMATIC, turbulence.CELL_KINEMATIC]] = viscosity / density
    return lagged


def _developed(model: Closure, section: Section, lagged: Array, mass_flow: float) -> Array:
    """Return developed flow. If a very fine mesh defeats that solve, a coarser one gives it."""
    faces = section.faces
    try:
        return inlet.developed(model, section, lagged, mass_flow)
    except SolveError:
        if faces.size <= _FEWEST_CELLS:
            raise
    kept = np.rint(np.linspace(0, faces.size - 1, 2 * faces.size // 3)).astype(int)
    coarse = np.log(
        _developed(model, geometry.section(faces[kept]), lagged[:, kept].copy(), mass_flow)
    )
    state = np.exp(
        [np.interp(np.arange(faces.size - 1) + 0.5, midpoints(1.0 * kept), row) for row in coarse]
    )
    state[MASS_VELOCITY] *= mass_flow / (state[MASS_VELOCITY] @ section.area)
    return state


def inlet_profile(
    model: Closure,
    faces: Array,
    mass_flow: float,
    properties: tuple[float, Array, Array | float],
    intensity: float | None,
) -> Array:
    """Return ρu and the logarithms of the turbulence across the inlet, in the columns of a state.

    `properties` are the density, the viscosity in the cells, and any given eddy viscosity on the
    `faces`. The flow is uniform with this `intensity` of turbulence, or developed if that is None.
    Developed flow is laminar if its own Reynolds number says so, whatever the model is.
    """
    (density, viscosity, eddies), section = properties, geometry.section(faces)
    lagged = _lagged(density, to_faces(viscosity[None], faces, 1)[0] + eddies)
    lagged[turbulence.CELL_KINEMATIC, :-1] = viscosity / density
    state = inlet.uniform(model, section, lagged, mass_flow, intensity or _LAMINAR_INTENSITY)
    if intensity is None:
        # Laminar flow would have the same friction with this one viscosity.
        effective = 1 / np.average(1 / viscosity, weights=np.diff(faces**4))
        if 4 * mass_flow / ((faces[0] + faces[-1]) * effective) < LAMINAR_REYNOLDS:
            state[:TKE] = inlet.developed(MODELS["laminar"], section, lagged, mass_flow)
        else:
            state = _developed(model, section, lagged, mass_flow)
    profile = np.zeros((faces.size - 1, len(state) + 2))  # The last column is that of any enthalpy.
    profile[:, AXIAL] = state[MASS_VELOCITY]
    if model.form != LAMINAR:
        profile[:, LOG_TKE:-1] = np.log(state[TKE:].T)
    return profile
