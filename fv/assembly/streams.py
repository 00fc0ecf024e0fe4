"""Turns a case's tables into a stream, with its flow rate, turbulence model and radial mesh."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fv.assembly import media
from fv.assembly.forecast import Forecast
from fv.case.materials import FluidTable
from fv.case.parts import Inlet, Turbulence
from fv.core import notes
from fv.core.errors import InputError, located, within
from fv.correlations.convection import LAMINAR_REYNOLDS, TURBULENT_REYNOLDS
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
from fv.transport.marching_mixture import MarchingMixture
from fv.transport.marching_stream import MarchingStream
from fv.transport.mixture import Mechanisms
from fv.transport.periodic_stream import PeriodicStream
from fv.transport.stream import Inflow, Stream
from fv.transport.warm_start import WarmStart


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

    def reynolds(self, inflow: Inflow, temperature: float) -> float:
        """Return the Reynolds number, with the viscosity at this temperature."""
        return (
            inflow.mass_flow
            * self.diameter
            / (self.area * float(inflow.medium.at(temperature).viscosity))
        )

    def mass_flow(self, inlet: Inlet, medium: Medium) -> float:
        """Return the mass flow of an inlet, with properties at its temperature or its unit's."""
        flow = inlet.volume_flow or inlet.mass_flow
        if isinstance(flow, ValueWithBasis) and flow.basis.name == "normal":
            return flow * media.normal_density(medium, inlet.temperature, flow.basis.temperature)[0]
        density, viscosity = map(float, medium.at(inlet.temperature)[:2])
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

    def inflow(self) -> Inflow:
        """Return the inflow, which has no turbulence model yet."""
        inlet = self.inlet
        with within("fluid"):
            medium = media.medium(self.fluid, inlet.temperature)
        with notes.collecting(muted=True):
            mass_flow = self.passage.mass_flow(inlet, medium)
        if periodic := inlet.profile == "periodic":
            medium.base.check_table(inlet.temperature, inlet.temperature)
            medium = media.held_at(medium, inlet.temperature)
        return Inflow(
            medium,
            mass_flow,
            inlet.temperature,
            "",
            self.turbulence.prandtl,
            inlet.profile != "uniform",
            inlet.turbulence_intensity,
            self.backward,
            periodic=periodic,
            rib_pitch=self.rib_pitch,
            variable_density=self.turbulence.variable_density,
            viscous_heating=self.fluid.viscous_heating,
            held_expansion=media.held_expansion(self.fluid, medium, inlet.temperature),
        )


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
    stream_input: StreamInput, inflow: Inflow, expected: Forecast, inclination: float
) -> StreamPlan:
    """Choose the turbulence model and the spacing that suit the expected temperatures."""
    passage, inlet = stream_input.passage, inflow.temperature
    at_inlet, at_outlet, at_wall = (
        [section.reynolds(inflow, temperature) for section in stream_input.sections or [passage]]
        for temperature in (inlet, *expected)
    )
    if (highest := max(*at_inlet, *at_outlet, *at_wall)) > 1e9:
        raise InputError(
            f"the Reynolds number would be {highest:.2g}. Check the units of the flow, the bore "
            "and the viscosity."
        )
    inflow = _with_buoyancy(
        stream_input,
        _with_turbulence_model(stream_input, inflow, at_inlet + at_outlet),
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
    return StreamPlan(inflow, spacing, mechanisms, first_cell, stream_input.general)
