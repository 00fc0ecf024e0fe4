"""The mixing rules, against a kilogram of suspension worked out by its parts."""

import numpy as np
import pytest

from fv.core import notes
from fv.properties import Fluid, Nanofluid, Particles, Solid, mass_fraction, working_fluid

BASE, SOLID = Fluid.constant(1000, 1e-3, 4200, 0.6), Solid(36, 4000, 800)


def test_volumes_and_heat_capacities_add():
    """200 g of particles fill 0.05 l, and 800 g of fluid 0.8 l."""
    nanofluid = Nanofluid(BASE, Particles(SOLID, 0.2))
    assert nanofluid.particles.volume_fraction(1000) == pytest.approx(0.05 / 0.85)
    assert mass_fraction(0.05 / 0.85, 4000, 1000) == pytest.approx(0.2)
    mixed = nanofluid.at(300.0)
    assert (mixed.density, mixed.specific_heat) == pytest.approx((1 / 0.85e-3, 160 + 3360))
    temperatures = np.array([300.0, 310.0])
    assert np.diff(nanofluid.enthalpy(temperatures)) == pytest.approx(35200)
    assert np.diff(nanofluid.excess_enthalpy(temperatures)) == pytest.approx(8000 - 42000)


@pytest.mark.parametrize(
    ("share", "viscosity", "conductivity"),
    [(0, 1, 1), (0.1, 1.5, 0.8), (0.3, 2.5, 0.4), (0.6, 4, 0.08)],
)
def test_a_measured_excess_follows_the_share_but_stays_positive(share, viscosity, conductivity):
    particles = Particles(SOLID, 0.1, viscosity=((290, 1.4), (310, 1.6)), conductivity=0.8)
    mixed = Nanofluid(BASE, particles).at(300.0, share)
    assert mixed.viscosity == pytest.approx(1e-3 * viscosity)
    assert mixed.conductivity == pytest.approx(0.6 * conductivity)


def test_by_default_particles_are_lone_spheres():
    """Hamilton and Crosser's rule is then Maxwell's. Yu and Choi's layer is a tenth of a radius."""

    def mixed(conductivity, viscosity="krieger-dougherty", **keys):
        particles = Particles(SOLID, 0.2, None, conductivity, viscosity, **keys)
        return Nanofluid(BASE, particles).at(300.0)

    def maxwell(phi):
        return 0.6 * (37.2 + 70.8 * phi) / (37.2 - 35.4 * phi)

    assert mixed("hamilton-crosser").conductivity == pytest.approx(maxwell(1 / 17))
    assert mixed("yu-choi").conductivity == pytest.approx(maxwell(1.1**3 / 17))
    for keys, phi in (({}, 1 / 17), ({"aggregate_ratio": 2}, 2 ** (3 - 1.8) / 17)):
        exact = 1e-3 * (1 - phi / 0.605) ** (-2.5 * 0.605)
        assert mixed("maxwell", **keys).viscosity == pytest.approx(exact)


@pytest.mark.parametrize(("temperature", "warned"), [(280, True), (300, False), (320, True)])
def test_a_charge_that_leaves_a_measured_table_is_warned_of(temperature, warned):
    particles = Particles(SOLID, 0.01, conductivity=((290, 1.1), (310, 1.2)))
    with notes.collecting() as noted:
        working_fluid("water").suspension_at(temperature, particles)
    assert any("conductivity_ratio" in warning for warning in noted.messages) == warned
