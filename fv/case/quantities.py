"""Defines the types of a case's values. Each is held in SI, and written back with its unit."""

import math
import numbers
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Annotated, Any

from pydantic import AfterValidator, Field
from pydantic_core import core_schema

from fv.core.errors import InputError, choose
from fv.io import units
from fv.io.units import ValueWithBasis

_ROUNDING = 1e-12


def basis_of(value: object) -> str | None:
    """Return the name of the basis that a value's unit gave it, such as "mass" or "gauge"."""
    return value.basis.name if isinstance(value, ValueWithBasis) else None


def in_range(value: float, low: float, high: float) -> bool:
    """Return whether a value lies within both bounds, allowing for the rounding of its unit."""
    return low - _ROUNDING * abs(low) <= value <= high + _ROUNDING * abs(high)


@dataclass(frozen=True)
class Quantity:
    """The type of a key that holds a number in SI or a string with a unit, within bounds.

    A bare number outside `plausible` is refused, because it was probably meant in `likely_unit`.
    `basis` is the basis that the key itself implies. A unit with another basis makes a
    `ValueWithBasis`, which keeps its text. The flow of a `stream` may be given in normal volumes.
    """

    unit: str = ""
    minimum: float = -1e15
    maximum: float = 1e15
    plausible: tuple[float, float] = (-math.inf, math.inf)
    likely_unit: str = ""
    difference: bool = False
    basis: str = "volume"
    stream: bool = False
    if_not_positive: str = "Give a value above 0"

    def within(self, minimum: float, maximum: float | None = None) -> "Quantity":
        """Return the same quantity with other bounds."""
        return replace(self, minimum=minimum, maximum=self.maximum if maximum is None else maximum)

    def show(self, value: float) -> str:
        """Format a value for a message."""
        if self.unit == "rad":
            return f"{math.degrees(value):g} deg"
        return f"{value:g} {self.unit}".strip()

    def _read(self, text: str) -> float:
        if self.stream and (flow := units.normal_flow(text)) is not None:
            return flow
        value = units.to_si(text, self.unit, difference=self.difference)
        return float(value) if basis_of(value) == self.basis else value

    def parse(self, given: object) -> float:
        """Return the value in SI, or raise InputError."""
        given = given.text if isinstance(given, ValueWithBasis) else given
        if isinstance(given, str):
            value = self._read(given)
        elif isinstance(given, numbers.Real) and not isinstance(given, bool):
            value = math.inf if isinstance(given, int) and abs(given) > 1e300 else float(given)
        else:
            example = (
                f"a number in {self.unit}, or a string with a unit" if self.unit else "a number"
            )
            raise InputError(f"give {example}, not {str(given)[:40]}.")
        if not math.isfinite(value):
            raise InputError(f"{str(given)[:40]} is not a finite number. Give a finite one.")
        if not isinstance(given, str) and not self.plausible[0] <= value <= self.plausible[1]:
            name = {"degC": "Celsius", "deg": "degrees", "%": "a percentage"}.get(self.likely_unit)
            sense = (
                f"in {'kelvin' if self.unit == 'K' else self.unit}" if self.unit else "a fraction"
            )
            raise InputError(
                f"a bare number is {sense}, and {value:g} looks like {name or self.likely_unit}. "
                f'Write it with its unit, as in "{value:g} {self.likely_unit}".'
            )
        if value <= 0 < self.minimum:
            raise InputError(
                f"must be positive, but is {self.show(value)}. {self.if_not_positive}."
            )
        if not in_range(value, self.minimum, self.maximum):
            side, bound = (
                ("least", self.minimum) if value < self.minimum else ("most", self.maximum)
            )
            raise InputError(
                f"must be at {side} {self.show(bound)}, but is {self.show(value)}. "
                "Check the number and its unit."
            )
        return value if basis_of(value) else float(min(max(value, self.minimum), self.maximum))

    def write(self, value: float) -> str | float:
        """Return the value in a form that reads back exactly."""
        if isinstance(value, ValueWithBasis):
            return value.text
        return f"{float(value)!r} {self.unit}" if self.unit else value

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        writer = core_schema.plain_serializer_function_ser_schema(self.write)
        return core_schema.no_info_plain_validator_function(self.parse, serialization=writer)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return {"type": ["number", "string"]} | ({"x-unit": self.unit} if self.unit else {})


class Consistency(Quantity):
    """The type of a power law's K, in Pa sⁿ. Its unit may be written so, or as a viscosity's."""

    def _read(self, text: str) -> float:
        plain = re.sub(r"(?<=s)\s*(?:(?:\^|\*\*)\s*(?:n|[\d.]+)|ⁿ|n)\s*$", "", text)
        return units.to_si(plain, VISCOSITY.unit)


class Choice:
    """The type of a key that holds one of some names, in any letter case, or else a quantity."""

    def __init__(self, what: str, names: Any, otherwise: Quantity | None = None) -> None:
        self.what, self._names, self.otherwise = what, tuple(names), otherwise

    def names(self) -> Iterable[str]:
        """Return the names that may be chosen."""
        return self._names

    def parse(self, given: object) -> str | float:
        """Return the name as it is spelt here, or the quantity in SI."""
        named = isinstance(given, str) and not given.strip().lstrip("+-.")[:1].isdigit()
        if self.otherwise and not named:
            return self.otherwise.parse(given)
        return choose(str(given), self.names(), self.what)

    def _write(self, value: str | float) -> str | float:
        return (
            value if isinstance(value, str) or not self.otherwise else self.otherwise.write(value)
        )

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        writer = core_schema.plain_serializer_function_ser_schema(self._write)
        return core_schema.no_info_plain_validator_function(self.parse, serialization=writer)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        names = {"enum": list(self.names())}
        return {"anyOf": [names, {"type": ["number", "string"]}]} if self.otherwise else names


TEMPERATURE = Quantity("K", 1.0, 5000.0, plausible=(200.0, math.inf), likely_unit="degC")
COEFFICIENT = Quantity("W/(m^2 K)", 1e-9)
POWER, HEAT_FLUX = Quantity("W", -1e10, 1e10), Quantity("W/m^2", -1e10, 1e10)
RATIO = Quantity("", 1e-6, 1e6)
FRACTION = Quantity("", 0.0, 1.0, plausible=(-math.inf, 1.0), likely_unit="%")
DENSITY, VISCOSITY = Quantity("kg/m^3", 1e-6, 1e5), Quantity("Pa s", 1e-9, 1e6)
SPECIFIC_HEAT, CONDUCTIVITY = Quantity("J/(kg K)", 1e-3, 1e7), Quantity("W/(m K)", 1e-9, 1e9)
TIME = Quantity("s", 0.0)
MAX_LENGTH = 1e7  # m; the longest pipelines have some thousands of kilometres
LENGTH = Quantity("m", 1e-6, MAX_LENGTH)
SIZE = Quantity("m", 1e-9, 100.0, plausible=(-math.inf, 2.0), likely_unit="mm")
MASS_FLOW = Quantity("kg/s", 1e-15, 1e7, stream=True)
VOLUME_FLOW = Quantity("m^3/s", 1e-18, 1e5, stream=True)
MASS_FLUX, VELOCITY = Quantity("kg/(m^2 s)", 1e-12, 1e8), Quantity("m/s", 1e-12, 1e4)
REYNOLDS = Quantity("", 1e-6, 1e9)

Length = Annotated[float, LENGTH]
Position = Annotated[float, Quantity("m", 0.0, MAX_LENGTH)]
Size = Annotated[float, SIZE]
Roughness = Annotated[float, Quantity("m", 0.0, 10.0)]
Area = Annotated[float, Quantity("m^2", 1e-12)]
Angle = Annotated[
    float,
    Quantity(
        "rad", -math.pi / 2 - 1e-4, math.pi / 2 + 1e-4, plausible=(-1.571, 1.571), likely_unit="deg"
    ),
]
Temperature = Annotated[float, TEMPERATURE]
TemperatureDifference = Annotated[float, Quantity("K", 1e-9, 5000.0, difference=True)]
Pressure = Annotated[
    float, Quantity("Pa", 1.0, 1e9, plausible=(100.0, math.inf), likely_unit="bar")
]
Power = Annotated[float, POWER]
Coefficient = Annotated[float, COEFFICIENT]
ContactResistance = Annotated[float, Quantity("m^2 K/W", 0.0, 1e3)]
MassFlow = Annotated[float, MASS_FLOW]
VolumeFlow = Annotated[float, VOLUME_FLOW]
Velocity = Annotated[float, VELOCITY]
Density = Annotated[float, DENSITY]
Viscosity = Annotated[float, VISCOSITY]
SpecificHeat = Annotated[float, SPECIFIC_HEAT]
Conductivity = Annotated[float, CONDUCTIVITY]
MolarMass = Annotated[float, Quantity("kg/mol", 1e-4, 1e3, (-math.inf, 1.5), "g/mol")]
Duration = Annotated[float, TIME.within(1e-9)]
Ratio = Annotated[float, RATIO]
Fraction = Annotated[float, FRACTION]
MassFraction = Annotated[float, replace(FRACTION, basis="mass")]


def _check_emissivity(emissivity: float) -> float:
    if not 0 <= emissivity <= 1:
        raise InputError(
            f"must lie between 0 and 1, but is {emissivity:g}. Correct it: polished metal has "
            "about 0.05, and paint 0.9."
        )
    return emissivity


def _check_porosity(porosity: float) -> float:
    if not in_range(porosity, 1e-6, 1 - 1e-6):
        raise InputError(f"must lie between 0 and 1, but is {porosity:g}. Powders have about 0.5.")
    return porosity


Porosity = Annotated[float, FRACTION, AfterValidator(_check_porosity)]
Emissivity = Annotated[float, Quantity(), AfterValidator(_check_emissivity)]
Reynolds = Annotated[float, REYNOLDS]
Count = Annotated[int, Field(strict=True, ge=1, le=10**9)]
Switch = Annotated[bool, Field(strict=True)]
