"""Decides each stream's flow rate and turbulence model, and the mesh, before a solve."""

import math
from dataclasses import dataclass, replace
from typing import Generic, Self, TypeVar

from fv.assembly.forecast import Forecast, ForecastPatch, forecast
from fv.assembly.layout import BoundaryPatch, Layout
from fv.assembly.outer import OuterBoundaryLaw
from fv.assembly.spacings import axial_spacing, bore_spacing
from fv.assembly.streams import Passage, StreamInput, StreamPlan, plan_stream
from fv.assembly.womersley import check_womersley
from fv.case.parts import Mesh, OuterCondition
from fv.case.tubular import TubularCase
from fv.core import notes
from fv.core.arrays import Array
from fv.core.errors import InputError, within
from fv.mesh import sizing
from fv.mesh.bore import BoreSpacing
from fv.mesh.pitch import PitchSpacing
from fv.mesh.spacing import Spacing
from fv.transport.inflow import Inflow
from fv.transport.schedule import Clock
from fv.transport.surfaces import LinearisedFlux

CaseType = TypeVar("CaseType", bound=TubularCase, covariant=True)
Planned = TypeVar("Planned", bound=TubularCase)
Condition = TypeVar("Condition", bound=OuterCondition)

_MIN_RADIAL_CELLS = 6


@dataclass(frozen=True)
class Plan(Generic[CaseType]):
    """A case, and what the builder needs for its equations. Jackets are named by their patch."""

    case: CaseType
    layout: Layout
    core: StreamPlan | None
    jackets: dict[str, StreamPlan]
    axial_spacing: Spacing
    bore: BoreSpacing | PitchSpacing | None = None
    """The spacing of a shaped tube's stream."""

    def with_stream(self, region: str, *, general: bool) -> Self:
        """Return the plan in which the stream of this region keeps to one flow solver.

        It keeps to the marching one if it has more cells than the general one takes.
        """
        mesh = self.case.mesh
        cells = (mesh.axial or 0) * (mesh.radial or 0) * mesh.refinement**2
        general = general and cells <= sizing.MAX_GENERAL_CELLS

        def settled(name: str, own: StreamPlan) -> StreamPlan:
            inflow = replace(own.inflow, if_buoyancy_fails="stop" if general else "drop")
            return replace(own, inflow=inflow, general=general) if name == region else own

        jackets = {name: settled(f"{name} jacket", own) for name, own in self.jackets.items()}
        return replace(self, core=self.core and settled("fluid", self.core), jackets=jackets)

    def jacket_radii(self, name: str) -> Array:
        """Return a jacket's radial faces. Round a shaped tube, it has its own number of cells."""
        mesh, spacing = self.case.mesh, self.jackets[name].spacing
        count = mesh.radial or 0
        if self.bore:
            count = round(spacing.default_count * count / self.bore.default_count)
            count = max(count, math.ceil(_MIN_RADIAL_CELLS / min(mesh.refinement, 1)))
        return spacing.faces(count, mesh.refinement)

    def resolved(self, name: str, condition: Condition) -> Condition:
        """Return a patch's condition, with its jacket's turbulence model written out."""
        if not (jacket := condition.jacket):
            return condition
        turbulence = self.jackets[name].resolved(jacket.turbulence)
        jacket = jacket.model_copy(update={"turbulence": turbulence})
        return condition.model_copy(update={"jacket": jacket})


def patch_radius(case: TubularCase, layout: Layout, patch: BoundaryPatch) -> float:
    """Return the radius of a patch, which on a shaped tube is that of a cylinder of equal area."""
    on_wall = patch.under_layers or patch.in_wall
    if layout.contours:
        wall = case.tube.has_wall + layout.has_inserts
        surface = layout.contours[wall if on_wall else -1]
        return surface.between(*patch.span).mean_radius
    if on_wall or not layout.shells:
        return case.tube.outside / 2
    return layout.shells[layout.outermost(patch.span)[0][1]].outer


def outer_law(
    case: TubularCase, layout: Layout, patch: BoundaryPatch, clock: Clock
) -> OuterBoundaryLaw:
    """Return the law of a patch that has neither a jacket nor a vapour."""
    diameter = 2 * patch_radius(case, layout, patch)
    return OuterBoundaryLaw(patch.condition, case.tube, diameter, patch.span, clock)


class _StreamPlanner:
    """Plans a layout's streams from their inlets and from a forecast of their temperatures."""

    def __init__(self, case: TubularCase, layout: Layout) -> None:
        self.case, self.layout = case, layout
        self.bore, self.end = case.tube.inside / 2, case.time.end if case.time else 0.0
        self.radius = layout.shells[-1].outer if layout.shells else self.bore
        self.core = layout.core and (layout.core, layout.core.inflow())
        self.jackets: dict[str, tuple[StreamInput, Inflow]] = {}
        for patch in layout.patches:
            if jacket := patch.condition.jacket:
                passage = Passage(patch_radius(case, layout, patch), jacket.diameter / 2)
                stream_input = StreamInput(
                    jacket.fluid,
                    jacket,
                    jacket.turbulence,
                    passage,
                    jacket.roughness,
                    jacket.backward,
                    layout.general_jackets,
                    keeps_mass_flow=jacket.keeps_mass_flow,
                )
                with within(f"{patch.key}.jacket"):
                    self.jackets[patch.name] = stream_input, stream_input.inflow()

    def _forecast_patch(
        self,
        patch: BoundaryPatch,
        radius: float,
        law: LinearisedFlux | OuterBoundaryLaw,
        capacity: float = math.inf,
    ) -> ForecastPatch:
        """Return a law at this radius, as it acts on a stream through the shells."""
        shells = sum(
            math.log(shell.outer / shell.inner) / shell.material.solid().conductivity
            for shell in self.layout.shells
        )
        return ForecastPatch(
            law.lumped if isinstance(law, OuterBoundaryLaw) else lambda _: law,
            patch.span[1] - patch.span[0],
            2 * math.pi * radius,
            (shells + patch.condition.contact_resistance / self.radius) / (2 * math.pi),
            capacity,
        )

    def _patch_of_stream(
        self,
        patch: BoundaryPatch,
        radius: float,
        stream: tuple[StreamInput, Inflow],
        temperature: float,
    ) -> ForecastPatch:
        stream_input, inflow = stream
        law = LinearisedFlux(0.0, stream_input.passage.estimated_coefficient(inflow), temperature)
        return self._forecast_patch(patch, radius, law, inflow.capacity_rate(temperature))

    def _patch_on_core(self, patch: BoundaryPatch) -> ForecastPatch:
        if jacket := self.jackets.get(patch.name):
            return self._patch_of_stream(
                patch, jacket[0].passage.inner, jacket, jacket[1].temperature
            )
        law = outer_law(self.case, self.layout, patch, Clock())
        return self._forecast_patch(patch, law.diameter / 2, patch.vapour_estimate or law)

    def _core_up_to(self, position: float) -> Forecast:
        assert self.core
        stream_input, inflow = self.core
        passed = sorted(
            (patch for patch in self.layout.patches if patch.span[0] < position),
            key=lambda patch: patch.span,
        )
        return forecast(
            inflow,
            stream_input.passage.film_resistance(inflow, self.bore),
            map(self._patch_on_core, passed),
        )

    def plan_core(self) -> StreamPlan | None:
        if not self.core:
            return None
        return plan_stream(
            *self.core, self._core_up_to(math.inf), self.case.tube.inclination, self.end
        )

    def plan_jacket(self, patch: BoundaryPatch) -> StreamPlan:
        stream_input, inflow = self.jackets[patch.name]
        if self.core:
            entering = self._core_up_to(patch.span[0]).outlet
            patch_forecast = self._patch_of_stream(patch, self.bore, self.core, entering)
            film = stream_input.passage.film_resistance(inflow, stream_input.passage.inner)
            expected = forecast(inflow, film, [patch_forecast])
        else:  # No balance says how much heat a vapour will carry.
            expected = Forecast(inflow.temperature, self.layout.temperature)
        with within(f"{patch.key}.jacket"):
            return plan_stream(stream_input, inflow, expected, self.case.tube.inclination, self.end)


def _resolved_mesh(
    mesh: Mesh, along: Spacing, across: int | None, streams: int, shells: float, general: int
) -> Mesh:
    """Return the mesh with its counts filled in and checked. `across` is a stream's default.

    `streams` is the most streams in a row, and `general` those that take the general flow solver.
    """
    mesh = mesh.filled(axial=along.default_count, radial=across, wall=sizing.WALL_CELLS)
    axial, radial, wall = mesh.axial or 0, (mesh.radial or 0) * bool(streams), mesh.wall or 0
    columns = streams * radial + shells * wall
    sizing.check_general_limit(axial * mesh.refinement, general * radial * mesh.refinement)
    sizing.check_cell_limit(axial * mesh.refinement, columns * mesh.refinement)
    for key, count, fewest in (
        ("axial", axial, max(4, 2 * len(along.segments))),
        ("radial", radial or math.inf, _MIN_RADIAL_CELLS),
    ):
        if min(count, count * mesh.refinement) < fewest:
            raise InputError(
                f"mesh.{key}: this case needs {fewest} cells or more. Raise it, or leave it out."
            )
    return mesh


def plan_tube(case: Planned, layout: Layout) -> Plan[Planned]:
    """Return the plan, whose case has its mesh and its tube's material written out."""
    streams = _StreamPlanner(case, layout)
    with notes.collecting(muted=True):
        core = streams.plan_core()
        jackets = {
            patch.name: streams.plan_jacket(patch)
            for patch in layout.patches
            if patch.condition.jacket
        }
    for name, own in [(None, core), *jackets.items()]:
        if own:
            check_womersley(own.given, own.inflow, streams.end, layout.stream_name(name))
    for shell in layout.shells:
        shell.material.cite()
    bore = bore_spacing(case, layout, core) if core and layout.contours else None
    along = bore.axial if bore else axial_spacing(case, layout)
    across = [bore] if bore else [plan.spacing for plan in (core, *jackets.values()) if plan]
    mesh = _resolved_mesh(
        case.mesh,
        along,
        max((spacing.default_count for spacing in across), default=None),
        bool(core) + bool(jackets),
        sum({shell.outer: shell.cell_ratio for shell in layout.shells}.values()),
        bool(core and core.general) + any(jacket.general for jacket in jackets.values()),
    )
    resolved = case.model_copy(update={"tube": case.tube.resolved(), "mesh": mesh})
    return Plan(resolved, layout, core, jackets, along, bore)
