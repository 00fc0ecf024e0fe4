import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fv
from fv.studies.richardson import richardson
from fv.validation.check import shipped


def test_the_example_of_celik_et_al():
    found = richardson([6.063, 5.972, 5.863], [1.5, 4 / 3])
    assert found.behaviour == "monotone"
    assert (
        round(found.observed_order, 2),
        round(found.extrapolated, 4),
        round(100 * found.gci, 1),
    ) == (1.53, 6.1685, 2.2)


@given(st.floats(0.5, 4), st.floats(1.2, 3), st.floats(1.2, 3), st.sampled_from([-0.01, 0.02]))
def test_a_power_law_is_recovered(order, near, far, size):
    found = richardson([5 + size * h**order for h in (1, near, near * far)], [near, far])
    assert (found.observed_order, found.extrapolated) == pytest.approx((order, 5))


@pytest.mark.parametrize(
    ("values", "behaviour"),
    [
        ([1, 1.1, 0.7], "oscillating"),
        ([1, 1.4, 1.5], "diverging"),
        ([1, 1.4, 1.4], "diverging"),
        ([1, 1, 1], "unchanged"),
    ],
)
def test_there_is_no_index_where_the_order_means_nothing(values, behaviour):
    found = richardson(values, [2, 2])
    assert (found.behaviour, found.gci, found.observed_order) == (behaviour, None, None)


def test_the_laminar_band_holds_the_exact_values(command, case_folder):
    folder = case_folder()
    assert command("converge", folder, "--tolerance", "0.01%").returncode == 0
    study = json.loads((folder / "results/convergence.json").read_text())
    for key, exact in (("nusselt", 48 / 11), ("friction_factor", 0.64)):
        found = study["quantities"][f"probes.last.{key}"]
        assert 1.8 <= found["observed_order"] <= 2.2
        assert abs(found["values"][0] / exact - 1) <= found["gci"] <= 1e-4
    assert len(study["meshes"]) > 3
    assert study["sufficient_mesh"]["refinement"] == 4
    assert (folder / "results/convergence.png").exists()


@pytest.mark.slow
def test_the_turbulent_band_holds_a_far_finer_mesh(solved):
    found = fv.converge(shipped("water-pipe"))["quantities"]["probes.last.nusselt"]
    finer = solved("water-pipe", mesh__axial=160, mesh__radial=480, mesh__wall=16).summary[
        "probes"
    ]["last"]["nusselt"]
    assert abs(finer / found["values"][0] - 1) <= found["gci"] < 0.01


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "changes"),
    [("thermosyphon-5m", {}), ("loop-5m", {}), ("grooved-pipe", {"time.end": 20, "time.step": 1})],
)
def test_other_meshed_kinds(name, changes):
    study = fv.converge(shipped(name, changes))
    assert len(study["quantities"]["resistance_K_W"]["values"]) == 3
    assert study["meshes"][0]["largest_error"] < 0.1


def test_a_kind_without_a_mesh_is_refused(command, case_folder):
    assert "no mesh" in command("converge", case_folder("mthc-1.1")).stderr


def test_no_tolerance_waits_for_the_entropy_of_a_jump():
    zones = [{"to": 1, "temperature": 300}, {"from": 1, "temperature": 340}]
    case = shipped("laminar-pipe", {"zone": zones, "tube.material": "copper"})
    study = fv.converge(case)
    assert study["quantities"]["total_entropy_generation_W_K"]["own_mesh_error"] > 0.05
    assert study["meshes"][0]["largest_error"] < 0.02
    assert any("jumps by 40 K at 1 m" in warning for warning in study["warnings"])
    apart = fv.converge(fv.change(case, {"zone.1.from": 1.02}))
    assert apart["warnings"] == []
    assert apart["quantities"]["total_entropy_generation_W_K"]["gci"] < 0.02
