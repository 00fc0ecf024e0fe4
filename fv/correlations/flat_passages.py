"""Friction in a rectangular channel, and heat transfer at a horizontal wall.

Each law has two branches that do not meet. A straight line joins them, because a heat balance
that falls in the gap would have no solution.
"""

from collections.abc import Callable

from fv.core.fluid_states import Saturation
from fv.correlations.base import correlation
from fv.correlations.convection import LAMINAR_REYNOLDS, TURBULENT_REYNOLDS

_JOINT_WIDTH = 1.1


def _bridged(law: Callable[[float], float], x: float, start: float, end: float) -> float:
    if not start < x < end:
        return float(law(x))
    return float(law(start) + (law(end) - law(start)) * (x - start) / (end - start))


def laminar_rectangle(aspect_ratio: float) -> float:
    """Darcy's f Re of Shah and London, as `rectangular_friction` has it."""
    a = min(aspect_ratio, 1 / aspect_ratio)
    return 96 * (1 + a * (-1.3553 + a * (1.9467 + a * (-1.7012 + a * (0.9564 - 0.2537 * a)))))


@correlation(source="Shah and London (1978); Colebrook (1939)")
def rectangular_friction(reynolds: float, aspect_ratio: float) -> float:
    """Darcy's factor of developed flow in a smooth duct, on the hydraulic diameter.

    f Re = 96 (1 − 1.3553 a + 1.9467 a² − 1.7012 a³ + 0.9564 a⁴ − 0.2537 a⁵) up to Re = 2300,
    where a is the short side over the long one, and a round pipe's f from Re = 4000.
    """

    def law(reynolds: float) -> float:
        if reynolds <= LAMINAR_REYNOLDS:
            return laminar_rectangle(aspect_ratio) / reynolds
        import fluids

        return fluids.friction_factor(reynolds)

    return _bridged(law, reynolds, LAMINAR_REYNOLDS, TURBULENT_REYNOLDS)


@correlation(source="Gerstmann and Griffith (1967)", valid={"rayleigh": (1e6, 1e10)})
def gerstmann_griffith(sat: Saturation, subcooling: float) -> float:
    """Condensation under a horizontal wall, in W/(m² K), with the capillary length Lb.

    h Lb/kl = 0.69 Ra^0.2 up to Ra = 1e8, and 0.81 Ra^0.193 above
    Ra = g ρl Δρ hlv Lb³/(μl kl ΔT)
    """
    length = sat.capillary_length
    drive = sat.liquid_density * sat.surface_tension * sat.latent_heat * length  # g Δρ Lb² = σ
    rayleigh = drive / (sat.liquid_viscosity * sat.liquid_conductivity * subcooling)
    gerstmann_griffith.check(rayleigh=rayleigh)

    def law(rayleigh: float) -> float:
        return 0.69 * rayleigh**0.2 if rayleigh <= 1e8 else 0.81 * rayleigh**0.193

    return _bridged(law, rayleigh, 1e8, _JOINT_WIDTH * 1e8) * sat.liquid_conductivity / length


@correlation(source="Lloyd and Moran (1974)", valid={"rayleigh": (1e4, 1e9)})
def lloyd_moran(rayleigh: float) -> float:
    """Nu of one phase under a cold horizontal wall: 0.54 Ra^(1/4), or 0.15 Ra^(1/3) above 1e7."""
    import ht

    return _bridged(
        lambda ra: ht.Nu_horizontal_plate_McAdams(1.0, ra), rayleigh, 1e7, _JOINT_WIDTH * 1e7
    )
