"""Finds the flows of liquid and vapour in a heat pipe, and the capillary pressure they need.

Spare liquid gathers at the cooled end, so liquid and vapour have the same pressure there. Distances
count from the tube's other end.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fv.core.arrays import Array, Values, midpoints
from fv.core.constants import GRAVITY
from fv.core.fluid_states import Saturation
from fv.correlations.wick_properties import WickProperties


def circulation(evaporation: Array, cooled: Array) -> Array:
    """Return the heat that the vapour carries past each face, given each row's heat to it.

    If the vapour's temperature is given, evaporation and condensation need not balance. The
    evaporated heat is then shared in proportion to each row's condensation. If no row condenses, it
    is shared by `cooled`, the length that each row has in the cooled section.
    """
    source, sink = np.maximum(evaporation, 0.0), np.maximum(-evaporation, 0.0)
    sink = sink if sink.sum() > 1e-6 * source.sum() else cooled
    return np.append(0.0, np.cumsum(source - sink * (source.sum() / sink.sum())))


@dataclass(frozen=True)
class WickFlow:
    """The flows in a wick that is dry up to `dry`, given the heat carried past its `faces`.

    A positive `inclination` puts the cooled end above the heated end.
    """

    wick_properties: WickProperties
    sat: Saturation
    inclination: float
    faces: Array
    vapour_heat: Array
    dry: float

    @property
    def length(self) -> float:
        """The length of the tube."""
        return float(self.faces[-1])

    @cached_property
    def wet_faces(self) -> Array:
        """The faces, with those in the dry length moved to its front."""
        return np.maximum(self.faces, self.dry)

    @cached_property
    def _moments(self) -> Array:
        pieces = midpoints(self.vapour_heat) * np.diff(self.wet_faces)
        return np.append(np.cumsum(pieces[::-1])[::-1], 0.0)

    def heat_integral(self, distance: Values) -> Array:
        """Return the integral of the heat carried, from here to the cooled end, in W m."""
        return np.asarray(np.interp(distance, self.wet_faces, self._moments))

    @property
    def hydrostatic_gradient(self) -> float:
        """The pressure that gravity takes from the liquid on its way to the heated end, in Pa/m."""
        return -self.sat.density_difference * GRAVITY * math.sin(self.inclination)

    @property
    def suction(self) -> float:
        """The capillary pressure minus the hydrostatic head across the tube, in Pa."""
        return self.wick_properties.suction(self.sat, self.inclination)

    def head(self, distance: Values) -> Values:
        """Return the hydrostatic head that opposes a liquid whose front is here, in Pa.

        A head that helps the liquid is negative, and counts over the whole tube.
        """
        return self.hydrostatic_gradient * (
            self.length - distance * (self.hydrostatic_gradient > 0)
        )

    def pressure_deficit(self, distance: Values) -> Array:
        """Return the pressure that the wick lacks to feed these flows up to a front here, in Pa."""
        wick, sat = self.wick_properties, self.sat
        friction = wick.liquid_friction(sat) + wick.vapour_friction(sat)
        return friction * self.heat_integral(distance) + self.head(distance) - self.suction

    def mobility(self, distance: Values) -> Values:
        """Return the speed at which a front here recedes, per pascal of pressure deficit.

        This is Washburn's (1921) law. The liquid that the drying wick releases need not be brought
        by Darcy flow.
        """
        sat, wick_properties = self.sat, self.wick_properties
        held = sat.liquid_density * sat.latent_heat * wick_properties.pore_area
        return 1 / (wick_properties.liquid_friction(sat) * held * (self.length - distance))
