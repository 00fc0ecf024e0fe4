"""Turns the condition on an outer surface into a boundary law."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fv.case.parts import Bore, OuterCondition
from fv.case.profiles import Profile
from fv.case.wall_material import WallMaterial
from fv.core import notes
from fv.core.arrays import Array, Values
from fv.core.constants import STEFAN_BOLTZMANN
from fv.core.fluid_states import Properties
from fv.core.model_errors import Effect
from fv.correlations import air_side
from fv.correlations.radiation import black_coefficient, radiating_fins
from fv.properties.fluid import Fluid
from fv.properties.named import named_fluid
from fv.transport.schedule import Clock, integral
from fv.transport.surfaces import LinearisedFlux, Surface

_MIN_DIFFERENCE = 0.01  # Still air has no coefficient without a difference of temperature, in K.
_PERFECT_CONDUCTOR = 1e9  # W/(m K)
_ISOTHERMAL_COEFFICIENT = 1e20  # W/(m² K), between a bath and the surface that has its temperature


@dataclass(eq=False)
class OuterBoundaryLaw:
    """A condition on a span of a tube, of this outer diameter."""

    outer: OuterCondition
    tube: Bore
    diameter: float
    span: tuple[float, float]
    clock: Clock

    def __post_init__(self) -> None:
        self._key, given = self.outer.imposed
        is_heat = self._key != "temperature"
        self._given = (
            given
            if isinstance(given, Profile)
            else self.clock.follow(given or 0.0, is_heat=is_heat)
        )
        self._ambient = self.clock.follow(self.outer.ambient) if self.outer.ambient else None

    @property
    def ambient(self) -> float | None:
        """The temperature of any surroundings, at the clock's time."""
        return self._ambient() if self._ambient else None

    @property
    def length(self) -> float:
        """The length of the span."""
        return self.span[1] - self.span[0]

    @cached_property
    def area(self) -> float:
        """The area of the bare tube."""
        return math.pi * self.diameter * self.length

    @cached_property
    def _ends(self) -> Array:
        return np.array(self.span)

    @cached_property
    def _air(self) -> Fluid:
        return named_fluid("air")

    @cached_property
    def fin_material(self) -> WallMaterial | None:
        """The material of any fins."""
        fins = self.outer.fins
        material = (fins.material or self.tube.material) if fins else None
        return material and material.resolved()

    def _finned(self, wall: float) -> air_side.FinnedTube | None:
        """Return the fins, with the conductivity that they have at their root."""
        if not ((fins := self.outer.fins) and self.fin_material):
            return None
        conductivity = float(self.fin_material.conductivity_at(wall))
        sizes = fins.height, fins.thickness, fins.pitch
        return air_side.FinnedTube(self.diameter, *sizes, conductivity)

    def imposed(self, faces: Array) -> Values:
        """Return the flux or the temperature between each two faces, at the clock's time."""
        if isinstance(self._given, Profile):
            if faces[0] == faces[-1]:  # This is the face of a step.
                return float(np.interp(faces[0], *np.transpose(self._given.rows)))
            return self._given.means(faces)
        return self._given() / (self.area if self._key == "power" else 1.0)

    def scheduled_heat(self) -> float | None:
        """Return the integral of a schedule of power or flux up to the clock's time, in J."""
        if not (self.outer.schedule and self.outer.imposes_heat):
            return None
        heat = integral(self.outer.schedule, self.clock.time)
        return heat * (1.0 if self._key == "power" else self.area)

    def _mean(self) -> float:
        value = self.imposed(self._ends)
        return value if isinstance(value, float) else float(value[0])

    def _fixed_condition(self, value: Values) -> LinearisedFlux:
        return (
            LinearisedFlux(0.0, math.inf, value)
            if self.outer.temperature
            else LinearisedFlux(value)
        )

    def source(self) -> float:
        """Return the present mean temperature of the surroundings or the surface, or zero."""
        return self._mean() if self.outer.temperature else self.ambient or 0.0

    def heat(self) -> float:
        """Return the imposed heat rate of the whole span, in W."""
        return self.flux() * self.area

    def flux(self) -> float:
        """Return the mean imposed flux at the clock's time, in W/m², or zero if there is none."""
        return 0.0 if self.outer.temperature or self.outer.ambient else self._mean()

    def lumped(self, wall: float) -> LinearisedFlux:
        """Return the law of the whole span at one wall temperature, as a chord."""
        if (ambient := self.ambient) is None:
            return self._fixed_condition(self._mean())
        radiation = self._emissivity(wall) * black_coefficient(wall, ambient)
        return LinearisedFlux(0.0, self._convection(wall) + radiation, ambient)

    def _convection(self, wall: float) -> float:
        """Return the coefficient of convection, referred to the bare tube's area."""
        factor = Effect.AIR_SIDE.factor(self.span) if self.outer.in_air else 1.0
        return factor * self._convection_on(self._finned(wall), wall)

    def _convection_on(self, finned: air_side.FinnedTube | None, wall: float) -> float:
        outer, ambient = self.outer, self.ambient
        assert ambient
        if not outer.in_air:
            given = outer.coefficient or 0.0
            return air_side.annular_fins(finned, given) if finned else given
        film = max((wall + ambient) / 2, 1.0)
        air = self._air.at(film)
        expansion = max(abs(wall - ambient), _MIN_DIFFERENCE) / film
        if speed := outer.air_velocity:
            moving = (
                air_side.fins_in_moving_air(air, speed, finned)
                if finned
                else air_side.tube_in_moving_air(air, speed, self.diameter)
            )
            # A breeze too faint to matter leaves natural convection.
            with notes.collecting(muted=True):
                if moving >= self._natural_convection(air, expansion, finned):
                    return moving
        return self._natural_convection(air, expansion, finned)

    def _natural_convection(
        self, air: Properties, expansion: float, finned: air_side.FinnedTube | None
    ) -> float:
        inclination = self.tube.inclination
        if finned:
            return air_side.fins_in_still_air(air, expansion, finned, inclination)
        return air_side.tube_in_still_air(air, expansion, self.diameter, self.length, inclination)

    def _emissivity(self, wall: float) -> float:
        """Return the emissivity at which a bare tube would radiate as this one and its fins do."""
        emissivity, finned, ambient = self.outer.emissivity or 0.0, self._finned(wall), self.ambient
        if not (emissivity and finned and ambient):
            return emissivity
        # Fins of one temperature show the air's own coefficient.
        wall, ideal = max(wall, 1.0), replace(finned, conductivity=_PERFECT_CONDUCTOR)
        convection = self._convection_on(ideal, wall) / sum(finned.areas)
        together = radiating_fins(finned, emissivity, convection, wall, ambient)
        added = together - air_side.annular_fins(finned, convection)
        return max(added, 0.0) / black_coefficient(wall, ambient)

    def _radiation(self, surface: Surface, wall: float, ambient: float) -> tuple[Values, Values]:
        """Return each row's tangent to ε σ (Ta⁴ − T⁴): its flux at the ambient, and its slope."""
        if not (strength := STEFAN_BOLTZMANN * self._emissivity(wall)):
            return 0.0, 0.0
        # Under an imposed heat the first step overshoots far, but its flux is about right.
        leaving = -surface.heat / surface.area
        by_flux = (np.abs(leaving) / strength + ambient**4) ** 0.25
        point = np.clip(surface.temperature, 1.0, np.where(leaving > 0, by_flux, np.inf))
        slope = 4 * strength * point**3
        return strength * (ambient**4 - point**4) + slope * (point - ambient), slope

    def __call__(self, surface: Surface) -> LinearisedFlux:
        if surface.node:
            return LinearisedFlux(
                0.0, _ISOTHERMAL_COEFFICIENT, surface.node.temperature, _ISOTHERMAL_COEFFICIENT
            )
        if (ambient := self.ambient) is None:
            return self._fixed_condition(self.imposed(surface.faces))
        wall = surface.mean(surface.temperature)
        coefficient, growth = self._convection(wall), 0.0
        if self.outer.in_air:
            # Still air's coefficient grows with the difference; lagging that would make it cycle.
            with notes.collecting(muted=True):
                growth = (
                    max(self._convection(wall + 0.01 * (wall - ambient)) - coefficient, 0) / 0.01
                )
        flux, slope = self._radiation(surface, wall, ambient)
        flux = flux + growth * (surface.temperature - ambient)
        return LinearisedFlux(flux, coefficient + growth + slope, ambient)
