"""A change to a solved case derives again whatever its user did not set."""

import pytest

import fv
from fv.devices.running import resolve
from fv.validation.check import shipped

COARSE = {"mesh.refinement": 0.3}


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("water-pipe", {"tube.material.name": "copper"}),
        ("water-pipe", {"inlet.reynolds": 500}),
        ("water-pipe", {"tube.length": "40 m", "zone.zone0.power": 5}),
        ("double-pipe", {"tube.length": 3, "zone.shell.jacket.reynolds": 500}),
        ("condensing-pipe", {"tube.outer_diameter": 0.03, "vapour.other_end.model": "kutateladze"}),
        ("thermosyphon-5m", {"evaporator.model": "rohsenow"}),
        ("grooved-pipe", {"charge.fluid": "ethanol", "tube.material.name": "aluminium"}),
        ("mthc-1.1", {"wick.pore_radius": "10 um", "liquid_line.length": "50 mm"}),
        ("oil-circuit", {"tube.inner_diameter": 0.025, "cooler.material.name": "brass"}),
    ],
)
def test_a_resolved_case_changes_as_the_given_one_does(name, changes):
    resolved = resolve(shipped(name))
    assert resolve(fv.change(resolved, changes)) == resolve(shipped(name, changes)) != resolved


@pytest.fixture(scope="module")
def result():
    return fv.solve(shipped("water-pipe", COARSE | {"zone.0.power": 20}))


def test_a_result_shows_what_was_filled_in(result):
    assert result.case.tube.material.conductivity == 14.9
    assert (result.case.turbulence.model, result.case.mesh.wall) == ("k-epsilon-pipe", 8)


def test_copper_and_a_slow_flow(result):
    changes = {"tube.material.name": "copper", "inlet.reynolds": 500}
    case = fv.solve(fv.change(result.case, changes)).case
    assert (case.tube.material.conductivity, case.turbulence.model) == (401, "laminar")
    assert case.mesh.radial < result.case.mesh.radial


def test_what_the_user_set_stays():
    own = {"turbulence.model": "k-epsilon-akn", "mesh.wall": 8, "tube.material.conductivity": 14.9}
    changes = {"tube.material.name": "copper", "inlet.reynolds": 500}
    case = resolve(fv.change(resolve(shipped("water-pipe", own)), changes))
    assert (case.tube.material.conductivity, case.tube.material.density) == (14.9, 8933)
    assert case.turbulence.model == "k-epsilon-akn"


def test_studies_of_a_result(result):
    study = fv.sweep(result.case, {"inlet.reynolds": [500, 9000]}, jobs=1)
    assert study["turbulence_model"] == ["laminar", "k-epsilon-pipe"]
    slow = {"inlet.reynolds": 500, "mesh.refinement": 0.25}
    given = shipped("water-pipe", {"zone.0.power": 20} | slow)
    assert fv.converge(fv.change(result.case, slow), ratio=1.3) == fv.converge(given, ratio=1.3)
