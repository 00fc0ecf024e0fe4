"""What the map of the code promises, beyond the contracts of import-linter."""

import ast
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import fv
from fv.assembly import builder, planning
from fv.case.kinds import KINDS
from fv.devices.running import device
from fv.outputs.run import run
from fv.validation.check import shipped

PACKAGE = Path(fv.__file__).parent
COARSE = {"mesh": {"axial": 24, "radial": 24, "wall": 2}, "time.frames": 1, "time.end": 20}


def test_each_kind_is_a_folder_with_the_same_modules():
    folders = [path.parent for path in (PACKAGE / "devices").glob("*/__init__.py")]
    assert {f"fv.devices.{folder.name}" for folder in folders} == set(KINDS.values())
    for folder in folders:
        modules = {path.stem for path in folder.glob("*.py")}
        assert modules >= {"schema", "unused_keys", "build", "uncertainty"}, folder
        assert "outputs" in modules or folder.name == "thermosyphon"  # It shares them with a bank.


@pytest.mark.slow
def test_the_name_of_a_class_means_one_thing():
    trees = [ast.parse(path.read_text(encoding="utf-8")) for path in PACKAGE.rglob("*.py")]
    names = Counter(n.name for tree in trees for n in tree.body if isinstance(n, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


@pytest.mark.parametrize(
    ("name", "streams"), [("double-pipe", 2), ("heat-recovery", 2), ("loop-5m", 0)]
)
def test_a_solve_plans_and_builds_once(monkeypatch, name, streams):
    calls = Counter()

    def count(module, part):
        real = getattr(module, part)
        monkeypatch.setattr(module, part, lambda *given: calls.update([part]) or real(*given))

    (
        count(planning, "plan_stream"),
        count(planning, "axial_spacing"),
        count(builder, "EnergyEquation"),
    )
    fv.solve(shipped(name, {"mesh.refinement": 0.5}))
    assert calls == Counter(plan_stream=streams, axial_spacing=1, EnergyEquation=1)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["condensing-pipe", "alumina-mixture", "thermosyphon-5m", "grooved-pipe"]
)
def test_the_figures_can_be_asked_at_every_step(monkeypatch, name):
    case = shipped(name, COARSE | {"time.initial_temperature": 299, "time.step": 4})
    alone, asked = fv.solve(case), []

    def asking_at_each_step(solver, outputs, observe, models):
        def asking():
            asked.append(outputs().summary)
            return observe()

        return run(solver, outputs, asking, models)

    monkeypatch.setattr(device(case), "run", asking_at_each_step)
    result = fv.solve(case)
    assert np.array_equal(result.fields["temperature"], alone.fields["temperature"])
    key = "outlet_temperature_K" if case.kind == "pipe" else "evaporator_wall_temperature_K"
    assert [summary[key] for summary in asked] == list(alone.tables["history"][key])
    assert len(asked) >= 6
