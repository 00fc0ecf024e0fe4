"""Finds the pressure loss of a round or rectangular line."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

from fv.correlations.convection import LAMINAR_REYNOLDS, colebrook
from fv.correlations.flat_passages import rectangular_friction

Friction = Callable[[float, float], float]
"""A function that gives the Darcy factor from the Reynolds number and a line's `shape`."""


def churchill(reynolds: float, relative_roughness: float) -> float:
    """Return Churchill's (1977) friction factor, which is smooth from laminar to turbulent flow."""
    import fluids

    # Churchill's formula overflows in creeping flow.
    return fluids.Churchill_1977(reynolds, relative_roughness) if reynolds > 100 else 64 / reynolds


def moody(reynolds: float, relative_roughness: float) -> float:
    """Return Poiseuille's friction factor in laminar flow, or else Colebrook's."""
    return 64 / reynolds if reynolds < LAMINAR_REYNOLDS else colebrook(reynolds, relative_roughness)


@dataclass(frozen=True)
class Line:
    """A duct with a hydraulic `diameter`, and the sum of its fittings' loss coefficients."""

    length: float
    area: float
    diameter: float
    friction: Friction
    shape: float
    """A tube's relative roughness, or a rectangle's aspect ratio."""
    loss_coefficient: float

    @classmethod
    def tube(
        cls, length: float, bore: float, roughness: float, friction: Friction, fittings: float = 0.0
    ) -> Self:
        """Return a round line."""
        return cls(length, math.pi * bore**2 / 4, bore, friction, roughness / bore, fittings)

    @classmethod
    def channel(cls, length: float, width: float, depth: float, fittings: float) -> Self:
        """Return a smooth, rectangular line."""
        area = width * depth
        diameter = 2 * area / (width + depth)
        return cls(length, area, diameter, rectangular_friction, depth / width, fittings)

    def reynolds(self, mass_flow: float, viscosity: float) -> float:
        """Return the Reynolds number, based on the hydraulic diameter."""
        return mass_flow * self.diameter / (self.area * viscosity)

    def losses(self, mass_flow: float, density: float, viscosity: float) -> tuple[float, float]:
        """Return the losses to friction and to the fittings in Pa: f L/D and ΣK, times ρ u²/2."""
        if mass_flow <= 0:
            return 0.0, 0.0
        dynamic = (mass_flow / self.area) ** 2 / (2 * density)
        friction = self.friction(self.reynolds(mass_flow, viscosity), self.shape)
        return friction * self.length / self.diameter * dynamic, self.loss_coefficient * dynamic
