"""A working fluid's liquid and vapour at saturation."""

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import NamedTuple

import numpy as np

from fv.core import notes
from fv.core.arrays import Array, Values
from fv.core.fluid_states import Properties, Saturation
from fv.core.python_values import in_si
from fv.core.warning_codes import WarningCode
from fv.properties.fluid import Fluid, Gap, celsius, check_gaps
from fv.properties.nanofluid import Particles

TABULATED_FIELDS = tuple(each.name for each in fields(Saturation))[2:12]
"""From the pressure to the expansion."""
LEAST_EXPANSION = 1e-6  # 1/K: water's passes through zero
HIGHEST_REDUCED = 0.997  # of the critical temperature, where a named fluid's table ends


class Doubt(NamedTuple):
    """A warning about any state outside two temperatures."""

    message: str
    low: float = 0.0
    high: float = 0.0


@dataclass(frozen=True, eq=False)
class WorkingFluid:
    """Saturated states from the triple point to near the critical point, and clamped beyond."""

    name: str
    triple_temperature: float
    critical_temperature: float
    critical_pressure: float
    molar_mass: float
    temperatures: Array
    logarithms: Array  # a column for each of TABULATED_FIELDS
    gaps: tuple[Gap, ...] = ()
    glides: Array | None = None  # of a mixture: rows of bubble points, and of the glide at each
    sources: Mapping[str, str] = field(default_factory=dict)
    doubts: tuple[Doubt, ...] = ()
    partial: bool = False
    """Whether the table ends where its data do, and not at the triple and the critical point."""

    @property
    def range(self) -> str:
        """Of the table, as a message gives it."""
        return f"{celsius(self.temperatures[0])} to {celsius(self.temperatures[-1])}"

    def impossible(self, temperature: float, hindrance: str = "") -> str | None:
        """Why there is no vapour of this temperature. `hindrance` is a sentence on the cause."""
        hot = temperature > self.temperatures[-1] + 1e-9
        if not hot and temperature > self.triple_temperature - 1e-9:
            return None
        remedy = (
            f"{hindrance}Lower the heat, cool the condenser better" if hot else "Warm the condenser"
        )
        if self.partial:
            return (
                f"the vapour would leave the saturation table of {self.name}, which has the range "
                f"{self.range}. {remedy}, or give a table that reaches further."
            )
        if hot:
            point = f"pass the critical point of {self.name} ({celsius(self.critical_temperature)})"
        else:
            point = (
                f"fall below the triple point of {self.name} "
                f"({celsius(self.triple_temperature)}), so the charge freezes"
            )
        return f"the vapour would {point}. {remedy}, or choose another fluid."

    @functools.cached_property
    def _fluid_parameter(self) -> float:
        temperature = float(self.temperature_at(0.1 * self.critical_pressure))
        if not self.temperatures[0] < temperature < self.temperatures[-1]:
            return math.nan
        sat = self._state(temperature, math.nan)
        return sat.pressure_slope / sat.surface_tension

    def _check(self, temperature: float, held: float) -> None:
        if abs(temperature - held) > 0.02:
            notes.warn(
                WarningCode.SATURATION_TABLE_RANGE,
                f"The saturation table of {self.name} has the range {self.range}, and is read "
                f"at {celsius(temperature)}. Outside the range its end values are used.",
                subject=f"{self.name} saturation table",
                severity=abs(temperature - held),
            )
        check_gaps(self.name, self.gaps, held - 1e-9, held + 1e-9)
        for what, source in self.sources.items():
            notes.cite(what, source)
        for doubt in self.doubts:
            if not doubt.low <= held <= doubt.high:
                notes.warn(WarningCode.DOUBTFUL_PROPERTY, doubt.message, subject=doubt.message)
        if self.glides is not None:
            notes.warn(
                WarningCode.TEMPERATURE_GLIDE,
                f"{self.name} is a mixture, with a glide of {np.interp(held, *self.glides):.2g} K "
                f"from its bubble point at {celsius(held)} to its dew point. It is solved as a "
                "pure fluid at the bubble point. The glide, and the resistance of its components' "
                "diffusion to boiling and condensing, are left out.",
                subject=f"{self.name} glide",
            )

    def at(self, temperature: float) -> Saturation:
        """The saturated state at a temperature in K. It warns of what the table lacks there."""
        temperature = in_si(temperature)
        low, high = float(self.temperatures[0]), float(self.temperatures[-1])
        held = min(temperature, high) if temperature > low else low
        if not notes.muted():
            self._check(temperature, held)
        return self._state(held, self._fluid_parameter)

    def _state(self, held: float, fluid_parameter: float) -> Saturation:
        knots = self.temperatures
        index = min(int(knots.searchsorted(held, "right")), knots.size - 1) - 1
        part = (held - knots[index]) / (knots[index + 1] - knots[index])
        below, above = self.logarithms[index : index + 2]
        values = np.exp(below + part * (above - below)).tolist()
        values += [self.molar_mass, self.critical_pressure, fluid_parameter]
        return Saturation(self.name, held, *values)

    def temperature_at(self, pressure: Values) -> Array:
        """The saturation temperature at a pressure in Pa."""
        return np.interp(
            np.log(np.maximum(in_si(pressure), 1e-300)), self.logarithms[:, 0], self.temperatures
        )

    @functools.cached_property
    def liquid(self) -> Fluid:
        """The saturated liquid as a fluid."""
        return Fluid(
            self.name,
            float(self.temperatures[0]),
            float(self.temperatures[-1]),
            np.exp(self.logarithms[:, 1:5].T),
            freezing_temperature=self.triple_temperature,
            molar_mass=self.molar_mass,
            temperatures=self.temperatures,
        )

    def suspension_at(self, temperature: float, particles: Particles | None) -> Saturation:
        """The saturated state with particles in the liquid."""
        state = self.at(temperature)
        if particles is None:
            return state
        particles.check(state.temperature, state.temperature, "the charge")
        pure: Properties = self.liquid.at(state.temperature)
        density, viscosity, heat, conductivity = map(
            float, particles.mix(self.liquid, pure, state.temperature)
        )
        return replace(
            state,
            liquid_density=density,
            liquid_viscosity=viscosity,
            liquid_specific_heat=heat,
            liquid_conductivity=conductivity,
        )
