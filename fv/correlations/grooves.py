"""Models the radial heat transfer and the operating limits of a heat pipe with axial grooves."""

import math
from dataclasses import dataclass

from fv.core.arrays import Values
from fv.core.fluid_states import Saturation
from fv.correlations.base import correlation
from fv.correlations.flat_passages import laminar_rectangle
from fv.correlations.wick_properties import NUCLEATION_RADIUS, WickProperties


@dataclass(frozen=True)
class Grooves:
    """Equal axial grooves in the wall of a heat pipe.

    Parameters
    ----------
    count : int
        The number of grooves.
    root_radius : float
        The radius at the bottom of the grooves, in m.
    depth : float
        The depth of a groove, in m.
    width : float
        The width of a groove, in m.
    fin_width : float
        The width of the fin between two grooves, in m.
    area : float
        The cross-section of one groove, in m².
    perimeter : float
        The wetted perimeter of one groove, in m.

    Examples
    --------
    >>> grooves = Grooves(40, 0.005, 0.0005, 0.0004, 0.0003, 2e-7, 0.0014)
    >>> round(grooves.tip_radius, 6)
    0.0045
    """

    count: int
    root_radius: float
    depth: float
    width: float
    fin_width: float
    area: float
    perimeter: float

    @property
    def tip_radius(self) -> float:
        """The radius at the tips of the fins in m, which bounds the vapour."""
        return self.root_radius - self.depth

    @property
    def wick_area(self) -> float:
        """The cross-section of the fins and the grooves together, in m²."""
        return math.pi * (self.root_radius**2 - self.tip_radius**2)

    @property
    def log_thickness(self) -> float:
        """The logarithm of the root radius divided by the tip radius."""
        return math.log(self.root_radius / self.tip_radius)

    @property
    def permeability(self) -> float:
        """The permeability 2 ε r_h²/(f Re), in m².

        f Re is Shah and London's (1978), for the groove mirrored in its free surface.
        """
        friction = laminar_rectangle(self.width / (2 * self.depth)) / 4  # Fanning's
        porosity = self.count * self.area / self.wick_area
        return 2 * porosity * (2 * self.area / self.perimeter) ** 2 / friction

    def lining(
        self, permeability: float | None = None, flow_area: float | None = None
    ) -> WickProperties:
        """Return the grooves as a general wick, in which each groove drains by itself.

        Parameters
        ----------
        permeability : float, optional
            A measured permeability in m², which replaces the computed one.
        flow_area : float, optional
            The cross-section in m² to which the permeability refers. The default is `wick_area`.

        Returns
        -------
        WickProperties
            The wick, with its friction and its limits.
        """
        return WickProperties(
            self.tip_radius,
            self.root_radius,
            self.count * self.area / self.wick_area,
            permeability or self.permeability,
            flow_area or self.wick_area,
            self.width,
            self.width,
            connected=False,
        )


@correlation(source="Chi (1976)")
def chi_conductivity(
    grooves: Grooves, liquid_conductivity: float, wall_conductivity: float
) -> float:
    """Return the effective conductivity of full grooves in an evaporator, after Chi (1976).

        k = (w kl + wf k2)/(w + wf),  1/k2 = 0.185 wf/(kl δ) + 1/kw

    w is the width of a groove, wf that of a fin, and δ the depth. A film of liquid caps the fins.

    Parameters
    ----------
    grooves : Grooves
        The grooves.
    liquid_conductivity : float
        The conductivity kl of the liquid, in W/(m K).
    wall_conductivity : float
        The conductivity kw of the wall, in W/(m K).

    Returns
    -------
    float
        The effective conductivity k, in W/(m K).

    Examples
    --------
    >>> grooves = Grooves(40, 0.005, 0.0005, 0.0004, 0.0003, 2e-7, 0.0014)
    >>> round(chi_conductivity(grooves, 0.68, 390.0), 3)
    2.973
    """
    film = liquid_conductivity * grooves.depth / (0.185 * grooves.fin_width)
    fin = 1 / (1 / film + 1 / wall_conductivity)
    return (grooves.width * liquid_conductivity + grooves.fin_width * fin) / (
        grooves.width + grooves.fin_width
    )


@correlation(source="Chi (1976)")
def chi(grooves: Grooves, liquid_conductivity: float, wall_conductivity: float) -> float:
    """Return the radial heat transfer coefficient of full grooves, after Chi (1976).

        h = k / [ri ln(ri/ra)]

    k is `chi_conductivity`, ri the root radius, and ra the tip radius.

    Parameters
    ----------
    grooves : Grooves
        The grooves.
    liquid_conductivity : float
        The conductivity kl of the liquid, in W/(m K).
    wall_conductivity : float
        The conductivity kw of the wall, in W/(m K).

    Returns
    -------
    float
        The coefficient on the area at the groove root, in W/(m² K).

    Examples
    --------
    >>> grooves = Grooves(40, 0.005, 0.0005, 0.0004, 0.0003, 2e-7, 0.0014)
    >>> round(chi(grooves, 0.68, 390.0))
    5644
    """
    conductivity = chi_conductivity(grooves, liquid_conductivity, wall_conductivity)
    return conductivity / (grooves.root_radius * grooves.log_thickness)


@correlation(
    source="Jakob and Hawkins (1957)", valid={"superheat": (0, 14), "pressure": (5e4, 2e5)}
)
def jakob(superheat: Values) -> Values:
    """Return the coefficient of nucleate boiling of water near 1 atm (Jakob and Hawkins 1957).

        h = 5.56 ΔT³

    Parameters
    ----------
    superheat : float or array
        The wall's temperature minus the saturation temperature, ΔT, in K.

    Returns
    -------
    float or array
        The heat transfer coefficient h, in W/(m² K).

    Examples
    --------
    >>> round(jakob(10.0))
    5560
    """
    return 5.56 * superheat**3


@correlation(source="Chi (1976)")
def capillary_limit(
    sat: Saturation,
    grooves: Grooves,
    effective_length: float,
    rise: float = 0.0,
    permeability: float | None = None,
    wick_area: float | None = None,
) -> float:
    """Return the heat rate at which the grooves run dry, after Chi (1976).

        Q = (2σ/w − Δρ g rise) / [(Fl + Fv) Leff]
        Fl = μl/(K Aw ρl hlv),  Fv = 8 μv/(π ra⁴ ρv hlv)

    w is the width of a groove, and ra is the tip radius.

    Parameters
    ----------
    sat : Saturation
        The saturated state of the fluid.
    grooves : Grooves
        The grooves.
    effective_length : float
        The effective length Leff, usually La + (Le + Lc)/2, in m.
    rise : float, optional
        The height of the evaporator's end above the condenser's, in m.
    permeability : float, optional
        A measured permeability K, in m². The default is that of the grooves.
    wick_area : float, optional
        The cross-section Aw to which K refers, in m². The default is that of the grooves.

    Returns
    -------
    float
        The limiting heat rate Q, in W.

    Examples
    --------
    >>> from fv.properties import working_fluid
    >>> water = working_fluid("water").at(373.15)
    >>> grooves = Grooves(40, 0.005, 0.0005, 0.0004, 0.0003, 2e-7, 0.0014)
    >>> round(capillary_limit(water, grooves, 0.3, permeability=5e-9))
    545
    """
    return grooves.lining(permeability, wick_area).capillary_limit(sat, effective_length, rise, 0.0)


@correlation(source="Chi (1976)")
def wick_boiling_limit(
    sat: Saturation,
    grooves: Grooves,
    length: float,
    conductivity: float,
    nucleation_radius: float = NUCLEATION_RADIUS,
) -> float:
    """Return the heat rate at which bubbles form in the grooves, after Chi (1976).

        Q = 2π Le k Tv (2σ/rn − 2σ/w) / [hlv ρv ln(ri/ra)]

    w is the width of a groove, ri the root radius, and ra the tip radius.

    Parameters
    ----------
    sat : Saturation
        The saturated state of the fluid.
    grooves : Grooves
        The grooves.
    length : float
        The length Le of the evaporator, in m.
    conductivity : float
        The effective conductivity k of the wick, in W/(m K).
    nucleation_radius : float, optional
        The radius rn of the nuclei from which bubbles grow, in m.

    Returns
    -------
    float
        The limiting heat rate Q, in W.

    Examples
    --------
    >>> from fv.properties import working_fluid
    >>> water = working_fluid("water").at(373.15)
    >>> grooves = Grooves(40, 0.005, 0.0005, 0.0004, 0.0003, 2e-7, 0.0014)
    >>> round(wick_boiling_limit(water, grooves, 0.1, 3.0), -1)
    2290.0
    """
    return grooves.lining().boiling_limit(sat, length, conductivity, nucleation_radius)


@correlation(source="Chi (1976)")
def entrainment_limit(sat: Saturation, grooves: Grooves) -> float:
    """Return the heat rate at which the vapour tears liquid from the grooves, after Chi (1976).

        Q = Av hlv √(σ ρv / (2w))

    Av is the cross-section of the vapour, and w is the width of a groove.

    Parameters
    ----------
    sat : Saturation
        The saturated state of the fluid.
    grooves : Grooves
        The grooves.

    Returns
    -------
    float
        The limiting heat rate Q, in W.

    Examples
    --------
    >>> from fv.properties import working_fluid
    >>> water = working_fluid("water").at(373.15)
    >>> grooves = Grooves(40, 0.005, 0.0005, 0.0004, 0.0003, 2e-7, 0.0014)
    >>> round(entrainment_limit(water, grooves))
    953
    """
    return grooves.lining().entrainment_limit(sat)
