"""Correlates heat transfer in pool boiling, and in the natural convection that precedes it.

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
from fv.correlations.boiling_crisis import zuber_flux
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
    """Return the coefficient of nucleate pool boiling, after Rohsenow (1952).

        h = (q/hlv)^(1−r) [μl √(g Δρ/σ)]^r cpl / (Csf Prl^n)

    Parameters
    ----------
    sat : Saturation
        The saturated state of the fluid.
    heat_flux : float or array
        The heat flux q at the wall, in W/m².
    surface_constant : float, optional
        The constant Csf of the pair of surface and fluid.
    prandtl_exponent : float, optional
        The exponent n. The default is 1 for water and 1.7 for other fluids.
    flux_exponent : float, optional
        The exponent r.

    Returns
    -------
    float or array
        The heat transfer coefficient h, in W/(m² K).

    Examples
    --------
    >>> from fv.properties import working_fluid
    >>> water = working_fluid("water").at(373.15)
    >>> round(rohsenow(water, 1e5), -2)
    11200.0
    """
    import ht

    rohsenow.check(share_of_critical_flux=heat_flux / zuber_flux(sat))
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
    """Return the coefficient of nucleate pool boiling, after Kutateladze (1959).

        h = 7e-4 (kl/Lb) Prl^0.35 [q Lb/(ρv hlv νl)]^0.7 (pv Lb/σ)^0.7,  Lb = √(σ/(g Δρ))

    Parameters
    ----------
    sat : Saturation
        The saturated state of the fluid.
    heat_flux : float or array
        The heat flux q at the wall, in W/m².

    Returns
    -------
    float or array
        The heat transfer coefficient h, in W/(m² K).

    Examples
    --------
    >>> from fv.properties import working_fluid
    >>> water = working_fluid("water").at(373.15)
    >>> round(kutateladze(water, 1e5), -1)
    7360.0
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
    """Return the boiling coefficient of a thermosyphon's pool, after Imura et al. (1979).

        h = 0.32 ρl^0.65 kl^0.3 cpl^0.7 g^0.2 q^0.4 (pv/patm)^0.3 / (ρv^0.25 hlv^0.4 μl^0.1)

    Parameters
    ----------
    sat : Saturation
        The saturated state of the fluid.
    heat_flux : float or array
        The heat flux q at the wall, in W/m².

    Returns
    -------
    float or array
        The heat transfer coefficient h, in W/(m² K).

    Examples
    --------
    >>> from fv.properties import working_fluid
    >>> water = working_fluid("water").at(373.15)
    >>> round(imura(water, 1e5), -1)
    9950.0
    """
    return 0.32 * _thermosyphon_pool(sat, heat_flux, 0.3)


@correlation(source="Groll and Rösler (1992), ESDU 81038")
def groll_rosler_pool(sat: Saturation, heat_flux: Values, constant: float = 0.32) -> Values:
    """Return the boiling coefficient of a thermosyphon's pool, after Groll and Rösler (1992).

        h = C ρl^0.65 kl^0.3 cpl^0.7 g^0.2 q^0.4 (pv/patm)^0.23 / (ρv^0.25 hlv^0.4 μl^0.1)

    Parameters
    ----------
    sat : Saturation
        The saturated state of the fluid.
    heat_flux : float or array
        The heat flux q at the wall, in W/m².
    constant : float, optional
        The constant C.

    Returns
    -------
    float or array
        The heat transfer coefficient h, in W/(m² K).

    Examples
    --------
    >>> from fv.properties import working_fluid
    >>> water = working_fluid("water").at(373.15)
    >>> round(groll_rosler_pool(water, 1e5), -1)
    9950.0
    """
    return constant * _thermosyphon_pool(sat, heat_flux, 0.23)


@correlation(source="Groll and Rösler (1992), ESDU 81038", valid={"fill_ratio": (0, 1)})
def groll_rosler(
    sat: Saturation, heat_flux: Values, diameter: float, length: float, fill_ratio: float
) -> Values:
    """Return the coefficient of a pool under a falling film, after Groll and Rösler (1992).

        1/h = F/h_pool + (1 − F)/h_film

    The two parts are `groll_rosler_pool` and `groll_rosler_film`. If the pool's coefficient is the
    higher, it is used alone.

    Parameters
    ----------
    sat : Saturation
        The saturated state of the fluid.
    heat_flux : float or array
        The heat flux q at the wall, in W/m².
    diameter : float
        The inner diameter d of the tube, in m.
    length : float
        The length of the evaporator, in m.
    fill_ratio : float
        The volume of the liquid divided by that of the evaporator, F.

    Returns
    -------
    float or array
        The mean heat transfer coefficient h, in W/(m² K).

    Examples
    --------
    >>> from fv.properties import working_fluid
    >>> water = working_fluid("water").at(373.15)
    >>> round(float(groll_rosler(water, 1e4, 0.02, 0.3, 0.5)), -1)
    6500.0
    """
    pool, share = groll_rosler_pool(sat, heat_flux), min(fill_ratio, 1.0)
    film = groll_rosler_film(sat, heat_flux * math.pi * diameter * length, diameter)
    return np.maximum(pool, 1 / (share / pool + (1 - share) / film))


@correlation(
    source="Cooper (1984)",
    valid={"reduced_pressure": (0.001, 0.9), "molar_mass": (0.002, 0.2), **_NUCLEATE},
)
def cooper(sat: Saturation, heat_flux: Values, roughness: float = 1e-6) -> Values:
    """Return the coefficient of nucleate pool boiling, after Cooper (1984).

        h = 55 q^0.67 pr^(0.12 − 0.2 log10 Rp) (−log10 pr)^−0.55 M^−0.5

    In this equation pr is the reduced pressure, M is in g/mol, and Rp is in µm.

    Parameters
    ----------
    sat : Saturation
        The saturated state of the fluid.
    heat_flux : float or array
        The heat flux q at the wall, in W/m².
    roughness : float, optional
        The roughness Rp of the surface, in m.

    Returns
    -------
    float or array
        The heat transfer coefficient h, in W/(m² K).

    Examples
    --------
    >>> from fv.properties import working_fluid
    >>> water = working_fluid("water").at(373.15)
    >>> round(cooper(water, 1e5), -1)
    9530.0
    """
    import ht

    cooper.check(reduced_pressure=sat.pressure / sat.critical_pressure, molar_mass=sat.molar_mass)
    cooper.check(share_of_critical_flux=heat_flux / zuber_flux(sat))
    return ht.Cooper(
        sat.pressure, sat.critical_pressure, 1000 * sat.molar_mass, q=heat_flux, Rp=roughness
    )


@correlation(
    source="Gorenflo and Kenning (2010)", valid={"reduced_pressure": (0.0005, 0.95), **_NUCLEATE}
)
def gorenflo(sat: Saturation, heat_flux: Values) -> Values:
    """Return the coefficient of nucleate pool boiling, after Gorenflo and Kenning (2010).

        h = 3580 Pf^0.6 [0.7 pr^0.2 + 4 pr + 1.4 pr/(1 − pr)] (q/20 000)^(0.95 − 0.3 pr^0.3)

    The surface is copper with a roughness Ra of 0.4 µm. pr is the reduced pressure, and Pf is
    (dp/dT)/σ at pr = 0.1, in 1/(µm K). Water has a form of its own, which `ht` gives. For any other
    fluid, `fv.InputError` is raised if its table does not reach pr = 0.1.

    Parameters
    ----------
    sat : Saturation
        The saturated state of the fluid.
    heat_flux : float or array
        The heat flux q at the wall, in W/m².

    Returns
    -------
    float or array
        The heat transfer coefficient h, in W/(m² K).

    Examples
    --------
    >>> from fv.properties import working_fluid
    >>> water = working_fluid("water").at(373.15)
    >>> round(gorenflo(water, 1e5), -1)
    7780.0
    """
    import ht

    reduced = sat.pressure / sat.critical_pressure
    gorenflo.check(reduced_pressure=reduced, share_of_critical_flux=heat_flux / zuber_flux(sat))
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
    """Return whether Gorenflo's general form holds, and the fluid's table has the state for it."""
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
    """Return Rohsenow's coefficient for water, or else the higher of Cooper's and Gorenflo's.

    Cooper's is the higher at a low pressure, where Gorenflo's lies below the other published
    models.
    """
    return functools.reduce(np.maximum, _candidates(sat, heat_flux).values())


def choice_by_fluid(sat: Saturation, heat_flux: float) -> str:
    """Return the name of the model that gives `by_fluid` its value."""
    candidates = _candidates(sat, heat_flux)
    return max(candidates, key=lambda name: float(candidates[name]))


@correlation(source="Churchill and Chu (1975)")
def natural_convection(sat: Saturation, superheat: Values, height: float) -> Values:
    """Return the coefficient of a liquid on a heated vertical wall (Churchill and Chu 1975).

        Nu = {0.825 + 0.387 Ra^(1/6) / [1 + (0.492/Pr)^(9/16)]^(8/27)}²

    Parameters
    ----------
    sat : Saturation
        The saturated state of the fluid.
    superheat : float or array
        The wall's temperature minus the saturation temperature, ΔT, in K.
    height : float
        The height of the wall, in m.

    Returns
    -------
    float or array
        The mean heat transfer coefficient h, in W/(m² K).

    Examples
    --------
    >>> from fv.properties import working_fluid
    >>> water = working_fluid("water").at(373.15)
    >>> round(natural_convection(water, 5.0, 0.3))
    795
    """
    import ht

    kinematic = sat.liquid_viscosity / sat.liquid_density
    grashof = GRAVITY * sat.expansion * superheat * height**3 / kinematic**2
    return ht.Nu_vertical_plate_Churchill(sat.prandtl, grashof) * sat.liquid_conductivity / height
