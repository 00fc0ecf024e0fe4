"""The turbulence models point by point, against the equations as their authors write them."""

from math import exp, sqrt, tanh

import fit_turbulence
import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

import fv
from fv.correlations.convection import inverse_turbulent_prandtl
from fv.flow import closures, geometry, inlet, turbulence

AKN, SST = closures.MODELS["k-epsilon-akn"], closures.MODELS["k-omega-sst"]
NU = 1e-6


@pytest.mark.parametrize("ratio", [0.01, 0.3, 1, 3])
def test_kays_and_crawford_in_the_form_that_is_quoted_for_air(ratio):
    """With Pr = 0.7, in terms of νt/ν."""
    quoted = 0.5882 + 0.228 * ratio - 0.0441 * ratio**2 * (1 - exp(-5.165 / ratio))
    assert inverse_turbulent_prandtl(0.7 * ratio) == pytest.approx(quoted, rel=1e-3)


def test_the_turbulent_prandtl_number_falls_from_the_wall_to_its_far_value():
    assert 1 / inverse_turbulent_prandtl(np.array([0, 1e6])) == pytest.approx([1.7, 0.85], rel=1e-5)


@pytest.mark.parametrize("prandtl", [0.7, 7])
def test_a_developed_run_meets_lyons_integral(prandtl):
    """The mixing length's whole solution is a quadrature, here at Reτ = 1000.

    1/Nu = 2 ∫ (∫ u r dr / ū)² / [r (1 + Pr νt/(ν Prt))] dr, over r from 0 to 1
    """
    r = 1 - np.linspace(1, 0, 4001)[1:-1] ** 2
    length = 1000 * (0.14 - 0.08 * r**2 - 0.06 * r**4) * (1 - np.exp(-1000 * (1 - r) / 26))
    slope = 2 * r / (1 + np.sqrt(1 + 4 * length**2 * r))
    fall = 1000 * cumulative_trapezoid(slope, r, initial=0)
    inside = cumulative_trapezoid((fall[-1] - fall) * r, r, initial=0)
    mean, peclet = 2 * inside[-1], prandtl * length**2 * slope
    c, root = 0.3 * peclet, sqrt(0.85)
    eddies = peclet * (1 / 1.7 + c / root + c**2 * np.expm1(-1 / (c * root)))
    nusselt = 0.5 / cumulative_trapezoid((inside / mean) ** 2 / (r * (1 + eddies)), r)[-1]
    fluid = {"density": 1000, "viscosity": 1e-3, "specific_heat": 1000, "conductivity": 1 / prandtl}
    case = {
        "kind": "pipe",
        "tube": {"inner_diameter": 0.01, "length": 1.5},
        "fluid": fluid | {"viscous_heating": False},
        "inlet": {"reynolds": 2000 * float(mean), "temperature": 300, "profile": "developed"},
        "zone": [{"heat_flux": 1e4}],
        "turbulence": {"model": "mixing-length"},
        "mesh": {"axial": 30, "radial": 120},
        "probes": {"far": 1.3},
    }
    far = fv.solve(fv.build(case)).summary["probes"]["far"]
    assert far["friction_factor"] == pytest.approx(8 / mean**2, rel=3e-3)
    assert far["nusselt"] == pytest.approx(nusselt, rel=3e-3)


@pytest.mark.parametrize(("y", "y_plus"), [(1e-3, 2), (0.02, 26), (0.4, 300), (1, 1e4)])
def test_nikuradses_length_with_van_driests_damping(y, y_plus):
    """Expanded about the wall, where it begins as κy with κ = 0.4."""
    length = 0.4 * y - 0.44 * y**2 + 0.24 * y**3 - 0.06 * y**4
    assert closures.mixing_length(0.05 * y, 0.05, float(y_plus)) == pytest.approx(
        0.05 * length * (1 - exp(-y_plus / 26))
    )


@pytest.mark.parametrize(("y_star", "reynolds"), [(0.5, 0.1), (3, 5), (15, 150), (300, 2000)])
def test_the_damping_of_abe_kondoh_and_nagano(y_star, reynolds):
    epsilon = 30.0
    k, y = sqrt(reynolds * NU * epsilon), y_star * (NU**3 / epsilon) ** 0.25
    f_mu = (1 - exp(-y_star / 14)) ** 2 * (1 + 5 / reynolds**0.75 * exp(-((reynolds / 200) ** 2)))
    f_epsilon = (1 - exp(-y_star / 3.1)) ** 2 * (1 - 0.3 * exp(-((reynolds / 6.5) ** 2)))
    assert closures.akn_viscosity(AKN, k, epsilon, y, NU) / NU == pytest.approx(
        0.09 * f_mu * reynolds
    )
    assert closures.akn_destruction(AKN, k, epsilon, y, NU) == pytest.approx(
        1.9 * f_epsilon * epsilon**2 / k
    )


def test_the_sink_of_k_is_bounded_as_the_manual_says():
    assert closures.akn_sink(1e-2, 1.0, 1e-4, NU) == 1
    assert closures.akn_sink(1e-5, 1.0, 1e-4, NU) == pytest.approx(2e-5 * (200 + 1000))


@pytest.mark.parametrize(
    ("k", "y", "gradients"),
    [
        (1e-2, 1.2e-2, -1.0),
        (1e-2, 8e-3, 0.0),
        (1e-6, 2.4e-3, -1.0),
        (1e-2, 5e-3, 1e5),
        (1e-2, 1e-4, 0.0),
    ],
)
@pytest.mark.parametrize("strain", [30.0, 32.0, 300.0])
def test_menters_blending_functions(k, y, gradients, strain):
    omega = 100.0
    eddies, viscous = sqrt(k) / (0.09 * omega * y), 500 * NU / (y**2 * omega)
    cross = max(2 * 0.856 * gradients / omega, 1e-10)
    f1 = tanh(min(max(eddies, viscous), 4 * 0.856 * k / (cross * y**2)) ** 4)
    f2 = tanh(max(2 * eddies, viscous) ** 2)
    assert closures.sst_blend(k, omega, y, NU, gradients) == pytest.approx(f1)
    assert closures.sst_viscosity(k, omega, y, NU, strain) == pytest.approx(
        0.31 * k / max(0.31 * omega, strain * f2)
    )


def test_the_limits_at_a_wall():
    """Of ν ω'' = β1 ω², and of ν k'' = ε with k = y²."""
    assert closures.wall_dissipation(SST, 1e-10, 1e-5, NU) == pytest.approx(80 * NU / 1e-10)
    assert closures.wall_dissipation(AKN, 1e-10, 1e-5, NU) == pytest.approx(2 * NU)


@pytest.mark.parametrize("inner", [0.0, 0.03])
def test_a_uniform_inlet_has_eddies_of_7_percent_of_the_hydraulic_diameter(inner):
    section = geometry.section(np.linspace(inner, 0.05, 5))
    lagged = np.full((turbulence.LAGGED_ROWS, 5), 800.0)
    per_radian, length = 800 * 2 * (0.05**2 - inner**2) / 2, 0.07 * 2 * (0.05 - inner)
    k = 3 * (0.05 * 2) ** 2 / 2
    epsilon = 0.1643 * k**1.5 / length
    for model, scale in ((AKN, epsilon), (SST, epsilon / (0.09 * k))):
        state = inlet.uniform(model, section, lagged, per_radian, 0.05)
        assert state[
            [geometry.MASS_VELOCITY, geometry.TKE, geometry.DISSIPATION], -1
        ] == pytest.approx([1600, k, scale], rel=1e-3)


def test_the_fitted_constants_are_the_fits_own_and_lie_within_its_bounds():
    model = closures.MODELS["k-epsilon-pipe"]
    values = np.array([getattr(model, name) for name in fit_turbulence.BOUNDS])
    low, high = np.transpose(list(fit_turbulence.BOUNDS.values()))
    assert ((low <= values) & (values <= high)).all()
    cost = (fit_turbulence.misfit(values) ** 2).sum()
    for factor in (
        [1.005, 1, 1, 1, 1, 1, 1, 1],
        [1, 1.005, 1, 1, 1, 1, 1, 1],
        [1] * 5 + [1.3, 1, 1],
    ):
        assert (fit_turbulence.misfit(values * factor) ** 2).sum() > cost
