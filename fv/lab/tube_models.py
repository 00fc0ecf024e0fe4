"""Predicts a measured heated tube by the correlations and by simulation."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from fv.case.loading import as_document
from fv.core.arrays import Array, interpolate
from fv.core.constants import GRAVITY
from fv.correlations.convection import LAMINAR_REYNOLDS, colebrook, gnielinski
from fv.correlations.entrance import ghajar_tam, tam_ghajar
from fv.lab.tube_state import Station, TubeState
from fv.lab.uncertainty import nominal
from fv.lab.window_results import SIMULATION, WindowResults, simulate_window

_TRANSITION_SHOWN = 20000.0
_PROFILED = (
    "nusselt",
    "bulk_temperature_K",
    "inner_wall_temperature_K",
    "outer_wall_temperature_K",
)


def _local(state: TubeState, station: Station, wall: float) -> dict[str, float]:
    """Return the local Nusselt number by each correlation that is meant for the flow's regime."""
    reynolds, distance = nominal(station.reynolds), nominal(station.distance)
    density, viscosity, _, _ = map(nominal, station.fluid)
    prandtl, bulk = nominal(station.fluid.prandtl), nominal(station.bulk)
    ratio = viscosity / float(state.medium.at(wall).viscosity)
    found = {}
    if reynolds >= LAMINAR_REYNOLDS:
        found["gnielinski"] = gnielinski(reynolds, prandtl)
        found["ghajar_tam"] = float(ghajar_tam(reynolds, prandtl, distance, ratio))
    # The mean Reynolds number decides, so that all the sensors of a window have the same models.
    if nominal(state.mass_flux * state.diameter / state.mean_fluid.viscosity) < _TRANSITION_SHOWN:
        colder, warmer = state.medium.at(bulk + np.array([-0.5, 0.5])).density
        buoyancy = GRAVITY * abs((colder - warmer) * (wall - bulk)) * density
        grashof = buoyancy * nominal(state.diameter) ** 3 / viscosity**2
        shape = state.instruments.log.inlet_shape
        found["tam_ghajar"] = float(tam_ghajar(reynolds, prandtl, distance, grashof, ratio, shape))
    return found


def add_correlations(
    results: WindowResults, state: TubeState, stations: Mapping[int, Station]
) -> None:
    """Add the predicted local Nusselt numbers, and the friction factor of developed flow."""
    for index in results.indices("nusselt"):
        wall = results.value("inner_wall_temperature_K", index)
        for model, nusselt in _local(state, stations[index], wall).items():
            results.predict(model, "nusselt", nusselt, index)
    if (None, "friction_factor") in results.quantities:
        if (reynolds := results.value("reynolds")) >= LAMINAR_REYNOLDS:
            relative = state.case.tube.roughness / nominal(state.diameter)
            results.predict("colebrook", "friction_factor", colebrook(reynolds, relative))
        elif not state.case.tube.core_diameter:
            results.predict("poiseuille", "friction_factor", 64 / reynolds)


def _zones(state: TubeState) -> list[dict[str, Any]]:
    """Return a zone between each two heater ends, and the heat losses through any insulation."""
    edges = np.unique([round(edge, 9) for part in state.heating for edge in (part.start, part.end)])
    zones: list[dict[str, Any]] = []
    for start, end in pairwise(edges.tolist()):
        power = nominal(state.flux((start + end) / 2) * np.pi * state.bore) * (end - start)
        if abs(power) > 1e-4 * abs(nominal(state.electric_power)):
            buried = {"under_layers": True} if state.case.layer else {}
            buried = {"in_wall": True} if state.heats_in_wall((start + end) / 2) else buried
            zones.append({"from": start, "to": end, "power": power} | buried)
    if state.case.layer and state.instruments.log.heat_from == "heaters":
        zones += [zone for zone in as_document(state.case)["zone"] if "ambient" in zone]
    return zones


def add_simulation(results: WindowResults, state: TubeState) -> None:
    """Solve the case at the flow, the inlet temperature and the heating that were measured."""
    changes = {
        "inlet.mass_flow": results.value("mass_flow_kg_s"),
        "inlet.temperature": f"{results.value('inlet_temperature_K')!r} K",
        "zone": _zones(state),
        "vapour": None,
        "probes": {
            str(index): state.instruments.log.wall[index].position
            for index in results.indices("sensor_temperature_K")
        },
    }
    if (result := simulate_window(state.case, changes, state.window)) is None:
        return
    for name, probe in result.summary["probes"].items():
        for key in (*_PROFILED, "heat_transfer_coefficient_W_m2K"):
            results.predict(SIMULATION, key, probe[key], int(name))
    results.predict(SIMULATION, "outlet_temperature_K", result.summary["outlet_temperature_K"])
    axial: dict[str, Array] = {key: np.asarray(v) for key, v in result.tables["axial"].items()}
    first, second = (interpolate(tap, axial["z_m"], axial["pressure_Pa"]) for tap in state.taps)
    drop = first - second if state.instruments.log.taps else result.summary["pressure_drop_Pa"]
    results.predict(SIMULATION, "pressure_drop_Pa", drop)
    results.predict(SIMULATION, "friction_factor", nominal(state.friction_factor(np.array(drop))))
    results.profile = {key: axial[key] for key in ("z_m", *_PROFILED)}
