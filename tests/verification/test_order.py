"""Manufactured solutions on stretched grids: the largest error falls at second order."""

import numpy as np
import pytest
import sympy as sp

from fv.core.arrays import midpoints
from fv.flow.solver import Flow
from fv.mesh.grid import Grid, Region
from fv.properties import Fluid, Solid
from fv.transport.energy import EnergyEquation
from fv.transport.inflow import Inflow
from fv.transport.marching_stream import MarchingStream
from fv.transport.solids import SolidRegion
from fv.transport.steady import Iteration, converge
from fv.transport.surfaces import LinearisedFlux

Z, R = sp.symbols("z r")
LENGTH = 3
BUMP = sp.sin(sp.pi * Z / LENGTH) ** 6


def on(expression, z, r):
    return sp.lambdify((Z, R), expression, cse=True)(z[:, None], r[None, :]) + np.zeros(
        (z.size, r.size)
    )


def stretched(count, start, end):
    x = np.linspace(0, 1, count + 1)
    return start + (end - start) * (x + 0.4 * x * (1 - x))


class Manufactured:
    """Developed flow with a swelling in the middle, and the force that makes it exact."""

    def __init__(self, inner, varying):
        self.inner = inner
        self.density = 1 + varying * 0.3 * BUMP * R**2
        self.viscosity = (1 + varying * BUMP * (1 - R**2 / 2)) / 20
        shape = 1 - R**2 - ((1 - inner**2) * sp.log(R) / sp.log(inner) if inner else 0)
        swelling = (
            0.2
            * BUMP
            * (R**2 - inner**2) ** (2 if inner else 1)
            * (1 - R**2) ** 2
            * (0.5 if inner else 1)
        )
        self.mass_flow = float(2 * sp.pi * sp.Integral(R * shape, (R, inner, 1)).evalf())
        self.u = u = (shape + sp.expand(sp.diff(swelling, R) / R)) / self.density
        self.v = v = -sp.expand(sp.diff(swelling, Z) / R) / self.density
        third = (sp.diff(u, Z) + sp.diff(v, R) + v / R) / 3
        zz, rr, hoop = (
            2 * self.viscosity * (rate - third) for rate in (sp.diff(u, Z), sp.diff(v, R), v / R)
        )
        shear = self.viscosity * (sp.diff(u, R) + sp.diff(v, Z))
        self.axial_force = self.carried(u) - sp.diff(zz, Z) - sp.diff(R * shear, R) / R
        self.radial_force = self.carried(v) - sp.diff(shear, Z) - sp.diff(rr, R) - (rr - hoop) / R

    def carried(self, value):
        return self.density * (self.u * sp.diff(value, Z) + self.v * sp.diff(value, R))

    def drive(self, flow, z, r):
        flow.axial_force = on(self.axial_force, z, midpoints(r))
        flow.radial_force[:, 1:-1] = on(self.radial_force, midpoints(z), r[1:-1])
        Iteration(1e-10, 100).run({"flow": flow}, flow.iterate, lambda: None)


def assert_second_order(coarse, fine, largest):
    """Each is an array of errors: over all cells, and over the first and last columns alone."""
    for columns in (slice(None), 0, -1):
        order = np.log2(np.abs(coarse[:, columns]).max() / np.abs(fine[:, columns]).max())
        assert order >= 1.9
    assert np.abs(fine).max() < largest


@pytest.mark.slow
@pytest.mark.parametrize("inner", [0, 0.4])
def test_velocity_with_varying_properties(inner):
    exact = Manufactured(inner, varying=1)

    def errors(count):
        z, r = stretched(2 * count, 0, LENGTH), stretched(count, inner, 1)
        properties = (on(values, z, midpoints(r)) for values in (exact.density, exact.viscosity))
        flow = Flow(z, r, "laminar", exact.mass_flow, *properties, developed=True)
        exact.drive(flow, z, r)
        along, across = flow.velocities()
        return along - on(exact.u, z, midpoints(r)), across[:, 1:-1] - on(
            exact.v, midpoints(z), r[1:-1]
        )

    for coarse, fine in zip(errors(48), errors(96), strict=True):
        assert_second_order(coarse, fine, 1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("conductivity", [0.1, 0.002])
def test_temperature_over_fluid_and_wall(conductivity):
    exact, metal = Manufactured(0, varying=0), 20 * conductivity
    fluid = BUMP * (1 + R**2 + R**4)
    wall = BUMP * (3 + 6 * conductivity / metal * (R - 1) + (R - 1) ** 2)

    def conducted(field):
        return sp.diff(field, Z, 2) + sp.diff(R * sp.diff(field, R), R) / R

    def errors(count):
        z, inside, outside = (
            stretched(2 * count, 0, LENGTH),
            stretched(count, 0, 1),
            stretched(count // 2, 1, 1.4),
        )
        rows = slice(0, 2 * count)
        regions = (
            Region("fluid", rows, slice(0, count)),
            Region("wall", rows, slice(count, count * 3 // 2)),
        )
        grid = Grid(z, np.tile(np.append(inside, outside[1:]), (2 * count, 1)), regions)
        supply = Inflow(
            Fluid.constant(1, 0.05, 1, conductivity),
            exact.mass_flow,
            300,
            "laminar",
            developed=True,
            viscous_heating=False,
        )
        stream = MarchingStream(grid, regions[0], supply)
        exact.drive(stream.flow, z, inside)
        energy = EnergyEquation(
            grid, [SolidRegion(regions[1], Solid(metal, 1, 1))], [stream], 300.0
        )

        def both(first, second):
            return np.hstack(
                [
                    on(first, grid.centres, midpoints(inside)),
                    on(second, grid.centres, midpoints(outside)),
                ]
            )

        energy.source = grid.volume * both(
            exact.carried(fluid) - conductivity * conducted(fluid), -metal * conducted(wall)
        )
        lagged = 300 + on(wall, grid.centres, outside[-1:])[:, 0]
        energy.add_surface(
            rows, grid.shape[1] - 1, lambda surface: LinearisedFlux(0, np.inf, lagged)
        )
        energy.refresh()
        converge(energy, Iteration(1e-9, 100))
        return energy.temperature - 300 - both(fluid, wall)

    coarse, fine = errors(48), errors(96)
    assert_second_order(coarse[:, :48], fine[:, :96], 5e-3)
    assert_second_order(coarse[:, 48:], fine[:, 96:], 5e-3)
