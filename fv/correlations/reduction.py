"""The formulas that turn a rig's mean readings into heat rates and coefficients."""

import math

import numpy as np

from fv.core.arrays import Values


def wall_resistance(bore: Values, outside: Values, conductivity: Values) -> Values:
    """Of a tube's wall, for the flux on its inner surface, in m² K/W: Di ln(Do/Di) / (2 k)"""
    return bore * np.log(outside / bore) / (2 * conductivity)


def inner_flux(heat_rate: Values, bore: Values, length: Values) -> Values:
    """On the wetted surface of a uniformly heated length, in W/m²."""
    return heat_rate / (math.pi * bore * length)


def film_coefficient(flux: Values, sensor: Values, resistance: Values, fluid: Values) -> Values:
    """From a sensor that reads across a `resistance` from the wetted surface, in W/(m² K).

    h = q / (T_sensor − q R − T_fluid)
    """
    return flux / (sensor - flux * resistance - fluid)
