"""Turns a case's tables into a stream, with its flow rate, turbulence model and radial mesh."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fv.assembly import media
from fv.assembly.forecast import Forecast
from fv.case.inlet import Inlet
from fv.case.materials import FluidTable
from fv.case.parts import Turbulence
from fv.core import notes
from fv.core.errors import InputError, located, within
from fv.correlations.convection import LAMINAR_REYNOLDS, TURBULENT_REYNOLDS
from fv.correlations.non_newtonian import dodge_metzner
from fv.flow.transition import SUSTAINED_REYNOLDS, Transition
from fv.io.units import ValueWithBasis
from fv.mesh import sizing
from fv.mesh.grid import Grid, Region
from fv.mesh.spacing import Spacing
from fv.models.table import CONSTANT_PRANDTL, DEFAULTS, RIB_MODEL, ROUGH_MODEL
from fv.properties.fluid import Medium
from fv.properties.nanofluid import Nanofluid
from fv.transport.general_mixture import GeneralMixture
from fv.transport.general_stream import GeneralStream
from fv.transport.inflow import Inflow
from fv.transport.marching_mixture import MarchingMixture
from fv.transport.marching_stream import MarchingStream
from fv.transport.mixture import Mechanisms
from fv.transport.periodic_stream import PeriodicStream
from fv.transport.schedule import value_at
from fv.transport.stream import Stream
from fv.transport.warm_start import WarmStart

_SONIC = 0.4  # A diatomic gas has U² = 0.4 cp T at the speed of sound.


@dataclass(frozen=True)
class Passage:
    """A tube or an annulus, by its radii."""

    inner: float
    outer: float

    @property
    def area(self) -> float:
        """The area of the cross-section."""
        return math.pi * (self.outer**2 - self.inner**2)

    @property
    def diameter(self) -> float:
        """The hydraulic diameter."""
        return 2 * (self.outer - self.inner)

    def film_resistance(self, inflow: Inflow, radius: float) -> float:
        """Return the estimated film resistance of a metre of wall at this radius, in K m/W."""
        return 1 / (self.estimated_coefficient(inflow) * 2 * math.pi * radius)

    def nominal_shear_rate(self, mass_flow: float, medium: Medium, temperature: float) -> float:
        """Return 8 U/D in 1/s."""
        return 8 * mass_flow / (float(medium.at(temperature).density) * self.area * self.diameter)

    def reynolds(self, inflow: Inflow, temperature: float) -> float:
        """Return the Reynolds number, with the viscosity at this temperature."""
        viscosity = float(inflow.medium.at(temperature).viscosity)
        viscosity *= float(inflow.thinning(self.inner, self.outer))
        return inflow.mass_flow * self.diameter / (self.area * viscosity)

    def wall_reynolds(self, inflow: Inflow, temperature: float) -> float:
        """Return the Reynolds number with the viscosity that turbulent flow has at the wall."""
        reynolds, rheology = self.reynolds(inflow, temperature), inflow.medium.base.rheology
        if not (rheology and reynolds > LAMINAR_REYNOLDS):
            return reynolds
        rate = self.nominal_shear_rate(inflow.mass_flow, inflow.medium, inflow.temperature)
        effective = float(rheology.effective_viscosity(rate))
        gain = dodge_metzner(reynolds, rheology.flow_index(rate)) * reynolds / 64
        return reynolds * max(effective / rheology.viscosity_under(gain * effective * rate), 1.0)

    def mass_flow(self, inlet: Inlet, medium: Medium) -> float:
        """Return the mass flow of an inlet, with properties at its temperature or its unit's."""
        flow = inlet.volume_flow or inlet.mass_flow
        if isinstance(flow, ValueWithBasis) and flow.basis.name == "normal":
            return flow * media.normal_density(medium, inlet.temperature, flow.basis.temperature)[0]
        density, viscosity = map(float, medium.at(inlet.temperature)[:2])
        if inlet.reynolds and (rheology := medium.base.rheology):
            particles = viscosity / float(medium.base.at(inlet.temperature).viscosity)
            rate = rheology.nominal_rate(
                8 * inlet.reynolds * particles / (density * self.diameter**2)
            )
            return density * self.area * rate * self.diameter / 8
        if inlet.reynolds:
            return inlet.reynolds * viscosity * self.area / self.diameter
        if inlet.mass_flux:
            return inlet.mass_flux * self.area
        return float(
            inlet.mass_flow or density * (inlet.volume_flow or (inlet.velocity or 0.0) * self.area)
        )

    def estimated_coefficient(self, inflow: Inflow) -> float:
        """Return a heat transfer coefficient that is good enough to plan a mesh with."""
        reynolds = self.reynolds(inflow, inflow.temperature)
        inlet = inflow.medium.at(inflow.temperature)
        nusselt = 0.023 * reynolds**0.8 * inlet.prandtl**0.4 if reynolds > LAMINAR_REYNOLDS else 5.0
        return float(nusselt * inlet.conductivity / self.diameter)


def resolved_turbulence(table: Turbulence, inflow: Inflow, *, blended: bool) -> Turbulence:
    """Return a table that makes the same stream again. A model with no range is used as named."""
    if "prandtl" not in table.model_fields_set and (blended or inflow.model != "laminar"):
        table = table.model_copy(update={"prandtl": None}).filled(prandtl=inflow.prandtl)
    if (transition := inflow.transition) and (blended or table.transition):
        if "model" not in table.model_fields_set:
            table = table.model_copy(update={"model": None})
        return table.filled(model=transition.model, transition=transition[:2])
    return table.filled(model=inflow.model)


@dataclass(frozen=True)
class StreamPlan:
    """All that is decided about a stream before it is solved."""

    inflow: Inflow
    spacing: Spacing
    mechanisms: Mechanisms | None
    first_cell: float
    """The height of the cell at a wall, divided by the hydraulic diameter."""
    general: bool
    """Whether it must take the general flow solver."""
    given: "StreamInput"

    def resolved(self, table: Turbulence) -> Turbulence:
        """Return the table with the model written out."""
        return resolved_turbulence(table, self.inflow, blended=self.inflow.blended)

    def build(self, grid: Grid, region: Region, start: WarmStart | None = None) -> Stream:
        """Build the stream, with a first guess of its flow."""
        with notes.collecting(muted=True), located(f"in the {region.name}"):
            if self.mechanisms:
                mixture = GeneralMixture if self.general else MarchingMixture
                return mixture(grid, region, self.inflow, self.mechanisms)
            guess = start.flows.get(region.name) if start else None
            if self.inflow.periodic:
                return PeriodicStream(grid, region, self.inflow, guess)
            if self.general:
                return GeneralStream(grid, region, self.inflow, guess)
            return MarchingStream(grid, region, self.inflow, guess)


@dataclass(frozen=True)
class StreamInput:
    """The tables of a stream, and the passage that it runs through."""

    fluid: FluidTable
    inlet: Inlet
    turbulence: Turbulence
    passage: Passage
    roughness: float = 0.0
    backward: bool = False
    general: bool = False
    """Whether it must take the general flow solver."""
    sections: tuple[Passage, ...] = ()
    """The narrowest and the widest section of a shaped bore, whose `passage` is its inlet."""
    rib_pitch: float = 0.0
    keeps_mass_flow: bool = False
    """Whether the mass flow stays that of time zero, while the temperature follows a schedule."""

    def with_flow(self, inflow: Inflow, mass_flow: float, temperature: float) -> Inflow:
        """Return an inflow with this mass flow and temperature, and their effective viscosity."""
        rate = self.passage.nominal_shear_rate(mass_flow, inflow.medium, temperature)
        medium = media.sheared(inflow.medium, rate)
        return replace(inflow, medium=medium, mass_flow=mass_flow, temperature=temperature)

    def at(self, inflow: Inflow, time: float) -> Inflow:
        """Return an inflow as it is at this time."""
        inlet = self.inlet.at(time)
        if self.keeps_mass_flow:
            return replace(inflow, temperature=inlet.temperature)
        mass_flow = self.passage.mass_flow(inlet, inflow.medium)
        return self.with_flow(inflow, mass_flow, inlet.temperature)

    def extremes(self, inflow: Inflow, end: float) -> list[Inflow]:
        """Return the inflows at the least and the greatest value of each schedule, up to `end`."""
        found = []
        for rows in () if self.keeps_mass_flow else self.inlet.schedules.values():
            # A jump's later value holds just after its time.
            times = [
                end,
                *(row[0] * (1 + 1e-9 * late) for row in rows if row[0] < end for late in (0, 1)),
            ]
            found += [pick(times, key=partial(value_at, rows)) for pick in (min, max)]
        return [self.at(inflow, time) for time in found]

    def _is_supersonic(self, inflow: Inflow) -> bool:
        """Return whether a gas is so fast that its expansion could cool it to absolute zero."""
        gas, temperature = inflow.medium.at(inflow.temperature), inflow.temperature
        speed = inflow.mass_flow / (
            gas.density * min(p.area for p in (self.passage, *self.sections))
        )
        fast = speed**2 > _SONIC * gas.specific_heat * temperature
        return bool(fast) and media.is_gas(self.fluid, inflow.medium, temperature)

    def inflow(self) -> Inflow:
        """Return the inflow at time zero, which has no turbulence model yet."""
        inlet = self.inlet.at(0.0)
        with within("fluid"):
            medium = media.medium(self.fluid, inlet.temperature)
        if periodic := inlet.profile == "periodic":
            medium.base.check_table(inlet.temperature, inlet.temperature)
        changes_flow = any(key != "temperature" or medium.varies for key in self.inlet.schedules)
        inflow = Inflow(
            medium,
            math.nan,
            inlet.temperature,
            "",
            self.turbulence.prandtl,
            inlet.profile != "uniform",
            inlet.turbulence_intensity,
            self.backward,
            periodic=periodic,
            rib_pitch=self.rib_pitch,
            variable_density=self.turbulence.variable_density,
            flow_varies=changes_flow and not self.keeps_mass_flow,
        )
        with notes.collecting(muted=True):
            inflow = self.with_flow(
                inflow, self.passage.mass_flow(inlet, medium), inlet.temperature
            )
        medium = media.held_at(inflow.medium, inlet.temperature) if periodic else inflow.medium
        expansion = media.held_expansion(self.fluid, medium, inlet.temperature)
        heats = self.fluid.viscous_heating and not self._is_supersonic(inflow)
        return replace(inflow, medium=medium, viscous_heating=heats, held_expansion=expansion)


def _with_turbulence_model(
    stream_input: StreamInput, inflow: Inflow, reynolds: list[float]
) -> Inflow:
    """Return the inflow with the turbulence model for a bulk of these Reynolds numbers."""
    named, limits = stream_input.turbulence.model, stream_input.turbulence.transition
    model = named or (RIB_MODEL if inflow.ribbed else DEFAULTS["turbulence"])
    inflow = replace(inflow, model=model, roughness=stream_input.roughness * (model == ROUGH_MODEL))
    if model in CONSTANT_PRANDTL and "prandtl" not in stream_input.turbulence.model_fields_set:
        inflow = replace(inflow, prandtl=CONSTANT_PRANDTL[model])
    if named == "laminar" or (named and not limits):
        return inflow
    transition = Transition(*(limits or (LAMINAR_REYNOLDS, TURBULENT_REYNOLDS)), model)
    single = transition.single_model(np.array(reynolds))
    return replace(inflow, model=single or model, transition=transition, blended=not single)


def _with_buoyancy(stream_input: StreamInput, inflow: Inflow, inclination: float) -> Inflow:
    """Return the inflow with the values that buoyancy needs. Particles do not expand."""
    medium, rise = inflow.medium, math.sin(inclination) * (-1 if stream_input.backward else 1)
    carried = medium.particles.mass_fraction if isinstance(medium, Nanofluid) else 0.0
    expansion = (
        0.0 if medium.base.expands else (stream_input.fluid.expansion or 0.0) * (1 - carried)
    )
    # The general solver takes neither a rough wall in turbulent flow, nor the mixing length.
    suits = inflow.model == "laminar" or not (inflow.roughness or inflow.model == "mixing-length")
    return replace(
        inflow,
        sin_inclination=rise,
        expansion=expansion * (not inflow.periodic),
        buoyancy=stream_input.fluid.buoyancy and not inflow.periodic,
        if_buoyancy_fails="hand over" if suits and not stream_input.general else "drop",
    )


def plan_stream(
    stream_input: StreamInput, inflow: Inflow, expected: Forecast, inclination: float, end: float
) -> StreamPlan:
    """Choose the turbulence model and the spacing that suit the expected temperatures.

    They also suit the extremes that the inlet has up to the time `end`.
    """
    passage, inlet = stream_input.passage, inflow.temperature
    states = [(own, own.temperature) for own in (inflow, *stream_input.extremes(inflow, end))]
    states, sections = [*states, (inflow, expected.outlet)], stream_input.sections or [passage]
    in_bulk = [section.reynolds(*state) for section in sections for state in states]
    states.append((inflow, expected.wall))
    highest = max(section.wall_reynolds(*state) for section in sections for state in states)
    if highest > 1e9:
        raise InputError(
            f"the Reynolds number would be {highest:.2g}. Check the units of the flow, the bore "
            "and the viscosity."
        )
    inflow = _with_buoyancy(
        stream_input,
        _with_turbulence_model(stream_input, inflow, in_bulk),
        inclination,
    )
    if inflow.transition and inflow.blended:
        highest = max(highest, inflow.transition.high, SUSTAINED_REYNOLDS)
    prandtl = float(inflow.medium.at(inlet).prandtl)
    first_cell = sizing.first_cell(
        inflow.model, highest, prandtl, inflow.roughness / passage.diameter
    )
    spacing = sizing.across_stream(passage.inner, passage.outer, first_cell)
    table, mechanisms = stream_input.fluid.particles, None
    if table and table.model == "mixture" and isinstance(inflow.medium, Nanofluid):
        mechanisms = Mechanisms(
            table.slip, table.dispersion, table.brownian, table.thermophoresis, table.schmidt
        )
    return StreamPlan(inflow, spacing, mechanisms, first_cell, stream_input.general, stream_input)
