"""The grid of a shaped tube, against closed forms and its own invariants."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from shaped_tubes import BORES, EXPANSION, FLUID, bores, in_mm, layers, meshed, shaped_case

WALL = {"tube.wall_thickness": "1 mm"}
JACKET = {"diameter": "40 mm", "fluid": FLUID, "temperature": 320, "reynolds": 500}
FLANGE = [(0, 23), (55, 23), (55, 30), (60, 30), (60, 22), (90, 25), (200, 25)]
OUTSIDES = {
    "bare": {},
    "wall": WALL,
    "layers": {"tube.wall_thickness": "0.5 mm", "layer": layers(1, 5)},
    "layer on the bore": {"layer": layers(1.5)},
    "rod": WALL | {"tube.core_diameter": "3 mm"},
    "flange": {"tube.outer_diameter": in_mm(FLANGE), "layer": layers(2)},
    "jacket": {
        "tube.outer_diameter": "24 mm",
        "zone": [{"from": "20 mm", "to": "60 mm", "jacket": JACKET}],
    },
}


def volumes(grid):
    """The volume of each region, in mm³."""
    return [1e9 * grid.volume[grid.region_index == n].sum() for n in range(len(grid.regions))]


def check_invariants(case):
    plan, grid = meshed(case)
    radii, index, contours = grid.end_radii, grid.region_index, plan.layout.contours
    assert np.isfinite(radii).all()
    assert (np.diff(radii) > 0).all()
    assert (grid.z[0], grid.z[-1]) == (0, case.tube.length)
    assert grid.lengths.min() > 1e-7 * case.tube.length
    assert (index[:, 0] == 0).all()
    assert (np.diff(np.where(index < 0, 99, index)) >= 0).all()
    inside = (index >= 0) & (index < len(contours))
    both = inside[:-1] & inside[1:]
    for edge in (np.s_[:, :-1], np.s_[:, 1:]):
        assert np.array_equal(radii[1, :-1][edge][both], radii[0, 1:][edge][both])
    rows, least = np.arange(grid.shape[0]), max(round(8 * case.mesh.refinement), 1)
    for number, contour in enumerate(contours):
        assert set(contour.steps) <= set(grid.z)
        assert not number or (index == number).sum(axis=1).min() >= least
        line = (inside & (index <= number)).sum(axis=1)
        # A steep taper of the bore starts with a step of at most a thousandth of its height.
        lip = 1.001e-3 * np.ptp(contour.r) * bool(plan.bore.reaches and not number)
        for found, wanted in (
            (radii[0, rows, line], contour.at(grid.z[:-1])),
            (radii[1, rows, line], contour.at(grid.z[1:], after=False)),
        ):
            np.testing.assert_allclose(found, wanted, rtol=1e-12, atol=lip)
    for number, region in list(enumerate(grid.regions))[len(contours) :]:
        assert (index[region.cells] == number).all()
        own = radii[:, region.rows, region.columns.start : region.columns.stop + 1]
        assert (own == own[0, 0]).all()
    return grid


@pytest.mark.parametrize("bore", BORES)
def test_every_bore_takes_every_outside(bore):
    for outside, refinement in zip(OUTSIDES.values(), [3, 1, 0.25, 0.5, 1, 0.7, 1], strict=True):
        check_invariants(shaped_case(BORES[bore], outside | {"mesh.refinement": refinement}))


@settings(max_examples=40)
@given(bores(), st.sampled_from(list(OUTSIDES)), st.sampled_from([0.25, 0.6, 1]))
def test_the_invariants_hold_for_any_shape(rows, outside, refinement):
    case = shaped_case(rows, OUTSIDES[outside] | {"mesh.refinement": refinement})
    if case.tube.shaped:
        check_invariants(case)


@settings(max_examples=30)
@given(bores(), st.sampled_from([0.1, 0.37, 1, 2.9]), st.sampled_from([0.01, 0.3, 5]))
def test_no_row_is_much_longer_than_the_next(rows, wall, heater):
    zone = {"from": "100 mm", "to": f"{100 + heater} mm", "power": 1}
    case = shaped_case(rows, {"tube.wall_thickness": f"{wall} mm", "zone": [zone]})
    if case.tube.shaped:
        assert np.abs(np.diff(np.log(meshed(case)[1].lengths))).max() < math.log(3)


def test_the_volumes_of_an_expansion():
    zone = {"name": "cooler", "from": "27 mm", "to": "10 cm", "jacket": JACKET}
    grid = check_invariants(shaped_case(EXPANSION, WALL | {"layer": layers(2), "zone": [zone]}))
    within = [25 * 30 + 100 * 170, 36 * 29 + 121 * 171, 64 * 27 + 169 * 173]
    expected = [*np.diff(within, prepend=0), (400 - 169) * 73]
    assert [r.name for r in grid.regions] == ["fluid", "wall", "layer 0", "cooler jacket"]
    assert volumes(grid) == pytest.approx(np.pi * np.array(expected), rel=1e-12)


def test_the_volumes_of_a_cone_round_a_rod():
    grid = check_invariants(shaped_case([(0, 10), (200, 110)], OUTSIDES["rod"]))
    rise = math.hypot(1, 0.25)  # The radial thickness of a wall of 1 mm at this slope.
    fluid, wall = (25 + 5 * 55 + 55**2) / 3 - 1.5**2, 2 * 30 * rise + rise**2
    assert volumes(grid) == pytest.approx([200 * math.pi * fluid, 200 * math.pi * wall], rel=1e-12)


def test_a_thin_orifice_plate_is_solid():
    assert volumes(meshed(shaped_case(BORES["orifice"], WALL))[1]) == pytest.approx(
        [math.pi * (100 * 199 + 25), math.pi * (21 * 200 + 75)], rel=1e-12
    )


def test_the_volume_that_a_stenosis_takes():
    # With r = R − a (1 + cos), the mean of R² − r² over its 20 mm is 2 R a − 1.5 a².
    fluid = volumes(meshed(shaped_case(BORES["stenosis"]))[1])[0]
    assert 25 * 200 - fluid / math.pi == pytest.approx(20 * (12.5 - 1.5 * 1.25**2), rel=2e-3)


def test_a_narrow_bulge_on_the_outside_is_not_passed_by():
    def outside(z):
        return 0.012 + 0.002 * (1 + math.cos(math.pi * min(abs(z - 0.1003) / 0.004, 1)))

    grid = check_invariants(shaped_case([(0, 10), (200, 10)], {"tube.outer_diameter": outside}))
    assert volumes(grid)[1] / math.pi - 11 * 200 == pytest.approx(8 * (12 + 1.5), rel=0.01)


@pytest.mark.parametrize("bore", ["expansion", "contraction", "orifice", "cavity"])
def test_the_lines_in_a_solid_run_level(bore):
    for changes in (WALL | {"layer": layers(2)}, {"tube.outer_diameter": "24 mm"}):
        grid = meshed(shaped_case(BORES[bore], changes))[1]
        assert np.abs(grid.slope[:, 1:][grid.region_index > 0]).max() < 0.2


def test_a_zone_that_all_but_meets_a_step_makes_no_sliver():
    zones = [{"to": 0.029 + 1e-8, "power": 1}, {"from": 0.03 - 1e-8, "power": 1}]
    near, plain = (meshed(shaped_case(EXPANSION, WALL | c))[1] for c in ({"zone": zones}, {}))
    assert np.array_equal(near.z, plain.z)


def test_the_counts_are_those_of_the_mesh_table():
    mesh = {"axial": 60, "radial": 30, "wall": 3, "refinement": 2}
    grid = meshed(shaped_case(EXPANSION, WALL | {"mesh": mesh}))[1]
    assert (grid.shape[0], *np.bincount(grid.region_index[-1])) == (120, 60, 6)
