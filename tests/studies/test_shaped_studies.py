"""Studies and transients of a tube with a step, and the errors of its separated flow."""

import math

import numpy as np
import pytest

import fv
from fv.core.model_errors import recording_models

FLUID = {"density": 1000, "viscosity": 1e-3, "specific_heat": 1000, "conductivity": 1.4}
STEP, NARROW, WIDE = 0.03, 0.01, 0.02
PER_REYNOLDS = 0.0438 * NARROW  # The length of the bubble (Cantwell et al. 2010).


def expansion(reynolds=200, length=0.25, **changes):
    rows = [[0, NARROW], [STEP, NARROW], [STEP, WIDE], [length, WIDE]]
    case = {
        "kind": "pipe",
        "tube": {"length": length, "inner_diameter": [[f"{z} m", bore] for z, bore in rows]},
        "fluid": FLUID,
        "inlet": {"reynolds": reynolds, "temperature": 300, "profile": "developed"},
        "zone": [{"from": STEP, "heat_flux": 5 * reynolds}],
        "probes": {"before": 0.015, "bubble": 0.06},
        "mesh": {"refinement": 0.3},
    }
    return fv.change(fv.build(case), {key.replace("__", "."): changes[key] for key in changes})


@pytest.mark.slow
def test_the_results_of_a_step_converge():
    quantities = fv.converge(expansion(mesh__refinement=0.5))["quantities"]
    end = quantities["reattachment_position_m"]["extrapolated"]
    assert end - STEP == pytest.approx(200 * PER_REYNOLDS, rel=0.02)
    assert quantities["probes.before.centre_velocity_m_s"]["extrapolated"] == pytest.approx(
        0.04, rel=1e-3
    )
    for key in ("total_pressure_loss_Pa", "peak_nusselt"):
        assert quantities[key]["own_mesh_error"] < 0.01 * quantities[key]["values"][0]


def test_a_straight_tube_is_not_judged_by_the_details_of_a_shaped_one():
    studied = fv.converge(fv.load("laminar-pipe", {"mesh.refinement": 0.5}))["quantities"]
    assert not [key for key in studied if key.endswith(("loss_Pa", "wall_pressure_Pa", "_m_s"))]


def test_a_design_finds_the_flow_that_reattaches_at_a_place():
    found = fv.design(
        expansion(), {"inlet.reynolds": (100, 300)}, target={"reattachment_position_m": 0.1}, jobs=1
    )
    assert found["best"]["inlet.reynolds"] == pytest.approx((0.1 - STEP) / PER_REYNOLDS, rel=0.03)


def test_a_sweep_varies_the_diameter_of_one_row():
    study = fv.sweep(expansion(), {"tube.inner_diameter.0.1": [0.008, 0.009]}, jobs=1)
    assert list(study["mean_velocity_m_s"]) == pytest.approx([200e-6 / 0.008, 200e-6 / 0.009])


@pytest.mark.parametrize(
    ("zone", "heat"),
    [
        ({"from": 0.01, "to": 0.05, "power": 5}, 5),
        ({"from": 0.01, "to": 0.05, "heat_flux": 1e3}, 1e3 * math.pi * (0.02 * 0.03 + 0.75e-4)),
        ({"from": STEP, "to": 0.05, "heat_flux": 1e3}, 1e3 * math.pi * 0.02 * WIDE),
        ({"from": 0.01, "to": STEP, "heat_flux": 1e3}, 1e3 * math.pi * 0.02 * NARROW),
    ],
)
def test_a_zone_heats_the_face_of_a_step_only_if_that_lies_inside_it(zone, heat):
    assert fv.solve(expansion(zone=[zone]))["heat_rate_W"] == pytest.approx(heat, rel=1e-6)


@pytest.mark.slow
def test_an_insulated_tube_with_a_step_comes_to_pass_on_its_heaters_power():
    foam = {"density": 100, "specific_heat": 800, "conductivity": 0.05}
    case = expansion(
        tube__wall_thickness="1 mm",
        tube__material="copper",
        layer=[{"thickness": "3 mm", "material": foam}],
        zone=[{"from": 0.01, "to": 0.1, "power": 5, "under_layers": True}],
        time={"end": 2000, "initial_temperature": 300, "tolerance": 0.05},
    )
    result = fv.solve(case)
    assert result["heat_rate_W"] == pytest.approx(5, rel=1e-3)
    assert result["energy_balance_error"] < 1e-6


def assumed_errors(reynolds):
    with recording_models() as uses:
        fv.solve(expansion(reynolds))
    return {use.group: use.assumed for use in uses.values()}


def test_laminar_separation_is_exact_until_its_jet_nears_instability():
    assert set(assumed_errors(990).values()) == {1.0}
    errors = [assumed_errors(reynolds)["convection"] for reynolds in (1010, 1200, 1390, 1410)]
    assert errors == pytest.approx([1, math.sqrt(3), 3, 3], rel=0.01)


@pytest.mark.slow
def test_the_errors_of_a_turbulent_step_scale_its_loss_and_its_bubble():
    study = fv.uncertainty(expansion(20_000, 0.15, mesh__refinement=0.2), jobs=1)
    found = study["quantities"]
    drop, loss = found["pressure_drop_Pa"], found["total_pressure_loss_Pa"]
    assert drop["value"] < 0 < loss["value"]
    assert drop["model"] == pytest.approx(loss["model"], rel=1e-6)
    # Borda and Carnot give the loss, and pipes reattach after 8 to 11 heights of the step.
    low, high = loss["interval_95"]
    assert low < 1000 * (2 - 0.5) ** 2 / 2 + 0.026 * 3 * 1000 * 2**2 / 2 < high
    low, high = (np.array(found["reattachment_position_m"]["interval_95"]) - STEP) / 0.005
    assert 0 < low < 8 < 11 < high
    assert found["separation_position_m"]["model"] == 0
    assert found["peak_nusselt"]["interval_95"][1] > 1.25 * found["peak_nusselt"]["value"]
    assert found["probes.before.centre_velocity_ratio"]["interval_95"][0] > 1
