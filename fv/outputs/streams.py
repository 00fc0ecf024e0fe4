"""Computes the results of a solved stream: along its length, at probes, and overall."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fv.assembly.builder import Assembly
from fv.assembly.streams import Passage
from fv.core.arrays import Array, interpolate
from fv.core.constants import GRAVITY
from fv.correlations.convection import LAMINAR_REYNOLDS
from fv.correlations.exchanger import log_mean
from fv.correlations.non_newtonian import dodge_metzner
from fv.flow.results import FlowResults
from fv.outputs.separation import Separation, find_longest_eddy, find_peak, find_separation
from fv.outputs.walls import WallProfile
from fv.properties.nanofluid import Nanofluid
from fv.properties.rheology import Rheology
from fv.transport.energy import EnergyEquation
from fv.transport.mixture import MixtureStream
from fv.transport.network import Columns, StepState
from fv.transport.shaped_energy import ShapedEnergyEquation
from fv.transport.stream import Stream

MAX_IMBALANCE = 0.01
"""Two heat rates count as one if they differ by less than this share."""
MIN_PINCH = 1e-4
"""A log-mean needs end differences above this share of the range of temperature."""
_NOISE = 1e-6
_LEAST_NUSSELT = 0.05  # Below this, a wall counts as insulated.
_ISOTHERMAL = 0.02  # A wall that varies by this share of the outlet's difference counts as such.


class WallFaces(NamedTuple):
    """Some faces of a wall, each with its row's bulk temperature and hydraulic diameter."""

    area: Array
    temperature: Array
    flux: Array
    bulk: Array
    diameter: Array


@dataclass(frozen=True, eq=False)
class StreamOutputs:
    """A stream and the wall that heats it: its outer wall, or a jacket's inner one."""

    energy: EnergyEquation
    stream: Stream
    outer: bool = True

    @property
    def passage(self) -> Passage:
        """The cross-section of the stream's inlet."""
        return Passage(float(self.stream.r[0]), float(self.stream.r[-1]))

    @cached_property
    def temperature(self) -> Array:
        """The temperature in each of the stream's cells."""
        return self.stream.take(self.energy.temperature)

    @property
    def lengths(self) -> Array:
        """The lengths of the stream's rows, in the grid's order."""
        return self.energy.grid.lengths[self.stream.region.rows]

    @cached_property
    def _carried(self) -> float:
        """The heat that the rise of its temperature stands for at the outlet, in W."""
        return float(self.stream.enthalpy_flows(self.temperature).axial[-1].sum())

    @property
    def heat_rate(self) -> float:
        """The heat rate that the stream has gained from outside by its outlet, in W."""
        friction, inflow = self.stream.friction, self.stream.inflow
        heat, energy = self._carried - float(friction.sum()), self.energy
        if len(energy.streams) > 1 or energy.source.any() or any(s.total for s in energy.surfaces):
            return heat
        # An insulated stream would else be left with the error of the iteration.
        noise = _NOISE * (np.abs(friction).sum() + 1e-3 * inflow.capacity_rate(inflow.temperature))
        return heat if abs(heat) > noise * friction.any() else 0.0

    @cached_property
    def outlet_temperature(self) -> float:
        """The mixing-cup temperature at the outlet."""
        return self.stream.outlet_temperature(self._carried, self.temperature)

    @cached_property
    def _wall_column(self) -> Columns:
        stream, columns = self.stream, self.stream.region.columns
        if stream.shaped:
            return np.sum(stream.fluid, axis=1) - 1
        return columns.stop - 1 if self.outer else columns.start

    @property
    def wall_area(self) -> Array:
        """The area of the wall in each row, in the grid's order."""
        rows = np.arange(self.energy.grid.shape[0])[self.stream.region.rows]
        return self.energy.grid.side_area[rows, self._wall_column + self.outer]

    @cached_property
    def steps(self) -> list[StepState]:
        """The faces of the steps in the bore."""
        return self.energy.step_states(self._wall_column) if self.stream.shaped else []

    @cached_property
    def wall(self) -> tuple[Array, Array]:
        """The wall's temperature, and its flux into the stream, in the grid's order."""
        rows = self.stream.region.rows
        temperature, heat = self.energy.face_state(self._wall_column, outer=self.outer)
        return temperature[rows], heat[rows] / self.wall_area

    @cached_property
    def wall_temperature(self) -> WallProfile:
        """The wall's temperature at any position along the stream."""
        return WallProfile(self.energy, self.wall[0], self.stream.region.rows, self.steps)

    @cached_property
    def temperature_range(self) -> tuple[float, float]:
        """The lowest and the highest temperature of the fluid, with that at its wall."""
        cells, wall = self.temperature, self.wall_temperature
        return min(float(cells.min()), wall.lowest()), max(float(cells.max()), wall.highest())

    @cached_property
    def flow(self) -> FlowResults:
        """The results of the stream's flow, in the order of the flow."""
        return self.stream.flow_results()

    @cached_property
    def local(self) -> dict[str, Array]:
        """The smooth quantities from which all local results follow, in the grid's order."""
        stream, flow, side = self.stream, self.flow, int(self.outer)
        inner, outer, shears = stream.r[0], stream.wall_radius, flow.wall_shear.T
        along = {
            "radius": outer,
            "bulk": stream.bulk_temperature(self.temperature),
            "shear": (shears[0] * inner + shears[1] * outer) / (inner + outer),
            "intermittency": flow.intermittency[0],
            "y_plus": flow.y_plus[:, side],
            "pressure": stream.section_mean(flow.pressure[0]),
            "wall_pressure": flow.wall_pressure[:, side],
            **dict(zip(("centre", "peak"), flow.centre_velocity, strict=True)),
        }
        in_order = {name: values[stream.flow_order] for name, values in along.items()}
        return in_order | dict(zip(("wall", "flux"), self.wall, strict=True))

    @property
    def diameters(self) -> Array:
        """The hydraulic diameter of each row, in the grid's order."""
        return 2 * (self.local["radius"] - self.stream.r[0])

    @property
    def mean_density(self) -> Array:
        """The density on which gravity acts in each row. Without buoyancy it is the bulk's."""
        stream = self.stream
        if not stream.buoyant:
            return np.asarray(stream.medium.at(self.local["bulk"]).density)
        weight = stream.buoyant_density(self.temperature, np.asarray(stream.properties.density))
        return stream.section_mean(weight)[stream.flow_order]

    @property
    def pressure_loss(self) -> float:
        """The loss that a pump makes up: of total pressure in a shaped bore, else of pressure."""
        return self.flow.total_pressure_loss if self.stream.shaped else self.flow.pressure[1]

    @cached_property
    def separation(self) -> Separation:
        """The places on the grid's axis where the flow leaves its wall, and returns to it."""
        order, planes = self.stream.flow_order, self.energy.grid.z
        positions, shear = self.positions[order], self.flow.wall_shear[:, int(self.outer)]
        for plane, on_step in reversed(self.flow.step_shear):
            on_plane = np.concatenate([shear[[plane - 1]], on_step, shear[[plane]]])
            positions = np.insert(positions, plane, np.full(on_plane.size, planes[plane]))
            shear = np.insert(shear, plane, on_plane)
        if self.stream.inflow.periodic:
            return find_longest_eddy(positions, shear, float(planes[-1]))
        return find_separation(positions, shear)

    def _peak_nusselt(self, heated: NDArray[np.bool_] | None) -> tuple[float, float]:
        """Return the position and the height of the peak of Nu. Plain forward flow has none."""
        if not self.stream.shaped and math.isnan(self.separation.start):
            return math.nan, math.nan
        order, rows = self.stream.flow_order, self.stream.region.rows
        edges = np.isin(np.arange(rows.start, rows.stop + 1), self.wall_temperature.edges)
        outlet = float(self.energy.grid.z[[rows.start, rows.stop]][order][-1])
        nusselt = np.where(True if heated is None else heated, self.along["nusselt"], np.nan)
        return find_peak(self.positions[order], nusselt[order], edges[order][:-1], outlet)

    def _derived(self, local: dict[str, Array]) -> dict[str, Array]:
        bulk, inner, outer = self.stream.medium.at(local["bulk"]), self.stream.r[0], local["radius"]
        mass_velocity = self.stream.inflow.mass_flow / (math.pi * (outer**2 - inner**2))
        diameter, thinning = 2 * (outer - inner), self.stream.inflow.thinning(inner, outer)
        difference = local["wall"] - local["bulk"]
        resolved = np.abs(difference) > max(1e-6 * self.energy.temperature_range(), 1e-7)
        coefficient = local["flux"] / np.where(resolved, difference, np.nan)
        # Where no heat crosses the wall there is no coefficient to speak of.
        coefficient = np.where(
            np.abs(coefficient) * diameter > _LEAST_NUSSELT * bulk.conductivity, coefficient, np.nan
        )
        return {
            "bulk_temperature_K": local["bulk"],
            "inner_wall_temperature_K" if self.outer else "wall_temperature_K": local["wall"],
            "wall_heat_flux_W_m2": local["flux"],
            "heat_transfer_coefficient_W_m2K": coefficient,
            "nusselt": coefficient * diameter / bulk.conductivity,
            "friction_factor": 8 * local["shear"] * bulk.density / mass_velocity**2,
            "reynolds": mass_velocity * diameter / (bulk.viscosity * thinning),
            "prandtl": bulk.prandtl * thinning,
            "centre_velocity_ratio": local["peak"],
            "centre_velocity_m_s": local["centre"],
            "pressure_Pa": local["pressure"],
            "wall_pressure_Pa": local["wall_pressure"],
            "wall_shear_Pa": local["shear"],
            "y_plus": local["y_plus"],
            "intermittency": np.clip(local["intermittency"], 0, 1),
        }

    @property
    def positions(self) -> Array:
        """The positions of the stream's rows on the grid's axis."""
        return self.energy.grid.centres[self.stream.region.rows]

    @cached_property
    def along(self) -> dict[str, Array]:
        """The local results of every row."""
        return self._derived(self.local)

    def at(self, position: float) -> dict[str, float]:
        """Return the local results at a position."""
        grid, rows = self.energy.grid, slice(None)
        if self.stream.shaped:
            # Nothing is interpolated across a step. It belongs to its upstream side.
            row = int(np.searchsorted(grid.z[1:-1], position * (1 - 1e-9)))
            planes = [0, *(step.plane for step in self.steps), grid.shape[0]]
            rows = slice(max(p for p in planes if p <= row), min(p for p in planes if p > row))
        local = {
            name: np.array(interpolate(position, self.positions[rows], values[rows]))
            for name, values in self.local.items()
        }
        local["radius"] = np.array(self.stream.r[-1])
        if self.stream.shaped:
            ends = grid.end_radii[:, row, int(np.sum(grid.region_index[row] == 0))]
            local["radius"] = np.array(np.interp(position, grid.z[row : row + 2], ends))
        flux = WallProfile(self.energy, self.wall[1], self.stream.region.rows)
        if self.stream.limits:  # A plain cubic would ring at a front.
            bulk = WallProfile(self.energy, self.local["bulk"], self.stream.region.rows)
            local["bulk"] = np.array(bulk.at(position))
        local["wall"] = np.array(self.wall_temperature.at(position))
        local["flux"] = np.array(flux.stretch_at(position).cubic(position))
        return {name: float(value) for name, value in self._derived(local).items()}

    def settling_velocity(self, acceleration: float = GRAVITY) -> float | None:
        """Return the speed at which a particle sinks in the still fluid, if it has a size."""
        medium = self.stream.medium
        if not (isinstance(medium, Nanofluid) and medium.particles.diameter):
            return None
        fluid = medium.base.at(self.local["bulk"].mean())
        return medium.particles.settling_velocity(acceleration, fluid)

    def whole_wall(self, heated: NDArray[np.bool_] | None = None) -> WallFaces:
        """Return the `heated` rows' faces, or all rows', with the steps that lie between them."""
        rows = np.ones(self.lengths.size, dtype=bool) if heated is None else heated
        beside = np.array([self.local["bulk"], self.diameters])
        parts = [np.vstack([self.wall_area, *self.wall, beside])[:, rows]]
        for step in self.steps:
            if rows[step.plane - 1] and rows[step.plane]:
                own = np.repeat(beside[:, [step.row]], step.area.size, axis=1)
                parts.append(np.vstack([step.area, step.temperature, step.heat / step.area, own]))
        return WallFaces(*np.hstack(parts))

    def _plain_wall(self, heated: NDArray[np.bool_] | None) -> WallFaces:
        """Return each `heated` pitch of a ribbed tube as one face of its plain bore."""
        assert isinstance(self.energy, ShapedEnergyEquation)
        radius, heat = self.passage.outer, self.wall[1] * self.wall_area
        rows = np.ones(heat.size, dtype=bool) if heated is None else heated
        for step in self.steps:
            heat[step.row] += step.heat.sum()
        roots = self.energy.solid_temperature_at(radius)
        roots = np.where(np.isnan(roots), self.wall[0], roots)
        area, pitch = 2 * np.pi * radius * self.lengths, self.stream.inflow.rib_pitch
        # Heat enters a rib on one side and leaves on the other, so only a pitch's sum counts.
        bins = np.unique(self.positions[rows] // pitch, return_inverse=True)[1]
        parts = area, roots * area, heat, self.local["bulk"] * area, self.passage.diameter * area
        sums = np.array([np.bincount(bins, own[rows]) for own in parts], dtype=float)
        return WallFaces(sums[0], *sums[1:] / sums[0])

    def _mean_friction_factor(self, density: float) -> float:
        """Return Darcy's factor of the pressure drop, on the plain bore. A shaped one has none."""
        inflow, passage = self.stream.inflow, self.passage
        if self.stream.shaped and not inflow.ribbed:
            return math.nan
        dynamic = (inflow.mass_flow / passage.area) ** 2 / (2 * density)
        return float(self.flow.pressure[1] / dynamic * passage.diameter / self.lengths.sum())

    def _log_mean_coefficient(self, heated: WallFaces) -> float:
        """Return Q/(A ΔT_lm) of these heated faces, or NaN unless they are isothermal."""
        if not heated.area.size:
            return math.nan
        whole, inlet = self.whole_wall(), self.stream.inflow.temperature
        mean = float(np.average(heated.temperature, weights=heated.area))
        scatter = float(np.average(np.abs(heated.temperature - mean), weights=heated.area))
        ends = np.sign(self.heat_rate) * (mean - np.array([inlet, self.outlet_temperature]))
        least = max(scatter / _ISOTHERMAL, MIN_PINCH * self.energy.temperature_range(), 1e-7)
        stored = float(whole.flux @ whole.area) - self.heat_rate
        if ends.min() <= least or abs(stored) > MAX_IMBALANCE * abs(self.heat_rate):
            return math.nan
        return abs(self.heat_rate) / float(heated.area.sum() * log_mean(*ends))

    def _rheology(self, rheology: Rheology, reynolds: float) -> dict[str, float]:
        """Return the results of a fluid whose viscosity depends on its shear rate."""
        stream, passage = self.stream, self.passage
        rate = float(stream.inflow.nominal_shear_rate(passage.inner, passage.outer))
        viscosity = np.asarray(stream.properties.viscosity)[stream.flow_order, -int(self.outer)]
        found = {
            "nominal_shear_rate_1_s": rate,
            "flow_index": rheology.flow_index(rate),
            "wall_viscosity_Pa_s": float(np.average(viscosity, weights=self.wall_area)),
        }
        if stream.model != "laminar" and reynolds > LAMINAR_REYNOLDS:
            found["dodge_metzner_friction_factor"] = dodge_metzner(reynolds, found["flow_index"])
        return found

    def overall(self, heated: NDArray[np.bool_] | None = None) -> dict[str, Any]:
        """Return the results of the whole stream. Means are over the wall of the `heated` rows."""
        inflow, passage = self.stream.inflow, self.passage
        mean_temperature = (inflow.temperature + self.outlet_temperature) / 2
        mean = inflow.medium.at(mean_temperature)
        wall = self._plain_wall(heated) if inflow.ribbed else self.whole_wall(heated)
        diameter = passage.diameter
        difference = float(np.abs(wall.temperature - wall.bulk) @ wall.area)
        moved = float(np.abs(wall.flux) @ wall.area)
        # Friction warms an insulated wall, across which no heat passes.
        has_heat = moved * diameter > _LEAST_NUSSELT * difference * mean.conductivity
        coefficient = (
            moved / difference if has_heat and difference > 1e-7 * wall.area.sum() else math.nan
        )
        if self.stream.shaped and wall.area.size:
            diameter = float(np.average(wall.diameter, weights=wall.area))
        conduction, peak = float(mean.conductivity) / diameter, self._peak_nusselt(heated)
        outputs: dict[str, Any] = {
            "flow_solver": self.stream.solver,
            "turbulence_model": self.stream.model,
            "intermittency": float(self.local["intermittency"] @ self.lengths / self.lengths.sum()),
            "reynolds": passage.reynolds(inflow, mean_temperature),
            "prandtl": float(mean.prandtl),
            "mass_flow_kg_s": inflow.mass_flow,
            "mean_velocity_m_s": inflow.mass_flow / (passage.area * float(mean.density)),
            "heat_rate_W": self.heat_rate,
            "viscous_heating_W": float(self.stream.friction.sum()),
            "outlet_temperature_K": self.outlet_temperature,
            "pressure_drop_Pa": self.flow.pressure[1],
            "total_pressure_loss_Pa": self.flow.total_pressure_loss,
            "pumping_power_W": self.pressure_loss * inflow.mass_flow / float(mean.density),
            "mean_heat_transfer_coefficient_W_m2K": coefficient,
            "mean_nusselt": coefficient / conduction,
            "log_mean_nusselt": self._log_mean_coefficient(wall) / conduction,
            "mean_friction_factor": self._mean_friction_factor(float(mean.density)),
            "peak_nusselt": peak[1],
            "peak_nusselt_position_m": peak[0],
            "separation_position_m": self.separation.start,
            "reattachment_position_m": self.separation.end,
            "properties": dict(
                zip(
                    ("density_kg_m3", "viscosity_Pa_s", "specific_heat_J_kgK", "conductivity_W_mK"),
                    map(float, mean),
                    strict=True,
                )
            ),
        }
        if (trip := self.stream.trip) and self.stream.model != "laminar":
            outputs["transition_onset_m"] = trip.onset * passage.diameter
        if rheology := inflow.medium.base.rheology:
            outputs["rheology"] = self._rheology(rheology, outputs["reynolds"])
        if (settling := self.settling_velocity()) is not None:
            outputs["settling_velocity_m_s"] = settling
        if isinstance(self.stream, MixtureStream):
            fraction = self.stream.volume_fraction()
            outputs["particles"] = {
                "balance_error": self.stream.particles.balance_error(),
                "least_volume_fraction": fraction.min(),
                "greatest_volume_fraction": fraction.max(),
                "greatest_slip_m_s": np.hypot(*self.stream.slip).max(),
            }
        return outputs


def jacket_outputs(tube: Assembly) -> dict[str, StreamOutputs]:
    """Return each jacket, by the name of its patch."""
    return {name: StreamOutputs(tube.energy, s, outer=False) for name, s in tube.jackets.items()}


def jacket_columns(jackets: Iterable[StreamOutputs]) -> dict[str, Array]:
    """Return the jackets' local results in all rows, with NaN where there is no jacket."""
    columns: dict[str, Array] = {}
    for jacket in jackets:
        for key, values in jacket.along.items():
            empty = np.full(jacket.energy.grid.shape[0], np.nan)
            columns.setdefault(f"jacket_{key}", empty)[jacket.stream.region.rows] = values
    return columns
