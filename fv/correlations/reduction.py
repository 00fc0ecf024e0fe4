"""Turns a rig's mean readings into heat rates and coefficients."""

import math

import numpy as np

from fv.core.arrays import Values


def wall_resistance(bore: Values, outside: Values, conductivity: Values) -> Values:
    """Return a tube wall's resistance on its inner area, Di ln(Do/Di)/(2 k), in m² K/W."""
    return bore * np.log(outside / bore) / (2 * conductivity)


def heated_wall_resistance(bore: Values, outside: Values, conductivity: Values) -> Values:
    """Return the same for a wall that releases the heat evenly in itself, and is insulated outside.

    Di/(4 k) [2 Do² ln(Do/Di)/(Do² − Di²) − 1], which is about half as much in a thin wall.
    """
    shape = 2 * outside**2 * np.log(outside / bore) / (outside**2 - bore**2) - 1
    return bore * shape / (4 * conductivity)


def inner_flux(heat_rate: Values, bore: Values, length: Values) -> Values:
    """Return the heat flux on the wetted surface of a uniformly heated length, in W/m²."""
    return heat_rate / (math.pi * bore * length)


def film_coefficient(flux: Values, sensor: Values, resistance: Values, fluid: Values) -> Values:
    """Return h in W/(m² K), from a sensor that lies a `resistance` behind the wetted surface.

    h = q / (T_sensor − q R − T_fluid)
    """
    return flux / (sensor - flux * resistance - fluid)
