"""Convection from a bare or finned tube to the air round it, in W/(m² K) of bare tube."""

import math
from dataclasses import dataclass

from fv.core.constants import GRAVITY
from fv.core.fluid_states import Properties
from fv.correlations.base import correlation


@dataclass(frozen=True)
class FinnedTube:
    """A tube with annular fins, whose `pitch` runs from one to the next."""

    diameter: float
    height: float
    thickness: float
    pitch: float
    conductivity: float

    @property
    def tip_diameter(self) -> float:
        """Over the fins."""
        return self.diameter + 2 * self.height

    @property
    def areas(self) -> tuple[float, float]:
        """Of the fins and of the tube between them, each over that of the bare tube."""
        sides = (self.tip_diameter**2 - self.diameter**2) / 2
        fins = (sides + self.tip_diameter * self.thickness) / (self.diameter * self.pitch)
        return fins, 1 - self.thickness / self.pitch


@correlation(source="Kern and Kraus (1972)", valid={"fin_biot": (0, 0.1)})
def annular_fins(tube: FinnedTube, coefficient: float) -> float:
    """A coefficient on fins and tube, referred to the bare tube: h (η A_fins + A_between)/A_bare"""
    import ht

    # The fin must have one temperature through its thickness.
    annular_fins.check(fin_biot=coefficient * tube.thickness / (2 * tube.conductivity))
    fins, between = tube.areas
    # Far beyond its decay length a fin passes no more heat, and the Bessel functions overflow.
    decay = math.sqrt(tube.conductivity * tube.thickness / (2 * max(coefficient, 1e-9)))
    if tube.tip_diameter > 1000 * decay:
        return coefficient * (between + 2 * min(decay, tube.height) / tube.pitch)
    efficiency = ht.fin_efficiency_Kern_Kraus(
        tube.diameter, tube.tip_diameter, tube.thickness, tube.conductivity, max(coefficient, 1e-9)
    )
    return coefficient * (float(efficiency) * fins + between)


def _grashof(air: Properties, expansion: float, length: float) -> float:
    return float(GRAVITY * expansion * length**3 * (air.density / air.viscosity) ** 2)


@correlation(
    source="Churchill and Chu (1975)",
    valid={"rayleigh": (1e-5, 1e12), "boundary_layer_over_diameter": (0, 1 / 35)},
)
def tube_in_still_air(
    air: Properties, expansion: float, diameter: float, length: float, inclination: float
) -> float:
    """The higher of a horizontal cylinder's and a vertical wall's, each with its share of gravity.

    `expansion` is the temperature difference over the absolute temperature. A tube is a wall
    while its boundary layer, of the scale L/Gr^(1/4), is thin; a thinner tube loses more.
    """
    import ht

    prandtl = float(air.prandtl)
    across = _grashof(air, expansion * abs(math.cos(inclination)), diameter)
    along = _grashof(air, expansion * abs(math.sin(inclination)), length)
    cylinder = ht.Nu_horizontal_cylinder_Churchill_Chu(prandtl, across) / diameter
    wall = ht.Nu_vertical_plate_Churchill(prandtl, along) / length
    if along and (wall > cylinder or abs(math.tan(inclination)) > 1e3):
        tube_in_still_air.check(boundary_layer_over_diameter=length / along**0.25 / diameter)
    else:
        tube_in_still_air.check(rayleigh=across * prandtl)
    return float(max(cylinder, wall) * air.conductivity)


@correlation(source="Bar-Cohen and Rohsenow (1984)", valid={"degrees_from_horizontal": (0, 30)})
def fins_in_still_air(
    air: Properties, expansion: float, tube: FinnedTube, inclination: float = 0.0
) -> float:
    """Fins as upright plates a gap s apart, and at most as good as a cylinder of their diameter D.

    h s/k = (576/El² + 2.873/√El)^(−1/2),  El = Ra_s s/D
    """
    fins_in_still_air.check(degrees_from_horizontal=abs(math.degrees(inclination)))
    gap = tube.pitch - tube.thickness
    elenbaas = _grashof(air, expansion, gap) * float(air.prandtl) * gap / tube.tip_diameter
    plates = (
        (576 / elenbaas**2 + 2.873 / math.sqrt(elenbaas)) ** -0.5 * float(air.conductivity) / gap
    )
    return annular_fins(
        tube, min(plates, tube_in_still_air(air, expansion, tube.tip_diameter, 1e3, 0.0))
    )


@correlation(source="Churchill and Bernstein (1977)", valid={"peclet": (0.4, math.inf)})
def tube_in_moving_air(air: Properties, velocity: float, diameter: float) -> float:
    """A cylinder in cross-flow."""
    import ht

    reynolds = float(air.density * velocity * diameter / air.viscosity)
    tube_in_moving_air.check(peclet=reynolds * air.prandtl)
    return float(
        ht.Nu_cylinder_Churchill_Bernstein(reynolds, float(air.prandtl))
        * air.conductivity
        / diameter
    )


@correlation(
    source="Briggs and Young (1963)",
    valid={
        "reynolds": (1100, 18000),
        "tube_diameter_in_mm": (11.13, 40.89),
        "fin_height_in_mm": (1.42, 16.57),
        "fin_thickness_in_mm": (0.33, 2.02),
        "fin_pitch_in_mm": (1.30, 4.06),
    },
)
def fins_in_moving_air(air: Properties, velocity: float, tube: FinnedTube) -> float:
    """A finned tube in cross-flow, with fins of height l and thickness t, a gap s apart.

    h d/k = 0.134 Re^0.681 Pr^(1/3) (s/l)^0.2 (s/t)^0.1134,  with the velocity between the fins

    The sizes are those of the tubes in their banks, as the library `ht` gives them.
    """
    gap = tube.pitch - tube.thickness
    reynolds = float(air.density * velocity * tube.diameter / air.viscosity) * tube.pitch / gap
    fins_in_moving_air.check(
        reynolds=reynolds,
        tube_diameter_in_mm=1e3 * tube.diameter,
        fin_height_in_mm=1e3 * tube.height,
        fin_thickness_in_mm=1e3 * tube.thickness,
        fin_pitch_in_mm=1e3 * tube.pitch,
    )
    shape = (gap / tube.height) ** 0.2 * (gap / tube.thickness) ** 0.1134
    nusselt = 0.134 * reynolds**0.681 * float(air.prandtl) ** (1 / 3) * shape
    return annular_fins(tube, nusselt * float(air.conductivity) / tube.diameter)
