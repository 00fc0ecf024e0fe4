"""The outside of a wall of one thickness, against closed forms and the distance to its bore."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shaped_tubes import BORES, bores, shaped_case

from fv.mesh.contour import Contour
from fv.mesh.offset import offset

MITRE = math.tan(math.pi / 8)


def points(contour):
    return np.column_stack([contour.z, contour.r])


def distances(to, contour):
    """The distance from each point to the nearest segment of a contour."""
    start, along = points(contour)[:-1], np.diff(points(contour), axis=0)
    away = to[:, None] - start
    share = ((away * along).sum(axis=2) / (along**2).sum(axis=1)).clip(0, 1)
    return np.linalg.norm(away - share[..., None] * along, axis=2).min(axis=1)


@pytest.mark.parametrize(
    ("bore", "outside"),
    [
        ([(0, 5), (9, 5), (9, 8), (20, 8)], [(0, 6), (8, 6), (8, 9), (20, 9)]),
        ([(0, 8), (9, 8), (9, 5), (20, 5)], [(0, 9), (10, 9), (10, 6), (20, 6)]),
        ([(0, 5), (1, 5), (1, 8), (20, 8)], [(0, 9), (20, 9)]),
        ([(0, 8), (9, 8), (9, 5), (11, 5), (11, 8), (20, 8)], [(0, 9), (20, 9)]),
        (
            [(0, 8), (9, 8), (9, 5), (12, 5), (12, 8), (20, 8)],
            [(0, 9), (10, 9), (10, 6), (11, 6), (11, 9), (20, 9)],
        ),
        ([(0, 20), (20, 5)], [(0, 21.25), (20, 6.25)]),
        ([(0, 5), (9, 5), (12, 8), (20, 8)], [(0, 6), (9 - MITRE, 6), (12 - MITRE, 9), (20, 9)]),
    ],
)
def test_closed_forms(bore, outside):
    found = offset([Contour(*np.array(bore, dtype=float).T)], 1.0)
    np.testing.assert_allclose(points(found), outside, rtol=1e-12)


def test_a_sphere_stays_a_sphere():
    z = np.linspace(0, 8, 400)
    found = offset([Contour(z, np.sqrt(25 - (z - 4) ** 2))], 2.0)
    np.testing.assert_allclose(np.hypot(found.z - 4, found.r), 7, rtol=1e-5)


def test_a_thick_layer_bridges_a_smooth_throat():
    bore = shaped_case(BORES["stenosis"]).contours[0]
    outside = offset([bore], 0.05)
    np.testing.assert_allclose(distances(points(outside), bore), 0.05, rtol=1e-3)


@given(bores(), st.sampled_from([1e-4, 2.5e-4, 5e-4, 1e-3, 1.5e-3, 1e-2]))
def test_a_wall_is_nowhere_thinner_than_it_is_said_to_be(rows, thickness):
    bore = shaped_case(rows).contours[0]
    outside = offset([bore], thickness)
    assert (np.diff(outside.z) >= 0).all()
    assert (outside.z[2:] > outside.z[:-2]).all()
    assert 0 == outside.z[0] < outside.z[1] <= outside.z[-2] < outside.z[-1] or outside.z.size == 2
    assert (outside.at(bore.z) > bore.r).all()
    assert distances(points(bore), outside).min() > 0.997 * thickness
    reach = distances(points(outside), bore)
    assert reach.min() > 0.997 * thickness
    # The longest mitre reaches √5 thicknesses. At the ends, the wall is cut from a longer cone.
    inner = (21 * thickness < outside.z) & (outside.z < 0.2 - 21 * thickness)
    assert (reach[inner] < 2.24 * thickness).all()
