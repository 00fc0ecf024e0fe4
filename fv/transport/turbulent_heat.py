"""Models the eddy conductivity, and the thermal resistance of a rough wall."""

import numpy as np

from fv.core.arrays import Array, midpoints
from fv.core.fluid_states import Properties
from fv.correlations.convection import inverse_turbulent_prandtl
from fv.flow.geometry import WALLS
from fv.flow.roughness import rough_wall
from fv.flow.solver import Flow
from fv.flow.transition import TransitionalFlow, intermittent_eddies


def eddy_conductivity(
    flow: Flow, prandtl: float | str, specific_heat: Array, molecular: Array
) -> Array:
    """Return the eddy conductivity cp μt/Prt on the radial faces, in W/(m K).

    `prandtl` is the turbulent Prandtl number, or a name that selects the model of Kays and
    Crawford. The specific heat and the molecular conductivity are given on the same faces.
    """
    blended = isinstance(flow, TransitionalFlow)
    viscosity = flow.eddy_ratio() * flow.viscosity if blended else flow.eddy_viscosity
    eddies = specific_heat * midpoints(viscosity)
    if isinstance(prandtl, str):
        eddies *= inverse_turbulent_prandtl(eddies / molecular, flow.turbulent.model.far_prandtl)
    else:
        eddies /= prandtl
    return (
        intermittent_eddies(eddies, molecular, midpoints(flow.intermittency)) if blended else eddies
    )


def rough_resistance(flow: Flow, properties: Properties) -> Array:
    """Return the resistance that roughness adds at the inner and the outer wall, in m² K/W."""
    turbulent, faces = flow.turbulent, flow.section.faces
    wall = Properties(*(np.asarray(values)[:, WALLS] for values in properties))
    roughness_plus = midpoints(turbulent.roughness_plus())
    radius_plus = roughness_plus * (faces[-1] - faces[0]) / turbulent.roughness
    added = rough_wall(turbulent.model).resistance(
        roughness_plus, np.asarray(wall.prandtl), radius_plus
    )
    # The roughness in wall units gives the friction velocity. Both are zero on the axis.
    viscosity = midpoints(turbulent.viscosity[:, WALLS])
    capacity = (
        wall.specific_heat * viscosity * np.maximum(roughness_plus, 1e-300) / turbulent.roughness
    )
    return added / capacity * midpoints(flow.intermittency)
