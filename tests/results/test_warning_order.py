"""The gravest warning comes first, wherever warnings are listed or cut to the first."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fv
from fv.case.loading import as_toml
from fv.core import notes
from fv.core.warning_codes import Gravity, WarningCode, gravest_points

BOILS, UNUSED = "above the boiling point", "no effect"
PARTICLES = {"material": "alumina", "volume_fraction": 0.01, "diameter": "30 nm"}
PIPE = {
    "kind": "pipe",
    "tube": {"inner_diameter": "10 mm", "length": "0.5 m"},
    "fluid": {"name": "water", "particles": PARTICLES},
    "inlet": {"reynolds": 500, "temperature": "20 degC"},
    "zone": [{"temperature": "105 degC"}],
    "mesh": {"axial": 16, "radial": 12},
}


@given(st.lists(st.sampled_from(WarningCode), unique=True))
def test_notes_are_in_order_of_gravity_and_then_of_appearance(codes):
    with notes.collecting() as noted:
        for code in codes:
            notes.warn(code, code.meaning)
    expected = [code for gravity in Gravity for code in codes if code.gravity == gravity]
    assert [warning.code for warning in noted.warnings] == expected
    assert noted.messages == [code.meaning for code in expected]


def test_a_warning_that_is_passed_on_has_the_gravity_of_its_cause():
    with notes.collecting() as noted:
        notes.warn(WarningCode.SIMULATION_WARNING, "note", cause=WarningCode.UNUSED_KEY)
        notes.warn(WarningCode.WINDOW_NOT_STEADY, "doubt")
        notes.warn(WarningCode.SIMULATION_WARNING, "failure", cause=WarningCode.DRY_OUT)
    assert noted.messages == ["failure", "doubt", "note"]


def test_a_run_shows_its_failure_before_a_doubt_that_was_known_earlier():
    changes = {"evaporator.power": 60, "condenser.coefficient": 5000, "mesh.refinement": 0.5}
    result = fv.solve(fv.load("sintered-pipe", changes | {"wick.conductivity_model": "maxwell"}))
    codes = result["warning_codes"]
    assert codes.index("dry-out") < codes.index("sintered-conductivity-bound")
    assert "Dry-out" in repr(result)


def test_a_sweep_from_no_particles_shows_the_physical_warning(command, tmp_path):
    (tmp_path / "case.toml").write_text(as_toml(fv.build(PIPE)), encoding="utf-8")
    walls, fractions = "zone.0.temperature=21,105 degC", "fluid.particles.volume_fraction=0,0.01"
    done = command("sweep", tmp_path, "--vary", walls, "--vary", fractions, "--jobs", 1)
    (line,) = [line for line in done.stdout.splitlines() if line.startswith("warning")]
    assert "at point 3" in line
    assert line.index(BOILS) < line.index(UNUSED)


def test_a_sweep_at_a_prompt_shows_its_gravest_point():
    vary = {"zone.0.temperature": [294, 378], "fluid.particles.volume_fraction": [0]}
    study = fv.sweep(fv.build(PIPE), vary, jobs=1)
    assert UNUSED in study["warnings"][0]
    assert study["warning_codes"][1].startswith("above-boiling-point | ")
    assert "Point 2: " in repr(study)


def test_a_stored_sweep_may_lack_codes_or_have_those_of_a_later_release():
    stored = {"warnings": ["a", "", "b", "c"]}
    assert gravest_points(stored) == [0, 2, 3]
    codes = ["unused-key", "", "not-yet-known", "dry-out | unused-key"]
    assert gravest_points(stored | {"warning_codes": codes}) == [3, 2, 0]


def test_a_design_shows_the_failure_of_its_run_before_its_own_doubts():
    vary = {"tube.length": (0.4, 0.5)}
    found = fv.design(fv.build(PIPE), vary, maximise="heat_rate_W", jobs=1)["warnings"]
    assert BOILS in found[0]
    assert any("bound of its range" in warning for warning in found)


def test_a_comparison_shows_the_failures_of_all_its_runs_first():
    boils = [BOILS in warning for warning in fv.compare(fv.build(PIPE))["warnings"]]
    assert boils[:5] == [True] * 5
    assert boils[5:]


@pytest.mark.slow
def test_a_report_shows_a_sweep_s_warning_before_a_note_on_the_run(command, tmp_path):
    case = fv.change(
        fv.build(PIPE), {"zone.0.temperature": 294, "fluid.particles.volume_fraction": 0}
    )
    (tmp_path / "case.toml").write_text(as_toml(case), encoding="utf-8")
    command("run", tmp_path)
    command("sweep", tmp_path, "--vary", "zone.0.temperature=378", "--jobs", 1)
    command("report", tmp_path)
    page = (tmp_path / "results/report.html").read_text(encoding="utf-8")
    assert page.index(BOILS) < page.index(UNUSED)
