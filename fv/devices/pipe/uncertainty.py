"""Lists the models that a pipe's results rest on."""

from collections.abc import Iterator

from fv.core.model_errors import ModelUse
from fv.devices.pipe.vapour import LumpedEnd, PipeVapour
from fv.outputs.uncertainty.surfaces import boiling_models, condensing_models
from fv.phase_change.coefficients import Boiling
from fv.phase_change.vapour import Condenser, Evaporator


def _other_end_models(end: LumpedEnd) -> Iterator[ModelUse]:
    model, sat, heat = end.model, end.vapour.state(), end.supplied(end.vapour.temperature)
    if isinstance(model, Boiling):
        yield from boiling_models(model, sat, heat, end.table.area)
    else:
        yield from condensing_models(model, sat, -heat)


def vapour_models(pipe_vapour: PipeVapour | None) -> Iterator[ModelUse]:
    """Yield the models of boiling and condensation round a pipe, if it has a vapour."""
    if not pipe_vapour:
        return
    if pipe_vapour.other_end:
        yield from _other_end_models(pipe_vapour.other_end)
    for surface in pipe_vapour.surfaces:
        if isinstance(law := surface.law, Evaporator):
            area = float(surface.area.sum())
            yield from boiling_models(law.model, law.liquid(), -surface.total, area)
        elif isinstance(law, Condenser):
            yield from condensing_models(law.active, pipe_vapour.vapour.state(), surface.total)
