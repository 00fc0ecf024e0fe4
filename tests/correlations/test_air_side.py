"""A tube in air, against the sources' equations with CoolProp's air, alone and in a run."""

import math

import pytest
from CoolProp.CoolProp import PropsSI
from scipy import special

import fv
from fv import correlations as c
from fv.core.fluid_states import Properties

pytestmark = pytest.mark.filterwarnings("ignore::fv.RangeWarning")
WALL, AMBIENT = 400.0, 300.0
AIR = Properties(*(PropsSI(key, "T", 350, "P", 101325, "air") for key in "DVCL"))
EXPANSION, KINEMATIC, PRANDTL = 100 / 350, AIR.viscosity / AIR.density, AIR.prandtl
PERFECT = 1e9


def rayleigh(length, gravity=9.80665):
    return gravity * EXPANSION * length**3 * PRANDTL / KINEMATIC**2


def churchill_chu(length, shape, gravity=9.80665):
    first, prandtl = {"cylinder": (0.60, 0.559), "wall": (0.825, 0.492)}[shape]
    spread = (1 + (prandtl / PRANDTL) ** (9 / 16)) ** (8 / 27)
    nusselt = (first + 0.387 * rayleigh(length, gravity) ** (1 / 6) / spread) ** 2
    return nusselt * AIR.conductivity / length


def churchill_bernstein(velocity, diameter):
    reynolds = velocity * diameter / KINEMATIC
    laminar = 0.62 * reynolds**0.5 * PRANDTL ** (1 / 3) / (1 + (0.4 / PRANDTL) ** (2 / 3)) ** 0.25
    return (0.3 + laminar * (1 + (reynolds / 282000) ** 0.625) ** 0.8) * AIR.conductivity / diameter


def area_ratio(tube):
    """Of one pitch of finned tube to the bare tube."""
    root, tip = tube.diameter / 2, tube.diameter / 2 + tube.height
    whole = tip**2 - root**2 + tip * tube.thickness + root * (tube.pitch - tube.thickness)
    return whole / (root * tube.pitch)


def in_a_run(inclination=0.0, **zone):
    """The coefficient of 0.2 m of a bare bore of 50 mm, which a fast stream keeps at WALL."""
    case = {
        "kind": "pipe",
        "tube": {"inner_diameter": 0.05, "length": 0.3, "inclination": inclination},
        "fluid": {"density": 1e4, "viscosity": 10, "specific_heat": 1e5, "conductivity": 1e4},
        "inlet": {"mass_flow": 10, "temperature": WALL, "profile": "developed"},
        "zone": [{"from": 0.1, "ambient": AMBIENT, "air_velocity": 0, **zone}],
        "mesh": {"axial": 12, "radial": 8},
    }
    return -fv.solve(fv.build(case)).summary["heat_rate_W"] / (math.pi * 0.05 * 0.2 * 100)


@pytest.mark.parametrize(
    ("degrees", "expected"),
    [
        (0, churchill_chu(0.05, "cylinder")),
        (30, churchill_chu(0.05, "cylinder", 9.80665 * math.sqrt(0.75))),
        (90, churchill_chu(0.2, "wall")),
        (-90, churchill_chu(0.2, "wall")),
    ],
)
def test_a_bare_tube_in_still_air(degrees, expected):
    angle = math.radians(degrees)
    assert c.tube_in_still_air(AIR, EXPANSION, 0.05, 0.2, angle) == pytest.approx(expected)
    assert in_a_run(angle) == pytest.approx(expected, rel=2e-3)


def test_a_bare_tube_in_a_wind_and_in_a_breeze_too_faint_to_matter():
    assert c.tube_in_moving_air(AIR, 5, 0.05) == pytest.approx(churchill_bernstein(5, 0.05))
    assert in_a_run(air_velocity=5) == pytest.approx(churchill_bernstein(5, 0.05), rel=2e-3)
    assert in_a_run(air_velocity=0.01) == pytest.approx(churchill_chu(0.05, "cylinder"), rel=2e-3)


def test_fins_in_still_air_at_their_best_spacing():
    """Bar-Cohen and Rohsenow's optimum: a gap of 2.714 L Ra^(−1/4), where Nu = 1.307."""
    gap = 2.714 * 0.1 / rayleigh(0.1) ** 0.25
    tube = c.FinnedTube(0.05, 0.025, 1e-3, gap + 1e-3, PERFECT)
    expected = 1.307 * AIR.conductivity / gap * area_ratio(tube)
    assert c.fins_in_still_air(AIR, EXPANSION, tube) == pytest.approx(expected, rel=1e-3)
    fins = {"height": 0.025, "thickness": 1e-3, "pitch": tube.pitch}
    assert in_a_run(fins=fins | {"material": {"conductivity": 1e6}}) == pytest.approx(
        expected, rel=2e-3
    )


def test_close_fins_are_a_developed_channel_and_distant_ones_a_cylinder():
    close, distant = (c.FinnedTube(0.05, 0.025, 1e-3, pitch, PERFECT) for pitch in (1.3e-3, 0.05))
    channel = rayleigh(3e-4) * 3e-3 / 24 * AIR.conductivity / 3e-4
    assert c.fins_in_still_air(AIR, EXPANSION, close) == pytest.approx(
        channel * area_ratio(close), rel=1e-3
    )
    assert c.fins_in_still_air(AIR, EXPANSION, distant) == pytest.approx(
        churchill_chu(0.1, "cylinder") * area_ratio(distant), rel=1e-3
    )


def test_fins_in_a_wind():
    tube = c.FinnedTube(0.05, 0.01, 5e-4, 3e-3, PERFECT)
    reynolds = 3 * 1.2 * 0.05 / KINEMATIC
    nusselt = 0.134 * reynolds**0.681 * PRANDTL ** (1 / 3) * 0.25**0.2 * 5**0.1134
    fins = {"height": 0.01, "thickness": 5e-4, "pitch": 3e-3, "material": {"conductivity": 1e6}}
    assert in_a_run(air_velocity=3, fins=fins) == pytest.approx(
        nusselt * AIR.conductivity / 0.05 * area_ratio(tube), rel=2e-3
    )


@pytest.mark.parametrize("coefficient", [1e3, 3e4])
def test_a_fin_far_longer_than_its_heat_reaches_is_an_endless_one(coefficient):
    """Q = 2π r t k m θ K1(mr)/K0(mr), with m² = 2h/(kt)"""
    tube = c.FinnedTube(0.1, 0.01, 1e-4, 1e-3, 1.0)
    m = math.sqrt(2 * coefficient / 1e-4)
    fin = 1e-4 * m * special.k1e(0.05 * m) / special.k0e(0.05 * m) / 1e-3
    assert c.annular_fins(tube, coefficient) - 0.9 * coefficient == pytest.approx(fin, rel=0.01)
