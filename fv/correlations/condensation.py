"""Mean coefficients of a condenser, in W/(m² K). Inclinations are from horizontal, in radians.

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
_GROSS_LEAST_TILT = math.radians(10)


def film_reynolds(sat: Saturation, heat_rate: Values, diameter: float) -> Values:
    """Of the condensate that leaves a tube: 4Q / (π d hlv μl)"""
    perimeter = math.pi * in_si(diameter)
    return 4 * in_si(heat_rate) / (perimeter * sat.latent_heat * sat.liquid_viscosity)


@correlation(
    source="Nusselt (1916)", valid={"film_reynolds": (0, 1300), "degrees_from_horizontal": (10, 90)}
)
def nusselt_film(
    sat: Saturation, subcooling: float, height: float, inclination: float = _VERTICAL
) -> float:
    """A laminar film on a vertical or inclined wall.

    h = 0.943 [g sin θ ρl Δρ kl³ hlv / (μl ΔT L)]^(1/4)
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
    """A laminar film on the outside of a horizontal or gently inclined tube.

    h = 0.728 [g cos θ ρl Δρ kl³ hlv / (μl ΔT d)]^(1/4)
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
    """A laminar film that runs along a tube, or round its `outside` if that condenses more.

    Nusselt's laws hold the subcooling, which follows from their value at 1 K.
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
    """A film that falls in a tube, whether it condenses or evaporates. Its resistance is

    R = 0.235 Q^(1/3) / [d^(4/3) g^(1/3) L (hlv kl³ ρl²/μl)^(1/3)], times 191 Re^−0.733 above 1300.
    """
    merit = (
        sat.latent_heat * sat.liquid_conductivity**3 * sat.liquid_density**2 / sat.liquid_viscosity
    )
    laminar = (GRAVITY * merit * diameter / heat_rate) ** (1 / 3) / (math.pi * constant)
    return laminar * np.maximum(film_reynolds(sat, heat_rate, diameter) ** 0.733 / 191, 1.0)


@correlation(source="Kaminaga et al. (1992)")
def kaminaga(sat: Saturation, heat_rate: float, diameter: float) -> float:
    """The condenser of a thermosyphon: h = 25 (kl/d) Re^0.25 Prl^0.4, with the `film_reynolds`."""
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
    """Reflux condensation in a tube that is ψ from vertical.

    h = Nu kl [g Δρ/(νl² ρl)]^(1/3),  Nu = 0.925 Reψ^(−1/3), or 0.044 Prl^0.4 Reψ^(1/6) if higher
    Reψ = f Re/4,  f = 2.87 d/(L sin ψ)

    f is 1 when vertical. The source leaves the first 10° open, and f is interpolated there.
    Nascimento (2023) changes branch at Reψ = 1333 Prl^−0.96, with a jump. The higher leaves none.
    """
    tilt = abs(_VERTICAL - inclination)
    factor = 2.87 * diameter / (length * math.sin(max(tilt, _GROSS_LEAST_TILT)))
    factor = 1 + (factor - 1) * min(tilt / _GROSS_LEAST_TILT, 1.0)
    reynolds = factor * float(film_reynolds(sat, heat_rate, diameter)) / 4
    nusselt = max(0.925 * reynolds ** (-1 / 3), 0.044 * sat.prandtl**0.4 * reynolds ** (1 / 6))
    buoyancy = GRAVITY * sat.density_difference * sat.liquid_density / sat.liquid_viscosity**2
    return nusselt * sat.liquid_conductivity * buoyancy ** (1 / 3)
