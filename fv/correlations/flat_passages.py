"""Correlates friction in a rectangular channel, and heat transfer at a horizontal wall.

Each law has two branches that do not meet. A straight line joins them, because a heat balance
that falls in the gap would have no solution.
"""

from collections.abc import Callable

from fv.core.fluid_states import Saturation
from fv.correlations.base import correlation
from fv.correlations.convection import LAMINAR_REYNOLDS, TURBULENT_REYNOLDS

_JOINT_WIDTH = 1.1


def _joined_branches(law: Callable[[float], float], x: float, start: float, end: float) -> float:
    """Evaluate a law, but interpolate linearly between `start` and `end`."""
    if not start < x < end:
        return float(law(x))
    return float(law(start) + (law(end) - law(start)) * (x - start) / (end - start))


def laminar_rectangle(aspect_ratio: float) -> float:
    """Return the Darcy f Re of laminar flow in a rectangular duct (Shah and London 1978)."""
    a = min(aspect_ratio, 1 / aspect_ratio)
    return 96 * (1 + a * (-1.3553 + a * (1.9467 + a * (-1.7012 + a * (0.9564 - 0.2537 * a)))))


@correlation(source="Shah and London (1978); Colebrook (1939)")
def rectangular_friction(reynolds: float, aspect_ratio: float) -> float:
    """Return the friction factor of developed flow in a smooth rectangular duct.

        f Re = 96 (1 − 1.3553 a + 1.9467 a² − 1.7012 a³ + 0.9564 a⁴ − 0.2537 a⁵)

    This is Shah and London's (1978) fit, which is used up to Re = 2300. From Re = 4000, f is
    Colebrook's (1939) for a round pipe. A straight line joins the two.

    Parameters
    ----------
    reynolds : float
        The Reynolds number, based on the hydraulic diameter.
    aspect_ratio : float
        The ratio of the two sides, in either order. a is the short side divided by the long side.

    Returns
    -------
    float
        The Darcy friction factor.

    Examples
    --------
    >>> round(rectangular_friction(1000.0, 1.0), 5)
    0.05692
    """

    def law(reynolds: float) -> float:
        if reynolds <= LAMINAR_REYNOLDS:
            return laminar_rectangle(aspect_ratio) / reynolds
        import fluids

        return fluids.friction_factor(reynolds)

    return _joined_branches(law, reynolds, LAMINAR_REYNOLDS, TURBULENT_REYNOLDS)


@correlation(source="Gerstmann and Griffith (1967)", valid={"rayleigh": (1e6, 1e10)})
def gerstmann_griffith(sat: Saturation, subcooling: float) -> float:
    """Return the coefficient of condensation under a ceiling (Gerstmann and Griffith 1967).

        h Lb/kl = 0.69 Ra^0.2 up to Ra = 1e8, and 0.81 Ra^0.193 above
        Ra = g ρl Δρ hlv Lb³/(μl kl ΔT),  Lb = √(σ/(g Δρ))

    Parameters
    ----------
    sat : Saturation
        The saturated state of the fluid.
    subcooling : float
        The saturation temperature minus the wall's temperature, ΔT, in K.

    Returns
    -------
    float
        The mean heat transfer coefficient h, in W/(m² K).

    Examples
    --------
    >>> from fv.properties import working_fluid
    >>> water = working_fluid("water").at(373.15)
    >>> round(gerstmann_griffith(water, 5.0), -1)
    9680.0
    """
    length = sat.capillary_length
    drive = sat.liquid_density * sat.surface_tension * sat.latent_heat * length  # g Δρ Lb² = σ
    rayleigh = drive / (sat.liquid_viscosity * sat.liquid_conductivity * subcooling)
    gerstmann_griffith.check(rayleigh=rayleigh)

    def law(rayleigh: float) -> float:
        return 0.69 * rayleigh**0.2 if rayleigh <= 1e8 else 0.81 * rayleigh**0.193

    return (
        _joined_branches(law, rayleigh, 1e8, _JOINT_WIDTH * 1e8) * sat.liquid_conductivity / length
    )


@correlation(source="Lloyd and Moran (1974)", valid={"rayleigh": (1e4, 1e9)})
def lloyd_moran(rayleigh: float) -> float:
    """Return the Nusselt number of natural convection under a cold wall (Lloyd and Moran 1974).

        Nu = 0.54 Ra^(1/4) up to Ra = 1e7, and 0.15 Ra^(1/3) above

    The wall is horizontal, and the fluid has one phase.

    Parameters
    ----------
    rayleigh : float
        The Rayleigh number, based on the wall's area divided by its perimeter.

    Returns
    -------
    float
        The mean Nusselt number, based on the same length.

    Examples
    --------
    >>> round(lloyd_moran(1e6), 2)
    17.08
    """
    import ht

    return _joined_branches(
        lambda ra: ht.Nu_horizontal_plate_McAdams(1.0, ra), rayleigh, 1e7, _JOINT_WIDTH * 1e7
    )
