"""The reduction of a thermosyphon's log to resistances and boiling coefficients."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fv.assembly import media
from fv.assembly.streams import Passage
from fv.case.log import LoggedJacket
from fv.case.two_ends import TwoEndedCase
from fv.core import notes
from fv.core.arrays import Array, Values
from fv.core.errors import InputError, within
from fv.core.warning_codes import WarningCode
from fv.correlations.reduction import film_coefficient, inner_flux, wall_resistance
from fv.devices.loop.schema import LoopCase
from fv.lab import two_phase_models
from fv.lab.findings import (
    Findings,
    Place,
    by_place,
    check_balance,
    leave_out,
    refuse_keys,
    require_on_tube,
    shares_of_length,
    steady_power,
)
from fv.lab.instruments import Instruments, Unusable
from fv.lab.uncertainty import Errors, no_errors, nominal, propagate
from fv.lab.windows import Window
from fv.properties.fluid import Medium
from fv.properties.named import named_fluid

_TUBE_KEYS = (
    *("inlet", "outlet", "mass_flow", "volume_flow"),
    *("pressure_drop", "inlet_pressure", "taps", "calibration"),
)
_INWARD = {"evaporator": 1.0, "condenser": -1.0}
_STRAY_K = 20.0
_CONDENSING, _COLD_VAPOUR = "condenser_coefficient_W_m2K", "condenser_vapour_temperature_K"
Sensors = Mapping[str, list[int]]
"""The sound wall sensors of the evaporator, the condenser, the adiabatic section and the tips."""


class TwoPhaseRig:
    """A case with an evaporator and a condenser, and its log."""

    def __init__(self, case: TwoEndedCase, instruments: Instruments) -> None:
        self.case, self.instruments, self.log = case, instruments, instruments.log
        refuse_keys(self.log, case.kind, *_TUBE_KEYS)
        if not isinstance(case, LoopCase):
            refuse_keys(self.log, case.kind, "condenser_vapour")
        require_on_tube(self.log, case.tube.length)
        if not any(self._section(sensor.position) == "evaporator" for sensor in self.log.wall):
            start, stop = case.span("evaporator")
            raise InputError(
                f"log.wall: no sensor lies on the evaporator, which runs from {start:g} to "
                f"{stop:g} m. Add one."
            )
        sensors = {"evaporator": self.log.evaporator_jacket, "condenser": self.log.condenser_jacket}
        self.jackets = {end: (s, *self._jacket_fluid(end, s)) for end, s in sensors.items() if s}
        if self.log.heat_from == "stream" and not self.jackets:
            raise InputError("log.heat_from: no jacket is logged. Add one, or remove this key.")
        if not (self.log.heater or self.jackets or self._power_of_the_case()):
            raise InputError("log.heater: is missing. Add it, a jacket's sensors or a power.")
        self.fluid = media.charge_fluid("charge", case.charge)

    def _jacket_fluid(self, end: str, sensors: LoggedJacket) -> tuple[Medium, float]:
        """The fluid and the flow that the case gives a jacket; water if it has none there."""
        jacket = self.case.ends[end].jacket if end in self.case.ends else None
        if jacket is None:
            if not sensors.given("mass_flow", "volume_flow"):
                raise InputError(
                    f"log.{end}_jacket.mass_flow: is missing. Add it or a volume_flow."
                )
            return named_fluid("water"), math.nan
        with within(f"{end}.jacket.fluid"):
            medium = media.medium(jacket.fluid, jacket.at_start().temperature)
        passage = Passage(self.case.tube.outer_diameter / 2, jacket.diameter / 2)
        return medium, passage.mass_flow(jacket, medium)

    def _power_of_the_case(self) -> float:
        end = self.case.evaporator
        return steady_power(end, math.pi * self.case.tube.outer_diameter * end.length)

    def _section(self, position: float) -> str:
        for end in self.case.ends:
            start, stop = self.case.span(end)
            if start * (1 - 1e-9) <= position <= stop * (1 + 1e-9):
                return end
        beyond = self.case.condenser and position > self.case.span("condenser")[1]
        return "tip" if position < self.case.evaporator.start or beyond else "adiabatic"

    def _heats(self, window: Window, error: Errors) -> dict[str, Values]:
        """The heat rate, with each measurement of it and each jacket's stream."""
        figures: dict[str, Values] = {}
        rates = []
        if self.log.heater:
            powers = [self.instruments.power(heater, window, error) for heater in self.log.heater]
            figures["electric_power_W"] = np.sum(powers, axis=0)
            rates.append(figures["electric_power_W"])
        for end, jacket in self.jackets.items():
            flow, inlet, outlet, gained = self.instruments.stream(*jacket, window, error)
            rates.append(-_INWARD[end] * gained)
            figures |= {
                f"{end}_jacket_mass_flow_kg_s": flow,
                f"{end}_jacket_inlet_temperature_K": inlet,
                f"{end}_jacket_outlet_temperature_K": outlet,
                f"{end}_jacket_heat_rate_W": rates[-1],
            }
        if len(rates) > 1:
            figures["balance_deviation"] = rates[0] / rates[-1] - 1
        if not rates:
            notes.warn(
                WarningCode.VALUE_FROM_CASE,
                "No heater or jacket is logged, so every window takes the case's power.",
            )
            rates.append(self._power_of_the_case() * self.instruments.factor("heater", error))
        skip_heaters = self.log.heat_from == "stream" and bool(self.log.heater)
        return {"heat_rate_W": rates[skip_heaters]} | figures

    def heat(self, window: Window) -> float:
        """The heat rate of a window in which the evaporator's temperature is known."""
        heat = nominal(self._heats(window, no_errors)["heat_rate_W"])
        walls = (s for s in self.log.wall if self._section(s.position) == "evaporator")
        if not any(self.instruments.average(sensor, window) for sensor in walls):
            raise Unusable("no sensor of the evaporator has good readings")
        return heat

    def prepare(self, windows: Sequence[Window]) -> dict[str, Any]:
        """The windows share nothing."""
        return {}

    def _reading(self, place: int, window: Window, error: Errors = no_errors) -> Array:
        return self.instruments.temperature(self.log.wall[place], window, error)

    def _sound_sensors(self, window: Window) -> Sensors:
        """A cold tip or a dry patch is real, so only a sensor far off its section is left out."""
        found: dict[str, dict[int, float]] = {}
        for place, sensor in sorted(enumerate(self.log.wall), key=lambda item: item[1].position):
            if self.instruments.average(sensor, window):
                section = found.setdefault(self._section(sensor.position), {})
                section[place] = nominal(self._reading(place, window))
            elif not self.instruments.channels[sensor.channel].fault:
                leave_out(sensor, window, "most of its readings there are bad")
        medians = {name: float(np.median(list(own.values()))) for name, own in found.items()}
        reach = max(_STRAY_K, 2 * float(np.ptp(list(medians.values()))))
        for name, own in found.items():
            off = {place: value - medians[name] for place, value in own.items()}
            for place in (p for p in off if len(off) > 2 and abs(off[p]) > reach):
                del own[place]
                reason = f"it reads {off[place]:+.1f} K from the other sensors of its section"
                leave_out(self.log.wall[place], window, reason)
        if not found["evaporator"]:
            raise InputError(
                f"log.wall: the evaporator's sensors disagree by tens of kelvin in window "
                f"{window.name}. Name the bad ones in log.exclude."
            )
        return {name: list(own) for name, own in found.items() if own}

    def _vapour(self, window: Window, sensors: Sensors, error: Errors) -> Array | None:
        """From a thermometer, a pressure, the adiabatic wall or the case, in that order."""
        try:
            if self.log.vapour:
                return self.instruments.temperature(self.log.vapour, window, error)
            if self.log.vapour_pressure:
                pressure = self.instruments.signal(self.log.vapour_pressure, window, error)
                low, high = np.exp(self.fluid.logarithms[[0, -1], 0])
                if not low < pressure.mean() < high:
                    raise Unusable(f"{self.fluid.name} does not boil at {pressure.mean():.4g} Pa")
                return self.fluid.temperature_at(pressure)
        except Unusable as fault:
            notes.warn(
                WarningCode.CHANNEL_LEFT_OUT,
                f"Window {window.name} does without the vapour's sensor: {fault}.",
            )
        if "adiabatic" in sensors:
            return np.mean([self._reading(p, window, error) for p in sensors["adiabatic"]], axis=0)
        if self.case.vapour and isinstance(given := self.case.vapour.temperature, float):
            notes.warn(
                WarningCode.VALUE_FROM_CASE,
                "The vapour's temperature is not logged, so it is that of the case.",
            )
            return given + self.log.uncertainty.thermometer * error("vapour of the case")
        notes.warn(
            WarningCode.RESULT_UNAVAILABLE,
            "There are no boiling or condensing coefficients without the vapour's temperature. "
            "Add log.vapour, log.vapour_pressure or a sensor on the adiabatic section.",
        )
        return None

    def _condenser_vapour(self, window: Window, error: Errors) -> Array | None:
        """A loop's vapour is colder there, by what it loses in its line."""
        try:
            sensor = self.log.condenser_vapour
            return self.instruments.temperature(sensor, window, error) if sensor else None
        except Unusable as fault:
            notes.warn(
                WarningCode.CHANNEL_LEFT_OUT,
                f"Window {window.name} does without the condenser's vapour: {fault}.",
            )
            return None

    def _walls(
        self, window: Window, sensors: Sensors, heat: Values, error: Errors
    ) -> dict[int, dict[str, Values]]:
        """The temperatures at each sensor, with the flux even over each end."""
        tube, factor = self.case.tube, self.instruments.factor
        bore = tube.inner_diameter * factor("bore", error)
        conductivity = tube.material.solid().conductivity * factor("wall_conductivity", error)
        wall, found = wall_resistance(bore, tube.outer_diameter, conductivity), {}
        for section, places in sensors.items():
            for place in places:
                reading = self._reading(place, window, error)
                local: dict[str, Values] = {"sensor_temperature_K": reading}
                if end := self.case.ends.get(section):
                    flux = _INWARD[section] * inner_flux(heat, bore, end.length)
                    outer = reading - flux * self.log.wall[place].contact_resistance
                    local |= {
                        "outer_wall_temperature_K": outer,
                        "inner_wall_temperature_K": outer - flux * wall,
                        "wall_heat_flux_W_m2": flux,
                    }
                found[place] = local
        return found

    def _overall(
        self,
        sensors: Sensors,
        walls: Mapping[int, Mapping[str, Values]],
        heat: Values,
        vapour: Values | None,
        cold_vapour: Values | None,
    ) -> tuple[dict[str, Values], dict[int, Values]]:
        """The figures of the whole device, and the coefficient at each sensor."""
        figures: dict[str, Values] = {} if vapour is None else {"vapour_temperature_K": vapour}
        local: dict[int, Values] = {}
        vapours: dict[str, Values | None] = dict.fromkeys(self.case.ends, vapour)
        if cold_vapour is not None:
            vapours["condenser"], figures[_COLD_VAPOUR] = cold_vapour, cold_vapour
        for end in (end for end in self.case.ends if end in sensors):
            places = sensors[end]
            outer, inner, flux = (
                np.array([walls[place][key] for place in places])
                for key in (
                    "outer_wall_temperature_K",
                    "inner_wall_temperature_K",
                    "wall_heat_flux_W_m2",
                )
            )
            figures[f"{end}_wall_temperature_K"] = outer.mean(axis=0)
            if (beside := vapours[end]) is not None:
                each = np.asarray(film_coefficient(flux, inner, 0.0, beside))
                local |= dict(zip(places, each, strict=True))
                positions = [self.log.wall[place].position for place in places]
                mean = film_coefficient(flux.mean(axis=0), inner.mean(axis=0), 0.0, beside)
                figures[f"{end}_coefficient_W_m2K"] = mean
                shares = shares_of_length(positions, *self.case.span(end))
                figures[f"{end}_mean_local_coefficient_W_m2K"] = shares @ each
        cold = figures.get("condenser_wall_temperature_K") if self.case.condenser else vapour
        if cold is not None:
            figures = {
                "resistance_K_W": (figures["evaporator_wall_temperature_K"] - cold) / heat
            } | figures
        return figures, local

    def _drop_backward_films(self, findings: Findings, sensors: Sensors, window: Window) -> None:
        """A wall on the wrong side of the vapour's temperature has no coefficient."""
        key, figures = "heat_transfer_coefficient_W_m2K", findings.figures
        for end in self.case.ends:
            places = [place for place in sensors.get(end, []) if (place, key) in figures]
            if wrong := [
                place for place in places if not 0 < findings.value(key, place) < math.inf
            ]:
                channels = ", ".join(self.log.wall[place].channel for place in wrong)
                notes.warn(
                    WarningCode.RESULT_UNAVAILABLE,
                    f"In window {window.name} the {end}'s wetted wall is no "
                    f"{'warmer' if _INWARD[end] > 0 else 'colder'} than the vapour at channels "
                    f"{channels}, so there is no local coefficient there.",
                )
                gone: list[tuple[Place, str]] = [(place, key) for place in wrong]
                gone.append((None, f"{end}_mean_local_coefficient_W_m2K"))
                if not 0 < findings.value(f"{end}_coefficient_W_m2K") < math.inf:
                    gone.append((None, f"{end}_coefficient_W_m2K"))
                for entry in gone:
                    del figures[entry]

    def reduce(self, window: Window, simulate: bool) -> Findings:
        """The figures of a window, beside the models and the simulation."""
        sensors = self._sound_sensors(window)

        def model(error: Errors) -> dict[tuple[Place, str], Values]:
            heats = self._heats(window, error)
            heat, vapour = heats["heat_rate_W"], self._vapour(window, sensors, error)
            walls = self._walls(window, sensors, heat, error)
            cold_vapour = self._condenser_vapour(window, error)
            overall, local = self._overall(sensors, walls, heat, vapour, cold_vapour)
            for place, coefficient in local.items():
                walls[place]["heat_transfer_coefficient_W_m2K"] = coefficient
            return by_place(heats | overall, walls)

        findings = Findings(propagate(model))
        self._drop_backward_films(findings, sensors, window)
        check_balance(findings, window)
        films = [(None, key) in findings.figures for key in (_CONDENSING, _COLD_VAPOUR)]
        if isinstance(self.case, LoopCase) and films == [True, False]:
            notes.warn(
                WarningCode.CONDENSER_VAPOUR_NOT_LOGGED,
                "The condenser's coefficients are taken from the evaporator's vapour, so they "
                "include the vapour line, and may be far below the film's. Add "
                "log.condenser_vapour.",
            )
        two_phase_models.add_models(findings, self.case, self.fluid, sensors)
        if simulate and (solved := two_phase_models.simulation(findings, self.case, window)):
            self._add_simulation(findings, sensors, solved)
        return findings

    def _add_simulation(
        self, findings: Findings, sensors: Sensors, summary: Mapping[str, Any]
    ) -> None:
        """The simulated wall is reduced at the real one's sensors, and in the same way."""
        heat, walls = summary["heat_rate_W"], {}
        for end, table in self.case.ends.items():
            flux = _INWARD[end] * inner_flux(heat, self.case.tube.inner_diameter, table.length)
            for place in sensors.get(end, []):
                walls[place] = summary["probes"][str(place)] | {"wall_heat_flux_W_m2": flux}
        cold_vapour = summary[_COLD_VAPOUR] if (None, _COLD_VAPOUR) in findings.figures else None
        vapour = summary["vapour_temperature_K"]
        overall, local = self._overall(sensors, walls, heat, vapour, cold_vapour)
        two_phase_models.predict_simulated(findings, summary, overall, walls, local)
