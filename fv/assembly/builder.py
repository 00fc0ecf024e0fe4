"""Turns a plan into one grid and one energy equation, with the laws on its outside."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from fv.assembly.layout import BoundaryPatch
from fv.assembly.outer import OuterBoundaryLaw
from fv.assembly.planning import Plan, outer_law
from fv.assembly.shaped_grid import shaped_grid
from fv.assembly.straight_grid import straight_grid
from fv.assembly.streams import resolved_turbulence
from fv.assembly.wall_heater import wall_heater
from fv.case.table import replaced
from fv.case.tubular import TubularCase
from fv.core.arrays import Array
from fv.mesh.grid import Grid, rows_between
from fv.transport.energy import EnergyEquation
from fv.transport.network import Columns
from fv.transport.periodic_energy import PeriodicEnergyEquation
from fv.transport.schedule import Clock
from fv.transport.shaped_energy import ShapedEnergyEquation
from fv.transport.solids import SolidRegion
from fv.transport.steady import Iteration, converge_uncoupled_flows
from fv.transport.surfaces import BoundaryLaw, LumpedNode, Surface
from fv.transport.warm_start import WarmStart

_METERS = {"heat_moved_J": ("evaporator", 1), "heat_delivered_J": ("condenser", -1)}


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
        self.grid = grid = shaped_grid(plan) if layout.contours else straight_grid(plan)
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
        """The last column that is not a jacket's, in a tube whose layers cover all of it."""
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
        self.meters = {} if plan.core else {k: v for k, v in _METERS.items() if v[0] in self.rows}
        """The heats that a transient sums: for each key, an end and the sign of its heat."""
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
            for own, column in self._outside(patch):
                self.energy.add_fouling(own, column, patch.condition.contact_resistance)
        elif patch.in_wall:
            law = outer_law(self.case, self.layout, patch, self.clock)
            self.energy.heaters.append(wall_heater(self.grid, rows, law))
        elif not patch.vapour_estimate:
            law = self.laws[patch.name] = outer_law(self.case, self.layout, patch, self.clock)
            first = len(self.energy.surfaces)
            self._add_law(patch, law)
            if self.grid.shaping:
                # The cells' faces cut across a curve, and must share all the power.
                faces = self.energy.surfaces[first :: 2 if patch.under_layers else 1]
                law.area = sum(float(surface.area.sum()) for surface in faces)

    def _outside(self, patch: BoundaryPatch) -> list[tuple[slice, Columns]]:
        """Return the rows and the outermost column of each part of a patch."""
        if self.core:
            return [(self.rows[patch.name], self.outermost)]
        return [
            (rows_between(self.grid.z, *span), _last_column(self.grid, shell))
            for span, shell in self.layout.outermost(patch.span)
        ]

    def _add_law(self, patch: BoundaryPatch, law: OuterBoundaryLaw) -> None:
        energy, contact = self.energy, patch.condition.contact_resistance
        if patch.isothermal_heater:
            energy.nodes.append(bath := LumpedNode(self.start_temperature, inflow=law.heat))
            rows = self.rows[patch.name]
            energy.add_surface(rows, self.wall, law, node=bath, contact_resistance=contact)
            return
        for number, (rows, column) in enumerate(self._outside(patch)):
            if patch.under_layers and (self.core or column != self.wall):
                energy.add_interface_source(rows, self.wall, law)
                continue
            if number and not patch.under_layers:
                law = replace(law, diameter=2 * float(self.grid.r[rows.start, column + 1]))
            energy.add_surface(rows, column, law, contact_resistance=contact)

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

    def metered_heat_rates(self) -> Array:
        """Return the present rate of each of the `meters`, in W."""
        heat = self.outer_face()[1] if self.meters else np.empty(0)
        return np.array([sign * heat[self.rows[end]].sum() for end, sign in self.meters.values()])

    def outer_face(self) -> tuple[Array, Array]:
        """Return each row's temperature outside the wall, and the heat that enters there."""
        return self.energy.face_state(self.wall, outer=True)
