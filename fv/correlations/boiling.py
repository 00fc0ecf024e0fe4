"""Coefficients of an evaporator, in W/(m² K), from the heat flux q in W/m², which may be an array.

l and v mark the saturated liquid and vapour, and Δρ = ρl − ρv.
"""

import functools
import math
from collections.abc import Callable

import numpy as np

from fv.core import notes
from fv.core.arrays import Values
from fv.core.constants import ATMOSPHERE, GRAVITY
from fv.core.errors import InputError
from fv.core.fluid_states import Saturation
from fv.correlations.base import correlation
from fv.correlations.condensation import groll_rosler_film

_NUCLEATE = {"share_of_critical_flux": (0.0, 1.0)}


@correlation(source="Rohsenow (1952)", valid=_NUCLEATE)
def rohsenow(
    sat: Saturation,
    heat_flux: Values,
    surface_constant: float = 0.013,
    prandtl_exponent: float | None = None,
    flux_exponent: float = 1 / 3,
) -> Values:
    """Nucleate pool boiling. The exponent n is 1 for water and 1.7 for other fluids, unless given.

    h = (q/hlv)^(1−r) [μl √(g Δρ/σ)]^r cpl / (Csf Prl^n)
    """
    import ht

    rohsenow.check(share_of_critical_flux=heat_flux / _zuber(sat))
    coefficient = ht.Rohsenow(
        rhol=sat.liquid_density,
        rhog=sat.vapour_density,
        mul=sat.liquid_viscosity,
        kl=sat.liquid_conductivity,
        Cpl=sat.liquid_specific_heat,
        Hvap=sat.latent_heat,
        sigma=sat.surface_tension,
        q=heat_flux,
        Csf=surface_constant,
        n=prandtl_exponent or (1.0 if sat.fluid == "water" else 1.7),
    )
    reynolds = heat_flux * sat.capillary_length / (sat.latent_heat * sat.liquid_viscosity)
    return coefficient * reynolds ** (1 / 3 - flux_exponent)


@correlation(source="Kutateladze (1959)")
def kutateladze(sat: Saturation, heat_flux: Values) -> Values:
    """Nucleate pool boiling, with the capillary length Lb.

    h = 7e-4 (kl/Lb) Prl^0.35 [q Lb/(ρv hlv νl)]^0.7 (pv Lb/σ)^0.7
    """
    length, kinematic = sat.capillary_length, sat.liquid_viscosity / sat.liquid_density
    reynolds = heat_flux * length / (sat.vapour_density * sat.latent_heat * kinematic)
    pressure = sat.pressure * length / sat.surface_tension
    return (
        7e-4 * sat.liquid_conductivity / length * sat.prandtl**0.35 * (reynolds * pressure) ** 0.7
    )


def _thermosyphon_pool(sat: Saturation, heat_flux: Values, pressure_exponent: float) -> Values:
    liquid = sat.liquid_density**0.65 * sat.liquid_conductivity**0.3 * sat.liquid_specific_heat**0.7
    below = sat.vapour_density**0.25 * sat.latent_heat**0.4 * sat.liquid_viscosity**0.1
    return (
        liquid
        / below
        * (sat.pressure / ATMOSPHERE) ** pressure_exponent
        * GRAVITY**0.2
        * heat_flux**0.4
    )


@correlation(source="Imura et al. (1979)")
def imura(sat: Saturation, heat_flux: Values) -> Values:
    """The pool of a thermosyphon.

    h = 0.32 ρl^0.65 kl^0.3 cpl^0.7 g^0.2 q^0.4 (pv/patm)^0.3 / (ρv^0.25 hlv^0.4 μl^0.1)
    """
    return 0.32 * _thermosyphon_pool(sat, heat_flux, 0.3)


@correlation(source="Groll and Rösler (1992), ESDU 81038")
def groll_rosler_pool(sat: Saturation, heat_flux: Values, constant: float = 0.32) -> Values:
    """The pool of a thermosyphon: Imura's law with the pressure exponent 0.23."""
    return constant * _thermosyphon_pool(sat, heat_flux, 0.23)


@correlation(source="Groll and Rösler (1992), ESDU 81038", valid={"fill_ratio": (0, 1)})
def groll_rosler(
    sat: Saturation, heat_flux: Values, diameter: float, length: float, fill_ratio: float
) -> Values:
    """A pool under a falling film, in an evaporator of this bore and length, filled to F.

    1/h = F/h_pool + (1 − F)/h_film, or h_pool alone where that is the higher of the two
    """
    pool, share = groll_rosler_pool(sat, heat_flux), min(fill_ratio, 1.0)
    film = groll_rosler_film(sat, heat_flux * math.pi * diameter * length, diameter)
    return np.maximum(pool, 1 / (share / pool + (1 - share) / film))


@correlation(
    source="Cooper (1984)",
    valid={"reduced_pressure": (0.001, 0.9), "molar_mass": (0.002, 0.2), **_NUCLEATE},
)
def cooper(sat: Saturation, heat_flux: Values, roughness: float = 1e-6) -> Values:
    """Nucleate pool boiling, with the reduced pressure pr, M in g/mol and the roughness Rp in µm.

    h = 55 q^0.67 pr^(0.12 − 0.2 log10 Rp) (−log10 pr)^−0.55 M^−0.5
    """
    import ht

    cooper.check(reduced_pressure=sat.pressure / sat.critical_pressure, molar_mass=sat.molar_mass)
    cooper.check(share_of_critical_flux=heat_flux / _zuber(sat))
    return ht.Cooper(
        sat.pressure, sat.critical_pressure, 1000 * sat.molar_mass, q=heat_flux, Rp=roughness
    )


@correlation(
    source="Gorenflo and Kenning (2010)", valid={"reduced_pressure": (0.0005, 0.95), **_NUCLEATE}
)
def gorenflo(sat: Saturation, heat_flux: Values) -> Values:
    """Nucleate pool boiling on copper of Ra 0.4 µm, with the reduced pressure pr.

    h = 3580 Pf^0.6 [0.7 pr^0.2 + 4 pr + 1.4 pr/(1 − pr)] (q/20 000)^(0.95 − 0.3 pr^0.3)

    Pf is (dp/dT)/σ at pr = 0.1, in 1/(µm K). Water has a form of its own, which `ht` gives.
    """
    import ht

    reduced = sat.pressure / sat.critical_pressure
    gorenflo.check(reduced_pressure=reduced, share_of_critical_flux=heat_flux / _zuber(sat))
    if sat.fluid == "water":
        return ht.Gorenflo(sat.pressure, sat.critical_pressure, q=heat_flux, CASRN="7732-18-5")
    if math.isnan(sat.fluid_parameter):
        raise InputError(
            f'the model "gorenflo" needs the state of {sat.fluid} at a tenth of its critical '
            f"pressure, {sat.critical_pressure / 10:.3g} Pa. Extend the table, or choose another."
        )
    pressure = 0.7 * reduced**0.2 + 4 * reduced + 1.4 * reduced / (1 - reduced)
    reference = 3580 * (1e-6 * sat.fluid_parameter) ** 0.6
    return reference * pressure * (heat_flux / 2e4) ** (0.95 - 0.3 * reduced**0.3)


def suits_gorenflo(sat: Saturation) -> bool:
    """Whether its general form holds, and the fluid's table has the state that it needs."""
    return sat.fluid != "water" and not math.isnan(sat.fluid_parameter)


def _candidates(sat: Saturation, heat_flux: Values) -> dict[str, Values]:
    models: dict[str, Callable[[Saturation, Values], Values]] = {"cooper": cooper}
    if suits_gorenflo(sat):
        models["gorenflo"] = gorenflo
    if sat.fluid == "water":
        models = {"rohsenow": rohsenow}
    with notes.collecting(muted=True):
        return {name: model(sat, heat_flux) for name, model in models.items()}


def by_fluid(sat: Saturation, heat_flux: Values) -> Values:
    """Rohsenow's for water. For any other fluid, the higher of Cooper's and Gorenflo's.

    That is Cooper's at a low pressure, where Gorenflo's lies under the other published models.
    """
    return functools.reduce(np.maximum, _candidates(sat, heat_flux).values())


def choice_by_fluid(sat: Saturation, heat_flux: float) -> str:
    """The model that gives `by_fluid` its value."""
    candidates = _candidates(sat, heat_flux)
    return max(candidates, key=lambda name: float(candidates[name]))


@correlation(source="Churchill and Chu (1975)")
def natural_convection(sat: Saturation, superheat: Values, height: float) -> Values:
    """The liquid on a heated vertical wall before it boils, from the wall's superheat in K.

    Nu = {0.825 + 0.387 Ra^(1/6) / [1 + (0.492/Pr)^(9/16)]^(8/27)}²
    """
    import ht

    kinematic = sat.liquid_viscosity / sat.liquid_density
    grashof = GRAVITY * sat.expansion * superheat * height**3 / kinematic**2
    return ht.Nu_vertical_plate_Churchill(sat.prandtl, grashof) * sat.liquid_conductivity / height


@correlation(source="Kandlikar (1990)", valid={"quality": (0, 0.8), "liquid_reynolds": (2300, 1e7)})
def kandlikar(
    sat: Saturation,
    heat_flux: Values,
    mass_flux: float,
    quality: Values,
    diameter: float,
    fluid_factor: float = 1.0,
) -> Values:
    """Saturated flow boiling in a vertical tube: the larger of two regimes. F is 1 for water.

    h/hlo = 0.6683 (ρl/ρv)^0.1 x^0.16 (1 − x)^0.64 + 1058 Bo^0.7 (1 − x)^0.8 F
    h/hlo = 1.136 (ρl/ρv)^0.45 x^0.72 (1 − x)^0.08 + 667.2 Bo^0.7 (1 − x)^0.8 F

    Bo = q/(G hlv), and hlo is Dittus and Boelter's coefficient with all the flow as liquid.
    """
    import ht

    reynolds = mass_flux * diameter / sat.liquid_viscosity
    kandlikar.check(liquid_reynolds=reynolds)
    liquid_only = (
        ht.turbulent_Dittus_Boelter(reynolds, sat.prandtl) * sat.liquid_conductivity / diameter
    )
    x, ratio = quality, sat.liquid_density / sat.vapour_density
    bubbles = (heat_flux / (mass_flux * sat.latent_heat)) ** 0.7 * (1 - x) ** 0.8 * fluid_factor
    nucleate = 0.6683 * ratio**0.1 * x**0.16 * (1 - x) ** 0.64 + 1058 * bubbles
    convective = 1.136 * ratio**0.45 * x**0.72 * (1 - x) ** 0.08 + 667.2 * bubbles
    return liquid_only * np.maximum(nucleate, convective)


def _zuber(sat: Saturation, constant: float = 0.131) -> float:
    import ht

    return float(
        ht.Zuber(
            sat.surface_tension, sat.latent_heat, sat.liquid_density, sat.vapour_density, constant
        )
    )


@correlation(source="Kutateladze (1948); Zuber (1959)")
def critical_flux(sat: Saturation, constant: float = 0.131) -> float:
    """The peak of nucleate boiling in a large pool, in W/m²: 0.131 hlv √ρv (g σ Δρ)^(1/4)"""
    return _zuber(sat, constant)


@correlation(source="Zuber (1959), with the constant of Berenson (1961)")
def minimum_flux(sat: Saturation) -> float:
    """The lowest flux of film boiling, in W/m²: 0.09 ρv hlv [g σ Δρ/(ρl + ρv)²]^(1/4)"""
    drive = GRAVITY * sat.surface_tension * sat.density_difference
    return (
        0.09
        * sat.vapour_density
        * sat.latent_heat
        * (drive / (sat.liquid_density + sat.vapour_density) ** 2) ** 0.25
    )
