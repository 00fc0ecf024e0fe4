"""Each term of the mixture model, for a known state, against its formula."""

import numpy as np
import pytest
from scipy.integrate import quad

from fv.core.arrays import midpoints
from fv.flow.pressure import pressure
from fv.mesh.grid import Grid, Region
from fv.properties import Fluid, Nanofluid, Particles, Solid
from fv.transport.inflow import Inflow
from fv.transport.marching_mixture import MarchingMixture
from fv.transport.mixture import Mechanisms

pytestmark = pytest.mark.filterwarnings("ignore::fv.core.notes.RangeWarning")
LENGTH, RADIUS, ROWS, COLUMNS = 0.02, 0.005, 60, 50
Z = LENGTH * np.linspace(0, 1, ROWS + 1)[:, None] ** 1.1
R = RADIUS * np.linspace(0, 1, COLUMNS + 1) ** 0.9
CELLS = midpoints(Z), midpoints(R)
AXIAL_FACES, RADIAL_FACES = (Z[1:-1], CELLS[1]), (CELLS[0], R[1:-1])
NOMINAL, AT_300 = 0.2, np.full((ROWS, COLUMNS), 300.0)


def stream_of(diameter=1e-7, rise=0.0, **mechanisms):
    region = Region("core", slice(0, ROWS), slice(0, COLUMNS))
    grid = Grid(Z[:, 0], np.tile(R, (ROWS, 1)), (region,))
    particles = Particles(Solid(36, 4000, 800), NOMINAL, diameter)
    medium = Nanofluid(Fluid.constant(1000, 1e-3, 4200, 0.6), particles)
    inflow = Inflow(medium, 1e-3, 300.0, "laminar", developed=True, sin_inclination=rise)
    return MarchingMixture(grid, region, inflow, Mechanisms(**mechanisms))


def density(share):
    return 1 / (share / 4000 + (1 - share) / 1000)


def share_at(z, r):
    return 0.1 + 0.2 * z / LENGTH + 0.1 * (r / RADIUS) ** 2


def slip_at(z, r):
    x, y = z / LENGTH, r / RADIUS
    return np.array([(0.02 + 0.03 * x) * (2 - y**2), (0.01 + 0.04 * x) * y * (1 - y**2)])


def temperature_at(z, r):
    return 300 + 50 * z / LENGTH + 30 * (r / RADIUS) ** 2


def slope(function, place, axis):
    """An exact derivative, by a complex step."""
    moved = [x + 1e-30j * (index == axis) for index, x in enumerate(place)]
    return function(*moved).imag * 1e30


def assert_near(ours, exact, tolerance=3e-3):
    np.testing.assert_allclose(ours, exact + 0 * ours, atol=tolerance * np.abs(exact).max())


def in_known_state(stream, slip=slip_at):
    """Gives what moves the particles, and leaves them where they are."""
    motions = []
    stream.particles.fraction = share_at(*CELLS)
    stream.slip_velocity, stream.particles.step = lambda: slip(*CELLS), motions.append
    stream.advance(temperature_at(*CELLS), None)
    return motions[0]


def test_properties_follow_the_local_share():
    stream, share = stream_of(), share_at(*CELLS)
    in_known_state(stream)
    phi = share * density(share) / 4000
    maxwell = (36 + 1.2 + 2 * phi * 35.4) / (36 + 1.2 - phi * 35.4)
    exact = (
        density(share),
        1e-3 * (1 + 2.5 * phi + 6.2 * phi**2),
        4200 - 3400 * share,
        0.6 * maxwell,
    )
    np.testing.assert_allclose(stream.properties, exact, rtol=1e-12)
    np.testing.assert_allclose(stream.volume_fraction(), phi, rtol=1e-12)


def test_the_force_is_the_divergence_of_the_drift_stress():
    def divergence(place, component):
        def stress(z, r):
            share, slip = share_at(z, r), slip_at(z, r)
            return -density(share) * share * (1 - share) * slip[component] * slip

        along = slope(lambda z, r: stress(z, r)[0], place, 0)
        return along + slope(lambda z, r: r * stress(z, r)[1], place, 1) / place[1]

    stream = stream_of()
    in_known_state(stream)
    assert_near(stream.flow.axial_force[1:-1, 3:], divergence(AXIAL_FACES, 0)[:, 3:], 0.01)
    assert_near(stream.flow.radial_force[1:-1, 1:-1], divergence(RADIAL_FACES, 1)[1:-1], 0.01)


def test_the_pressure_pays_for_the_momentum_that_the_drift_gains():
    def slip(z, r):
        return np.array([0.05 * np.sin(np.pi * z / (2 * LENGTH)) ** 2 + 0 * r, 0 * z * r])

    stream = stream_of()
    in_known_state(stream, slip)
    with_stress = pressure(stream.flow)[1]
    stream.flow.axial_force[:] = 0
    share = share_at(LENGTH, CELLS[1])
    leaving = np.average(density(share) * share * (1 - share) * 0.05**2, weights=stream.ring_area)
    assert with_stress - pressure(stream.flow)[1] == pytest.approx(leaving, rel=0.01)


def per_area(stream, faces):
    return faces.axial[1:-1] / stream.ring_area, faces.radial[:, 1:-1] / stream.side_area[:, 1:-1]


@pytest.mark.parametrize("slips", [True, False])
def test_particles_drift_by_slip_and_down_the_temperature_gradient(slips):
    stream = stream_of(slip=slips, thermophoresis=not slips)
    drifts = per_area(stream, in_known_state(stream).drift)
    for axis, place in enumerate((AXIAL_FACES, RADIAL_FACES)):
        share, beta = share_at(*place), 0.26 * 0.6 / (2 * 0.6 + 36)
        thermal = -beta * 1e-6 * slope(temperature_at, place, axis) / temperature_at(*place)
        velocity = (1 - share) * slip_at(*place)[axis] if slips else thermal
        assert_near(drifts[axis], density(share) * velocity)


@pytest.mark.parametrize("eddies", [False, True])
def test_particles_diffuse_by_brownian_motion_and_by_eddies(eddies):
    def eddy_viscosity(z, r):
        return 0.01 * (1 + z / LENGTH) * (1 - (r / RADIUS) ** 2)

    stream = stream_of(brownian=not eddies, dispersion=eddies)
    stream.flow.eddy_viscosity = eddy_viscosity(Z, R)
    conductances = per_area(stream, in_known_state(stream).diffusion)
    for axis, place in enumerate((AXIAL_FACES, RADIAL_FACES)):
        stokes_einstein = 1.380649e-23 * temperature_at(*place) / (3 * np.pi * 1e-3 * 1e-7)
        brownian = density(share_at(*place)) ** 2 / 1000 * stokes_einstein
        exact = eddy_viscosity(*place) / 0.9 if eddies else brownian
        assert_near(conductances[axis] * np.diff(CELLS[axis], axis=0), exact)


def test_each_phase_carries_its_own_enthalpy():
    stream = stream_of()
    in_known_state(stream)
    stream.refresh()
    random = np.random.default_rng(0)
    for flux in stream.particles.flux:
        flux[:] = random.uniform(-1e-5, 1e-5, flux.shape)
    carried = stream.enthalpy_flows(AT_300 + 10)
    for heat, solid, mass in zip(
        carried, stream.particles.flux, stream.face_mass_flow, strict=True
    ):
        exact = (solid * 800 + (mass - solid) * 4200) * 10
        np.testing.assert_allclose(heat[1:], exact[1:], rtol=1e-8, atol=1e-12)
    assert not carried.axial[0].any()  # What enters is the datum.


def stokes_time(diameter):
    """The slip for a unit of acceleration."""
    return (4000 - density(NOMINAL)) * diameter**2 / (18 * 1e-3)


def test_a_small_particle_slips_with_gravity_less_the_acceleration():
    def u(z, r):
        return 0.5 * (1 + z / LENGTH) * (1.5 - (r / RADIUS) ** 2)

    def v(z, r):
        return 0.2 * (1 + z / LENGTH) * r / RADIUS

    stream = stream_of(rise=0.5)
    stream.flow.velocities = lambda: (u(Z, CELLS[1]), v(CELLS[0], R))
    for slip, velocity, gravity in zip(stream.slip_velocity(), (u, v), (-4.903, 0), strict=True):
        acceleration = u(*CELLS) * slope(velocity, CELLS, 0) + v(*CELLS) * slope(velocity, CELLS, 1)
        exact = stokes_time(1e-7) * (gravity - acceleration)
        assert_near(slip[1:-1, 1:-1], exact[1:-1, 1:-1])


def test_a_large_particle_takes_its_time_to_slip():
    """In a gentle and even acceleration, the slip rises as 1 − exp(−t/τ)."""
    stream = stream_of(1e-4)
    stream.flow.velocities = lambda: (2 + 1e-6 * Z + 0 * CELLS[1], 0 * CELLS[0] * R)
    reach = 2 * (4000 + 1000 / 2) * 1e-4**2 / (18 * 1e-3)
    risen = 1 + reach * np.diff(np.exp(-Z / reach), axis=0) / np.diff(Z, axis=0)
    assert_near(stream.slip_velocity()[0, :, :1], -stokes_time(1e-4) * 2e-6 * risen, 1e-4)


def test_slip_fades_where_a_sphere_has_no_room():
    def slices(distance):
        """The volume at this distance from a wall, of spheres of radius 1 that clear it."""
        return quad(lambda centre: 1 - (centre - distance) ** 2, 1, distance + 1)[0]

    stream = stream_of(1e-3, rise=1)
    slip, radii = stream.slip_velocity()[0, -1], (RADIUS - CELLS[1]) / 0.5e-3
    exact = [slices(min(distance, 2)) / slices(2) for distance in radii]
    np.testing.assert_allclose(slip / slip[0], exact, rtol=1e-4)


def test_particles_pack_at_their_limit_of_volume():
    stream = stream_of()
    for _ in range(40):
        stream.particles.unpack(np.ones(ROWS * COLUMNS))
    np.testing.assert_allclose(stream.volume_fraction(), 0.605)
