"""Correlates convection from a bare or finned tube to the air round it.

Every coefficient is in W/(m² K), and refers to the area of the bare tube.
"""

import math
from dataclasses import dataclass

from fv.core.constants import GRAVITY
from fv.core.fluid_states import Properties
from fv.correlations.base import correlation


@dataclass(frozen=True)
class FinnedTube:
    """A tube with annular fins of uniform thickness.

    Parameters
    ----------
    diameter : float
        The outer diameter of the bare tube, in m.
    height : float
        The radial height of a fin, in m.
    thickness : float
        The thickness of a fin, in m.
    pitch : float
        The distance from the middle of one fin to the next, in m.
    conductivity : float
        The conductivity of the fins, in W/(m K).

    Examples
    --------
    >>> tube = FinnedTube(0.025, 0.01, 0.0005, 0.003, 200.0)
    >>> [round(ratio, 2) for ratio in tube.areas]
    [9.63, 0.83]
    """

    diameter: float
    height: float
    thickness: float
    pitch: float
    conductivity: float

    @property
    def tip_diameter(self) -> float:
        """The diameter at the tips of the fins, in m."""
        return self.diameter + 2 * self.height

    @property
    def areas(self) -> tuple[float, float]:
        """The areas of the fins and of the tube between them, each divided by the bare tube's."""
        sides = (self.tip_diameter**2 - self.diameter**2) / 2
        fins = (sides + self.tip_diameter * self.thickness) / (self.diameter * self.pitch)
        return fins, 1 - self.thickness / self.pitch


@correlation(source="Kern and Kraus (1972)", valid={"fin_biot": (0, 0.1)})
def annular_fins(tube: FinnedTube, coefficient: float) -> float:
    """Return the coefficient of a finned tube from that on its surface (Kern and Kraus 1972).

        h_bare = h (η A_fins + A_between) / A_bare

    η is the efficiency of an annular fin of uniform thickness.

    Parameters
    ----------
    tube : FinnedTube
        The tube and its fins.
    coefficient : float
        The heat transfer coefficient h on the fins and the tube, in W/(m² K).

    Returns
    -------
    float
        The heat transfer coefficient, in W/(m² K) of bare tube.

    Examples
    --------
    >>> tube = FinnedTube(0.025, 0.01, 0.0005, 0.003, 200.0)
    >>> round(annular_fins(tube, 50.0), 1)
    502.8
    """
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
    """Return the natural convection coefficient of a bare tube (Churchill and Chu 1975).

        Nu_d = {0.60 + 0.387 Ra_d^(1/6) / [1 + (0.559/Pr)^(9/16)]^(8/27)}²,  with g cos θ
        Nu_L = {0.825 + 0.387 Ra_L^(1/6) / [1 + (0.492/Pr)^(9/16)]^(8/27)}²,  with g sin θ

    The result is the higher of these two: a horizontal cylinder's and a vertical wall's. A tube
    acts as a wall while its boundary layer, of the scale L/Gr^(1/4), is thin beside its diameter. A
    thinner tube loses more heat than this gives.

    Parameters
    ----------
    air : Properties
        The properties of the air.
    expansion : float
        β ΔT, which for an ideal gas is the temperature difference divided by the absolute
        temperature.
    diameter : float
        The outer diameter d of the tube, in m.
    length : float
        The length L of the tube, in m.
    inclination : float
        The angle θ from horizontal, in radians.

    Returns
    -------
    float
        The heat transfer coefficient, in W/(m² K) of bare tube.

    Examples
    --------
    >>> from fv.properties import Properties
    >>> air = Properties(1.16, 1.85e-5, 1007.0, 0.0263)
    >>> round(tube_in_still_air(air, 0.1, 0.025, 1.0, 0.0), 3)
    6.569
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
    """Return the natural convection coefficient of a finned tube (Bar-Cohen and Rohsenow 1984).

        h s/k = (576/El² + 2.873/√El)^(−1/2),  El = Ra_s s/D

    The fins count as upright plates of diameter D, a gap s apart. Their coefficient is at most that
    of a cylinder of diameter D. The result includes the efficiency of the fins.

    Parameters
    ----------
    air : Properties
        The properties of the air.
    expansion : float
        β ΔT, which for an ideal gas is the temperature difference divided by the absolute
        temperature.
    tube : FinnedTube
        The tube and its fins.
    inclination : float, optional
        The angle of the tube from horizontal, in radians. It only serves to check the range.

    Returns
    -------
    float
        The heat transfer coefficient, in W/(m² K) of bare tube.

    Examples
    --------
    >>> from fv.properties import Properties
    >>> air = Properties(1.16, 1.85e-5, 1007.0, 0.0263)
    >>> tube = FinnedTube(0.025, 0.01, 0.0005, 0.003, 200.0)
    >>> round(fins_in_still_air(air, 0.1, tube), 2)
    10.77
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
    """Return the coefficient of a bare tube in cross-flow (Churchill and Bernstein 1977).

        Nu = 0.3 + 0.62 √Re Pr^(1/3) [1 + (Re/282 000)^(5/8)]^(4/5) / [1 + (0.4/Pr)^(2/3)]^(1/4)

    Parameters
    ----------
    air : Properties
        The properties of the air.
    velocity : float
        The velocity of the approaching air, in m/s.
    diameter : float
        The outer diameter of the tube, in m.

    Returns
    -------
    float
        The heat transfer coefficient, in W/(m² K) of bare tube.

    Examples
    --------
    >>> from fv.properties import Properties
    >>> air = Properties(1.16, 1.85e-5, 1007.0, 0.0263)
    >>> round(tube_in_moving_air(air, 5.0, 0.025), 2)
    49.32
    """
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
    """Return the coefficient of a finned tube in cross-flow (Briggs and Young 1963).

        h d/k = 0.134 Re^0.681 Pr^(1/3) (s/l)^0.2 (s/t)^0.1134

    The fins have the height l and the thickness t, and are a gap s apart. Re is based on the
    velocity between them. The result includes their efficiency. The valid sizes are those of the
    tubes in Briggs and Young's banks, as the library `ht` gives them.

    Parameters
    ----------
    air : Properties
        The properties of the air.
    velocity : float
        The velocity of the approaching air, in m/s.
    tube : FinnedTube
        The tube and its fins.

    Returns
    -------
    float
        The heat transfer coefficient, in W/(m² K) of bare tube.

    Examples
    --------
    >>> from fv.properties import Properties
    >>> air = Properties(1.16, 1.85e-5, 1007.0, 0.0263)
    >>> tube = FinnedTube(0.025, 0.01, 0.0005, 0.003, 200.0)
    >>> round(fins_in_moving_air(air, 5.0, tube), 1)
    580.2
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
