"""Intervals have independent parts, are continuous, and keep to physical bounds."""

import math

import interval_properties as properties
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from random_cases import Dice

import fv
from fv.outputs.uncertainty.particles import conductivity_bounds
from fv.studies.uncertainty.influence import Influence, extrapolated, interval
from fv.studies.uncertainty.mesh import finest_mesh_error

COARSE = {"mesh": {"axial": 12, "radial": 16, "wall": 2}}
FINS = {"height": "12 mm", "thickness": "1 mm"}
PREHEATER = {
    "kind": "thermosyphon",
    "tube": {"inner_diameter": 0.027, "outer_diameter": 0.032, "length": 3.1}
    | {"material": "carbon-steel"},
    "charge": {"fluid": "water", "fill_ratio": 0.3},
    "evaporator": {"length": 1.8, "ambient": "300 degC", "air_velocity": 8}
    | {"fins": FINS | {"pitch": "6 mm"}},
    "condenser": {"length": 1.2, "ambient": "40 degC", "air_velocity": 6}
    | {"fins": FINS | {"pitch": "4 mm"}},
    "mesh": {"refinement": 0.5},
}
SHORT_THERMOSYPHON = {
    "kind": "thermosyphon",
    "tube": {"inner_diameter": 0.0202, "outer_diameter": 0.022, "length": 0.5}
    | {"material": "copper"},
    "charge": {"fluid": "water", "fill_ratio": 0.5},
    "evaporator": {"length": 0.2, "power": 136},
    "condenser": {"length": 0.2, "temperature": 314},
    "mesh": {"refinement": 0.5},
}
WEAK_THERMOSYPHON = {
    "kind": "thermosyphon",
    "tube": {"inner_diameter": 0.012116, "outer_diameter": 0.016849, "length": 3.4027}
    | {"material": "copper", "inclination": 0.9913},
    "charge": {"fluid": "water", "fill_ratio": 0.1864},
    "evaporator": {"length": 0.523, "power": 1.2773},
    "condenser": {"length": 2.7692, "coefficient": 379.65, "ambient": 302.54},
}


def study(case, changes=None):
    case = fv.load(case) if isinstance(case, str) else fv.build(case)
    return fv.uncertainty(fv.change(case, changes or {}), jobs=1)


def extents(quantity):
    return np.abs(np.subtract(quantity["interval_95"], quantity["value"]))


@pytest.mark.slow
def test_two_air_sides_do_not_cancel_in_the_vapour():
    """The vapour divides 260 K as the resistances on its two sides do."""
    found = study(PREHEATER)["quantities"]
    hot, cold = (
        found[f"resistances_K_W.{end}_outside"]["value"] for end in ("evaporator", "condenser")
    )
    one_end = 260 * hot * cold / (hot + cold) ** 2 * math.log(1.3)
    assert extents(found["vapour_temperature_K"]) == pytest.approx(2**0.5 * one_end, rel=0.1)


def test_each_end_of_a_wick_has_its_own_error():
    found = study("sintered-pipe", {"mesh.refinement": 0.5})["quantities"]
    for name, end in (("evaporation", "evaporator"), ("condensation", "condenser")):
        assert found[f"resistances_K_W.{name}"]["model_shares"][f"{end}'s wick"] > 0.98


def test_a_circuit_s_losses_add_in_quadrature():
    found = study("oil-circuit")["quantities"]
    parts = [own["model"] for key, own in found.items() if key.startswith("pressure_losses.")]
    assert len(parts) == 4
    assert found["pump_pressure_Pa"]["model"] == pytest.approx(math.hypot(*parts), rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("hot", "cold", "changes"),
    [
        ({"ambient": 313, "air_velocity": 5}, {"ambient": 273, "air_velocity": 5}, {}),
        (
            {"phase_change": "condenser"},
            {"phase_change": "condenser"},
            {"vapour": {"fluid": "water", "temperature": 300}},
        ),
    ],
)
def test_separate_zones_err_independently(hot, cold, changes):
    zones = [hot | {"to": 1}, cold | {"from": 2}]
    found = study("laminar-pipe", COARSE | changes | {"zone": zones})
    shares = found["quantities.highest_wall_temperature_K.model_shares"]
    assert sum("zone" in group for group in shares) == 2
    assert sum(share > 0.01 for share in found["quantities.heat_rate_W.model_shares"].values()) == 2


def test_a_surface_in_air_is_no_surer_for_being_cut_into_zones():
    air = {"ambient": 313, "air_velocity": 0.5}
    whole, cut = (
        study("laminar-pipe", COARSE | {"zone": zones})["quantities.heat_rate_W.model"]
        for zones in ([air], [air | {"to": 1.5}, air | {"from": 1.5}])
    )
    assert cut == pytest.approx(whole, rel=0.03)


@pytest.mark.slow
def test_an_interval_does_not_narrow_where_its_record_ends():
    """The record ends at 10 kW/m², which is about 138 W here."""
    ratios = []
    for power in (136, 140, 400):
        own = study(SHORT_THERMOSYPHON, {"evaporator.power": power})["quantities.resistance_K_W"]
        ratios.append(own["interval_95"][1] / own["value"])
    assert ratios[1] == pytest.approx(ratios[0], rel=0.005)
    assert ratios[2] > 0.95 * ratios[0] > 2


WATER = COARSE | {"fluid": "water", "zone.0.heat_flux": 2000}
UPRIGHT = WATER | {"tube.inclination": "90 deg", "inlet.reynolds": 6000}
AIR = COARSE | {"fluid": "air", "inlet.reynolds": 2e4, "zone": [{"temperature": 400}]}
TURBULENT = COARSE | {"inlet.reynolds": 2e4}
ALUMINA = {"material": "Al2O3", "volume_fraction": 0.01}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "changes", "key", "low", "high"),
    [
        ("glass-evaporator", {"mesh.axial": 12}, "evaporator.power", 100, 1000),
        ("mthc-1.1", {}, "evaporator.power", 8, 20),
        ("mthc-1.1", {}, "condenser.temperature", 300, 320),
        ("mthc-1.1", {}, "sheets.inclination", 1.0, 1.5),
        ("oil-circuit", {}, "inlet.reynolds", 3000, 8000),
        ("oil-circuit", {}, "inlet.reynolds", 1000, 2200),
        ("screen-pipe", {"mesh.axial": 24}, "wick.nucleation_radius", 2.54e-7, 2.6e-7),
        ("laminar-pipe", COARSE, "inlet.reynolds", 1700, 2200),
        ("laminar-pipe", COARSE, "inlet.reynolds", 2250, 2350),
        ("laminar-pipe", COARSE, "inlet.reynolds", 3900, 4200),
        ("laminar-pipe", TURBULENT, "tube.roughness", 0.0, 2e-5),
        ("laminar-pipe", UPRIGHT | {"tube.inner_diameter": 0.03, "tube.outer_diameter": 0.032},
         "zone.0.heat_flux", 500, 1e4),
        ("laminar-pipe", AIR, "zone.0.temperature", 560, 610),
    ],
)  # fmt: skip
def test_no_change_of_regime_is_a_jump(name, changes, key, low, high):
    assert properties.greatest_jump(fv.load(name, changes), key, low, high, 7) < 0.025


@pytest.mark.slow
def test_a_weak_pool_is_resolved_and_its_resistance_is_positive():
    low, high = study(WEAK_THERMOSYPHON)["quantities.resistance_K_W.interval_95"]
    default, even = (
        fv.solve(fv.build(WEAK_THERMOSYPHON | {"mesh": mesh}))["resistance_K_W"]
        for mesh in ({}, {"axial": 2000, "wall": 2})  # The second has no cells for the surface.
    )
    assert default == pytest.approx(even, rel=0.01)
    assert even / 3 < low < even < high < 3 * even


def test_an_outlet_is_no_hotter_than_the_wall_that_heats_it():
    deviations = {"inlet.reynolds": "30 %", "fluid.conductivity": "30 %"}
    changes = {"zone": [{"temperature": 350}], "mesh.axial": 48, "uncertainty": deviations}
    changes |= {"inlet.reynolds": 200, "fluid.viscous_heating": False}
    found = study("laminar-pipe", COARSE | changes)
    assert found["quantities.outlet_temperature_K.interval_95"][1] <= 350
    assert max(found["bands.axial.bulk_temperature_K.interval_95"][1]) <= 350


def test_an_uncertain_wall_takes_its_bound_along():
    changes = {"zone": [{"temperature": 350}], "uncertainty.zone.0.temperature": "1 K"}
    outlet = study("laminar-pipe", COARSE | changes | {"inlet.reynolds": 30})
    assert extents(outlet["quantities.outlet_temperature_K"]) == pytest.approx(1.96, rel=0.02)


def test_a_heat_that_may_have_either_sign_lifts_both_bounds():
    changes = {"zone": [{"power": 0}], "uncertainty.zone.0.power": "1 W"}
    outlet = study("laminar-pipe", COARSE | changes)["quantities.outlet_temperature_K"]
    capacity = 100 * 1e-3 * math.pi * 0.01 / 4 * 4200
    assert extents(outlet) == pytest.approx(1.96 / capacity, rel=0.01)


def test_the_bounds_of_conductivity_are_maxwell_s_two_laws():
    def maxwell(matrix, other, share):
        gap = other - matrix
        return matrix * (other + 2 * matrix + 2 * share * gap) / (other + 2 * matrix - share * gap)

    expected = maxwell(0.6, 40, 0.01), maxwell(40, 0.6, 0.99)
    assert conductivity_bounds([(0.99, 0.6), (0.01, 40)]) == pytest.approx(expected)


@pytest.mark.parametrize("material", ["Al2O3", "SiO2"])
def test_a_suspension_conducts_within_its_bounds(material):
    particles = ALUMINA | {"material": material}
    found = study("laminar-pipe", COARSE | {"fluid.particles": particles})
    low, high = found["quantities.properties.conductivity_W_mK.interval_95"]
    solid = fv.properties.PARTICLES[material].conductivity
    least, most = conductivity_bounds([(0.99, 0.6), (0.01, solid)])
    assert 0.6 < low == pytest.approx(least)
    assert high == pytest.approx(min(most, 1.25 * least))


def test_a_hybrid_has_the_bounds_of_its_species():
    copper = {"material": "Cu", "volume_fraction": 0.001}
    particles = {"material": "SiO2", "volume_fraction": 0.02, "second": copper}
    found = study("laminar-pipe", COARSE | {"fluid.particles": particles})
    low, high = found["quantities.properties.conductivity_W_mK.interval_95"]
    assert low / 0.6 == pytest.approx(1.021, abs=0.001)  # This is Maxwell's law for both.
    assert high / low == pytest.approx(1.25)  # The copper could form chains.


@pytest.mark.slow
def test_two_suspensions_err_independently():
    alumina, copper = ({"material": name, "mass_fraction": 0.03} for name in ("Al2O3", "Cu"))
    jacket = {"name": "water", "particles": copper}
    changes = {"fluid.particles": alumina, "zone.0.jacket.fluid": jacket}
    shares = study("double-pipe", COARSE | changes)["quantities.prandtl.model_shares"]
    assert (
        shares["particles' conductivity"]
        > 100 * shares["particles' conductivity in the shell jacket"]
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("silica-pipe", COARSE),
        ("thermosyphon-5m", {"mesh.axial": 24, "mesh.wall": 2}),
        ("loop-5m", {"mesh.axial": 24, "mesh.wall": 2}),
        ("screen-pipe", {"mesh.axial": 24, "mesh.wall": 2}),
        ("grooved-pipe", {"mesh.refinement": 0.25, "time": None}),
        ("mthc-1.1", {}),
        ("oil-circuit", {}),
    ],
)
def test_a_result_without_an_interval_is_listed_as_exact(name, changes):
    assert properties.without_reason(study(name, changes)) == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("group", "seed"),
    [("pipes", 6), ("thermosyphons", 0), ("loops", 0), ("grooves", 0), ("wicks", 0)]
    + [(group, seed) for group in ("flat-loops", "circuits") for seed in range(2)],
)
def test_random_cases(group, seed):
    table = properties.GROUPS[group][0](dice := Dice(seed))
    if "mesh" in fv.build(table).model_dump():
        table["mesh"] = {"refinement": 0.5, "wall": 4}
    assert list(properties.faults(table, dice, halvings=8)) == []


changes = st.lists(st.tuples(st.floats(-3, 0), st.floats(0, 3)), min_size=1, max_size=4)


@given(changes, st.booleans())
def test_the_sum_is_continuous_as_a_source_passes_zero(pairs, at_zero):
    """Either the result or the end of its first source lies just above zero, and just below."""

    def ends(offset):
        value = np.array([offset + (0.0 if at_zero else 1.0)])
        sources = [(-1.0, 1.0), *pairs]
        return interval(value, [Influence.between(value, value + a, value + b) for a, b in sources])

    assert np.allclose(ends(1e-9), ends(-1e-9), atol=1e-6)


@given(st.floats(1e-3, 1e3), st.floats(-10, 10))
def test_a_change_towards_zero_never_passes_it(ratio, times):
    assert extrapolated(np.ones(1), np.array([ratio]), times)[0] > 0


@given(st.floats(-2, 2), st.floats(-5, 5))
def test_the_mesh_s_bound_is_continuous(medium, coarse):
    for step in ([1e-7, 0, 0], [0, 1e-7, 0], [0, 0, 1e-7]):
        one, other = (finest_mesh_error(*np.add([0, medium, coarse], s)) for s in (0, step))
        assert one == pytest.approx(other, abs=1e-5)


@given(st.floats(0.5, 2))
def test_the_mesh_s_bound_is_the_gci(order):
    assert finest_mesh_error(1, 2**order, 4**order) == pytest.approx(1.25)
