"""Plans and solves a stream in a tube, with layers round the wall and zones on the outside."""

from dataclasses import replace

from fv.assembly.builder import Assembly
from fv.assembly.layout import BoundaryPatch, Layout, Shell
from fv.assembly.planning import Plan, plan_tube
from fv.assembly.reversal import with_reversal
from fv.assembly.solver import TubeSolver
from fv.assembly.streams import Passage, StreamInput
from fv.devices.pipe.enhancement import enhancement
from fv.devices.pipe.outputs import pipe_history_row, pipe_outputs
from fv.devices.pipe.schema import PipeCase, Zone
from fv.devices.pipe.uncertainty import vapour_models
from fv.devices.pipe.vapour import PipeVapour, estimated_vapour_flux, resolved_vapour
from fv.mesh.contour import Contour
from fv.outputs.run import run
from fv.results.result import Result
from fv.transport.warm_start import WarmStart

_SKIN = 0.005  # Ribs of their own material reach this share of their height into the wall.


def _shells(case: PipeCase) -> tuple[Shell, ...]:
    tube, shells = case.tube, []
    whole, radius = (0.0, tube.length), tube.outside / 2
    if (ribs := tube.ribbed) and ribs.material:
        shells.append(Shell("ribs", whole, tube.inside / 2, tube.inside / 2, ribs.material))
    if tube.has_wall and tube.material:
        shells.append(Shell("wall", whole, tube.inside / 2, radius, tube.material))
    for number, layer in enumerate(case.layer):
        radii = radius, radius + layer.thickness
        radius = radii[1]
        shells.append(
            Shell(f"layer {number}", whole, *radii, layer.material, layer.contact_resistance)
        )
    return tuple(shells)


def _contours(case: PipeCase) -> tuple[Contour, ...]:
    """Return the surfaces of a grid that the general solver takes, or none."""
    tube = case.tube
    if not (tube.shaped or case.periodic):
        return ()
    if not ((ribs := tube.ribbed) and ribs.material):
        return case.contours
    skin = _SKIN * min(ribs.height, (tube.outside - tube.inside) / 2)
    bore, *others = case.contours
    return bore, Contour.cylinder(tube.length, tube.inside / 2 + skin), *others


def _layout(case: PipeCase) -> Layout:
    rod, contours, ribs = (case.tube.core_diameter or 0.0) / 2, _contours(case), case.tube.ribbed
    radii = [float(extreme(bore.r)) for bore in contours[:1] for extreme in (min, max)]
    patches = tuple(
        BoundaryPatch(
            name,
            f"zone.{number}",
            case.span(zone),
            zone,
            under_layers=zone.under_layers and bool(case.layer),
            vapour_estimate=estimated_vapour_flux(case, zone),
            in_wall=zone.in_wall,
        )
        for number, (name, zone) in enumerate(case.zones.items())
    )
    forced = case.solver.flow == "general"
    fluid = case.fluid
    # Differences from the outside fall by one factor in each pitch only if there is no source.
    if case.periodic and not all(zone.imposes_heat for zone in case.zone):
        fluid = fluid.model_copy(update={"viscous_heating": False})
    core = StreamInput(
        fluid,
        case.inlet,
        case.turbulence,
        Passage(rod, case.tube.inside / 2),
        case.tube.roughness,
        general=forced or bool(contours),
        sections=tuple(Passage(rod, radius) for radius in radii),
        rib_pitch=ribs.pitch if ribs else 0.0,
    )
    return Layout(
        _shells(case),
        patches,
        case.inlet.at(0.0).temperature,
        core,
        contours=contours,
        general_jackets=forced,
        ribs=(ribs.one_pitch(case.tube.inside / 2), ribs.count(case.tube.length)) if ribs else None,
        has_inserts=bool(ribs and ribs.material),
    )


def plan(case: PipeCase) -> Plan[PipeCase]:
    """Return the plan, with each zone's name, end and models written out."""
    planned = plan_tube(case, _layout(case.one_pitch() if case.periodic else case))
    assert planned.core

    def resolved(name: str, zone: Zone) -> Zone:
        zone = planned.resolved(name, zone).filled(name=name, end=case.tube.length)
        return zone.as_end(zone.phase_change) if zone.phase_change else zone

    update = {
        "zone": tuple(resolved(name, zone) for name, zone in case.zones.items()),
        "vapour": resolved_vapour(case),
        "turbulence": planned.core.resolved(case.turbulence),
    }
    return replace(planned, case=planned.case.model_copy(update=update))


def takes_start(case: PipeCase) -> bool:
    """Return whether the case can start from a result, as a steady pipe without vapour can."""
    return not (case.time or case.vapour or case.periodic)


def _start_of(result: Result) -> WarmStart | None:
    """Return a result's warm start. One read from files has temperatures, but no flow."""
    if result.state or not result.fields or result.case.kind != "pipe":
        return result.state
    return WarmStart.at(result.fields.grid, result.fields["temperature"])


def _solve_case(case: PipeCase) -> Result:
    return with_reversal(solve, plan(case))


def _solved(plan: Plan[PipeCase], tube: Assembly) -> Result:
    pipe_vapour = PipeVapour(plan.case, tube) if plan.case.vapour else None
    solver = TubeSolver(tube, (pipe_vapour.vapour,) if pipe_vapour else ())
    result = run(
        solver,
        lambda: pipe_outputs(tube, pipe_vapour),
        lambda: pipe_history_row(tube, pipe_vapour),
        lambda: vapour_models(pipe_vapour),
    )
    if not plan.case.tube.ribs:
        return result
    gains = enhancement(plan.case, result.summary, _solve_case)
    return replace(result, summary=result.summary | {"enhancement": gains})


def solve(plan: Plan[PipeCase], start: Result | WarmStart | None = None) -> Result:
    """Solve a planned case. One that takes a `start` also keeps its own state in its result."""
    if not takes_start(plan.case):
        return _solved(plan, Assembly(plan))
    tube = Assembly(plan, _start_of(start) if isinstance(start, Result) else start)
    result = _solved(plan, tube)
    return replace(result, state=WarmStart.of(tube.energy))
