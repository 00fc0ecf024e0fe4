"""Correlates the mean heat transfer coefficients of film condensation.

l and v mark the saturated liquid and vapour, and Δρ = ρl − ρv.
"""

import math

import numpy as np

from fv.core import notes
from fv.core.arrays import Values
from fv.core.constants import GRAVITY
from fv.core.fluid_states import Saturation
from fv.core.python_values import in_si
from fv.correlations.base import correlation

_VERTICAL = math.pi / 2
_GROSS_MIN_TILT = math.radians(10)


def film_reynolds(sat: Saturation, heat_rate: Values, diameter: float) -> Values:
    """Return the Reynolds number of the condensate film that leaves a tube.

        Re = 4 Q / (π d hlv μl)

    Parameters
    ----------
    sat : Saturation
        The saturated state of the fluid.
    heat_rate : float or array
        The heat rate Q, in W.
    diameter : float
        The inner diameter d of the tube, in m.

    Returns
    -------
    float or array
        The film Reynolds number.

    Examples
    --------
    >>> from fv.properties import working_fluid
    >>> water = working_fluid("water").at(373.15)
    >>> round(film_reynolds(water, 1000.0, 0.02))
    100
    """
    perimeter = math.pi * in_si(diameter)
    return 4 * in_si(heat_rate) / (perimeter * sat.latent_heat * sat.liquid_viscosity)


@correlation(
    source="Nusselt (1916)", valid={"film_reynolds": (0, 1300), "degrees_from_horizontal": (10, 90)}
)
def nusselt_film(
    sat: Saturation, subcooling: float, height: float, inclination: float = _VERTICAL
) -> float:
    """Return the coefficient of a laminar film on a vertical or inclined wall (Nusselt 1916).

        h = 0.943 [g sin θ ρl Δρ kl³ hlv / (μl ΔT L)]^(1/4)

    Parameters
    ----------
    sat : Saturation
        The saturated state of the fluid.
    subcooling : float
        The saturation temperature minus the wall's temperature, ΔT, in K.
    height : float
        The length L of the wall along the film's flow, in m.
    inclination : float, optional
        The angle θ from horizontal, in radians.

    Returns
    -------
    float
        The mean heat transfer coefficient h, in W/(m² K).

    Examples
    --------
    >>> from fv.properties import working_fluid
    >>> water = working_fluid("water").at(373.15)
    >>> round(nusselt_film(water, 5.0, 0.5), -1)
    9170.0
    """
    import ht

    degrees = math.degrees(inclination)
    coefficient = ht.Nusselt_laminar(
        subcooling,
        0.0,
        sat.vapour_density,
        sat.liquid_density,
        sat.liquid_conductivity,
        sat.liquid_viscosity,
        sat.latent_heat,
        height,
        degrees,
    )
    reynolds = 4 * coefficient * subcooling * height / (sat.latent_heat * sat.liquid_viscosity)
    nusselt_film.check(film_reynolds=reynolds, degrees_from_horizontal=min(degrees, 90))
    return float(coefficient)


@correlation(source="Nusselt (1916)")
def nusselt_horizontal_tube(
    sat: Saturation, subcooling: float, diameter: float, inclination: float = 0.0
) -> float:
    """Return the coefficient of a laminar film outside a nearly horizontal tube (Nusselt 1916).

        h = 0.728 [g cos θ ρl Δρ kl³ hlv / (μl ΔT d)]^(1/4)

    Parameters
    ----------
    sat : Saturation
        The saturated state of the fluid.
    subcooling : float
        The saturation temperature minus the wall's temperature, ΔT, in K.
    diameter : float
        The outer diameter d of the tube, in m.
    inclination : float, optional
        The angle θ from horizontal, in radians.

    Returns
    -------
    float
        The mean heat transfer coefficient h, in W/(m² K).

    Examples
    --------
    >>> from fv.properties import working_fluid
    >>> water = working_fluid("water").at(373.15)
    >>> round(nusselt_horizontal_tube(water, 5.0, 0.02), -2)
    15800.0
    """
    drive = GRAVITY * abs(math.cos(inclination)) * sat.liquid_density * sat.density_difference
    group = drive * sat.liquid_conductivity**3 * sat.latent_heat / sat.liquid_viscosity
    return 0.728 * (group / (subcooling * diameter)) ** 0.25


def nusselt_tube(
    sat: Saturation,
    heat_rate: float,
    diameter: float,
    length: float,
    inclination: float = _VERTICAL,
    outside: bool = False,
) -> float:
    """Return the coefficient of a laminar film in a tube, or on its `outside`, for a heat rate.

    On the outside, the film runs along the tube or round it, whichever condenses more. Nusselt's
    laws need the subcooling, which follows from their value at 1 K.
    """
    laws = [lambda subcooling: nusselt_film(sat, subcooling, length, inclination)]
    if outside:
        laws.append(
            lambda subcooling: nusselt_horizontal_tube(sat, subcooling, diameter, inclination)
        )
    with notes.collecting(muted=True):
        at_one_kelvin, law = max(((law(1.0), law) for law in laws), key=lambda pair: pair[0])
    return law((heat_rate / (math.pi * diameter * length * at_one_kelvin)) ** (4 / 3))


@correlation(source="Groll and Rösler (1992), ESDU 81038")
def groll_rosler_film(
    sat: Saturation, heat_rate: Values, diameter: float, constant: float = 0.235
) -> Values:
    """Return the coefficient of a falling film in a tube, after Groll and Rösler (1992).

        h = 1/(π d L R),  R = C Q^(1/3) / [d^(4/3) g^(1/3) L (hlv kl³ ρl²/μl)^(1/3)]

    The film may condense or evaporate. Above a `film_reynolds` of 1300, R is multiplied by 191
    Re^−0.733.

    Parameters
    ----------
    sat : Saturation
        The saturated state of the fluid.
    heat_rate : float or array
        The heat rate Q, in W.
    diameter : float
        The inner diameter d of the tube, in m.
    constant : float, optional
        The constant C.

    Returns
    -------
    float or array
        The mean heat transfer coefficient h, in W/(m² K).

    Examples
    --------
    >>> from fv.properties import working_fluid
    >>> water = working_fluid("water").at(373.15)
    >>> round(float(groll_rosler_film(water, 1000.0, 0.02)), -2)
    10400.0
    """
    merit = (
        sat.latent_heat * sat.liquid_conductivity**3 * sat.liquid_density**2 / sat.liquid_viscosity
    )
    laminar = (GRAVITY * merit * diameter / heat_rate) ** (1 / 3) / (math.pi * constant)
    return laminar * np.maximum(film_reynolds(sat, heat_rate, diameter) ** 0.733 / 191, 1.0)


@correlation(source="Kaminaga et al. (1992)")
def kaminaga(sat: Saturation, heat_rate: float, diameter: float) -> float:
    """Return the coefficient of a thermosyphon's condenser, after Kaminaga et al. (1992).

        h = 25 (kl/d) Re^0.25 Prl^0.4,  Re = 4 Q / (π d hlv μl)

    Parameters
    ----------
    sat : Saturation
        The saturated state of the fluid.
    heat_rate : float
        The heat rate Q, in W.
    diameter : float
        The inner diameter d of the tube, in m.

    Returns
    -------
    float
        The mean heat transfer coefficient h, in W/(m² K).

    Examples
    --------
    >>> from fv.properties import working_fluid
    >>> water = working_fluid("water").at(373.15)
    >>> round(kaminaga(water, 1000.0, 0.02), -1)
    3350.0
    """
    reynolds = float(film_reynolds(sat, heat_rate, diameter))
    return 25 * sat.liquid_conductivity / diameter * reynolds**0.25 * sat.prandtl**0.4


@correlation(source="Gross (1992)")
def gross(
    sat: Saturation,
    heat_rate: float,
    diameter: float,
    length: float,
    inclination: float = _VERTICAL,
) -> float:
    """Return the coefficient of reflux condensation in a tube, after Gross (1992).

        h = Nu kl [g Δρ/(νl² ρl)]^(1/3),  Nu = max(0.925 Reψ^(−1/3), 0.044 Prl^0.4 Reψ^(1/6))
        Reψ = f Re/4,  f = 2.87 d/(L sin ψ)

    Re is the `film_reynolds`, and ψ is the angle from vertical. f is 1 in a vertical tube. The
    source gives no f for the first 10°, so it is interpolated there. Nascimento (2023) changes
    branch at Reψ = 1333 Prl^−0.96, with a jump. Taking the higher branch avoids that jump.

    Parameters
    ----------
    sat : Saturation
        The saturated state of the fluid.
    heat_rate : float
        The heat rate Q, in W.
    diameter : float
        The inner diameter d of the tube, in m.
    length : float
        The length L of the condenser, in m.
    inclination : float, optional
        The angle from horizontal, in radians.

    Returns
    -------
    float
        The mean heat transfer coefficient h, in W/(m² K).

    Examples
    --------
    >>> from fv.properties import working_fluid
    >>> water = working_fluid("water").at(373.15)
    >>> round(gross(water, 1000.0, 0.02, 0.5), -2)
    10400.0
    """
    tilt = abs(_VERTICAL - inclination)
    factor = 2.87 * diameter / (length * math.sin(max(tilt, _GROSS_MIN_TILT)))
    factor = 1 + (factor - 1) * min(tilt / _GROSS_MIN_TILT, 1.0)
    reynolds = factor * float(film_reynolds(sat, heat_rate, diameter)) / 4
    nusselt = max(0.925 * reynolds ** (-1 / 3), 0.044 * sat.prandtl**0.4 * reynolds ** (1 / 6))
    buoyancy = GRAVITY * sat.density_difference * sat.liquid_density / sat.liquid_viscosity**2
    return nusselt * sat.liquid_conductivity * buoyancy ** (1 / 3)
