"""Each correlation for the air round a tube warns where it leaves its data."""

import math
from dataclasses import replace

import pytest

from fv.core import notes
from fv.correlations import air_side
from fv.properties import named_fluid

TUBE = air_side.FinnedTube(0.025, 0.012, 0.0005, 0.003, 200)
UPRIGHT = math.pi / 2


def outside(correlation, *arguments):
    with notes.collecting() as noted:
        correlation(named_fluid("air").at(300.0), *arguments)
    return [warning.subject.split()[1] for warning in noted.warnings]


def test_the_fins_of_the_long_thermosyphon_are_larger_than_those_of_briggs_and_young(solved):
    warnings = solved("thermosyphon-5m", condenser__air_velocity=3).summary["warnings"]
    briggs = " ".join(warning for warning in warnings if "Briggs and Young" in warning)
    assert "fin height in mm is 25.4, and the range is 1.42 to 16.57" in briggs
    assert "fin pitch in mm is 10, and the range is 1.3 to 4.06" in briggs


@pytest.mark.parametrize(
    ("sizes", "expected"),
    [
        ({}, []),
        ({"diameter": 0.045}, ["tube_diameter_in_mm"]),
        ({"thickness": 0.0003}, ["fin_thickness_in_mm"]),
        ({"conductivity": 0.05}, ["fin_biot"]),
    ],
)
def test_fins_in_moving_air(sizes, expected):
    assert outside(air_side.fins_in_moving_air, 3, replace(TUBE, **sizes)) == expected


@pytest.mark.parametrize(
    ("diameter", "length", "inclination", "expected"),
    [
        (0.02, 1, 0, []),
        (1e-5, 1, 0, ["rayleigh"]),
        (10, 1, 0, ["rayleigh"]),
        # Gr is 3.95e9 on 1 m, so that 35 L/Gr^(1/4) is 0.140 m.
        (0.145, 1, UPRIGHT, []),
        (0.135, 1, UPRIGHT, ["boundary_layer_over_diameter"]),
        (0.001, 1, -UPRIGHT, ["boundary_layer_over_diameter"]),
    ],
)
def test_a_bare_tube_in_still_air(diameter, length, inclination, expected):
    assert outside(air_side.tube_in_still_air, 0.1, diameter, length, inclination) == expected


def test_a_bare_tube_in_moving_air():
    assert outside(air_side.tube_in_moving_air, 0.01, 0.01) == []
    assert outside(air_side.tube_in_moving_air, 0.005, 0.001) == ["peclet"]
