"""Defines a check of one prediction against its reference, and the helpers that checks share."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any, Literal

from fv.case.base import Case
from fv.case.loading import build, change, load
from fv.case.shipped import shipped_cases
from fv.core import context
from fv.core.dotted_keys import flatten
from fv.core.errors import InputError
from fv.devices.running import solve
from fv.studies.measurements import Run, runs_of
from fv.validation.evidence import Series

_MODEL_KEYS = (
    *("turbulence", "charge.transition_temperature", "evaporator.model", "condenser.model"),
    *("fluid.particles.viscosity_ratio", "fluid.particles.conductivity_ratio"),
)
"""The keys with which a rig's case can choose a model, or set one of its constants."""


@dataclass(frozen=True)
class Check:
    """A prediction and its reference. It belongs to its group's series unless it names another.

    `measure` says what the error and the band are: a fraction of the reference, a difference in
    `unit`, or a factor of 1 or more. For an "outcome", the reference and the prediction are indices
    into `outcomes`, and the error is 1 if they differ. `at` holds the conditions of a run by the
    label of an axis, for plots of trends.
    """

    name: str
    reference: float
    prediction: float | None
    band: float
    measure: Literal["fraction", "difference", "factor", "outcome"] = "fraction"
    unit: str = ""
    series: Series | None = None
    at: Mapping[str, float | str] = field(default_factory=dict)
    outcomes: tuple[str, ...] = ()
    remark: str = ""

    @property
    def error(self) -> float:
        """The error in the check's `measure`. It is not finite if the run gave no usable value."""
        if self.prediction is None or (self.measure == "factor" and self.prediction <= 0):
            return math.nan
        if self.measure == "outcome":
            return float(self.prediction != self.reference)
        if self.measure == "difference":
            return self.prediction - self.reference
        ratio = self.prediction / self.reference
        return ratio - 1 if self.measure == "fraction" else max(ratio, 1 / ratio)

    @property
    def passed(self) -> bool:
        """Whether the error lies within the band."""
        return abs(self.error) <= self.band


@dataclass(frozen=True)
class Group:
    """The checks against one source, which `fv validate --only` selects by `key`.

    A `long` group takes more than a few seconds. `fv validate --quick` and the tests leave it out.
    """

    key: str
    title: str
    source: str
    checks: Callable[[], Iterable[Check]]
    series: Series
    long: bool = False


@contextmanager
def applying_changes(changes: Mapping[str, Any]) -> Iterator[list[str]]:
    """Inside the block, make these changes to each shipped case that accepts them.

    The list that is yielded collects the names of those cases.
    """
    applied: list[str] = []
    with context.using(validation_changes=(changes, applied)):
        yield applied


def _with_settings(case: Case, name: str) -> Case:
    if (wanted := context.current().validation_changes) and wanted[0]:
        with suppress(InputError):
            case = change(case, wanted[0])
            wanted[1].append(name)
    return case


def shipped(name: str, changes: Mapping[str, Any] | None = None) -> Case:
    """Load a shipped case with these changes, and with those of `fv validate --set`."""
    return _with_settings(load(shipped_cases()[name], changes), name)


def built(document: Mapping[str, Any], changes: Mapping[str, Any] | None = None) -> Case:
    """Build a case with these changes, and with those of `fv validate --set`."""
    return _with_settings(change(build(document), changes or {}), document["kind"])


def with_default_models(name: str, changes: Mapping[str, Any] | None = None) -> Case:
    """Load a shipped case without its choices of model, so that the defaults apply."""
    return shipped(name, dict.fromkeys(_MODEL_KEYS) | dict(changes or {}))


def solve_summary(case: Case, changes: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """Solve a case with these changes, and return its summary by dotted key."""
    return flatten(solve(change(case, changes) if changes else case).summary)


def measured_runs(case: Case) -> Iterator[tuple[Run, dict[str, Any]]]:
    """Yield each of a case's measured runs, with the summary that is predicted for it."""
    for run in runs_of(case):
        yield run, solve_summary(case, run.changes)


def with_flag(name: str, run: Run) -> str:
    """Add the run's flag, if it has one, to a check's name. A flagged run is still judged."""
    return f"{name} ({run.flag})" if run.flag else name


def root_mean_square(values: Iterable[float]) -> float:
    """Return the square root of the mean of the squares."""
    squares = [value * value for value in values]
    return math.sqrt(sum(squares) / len(squares))
