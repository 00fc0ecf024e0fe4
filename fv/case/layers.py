"""Defines the layers round a tube, such as insulation or soil."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from pydantic import Field

from fv.case import quantities as q
from fv.case.base import Table
from fv.case.wall_material import WallMaterial
from fv.properties.solids import GROUND

Span = tuple[float, float]
_GROUND_CONDUCTIVITY = 0.25, 7.0  # W/(m K), from dry sand to quartzite
_SLIVER = 1e-6  # Two edges that are nearer than this share of the tube's length are one.


class Layer(Table):
    """A layer round the tube, such as insulation, and the contact resistance under it."""

    thickness: q.Size
    material: WallMaterial
    contact_resistance: q.ContactResistance = 0.0


class PartialLayer(Layer):
    """A layer over all of a two-phase tube, or over a part of it."""

    thickness: q.Length
    start: q.Position = Field(0.0, alias="from")
    end: q.Position | None = Field(None, alias="to")

    @property
    def may_hold_water(self) -> bool:
        """Whether it is ground: by its name, or else by its conductivity."""
        least, most = _GROUND_CONDUCTIVITY
        name, conductivity = self.material.name, self.material.solid().conductivity
        return name in GROUND if name else least <= conductivity <= most


class Cover(NamedTuple):
    """A length of the layer with this `number`, along which it lies on one radius."""

    number: int
    span: Span
    inner: float
    outer: float


def stacked(
    layers: Sequence[PartialLayer], tubes: Sequence[Span], radius: float, edges: Sequence[float]
) -> list[Cover]:
    """Lay each layer on the earlier ones, round the `tubes` of this radius.

    An end of a layer that nearly meets one of the `edges` is moved onto it.
    """
    length, planes = tubes[-1][1], sorted({*edges, *(z for span in tubes for z in span)})
    spans = [(layer.start, length if layer.end is None else layer.end) for layer in layers]
    for z in (z for span in spans for z in span):
        planes += [z] * all(abs(z - known) > _SLIVER * length for known in planes)
    pieces: list[tuple[Cover, tuple[int, ...], Span]] = []
    for start, end in pairwise(sorted(planes)):
        middle, inner = (start + end) / 2, radius
        beneath: tuple[int, ...] = ()
        tube = next((span for span in tubes if span[0] < middle < span[1]), None)
        for number, (layer, span) in enumerate(zip(layers, spans, strict=True)):
            if not (tube and span[0] < middle < span[1]):
                continue
            cover = Cover(number, (start, end), inner, inner + layer.thickness)
            for index, (other, *support) in enumerate(pieces):
                if (other.number, other.span[1], *support) == (number, start, beneath, tube):
                    pieces[index] = other._replace(span=(other.span[0], end)), beneath, tube
                    break
            else:
                pieces.append((cover, beneath, tube))
            inner, beneath = cover.outer, (*beneath, number)
    return sorted(cover for cover, *_ in pieces)
