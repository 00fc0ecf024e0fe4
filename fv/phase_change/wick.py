"""The laws of a heat pipe's wet wall."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fv.core import notes
from fv.core.arrays import Values
from fv.core.fluid_states import Saturation
from fv.core.model_errors import Effect
from fv.core.warning_codes import WarningCode
from fv.correlations import grooves as formulae
from fv.correlations.wick import interface_coefficient
from fv.correlations.wick_properties import WickProperties
from fv.phase_change.dry_end import DryEnd
from fv.phase_change.front import StartUpFront
from fv.phase_change.groove_cell import GrooveCell
from fv.phase_change.vapour import Vapour, two_way
from fv.transport.surfaces import LinearisedFlux, Surface

_BEYOND_DRY = 4.0  # radii: so far the vapour reaches past a dry end, whatever the start-up front


@dataclass(frozen=True)
class Access:
    """How much of each row the liquid and the vapour both reach."""

    given: Callable[[], float] = lambda: 1.0
    front: StartUpFront | None = None
    dry: DryEnd | None = None
    axial: float = math.inf
    """The wall's and the wick's k A, in W m/K."""
    condenses: bool = False
    """Whether dry rows may be the colder."""

    def shares(self, surface: Surface, vapour: float) -> tuple[Values, Values]:
        """The share of each row, and the resistance of conduction along it to that, in m² K/W.

        Only the row of the dry end's front has one. With it, the front moves smoothly through it.
        """
        shares: Values = self.given()
        detour: Values = 0.0
        if (dry := self.dry) and dry.length:
            # Condensing brings a face all but to the vapour's temperature, so its heat must tell.
            colder = self.condenses & ((surface.temperature < vapour - 1e-9) | (surface.heat > 0))
            wet = np.where(colder, 1.0, dry.wet_shares(surface.faces))
            perimeter = 2 * math.pi * dry.wick_properties.outer
            shares = shares * wet
            detour = perimeter * (1 - wet) * np.diff(surface.faces) ** 2 / self.axial
        if self.front:
            least = (
                dry.length + _BEYOND_DRY * dry.wick_properties.outer if dry and dry.length else 0.0
            )
            shares = shares * self.front.shares(surface.faces, least)
        return shares, detour


@dataclass(eq=False)
class WetPores:
    """A stretch of porous wick, whose conductivity follows its liquid's.

    If the wick is `resolved`, the law acts on its inside. Else it acts on the wall, with any
    coefficient that is `given`.
    """

    vapour: Vapour
    wick_properties: WickProperties
    conductivity: Callable[[Saturation], float]
    resolved: bool
    given: float | None
    access: Access

    def _resistances(self) -> tuple[float, float]:
        """Of the wick and of its liquid's surface, on the bore's area, in m² K/W."""
        sat, wick_properties = self.vapour.state(), self.wick_properties
        wick = 1 / wick_properties.coefficient(self.conductivity(sat))
        return wick, wick_properties.outer / (wick_properties.inner * interface_coefficient(sat))

    def conduction(self) -> float:
        """The coefficient between wall and vapour."""
        return self.given or 1 / sum(self._resistances())

    def __call__(self, surface: Surface) -> LinearisedFlux:
        whole, vapour = self.conduction(), self.vapour
        shares, detour = self.access.shares(surface, vapour.temperature)
        coefficient = shares / (1 / whole + detour)
        if self.resolved:  # The cells hold the wick's part of that.
            widening = self.wick_properties.outer / self.wick_properties.inner
            coefficient = widening * coefficient / (1 - coefficient * self._resistances()[0])
        return two_way(vapour, coefficient)


@dataclass(eq=False)
class WetGrooves:
    """A stretch of wet grooves. `model` is a name, or a coefficient on the groove-root area."""

    vapour: Vapour
    model: str | float
    cell: GrooveCell
    film_coefficient: float | None
    access: Access

    @cached_property
    def _cell_law(self) -> tuple[float, float]:
        """The cell's coefficient, and its exponent in the liquid's conductivity."""
        assert self.film_coefficient
        other = replace(self.cell, liquid_conductivity=1.1 * self.cell.liquid_conductivity)
        own = self.cell.coefficient(self.film_coefficient)
        return own, math.log(other.coefficient(self.film_coefficient) / own) / math.log(1.1)

    def conduction(self) -> float:
        """The coefficient without boiling."""
        conductivity, cell = self.vapour.state().liquid_conductivity, self.cell
        bias = Effect.WICK_CONDUCTANCE.factor()
        if self.model == "groove-cell":
            own, exponent = self._cell_law
            return bias * own * (conductivity / cell.liquid_conductivity) ** exponent
        if isinstance(self.model, str):
            return bias * formulae.chi(cell.grooves, conductivity, cell.wall_conductivity)
        return self.model

    def __call__(self, surface: Surface) -> LinearisedFlux:
        conduction, vapour = self.conduction(), self.vapour
        shares, detour = self.access.shares(surface, vapour.temperature)
        if self.model != "jakob" or vapour.guessing:
            return two_way(vapour, shares / (1 / conduction + detour))
        superheat = np.maximum(surface.temperature - vapour.temperature, 0.0) * (shares > 0)
        with notes.collecting(muted=True):
            boiling = (
                formulae.jakob(superheat) * Effect.WICK_CONDUCTANCE.factor() ** 4
            )  # at the same flux
        boils, coefficient = boiling > conduction, np.maximum(boiling, conduction)
        kept = 1 / (1 + coefficient * detour)
        if not notes.muted():
            formulae.jakob(superheat * kept**0.25)  # That of the wet part, for the law's range.
            if np.any(boils):
                formulae.jakob.check(pressure=vapour.state().pressure)
                if vapour.fluid.name != "water":
                    notes.warn(
                        WarningCode.JAKOB_FOR_WATER,
                        f"Jakob's law is for water, and is used for {vapour.fluid.name}.",
                    )
        power = 1 + 3 * kept * boils
        slope = power * coefficient * kept * shares
        return LinearisedFlux(0.0, slope, vapour.temperature + superheat * (1 - 1 / power), slope)
