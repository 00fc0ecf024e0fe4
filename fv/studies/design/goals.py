"""What a design must meet: targets, requirements and an objective, each on a summary key."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fv.case.overrides import parse_value
from fv.case.quantities import TEMPERATURE, Quantity
from fv.core.errors import InputError, located, suggestion
from fv.results.keys import is_absolute, is_temperature, unit_of

MET = 1e-3
"""How near a target counts as met."""
_KELVINS = (1.0, 30.0)  # the bounds of the span against which a temperature is judged
_REQUIREMENT = re.compile(r"(.*?)(<=|>=|≤|≥|<|>)(.*)", re.DOTALL)
_LINEAR = 1e-3  # of a wanted value: nearer to zero, a miss is no longer a logarithm


@dataclass(frozen=True)
class Goal:
    """A figure that must be "=", "<=" or ">=" what is `wanted`, or its "least" or "greatest"."""

    key: str
    relation: str
    wanted: Any = None

    @property
    def is_objective(self) -> bool:
        """Whether more is always better."""
        return self.relation in ("least", "greatest")


def parse_goals(
    target: Mapping[str, Any], require: Sequence[str], minimise: str | None, maximise: str | None
) -> list[Goal]:
    """The goals, with their values as they were given."""
    goals = [Goal(key.strip(), "=", value) for key, value in target.items()]
    for text in require:
        if not (match := _REQUIREMENT.fullmatch(str(text))) or not match[1].strip():
            raise InputError(
                f"--require {str(text)[:80]}: write KEY<=VALUE or KEY>=VALUE in quotes, as in "
                '--require "pressure_drop_Pa<=0.2 bar".'
            )
        relation = "<=" if match[2] in ("<=", "≤", "<") else ">="
        goals.append(Goal(match[1].strip(), relation, parse_value(match[3].strip())))
    if minimise and maximise:
        raise InputError("give --minimise or --maximise, and make the other a --require.")
    if objective := minimise or maximise:
        goals.append(Goal(objective.strip(), "least" if minimise else "greatest"))
    if not goals:
        raise InputError("there is nothing to aim at. Give --target, --minimise or --maximise.")
    return goals


@dataclass(frozen=True)
class Aim(Goal):
    """A goal in SI. A miss is a share of the wanted value, or else of a `scale`."""

    wanted: float = 0.0
    scale: float | None = None

    def miss(self, value: float) -> float:
        """Positive is worse, but for a target, where it is too high."""
        if self.scale:
            miss = (value - self.wanted) / self.scale
        else:
            unit = _LINEAR * abs(self.wanted)
            miss = math.asinh(value / unit) - math.asinh(self.wanted / unit)
        return -miss if self.relation in (">=", "greatest") else miss

    def shortfall(self, value: float) -> float:
        """Zero if the goal is met exactly."""
        miss = self.miss(value)
        return 0.0 if self.is_objective else miss if self.relation == "=" else max(miss, 0.0)

    def is_met(self, value: float) -> bool:
        """A requirement has no tolerance but round-off."""
        return abs(self.shortfall(value)) <= (MET if self.relation == "=" else 1e-9)


def _wanted(goal: Goal) -> float:
    kind = Quantity(unit_of(goal.key), -math.inf, math.inf, difference=not is_absolute(goal.key))
    return float((TEMPERATURE if is_temperature(goal.key) else kind).parse(goal.wanted))


def aim_of(goal: Goal, solved: Sequence[Mapping[str, Any]]) -> Aim:
    """From the figures of the first points. Raises InputError if they have no such number."""
    with located(goal.key[:100]):
        found = [figures[goal.key] for figures in solved if goal.key in figures]
        if not found or isinstance(found[0], str | bool | list):
            numbers = [key for key, value in solved[0].items() if isinstance(value, float)]
            raise InputError(f"the result has no such number. {suggestion(goal.key, numbers)}")
        values = [value for value in found if value is not None] or [0.0]
        wanted = float(np.median(values)) if goal.is_objective else _wanted(goal)
    scale = None if wanted else max(map(abs, values)) or 1.0
    if wanted and min(value / wanted for value in values) < 0:  # No logarithm passes zero.
        scale = abs(wanted)
    if is_temperature(goal.key):
        scale = float(np.clip(np.ptp([*values, wanted]), *_KELVINS))
    return Aim(goal.key, goal.relation, wanted, scale)
