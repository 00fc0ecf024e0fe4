import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given
from hypothesis import strategies as st

from fv.core import cache
from fv.properties import named_fluid, working_fluid
from fv.properties.fluid import temperature_at


@pytest.mark.parametrize(
    ("name", "options", "theirs", "temperature"),
    [
        ("Water", {}, "water", 311.3),
        ("water", {"pressure": 2e6}, "water", 450),
        ("air", {}, "air", 500),
        ("CO2", {"pressure": 1e7}, "CO2", 350),
        ("ethylene glycol", {"glycol_fraction": 0.4}, "INCOMP::MEG-40%", 265),
    ],
)
def test_tables_agree_with_coolprop(name, options, theirs, temperature):
    expected = [
        PropsSI(key, "T", temperature, "P", options.get("pressure", 101325), theirs)
        for key in "DVCL"
    ]
    assert list(named_fluid(name, **options).at(temperature)) == pytest.approx(expected, rel=1e-4)


def test_the_oil_is_its_table_in_si():
    assert list(named_fluid("thermal-oil").at(423.15)) == pytest.approx(
        [809.1, 3.54e-6 * 809.1, 0.579 * 4184, 0.074 * 4184 / 3600], rel=1e-3
    )


@given(st.floats(200, 800))
def test_enthalpy_inverts_even_beyond_the_table(temperature):
    oil = named_fluid("thermal-oil")
    assert temperature_at(oil, oil.enthalpy(temperature), 400.0) == pytest.approx(
        temperature, abs=1e-8
    )


@pytest.mark.parametrize("name", ["water", "ethanol", "ammonia", "R134a"])
def test_saturation_agrees_with_coolprop(name):
    fluid = working_fluid(name)
    state = fluid.at(321.0)
    assert [state.pressure, state.surface_tension] == pytest.approx(
        [PropsSI(key, "T", 321, "Q", 0, name) for key in "PI"], rel=1e-5
    )
    assert fluid.temperature_at(state.pressure) == pytest.approx(321, abs=1e-9)


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:50], lambda data: data[:-1] + b"!"]
)
def test_a_damaged_cache_entry_is_made_again(monkeypatch, tmp_path, damage):
    monkeypatch.setenv("AXIFV_CACHE", str(tmp_path))
    cache.cached_array("key", lambda: np.ones(3))
    assert cache.cached_array("key", lambda: np.zeros(3)).tolist() == [1, 1, 1]
    (entry,) = tmp_path.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert cache.cached_array("key", lambda: np.zeros(3)).tolist() == [0, 0, 0]


def test_a_cache_that_cannot_be_written_does_no_harm(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("AXIFV_CACHE", str(tmp_path / "file" / "cache"))
    assert cache.cached_array("key", lambda: np.ones(2)).tolist() == [1, 1]
