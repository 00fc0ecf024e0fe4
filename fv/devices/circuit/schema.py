"""Defines the case file of a circuit: the heater, cooler and pump round a heated tube."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fv.case import quantities as q
from fv.case.base import Case, KeyProblem, Table
from fv.case.inlet import Inlet
from fv.case.materials import FluidTable, Material
from fv.case.parts import Tube, check_roughness

Number = Annotated[int, Field(strict=True, ge=0, le=10**6)]


class CircuitTube(Tube):
    """The test section, heated over its whole length."""

    roughness: q.Roughness = 4.2e-5


class Cooler(Table):
    """One shell, with the circuit's fluid across an in-line bank of tubes that carry water."""

    water_inlet: q.Temperature | None = None
    water_outlet: q.Temperature | None = None
    inner_diameter: q.Size = 0.00994
    outer_diameter: q.Size = 0.01372
    pitch: q.Size = 0.05
    material: Material = Material.model_construct(name="copper")
    rows: q.Count = 4
    passes: q.Count = 2
    tubes_per_pass: q.Count | None = None
    shell_inlet_diameter: q.Size = 0.01905
    crossflow_area: q.Area | None = None
    fouling: q.ContactResistance = 0.0

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        self.larger("outer_diameter", "inner_diameter")
        self.larger("pitch", "outer_diameter")
        if self.passes > 1 and self.passes % 2:
            raise KeyProblem("passes", "must be 1, for counterflow, or an even number. Correct it.")
        return self


class Piping(Table):
    """The rest of the loop. Its bore is the tube's unless it is given."""

    length: q.Position = 0.0
    inner_diameter: q.Size | None = None
    roughness: q.Roughness = 1.5e-6
    bends: Number = 0
    unions: Number = 0
    loss_coefficient: Annotated[float, q.RATIO.within(0)] = 0.0


class CircuitCase(Case):
    """A rig to be sized. The inlet's flow is meant at the mean bulk temperature."""

    kind: Literal["circuit"]
    temperature_rise: q.TemperatureDifference
    tube: CircuitTube
    fluid: FluidTable
    inlet: Inlet
    cooler: Cooler = Cooler.model_construct()
    piping: Piping = Piping.model_construct()

    @model_validator(mode="after")
    def _has_a_bore(self) -> Self:
        for key, part in (("tube", self.tube), ("piping", self.piping)):
            bore = part.inner_diameter or self.tube.inner_diameter
            check_roughness(f"{key}.roughness", part.roughness, bore)
        if self.fluid.rheology:
            raise KeyProblem(
                "fluid.rheology",
                "a circuit is sized by correlations for Newtonian fluids. Give a viscosity, or "
                'solve the tube with kind = "pipe".',
            )
        if self.temperature_rise < 1e-3:
            raise KeyProblem("temperature_rise", "is under 0.001 K. Raise it.")
        return self


CASE = CircuitCase
