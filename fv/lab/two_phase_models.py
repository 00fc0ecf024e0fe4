"""The boiling and condensing models and the simulation, beside a thermosyphon's measurements."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fv.assembly.pool import boiling_model, condensing_model
from fv.case.two_ends import PoolCase, TwoEndedCase
from fv.core.arrays import Values
from fv.correlations.reduction import inner_flux
from fv.lab.findings import SIMULATION, Findings, simulated
from fv.lab.windows import Window
from fv.phase_change.coefficients import alternatives
from fv.properties.saturation import WorkingFluid

_COEFFICIENT = "heat_transfer_coefficient_W_m2K"
_WALLS = ("inner_wall_temperature_K", "outer_wall_temperature_K")


def add_models(
    findings: Findings,
    case: TwoEndedCase,
    fluid: WorkingFluid,
    sensors: Mapping[str, Sequence[int]],
) -> None:
    """Each model of a pool and of a film, at the measured flux and vapour temperature."""
    if not isinstance(case, PoolCase) or (None, "vapour_temperature_K") not in findings.figures:
        return
    heat, vapour = findings.value("heat_rate_W"), findings.value("vapour_temperature_K")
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
        own = findings.figures.get((None, "condenser_vapour_temperature_K"))
        cold = fluid.at(own.value if own else vapour)
        coefficients["condenser"] = {
            name: model.coefficient(cold, heat) for name, model in films.items()
        }
    for end, models in coefficients.items():
        for model, coefficient in models.items():
            name = model.replace("-", "_")
            findings.predict(name, f"{end}_coefficient_W_m2K", coefficient)
            for place in sensors[end]:
                findings.predict(name, _COEFFICIENT, coefficient, place)


def _conditions(findings: Findings, case: TwoEndedCase) -> dict[str, Any]:
    """What was measured at each end: its jacket's inlet, else its heat or its temperature."""
    measured = {key: f.value for (place, key), f in findings.figures.items() if place is None}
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


def simulation(findings: Findings, case: TwoEndedCase, window: Window) -> dict[str, Any] | None:
    """The summary of the case as it was run, with a probe at each sensor on its ends."""
    assert case.log
    places = findings.places("outer_wall_temperature_K")
    probes = {str(place): case.log.wall[place].position for place in places}
    if (
        result := simulated(case, _conditions(findings, case) | {"probes": probes}, window)
    ) is None:
        return None
    axial = result.tables["axial"]
    findings.profile = {
        key: np.asarray(axial[key]) for key in ("z_m", *_WALLS, "vapour_temperature_K")
    }
    return result.summary


def predict_simulated(
    findings: Findings,
    summary: Mapping[str, Any],
    overall: Mapping[str, Values],
    walls: Mapping[int, Mapping[str, Values]],
    coefficients: Mapping[int, Values],
) -> None:
    """Set the figures of a simulation beside the measured ones."""
    for key, value in {**overall, "heat_rate_W": summary["heat_rate_W"]}.items():
        findings.predict(SIMULATION, key, value)
    for end, jacket in summary["jackets"].items():
        outlet = jacket["outlet_temperature_K"]
        findings.predict(SIMULATION, f"{end}_jacket_outlet_temperature_K", outlet)
    for place, wall in walls.items():
        findings.predict(SIMULATION, _COEFFICIENT, coefficients[place], place)
        for key in _WALLS:
            findings.predict(SIMULATION, key, wall[key], place)
