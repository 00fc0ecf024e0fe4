"""The general solver's cells and faces, and what a shaped tube conserves."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from shaped_tubes import BORES, bores, shaped_case

import fv
from fv.devices.pipe.build import plan
from fv.flow.general.cells import ALONG, WALL
from fv.flow.general.problem import Domain
from fv.flow.general.scalar import upwind_values
from fv.mesh.bore import BoreLines

COARSE = {"mesh.refinement": 0.25}


def domain_of(rows):
    planned = plan(shaped_case(rows))
    mesh = planned.case.mesh
    return planned.bore and Domain(planned.bore.lines(mesh.axial, mesh.radial, 0.25))


@settings(max_examples=20)
@given(bores())
def test_every_cell_is_closed_on_every_level(rows):
    fine = domain_of(rows)
    for mesh in (fine.mesh, fine.coarser.mesh) if fine else ():
        faces, sides = mesh.faces, mesh.cells.faces
        along, across = (
            (area[sides[:, :, 1]] - area[sides[:, :, 0]]).sum(axis=1)
            for area in (faces.area_z, faces.area_r)
        )
        # Round a ring, the radial areas add up to the area of its section in the (z, r) plane.
        np.testing.assert_allclose(along, 0, atol=1e-13 * faces.area_z.max())
        np.testing.assert_allclose(across, 1 / mesh.cells.inverse_width.prod(axis=1), rtol=1e-5)
        assert ((faces.weight >= 0) & (faces.weight <= 1)).all()


@pytest.mark.parametrize("bore", ["orifice", "nozzle", "stairs"])
def test_the_wall_distance_is_that_to_the_nearest_of_many_points(bore):
    mesh, corners = domain_of(BORES[bore]).mesh, np.array(BORES[bore]) * [1e-3, 5e-4]
    wall = np.linspace(corners[:-1], corners[1:], 2000).reshape(-1, 2)
    points, found = mesh.position[::7], mesh.wall_distance[::7]
    nearest = np.linalg.norm(points[:, None] - wall, axis=2).min(axis=1)
    assert (found <= nearest + 1e-12).all()
    np.testing.assert_allclose(found, nearest, atol=4e-5)
    assert not mesh.wall_distance[mesh.nodes_of(WALL)].any()


@given(st.lists(st.floats(-3, 3), min_size=4, max_size=4), st.lists(st.floats(0.1, 9), min_size=4))
def test_a_rising_value_is_carried_from_below_the_next_cells_on_any_rows(powers, rises):
    z = np.append(0, np.cumsum(10 ** np.array(powers)))
    mesh = Domain(BoreLines.straight(z, np.array([0.0, 1.0]))).mesh
    values, carried = np.cumsum(rises[:4]), np.empty(mesh.faces.lower.size)
    upwind_values(mesh, mesh.on_nodes(values), 1e-9, np.ones_like(carried), carried)
    shares = (carried[mesh.cells.faces[:-1, ALONG, 1]] - values[:-1]) / np.diff(values)
    assert -1e-9 < shares.min() <= shares.max() < 0.81


@pytest.mark.slow
@settings(max_examples=8)
@given(bores())
def test_any_shape_conserves_mass_and_carries_off_its_power(rows):
    changes = {"tube.wall_thickness": "1 mm", "zone": [{"power": 2.0}], "inlet.reynolds": 20}
    result = fv.solve(shaped_case(rows, changes | COARSE))
    rise = 2.0 / (4000 * result["mass_flow_kg_s"])
    assert result["outlet_temperature_K"] - 300 == pytest.approx(rise, rel=1e-6)
    assert result["total_pressure_loss_Pa"] > 0
    assert result.fields["temperature"][result.fields.grid.active].min() > 300 - 1e-3 * rise


@pytest.mark.slow
def test_a_steep_taper_tends_to_a_step():
    def solved(run):
        rows = [(0, 10), (30 - run, 10), (30, 20), (200, 20)]
        result = fv.solve(shaped_case(rows, {"mesh.refinement": 0.5}))
        return np.array([result["reattachment_position_m"], result["total_pressure_loss_Pa"]])

    np.testing.assert_allclose(solved(0.3), solved(0), rtol=0.01)
