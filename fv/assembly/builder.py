"""Turns a plan into one grid and one energy equation, with the laws on its outside."""

import math
from functools import partial

import numpy as np

from fv.assembly.layout import BoundaryPatch
from fv.assembly.outer import OuterBoundaryLaw
from fv.assembly.planning import Plan, outer_law
from fv.assembly.shaped_grid import shaped_grid
from fv.assembly.streams import resolved_turbulence
from fv.assembly.wall_heater import wall_heater
from fv.case.table import replaced
from fv.case.tubular import TubularCase
from fv.core.arrays import Array
from fv.mesh import sizing
from fv.mesh.grid import Grid, Region, rows_between
from fv.transport.energy import EnergyEquation
from fv.transport.network import Columns
from fv.transport.periodic_energy import PeriodicEnergyEquation
from fv.transport.schedule import Clock
from fv.transport.shaped_energy import ShapedEnergyEquation
from fv.transport.solids import SolidRegion
from fv.transport.steady import Iteration, converge_uncoupled_flows
from fv.transport.surfaces import BoundaryLaw, LumpedNode, Surface
from fv.transport.warm_start import WarmStart


def _grid(plan: Plan[TubularCase]) -> Grid:
    """Build the grid. Its regions are the core if there is one, the shells, and the jackets."""
    mesh, layout = plan.case.mesh, plan.layout
    assert mesh.axial and mesh.wall
    z = plan.axial_spacing.faces(mesh.axial, mesh.refinement)
    inside = layout.shells[0].inner if layout.has_wick else plan.case.tube.inside / 2
    r, regions = np.array([inside]), []
    if plan.core:
        r = plan.core.spacing.faces(mesh.radial or 0, mesh.refinement)
        regions.append(Region("fluid", slice(0, z.size - 1), slice(0, r.size - 1)))
    count = sizing.refined(mesh.wall, mesh.refinement)
    for shell in layout.shells:
        if shell.outer > r[-1]:  # Else it lies in line with the last.
            r = np.append(r, sizing.across_solid(shell.inner, shell.outer, count)[1:])
        columns = slice(r.size - 1 - count, r.size - 1)
        regions.append(Region(shell.name, rows_between(z, *shell.span), columns))
    gaps = {
        name: jacket.spacing.faces(mesh.radial or 0, mesh.refinement)[1:]
        for name, jacket in plan.jackets.items()
    }
    radii = np.tile(np.append(r, next(iter(gaps.values()), [])), (z.size - 1, 1))
    for patch in layout.patches:
        if patch.name in gaps:
            rows = rows_between(z, *patch.span)
            radii[rows, r.size :] = gaps[patch.name]
            columns = slice(r.size - 1, radii.shape[1] - 1)
            regions.append(Region(f"{patch.name} jacket", rows, columns))
    return Grid(z, radii, tuple(regions))


def _last_column(grid: Grid, region: int) -> Columns:
    """Return the outermost column of a region, which in a shaped tube is that of each row."""
    if not grid.shaping:
        return grid.regions[region].columns.stop - 1
    return (grid.active & (grid.region_index <= region)).sum(axis=1) - 1


class Assembly:
    """The equations of a plan, and their present state. A device adds the laws of its vapour."""

    def __init__(self, plan: Plan[TubularCase], start: WarmStart | None = None) -> None:
        case, layout = plan.case, plan.layout
        self.case, self.layout, self.clock = case, layout, Clock()
        self.iteration = Iteration.for_tolerance(
            case.solver.tolerance,
            case.solver.max_iterations,
            case.time.step_error if case.time else 0.0,
        )
        self.start_temperature = case.time.initial_temperature if case.time else layout.temperature
        self.grid = grid = shaped_grid(plan) if layout.contours else _grid(plan)
        self.rows = {s.name: rows_between(grid.z, *s.span) for s in layout.patches}
        regions = iter(grid.regions)
        self.core = plan.core.build(grid, next(regions), start) if plan.core else None
        solids = [
            SolidRegion(
                next(regions),
                shell.material.solid(self.start_temperature),
                shell.contact_resistance,
                shell.material.conductivity_at if shell.material.rows else None,
            )
            for shell in layout.shells
        ]
        self.jackets = {
            name: own.build(grid, next(regions), start) for name, own in plan.jackets.items()
        }
        self.outermost = _last_column(grid, len(grid.regions) - len(self.jackets) - 1)
        """The last column that is not a jacket's."""
        wall = int(bool(layout.has_wick or (self.core and case.tube.has_wall))) + layout.has_inserts
        self.bore = _last_column(grid, wall - 1) + 1 if wall else 0
        self.wall = _last_column(grid, wall)
        """The first and last column of the tube's wall, or of its stream if it has no wall."""
        streams = [*filter(None, [self.core]), *self.jackets.values()]
        equation = ShapedEnergyEquation if grid.shaping else EnergyEquation
        equation = PeriodicEnergyEquation if layout.periodic else equation
        self.energy = equation(grid, solids, streams, self.start_temperature)
        for stream in streams if not case.time else ():
            stream.put(self.energy.temperature, np.array(stream.inflow.temperature))
        if start:
            start.apply_to(self.energy)
        self.laws: dict[str, OuterBoundaryLaw] = {}
        planned = [*filter(None, [plan.core]), *plan.jackets.values()]
        self.scheduled_inlets = {
            stream: own.given
            for stream, own in zip(streams, planned, strict=True)
            if own.given.inlet.schedules
        }
        for given in self.scheduled_inlets.values():
            self.clock.schedules += given.inlet.schedules.values()
        for patch in layout.patches:
            self._apply(patch)
            if isinstance(self.energy, PeriodicEnergyEquation) and not patch.condition.imposes_heat:
                self.energy.outside = self.laws[patch.name].source()
        converge_uncoupled_flows(self.energy, self.iteration)

    @property
    def probes(self) -> dict[str, float]:
        """The position of each probe on the grid. In a periodic tube, it is that in its pitch."""
        probes, length = self.case.probes, float(self.grid.z[-1])
        if not self.layout.periodic:
            return probes
        pitches = {name: max(math.ceil(z / length - 1e-9) - 1, 0) for name, z in probes.items()}
        return {name: z - pitches[name] * length for name, z in probes.items()}

    def solved_case(self) -> TubularCase:
        """Return the resolved case, with the range of each stream that proved transitional."""
        streams = {"turbulence": self.core} | {
            f"{patch.key}.jacket.turbulence": self.jackets.get(patch.name)
            for patch in self.layout.patches
        }
        case = self.case
        for key, stream in streams.items():
            if stream and stream.transitional:
                case = replaced(
                    case, key, partial(resolved_turbulence, inflow=stream.inflow, blended=True)
                )
        return case

    def _apply(self, patch: BoundaryPatch) -> None:
        rows = self.rows[patch.name]
        if patch.condition.jacket:
            self.energy.add_fouling(rows, self.outermost, patch.condition.contact_resistance)
        elif patch.in_wall:
            law = outer_law(self.case, self.layout, patch, self.clock)
            self.energy.heaters.append(wall_heater(self.grid, rows, law))
        elif not patch.vapour_estimate:
            law = self.laws[patch.name] = outer_law(self.case, self.layout, patch, self.clock)
            first = len(self.energy.surfaces)
            if patch.under_layers:
                self.energy.add_interface_source(rows, self.wall, law)
            elif patch.isothermal_heater:
                self.energy.nodes.append(
                    bath := LumpedNode(self.start_temperature, inflow=law.heat)
                )
                self.add_outer_surface(patch, law, bath)
            else:
                self.add_outer_surface(patch, law)
            if self.grid.shaping:
                # The cells' faces cut across a curve, and must share all the power.
                faces = self.energy.surfaces[first :: 2 if patch.under_layers else 1]
                law.area = sum(float(surface.area.sum()) for surface in faces)

    def update_inlets(self) -> None:
        """Give each stream the inlet that it has at the clock's time."""
        for stream, given in self.scheduled_inlets.items():
            stream.set_inflow(given.at(stream.inflow, self.clock.time))

    def add_outer_surface(
        self, patch: BoundaryPatch, law: BoundaryLaw, node: LumpedNode | None = None
    ) -> Surface:
        """Put a law on a patch of the outermost surface."""
        contact = patch.condition.contact_resistance
        return self.energy.add_surface(
            self.rows[patch.name], self.outermost, law, node=node, contact_resistance=contact
        )

    def add_inner_surface(self, rows: slice, law: BoundaryLaw, node: LumpedNode | None) -> Surface:
        """Put a law on the inside of a bare tube, or of its wick."""
        return self.energy.add_surface(rows, 0, law, outer=False, node=node)

    def faces(self, name: str) -> Array:
        """Return the axial faces of a patch."""
        return self.grid.z[self.rows[name].start : self.rows[name].stop + 1]

    def mean(self, name: str, values: Array) -> float:
        """Return the mean over a patch, of values that are given for each row of the grid."""
        lengths = self.grid.lengths[self.rows[name]]
        return float(values[self.rows[name]] @ lengths / lengths.sum())

    def inner_face(self) -> tuple[Array, Array]:
        """Return each row's temperature inside the wall, and the heat that enters there."""
        return self.energy.face_state(self.bore, outer=False)

    def evaporation(self) -> Array:
        """Return the heat that each row of a bare or a wicked tube gives to the fluid, in W."""
        return -self.energy.face_state(0, outer=False)[1]

    def outer_face(self) -> tuple[Array, Array]:
        """Return each row's temperature outside the wall, and the heat that enters there."""
        return self.energy.face_state(self.wall, outer=True)
