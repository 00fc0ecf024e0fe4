"""Finds the heat and the condensate that a stream gives to the outside of a bank's tubes."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fv.core import notes
from fv.core.arrays import Array, Values
from fv.core.model_errors import Effect
from fv.correlations.air_side import FinnedTube, annular_fins
from fv.correlations.tube_banks import TubeBank
from fv.devices.bank.schema import BankCase
from fv.devices.bank.streams import BankStream, State
from fv.properties.wet_gas import WATER_MOLAR_MASS
from fv.transport.surfaces import LinearisedFlux, Surface

# A fin's rise above its root is taken as a parabola. These are Gauss's three points on it, each
# divided by the fin's mean rise, and their weights.
_RISES = 1.5 * (1 - (0.5 + math.sqrt(0.15) * np.array([[1.0], [0.0], [-1.0]])) ** 2)
_WEIGHTS = np.array([5, 8, 5]) / 18
_FIN_ITERATIONS, _DIFFERENCE = 20, 1e-4


class Film(NamedTuple):
    """The film of the stream on each row, or on one."""

    coefficient: Array
    """That of the sensible heat on the surface itself, in W/(m² K)."""
    mass_coefficient: Array
    """The vapour's flux for each unit of ln[(1 − x_wall)/(1 − x)], in kg/(m² s)."""
    fin_resistance: Array
    """The mean rise of a fin above its root, divided by its mean flux, in m² K/W."""


class Side:
    """One end of all the tubes, and the stream that crosses it."""

    def __init__(self, case: BankCase, end: str, name: str, stream: BankStream) -> None:
        self.name, self.stream, self.end = name, stream, case.ends[end]
        self._condenses = bool(stream.moisture) and end == "evaporator"
        bank, diameter = case.bank, case.diameter(end)
        self._fin_material = self.end.fins and (self.end.fins.material or case.tube.material)
        pitches = bank.transverse_pitch, bank.longitudinal_pitch
        fins = self._finned(diameter, float(stream.inlet.temperature))
        self.bank = TubeBank(diameter, *pitches, bank.rows, bank.layout == "staggered", fins)
        self.area = math.pi * diameter * self.end.length * bank.tubes_per_row
        """The area of a row's tubes without their fins."""
        self._free_area = self.bank.gap * self.end.length * bank.tubes_per_row
        self._fins, self._between = fins.areas if fins else (0.0, 1.0)

    def _finned(self, diameter: float, root: float) -> FinnedTube | None:
        if not ((fins := self.end.fins) and self._fin_material):
            return None
        conductivity = float(self._fin_material.conductivity_at(root))
        return FinnedTube(diameter, fins.height, fins.thickness, fins.pitch, conductivity)

    def mass_velocity(self, state: State) -> Array:
        """Return that of the narrowest gaps, in kg/(m² s)."""
        return self.stream.dry_flow * (1 + state.humidity) / self._free_area

    def reynolds(self, state: State) -> Array:
        """Return each row's Reynolds number."""
        viscosity = self.stream.properties(state).viscosity
        return np.asarray(self.mass_velocity(state) * self.bank.diameter / viscosity)

    def _coefficient(self, state: State, walls: Array) -> Array:
        if self.end.coefficient:
            return np.full_like(walls, self.end.coefficient)
        fluid, dry = self.stream.properties(state), self.stream.dry
        pairs = zip(self.reynolds(state).tolist(), np.ravel(fluid.prandtl).tolist(), strict=True)
        nusselt = np.array([self.bank.nusselt(*pair) for pair in pairs])
        if not dry.media[0].base.gas:
            nusselt *= (fluid.prandtl / dry.at(walls).prandtl) ** 0.25
        factor = Effect.BANK_CONVECTION.factor(self.name)
        return np.asarray(factor * nusselt * fluid.conductivity / self.bank.diameter)

    def film(self, state: State, walls: Array) -> Film:
        """Return the film on each row, between its stream and its mean outer wall.

        The mass transfer follows by Chilton and Colburn's (1934) analogy. The fins take the
        efficiency of their root's whole flux, latent heat included, after McQuiston (1975).
        """
        stream, coefficient = self.stream, self._coefficient(state, walls)
        film = Film(coefficient, 0 * coefficient, 0 * coefficient)
        if self._condenses and stream.moisture:
            fluid, share = stream.properties(state), stream.vapour_share(state.humidity)
            molar_mass = stream.dry.molar_mass * (1 - share) + WATER_MOLAR_MASS * share
            diffusion = fluid.density * stream.moisture.diffusivity(state.temperature)
            lewis = fluid.conductivity / (fluid.specific_heat * diffusion)
            mass = (
                coefficient
                / fluid.specific_heat
                * lewis ** (-2 / 3)
                * WATER_MOLAR_MASS
                / molar_mass
            )
            film = film._replace(mass_coefficient=mass * Effect.BANK_CONDENSATION.factor())
        if not self.end.fins:
            return film
        difference, flux = state.temperature - walls, self._fluxes(state, film, walls)[0]
        apparent = np.divide(flux, difference, out=coefficient.copy(), where=difference > 1e-6)
        resistances = []
        for own, root in zip(apparent.tolist(), walls.tolist(), strict=True):
            fins = self._finned(self.bank.diameter, root)
            assert fins
            efficiency = (annular_fins(fins, own) / own - self._between) / self._fins
            resistances.append((1 / efficiency - 1) / own)
        return film._replace(fin_resistance=np.array(resistances))

    def _fluxes(self, state: State, film: Film, surface: Array) -> tuple[Array, Array]:
        """Return the fluxes of heat and of condensate onto a surface at this temperature."""
        stream, sensible = self.stream, film.coefficient * (state.temperature - surface)
        if not (self._condenses and (moisture := stream.moisture)):
            return sensible, 0 * sensible
        ratio = (1 - stream.saturated_share(surface)) / (1 - stream.vapour_share(state.humidity))
        water = film.mass_coefficient * np.log(np.maximum(ratio, 1.0))
        latent = moisture.vapour_enthalpy(state.temperature) - moisture.liquid_enthalpy(surface)
        return sensible + water * latent, water

    def fluxes(self, state: State, film: Film, wall: Array) -> tuple[Array, Array]:
        """Return the fluxes of heat and of condensate, on the area of the tube without its fins."""
        heat, water = self._fluxes(state, film, wall)
        if not self._fins:
            return heat, water
        gain = film.coefficient * film.fin_resistance
        rise = gain / (1 + gain) * (state.temperature - wall)  # This is the rise of a dry fin.
        on_fins = film.coefficient * (state.temperature - wall - rise), 0 * rise
        for _ in range(_FIN_ITERATIONS if water.any() else 0):
            points = wall + _RISES * np.array([[rise], [rise + _DIFFERENCE]])
            (flux, beside), (wet, _) = _WEIGHTS @ np.array(self._fluxes(state, film, points))
            on_fins, slope = (flux, wet), 1 + film.fin_resistance * (flux - beside) / _DIFFERENCE
            step = (film.fin_resistance * flux - rise) / slope
            if np.abs(step).max() < 1e-9:
                break
            rise = rise + step
        return (
            self._between * heat + self._fins * on_fins[0],
            self._between * water + self._fins * on_fins[1],
        )

    def pressure_drops(self, state: State) -> Array:
        """Return the pressure drop of each row, in Pa."""
        heads = [self.bank.loss(reynolds) for reynolds in self.reynolds(state).tolist()]
        density = self.stream.properties(state).density
        return np.asarray(heads * self.mass_velocity(state) ** 2 / (2 * density))


@dataclass(eq=False)
class StreamLaw:
    """The boundary condition of one row's tube, at the mean state of its stream."""

    side: Side
    state: State
    film: Film

    def fluxes(self, wall: Values) -> tuple[Array, Array]:
        """Return the fluxes of heat and of condensate onto a wall of this temperature."""
        with notes.collecting(muted=True):
            return self.side.fluxes(self.state, self.film, np.atleast_1d(wall))

    def __call__(self, surface: Surface) -> LinearisedFlux:
        # At the dew point, the steeper slope below it keeps the iteration stable.
        wall = surface.temperature
        flux, beside = self.fluxes(np.append(wall, wall - _DIFFERENCE))[0].reshape(2, -1)
        return LinearisedFlux(flux, (beside - flux) / _DIFFERENCE, wall)
