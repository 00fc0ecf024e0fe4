"""A sample of the random cases of `benchmarks/robustness.py`, with what must hold for each."""

import pytest
import random_cases
import random_physics
from random_cases import Dice

import fv

pytestmark = pytest.mark.filterwarnings("error::fv.RangeWarning")  # They belong in the summary.
# With Prandtl numbers from 0.7 to 1000.
CONSTANT = [
    ({"density": 900, "viscosity": mu, "specific_heat": 3000, "conductivity": 0.3}, 300, 400)
    for mu in (7e-5, 5e-4, 3e-3, 2e-2, 0.1)
]


def solved_ones(tables):
    """The cases that have a solution, with their summaries. Most must have one."""
    cases, found = [fv.build(table) for table in tables], []
    for case in cases:
        try:
            summary = fv.solve(case).summary
        except fv.SolveError as stop:
            assert any(cause in str(stop) for cause in random_cases.PHYSICAL), case
        else:
            assert summary["energy_balance_error"] < 1e-6, case
            found.append((case, summary))
    assert len(found) >= 0.6 * len(cases)
    return found


def friction_rise(stream):
    """Bounds what friction, expansion and a lift can add to a stream's temperature, or take."""
    heat, density = (stream["properties"][key] for key in ("specific_heat_J_kgK", "density_kg_m3"))
    pressures = abs(stream["pressure_drop_Pa"]) + abs(stream.get("hydrostatic_pressure_Pa", 0))
    return 1.2 * pressures / (density * heat)


def batch(number, size=20):
    return [Dice(seed) for seed in range(number * size, (number + 1) * size)]


@pytest.mark.slow
@pytest.mark.parametrize("number", range(10))
def test_pipes(number):
    streams = random_cases.STREAMS if number < 6 else CONSTANT
    found = solved_ones(random_cases.pipe(dice, streams) for dice in batch(number))
    assert len(found) == 20
    for case, summary in found:
        (zone,) = case.zone
        # Friction acts downstream where buoyancy turns the flow at the wall back.
        assert summary["pressure_drop_Pa"] > 0 or "first at the wall" in str(summary["warnings"])
        if zone.power:
            noise = 1e-6 * (abs(zone.power) + abs(summary["viscous_heating_W"]))
            assert summary["heat_rate_W"] == pytest.approx(zone.power, abs=noise)
            assert summary["heat_rate_W"]
        else:
            other = (zone.jacket or case.vapour or zone).temperature or zone.ambient
            low, high = sorted([case.inlet.temperature, other])
            streams = [summary, *summary["jackets"].values()]
            slack = 1e-3 + sum(map(friction_rise, streams))
            assert low - slack <= summary["outlet_temperature_K"] <= high + slack


@pytest.mark.slow
def test_pipes_with_real_walls_and_rheologies():
    assert len(solved_ones(map(random_physics.steady, batch(0, 12)))) == 12


@pytest.mark.slow
@pytest.mark.parametrize("number", range(5))
def test_two_phase_devices_of_every_kind(number):
    solved_ones(map(random_cases.two_phase, batch(number)))


@pytest.mark.slow
@pytest.mark.parametrize("number", range(5))
def test_thermosyphons_with_any_models(number):
    tables = (random_cases.with_any_models(d, random_cases.thermosyphon(d)) for d in batch(number))
    for _, summary in solved_ones(tables):
        assert 0 <= summary["vapour_heat_rate_W"] <= max(summary["heat_rate_W"], 0) * 1.000001


@pytest.mark.slow
@pytest.mark.parametrize("number", range(2))
def test_loops_with_any_models(number):
    tables = (random_cases.with_any_models(d, random_cases.loop(d)) for d in batch(number))
    for _, summary in solved_ones(tables):
        budget = summary.get("pressure_budget_Pa", {})
        assert sum(budget.values()) == pytest.approx(
            0, abs=1e-6 * budget.get("liquid_column", 0) + 1e-6
        )


@pytest.mark.slow
def test_transients_without_streams():
    tables = map(random_cases.transient, map(Dice, range(4, 17)))
    solved_ones(t for t in tables if "inlet" not in t and "jacket" not in str(t))


@pytest.mark.slow
@pytest.mark.parametrize("seed", [311, 637, 820])
def test_a_level_beside_gas_that_nearly_closes_the_condenser(seed):
    case = random_cases.thermosyphon(Dice(seed))
    assert case["charge"]["gas"]
    solved_ones([case])


@pytest.mark.slow
def test_a_wick_is_dry_where_it_has_no_pressure_left():
    found = solved_ones(map(random_cases.wicked_pipe, batch(0, 30)))
    for case, summary in found:
        budget, dry = summary["pressure_budget_Pa"], summary["dry_length_m"]
        assert budget["left"] > -1e-6 * budget["capillary"] or dry == case.tube.length
        assert not dry or abs(summary["vapour_heat_rate_W"]) >= summary["limits_W"]["capillary"]
    assert 5 < sum(bool(summary["dry_length_m"]) for _, summary in found) < 25


@pytest.mark.slow
def test_a_wick_that_would_take_its_vapour_to_the_critical_point_if_it_stayed_wet():
    case, hottest = random_cases.wicked_pipe(Dice(910)), 0.98 * 374.2
    ((_, dry),) = solved_ones([case])
    case["tube"]["inclination"], case["evaporator"]["power"] = 1.5, 3.8
    ((_, wet),) = solved_ones([case])
    assert dry["dry_length_m"] > wet["dry_length_m"] == 0
    assert dry["vapour_temperature_K"] < hottest < wet["vapour_temperature_K"]


@pytest.mark.slow
def test_a_swell_whose_flooding_raises_the_vapours_temperature_steeply():
    ((_, summary),) = solved_ones([random_cases.tipped_pool(Dice(150))])
    assert summary["blocked_condenser_length_m"] > 0.01


@pytest.mark.slow
def test_a_draining_wick_at_all_but_one_temperature():
    solved_ones([random_cases.wicked_transient(Dice(37))])
