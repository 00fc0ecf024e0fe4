"""The flows along a heat pipe, and what they ask of its wick's capillary pressure.

Spare liquid gathers at the cooled end, so liquid and vapour have one pressure there. Distances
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
    """The heat that the vapour carries past each face, from what each row gives to it.

    A given vapour need not balance. Then what evaporates is shared out as the rows condense, or if
    none does, by the length that each has in the `cooled` end.
    """
    source, sink = np.maximum(evaporation, 0.0), np.maximum(-evaporation, 0.0)
    sink = sink if sink.sum() > 1e-6 * source.sum() else cooled
    return np.append(0.0, np.cumsum(source - sink * (source.sum() / sink.sum())))


@dataclass(frozen=True)
class WickFlow:
    """A wick that is dry up to `dry`, with this heat `carried` past its `faces`.

    A positive `inclination` has the cooled end above.
    """

    wick_properties: WickProperties
    sat: Saturation
    inclination: float
    faces: Array
    carried: Array
    dry: float

    @property
    def length(self) -> float:
        """Of the tube."""
        return float(self.faces[-1])

    @cached_property
    def wet_faces(self) -> Array:
        """The faces, with those of the dry length moved to its front."""
        return np.maximum(self.faces, self.dry)

    @cached_property
    def _moments(self) -> Array:
        pieces = midpoints(self.carried) * np.diff(self.wet_faces)
        return np.append(np.cumsum(pieces[::-1])[::-1], 0.0)

    def moment(self, distance: Values) -> Array:
        """The integral of the heat carried, from here to the cooled end, in W m."""
        return np.asarray(np.interp(distance, self.wet_faces, self._moments))

    @property
    def weight(self) -> float:
        """What a metre of the way to the heated end takes of the liquid's pressure, in Pa."""
        return -self.sat.density_difference * GRAVITY * math.sin(self.inclination)

    @property
    def suction(self) -> float:
        """The capillary pressure, less the head across the tube."""
        return self.wick_properties.suction(self.sat, self.inclination)

    def head(self, distance: Values) -> Values:
        """Against the liquid, if its front is here. One that helps counts over the whole tube."""
        return self.weight * (self.length - distance * (self.weight > 0))

    def shortfall(self, distance: Values) -> Array:
        """What the wick lacks to feed these flows up to a front here, in Pa."""
        friction = self.wick_properties.liquid_friction(
            self.sat
        ) + self.wick_properties.vapour_friction(self.sat)
        return friction * self.moment(distance) + self.head(distance) - self.suction

    def mobility(self, distance: Values) -> Values:
        """How fast a front here recedes for each pascal of shortfall, as in Washburn's (1921) law.

        The liquid that the wick gives up is flow that Darcy's law need not bring.
        """
        sat, wick_properties = self.sat, self.wick_properties
        held = sat.liquid_density * sat.latent_heat * wick_properties.pore_area
        return 1 / (wick_properties.liquid_friction(sat) * held * (self.length - distance))
