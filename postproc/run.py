"""The files of one run, as the plots take them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fv.core.arrays import Array
from fv.core.constants import ZERO_CELSIUS
from fv.core.dotted_keys import leaves
from fv.results.keys import is_temperature
from fv.results.reader import ResultFiles
from postproc.fields import Plane, read_plane
from postproc.intervals import BAND
from postproc.labels import magnitude
from postproc.style import literal


@dataclass(frozen=True)
class Run:
    """A results folder, and the measured runs that were made at its settings."""

    files: ResultFiles
    measured: Sequence[Mapping[str, Any]] = ()
    leave_out: Sequence[str] = ()
    """The commands whose results are stale."""

    @property
    def summary(self) -> dict[str, Any]:
        """The summary of the run."""
        return self.files.summary

    @property
    def case(self) -> dict[str, Any]:
        """The tables of the resolved case."""
        return self.files.case

    @cached_property
    def axial(self) -> dict[str, Array]:
        """The columns of axial.csv."""
        return self.files.table("axial")

    @cached_property
    def plane(self) -> Plane:
        """The mesh and its fields."""
        return read_plane(self.files)

    @cached_property
    def uncertainty(self) -> dict[str, Any]:
        """The study of uncertainty, or an empty dictionary if there is none of this very run."""
        name = "uncertainty.json"
        if "uncertainty" in self.leave_out or not (name in self.files and self.files.has_run):
            return {}
        study, values = self.files.document(name), dict(leaves(self.summary))
        with self.files.reading(name):
            pairs = [(values.get(key), own["value"]) for key, own in study["quantities"].items()]
            same = all(
                a is not None and math.isclose(a, b, rel_tol=1e-6, abs_tol=1e-9) for a, b in pairs
            )
            return study if same else {}

    def bands(self, table: str = "axial") -> dict[str, Any]:
        """That study's bands of a table's columns."""
        return dict(self.uncertainty.get("bands", {}).get(table, {}))

    def caption(self, text: str) -> str:
        """The caption of a plot that shows them."""
        return text + BAND * bool(self.uncertainty)

    def span(self, name: str) -> tuple[float, float]:
        """Where the evaporator or the condenser starts and stops."""
        end = self.case[name]
        length = magnitude(end["length"])
        if name == "evaporator":
            start = magnitude(end.get("from", 0.0))
            return start, start + length
        stop = magnitude(end.get("to", self.case["tube"]["length"]))
        return stop - length, stop

    def mark(self, axes: Any, key: str, position: float) -> None:
        """Draw what was measured of a summary key, at a position."""
        for run in self.measured:
            if key in run["measured"]:
                value = run["measured"][key] - ZERO_CELSIUS * is_temperature(key)
                label = f"Measured, {literal(run['label'])}"
                axes.errorbar(
                    position,
                    value,
                    run["uncertainty"].get(key),
                    fmt="ko",
                    mfc="white",
                    capsize=3,
                    label=label,
                    zorder=5,
                    clip_on=False,
                )

    def mark_probes(self, axes: Any, *names: str) -> None:
        """Draw what was measured of these local figures at each probe."""
        for probe, figures in self.summary.get("probes", {}).items():
            for name in names:
                self.mark(axes, f"probes.{probe}.{name}", figures["position_m"])
