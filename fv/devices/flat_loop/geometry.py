"""Describes a flat loop: a base, two channel sheets and a lid round two cavities and two lines."""

import math
from dataclasses import dataclass

from fv.core.model_errors import Effect
from fv.correlations.line import Line
from fv.devices.flat_loop.schema import Wick


@dataclass(frozen=True)
class Cavity:
    """The evaporator or the condenser. Lengths run along the device, and widths across it."""

    outer_length: float
    outer_width: float
    inner_length: float
    inner_width: float

    @property
    def outer_area(self) -> float:
        """The area of the face that is heated or cooled."""
        return self.outer_length * self.outer_width

    @property
    def inner_area(self) -> float:
        """The area of the face that the fluid touches."""
        return self.inner_length * self.inner_width


@dataclass(frozen=True)
class FlatLoop:
    """The device. Upright, its liquid column can reach `height` above the evaporator."""

    conductivity: float
    cover_thickness: float
    channel_depth: float
    gap_width: float
    evaporator: Cavity
    condenser: Cavity
    vapour_line: Line
    liquid_line: Line
    wick: Wick  # one channel sheet thick, on the evaporator's base
    permeability: float
    height: float
    faces_down: bool
    inclination: float

    @property
    def uprightness(self) -> float:
        """The share of gravity that acts along the device."""
        return max(math.sin(self.inclination), 0.0)

    def wall_resistance(self, cavity: Cavity) -> float:
        """Return the resistance across the base or the lid, in K/W."""
        return self.cover_thickness / (self.conductivity * cavity.outer_area)

    @property
    def wick_resistance(self) -> float:
        """The resistance across the wick, in K/W."""
        return self.channel_depth / (self.wick.conductivity * self.evaporator.inner_area)

    @property
    def conduction_resistance(self) -> float:
        """The resistance of the metal between the middles of the two cavities, in K/W."""
        thickness = 2 * (self.cover_thickness + self.channel_depth)
        ends = sum(
            end.outer_length
            / 2
            / (end.outer_width * thickness - 2 * end.inner_width * self.channel_depth)
            for end in (self.evaporator, self.condenser)
        )
        vapour, liquid = self.vapour_line, self.liquid_line
        metal = (self.evaporator.outer_width - self.gap_width) * thickness
        between = (vapour.length + liquid.length) / 2 / (metal - vapour.area - liquid.area)
        factor = Effect.FLAT_LOOP_RESISTANCE.factor() * Effect.FLAT_METAL_RESISTANCE.factor()
        return factor * (ends + between) / self.conductivity

    def exposed_area(self, cavity: Cavity) -> float:
        """Return the area of one end and half of the lines, without the heated or cooled face."""
        thickness = 2 * (self.cover_thickness + self.channel_depth)
        edges = (4 if self.gap_width else 2) * thickness
        girth = 2 * (self.evaporator.outer_width - self.gap_width) + edges
        lines = girth * (self.vapour_line.length + self.liquid_line.length) / 4
        rim = (2 * cavity.outer_length + cavity.outer_width) * thickness
        return cavity.outer_area + rim + lines

    @property
    def pore_volume(self) -> float:
        """The volume of liquid that the wick holds, in m³."""
        return self.evaporator.inner_area * self.channel_depth * self.wick.porosity

    @property
    def liquid_line_volume(self) -> float:
        """The volume of the liquid line, in m³."""
        return self.liquid_line.area * self.liquid_line.length

    @property
    def working_volume(self) -> float:
        """The most liquid that stays out of the vapour's way: in the wick and the liquid line."""
        return self.pore_volume + self.liquid_line_volume

    @property
    def condenser_volume(self) -> float:
        """The volume of the condenser's cavity, in m³."""
        return self.condenser.inner_area * 2 * self.channel_depth

    def charge_volume(self, fill_ratio: float) -> float:
        """Return the volume that fills the evaporator and this share of the liquid line, in m³."""
        above_wick = self.evaporator.inner_area * self.channel_depth
        return self.pore_volume + above_wick + fill_ratio * self.liquid_line_volume

    @property
    def internal_volume(self) -> float:
        """The whole volume that is open to the fluid, in m³."""
        vapour_line = self.vapour_line.area * self.vapour_line.length
        return self.charge_volume(1.0) + self.condenser_volume + vapour_line
