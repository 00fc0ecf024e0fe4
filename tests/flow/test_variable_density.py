"""The turbulence's terms for a density that varies, and the v²-f model, in both solvers."""

import numpy as np
import pytest

import fv
from fv.case.loading import as_document
from fv.correlations.convection import colebrook, gnielinski
from fv.flow import geometry, inlet, turbulence
from fv.flow.closures import MODELS
from fv.flow.developed import developed_tube
from fv.flow.march import eddy_viscosity
from fv.validation.buoyant import co2_case

OFF = {"turbulence.variable_density": False}


@pytest.mark.parametrize("reynolds", [1e4, 1e5, 1e6])
def test_v2f_is_near_the_laws_of_a_smooth_tube(reynolds):
    tube = developed_tube(MODELS["v2-f"], reynolds)
    assert tube.friction_factor == pytest.approx(colebrook(reynolds), rel=0.06)
    assert tube.nusselt(0.71, 0.9) == pytest.approx(gnielinski(reynolds, 0.71), rel=0.15)


def test_semi_local_scaling_collapses_a_varying_density_on_a_constant_one():
    """With μ ∝ √ρ, μt/μ is that of constant properties at the same Reτ (Patel et al. 2015)."""
    model, faces = MODELS["k-epsilon-pipe"], 1 - np.expm1(np.linspace(5, 0, 121)) / np.expm1(5)
    section = geometry.section(faces)

    def solved(closure, contrast, mass_flow):
        on_faces, in_cells = (1 + contrast * np.tanh(8 * (1 - r)) for r in (faces, section.centres))
        lagged = np.zeros((turbulence.LAGGED_ROWS, faces.size))
        lagged[turbulence.VISCOSITY], lagged[turbulence.KINEMATIC] = on_faces**0.5, on_faces**-0.5
        lagged[turbulence.DENSITY, :-1] = in_cells
        lagged[turbulence.CELL_KINEMATIC, :-1] = in_cells**-0.5
        if closure.variable_density:
            lagged[turbulence.CONTRAST, 1:-1] = (in_cells[1:] / in_cells[:-1]) ** 0.25 - 1
        state = inlet.developed(closure, section, lagged, mass_flow)
        shear = state[0, -1] / in_cells[-1] * section.inverse_spacing[-1]
        return shear, eddy_viscosity(closure, section, state[None], lagged[None])[0] / on_faces**0.5

    def departure(closure):
        shear, ratio = solved(closure, 3.0, 6000.0)
        mass_flow = 3000.0
        for _ in range(6):
            own, plain = solved(closure, 0.0, mass_flow)
            mass_flow *= (shear / own) ** (1 / 1.75)
        return np.abs(ratio - plain).max() / plain.max()

    assert departure(model) < 0.005
    assert departure(model._replace(variable_density=False)) > 0.05


@pytest.mark.slow
@pytest.mark.parametrize("model", ["k-epsilon-pipe", "v2-f"])
def test_both_solvers_agree_under_strong_heating_and_buoyancy(model):
    case = fv.change(co2_case("E"), {"turbulence.model": model, "mesh.refinement": 0.7})
    marched, general, without = (
        fv.solve(fv.change(case, own))["probes.at25.nusselt"]
        for own in ({}, {"solver.flow": "general"}, OFF)
    )
    assert general == pytest.approx(marched, rel=0.01)
    assert abs(without / marched - 1) > 0.1


def test_the_terms_are_idle_at_constant_density():
    case = fv.load("water-pipe", {"fluid.density": 995.0})
    with_terms, without = fv.solve(case), fv.solve(fv.change(case, OFF))
    assert with_terms["mean_nusselt"] == without["mean_nusselt"]


def test_a_resolved_case_from_before_the_terms_goes_without_them():
    document = as_document(fv.solve(fv.load("double-pipe")).case)
    assert fv.build(document)["turbulence.variable_density"]
    for table in (document, document["zone"][0]["jacket"]):
        del table["turbulence"]["variable_density"]
    older = fv.build(document)
    assert not older["turbulence.variable_density"]
    assert not older["zone.0.jacket.turbulence.variable_density"]


def test_a_strongly_buoyant_run_names_the_best_model_unless_it_uses_it():
    default, best = (
        " ".join(fv.solve(fv.change(co2_case("C"), own))["warnings"])
        for own in ({}, {"turbulence.model": "v2-f"})
    )
    assert 'turbulence.model = "v2-f"' in default
    assert "Buoyancy changes the turbulence" in best
    assert "turbulence.model" not in best
