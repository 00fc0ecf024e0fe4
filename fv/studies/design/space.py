"""The keys that a design may vary, each over a range that maps to the unit interval."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fv.case.base import Case
from fv.case.loading import change
from fv.case.overrides import parse_value
from fv.case.quantities import Quantity
from fv.core.errors import InputError, located
from fv.devices.running import resolve
from fv.io import units
from fv.studies.parameters import cause, number_at, present

_HOW = 'Write KEY=LOW:HIGH, as in --vary "tube.length=1:10 m".'
_MOST_KEYS = 10


@dataclass(frozen=True)
class Range:
    """In SI. It is searched in the logarithm if it is positive."""

    low: float
    high: float
    unit: str

    def at(self, share: float) -> float:
        """The value at this share of the way. The ends are exact."""
        if not 0 < share < 1:
            return self.low if share <= 0 else self.high
        if self.low > 0:
            return float(f"{self.low * (self.high / self.low) ** share:.10g}")
        return float(f"{self.low + share * (self.high - self.low):.10g}")

    def share_of(self, value: float) -> float:
        """The inverse, for a value within the range."""
        if self.low > 0:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)


def _ends(given: Any) -> list[Any]:
    """A unit on one end serves the other, if that has none."""
    ends = (
        [parse_value(end.strip()) for end in given.split(":")] if isinstance(given, str) else given
    )
    if not isinstance(ends, list) or len(ends) != 2:
        raise InputError(f"this is no range. {_HOW}")
    if any(isinstance(end, bool) or not isinstance(end, str | int | float) for end in ends):
        raise InputError(f"the ends of a range are numbers. {_HOW}")
    unit = next((units.split(end)[1] for end in ends if isinstance(end, str)), "")
    return [end if isinstance(end, str) or not unit else f"{end} {unit}" for end in ends]


def _as_taken(case: Case, key: str, end: Any) -> tuple[float, str] | InputError:
    """An end's value and unit as the case takes it, or why the case does not."""
    try:
        return number_at(change(case, {key: end}), key)
    except InputError as error:
        refusal = InputError(cause(case, error).removeprefix(f"{key}: "))
    if str(refusal).startswith("a bare number"):  # It looks like another unit.
        raise refusal
    return refusal


def _range(case: Case, resolved: Case, key: str, ends: list[Any]) -> Range:
    """An end that the case refuses may still bound the search."""
    taken = [_as_taken(case, key, end) for end in ends]
    known = [each for each in taken if not isinstance(each, InputError)]
    if not known and present(resolved, key)[0] is None:
        raise InputError(str(taken[0]))
    unit = (known[0] if known else number_at(resolved, key))[1]
    if known and known[-1][1] != unit:
        raise InputError("its ends are on two bases, such as mass and volume. Give both on one.")
    normal = unit.startswith("Nm^3/s")
    plain = "m^3/s" if normal else "" if unit in ("kg/kg", "m^3/m^3") else unit
    kind = Quantity(plain, stream=normal, difference=key.lower().endswith("rise"))
    low, high = (
        float(kind.parse(end)) if isinstance(each, InputError) else each[0]
        for end, each in zip(ends, taken, strict=True)
    )
    if not low < high:
        span = f"{low:g} to {high:g} {unit}".strip()
        raise InputError(f"a range must rise, but this runs from {span}. Give the lower end first.")
    return Range(low, high, unit)


def ranges_of(case: Case, vary: Mapping[str, Any]) -> dict[str, Range]:
    """Raises InputError for a key that is no number of the case, or a range that does not rise."""
    if not 0 < len(vary) <= _MOST_KEYS:
        raise InputError(f"a design varies 1 to {_MOST_KEYS} keys, not {len(vary)}. {_HOW}")
    ranges, resolved = {}, resolve(case)
    for key, given in vary.items():
        with located(f"--vary {key[:80]}"):
            ranges[key] = _range(case, resolved, key, _ends(given))
    return ranges
