"""Converges streams whose regime is not known in advance: buoyant, or in transition.

The marching solver cannot find a flow that buoyancy reverses. If it fails at full buoyancy,
continuation raises the buoyancy in steps from forced flow. The steps either reach its full strength
or show where the flow stops. That stream then needs the general solver, or is solved as forced flow
if that has been tried.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from fv.core.errors import NeedsGeneralSolver, SolveError
from fv.transport.buoyancy import Buoyancy, BuoyancyFailure, FlowReversal
from fv.transport.energy import EnergyEquation
from fv.transport.general_stream import GeneralStream
from fv.transport.marching_stream import MarchingStream
from fv.transport.steady import Iteration, converge, unknowns

_RETRY_FRACTION = 0.8
"""Buoyancy is tried again once its force is below this fraction of the force at which it failed."""
# The intermediate steps are converged only roughly.
_STEP_TOLERANCE, _STEP_ITERATIONS = 1e-3, 60
_MIN_RELATIVE_STEP = 0.02
"""Continuation ends when its step is less than this fraction of the strength reached."""
_MIN_STEP = 1e-15
"""Continuation also ends when its step is less than this."""
_FIRST_STRIDE = 16
"""The search for the place of a reversal first moves by this many stations."""

BuoyantStreams = dict[MarchingStream, Buoyancy]


def _checkpoint(energy: EnergyEquation) -> Callable[[], None]:
    """Return a function that restores the present state."""
    vectors = [(part, part.pack()) for part in unknowns(energy).values()]
    flows = [stream.flow.checkpoint() for stream in energy.streams if stream.coupled]
    surfaces = [(surface, surface.temperature.copy()) for surface in energy.surfaces]

    def restore() -> None:
        for flow in flows:
            flow()
        for part, vector in vectors:
            part.unpack(vector)
        for surface, temperature in surfaces:
            surface.temperature = temperature.copy()

    return restore


def _try_strength(
    energy: EnergyEquation, iteration: Iteration, buoyant: BuoyantStreams, strength: float
) -> float:
    """Converge with this fraction of the buoyancy, and return 0.

    If that fails, restore the state and return the factor by which the step should be shortened.
    """
    restore = _checkpoint(energy)
    for buoyancy in buoyant.values():
        buoyancy.strength = strength
    try:
        converge(energy, iteration)
    except SolveError as error:
        restore()
        return max(error.deficit / 0.75 if isinstance(error, FlowReversal) else 0.0, 2.0)
    return 0.0


def _slowest(buoyant: BuoyantStreams) -> tuple[MarchingStream, tuple[float, int, int]]:
    found = {
        stream: buoyancy.slowest_cell(stream.flow.mass_velocity)
        for stream, buoyancy in buoyant.items()
    }
    return min(found.items(), key=lambda item: item[1])


def _roughly(iteration: Iteration) -> Iteration:
    rough = replace(iteration, tolerance=_STEP_TOLERANCE, balance_tolerance=_STEP_TOLERANCE)
    rough.max_iterations = min(iteration.max_iterations, _STEP_ITERATIONS)
    return rough


def _first_reversal(
    energy: EnergyEquation, iteration: Iteration, buoyant: BuoyantStreams, latest: int
) -> int:
    """Return the station at which the full buoyancy of one stream first stops its flow.

    The flow upstream of it hardly depends on the rest, so the buoyancy is extended downstream from
    the inlet for as far as it can be solved.
    """
    (buoyancy,), solved, stride = buoyant.values(), 0, _FIRST_STRIDE
    while stride and solved < latest:
        buoyancy.extent = min(solved + stride, latest) + 1
        if _try_strength(energy, _roughly(iteration), buoyant, 1.0):
            stride //= 2
        else:
            solved = buoyancy.extent - 1
    buoyancy.extent = None
    return min(solved + 1, latest)


def _raise_strength(
    energy: EnergyEquation, iteration: Iteration, buoyant: BuoyantStreams, first: float
) -> tuple[float, bool]:
    """Raise the buoyancy in steps. Return the strength reached, and whether the flow reverses."""
    rough = _roughly(iteration)
    strength, kept, step, stops_at = 0.0, 1.0, min(first, 0.5), math.inf
    while step > max(_MIN_RELATIVE_STEP * strength, _MIN_STEP) or strength + step >= 1:
        target = min(strength + step, 1.0)
        if overshoot := _try_strength(energy, iteration if target == 1 else rough, buoyant, target):
            step = (target - strength) / overshoot
            continue
        if target == 1:
            return 1.0, False
        left, step = _slowest(buoyant)[1][0], target - strength
        stops_at = target + step * left / (kept - left) if left < kept else math.inf
        strength, kept = target, left
        # The flow would stop far short of full strength, so further steps cannot help.
        if kept < 0.1 and stops_at < 0.5:
            break
        step = min(3 * step, (stops_at - strength) * (1.0 if stops_at > 1 else 0.85))
    reverses = kept < 0.15
    return min(stops_at, 1.0) if reverses else strength, reverses


def _converge_with_buoyancy(energy: EnergyEquation, iteration: Iteration) -> None:
    """Converge with buoyancy, and drop it from each stream in which it cannot be solved."""
    buoyant = {
        stream: buoyancy
        for stream in energy.streams
        if isinstance(stream, MarchingStream)
        and (buoyancy := stream.buoyancy)
        and (
            not buoyancy.failure
            or buoyancy.largest_force < _RETRY_FRACTION * buoyancy.failure.largest_force
        )
    }
    for buoyancy in buoyant.values():
        buoyancy.failure = None
    while buoyant:
        if not (overshoot := _try_strength(energy, iteration, buoyant, 1.0)):
            return
        for buoyancy in buoyant.values():
            buoyancy.strength = 0.0
        converge(energy, iteration)
        restore = _checkpoint(energy)
        forces = {s: buoyancy.largest_force for s, buoyancy in buoyant.items()}
        for stream, buoyancy in buoyant.items():
            buoyancy.forced_mass_velocity = stream.flow.mass_velocity
        strength, reverses = _raise_strength(energy, iteration, buoyant, 1 / overshoot)
        if strength == 1 and not reverses:
            return
        stream, (_, station, cell) = _slowest(buoyant)
        if stream.inflow.if_buoyancy_fails == "hand over":
            raise NeedsGeneralSolver(stream.region.name)
        buoyancy = buoyant.pop(stream)
        if reverses:
            restore()
            station = _first_reversal(energy, iteration, {stream: buoyancy}, station)
        buoyancy.strength, buoyancy.failure = (
            0.0,
            BuoyancyFailure(strength, reverses, station, cell, forces[stream]),
        )
        restore()
    converge(energy, iteration)


def _converge_or_drop(energy: EnergyEquation, iteration: Iteration) -> None:
    """Converge. If the general solver finds no buoyant flow, solve its streams as forced flow."""
    general = [stream for stream in energy.streams if isinstance(stream, GeneralStream)]
    droppable = [stream for stream in general if stream.inflow.if_buoyancy_fails == "drop"]
    start = energy.pack() if droppable else None
    while True:
        for stream in general:
            stream.release_buoyancy()
        try:
            return _converge_with_buoyancy(energy, iteration)
        except SolveError:
            if start is None or not any([stream.drop_buoyancy() for stream in droppable]):  # noqa: C419 (all act)
                raise
            energy.restart(start)


def solve(energy: EnergyEquation, iteration: Iteration) -> None:
    """Converge the device, with each stream in the regime that its solution turns out to have."""
    _converge_or_drop(energy, iteration)
    if iteration.inside_step:
        return
    while any([stream.enter_transition() for stream in energy.streams]):  # noqa: C419 (all act)
        _converge_or_drop(energy, iteration)
