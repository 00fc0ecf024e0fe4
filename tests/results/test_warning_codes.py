"""A summary gives a stable code for each of its warnings."""

import re
from pathlib import Path

import pytest

import fv
from fv.core.warning_codes import WarningCode

ROOT = Path(__file__).parents[2]
COARSE = {"mesh.axial": 24, "mesh.radial": 12}


@pytest.fixture(scope="module")
def boiling():
    changes = {"zone.0.power": "8 kW", "turbulence.model": "laminar"}
    return fv.solve(fv.load("water-pipe", COARSE | changes))


def test_each_warning_has_its_code_in_the_same_place(boiling):
    found = dict(zip(boiling["warning_codes"], boiling["warnings"], strict=True))
    assert "above the boiling point" in found["above-boiling-point"]
    assert "would be turbulent" in found["wrong-regime"]


def test_a_run_without_warnings_has_no_codes():
    result = fv.solve(fv.load("laminar-pipe"))
    assert result["warnings"] == result["warning_codes"] == []


def test_the_codes_are_stored_and_are_not_shown_as_a_result(boiling, tmp_path):
    boiling.write(tmp_path / "results")
    assert fv.Result.read(tmp_path)["warning_codes"] == boiling["warning_codes"]
    assert "warning_codes" not in boiling.table("summary")
    assert "warning_codes" not in boiling._repr_html_()


def test_the_manual_lists_the_codes_that_a_run_can_give():
    """The warnings of studies and of logs do not reach a summary."""
    sources = [
        path.read_text(encoding="utf-8")
        for path in (ROOT / "fv").rglob("*.py")
        if path.relative_to(ROOT / "fv").parts[0] not in ("studies", "lab", "io")
    ]
    used = {WarningCode[name] for name in re.findall(r"WarningCode\.([A-Z_]+)", "".join(sources))}
    manual = (ROOT / "docs/results.md").read_text(encoding="utf-8")
    section = manual.partition("\n## Warnings")[2].partition("\n## ")[0]
    assert set(re.findall(r"^\| `([a-z-]+)` \|", section, re.M)) == used
