"""Models the eddy conductivity, and the thermal resistance of a rough wall."""

import numpy as np

from fv.core.arrays import Array, midpoints
from fv.core.fluid_states import Properties
from fv.correlations.convection import inverse_turbulent_prandtl
from fv.flow.closures import Closure
from fv.flow.geometry import WALLS
from fv.flow.roughness import rough_wall
from fv.flow.solver import Flow
from fv.flow.transition import intermittent_eddies


def use_mean_specific_heat(on_faces: Array, rise: Array, gain: Array) -> None:
    """Set cp on faces to its mean, from the `rise` of temperature and the `gain` of enthalpy.

    Eddies carry enthalpy, and a peak of cp may lie between two cells.
    """
    np.divide(gain, rise, out=on_faces, where=np.abs(rise) > 1e-4)


def eddy_conductivity(
    mixing: Array, molecular: Array, prandtl: float | str, model: Closure, share: Array | None
) -> Array:
    """Return the eddy conductivity cp μt/Prt in W/(m K), where `mixing` is cp μt.

    `prandtl` is the turbulent Prandtl number, or a name that selects the model of Kays and
    Crawford. `share` is the intermittency of a transitional flow.
    """
    if isinstance(prandtl, str):
        eddies = mixing * inverse_turbulent_prandtl(mixing / molecular, model.far_prandtl)
    else:
        eddies = mixing / prandtl
    return eddies if share is None else intermittent_eddies(eddies, molecular, share)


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
