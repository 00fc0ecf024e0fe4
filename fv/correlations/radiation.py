"""Models radiation from a grey, diffuse surface to large surroundings of one temperature."""

from fv.core.constants import STEFAN_BOLTZMANN
from fv.correlations.air_side import FinnedTube, annular_fins


def black_coefficient(wall: float, ambient: float) -> float:
    """Return a black surface's radiation coefficient, σ (Tw⁴ − Ta⁴)/(Tw − Ta), in W/(m² K)."""
    return STEFAN_BOLTZMANN * (wall**2 + ambient**2) * (wall + ambient)


def finned_emissivity(tube: FinnedTube, emissivity: float) -> float:
    """Return the effective emissivity of an isothermal finned tube, based on its whole area.

    The tips see the surroundings. Each gap is a cavity of area A behind an opening a, which emits
    as a surface a would with the emissivity 1/[1 + (a/A)(1/ε − 1)].
    """
    whole, envelope = sum(tube.areas), tube.tip_diameter / tube.diameter
    tips = envelope * tube.thickness / tube.pitch
    opening = envelope - tips
    cavity = emissivity / (emissivity + opening / (whole - tips) * (1 - emissivity))
    return (tips * emissivity + opening * cavity) / whole


def radiating_fins(
    tube: FinnedTube, emissivity: float, convection: float, root: float, ambient: float
) -> float:
    """Return the coefficient of convection and radiation together, in W/(m² K) of bare tube.

    It refers to the temperature at the fins' `root`. The radiation coefficient is taken at the
    fins' mean temperature, and added to the convection coefficient.
    """
    from scipy.optimize import brentq

    emitting, (fins, between) = finned_emissivity(tube, emissivity), tube.areas

    def coefficient(efficiency: float) -> float:
        mean = ambient + efficiency * (root - ambient)
        return convection + emitting * black_coefficient(mean, ambient)

    def excess(efficiency: float) -> float:
        on_fins = annular_fins(tube, coefficient(efficiency)) / coefficient(efficiency) - between
        return efficiency - min(on_fins / fins, 1.0)

    efficiency = brentq(excess, 0.0, 1.0, xtol=1e-13)
    return efficiency * fins * coefficient(efficiency) + between * coefficient(1.0)
