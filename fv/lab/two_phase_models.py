"""Predicts a measured two-phase rig by the phase-change models and by simulation."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fv.assembly.pool import boiling_model, condensing_model
from fv.case.two_ends import PoolCase, TwoEndedCase
from fv.core.arrays import Values
from fv.correlations.reduction import inner_flux
from fv.lab.window_results import SIMULATION, WindowResults, simulate_window
from fv.lab.windows import Window
from fv.phase_change.coefficients import alternatives
from fv.properties.saturation import WorkingFluid

_COEFFICIENT = "heat_transfer_coefficient_W_m2K"
_WALLS = ("inner_wall_temperature_K", "outer_wall_temperature_K")


def add_models(
    results: WindowResults,
    case: TwoEndedCase,
    fluid: WorkingFluid,
    sensors: Mapping[str, Sequence[int]],
) -> None:
    """Add each boiling and condensation model, at the measured heat flux and vapour temperature."""
    if not isinstance(case, PoolCase) or (None, "vapour_temperature_K") not in results.quantities:
        return
    heat, vapour = results.value("heat_rate_W"), results.value("vapour_temperature_K")
    pool, bore = boiling_model(case), case.tube.inner_diameter
    liquid, flux = (
        fluid.suspension_at(vapour, pool.particles),
        float(inner_flux(heat, bore, pool.length)),
    )
    coefficients = {
        "evaporator": {
            name: model.coefficient(liquid, flux)
            for name, model in alternatives(pool, liquid).items()
        }
    }
    if case.condenser and "condenser" in sensors:
        films = alternatives(condensing_model(case, case.condenser), liquid)
        own = results.quantities.get((None, "condenser_vapour_temperature_K"))
        cold = fluid.at(own.value if own else vapour)
        coefficients["condenser"] = {
            name: model.coefficient(cold, heat) for name, model in films.items()
        }
    for end, models in coefficients.items():
        for model, coefficient in models.items():
            name = model.replace("-", "_")
            results.predict(name, f"{end}_coefficient_W_m2K", coefficient)
            for index in sensors[end]:
                results.predict(name, _COEFFICIENT, coefficient, index)


def _conditions(results: WindowResults, case: TwoEndedCase) -> dict[str, Any]:
    """Return what was measured at each end: its jacket's inlet, else its heat or temperature."""
    measured = {key: f.value for (index, key), f in results.quantities.items() if index is None}
    changes: dict[str, Any] = {}
    for end, table in case.ends.items():
        if table.jacket and f"{end}_jacket_mass_flow_kg_s" in measured:
            changes[f"{end}.jacket.mass_flow"] = measured[f"{end}_jacket_mass_flow_kg_s"]
            changes[f"{end}.jacket.temperature"] = (
                f"{measured[f'{end}_jacket_inlet_temperature_K']!r} K"
            )
        elif end == "evaporator":
            changes["evaporator.power"] = measured["heat_rate_W"]
        elif wall := measured.get("condenser_wall_temperature_K"):
            changes |= {"condenser.temperature": f"{wall!r} K", "condenser.contact_resistance": 0}
    if case.vapour and (vapour := measured.get("vapour_temperature_K")):
        changes["vapour.temperature"] = f"{vapour!r} K"
    return changes


def simulation(results: WindowResults, case: TwoEndedCase, window: Window) -> dict[str, Any] | None:
    """Solve the case as it was run, with a probe at each sensor, and return its summary."""
    assert case.log
    indices = results.indices("outer_wall_temperature_K")
    probes = {str(index): case.log.wall[index].position for index in indices}
    if (
        result := simulate_window(case, _conditions(results, case) | {"probes": probes}, window)
    ) is None:
        return None
    axial = result.tables["axial"]
    results.profile = {
        key: np.asarray(axial[key]) for key in ("z_m", *_WALLS, "vapour_temperature_K")
    }
    return result.summary


def predict_simulated(
    results: WindowResults,
    summary: Mapping[str, Any],
    overall: Mapping[str, Values],
    walls: Mapping[int, Mapping[str, Values]],
    coefficients: Mapping[int, Values],
) -> None:
    """Add the results of a simulation as predictions of the measured quantities."""
    for key, value in {**overall, "heat_rate_W": summary["heat_rate_W"]}.items():
        results.predict(SIMULATION, key, value)
    for end, jacket in summary["jackets"].items():
        outlet = jacket["outlet_temperature_K"]
        results.predict(SIMULATION, f"{end}_jacket_outlet_temperature_K", outlet)
    for index, wall in walls.items():
        results.predict(SIMULATION, _COEFFICIENT, coefficients[index], index)
        for key in _WALLS:
            results.predict(SIMULATION, key, wall[key], index)
