"""The reduction of a heated tube's log to Nusselt numbers and friction."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from fv.assembly import media
from fv.core import notes
from fv.core.arrays import Array, Values
from fv.core.errors import InputError, choose, located, within
from fv.core.warning_codes import WarningCode
from fv.correlations.convection import LAMINAR_REYNOLDS
from fv.correlations.exchanger import log_mean
from fv.correlations.reduction import film_coefficient
from fv.devices.pipe.schema import PipeCase
from fv.lab import calibration, tube_models
from fv.lab.findings import (
    Findings,
    Place,
    by_place,
    check_balance,
    far_from_the_rest,
    leave_out,
    refuse_keys,
    require_on_tube,
    shares_of_length,
)
from fv.lab.instruments import Instruments, Unusable
from fv.lab.tube import Station, TubeState, heated_zones, heater_spans
from fv.lab.uncertainty import Errors, no_errors, nominal, propagate
from fv.lab.windows import Window

_ON = 0.01  # of the strongest heater's power for each metre
_NEAR_BULK = 0.05


def _heated_span(state: TubeState) -> tuple[float, float, float]:
    """Where the heating starts and ends, and the least flux that counts as heating."""
    strengths = [abs(nominal(part.power)) / (part.end - part.start) for part in state.heating]
    least = _ON * max(strengths)
    on = [
        part for part, strength in zip(state.heating, strengths, strict=True) if strength >= least
    ]
    return min(p.start for p in on), max(p.end for p in on), least / (np.pi * nominal(state.bore))


def _means(
    state: TubeState, stations: Sequence[Station], coefficients: Sequence[Values], shares: Array
) -> dict[str, Array]:
    """From stations in the order of their positions, each standing for its share of the length."""
    fluxes = np.array([station.flux for station in stations])
    differences = fluxes / np.array(coefficients).reshape(len(stations), -1)
    flux, conduction = shares @ fluxes, state.mean_fluid.conductivity / state.diameter
    mean = flux / (shares @ differences)
    return {
        "mean_heat_transfer_coefficient_W_m2K": mean,
        "mean_nusselt": mean / conduction,
        "log_mean_nusselt": flux / log_mean(differences[0], differences[-1]) / conduction,
    }


class TubeRig:
    """A pipe case and its log."""

    def __init__(self, case: PipeCase, instruments: Instruments) -> None:
        self.case, self.instruments, self.log = case, instruments, instruments.log
        refuse_keys(self.log, "pipe", "vapour", "vapour_pressure", "condenser_vapour")
        refuse_keys(self.log, "pipe", "evaporator_jacket", "condenser_jacket")
        require_on_tube(self.log, case.tube.length)
        for key in ("inlet", "outlet"):
            if not self.log.given(key):
                raise InputError(f"log.{key}: is missing. Give the channel of its temperature.")
        for number, zone in enumerate(case.zone):
            if zone.jacket or zone.profile:
                raise InputError(
                    f"zone.{number}.{'jacket' if zone.jacket else zone.imposed[0]}: a log is "
                    "reduced for heaters of uniform flux alone. Give the zone a power, or set the "
                    "means beside the model in measurements.csv."
                )
        if not heater_spans(case) and not heated_zones(case):
            raise InputError("log.heater: is missing. Add the heaters, or a zone with a power.")
        with within("fluid"):
            self.medium = media.medium(case.fluid, case.inlet.temperature)
        self._reference: tuple[Window, float, list[int]] | None = None
        self._table: dict[int, tuple[float, float]] = {}

    def _state(self, window: Window, error: Errors = no_errors) -> TubeState:
        return TubeState(self.case, self.medium, self.instruments, window, error)

    def heat(self, window: Window) -> float:
        """The electric power of a window in which the fluid flows."""
        state = self._state(window)
        electric, thermal = nominal(state.electric_power), nominal(state.stream[3])
        if self.log.heat_from == "stream" and electric * thermal <= 0:
            raise Unusable("the stream gains no heat from the heaters")
        return abs(electric)

    def _sound_stations(self, state: TubeState) -> tuple[dict[int, Station], list[int]]:
        """The stations whose sensors can be trusted, by position; and the heated ones of them."""
        (start, _, least), stations = _heated_span(state), {}
        for place, sensor in sorted(enumerate(self.log.wall), key=lambda item: item[1].position):
            if self.instruments.average(sensor, state.window):
                stations[place] = state.station(sensor, start)
            elif not self.instruments.channels[sensor.channel].fault:
                leave_out(sensor, state.window, "most of its readings there are bad")
        excess = {place: nominal(s.reading - s.bulk) for place, s in stations.items()}
        heated = {
            place: excess[place] / nominal(station.flux)
            for place, station in stations.items()
            if abs(nominal(station.flux)) >= least
        }
        wild = far_from_the_rest(heated, _NEAR_BULK)
        widest = max((abs(excess[place]) for place in heated if place not in wild), default=np.inf)
        wild += [p for p in stations if p not in heated and abs(excess[p]) > max(2 * widest, 5.0)]
        for place in wild:
            reason = f"it reads {excess[place]:+.1f} K from the fluid, unlike the other sensors"
            leave_out(self.log.wall[place], state.window, reason)
        sound = {place: station for place, station in stations.items() if place not in wild}
        return sound, [place for place in heated if place in sound]

    def _contacts(self, error: Errors) -> dict[int, Array]:
        """The resistances that the calibration gives."""
        if self._reference and self.log.calibration:
            window, start, places = self._reference
            state = self._state(window, error)
            stations = {place: state.station(self.log.wall[place], start) for place in places}
            return {
                place: calibration.calibrated(state, station, self.log.calibration)
                for place, station in stations.items()
            }
        # A table's errors come mostly from one correlation, so they are taken to be one error.
        return {p: value + u * error("calibration table") for p, (value, u) in self._table.items()}

    def _choose_reference(self, name: str | None, windows: Sequence[Window]) -> Window:
        by_name = {window.name: window for window in windows}
        window = max(windows, key=lambda window: nominal(self._state(window).stream[0]))
        if name and name.casefold() != "fastest":
            window = by_name[choose(name, by_name, "heated window")]
        state = self._state(window)
        stations, heated = self._sound_stations(state)
        slowest = min((nominal(stations[place].reynolds) for place in heated), default=np.inf)
        if slowest < LAMINAR_REYNOLDS:
            raise InputError(
                f"window {window.name} has Re = {slowest:.0f}, and the reference is for turbulent "
                "flow. Name a faster window, or give the table of a turbulent run."
            )
        self._reference = window, _heated_span(state)[0], heated
        return window

    def prepare(self, windows: Sequence[Window]) -> dict[str, Any]:
        """Calibrate the wall sensors, if the case asks for that."""
        if (wanted := self.log.calibration) is None:
            return {}
        keys = [self.instruments.channels[sensor.channel].key for sensor in self.log.wall]
        if wanted.table:
            with located("log.calibration.table"):
                known = calibration.read_calibration(self.case.file(wanted.table), self.case.files)
            found = {place: known.get(key.casefold()) for place, key in enumerate(keys)}
            self._table = {place: entry for place, entry in found.items() if entry}
            source = {"table": wanted.table}
        else:
            with located("log.calibration.window"):
                window = self._choose_reference(wanted.window, windows)
            source = {"window": window.name, "reference": wanted.reference}
        contacts = propagate(self._contacts)
        sensors = [
            {
                "channel": keys[place],
                "position_m": self.log.wall[place].position,
                "figures": {calibration.KEY: asdict(figure)},
            }
            for place, figure in contacts.items()
        ]
        if below := [keys[place] for place, r in contacts.items() if r.value < -r.uncertainty]:
            notes.warn(
                WarningCode.NEGATIVE_CONTACT_RESISTANCE,
                f"The contact resistance is negative for channels {', '.join(below)}: they read "
                "colder than the reference allows.",
            )
        return {"calibration": source | {"sensors": sensors}}

    def _overall(self, state: TubeState, gauged: bool) -> dict[str, Array]:
        flow, inlet, outlet, thermal = state.stream
        figures = {
            "mass_flow_kg_s": flow,
            "inlet_temperature_K": inlet,
            "outlet_temperature_K": outlet,
            "electric_power_W": state.electric_power,
            "thermal_power_W": thermal,
            "balance_deviation": state.electric_power / thermal - 1,
            "reynolds": state.mass_flux * state.diameter / state.mean_fluid.viscosity,
            "prandtl": state.mean_fluid.prandtl,
        }
        if gauged and (drop := state.pressure_drop()) is not None:
            figures |= {"pressure_drop_Pa": drop, "friction_factor": state.friction_factor(drop)}
        return figures

    def _local(
        self, state: TubeState, station: Station, contact: Values | None
    ) -> dict[str, Values]:
        """`contact` is None where the tube is not heated."""
        figures: dict[str, Values] = {
            "sensor_temperature_K": station.reading,
            "bulk_temperature_K": station.bulk,
        }
        if contact is None:
            return figures
        resistance = contact + state.wall
        coefficient = film_coefficient(station.flux, station.reading, resistance, station.bulk)
        return figures | {
            "outer_wall_temperature_K": station.reading - station.flux * contact,
            "inner_wall_temperature_K": station.reading - station.flux * resistance,
            "wall_heat_flux_W_m2": station.flux,
            "heat_transfer_coefficient_W_m2K": coefficient,
            "nusselt": coefficient * state.diameter / station.fluid.conductivity,
            "reynolds": station.reynolds,
            "prandtl": station.fluid.prandtl,
        }

    def _with_a_film(
        self, state: TubeState, stations: Mapping[int, Station], heated: Sequence[int]
    ) -> list[int]:
        """The heated stations at which some temperature difference is left for the fluid."""
        contacts, kept = self._contacts(no_errors), []
        for place in heated:
            sensor, station = self.log.wall[place], stations[place]
            if self.log.calibration and place not in contacts:
                notes.warn(
                    WarningCode.NOT_CALIBRATED,
                    f"Channel {sensor.channel} has no calibration, so it is used as it reads.",
                )
            resistance = contacts.get(place, sensor.contact_resistance) + state.wall
            if nominal((station.reading - station.bulk) / station.flux - resistance) > 0:
                kept.append(place)
            else:
                leave_out(
                    sensor,
                    state.window,
                    "it puts the wetted wall on the wrong side of the fluid's temperature",
                )
        return kept

    def _has_pressures(self, state: TubeState) -> bool:
        try:
            return state.pressure_drop() is not None
        except Unusable as fault:
            notes.warn(
                WarningCode.RESULT_UNAVAILABLE,
                f"Window {state.window.name} has no friction factor: {fault}.",
            )
            return False

    def reduce(self, window: Window, simulate: bool) -> Findings:
        """The figures of a window, beside the correlations and the simulation."""
        base = self._state(window)
        (start, end, _), gauged = _heated_span(base), self._has_pressures(base)
        stations, heated = self._sound_stations(base)
        films = self._with_a_film(base, stations, heated)
        places = [place for place in stations if place in films or place not in heated]
        shares = (
            shares_of_length([self.log.wall[place].position for place in films], start, end)
            if films
            else np.empty(0)
        )
        if not films:
            notes.warn(
                WarningCode.RESULT_UNAVAILABLE,
                f"Window {window.name} has no good wall sensor under a heater, so no Nu.",
            )

        def model(error: Errors) -> dict[tuple[Place, str], Values]:
            state, contacts = self._state(window, error), self._contacts(error)
            here = {place: state.station(self.log.wall[place], start) for place in places}
            local = {}
            for place, station in here.items():
                contact = contacts.get(place, self.log.wall[place].contact_resistance)
                local[place] = self._local(state, station, contact if place in films else None)
            overall = self._overall(state, gauged)
            if films:
                coefficients = [local[p]["heat_transfer_coefficient_W_m2K"] for p in films]
                overall |= _means(state, [here[p] for p in films], coefficients, shares)
            return by_place(overall, local)

        findings = Findings(propagate(model))
        check_balance(findings, window)
        inlet, outlet = (findings.value(f"{end}_temperature_K") for end in ("inlet", "outlet"))
        self.medium.base.check(min(inlet, outlet), max(inlet, outlet))
        tube_models.add_correlations(findings, base, stations)
        if simulate:
            tube_models.add_simulation(findings, base)
        self._add_predicted_means(findings, base, {p: stations[p] for p in films}, shares)
        return findings

    def _add_predicted_means(
        self, findings: Findings, state: TubeState, stations: Mapping[int, Station], shares: Array
    ) -> None:
        """Each model is averaged over the same sensors, and in the same way, as the measurement."""
        local = [findings.predictions.get((place, "nusselt"), {}) for place in stations]
        for model in local[0] if local else ():
            if all(model in predicted for predicted in local):
                coefficients = [
                    predicted[model] * station.fluid.conductivity / state.diameter
                    for predicted, station in zip(local, stations.values(), strict=True)
                ]
                for key, mean in _means(state, [*stations.values()], coefficients, shares).items():
                    findings.predict(model, key, nominal(mean))
