"""What a fine mesh does to save time leaves its answer as it is."""

import numpy as np
import pytest

import fv
from fv.flow import geometry, jacobian, momentum
from fv.flow.entrance import Entrance
from fv.numerics.two_level import AXIAL_WIDTH, DOWNSTREAM, RADIAL, RADIAL_WIDTH, UPSTREAM
from fv.validation.check import shipped
from fv.validation.turbulent import peer_case


@pytest.mark.parametrize(("slab", "lines"), [(10**6, 60), (1, 60), (1, 41), (10**6, 7)])
@pytest.mark.parametrize("core", [0.0, 0.4])
def test_the_linear_form_foretells_the_curl_across_its_slabs(monkeypatch, slab, lines, core):
    monkeypatch.setattr(jacobian, "_SLAB", slab)
    rng = np.random.default_rng(0)
    section = geometry.section(core + np.linspace(0, 1, 14) ** 0.8)
    axial = geometry.stations(np.linspace(0, 2, 61) ** 1.5)
    mass, density, viscosity = (rng.uniform(1, 2, (61, cells)) for cells in (13, 13, 14))
    stencil = np.zeros((lines, AXIAL_WIDTH, 12, RADIAL_WIDTH))
    jacobian.fill_stencil(section, axial, jacobian.BaseState(mass, density, viscosity), stencil)

    stream = 1e-6 * rng.normal(size=(60, 12))
    step = np.diff(np.pad(stream, ((1, 0), (1, 1)))) / section.area
    more, less = (
        momentum.curl(section, axial, *momentum.forces(section, axial, kinematics, viscosity))
        for kinematics in (
            momentum.find_kinematics(section, axial, mass + s, density) for s in (step, -step)
        )
    )
    padded = np.pad(stream, ((UPSTREAM, DOWNSTREAM), (RADIAL, RADIAL)))
    near = np.lib.stride_tricks.sliding_window_view(padded, (AXIAL_WIDTH, RADIAL_WIDTH))[:lines]
    error = np.einsum("iajb,ijab->ij", stencil, near) - (more - less)[:lines] / 2
    assert (np.abs(error).max(axis=1) < 1e-4 * np.abs(more - less).max(axis=1)[:lines]).all()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "changes"),
    [
        (
            "water-pipe",
            {"tube.roughness": "0.1 mm", "tube.core_diameter": "5 mm", "mesh.axial": 900},
        ),
        ("water-pipe", {"turbulence.model": "k-omega-sst"}),
        ("water-pipe", {"inlet.mass_flow": 0.03, "zone.0.power": 300}),
        ("alumina-mixture", {}),
        ("double-pipe", {}),
    ],
    ids=["rough annulus", "SST", "transition", "mixture", "counterflow"],
)
def test_passes_over_the_entrance_leave_the_answer(monkeypatch, name, changes):
    case, relax, calls = shipped(name, {"mesh.axial": 500} | changes), Entrance.relax, []
    monkeypatch.setattr(Entrance, "relax", lambda *both: calls.append(relax(*both)))
    settled = fv.solve(case)
    monkeypatch.setattr(Entrance, "of", lambda whole: None)
    plain = fv.solve(case)
    assert calls
    assert settled["iterations"] <= plain["iterations"] + 1
    for key in ("mean_nusselt", "pressure_drop_Pa"):
        assert settled[key] == pytest.approx(plain[key], 1e-6)
    velocity = plain.fields["velocity"]
    assert settled.fields["velocity"] == pytest.approx(velocity, 1e-5, 1e-6, nan_ok=True)


@pytest.mark.slow
@pytest.mark.parametrize("model", ["k-omega-sst", "k-epsilon-pipe"])
def test_sixteen_times_the_cells_need_one_more_iteration_at_most(model):
    coarse, fine = (
        fv.solve(fv.change(peer_case(), {"turbulence.model": model, "mesh.refinement": factor}))
        for factor in (1, 4)
    )
    assert fine["iterations"] <= coarse["iterations"] + 1


def test_sst_reaches_openfoams_limit_on_very_many_radial_cells():
    """95.6 is OpenFOAM's Nu, extrapolated to a first cell of no height."""
    many = {"mesh.axial": 40, "mesh.radial": 1500, "solver.max_iterations": 12}
    result = fv.solve(fv.change(peer_case(), many))
    assert result["probes.last.nusselt"] == pytest.approx(95.6, 0.003)


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [
        {"mesh.refinement": 3, "solver.tolerance": 1e-11},
        {"mesh.refinement": 3, "solver.tolerance": 1e-11, "turbulence.model": "k-omega-sst"},
        {"mesh.axial": 3000, "mesh.radial": 24},
    ],
    ids=["a tight tolerance", "the same with SST", "cells that are shorter than they are wide"],
)
def test_a_fine_mesh_does_not_stall(changes):
    fine = fv.solve(shipped("water-pipe", changes))
    assert fine["iterations"] < 20
