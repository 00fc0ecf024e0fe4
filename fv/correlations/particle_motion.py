"""Models the motion of particles through a fluid: slip, Brownian diffusion and thermophoresis."""

import numpy as np

from fv.core.arrays import Values
from fv.core.constants import BOLTZMANN
from fv.correlations.base import correlation


@correlation(source="Schiller and Naumann (1933)", valid={"particle_reynolds": (0, 1000)})
def slip_velocity(
    acceleration: Values,
    diameter: float,
    excess_density: Values,
    density: Values,
    viscosity: Values,
) -> Values:
    """Return a sphere's terminal velocity, with the drag of Schiller and Naumann (1933).

        u (1 + 0.15 Re^0.687) = Δρ d² a / (18 μ),  Re = ρ |u| d / μ

    Parameters
    ----------
    acceleration : float or array
        The acceleration a that acts on the sphere, such as gravity, in m/s².
    diameter : float
        The diameter d of the sphere, in m.
    excess_density : float or array
        The sphere's density minus that of its surroundings, Δρ, in kg/m³.
    density : float or array
        The density ρ of the base fluid, in kg/m³.
    viscosity : float or array
        The viscosity μ of the base fluid, in Pa s.

    Returns
    -------
    float or array
        The velocity u through the fluid in the direction of the acceleration, in m/s.

    Examples
    --------
    >>> round(float(slip_velocity(9.81, 1e-4, 1650.0, 1000.0, 1e-3)), 6)
    0.00797
    """
    stokes = excess_density * diameter**2 * acceleration / (18 * viscosity)
    target = np.abs(stokes) * density * diameter / viscosity
    reynolds = np.minimum(target, (target / 0.15) ** (1 / 1.687))
    # Newton's method converges on the root from above.
    for _ in range(4 if np.max(target) > 1e-4 else 0):
        drag = 0.15 * reynolds**0.687
        reynolds = reynolds - (reynolds * (1 + drag) - target) / (1 + 1.687 * drag)
    slip_velocity.check(particle_reynolds=reynolds)
    return stokes / (1 + 0.15 * reynolds**0.687)


@correlation(source="Einstein (1905)")
def brownian_diffusivity(temperature: Values, viscosity: Values, diameter: float) -> Values:
    """Return the Brownian diffusivity of a sphere, by the Stokes-Einstein equation.

        D = k_B T / (3π μ d)

    Parameters
    ----------
    temperature : float or array
        The temperature T, in K.
    viscosity : float or array
        The viscosity μ of the base fluid, in Pa s.
    diameter : float
        The diameter d of the sphere, in m.

    Returns
    -------
    float or array
        The diffusivity D, in m²/s.

    Examples
    --------
    >>> print(f"{brownian_diffusivity(300.0, 1e-3, 30e-9):.2e}")
    1.46e-11
    """
    return BOLTZMANN * temperature / (3 * np.pi * viscosity * diameter)


@correlation(source="McNab and Meisen (1973), as used by Buongiorno (2006)")
def thermophoretic_factor(contrast: Values) -> Values:
    """Return the thermophoretic factor of McNab and Meisen (1973), as Buongiorno (2006) uses it.

        β = 0.26 / (2 + κ)

    Parameters
    ----------
    contrast : float or array
        The particles' conductivity divided by the fluid's, κ.

    Returns
    -------
    float or array
        The factor β in the particles' velocity, −β ν ∇T/T.

    Examples
    --------
    >>> round(thermophoretic_factor(60.0), 6)
    0.004194
    """
    return 0.26 / (2 + contrast)
