"""The most heat that a thermosyphon can carry, in W. `diameter` is the vapour's, of area Av."""

import math

from fv.core import notes
from fv.core.constants import GRAVITY
from fv.core.fluid_states import Saturation
from fv.core.warning_codes import WarningCode
from fv.correlations.base import correlation

_VACUUM = 0.005  # of the critical pressure: 110 kPa for water
_OVERESTIMATE = 1.6
_TILT_CURVES = (
    (2, (0.213, 0.961, 0.140)),
    (4, (0.222, 0.656, 0.418)),
    (math.inf, (0.306, 0.465, 0.842)),
)


def _latent_flow(sat: Saturation, diameter: float) -> float:
    return sat.latent_heat * math.pi * diameter**2 / 4


def _interface(sat: Saturation) -> float:
    return (sat.surface_tension * GRAVITY * sat.density_difference) ** 0.25


@correlation(source="Busse (1973)")
def viscous_limit(sat: Saturation, diameter: float, effective_length: float) -> float:
    """Friction takes the vapour's whole pressure: (d/2)² hlv Av ρv pv / (16 μv Leff)"""
    drive = diameter**2 / 4 * sat.vapour_density * sat.pressure
    return _latent_flow(sat, diameter) * drive / (16 * sat.vapour_viscosity * effective_length)


@correlation(source="Busse (1973)")
def sonic_limit(sat: Saturation, diameter: float) -> float:
    """The vapour chokes: 0.474 hlv Av √(ρv pv)"""
    return 0.474 * _latent_flow(sat, diameter) * math.sqrt(sat.vapour_density * sat.pressure)


@correlation(source="ESDU 81038")
def boiling_limit(sat: Saturation, wetted_area: float) -> float:
    """Vapour blankets the evaporator: 0.12 A hlv √ρv (σ g Δρ)^(1/4)"""
    return 0.12 * wetted_area * sat.latent_heat * math.sqrt(sat.vapour_density) * _interface(sat)


def check_vacuum(sat: Saturation, heat_flux: float) -> None:
    """Warn of a flux that is under the `boiling_limit`, but not safely so at this pressure."""
    share = heat_flux / boiling_limit(sat, 1.0)
    if sat.pressure < _VACUUM * sat.critical_pressure and 1 / _OVERESTIMATE < share <= 1:
        notes.warn(
            WarningCode.BOILING_LIMIT_UNDER_VACUUM,
            f"The evaporator is at {100 * share:.0f} % of its boiling limit. Under vacuum that "
            f"limit is up to {_OVERESTIMATE:g} times the measured critical flux of water, so "
            "vapour may blanket the wall already.",
            severity=share,
        )


@correlation(source="ESDU 81038")
def flooding_tilt_factor(sat: Saturation, diameter: float, inclination: float) -> float:
    """A tilted tube's flooding limit over a vertical one's: a + (1 − a) sin^n θ + b sin θ cos θ

    The source has a chart, with curves for three ranges of the Bond number. The constants follow
    LaboThapPy's fits to it within about 3 % from 5° up. Below, they lie up to 15 % higher.
    """
    bond = diameter / sat.capillary_length
    level, power, hump = next(constants for most, constants in _TILT_CURVES if bond < most)
    sine = max(math.sin(inclination), 0.0)
    return level + (1 - level) * sine**power + hump * sine * math.sqrt(1 - sine**2)


@correlation(source="Groll and Rösler (1992), ESDU 81038")
def flooding_groll_rosler(sat: Saturation, diameter: float) -> float:
    """The vapour holds up the condensate in a vertical tube: f1 f2 Av hlv √ρv (σ g Δρ)^(1/4)

    f2 = (pv/√(σ g Δρ))^−0.17, and at least 0.165. f1 is 8.2 above a Bond number of 11. Below, the
    source has only a chart, for which a parabola stands that falls to 4 at a Bond number of 1.
    """
    bond = diameter / sat.capillary_length
    f1 = 8.2 - 4.2 * (max(11 - bond, 0.0) / 10) ** 2
    f2 = max((sat.pressure / _interface(sat) ** 2) ** -0.17, 0.165)
    return f1 * f2 * _latent_flow(sat, diameter) * math.sqrt(sat.vapour_density) * _interface(sat)


@correlation(source="Tien and Chung (1979)")
def flooding_tien_chung(sat: Saturation, diameter: float) -> float:
    """The vapour holds up the condensate: C² Av hlv (σ g Δρ)^(1/4) (ρl^(−1/4) + ρv^(−1/4))⁻²

    C = √3.2 tanh(0.5 Bo^(1/4))
    """
    constant = 3.2 * math.tanh(0.5 * (diameter / sat.capillary_length) ** 0.25) ** 2
    densities = (sat.liquid_density**-0.25 + sat.vapour_density**-0.25) ** -2
    return constant * _latent_flow(sat, diameter) * _interface(sat) * densities


@correlation(source="Film inventory, after Cohen and Bayley (1955)")
def dry_out_limit(
    sat: Saturation, diameter: float, charge_volume: float, lengths: tuple[float, float, float]
) -> float:
    """The film holds the whole charge. `lengths` are the evaporator's, adiabatic and condenser's.

    Q = π d g ρl² hlv δ³/(3 μl),  δ = (Vl − Vt ρv/ρl) / [(1 − ρv/ρl) π d (0.75 Le + La + 0.8 Lc)]
    """
    ratio, perimeter = sat.vapour_density / sat.liquid_density, math.pi * diameter
    liquid = max(charge_volume - ratio * perimeter * diameter / 4 * sum(lengths), 0.0) / (1 - ratio)
    thickness = liquid / (perimeter * (0.75 * lengths[0] + lengths[1] + 0.8 * lengths[2]))
    return (
        perimeter
        * GRAVITY
        * sat.liquid_density**2
        * sat.latent_heat
        * thickness**3
        / (3 * sat.liquid_viscosity)
    )
