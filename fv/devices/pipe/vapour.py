"""Builds the vapour round a pipe that is one end of a thermosyphon, and the lumped other end."""

import math
from dataclasses import dataclass

import numpy as np

from fv.assembly.builder import Assembly
from fv.assembly.media import charge_fluid
from fv.core.arrays import Array
from fv.devices.pipe.schema import PipeCase, Zone
from fv.devices.pipe.vapour_schema import OtherEnd, SharedVapour
from fv.phase_change.coefficients import Boiling, Condensing
from fv.phase_change.vapour import FIRST_GUESS, Condenser, Evaporator, Vapour
from fv.transport.surfaces import BoundaryLaw, LinearisedFlux

_ESTIMATED_COEFFICIENT = 5000.0  # W/(m² K)


def _other_end_boils(case: PipeCase) -> bool:
    return any(zone.phase_change == "condenser" for zone in case.zone)


def resolved_vapour(case: PipeCase) -> SharedVapour | None:
    """Check the vapour's fluid, and return its table with the other end's defaults filled in."""
    if not (vapour := case.vapour):
        return None
    charge_fluid("vapour", vapour, vapour.temperature)
    if not vapour.other_end:
        return vapour
    end = vapour.other_end.as_end("evaporator" if _other_end_boils(case) else "condenser")
    return vapour.model_copy(update={"other_end": end.filled(diameter=case.other_end_diameter)})


def estimated_vapour_flux(case: PipeCase, zone: Zone) -> LinearisedFlux | None:
    """Estimate the vapour's law on a zone, or return None if the vapour does not wet it."""
    if not (zone.phase_change and case.vapour):
        return None
    end, (start, stop) = case.vapour.other_end, case.span(zone)
    if temperature := (end or case.vapour).temperature:
        return LinearisedFlux(0.0, _ESTIMATED_COEFFICIENT, temperature)
    power = abs((end and end.power) or 0.0) * (1 if zone.phase_change == "condenser" else -1)
    return LinearisedFlux(power / (math.pi * case.diameter_at(zone) * (stop - start)))


@dataclass(frozen=True)
class LumpedEnd:
    """The other end, as a vertical tube of the given area."""

    table: OtherEnd
    vapour: Vapour
    boils: bool
    place: str | None = None

    @property
    def model(self) -> Boiling | Condensing:
        """The model of boiling or condensing on the wetted side."""
        end = self.table
        assert end.model and end.diameter
        shape = end.model, end.diameter, end.area / (math.pi * end.diameter)
        if self.boils:
            return Boiling(
                *shape,
                settings=end.settings,
                natural_convection=end.natural_convection,
                place=self.place,
            )
        return Condensing(*shape, settings=end.settings, place=self.place)

    def supplied(self, temperature: float) -> float:
        """Return the heat rate that this end gives to a vapour at this temperature."""
        end, model, sat = self.table, self.model, self.vapour.fluid.at(temperature)
        if end.temperature is None:
            return abs(end.power or 0.0) * (1 if self.boils else -1)
        if self.vapour.first_guess:
            return FIRST_GUESS * end.area * (end.temperature - temperature)
        if isinstance(model, Boiling):
            return end.area * float(model.curve(sat).flux(end.temperature - temperature))
        return -model.heat_rate(sat, temperature - end.temperature)

    def wall_temperature(self) -> float:
        """Return the temperature of the wetted side."""
        model, sat, heat = self.model, self.vapour.state(), self.supplied(self.vapour.temperature)
        if isinstance(model, Boiling):
            model.below_onset(sat, heat / self.table.area)
            difference = float(model.curve(sat).superheat(heat / self.table.area))
        else:
            difference = heat / (model.coefficient(sat, -heat) * self.table.area)
        return self.table.temperature or self.vapour.temperature + difference


class PipeVapour:
    """Puts the vapour of a resolved case on the zones that it wets."""

    def __init__(self, case: PipeCase, tube: Assembly) -> None:
        table = case.vapour
        assert table
        start = table.temperature or tube.start_temperature
        given = (lambda: start) if table.temperature else None
        self.vapour = vapour = Vapour(start, fluid=charge_fluid("vapour", table), given=given)
        tube.energy.nodes += [] if given else [vapour]
        self.other_end: LumpedEnd | None = None
        several = sum(bool(zone.phase_change) for zone in case.zone) > 1
        if table.other_end:
            place = "the other end" if several else None
            self.other_end = end = LumpedEnd(table.other_end, vapour, _other_end_boils(case), place)
            tube.energy.add_node_source([vapour], lambda at: np.array([end.supplied(float(at[0]))]))
        self.surfaces = [
            tube.add_outer_surface(
                patch,
                self._law(case, zone, tube.faces(patch.name), patch.name if several else None),
                vapour.node,
            )
            for zone, patch in zip(case.zone, tube.layout.patches, strict=True)
            if zone.phase_change
        ]

    def boiling_model(self) -> Boiling | None:
        """Return the published model that acts on the wall that boils most, if any boils."""
        walls = [
            (-surface.total, float(surface.area.sum()), surface.law.model)
            for surface in self.surfaces
            if isinstance(surface.law, Evaporator)
        ]
        if (end := self.other_end) and isinstance(end.model, Boiling):
            walls.append((end.supplied(self.vapour.temperature), end.table.area, end.model))
        if not walls:
            return None
        heat, area, model = max(walls, key=lambda wall: wall[0])
        return model.chosen(self.vapour.state(), heat / area)

    def _law(self, case: PipeCase, zone: Zone, faces: Array, place: str | None) -> BoundaryLaw:
        assert zone.model
        inclination, diameter = case.tube.inclination, case.diameter_at(zone)
        shape = zone.model, diameter, float(faces[-1] - faces[0])
        if zone.phase_change == "condenser":
            film = Condensing(
                *shape, inclination, outside=True, settings=zone.settings, place=place
            )
            return Condenser(self.vapour, film, faces - faces[0])
        pool = Boiling(
            *shape,
            settings=zone.settings,
            natural_convection=zone.natural_convection,
            height=diameter + shape[2] * abs(math.sin(inclination)),
            place=place,
        )
        return Evaporator(self.vapour, pool)
