"""Describes how a stream enters, and the models that its flow takes."""

import math
from dataclasses import dataclass
from typing import Literal

from fv.core.arrays import Values
from fv.flow.closures import MODELS, SHAPED_MODELS, Closure
from fv.flow.transition import Transition
from fv.models.table import DEFAULTS
from fv.properties.fluid import Medium

KAYS_CRAWFORD = "kays-crawford"


@dataclass(frozen=True)
class Inflow:
    """The inlet conditions of a stream, and the models that its flow uses."""

    medium: Medium
    mass_flow: float
    temperature: float
    model: str
    prandtl: float | str = KAYS_CRAWFORD
    """The turbulent Prandtl number, or the name of its model."""
    developed: bool = False
    intensity: float = 0.1
    """The turbulence intensity at the inlet."""
    backward: bool = False
    """Whether the stream flows towards z = 0."""
    roughness: float = 0.0
    """The wall's roughness in m, if the turbulence model takes one."""
    transition: Transition | None = None
    """Without a transition, `model` holds at every Reynolds number."""
    blended: bool = False
    """Whether the stream is expected to be transitional, and so starts with a transitional flow."""
    sin_inclination: float = 0.0
    """The sine of the flow's angle above horizontal."""
    expansion: float = 0.0
    """The Boussinesq expansion coefficient of a fluid of constant density, in 1/K."""
    buoyancy: bool = True
    if_buoyancy_fails: Literal["hand over", "drop", "stop"] = "drop"
    """If no buoyant flow is found, the general solver takes over, the stream is solved as forced
    flow, or the solve stops."""
    periodic: bool = False
    """Whether the stream is one pitch of developed flow, which enters as it leaves."""
    rib_pitch: float = 0.0
    """The pitch, if its bore is a plain one with ribs or grooves."""
    variable_density: bool = True
    """Whether the turbulence takes its model's terms for a density that varies."""

    viscous_heating: bool = True
    """Whether dissipation and the work of pressure enter the energy equation."""
    held_expansion: float = 0.0
    """The product β T that the work of pressure takes, if the density is constant."""
    flow_varies: bool = False
    """Whether a schedule changes the flow rate, or the properties with which the flow enters."""

    @property
    def ribbed(self) -> bool:
        """Whether its bore has ribs or grooves."""
        return bool(self.rib_pitch)

    @property
    def direction(self) -> int:
        """It is 1 if the stream flows towards a higher z, and else −1."""
        return -1 if self.backward else 1

    @property
    def turbulence_model(self) -> str:
        """The model that the stream takes wherever it is turbulent."""
        return self.transition.model if self.transition else self.model

    @property
    def follows_criterion(self) -> bool:
        """Whether a criterion says where the flow turns turbulent, if its inlet is quiet."""
        return self.turbulence_model == DEFAULTS["turbulence"] and not self.developed

    def closure(self, name: str, *, shaped: bool = False) -> Closure:
        """Return the closure of a model, as this stream takes it in a straight or a shaped bore."""
        closure = (SHAPED_MODELS if shaped else MODELS)[name]
        return closure if self.variable_density else closure._replace(variable_density=False)

    def capacity_rate(self, temperature: float) -> float:
        """Return the mass flow times the specific heat at this temperature, in W/K."""
        return self.mass_flow * float(self.medium.at(temperature).specific_heat)

    def nominal_shear_rate(self, inner: float, outer: Values) -> Values:
        """Return 8 U/D in 1/s, in a section between these radii."""
        volume_flow = self.mass_flow / float(self.medium.at(self.temperature).density)
        return 4 * volume_flow / (math.pi * (outer**2 - inner**2) * (outer - inner))

    def thinning(self, inner: float, outer: Values) -> Values:
        """Return the effective viscosity in a section, divided by that in the inlet's."""
        if not (rheology := self.medium.base.rheology):
            return 1.0
        effective = rheology.effective_viscosity(self.nominal_shear_rate(inner, outer))
        return effective / self.medium.base.at(self.temperature).viscosity
