"""The shaped tubes that the tests mesh. Rows are of position and diameter, in mm."""

import math

from hypothesis import strategies as st

import fv
from fv.assembly.shaped_grid import shaped_grid
from fv.devices.pipe.build import plan

FLUID = {"density": 1000, "viscosity": 1e-3, "specific_heat": 4000, "conductivity": 0.6}
EXPANSION = [(0, 10), (30, 10), (30, 20), (200, 20)]
BORES = {
    "expansion": EXPANSION,
    "contraction": [(0, 20), (60, 20), (60, 10), (200, 10)],
    "orifice": [(0, 20), (60, 20), (60, 10), (61, 10), (61, 20), (200, 20)],
    "cavity": [(0, 10), (60, 10), (60, 18), (68, 18), (68, 10), (200, 10)],
    "stairs": [(0, 6), (30, 6), (30, 10), (36, 10), (36, 20), (50, 20), (50, 19), (200, 19)],
    "nozzle": [(0, 12), (30, 12), (52.685, 4), (92.685, 4), (92.685, 12), (200, 12)],
    "stenosis": lambda z: 0.01 - 0.0025 * (1 + math.cos(100 * math.pi * min(abs(z - 0.05), 0.01))),
    "steep taper": [(0, 20), (50, 20), (50.5, 10), (60, 10), (61, 20), (200, 20)],
}


def in_mm(rows):
    return rows if callable(rows) else [[f"{z!r} mm", f"{d!r} mm"] for z, d in rows]


def shaped_case(bore, changes=()):
    """A tube of 200 mm. A wall that `changes` gives it is of copper."""
    document = {
        "kind": "pipe",
        "tube": {"inner_diameter": in_mm(bore), "length": 0.2, "material": "copper"},
        "fluid": FLUID,
        "inlet": {"temperature": 300, "reynolds": 200},
    }
    return fv.change(fv.build(document), dict(changes))


def meshed(case):
    planned = plan(case)
    return planned, shaped_grid(planned)


def layers(*thicknesses):
    return [{"thickness": f"{each} mm", "material": "pvc"} for each in thicknesses]


@st.composite
def bores(draw):
    """Rows with steps, tapers and cylinders, many of which are as short as a wall is thick."""
    diameters, lengths = st.integers(4, 20), st.sampled_from([0.3, 0.5, 1, 2, 3, 7, 20])
    rows = [(0, draw(diameters))]
    for kind in draw(st.lists(st.sampled_from(["step", "taper", "level"]), min_size=1, max_size=7)):
        z, d = rows[-1][0] + draw(lengths) + 0.5 * (len(rows) == 1), rows[-1][1]
        rows += [(z, d)] * (kind != "taper") + [(z, draw(diameters))] * (kind != "level")
    return [*rows, (200, draw(diameters))]
