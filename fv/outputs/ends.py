"""Computes the results that all tubular two-phase devices share."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from fv.assembly.builder import Assembly
from fv.case.two_ends import TwoEndedCase
from fv.core import notes
from fv.core.arrays import Array, Values
from fv.outputs.checks import check_outside, check_short_circuit
from fv.outputs.ground import check_ground
from fv.outputs.limits import MIN_HEAT_RATE
from fv.outputs.run import Outputs
from fv.outputs.safety import safety_outputs
from fv.outputs.stream_checks import check_streams
from fv.outputs.streams import StreamOutputs, jacket_columns, jacket_outputs
from fv.outputs.walls import WallProfile
from fv.results.files import Columns


def _wall_rows(tube: Assembly) -> list[slice]:
    return [region.rows for region in tube.grid.regions if region.columns.start == 0]


def _probes(tube: Assembly, columns: Mapping[str, Array]) -> dict[str, dict[str, float]]:
    probes = {}
    for name, z in tube.case.probes.items():
        rows = next(rows for rows in _wall_rows(tube) if z <= tube.grid.z[rows.stop] * (1 + 1e-9))
        probes[name] = {
            key: WallProfile(tube.energy, v[rows], rows).at(z) for key, v in columns.items()
        }
    return probes


@dataclass(frozen=True)
class EndState:
    """The heat rate and the mean temperatures of one end."""

    heat: float  # It enters through the outer surface.
    outer_temperature: float
    inner_temperature: float
    source_temperature: float | None  # It is that of the air, the surface or the jacket's bulk.


@dataclass(frozen=True)
class EndOutputs:
    """A solved tube, and the temperature of the vapour in its evaporator and its condenser."""

    case: TwoEndedCase
    tube: Assembly
    hot: float
    cold: float
    head: float = 0.0
    """The greatest pressure that the charge's weight adds to the vapour's, in Pa."""
    weight: Values = 0.0
    """How far the vapour's own weight raises its temperature beside each row, in K."""
    hot_spot: float = 0.0
    """The highest temperature of any dry arc, which the axisymmetric wall does not show."""

    @cached_property
    def jackets(self) -> dict[str, StreamOutputs]:
        """The jackets, by the name of their end."""
        return jacket_outputs(self.tube)

    @cached_property
    def _jacket_columns(self) -> dict[str, Array]:
        with notes.collecting(muted=True):
            return jacket_columns(self.jackets.values())

    @cached_property
    def ends(self) -> dict[str, EndState]:
        """The state of each end, by name."""
        tube, (outer, heat) = self.tube, self.tube.outer_face()
        return {
            name: EndState(
                float(heat[tube.rows[name]].sum()),
                tube.mean(name, outer),
                tube.mean(name, tube.inner_face()[0]),
                tube.mean(name, self._jacket_columns["jacket_bulk_temperature_K"])
                if end.jacket
                else end.source_at(tube.clock.time),
            )
            for name, end in self.case.ends.items()
        }

    @property
    def heat_rate(self) -> float:
        """The heat rate that enters the evaporator from outside."""
        return self.ends["evaporator"].heat

    @cached_property
    def cumulative_heat(self) -> Array:
        """The heat rate that the fluid has taken from the wall, up to the top of each row."""
        return np.cumsum(self.tube.evaporation())

    @cached_property
    def vapour_heat(self) -> float:
        """The greatest heat rate that the vapour carries along the tube."""
        cumulative_heat = self.cumulative_heat
        if self.case.time and not self.case.vapour:  # What warms a pool goes no further.
            cumulative_heat = (
                cumulative_heat[self.tube.rows["evaporator"].stop - 1 :] - cumulative_heat[-1]
            )
        return max(float(cumulative_heat.max()), 0.0) + 0.0

    def per_watt(self, difference: float) -> float:
        """Divide a temperature difference by the heat rate, to give a resistance."""
        return difference / self.heat_rate if abs(self.heat_rate) > MIN_HEAT_RATE else math.nan

    @property
    def resistance(self) -> float:
        """The resistance from the evaporator's outer wall to the condenser's, or to the vapour."""
        cold = self.ends["condenser"].outer_temperature if "condenser" in self.ends else self.cold
        return self.per_watt(self.ends["evaporator"].outer_temperature - cold)

    def resistance_chain(self, head: float = 0.0) -> dict[str, float]:
        """Return each drop of mean temperature from source to sink, divided by the heat rate."""
        hot, cold = self.ends["evaporator"], self.ends.get("condenser")
        weight = self.tube.mean("evaporator", np.broadcast_to(self.weight, self.tube.grid.shape[0]))
        drops = {
            "evaporator_outside": hot.source_temperature
            and hot.source_temperature - hot.outer_temperature,
            "evaporator_wall": hot.outer_temperature - hot.inner_temperature,
            "evaporation": hot.inner_temperature - self.hot - head - weight,
            "hydrostatic_head": head,
            "vapour_weight": weight,
            "vapour_line": self.hot - self.cold,
        }
        if cold:
            drops["condensation"] = self.cold - cold.inner_temperature
            drops["condenser_wall"] = cold.inner_temperature - cold.outer_temperature
            drops["condenser_outside"] = (
                cold.source_temperature and cold.outer_temperature - cold.source_temperature
            )
        return {
            name: self.per_watt(drop) for name, drop in drops.items() if drop and abs(drop) > 1e-10
        }

    def _axial(self) -> dict[str, Array]:
        tube, grid = self.tube, self.tube.grid
        inner, (outer, outward) = tube.inner_face()[0], tube.outer_face()
        vapour = np.where(grid.centres < self.case.span("evaporator")[1], self.hot, self.cold)
        vapour = vapour + self.weight
        flux = tube.evaporation() / grid.side_area[:, tube.bore]
        superheat = np.where(np.abs(inner - vapour) > 1e-7, inner - vapour, np.nan)
        columns = {
            "inner_wall_temperature_K": inner,
            "outer_wall_temperature_K": outer,
            "vapour_temperature_K": vapour,
            "wall_heat_flux_W_m2": flux,
            "outer_heat_flux_W_m2": outward / grid.side_area[:, tube.wall + 1],
            "heat_transfer_coefficient_W_m2K": flux / superheat,
            **self._jacket_columns,
        }
        return {key: np.where(grid.active[:, 0], values, np.nan) for key, values in columns.items()}

    def _check(self) -> dict[str, float]:
        """Make the shared warnings, and return the results of the wall's safety."""
        case, tube, fluid = self.case, self.tube, self.case.charge.working_fluid()
        check_outside(tube)
        check_short_circuit(tube, self.heat_rate)
        check_streams(tube, self.jackets.values())
        check_ground(case, tube)
        with notes.collecting(muted=True):
            pressure = fluid.at(self.hot).pressure + self.head
        coldest = float(tube.inner_face()[0][tube.grid.active[:, 0]].min())
        return safety_outputs(case, fluid, pressure, coldest, self._highest_wall)

    @cached_property
    def _highest_wall(self) -> float:
        tube = self.tube
        walls = list(product((tube.inner_face()[0], tube.outer_face()[0]), _wall_rows(tube)))
        highest = max(float(face[rows].max()) for face, rows in walls)
        for face, rows in walls:
            highest = WallProfile(tube.energy, face[rows], rows).highest(highest)
        return max(highest, self.hot_spot)

    def history_row(self, own: Mapping[str, Any]) -> dict[str, Any]:
        """Make this instant's warnings, and return its row of history with a device's `own`."""
        safety, tube, outer = self._check(), self.tube, self.tube.outer_face()[0]
        with notes.collecting(muted=True):
            return {
                "vapour_temperature_K": self.hot,
                **{f"{name}_wall_temperature_K": tube.mean(name, outer) for name in tube.rows},
                "probes": _probes(tube, {"outer_wall_temperature_K": outer}),
                "jackets": {name: jacket.overall() for name, jacket in self.jackets.items()},
                "highest_wall_temperature_K": self._highest_wall,
                **safety,
                "vapour_heat_rate_W": self.vapour_heat,
                **own,
            }

    def outputs_with(self, own: Mapping[str, Any], tables: Mapping[str, Columns]) -> Outputs:
        """Make the warnings, and return the shared results together with a device's `own`."""
        case, safety = self.case, self._check()
        with notes.collecting(muted=True):
            axial = self._axial()
            walls = {
                key: axial[key] for key in ("inner_wall_temperature_K", "outer_wall_temperature_K")
            }
            summary = {
                "heat_rate_W": self.heat_rate,
                "vapour_heat_rate_W": self.vapour_heat,
                "resistance_K_W": self.resistance,
                "vapour_temperature_K": self.hot,
                **{
                    f"{name}_wall_temperature_K": end.outer_temperature
                    for name, end in self.ends.items()
                },
                "highest_wall_temperature_K": self._highest_wall,
                **safety,
                **own,
                "jackets": {name: jacket.overall() for name, jacket in self.jackets.items()},
                "probes": {
                    name: {"position_m": case.probes[name], **probe}
                    for name, probe in _probes(self.tube, walls).items()
                },
            }
        return Outputs(summary, axial, tables=dict(tables))


def chain_outputs(resistance_chain: Mapping[str, float]) -> dict[str, Any]:
    """Return a chain of resistances for the summary, with the name of the greatest."""
    return {
        "governing_resistance": max(resistance_chain, key=resistance_chain.__getitem__),
        "resistances_K_W": resistance_chain,
    }
