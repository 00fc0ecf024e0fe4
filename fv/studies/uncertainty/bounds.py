"""Finds the physical bounds of a case's results, which their intervals must not pass."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from fv.case.base import Case
from fv.case.profiles import Profile
from fv.case.two_ends import TwoEndedCase

Bounds = dict[str, tuple[float, float]]
"""The least and the greatest possible value, by the key of a result. NaN stands for no bound."""
TEMPERATURES = "temperature_K"
"""The key in `Bounds` that holds for every temperature, also along the tube and in time."""

_MARGIN = 4.0
_FRACTIONS = (
    *("effectiveness", "intermittency", "bejan_number", "_share", "porosity", "pass_factor"),
    "volume_fraction",
)
_SIGNED = ("_margin_Pa", ".pressure_Pa", "heat_flux_W_m2", "room_heat_rate_W")
_SIGNED_IF_GENERAL = ("pressure_drop_Pa", "wall_pressure_Pa", "wall_shear_Pa", "friction_factor")
_SIGNED_IN_TIME = ("heat_rate_W", "_J")


def is_signed(key: str, results: Mapping[str, Any]) -> bool:
    """Return whether a result passes through zero as the inputs change, and so is no magnitude."""
    stream = key.removesuffix("pressure_drop_Pa") if key.startswith("jackets.") else ""
    general = results.get(f"{stream}flow_solver") == "general"
    in_time = "time_s" in results
    return key.endswith(_SIGNED + _SIGNED_IN_TIME * in_time + _SIGNED_IF_GENERAL * general)


def fixed_bounds(key: str) -> tuple[float, float]:
    """Return the bounds that a result has in any case."""
    if key.endswith(_FRACTIONS):
        return 0.0, 1.0
    return 0.0 if key.endswith(("length_m", "time_s")) else -math.inf, math.inf


def _values(given: Any) -> list[float]:
    """Return the values that a number, a schedule or a profile takes, or none for None."""
    rows = given.rows if isinstance(given, Profile) else given
    if rows is None:
        return []
    return [row[1] for row in rows] if isinstance(rows, tuple) else [rows]


def _tables(table: Any) -> Iterator[Any]:
    """Yield the tables of a case that can hold a source of heat."""
    for name in ("inlet", "evaporator", "condenser", "room", "vapour", "other_end", "jacket"):
        if part := getattr(table, name, None):
            yield from (part, *_tables(part))
    for zone in getattr(table, "zone", ()):
        yield from (zone, *_tables(zone))


def _temperature_bounds(case: Case) -> tuple[float, float]:
    """Return the coldest and the hottest source, between which every temperature lies.

    Heat that is imposed lifts the bound on its side.
    """
    sources = [time.initial_temperature] if (time := getattr(case, "time", None)) else []
    heats = [0.0]
    for table in _tables(case):
        for name in ("temperature", "ambient"):
            sources += _values(getattr(table, name, None))
        for name in ("power", "heat_flux"):
            heats += _values(getattr(table, name, None))
    if (end := getattr(getattr(case, "vapour", None), "other_end", None)) and end.power:
        boils = any(zone.phase_change == "condenser" for zone in getattr(case, "zone", ()))
        heats += [1.0 if boils else -1.0]
    return (
        min(sources, default=math.nan) if min(heats) >= 0 else math.nan,
        max(sources, default=math.nan) if max(heats) <= 0 else math.nan,
    )


def _friction_margins(values: Mapping[str, Any]) -> tuple[float, float]:
    """Return how far friction and the work of pressure may cool and warm any place, in K.

    A wall recovers up to Pr U²/cp, and a gas cools by U²/(2 cp) as it speeds up. The margins are
    several times those, so that they hold for the inputs' whole ranges.
    """
    cooling = warming = 0.0
    for key in (key for key in values if key.endswith("viscous_heating_W") and values[key]):
        stream = key.removesuffix("viscous_heating_W")
        heat, density = (
            values[f"{stream}properties.{name}"]
            for name in ("specific_heat_J_kgK", "density_kg_m3")
        )
        lost = abs(values[f"{stream}total_pressure_loss_Pa"]) / (density * heat)
        kinetic = _MARGIN * (lost + values[f"{stream}mean_velocity_m_s"] ** 2 / heat)
        rise = values[key] / (values[f"{stream}mass_flow_kg_s"] * heat)
        warming += kinetic * max(values[f"{stream}prandtl"], 1.0) + _MARGIN * max(rise, 0.0)
        cooling += (kinetic + _MARGIN * abs(rise)) * (rise < lost / 2)
    return cooling, warming


def case_bounds(case: Case, values: Mapping[str, Any]) -> Bounds:
    """Return the bounds that depend on a resolved case, whose results are `values`."""
    if case.kind == "circuit":  # Its one modelled temperature lies above the outlet's.
        return {}
    if case.kind == "thermosyphon-bank":
        inlets = [case[f"{name}.temperature"] for name in ("hot", "cold")]
        dew_points = [values[key] for key in values if "dew_point" in key and values[key]]
        return {TEMPERATURES: (min(inlets + dew_points), max(inlets))}
    (coldest, hottest), (cooling, warming) = _temperature_bounds(case), _friction_margins(values)
    coldest, hottest = coldest - cooling, hottest + warming
    bounds = {TEMPERATURES: (coldest, hottest)}
    for key in values:
        if key.endswith("outlet_temperature_K"):  # A stream's heat is bounded as its outlet is.
            stream = key.removesuffix("outlet_temperature_K")
            heat, outlet = values[f"{stream}heat_rate_W"], values[key]
            capacity = (
                values[f"{stream}mass_flow_kg_s"]
                * values[f"{stream}properties.specific_heat_J_kgK"]
            )
            least, most = (heat + capacity * (end - outlet) for end in (coldest, hottest))
            bounds[f"{stream}heat_rate_W"] = least, most
    if isinstance(case, TwoEndedCase):
        whole = case.tube.length
        dry = whole if case.kind == "heat-pipe" else case.evaporator.length
        bounds |= {"dry_length_m": (0.0, dry), "greatest_dry_length_m": (0.0, dry)}
        bounds["pool_level_m"] = 0.0, whole
        if case.condenser:
            bounds["blocked_condenser_length_m"] = 0.0, case.condenser.length
    if (
        (heat := values["heat_rate_W"]) > 0
        and case.kind != "pipe"
        and not getattr(case, "time", None)
    ):
        bounds["vapour_heat_rate_W"] = 0.0, heat
        bounds["two_phase_heat_rate_W"] = 0.0, heat + max(values.get("room_heat_rate_W", 0), 0)
    return bounds
