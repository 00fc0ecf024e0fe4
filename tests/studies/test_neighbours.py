"""A start from a neighbour saves iterations, and leaves the answer as it is."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fv
from fv.devices.pipe import build as pipe
from fv.results.keys import result_values
from fv.studies import neighbours
from fv.validation.check import shipped

COARSE = {"mesh.axial": 40}
UPRIGHT = {"tube.inclination": "90 deg", "inlet.mass_flow": 0.01}


def physics(results):
    return {
        key: value
        for key, value in results.items()
        if isinstance(value, float) and "balance_error" not in key
    }


def assert_alike(found, cold):
    expected = physics(result_values(cold.summary))
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-5, abs=1e-9)


def swept(case, key, values):
    """The iterations of each point in a sweep and alone, once both are seen to agree."""
    study, alone = fv.sweep(case, {key: values}, jobs=1), []
    for row, value in enumerate(values):
        cold = fv.solve(fv.change(case, {key: value}))
        assert_alike({name: cells[row] for name, cells in study.items()}, cold)
        assert study["warnings"][row] == " | ".join(cold["warnings"])
        alone.append(cold["iterations"])
    return study["iterations"], alone


def test_a_shuffled_sweep_takes_few_iterations():
    powers = np.random.default_rng(0).permutation(np.linspace(2000, 2050, 11)).tolist()
    warm, cold = swept(shipped("water-pipe", COARSE), "zone.0.power", powers)
    assert sum(warm) < 0.5 * sum(cold)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "changes", "key", "ends"),
    [
        ("water-pipe", {"zone.0.power": 300}, "inlet.mass_flow", (0.019, 0.025)),
        ("water-pipe", {"zone.0.power": 300}, "inlet.mass_flow", (0.046, 0.038)),
        ("water-pipe", {"turbulence.model": "k-omega-sst"}, "tube.length", (4.7, 5.2)),
        ("water-pipe", {"inlet.profile": "developed"}, "inlet.temperature", (290, 293)),
        ("water-pipe", {}, "tube.roughness", (1e-4, 1.2e-4)),
        ("double-pipe", {}, "zone.0.jacket.temperature", (292, 295)),
    ],
    ids=["into transition", "out of it", "a longer tube", "developed", "rough", "heat turns round"],
)
def test_no_point_depends_on_its_neighbours(name, changes, key, ends):
    warm, cold = swept(shipped(name, COARSE | changes), key, np.linspace(*ends, 4).tolist())
    assert sum(warm) < sum(cold)


@pytest.mark.parametrize(
    ("name", "changes", "key", "values"),
    [
        ("water-pipe", COARSE | UPRIGHT, "zone.0.power", [200, 210]),
        ("sintered-pipe", {"condenser.coefficient": 2000}, "evaporator.power", [55, 60]),
        ("condensing-pipe", COARSE, "inlet.temperature", [293, 294]),
    ],
    ids=["buoyant", "dry-out", "a vapour"],
)
def test_what_may_have_several_solutions_starts_cold(name, changes, key, values):
    warm, cold = swept(shipped(name, changes), key, values)
    assert warm == cold


@pytest.fixture(scope="module")
def earlier():
    return fv.solve(shipped("water-pipe", COARSE))


@pytest.mark.parametrize("changes", [{}, {"zone.0.power": 2300}, {"mesh.axial": 44}])
def test_a_solve_starts_from_a_result_and_leaves_that_as_it_was(earlier, changes):
    case, before = shipped("water-pipe", COARSE | changes), pickle.dumps(earlier.state)
    warm, cold = fv.solve(case, start=earlier), fv.solve(case)
    assert_alike(result_values(warm.summary), cold)
    assert warm["iterations"] < cold["iterations"] + ("mesh.axial" in changes)
    assert pickle.dumps(earlier.state) == before


def test_a_stored_result_gives_its_temperatures(earlier, tmp_path):
    earlier.write(tmp_path / "results")
    warm = fv.solve(earlier.case, start=fv.Result.read(tmp_path / "results"))
    assert_alike(result_values(warm.summary), earlier)
    assert warm.tables["residuals"]["temperature"][0] < 0.1 < earlier.table("residuals").iloc[0, 2]


@pytest.mark.parametrize(
    ("name", "changes"),
    [("water-pipe", {"inlet.mass_flow": 1.0}), ("laminar-pipe", {}), ("mthc-1.1", {})],
)
def test_a_start_that_is_far_off_is_passed_over_either_way_round(earlier, name, changes):
    cold = fv.solve(case := shipped(name, changes))
    assert fv.solve(case, start=earlier).summary == cold.summary
    assert fv.solve(shipped("water-pipe", COARSE), start=cold).summary == earlier.summary


def test_a_start_that_fails_costs_time_alone(earlier, monkeypatch):
    def broken(result):
        return pipe.WarmStart({name: np.nan * t for name, t in result.state.temperatures.items()})

    monkeypatch.setattr(pipe, "_start_of", broken)
    assert fv.solve(shipped("water-pipe", COARSE), start=earlier).summary == earlier.summary


def test_a_start_is_a_result(earlier):
    with pytest.raises(TypeError, match="start: expected a result"):
        fv.solve(earlier.case, start=earlier.case)


@given(st.integers(0, 10**6), st.integers(1, 3), st.integers(1, 6))
def test_the_weights_are_exact_for_a_plane_or_else_pick_the_nearest(seed, keys, count):
    offsets = np.random.default_rng(seed).uniform(-0.2, 0.2, (count, keys))
    weights = neighbours._weights(offsets)
    assert weights.sum() == pytest.approx(1)
    if weights.max() != 1:
        assert weights @ offsets == pytest.approx(np.zeros(keys), abs=1e-6)
    else:
        assert weights.argmax() == np.linalg.norm(offsets, axis=1).argmin()


def test_points_are_ordered_along_their_numbers_within_each_fluid():
    given = [("a", 3), ("b", 2), ("a", 1), ("b", 1), ("a", 2)]
    points = {n: {"fluid": name, "power": f"{watts} W"} for n, (name, watts) in enumerate(given)}
    assert list(neighbours.in_nearest_order(points)) == [2, 4, 0, 3, 1]
