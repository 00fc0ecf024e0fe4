"""Power-law and Carreau fluids, against their developed flows."""

import math
import tomllib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import brentq

import fv
from fv.case.loading import as_toml
from fv.properties.rheology import PowerLaw

BORE, DENSITY = 0.01, 1000
BLOOD = {"model": "carreau", "index": 0.3568, "relaxation_time": 3.313}
BLOOD |= {"zero_shear_viscosity": 0.056, "infinite_shear_viscosity": 0.00345}
SOLVERS = pytest.mark.parametrize("solver", ["auto", "general"])


def power_law(index, viscosity=0.01):
    """The fluid has this viscosity at a shear rate of 100/s."""
    return {"model": "power-law", "consistency": viscosity * 100 ** (1 - index), "index": index}


def tube(rheology, **changes):
    fluid = {"density": DENSITY, "specific_heat": 4000, "conductivity": 20, "rheology": rheology}
    case = {
        "kind": "pipe",
        "tube": {"inner_diameter": BORE, "length": 1},
        "fluid": fluid | {"viscous_heating": False},
        "inlet": {"velocity": 0.1, "temperature": 300},
        "zone": [{"heat_flux": 1e4}],
        "probes": {"far": 0.9},
    }
    return fv.change(fv.build(case), {k.replace("__", "."): v for k, v in changes.items()})


def metzner_reed(rheology, velocity, bore=BORE):
    n, consistency = rheology["index"], rheology["consistency"]
    viscous = consistency * 8 ** (n - 1) * ((3 * n + 1) / (4 * n)) ** n
    return DENSITY * velocity ** (2 - n) * bore**n / viscous


@SOLVERS
@pytest.mark.parametrize("n", [0.3, 0.6, 1.0, 1.5])
def test_developed_flow_of_a_power_law(solver, n):
    result = fv.solve(tube(power_law(n), solver__flow=solver))
    far, reynolds = result["probes.far"], metzner_reed(power_law(n), 0.1)
    assert result["reynolds"] == pytest.approx(reynolds, rel=1e-9)
    assert far["friction_factor"] == pytest.approx(64 / reynolds, rel=5e-3)
    nusselt = 8 * (5 * n + 1) * (3 * n + 1) / (31 * n**2 + 12 * n + 1)
    assert far["nusselt"] == pytest.approx(nusselt, rel=5e-3)
    assert far["centre_velocity_ratio"] == pytest.approx((3 * n + 1) / (n + 1), rel=5e-3)
    assert result["warnings"] == []


@SOLVERS
def test_a_developed_inlet_has_the_fluids_own_profile(solver):
    changes = {"inlet__profile": "developed", "inlet__reynolds": 1000, "solver__flow": solver}
    result = fv.solve(tube(power_law(0.4), tube__length=0.05, probes={}, **changes))
    assert result["reynolds"] == pytest.approx(1000, rel=1e-9)
    assert result["mean_friction_factor"] == pytest.approx(0.064, rel=5e-3)


def test_a_periodic_pitch():
    case = tube(power_law(0.5), inlet__profile="periodic", tube__length=None, probes={})
    result = fv.solve(case)
    assert result["mean_friction_factor"] * result["reynolds"] == pytest.approx(64, rel=5e-3)
    assert result["mean_nusselt"] == pytest.approx(8 * 3.5 * 2.5 / 14.75, rel=5e-3)


def carreau_flow(wall_stress):
    """The mean velocity of blood under a wall's stress, by integrating its profile."""
    rates = np.geomspace(1e-8, 1e5, 20001)
    viscosity = 0.00345 + (0.056 - 0.00345) * (1 + (3.313 * rates) ** 2) ** ((0.3568 - 1) / 2)
    r = np.linspace(0, BORE / 2, 4001)
    fall = cumulative_trapezoid(np.interp(wall_stress * r / r[-1], viscosity * rates, rates), r)
    return np.trapezoid((fall[-1] - np.append(0, fall)) * 2 * r, r) / r[-1] ** 2


@pytest.mark.parametrize("velocity", [1e-4, 0.003, 0.1])
def test_developed_flow_of_blood(velocity):
    far = fv.solve(tube(BLOOD, inlet__velocity=velocity, zone=[]))["probes.far"]
    stress = brentq(lambda stress: carreau_flow(stress) - velocity, 1e-6, 10)
    assert far["wall_shear_Pa"] == pytest.approx(stress, rel=5e-3)
    assert far["reynolds"] == pytest.approx(8 * DENSITY * velocity**2 / stress, rel=1e-4)


def test_a_narrow_jacket_is_a_slit():
    """Between plates, τw = K [(2n + 1)/(3n) 6 U/gap]ⁿ."""
    law, gap = power_law(0.5), 2e-4
    fluid = {"name": "water", "rheology": law, "properties_at": 300}
    jacket = {"diameter": BORE + 2 * gap, "fluid": fluid, "velocity": 0.05, "temperature": 300}
    axial = fv.solve(tube(power_law(1.0), zone=[{"jacket": jacket}])).tables["axial"]
    stress = law["consistency"] * (2 / 1.5 * 6 * 0.05 / gap) ** 0.5
    assert np.median(axial["jacket_wall_shear_Pa"]) == pytest.approx(stress, rel=5e-3)


@pytest.mark.slow
def test_each_bore_of_a_shaped_tube_has_its_own_reynolds_number():
    law, bores = power_law(0.5), [["0 m", 0.01], ["0.3 m", 0.01], ["0.35 m", 0.02], ["1 m", 0.02]]
    far = fv.solve(tube(law, tube__inner_diameter=bores))["probes.far"]
    assert far["reynolds"] == pytest.approx(metzner_reed(law, 0.025, 0.02), rel=1e-6)
    assert far["friction_factor"] * far["reynolds"] == pytest.approx(64, rel=5e-3)


@pytest.mark.parametrize("model", ["single-phase", "mixture"])
def test_particles_multiply_the_consistency(model):
    particles = {"material": "Al2O3", "volume_fraction": 0.04, "diameter": 4e-8, "model": model}
    particles["viscosity_ratio"] = 1.5
    plain, mixed = (
        fv.solve(tube(power_law(0.5), zone=[], fluid__particles=given))["probes.far"]
        for given in (None, particles)
    )
    assert mixed["wall_shear_Pa"] / plain["wall_shear_Pa"] == pytest.approx(1.5, rel=1e-4)
    assert mixed["friction_factor"] * mixed["reynolds"] == pytest.approx(64, rel=5e-3)


def test_friction_warms_a_power_law_by_its_pressure_drop():
    result = fv.solve(tube(power_law(0.4, 50), zone=[], fluid__viscous_heating=True))
    expected = result["total_pressure_loss_Pa"] / (DENSITY * 4000)
    assert result["outlet_temperature_K"] - 300 == pytest.approx(expected, rel=2e-3)


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["auto", "general"])
@pytest.mark.parametrize(("n", "reynolds"), [(0.8, 3e4), (0.6, 1e4), (0.4, 5e3)])
def test_turbulent_friction_lies_near_dodge_and_metzners_law(solver, n, reynolds):
    changes = {"inlet__reynolds": reynolds, "inlet__profile": "developed", "mesh__axial": 16}
    result = fv.solve(tube(power_law(n, 0.003), solver__flow=solver, **changes))
    fanning = result["rheology.dodge_metzner_friction_factor"] / 4
    right = 4 / n**0.75 * math.log10(reynolds * fanning ** (1 - n / 2)) - 0.4 / n**1.2
    assert fanning**-0.5 == pytest.approx(right, rel=1e-9)
    assert result["probes.far.friction_factor"] == pytest.approx(4 * fanning, rel=0.1)
    assert "non-newtonian" in result["warning_codes"]


@settings(max_examples=30)
@given(st.floats(0.1, 1.8), st.floats(-3, 5))
def test_the_flow_curve_of_a_power_law_is_metzner_and_reeds(n, log_rate):
    law, rate = PowerLaw(0.3, n), 10**log_rate
    effective = 0.3 * ((3 * n + 1) / (4 * n)) ** n * rate ** (n - 1)
    assert law.effective_viscosity(rate) == pytest.approx(effective, rel=1e-9)
    assert law.flow_index(rate) == pytest.approx(n, rel=1e-6)
    assert law.nominal_rate(rate / effective) == pytest.approx(rate, rel=1e-8)


@pytest.mark.parametrize("text", ["0.05 Pa s^n", "50 mPa s^0.6", "0.05 Pa·sⁿ", 0.05, "50 mPa s"])
def test_a_consistency_may_carry_its_unit(text):
    case = tube({"model": "power-law", "index": 0.6, "consistency": text})
    assert case["fluid.rheology.consistency"] == pytest.approx(0.05)
    assert fv.build(tomllib.loads(as_toml(case))) == case


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"index": 0}, "rheology.index: must be positive.*below 1"),
        ({"index": -0.5}, "rheology.index: must be positive"),
        ({"index": 2.5}, "rheology.index: must be at most 1.8"),
        ({"consistency": None}, "rheology.consistency: is missing"),
        ({"relaxation_time": 1}, "relaxation_time: has no use in a power law"),
        ({"model": "carreau"}, "zero_shear_viscosity: is missing"),
        ({"model": "bingham"}, "power-law"),
    ],
)
def test_bad_input(changes, words):
    law = {key: value for key, value in (power_law(0.5) | changes).items() if value is not None}
    with pytest.raises(fv.InputError, match=words):
        tube(law)


def test_a_circuit_refuses_a_rheology():
    with pytest.raises(fv.InputError, match="correlations for Newtonian fluids"):
        fv.load("oil-circuit", {"fluid.rheology": power_law(0.5)})


@pytest.mark.slow
def test_the_interval_of_turbulent_friction_holds_dodge_and_metzner():
    case = tube(power_law(0.4, 4e-3), inlet__reynolds=30_000, inlet__profile="developed")
    published = fv.solve(case)["rheology.dodge_metzner_friction_factor"]
    low, high = fv.uncertainty(case, jobs=1)["quantities.mean_friction_factor.interval_95"]
    assert low < published < high < 2 * low


def test_the_plot_sets_the_power_law_s_own_developed_flow_beside_the_solution():
    figure = fv.solve(tube(power_law(0.5))).plot("correlations")
    for axes in figure.axes:
        solution, developed = (line.get_ydata()[-5] for line in axes.lines[:2])
        assert developed == pytest.approx(solution, rel=0.005)
