"""Exact solutions for heat on a shaped grid: in cones, through a step, and in reversed flow."""

import numpy as np
import pytest
import sympy as sp

from fv.core.arrays import midpoints
from fv.mesh.grid import Grid
from fv.properties import Fluid, Solid
from fv.transport.general_stream import GeneralStream
from fv.transport.inflow import Inflow
from fv.transport.shaped_energy import ShapedEnergyEquation
from fv.transport.solids import SolidRegion
from fv.transport.steady import Iteration, converge
from fv.transport.surfaces import LinearisedFlux
from fv.validation import manufactured

Z, R = sp.symbols("z r")
BUMP = sp.sin(sp.pi * Z / manufactured.LENGTH) ** 6


def grid_of(z, r, regions):
    index = np.broadcast_to(regions, (z.size - 1, r.shape[1] - 1)).astype(np.int32)
    return Grid.shaped(
        z, np.array([r[:-1], r[1:]]), index, ["fluid", "wall", "layer"][: index.max() + 1]
    )


def held_at(temperature):
    return lambda surface: LinearisedFlux(0, np.inf, temperature)


def on(expression, z, r):
    return sp.lambdify((Z, R), expression, cse=True)(z, r)


def laplacian(field):
    return sp.diff(field, Z, 2) + sp.diff(R * sp.diff(field, R), R) / R


def conjugate_errors(grid, stream, metal, exact, sources):
    """Solves with the fluid's and the wall's source, and returns the largest error in each."""
    wall = SolidRegion(grid.regions[1], Solid(metal, 1, 1))
    energy = ShapedEnergyEquation(grid, [wall], [stream], 300.0)
    z, r, fluid = grid.centres[:, None], midpoints(grid.r, 1), grid.region_index == 0
    energy.source = grid.volume * np.where(fluid, *sources(z, r))
    outside = 300 + on(exact[1], grid.centres, grid.r[:, -1])
    energy.add_surface(slice(0, grid.shape[0]), grid.shape[1] - 1, held_at(outside))
    Iteration(1e-8, 100).run({"flow": stream.flow}, stream.flow.iterate, lambda: None)
    energy.refresh()
    converge(energy, Iteration(1e-8, 100))
    errors = abs(energy.temperature - 300 - np.where(fluid, *(on(own, z, r) for own in exact)))
    return np.array([errors[fluid].max(), errors[~fluid].max()])


def test_two_conical_shells():
    """Between cones of one apex, T is linear in ln tan(θ/2).

    The insulated ends are far away, and the fluid inside takes no heat.
    """
    angles, conductivities = np.radians([30, 32, 35]), np.array([1.0, 8.0])
    z, rows = np.linspace(1, 4, 61), slice(0, 60)
    lines = np.interp(np.arange(19), [0, 6, 12, 18], [0, *angles])
    grid = grid_of(z, np.outer(z, np.tan(lines)), np.arange(18) // 6)
    pairs = zip(grid.regions[1:], conductivities, strict=True)
    solids = [SolidRegion(region, Solid(k, 1, 1)) for region, k in pairs]
    supply = Inflow(Fluid.constant(1, 1, 1, 1e-6), 1e-6, 400, "laminar", developed=True)
    energy = ShapedEnergyEquation(
        grid, solids, [GeneralStream(grid, grid.regions[0], supply)], 300.0
    )
    inner = energy.add_surface(rows, 6, held_at(400.0), outer=False)
    energy.add_surface(rows, 17, held_at(300.0))
    energy.refresh()
    converge(energy, Iteration(1e-8, 100))

    edges, middle = np.log(np.tan(angles / 2)), slice(20, 40)
    resistances = np.append(0, np.cumsum(np.diff(edges) / conductivities))
    places = np.log(np.tan(np.arctan2(midpoints(grid.r, 1), grid.centres[:, None]) / 2))
    exact = 400 - 100 * np.interp(places, edges, resistances) / resistances[-1]
    assert energy.temperature[middle, 6:] == pytest.approx(exact[middle, 6:], abs=0.02)
    slant = grid.lengths[middle] / np.cos(angles[0])
    assert inner.heat[middle] == pytest.approx(200 * np.pi * slant / resistances[-1], rel=2e-4)


@pytest.mark.slow
@pytest.mark.parametrize("widens", [True, False])
def test_heat_crosses_the_face_of_a_step(widens):
    """k T is smooth, and is zero on both bores and on the step. The fluid is all but at rest."""
    metal, potential = 20, BUMP * (Z - 2) * (4 * R**2 - 1) * (R**2 - 1)

    def errors(count):
        z, r = np.linspace(0, 4, 8 * count + 1), np.linspace(0, 1.25, 5 * count + 1)
        bore = np.where((midpoints(z) > 2) == widens, 1.0, 0.5)
        grid = grid_of(z, np.tile(r, (z.size, 1)), midpoints(r) > bore[:, None])
        supply = Inflow(Fluid.constant(1, 1, 1, 1), 1e-6, 300, "laminar", developed=True)
        stream = GeneralStream(grid, grid.regions[0], supply)
        exact, source = (potential, potential / metal), -laplacian(potential)
        return conjugate_errors(grid, stream, metal, exact, lambda z, r: [on(source, z, r)] * 2)

    coarse, fine = errors(8), errors(16)
    assert np.log2(coarse / fine).min() >= 1.9
    assert fine.max() < 1e-3


@pytest.mark.slow
def test_temperature_in_reversed_flow_and_in_a_curved_wall():
    conductivity, metal, bore = 0.05, 1.0, 1 + manufactured.SWELLING * BUMP
    fluid, slope = BUMP * (1 + (R / bore) ** 2), sp.diff(bore, Z)
    # The wall has the fluid's temperature where they meet, and the same heat flux normal to it.
    normal = ((sp.diff(fluid, R) - slope * sp.diff(fluid, Z)) / (1 + slope**2)).subs(R, bore)
    wall = fluid + (conductivity / metal - 1) * normal * (R - bore)
    terms = sp.lambdify(
        (Z, R), [fluid.diff(Z), fluid.diff(R), laplacian(fluid), laplacian(wall)], cse=True
    )

    def sources(z, r):
        along, across, in_fluid, in_wall = terms(z, r)
        u, v = manufactured.axial_velocity(z, r), manufactured.radial_velocity(z, r)
        return u * along + v * across - conductivity * in_fluid, -metal * in_wall

    def errors(count):
        lines = manufactured.curved_lines(count)
        r = np.hstack([lines.r, lines.r[:, -1:] + np.linspace(0, 0.3, count // 4 + 1)[1:]])
        grid = grid_of(lines.z, r, np.arange(r.shape[1] - 1) >= count)
        medium = Fluid.constant(1, manufactured.VISCOSITY, 1, conductivity)
        supply = Inflow(medium, np.pi / 2, 300, "laminar", developed=True, viscous_heating=False)
        stream = GeneralStream(grid, grid.regions[0], supply)
        mesh = stream.domain.mesh
        stream.flow.force[:] = manufactured.body_force(*mesh.position[: mesh.size].T)
        found = conjugate_errors(grid, stream, metal, (fluid, wall), sources)
        assert stream.face_mass_flow.axial.min() < 0
        return found

    coarse, fine = errors(32), errors(64)
    assert np.log2(coarse / fine).min() >= 1.9
    assert fine.max() < 1e-3
