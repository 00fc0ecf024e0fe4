"""What a stream's turbulence adds to the conduction of heat, and what a rough wall takes back."""

import numpy as np

from fv.core.arrays import Array, midpoints
from fv.core.fluid_states import Properties
from fv.correlations.convection import inverse_turbulent_prandtl
from fv.flow.geometry import WALLS
from fv.flow.roughness import rough_wall
from fv.flow.solver import Flow
from fv.flow.transition import TransitionalFlow, partly


def eddy_conductivity(flow: Flow, prandtl: float | str, heat: Array, molecular: Array) -> Array:
    """On the radial faces, which have this specific heat and this molecular conductivity."""
    blended = isinstance(flow, TransitionalFlow)
    viscosity = flow.eddy_ratio() * flow.viscosity if blended else flow.eddy_viscosity
    eddies = heat * midpoints(viscosity)
    if isinstance(prandtl, str):
        eddies *= inverse_turbulent_prandtl(eddies / molecular, flow.turbulent.model.far_prandtl)
    else:
        eddies /= prandtl
    return partly(eddies, molecular, midpoints(flow.intermittency)) if blended else eddies


def rough_resistance(flow: Flow, properties: Properties) -> Array:
    """Of the inner and the outer wall's grains, in K m²/W."""
    turbulent, faces = flow.turbulent, flow.section.faces
    wall = Properties(*(np.asarray(values)[:, WALLS] for values in properties))
    roughness_plus = midpoints(turbulent.roughness_plus())
    radii = roughness_plus * (faces[-1] - faces[0]) / turbulent.roughness
    added = rough_wall(turbulent.model).resistance(roughness_plus, np.asarray(wall.prandtl), radii)
    # A grain in wall units holds the friction velocity. The axis has neither.
    viscosity = midpoints(turbulent.viscosity[:, WALLS])
    capacity = (
        wall.specific_heat * viscosity * np.maximum(roughness_plus, 1e-300) / turbulent.roughness
    )
    return added / capacity * midpoints(flow.intermittency)
