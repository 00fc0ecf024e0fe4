"""The terms of the turbulence equations on smooth fields, against their differential form."""

from functools import partial

import numpy as np
import pytest

from fv.flow import closures, geometry, momentum, turbulence
from fv.flow.geometry import DISSIPATION, TKE

AKN, MIXING_LENGTH, SST = map(
    closures.MODELS.get, ("k-epsilon-akn", "mixing-length", "k-omega-sst")
)
RHO, NU, CELLS = 2.0, 1e-4, 400
SECTION = geometry.section(np.expm1(np.linspace(0, 1, CELLS + 1)) / np.expm1(1))
DV_DZ, NORMAL_STRAIN, AXIAL_GRADIENTS = 0.5, 2.0, 0.5
INSIDE = slice(3, -3)


def velocity(r):
    return 1 - r**2 + 25 * (1 - r**8)


def energy(r):
    return 0.05 * (1.2 + np.sin(4 * r)) + 3 * r**8


def scale(r):
    return 4 * np.exp(2 * r)


def radial_flow(r):
    return 0.01 * np.sin(6 * r) * r


def slope(function):
    return lambda r: (function(r + 1e-5) - function(r - 1e-5)) / 2e-5


def strain_squared(r):
    return (slope(velocity)(r) + DV_DZ) ** 2 + NORMAL_STRAIN


def gradients(r):
    return slope(energy)(r) * slope(scale)(r) + AXIAL_GRADIENTS * energy(r) * scale(r)


def pointwise(closure, r, *more):
    """A closure that is tested on its own, at each radius."""
    return np.vectorize(closure)(energy(r), scale(r), 1 - r, NU, *more)


def eddy(model, r):
    if model == AKN:
        return pointwise(partial(closures.akn_viscosity, AKN), r)
    return pointwise(closures.sst_viscosity, r, np.sqrt(strain_squared(r)))


def blended(r, near, far):
    blend = pointwise(closures.sst_blend, r, gradients(r))
    return blend * near + (1 - blend) * far


def station(model, section=SECTION, profile=velocity, flow=0.0):
    r, lagged = section.centres, np.zeros((turbulence.LAGGED_ROWS, CELLS + 1))
    lagged[[turbulence.KINEMATIC, turbulence.CELL_KINEMATIC]] = NU
    lagged[turbulence.VISCOSITY], lagged[turbulence.DENSITY] = RHO * NU, RHO
    lagged[turbulence.DV_DZ], lagged[turbulence.NORMAL_STRAIN] = DV_DZ, NORMAL_STRAIN
    lagged[turbulence.AXIAL_GRADIENTS] = AXIAL_GRADIENTS
    state = np.array([RHO * profile(r), 0 * r, energy(r), scale(r)])
    turbulence.update_wall_terms(model, section, state, lagged, 0.0)
    derived = np.zeros((turbulence.DERIVED_ROWS, CELLS + 1))
    derived[turbulence.RADIAL_FLOW] = flow
    turbulence.fill_derived(model, section, state, lagged, derived)
    return state, lagged, derived


def assert_terms(out, row, *terms):
    """A row of `out` is the sum of the terms, each for a unit of mass."""
    error = np.abs(out[row] / (RHO * SECTION.area) - sum(terms)) / sum(map(np.abs, terms))
    assert np.quantile(error[INSIDE], 0.95) < 2e-3  # The rest lie at the kinks of the limiters.


def test_the_sources_of_k_and_epsilon():
    r, out = SECTION.centres, np.zeros((4, CELLS))
    turbulence.add_akn_sources(AKN, SECTION, *station(AKN), out)
    production = eddy(AKN, r) * strain_squared(r)
    assert_terms(out, TKE, production, -scale(r))
    destruction = pointwise(partial(closures.akn_destruction, AKN), r)
    assert_terms(out, DISSIPATION, 1.5 * production * scale(r) / energy(r), -destruction)


def test_the_sources_of_k_and_omega():
    r, out = SECTION.centres, np.zeros((4, CELLS))
    turbulence.add_sst_sources(SECTION, *station(SST), out)
    k, omega, viscosity = energy(r), scale(r), eddy(SST, r)
    production = np.minimum(viscosity * strain_squared(r), 10 * 0.09 * k * omega)
    assert_terms(out, TKE, production, -0.09 * k * omega)
    assert_terms(
        out,
        DISSIPATION,
        blended(r, 5 / 9, 0.44) * production / viscosity,
        -blended(r, 0.075, 0.0828) * omega**2,
        blended(r, 0, 2 * 0.856) * gradients(r) / omega,
    )


@pytest.mark.parametrize(
    ("model", "row", "field", "near", "far"),
    [
        (AKN, TKE, energy, 1 / 1.4, 1 / 1.4),
        (AKN, DISSIPATION, scale, 1 / 1.4, 1 / 1.4),
        (SST, TKE, energy, 0.85, 1.0),
        (SST, DISSIPATION, scale, 0.5, 0.856),
    ],
)
@pytest.mark.parametrize("flowing", [0, 1])
def test_what_diffuses_and_flows_through_each_face(model, row, field, near, far, flowing):
    r, out = SECTION.faces[1:-1], np.zeros((4, CELLS))
    flow = flowing * radial_flow(SECTION.faces)
    turbulence.add_radial_transport(model, SECTION, *station(model, flow=flow), out)
    diffused = r * RHO * (NU + blended(r, near, far) * eddy(model, r)) * slope(field)(r)
    carried = flow[1:-1] * field(r)
    error = np.abs(np.cumsum(out[row])[:-1] - diffused + carried) / (abs(diffused) + abs(carried))
    assert np.quantile(error, 0.9) < 2e-3
    assert out[row].sum() == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize(("flow", "upwind"), [(1e9, slice(None, -1)), (-1e9, slice(1, None))])
def test_where_the_flow_overwhelms_diffusion_it_carries_what_lies_upwind(flow, upwind):
    out = np.zeros((4, CELLS))
    turbulence.add_radial_transport(AKN, SECTION, *station(AKN, flow=flow), out)
    assert -np.cumsum(out[DISSIPATION])[:-1] / flow == pytest.approx(scale(SECTION.centres)[upwind])


def test_in_an_annulus_each_wall_damps_the_mixing_length_by_its_own_shear():
    def profile(r):
        return (r - 1) * (2 - r) * r / 10

    section = geometry.section(1.5 - np.cos(np.linspace(0, np.pi, CELLS + 1)) / 2)
    r = section.faces[INSIDE]
    y, at_wall = np.minimum(r - 1, 2 - r), np.where(r < 1.5, 0.1, 0.2)
    length = np.vectorize(closures.mixing_length)(y, 0.5, y * np.sqrt(at_wall / NU))
    exact = length**2 * np.sqrt((slope(profile)(r) + DV_DZ) ** 2 + NORMAL_STRAIN)
    found = station(MIXING_LENGTH, section, profile)[2][turbulence.EDDY, INSIDE]
    assert found == pytest.approx(exact, rel=1e-3)


def test_the_strain_of_a_flow_that_is_drawn_along_its_axis():
    """With u = 1 + z² and v = −rz: ∂v/∂z = −r, and S² = 2 (u_z² + v_r² + v²/r²) = 12 z²."""
    section, z = geometry.section(np.linspace(0, 1, 7)), np.linspace(0, 1, 6)
    density = np.full((6, 6), RHO)
    kinematics = momentum.find_kinematics(
        section, geometry.stations(z), density * (1 + z[:, None] ** 2), density
    )
    lagged = np.zeros((6, turbulence.LAGGED_ROWS, 7))
    turbulence.update_strain(kinematics.dv_dz, kinematics.normal_strain, lagged)
    assert lagged[3, turbulence.DV_DZ, :5] == pytest.approx(-section.faces[:5])
    assert lagged[1:5, turbulence.NORMAL_STRAIN, 3] == pytest.approx(12 * z[1:5] ** 2)
