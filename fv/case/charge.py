"""Defines the keys of a working fluid: its name, or a table of its saturation properties."""

import functools
import math
from dataclasses import replace
from typing import Annotated, Self

from pydantic import Field, model_validator

from fv.case import quantities as q
from fv.case.base import KeyProblem, Table
from fv.case.curves import Rows
from fv.case.materials import PropertyCurve
from fv.core.errors import located
from fv.properties import saturation_table
from fv.properties.saturation import WorkingFluid, description, standard_name, working_fluid

_COLUMNS = {
    name: q.Quantity(unit, 1e-30) for name, (unit, *_) in saturation_table.COLUMNS.items()
} | {"temperature": replace(q.TEMPERATURE, plausible=(-math.inf, math.inf))}
_SATURATION_TABLE = PropertyCurve(
    tuple(_COLUMNS.items()),
    constant=False,
    reversible=True,
    from_table=saturation_table.saturation_columns,
    check=saturation_table.check_rows,
)


@functools.cache
def _library_name(fluid: str) -> str:
    return description(standard_name(fluid))[0]


class Charge(Table):
    """A working fluid."""

    fluid: Annotated[str, Field(min_length=1, max_length=100)] | None = None
    molar_mass: q.MolarMass | None = None
    table: Annotated[Rows, _SATURATION_TABLE] | None = None
    critical_pressure: q.Pressure | None = None

    @model_validator(mode="after")
    def _described(self) -> Self:
        self.one_of("fluid", "table")
        if not self.table:
            self.refuses("beside a named fluid", "critical_pressure", "molar_mass")
        elif (self.critical_pressure or math.inf) <= (highest := self.table[-1][1]):
            raise KeyProblem(
                "critical_pressure",
                f"must be above the table's highest pressure ({highest:g} Pa). Check its unit.",
            )
        return self

    @property
    def library_name(self) -> str:
        """CoolProp's name for the fluid. It is empty for a table, or if CoolProp lacks it."""
        return _library_name(self.fluid) if self.fluid else ""

    def working_fluid(self) -> WorkingFluid:
        """Return the fluid, or raise InputError if its name is not usable."""
        if self.table:
            constants = self.critical_pressure, self.molar_mass
            return saturation_table.tabulated_fluid(self.table, *constants)
        with located("fluid"):
            return working_fluid(self.fluid or "")
