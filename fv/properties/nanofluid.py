"""Joins a base fluid and its particles into one medium for a stream."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fv.core.arrays import Array, Values
from fv.core.fluid_states import Properties
from fv.core.python_values import in_si
from fv.models import table
from fv.properties.fluid import Fluid
from fv.properties.particles import Particles


@dataclass(frozen=True, eq=False)
class Nanofluid:
    """A base fluid with particles suspended in it.

    Parameters
    ----------
    base : Fluid
        The fluid without particles.
    particles : Particles
        The particles, with their mass fraction and their models.
    held_at : float, optional
        A temperature in K, at which the properties are taken in place of any other.

    Examples
    --------
    >>> from fv.properties import PARTICLES, mass_fraction
    >>> water = Fluid.constant(1000.0, 1e-3, 4180.0, 0.6)
    >>> alumina = Particles(PARTICLES["Al2O3"], mass_fraction(0.04, 3970.0, 1000.0))
    >>> mixed = Nanofluid(water, alumina).at(300.0)
    >>> round(float(mixed.density), 1), round(float(mixed.conductivity), 3)
    (1118.8, 0.671)
    """

    base: Fluid
    particles: Particles
    held_at: float | None = None

    @cached_property
    def varies(self) -> bool:
        """Whether any property changes with temperature."""
        if self.held_at:
            return False
        return self.base.varies or any(
            "temperature" in table.find(role, rule).inputs
            if isinstance(rule, str)
            else isinstance(rule, tuple)
            for role, rule in self.particles.rules.items()
        )

    def at(self, temperature: Values, mass_fraction: Values | None = None) -> Properties:
        """Return the properties of the suspension at a temperature.

        Parameters
        ----------
        temperature : float or array
            The temperature, in K.
        mass_fraction : float or array, optional
            The local mass fraction of the particles. The default is the nominal one.

        Returns
        -------
        Properties
            The properties, each in the shape of `temperature`.
        """
        temperature = in_si(temperature)
        if self.held_at:
            temperature = np.full(np.shape(temperature), self.held_at)
        return self.particles.mix(self.base, self.base.at(temperature), temperature, mass_fraction)

    def excess_enthalpy(self, temperature: Values) -> Array:
        """Return the particles' enthalpy minus the base fluid's in J/kg, at a temperature in K."""
        return self.particles.material.specific_heat * temperature - self.base.enthalpy(temperature)

    def enthalpy(self, temperature: Values) -> Array:
        """Return the specific enthalpy at the nominal mass fraction.

        Parameters
        ----------
        temperature : float or array
            The temperature, in K.

        Returns
        -------
        float or array
            The enthalpy in J/kg. Only its differences have a meaning.
        """
        share, solid = self.particles.mass_fraction, self.particles.material.specific_heat
        return (1 - share) * self.base.enthalpy(temperature) + share * solid * in_si(temperature)
