"""No temperature of a transient leaves the range that its sources allow, at any time step."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fv

WATER = {"density": 1000, "viscosity": 1e-3, "specific_heat": 4180, "conductivity": 0.6}
QUIET = WATER | {"viscous_heating": False}
WALL = {"outer_diameter": 0.012, "material": "copper"}


def temperatures(result):
    """Every temperature that a transient reports: in its history, and in each frame's cells."""
    history = result.tables["history"]
    columns = [values for key, values in history.items() if key.endswith("temperature_K")]
    cells = [frame["temperature"][frame.grid.active] for _, frame in result.frames]
    return np.concatenate([*columns, *cells, [result["highest_wall_temperature_K"]]])


def assert_within(result, one, other):
    found, slack = temperatures(result), 1e-3 * abs(one - other)
    assert found.min() > min(one, other) - slack
    assert found.max() < max(one, other) + slack
    assert result["energy_balance_error"] < 1e-6


def front(kind, reynolds, courant, start, entering, rows=24, steps=8):
    """A tube of 10 mm, whose step moves the fluid by `courant` mean cells."""
    length = 0.1 if kind == "expansion" else 1.0
    step = courant * length / rows / (reynolds * 1e-4)
    table = {
        "kind": "pipe",
        "tube": {"inner_diameter": 0.01, "length": length} | (WALL if kind != "bare" else {}),
        "fluid": {"name": "water", "viscous_heating": False} if kind == "water" else QUIET,
        "inlet": {"mass_flux": reynolds / 10, "temperature": entering},
        "time": {"end": steps * step, "step": step, "initial_temperature": start, "frames": steps},
        "mesh": {"axial": rows, "radial": 10 if reynolds < 2000 else 24, "wall": 2},
        "probes": {"inlet": 0.0, "early": 0.03 * length, "middle": length / 2, "outlet": length},
    }
    if kind == "general":
        table["solver"] = {"flow": "general"}
    if kind == "expansion":
        table["tube"]["inner_diameter"] = [[0, 0.006], [0.02, 0.006], [0.02, 0.01], [0.1, 0.01]]
        table["inlet"]["mass_flux"] /= 3
    if kind == "held":
        table["zone"] = [{"from": 0.3, "temperature": start}]
    if kind == "jacket":
        jacket = {"diameter": 0.02, "fluid": QUIET} | table["inlet"]
        table["zone"], table["inlet"]["temperature"] = [{"jacket": jacket}], start
    return table


@pytest.mark.slow
@settings(max_examples=int(__import__("os").environ.get("NEX", 30)))
@given(
    kind=st.sampled_from(["bare", "wall", "water", "held", "jacket", "general", "expansion"]),
    reynolds=st.sampled_from([20, 300, 1000, 20000]),
    log_courant=st.floats(-1, 3),
    ends=st.permutations([290.0, 350.0]),
)
def test_a_random_front_keeps_within_its_bounds(kind, reynolds, log_courant, ends):
    courant = 10**log_courant
    steps = int(np.clip(40 / courant, 4, 20))
    assert_within(fv.solve(fv.build(front(kind, reynolds, courant, *ends, steps=steps))), *ends)
