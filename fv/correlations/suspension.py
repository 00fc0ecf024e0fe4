"""Conductivity and viscosity of a suspension, each as a multiple of its base fluid's.

φ is the particles' volume fraction, and κ their conductivity over the fluid's. Arguments may be
arrays. The theories hold for dilute, well dispersed particles; their ranges here are the usual
rules of thumb. Corcione's ranges are those of the data that he fitted.
"""

import numpy as np

from fv.core.arrays import Values
from fv.core.constants import AVOGADRO, BOLTZMANN
from fv.core.python_values import in_si
from fv.correlations.base import correlation

PACKING_LIMIT = 0.605
_LEAST_FLUIDITY = 1e-3  # keeps a viscosity finite where its model diverges


@correlation(source="Maxwell (1873)", valid={"volume_fraction": (0, 0.1)})
def maxwell(volume_fraction: Values, contrast: Values) -> Values:
    """Conductivity with spheres that do not interact.

    [κ + 2 + 2φ(κ − 1)] / [κ + 2 − φ(κ − 1)]
    """
    gain = volume_fraction * (contrast - 1)
    return (contrast + 2 + 2 * gain) / (contrast + 2 - gain)


@correlation(
    source="Hamilton and Crosser (1962)",
    valid={"volume_fraction": (0, 0.3), "sphericity": (0.5, 1)},
)
def hamilton_crosser(volume_fraction: Values, contrast: Values, sphericity: float = 1.0) -> Values:
    """Conductivity with particles of sphericity ψ.

    [κ + (n − 1) + (n − 1) φ(κ − 1)] / [κ + (n − 1) − φ(κ − 1)],  n = 3/ψ
    """
    gain, shape = volume_fraction * (contrast - 1), 3 / sphericity - 1
    return (contrast + shape + shape * gain) / (contrast + shape - gain)


@correlation(source="Bruggeman (1935)", valid={"volume_fraction": (0, 0.3)})
def bruggeman(volume_fraction: Values, contrast: Values) -> Values:
    """Conductivity of a self-consistent medium.

    [b + √(b² + 8κ)] / 4,  b = (3φ − 1) κ + 2 − 3φ
    """
    b = (3 * volume_fraction - 1) * contrast + 2 - 3 * volume_fraction
    return (b + np.sqrt(b * b + 8 * contrast)) / 4


@correlation(
    source="Yu and Choi (2003)", valid={"volume_fraction": (0, 0.1), "layer_ratio": (0, 1)}
)
def yu_choi(volume_fraction: Values, contrast: Values, layer_ratio: float = 0.1) -> Values:
    """Conductivity with a liquid layer, β radii thick, that conducts as the particle does.

    Maxwell's law for the fraction φ (1 + β)³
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
    """Conductivity, fitted to measurements. The last four arguments are the base fluid's.

    1 + 4.4 Re^0.4 Pr^0.66 (T/T_fr)^10 κ^0.03 φ^0.66,  Re = 2 ρ k_B T / (π μ² d)
    """
    reynolds = 2 * density * BOLTZMANN * temperature / (np.pi * viscosity**2 * diameter)
    motion = reynolds**0.4 * prandtl**0.66 * (temperature / freezing_temperature) ** 10
    return 1 + 4.4 * motion * contrast**0.03 * volume_fraction**0.66


@correlation(source="Einstein (1906)", valid={"volume_fraction": (0, 0.02)})
def einstein(volume_fraction: Values) -> Values:
    """Viscosity with spheres that do not interact: 1 + 2.5 φ"""
    return 1 + 2.5 * volume_fraction


@correlation(source="Brinkman (1952)", valid={"volume_fraction": (0, 0.04)})
def brinkman(volume_fraction: Values) -> Values:
    """Viscosity with spheres added one by one: (1 − φ)^−2.5"""
    return (1 - volume_fraction) ** -2.5


@correlation(source="Batchelor (1977)", valid={"volume_fraction": (0, 0.1)})
def batchelor(volume_fraction: Values) -> Values:
    """Viscosity with Brownian spheres that interact in pairs: 1 + 2.5 φ + 6.2 φ²"""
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
    """Viscosity with fractal aggregates `aggregate_ratio` particles wide.

    (1 − φa/φm)^(−2.5 φm),  φa = φ (da/d)^(3 − D)
    """
    crowding = volume_fraction * aggregate_ratio ** (3 - fractal_dimension) / packing_limit
    krieger_dougherty.check(crowding=crowding)
    return np.maximum(1 - crowding, _LEAST_FLUIDITY) ** (-2.5 * packing_limit)


def molecular_diameter(molar_mass: float, density: float) -> float:
    """The size of a base fluid's molecule, in m, from its density at 293 K: (6M/(N π ρ))^(1/3)"""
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
    """Viscosity, fitted to measurements. `molecule` is the fluid's `molecular_diameter`.

    1 / [1 − 34.87 (d/df)^−0.3 φ^1.03]
    """
    fluidity = 1 - 34.87 * (diameter / molecule) ** -0.3 * volume_fraction**1.03
    return 1 / np.maximum(fluidity, _LEAST_FLUIDITY)


@correlation(source="Schiller and Naumann (1933)", valid={"particle_reynolds": (0, 1000)})
def slip_velocity(
    acceleration: Values,
    diameter: float,
    excess_density: Values,
    density: Values,
    viscosity: Values,
) -> Values:
    """Velocity of a sphere through the fluid round it, in m/s, along the acceleration.

    u (1 + 0.15 Re^0.687) = Δρ d² a / (18 μ),  Re = ρ |u| d / μ
    """
    stokes = excess_density * diameter**2 * acceleration / (18 * viscosity)
    target = np.abs(stokes) * density * diameter / viscosity
    reynolds = np.minimum(target, (target / 0.15) ** (1 / 1.687))
    for _ in range(4 if np.max(target) > 1e-4 else 0):  # Newton's method, from above
        drag = 0.15 * reynolds**0.687
        reynolds = reynolds - (reynolds * (1 + drag) - target) / (1 + 1.687 * drag)
    slip_velocity.check(particle_reynolds=reynolds)
    return stokes / (1 + 0.15 * reynolds**0.687)


@correlation(source="Einstein (1905)")
def brownian_diffusivity(temperature: Values, viscosity: Values, diameter: float) -> Values:
    """In m²/s: k_B T / (3π μ d)"""
    return BOLTZMANN * temperature / (3 * np.pi * viscosity * diameter)


@correlation(source="McNab and Meisen (1973), as used by Buongiorno (2006)")
def thermophoretic_factor(contrast: Values) -> Values:
    """β in the particles' velocity −β ν ∇T/T: 0.26 / (2 + κ)"""
    return 0.26 / (2 + contrast)
