"""A fluid with particles: mixing rules, and the choice of conductivity and viscosity models."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fv.core import notes
from fv.core.arrays import Array, Values
from fv.core.errors import InputError
from fv.core.fluid_states import Properties
from fv.core.model_errors import Effect
from fv.core.python_values import in_si
from fv.core.warning_codes import WarningCode
from fv.correlations import suspension
from fv.models import table
from fv.models.model import Model
from fv.properties.fluid import Fluid, celsius
from fv.properties.solids import Solid

_MISSING = {
    "diameter": 'the diameter of the particles, as in diameter = "30 nm".',
    "freezing_temperature": "the fluid's freezing_temperature. Add it.",
    "molar_mass": "the fluid's molar_mass. Add it.",
    "molecule": "the fluid's molar_mass. Add it.",
}
Measured = float | tuple[tuple[float, ...], ...]
"""A ratio to the base fluid's property: one number, or rows of temperature and ratio."""


@dataclass(frozen=True)
class Particles:
    """Particles, their share of the suspension's mass, and how they change its properties.

    `conductivity` and `viscosity` each name a model or give a measured ratio. `settings` hold
    any further keys that the models read.
    """

    material: Solid
    mass_fraction: float
    diameter: float | None = None
    conductivity: str | Measured = "maxwell"
    viscosity: str | Measured = "batchelor"
    sphericity: float = 1.0
    layer_ratio: float = 0.1
    aggregate_ratio: float = 1.0
    fractal_dimension: float = 1.8
    packing_limit: float = suspension.PACKING_LIMIT
    settings: Mapping[str, float] = field(default_factory=dict, hash=False)

    @property
    def rules(self) -> dict[str, str | Measured]:
        """The model or the measured ratio of each property."""
        return {"viscosity": self.viscosity, "conductivity": self.conductivity}

    def effect(self, role: str) -> str:
        """The name of a bias on one modelled property of this suspension."""
        return Effect(role).at(self.mass_fraction)

    def size(self) -> float:
        """The diameter, for a model that cannot do without it."""
        if self.diameter is None:
            raise InputError(f"this model needs {_MISSING['diameter']}")
        return self.diameter

    def volume_fraction(self, fluid_density: Values, mass_fraction: Values | None = None) -> Values:
        """φ in a fluid of this density."""
        share = self.mass_fraction if mass_fraction is None else mass_fraction
        solid = share * fluid_density
        return solid / (solid + (1 - share) * self.material.density)

    def check(self, coldest: float, hottest: float, name: str) -> None:
        """Warn if what messages call `name` leaves the temperatures of a measured ratio."""
        for role, rule in self.rules.items():
            if isinstance(rule, tuple) and not rule[0][0] <= coldest <= hottest <= rule[-1][0]:
                notes.warn(
                    WarningCode.RATIO_TABLE_RANGE,
                    f"The table of {role}_ratio has the range {celsius(rule[0][0])} to "
                    f"{celsius(rule[-1][0])}, which {name} leaves. Outside it the end value is "
                    "used.",
                    subject=f"{role} in {name}",
                )

    def _measured(self, ratio: Measured, temperature: Values, mass_fraction: Values) -> Values:
        """A measured ratio, whose excess over one follows the local share of particles."""
        value = (
            ratio if not isinstance(ratio, tuple) else np.interp(temperature, *np.transpose(ratio))
        )
        return np.maximum(1 + (value - 1) * mass_fraction / self.mass_fraction, 0.1 * value)

    def _modelled(
        self, row: Model, base: Fluid, fluid: Properties, temperature: Values, fraction: Values
    ) -> Values:
        offered = {
            "volume_fraction": fraction,
            "contrast": self.material.conductivity / fluid.conductivity,
            "diameter": self.diameter,
            "packing_limit": self.packing_limit,
            "temperature": temperature,
            **fluid._asdict(),
            "prandtl": fluid.prandtl,
            "freezing_temperature": base.freezing_temperature,
            "molar_mass": base.molar_mass,
            "molecule": base.molecule,
        }
        for name in row.inputs:
            if offered[name] is None:
                raise InputError(f'the {row.role} model "{row.name}" needs {_MISSING[name]}')
        return row(offered, {**vars(self), **self.settings})

    def mix(
        self,
        base: Fluid,
        fluid: Properties,
        temperature: Values,
        mass_fraction: Values | None = None,
    ) -> Properties:
        """The suspension of this `fluid`: density by volume, specific heat by mass."""
        if not self.mass_fraction:
            return fluid
        share = self.mass_fraction if mass_fraction is None else mass_fraction
        fraction = self.volume_fraction(fluid.density, share)
        viscosity, conductivity = (
            self._modelled(table.find(role, rule), base, fluid, temperature, fraction)
            * Effect(role).factor(self.mass_fraction)
            if isinstance(rule, str)
            else self._measured(rule, temperature, share)
            for role, rule in self.rules.items()
        )
        return Properties(
            fluid.density + fraction * (self.material.density - fluid.density),
            fluid.viscosity * viscosity,
            fluid.specific_heat + share * (self.material.specific_heat - fluid.specific_heat),
            fluid.conductivity * conductivity,
        )


def mass_fraction(
    volume_fraction: Values, particle_density: float, fluid_density: Values
) -> Values:
    """The particles' share of the mass, from their share of the volume."""
    share, particle, fluid = map(in_si, (volume_fraction, particle_density, fluid_density))
    return share * particle / (share * particle + (1 - share) * fluid)


@dataclass(frozen=True, eq=False)
class Nanofluid:
    """A base fluid and its particles."""

    base: Fluid
    particles: Particles

    @cached_property
    def varies(self) -> bool:
        """Whether any property changes with temperature."""
        return self.base.varies or any(
            "temperature" in table.find(role, rule).inputs
            if isinstance(rule, str)
            else isinstance(rule, tuple)
            for role, rule in self.particles.rules.items()
        )

    def at(self, temperature: Values, mass_fraction: Values | None = None) -> Properties:
        """The properties at a temperature in K, and at a local share of particles if given."""
        temperature = in_si(temperature)
        return self.particles.mix(self.base, self.base.at(temperature), temperature, mass_fraction)

    def excess_enthalpy(self, temperature: Values) -> Array:
        """The particles' enthalpy less the fluid's, in J/kg."""
        return self.particles.material.specific_heat * temperature - self.base.enthalpy(temperature)

    def enthalpy(self, temperature: Values) -> Array:
        """In J/kg, above an arbitrary datum."""
        share, solid = self.particles.mass_fraction, self.particles.material.specific_heat
        return (1 - share) * self.base.enthalpy(temperature) + share * solid * in_si(temperature)
