"""Converges streams whose regime only the solution can tell: buoyant or not, and in transition.

Convection is taken from upstream, so a flow that buoyancy reverses cannot be solved. Where the
whole of the buoyancy fails, it is raised in steps from forced flow. These either reach the whole,
or show where the flow stops, and that stream is then solved as forced flow.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from fv.core.errors import SolveError
from fv.transport.buoyancy import Buoyancy, Lapse, Reversal
from fv.transport.energy import EnergyEquation
from fv.transport.steady import Iteration, converge, unknowns
from fv.transport.stream import Stream

_RETRY = 0.8  # of the drive at which a stream lapsed: below it, buoyancy is tried again
_ROUGHLY, _STEP_ITERATIONS = 1e-3, 60  # of the steps on the way
_FINEST = 0.02  # a step's share of the strength that has been reached
_NEGLIGIBLE = 1e-15  # a strength

Floating = dict[Stream, Buoyancy]


def _bookmark(energy: EnergyEquation) -> Callable[[], None]:
    """What returns everything to its present state."""
    vectors = [(part, part.pack()) for part in unknowns(energy).values()]
    flows = [stream.flow.bookmark() for stream in energy.streams if stream.coupled]
    surfaces = [(surface, surface.temperature.copy()) for surface in energy.surfaces]

    def restore() -> None:
        for flow in flows:
            flow()
        for part, vector in vectors:
            part.unpack(vector)
        for surface, temperature in surfaces:
            surface.temperature = temperature.copy()

    return restore


def _excess(
    energy: EnergyEquation, iteration: Iteration, floating: Floating, strength: float
) -> float:
    """Converge with this share of the buoyancy, and give 0.

    Or else leave the state as it was, and give about how many times too long the step to it was.
    """
    restore = _bookmark(energy)
    for buoyancy in floating.values():
        buoyancy.strength = strength
    try:
        converge(energy, iteration)
    except SolveError as stop:
        restore()
        return max(stop.demand / 0.75 if isinstance(stop, Reversal) else 0.0, 2.0)
    return 0.0


def _slowest(floating: Floating) -> tuple[Stream, tuple[float, int, int]]:
    found = {stream: own.slowest(stream.flow.mass_velocity) for stream, own in floating.items()}
    return min(found.items(), key=lambda item: item[1])


def _raise_strength(
    energy: EnergyEquation, iteration: Iteration, floating: Floating, first: float
) -> tuple[float, bool]:
    """From forced flow. Gives the strength that was reached, and whether the flow then reverses."""
    rough = replace(iteration, tolerance=_ROUGHLY, balance=_ROUGHLY)
    rough.most = min(iteration.most, _STEP_ITERATIONS)
    strength, kept, step, stops_at = 0.0, 1.0, min(first, 0.5), math.inf
    while step > max(_FINEST * strength, _NEGLIGIBLE) or strength + step >= 1:
        wanted = min(strength + step, 1.0)
        if excess := _excess(energy, iteration if wanted == 1 else rough, floating, wanted):
            step = (wanted - strength) / excess
            continue
        if wanted == 1:
            return 1.0, False
        left, step = _slowest(floating)[1][0], wanted - strength
        stops_at = wanted + step * left / (kept - left) if left < kept else math.inf
        strength, kept = wanted, left
        if kept < 0.1 and stops_at < 0.5:  # No curve bends enough to escape from there.
            break
        step = min(3 * step, (stops_at - strength) * (1.0 if stops_at > 1 else 0.85))
    reverses = kept < 0.15
    return min(stops_at, 1.0) if reverses else strength, reverses


def _with_buoyancy(energy: EnergyEquation, iteration: Iteration) -> None:
    floating = {
        stream: own
        for stream in energy.streams
        if (own := stream.buoyancy) and (not own.lapse or own.drive < _RETRY * own.lapse.drive)
    }
    for own in floating.values():
        own.lapse = None
    while floating:
        if not (excess := _excess(energy, iteration, floating, 1.0)):
            return
        for own in floating.values():
            own.strength = 0.0
        converge(energy, iteration)
        restore, drives = _bookmark(energy), {s: own.drive for s, own in floating.items()}
        for stream, own in floating.items():
            own.forced = stream.flow.mass_velocity
        strength, reverses = _raise_strength(energy, iteration, floating, 1 / excess)
        if strength == 1 and not reverses:
            return
        stream, (_, station, cell) = _slowest(floating)
        own = floating.pop(stream)
        own.strength, own.lapse = 0.0, Lapse(strength, reverses, station, cell, drives[stream])
        restore()
    converge(energy, iteration)


def settle(energy: EnergyEquation, iteration: Iteration) -> None:
    """Converge, with each stream in the regime that its solution has."""
    _with_buoyancy(energy, iteration)
    while any([stream.enter_transition() for stream in energy.streams]):  # noqa: C419 (all act)
        _with_buoyancy(energy, iteration)
