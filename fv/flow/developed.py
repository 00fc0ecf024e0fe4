"""Solves a model's fully developed flow in a tube, with constant properties."""

from dataclasses import dataclass

import numpy as np

from fv.core.arrays import Array
from fv.correlations.convection import filonenko, inverse_turbulent_prandtl
from fv.flow import geometry, inlet, turbulence
from fv.flow.closures import Closure
from fv.flow.geometry import MASS_VELOCITY, Section
from fv.flow.march import eddy_viscosity

_CELLS = 240


@dataclass(frozen=True)
class DevelopedFlow:
    """The solution in a tube of unit radius, with a unit viscosity and density."""

    model: Closure
    section: Section
    velocity: Array
    eddy_viscosity: Array  # on the faces

    @property
    def mean_velocity(self) -> float:
        """The mean velocity over the section."""
        return float(2 * self.velocity @ self.section.area)

    @property
    def friction_velocity(self) -> float:
        """The friction velocity, which is also the radius in wall units."""
        gradient = self.velocity[-1] * self.section.inverse_spacing[-1]
        return float(np.sqrt((1 + self.eddy_viscosity[-1]) * gradient))

    @property
    def friction_factor(self) -> float:
        """The Darcy friction factor."""
        return 8 * (self.friction_velocity / self.mean_velocity) ** 2

    def nusselt(self, prandtl: float, turbulent: float | None = None) -> float:
        """Return the Nusselt number under a uniform heat flux, by Lyon's integral.

        2/Nu = ∫ F²/[r (1 + αt/α)] dr, where F is the share of the flow within r

        A `turbulent` Prandtl number, if given, replaces that of Kays and Crawford.
        """
        section, peclet = self.section, prandtl * self.eddy_viscosity[1:]
        within = 2 * np.cumsum(self.velocity * section.area) / self.mean_velocity
        varying = inverse_turbulent_prandtl(peclet, self.model.far_prandtl)
        eddies = peclet / turbulent if turbulent else peclet * varying
        conductance = (section.faces * section.inverse_spacing)[1:] * (1 + eddies)
        return float(2 / (within**2 / conductance).sum())


def developed_tube(model: Closure, reynolds: float, shift: float = 0.0) -> DevelopedFlow:
    """Solve on a mesh whose error is negligible. `shift` is that of a rough wall, in radii."""
    wall_unit = 2 / (reynolds * np.sqrt(filonenko(reynolds) / 8))
    distance = np.append(0.0, np.geomspace(1e-3 * wall_unit, 1, 4000))
    index = np.log1p(distance / (wall_unit + shift / 4)) + 3 * distance
    faces = 1 - np.interp(np.linspace(1, 0, _CELLS + 1), index / index[-1], distance)
    section, lagged = geometry.section(faces), np.zeros((turbulence.LAGGED_ROWS, _CELLS + 1))
    lagged[[turbulence.VISCOSITY, turbulence.KINEMATIC]] = 1.0
    lagged[[turbulence.DENSITY, turbulence.CELL_KINEMATIC]] = 1.0
    lagged[turbulence.SHIFT] = shift
    state = inlet.developed(model, section, lagged, reynolds / 4)
    eddy = eddy_viscosity(model, section, state[None], lagged[None])[0]
    return DevelopedFlow(model, section, state[MASS_VELOCITY], eddy)
