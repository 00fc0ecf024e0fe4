"""Models the conductivity and viscosity of a suspension, each relative to the base fluid's.

φ is the particles' volume fraction, and κ is their conductivity divided by the fluid's. The
theories hold for dilute, well dispersed particles, and their ranges here are the usual rules of
thumb. Corcione's ranges are those of the data that he fitted.
"""

import numpy as np

from fv.core.arrays import Values
from fv.core.constants import AVOGADRO, BOLTZMANN
from fv.core.python_values import in_si
from fv.correlations.base import correlation

PACKING_LIMIT = 0.605
_MIN_FLUIDITY = 1e-3
"""This floor keeps a viscosity finite where its model diverges."""


@correlation(source="Maxwell (1873)", valid={"volume_fraction": (0, 0.1)})
def maxwell(volume_fraction: Values, contrast: Values) -> Values:
    """Return the conductivity ratio for spheres that do not interact (Maxwell 1873).

        k/kf = [κ + 2 + 2φ(κ − 1)] / [κ + 2 − φ(κ − 1)]

    Parameters
    ----------
    volume_fraction : float or array
        The particles' volume fraction φ.
    contrast : float or array
        The particles' conductivity divided by the fluid's, κ.

    Returns
    -------
    float or array
        The suspension's conductivity divided by the base fluid's.

    Examples
    --------
    >>> round(maxwell(0.04, 60.0), 3)
    1.119
    """
    gain = volume_fraction * (contrast - 1)
    return (contrast + 2 + 2 * gain) / (contrast + 2 - gain)


@correlation(
    source="Hamilton and Crosser (1962)",
    valid={"volume_fraction": (0, 0.3), "sphericity": (0.5, 1)},
)
def hamilton_crosser(volume_fraction: Values, contrast: Values, sphericity: float = 1.0) -> Values:
    """Return the conductivity ratio for particles of any shape (Hamilton and Crosser 1962).

        k/kf = [κ + (n − 1) + (n − 1) φ(κ − 1)] / [κ + (n − 1) − φ(κ − 1)],  n = 3/ψ

    Parameters
    ----------
    volume_fraction : float or array
        The particles' volume fraction φ.
    contrast : float or array
        The particles' conductivity divided by the fluid's, κ.
    sphericity : float, optional
        The area of a sphere of the same volume divided by the particle's area, ψ.

    Returns
    -------
    float or array
        The suspension's conductivity divided by the base fluid's.

    Examples
    --------
    >>> round(hamilton_crosser(0.04, 60.0, sphericity=0.5), 3)
    1.226
    """
    gain, shape = volume_fraction * (contrast - 1), 3 / sphericity - 1
    return (contrast + shape + shape * gain) / (contrast + shape - gain)


@correlation(source="Bruggeman (1935)", valid={"volume_fraction": (0, 0.3)})
def bruggeman(volume_fraction: Values, contrast: Values) -> Values:
    """Return the conductivity ratio of a self-consistent effective medium (Bruggeman 1935).

        k/kf = [b + √(b² + 8κ)] / 4,  b = (3φ − 1) κ + 2 − 3φ

    Parameters
    ----------
    volume_fraction : float or array
        The particles' volume fraction φ.
    contrast : float or array
        The particles' conductivity divided by the fluid's, κ.

    Returns
    -------
    float or array
        The suspension's conductivity divided by the base fluid's.

    Examples
    --------
    >>> round(float(bruggeman(0.04, 60.0)), 3)
    1.128
    """
    b = (3 * volume_fraction - 1) * contrast + 2 - 3 * volume_fraction
    return (b + np.sqrt(b * b + 8 * contrast)) / 4


@correlation(
    source="Yu and Choi (2003)", valid={"volume_fraction": (0, 0.1), "layer_ratio": (0, 1)}
)
def yu_choi(volume_fraction: Values, contrast: Values, layer_ratio: float = 0.1) -> Values:
    """Return the conductivity ratio for spheres in a conducting layer (Yu and Choi 2003).

        k/kf = [κ + 2 + 2φe(κ − 1)] / [κ + 2 − φe(κ − 1)],  φe = φ (1 + β)³

    The layer of liquid round each particle conducts as well as the particle does.

    Parameters
    ----------
    volume_fraction : float or array
        The particles' volume fraction φ.
    contrast : float or array
        The particles' conductivity divided by the fluid's, κ.
    layer_ratio : float, optional
        The thickness of the layer divided by the particle's radius, β.

    Returns
    -------
    float or array
        The suspension's conductivity divided by the base fluid's.

    Examples
    --------
    >>> round(float(yu_choi(0.04, 60.0)), 3)
    1.16
    """
    gain = np.minimum(volume_fraction * (1 + layer_ratio) ** 3, 1.0) * (contrast - 1)
    return (contrast + 2 + 2 * gain) / (contrast + 2 - gain)


@correlation(
    source="Corcione (2011)",
    valid={
        "volume_fraction": (0.002, 0.09),
        "diameter": (10e-9, 150e-9),
        "temperature": (294, 324),
    },
)
def corcione_conductivity(
    volume_fraction: Values,
    contrast: Values,
    diameter: float,
    temperature: Values,
    freezing_temperature: float,
    density: Values,
    viscosity: Values,
    prandtl: Values,
) -> Values:
    """Return the conductivity ratio that Corcione (2011) fitted to measurements.

        k/kf = 1 + 4.4 Re^0.4 Pr^0.66 (T/T_fr)^10 κ^0.03 φ^0.66,  Re = 2 ρ k_B T / (π μ² d)

    Parameters
    ----------
    volume_fraction : float or array
        The particles' volume fraction φ.
    contrast : float or array
        The particles' conductivity divided by the fluid's, κ.
    diameter : float
        The diameter d of the particles, in m.
    temperature : float or array
        The temperature T, in K.
    freezing_temperature : float
        The freezing temperature T_fr of the base fluid, in K.
    density : float or array
        The density ρ of the base fluid, in kg/m³.
    viscosity : float or array
        The viscosity μ of the base fluid, in Pa s.
    prandtl : float or array
        The Prandtl number of the base fluid.

    Returns
    -------
    float or array
        The suspension's conductivity divided by the base fluid's.

    Examples
    --------
    >>> round(corcione_conductivity(0.04, 60.0, 30e-9, 300.0, 273.15, 997, 8.5e-4, 5.8), 3)
    1.131
    """
    reynolds = 2 * density * BOLTZMANN * temperature / (np.pi * viscosity**2 * diameter)
    motion = reynolds**0.4 * prandtl**0.66 * (temperature / freezing_temperature) ** 10
    return 1 + 4.4 * motion * contrast**0.03 * volume_fraction**0.66


@correlation(source="Einstein (1906)", valid={"volume_fraction": (0, 0.02)})
def einstein(volume_fraction: Values) -> Values:
    """Return the viscosity ratio for spheres that do not interact (Einstein 1906).

        μ/μf = 1 + 2.5 φ

    Parameters
    ----------
    volume_fraction : float or array
        The particles' volume fraction φ.

    Returns
    -------
    float or array
        The suspension's viscosity divided by the base fluid's.

    Examples
    --------
    >>> round(einstein(0.02), 3)
    1.05
    """
    return 1 + 2.5 * volume_fraction


@correlation(source="Brinkman (1952)", valid={"volume_fraction": (0, 0.04)})
def brinkman(volume_fraction: Values) -> Values:
    """Return the viscosity ratio for spheres that are added one by one (Brinkman 1952).

        μ/μf = (1 − φ)^−2.5

    Parameters
    ----------
    volume_fraction : float or array
        The particles' volume fraction φ.

    Returns
    -------
    float or array
        The suspension's viscosity divided by the base fluid's.

    Examples
    --------
    >>> round(brinkman(0.04), 3)
    1.107
    """
    return (1 - volume_fraction) ** -2.5


@correlation(source="Batchelor (1977)", valid={"volume_fraction": (0, 0.1)})
def batchelor(volume_fraction: Values) -> Values:
    """Return the viscosity ratio for Brownian spheres that interact in pairs (Batchelor 1977).

        μ/μf = 1 + 2.5 φ + 6.2 φ²

    Parameters
    ----------
    volume_fraction : float or array
        The particles' volume fraction φ.

    Returns
    -------
    float or array
        The suspension's viscosity divided by the base fluid's.

    Examples
    --------
    >>> round(batchelor(0.04), 3)
    1.11
    """
    return 1 + 2.5 * volume_fraction + 6.2 * volume_fraction**2


@correlation(
    source="Krieger and Dougherty (1959), with the aggregates of Chen, Ding and Tan (2007)",
    valid={"crowding": (0, 0.9)},
)
def krieger_dougherty(
    volume_fraction: Values,
    aggregate_ratio: float = 1.0,
    fractal_dimension: float = 1.8,
    packing_limit: float = PACKING_LIMIT,
) -> Values:
    """Return the viscosity ratio for fractal aggregates (Krieger and Dougherty 1959).

        μ/μf = (1 − φa/φm)^(−2.5 φm),  φa = φ (da/d)^(3 − D)

    The volume fraction φa of the aggregates follows Chen, Ding and Tan (2007).

    Parameters
    ----------
    volume_fraction : float or array
        The particles' volume fraction φ.
    aggregate_ratio : float, optional
        The diameter of an aggregate divided by that of a particle, da/d.
    fractal_dimension : float, optional
        The fractal dimension D of the aggregates.
    packing_limit : float, optional
        The greatest possible volume fraction, φm.

    Returns
    -------
    float or array
        The suspension's viscosity divided by the base fluid's.

    Examples
    --------
    >>> round(float(krieger_dougherty(0.04, aggregate_ratio=3.0)), 3)
    1.536
    """
    crowding = volume_fraction * aggregate_ratio ** (3 - fractal_dimension) / packing_limit
    krieger_dougherty.check(crowding=crowding)
    return np.maximum(1 - crowding, _MIN_FLUIDITY) ** (-2.5 * packing_limit)


def molecular_diameter(molar_mass: float, density: float) -> float:
    """Return the equivalent diameter of a base fluid's molecule.

        df = [6 M/(N_A π ρ)]^(1/3)

    Parameters
    ----------
    molar_mass : float
        The molar mass M, in kg/mol.
    density : float
        The density ρ at 293 K, in kg/m³.

    Returns
    -------
    float
        The diameter df, in m.

    Examples
    --------
    >>> print(f"{molecular_diameter(0.018015, 998.2):.2e}")
    3.85e-10
    """
    return (6 * in_si(molar_mass) / (AVOGADRO * np.pi * in_si(density))) ** (1 / 3)


@correlation(
    source="Corcione (2011)",
    valid={
        "volume_fraction": (1e-4, 0.071),
        "diameter": (25e-9, 200e-9),
        "temperature": (293, 323),
    },
)
def corcione_viscosity(volume_fraction: Values, diameter: float, molecule: float) -> Values:
    """Return the viscosity ratio that Corcione (2011) fitted to measurements.

        μ/μf = 1 / [1 − 34.87 (d/df)^−0.3 φ^1.03]

    Parameters
    ----------
    volume_fraction : float or array
        The particles' volume fraction φ.
    diameter : float
        The diameter d of the particles, in m.
    molecule : float
        The base fluid's `molecular_diameter` df, in m.

    Returns
    -------
    float or array
        The suspension's viscosity divided by the base fluid's.

    Examples
    --------
    >>> round(float(corcione_viscosity(0.04, 30e-9, 3.85e-10)), 3)
    1.522
    """
    fluidity = 1 - 34.87 * (diameter / molecule) ** -0.3 * volume_fraction**1.03
    return 1 / np.maximum(fluidity, _MIN_FLUIDITY)
