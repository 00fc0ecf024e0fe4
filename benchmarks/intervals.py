"""Measures how wide the 95 % intervals are, and how many DNS points and measured runs they hold.

Each point is solved with `fv.uncertainty`, with its own entries left out of the record of model
errors. The uncertainties of the measurements are not counted.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple
from unittest import mock

from timing import report

import fv
from fv.studies.measurements import runs_of
from fv.studies.uncertainty.error_record import shipped_records
from fv.validation import buoyant, flat_loops, smooth_pipes, turbulent
from fv.validation.check import shipped, with_default_models

NUSSELT, RESISTANCE = "probes.last.nusselt", "resistance_K_W"


class Point(NamedTuple):
    """A case with `known` results. The names of its checks in the record start with `entries`."""

    series: str
    entries: tuple[str, ...]
    case: fv.Case
    known: dict[str, float]


def simulated() -> Iterator[Point]:
    known_by_flow = defaultdict(dict)
    for flow, nusselt in (
        {(5300, 1): turbulent.DOUBTFUL_NUSSELT} | smooth_pipes.DNS_NUSSELT
    ).items():
        known_by_flow[flow][NUSSELT] = nusselt
    for reynolds, friction in smooth_pipes.DNS_FRICTION.items():
        known_by_flow[reynolds, 1]["probes.last.friction_factor"] = friction
    for reynolds, ratio in smooth_pipes.DNS_CENTRE.items():
        known_by_flow[reynolds, 1]["probes.last.centre_velocity_ratio"] = ratio
    for (reynolds, prandtl), known in known_by_flow.items():
        flow = {"inlet.reynolds": reynolds, "fluid.conductivity": 4.2 / prandtl}
        names = tuple(f"{what} at Re {reynolds}" for what in ("Nu", "f", "Centre velocity ratio"))
        yield Point("DNS: smooth tubes", names, shipped("laminar-pipe", flow), known)
    for name, (_, walls) in buoyant.CO2_DNS.items():
        known = {
            f"probes.at{place}.inner_wall_temperature_K": ratio * buoyant.CO2_INLET
            for place, ratio in walls.items()
        }
        yield Point("DNS: supercritical CO2", (f"Case {name}:",), buoyant.co2_case(name), known)


def measured() -> Iterator[Point]:
    rigs = {
        "heated tube": ("water-pipe", "silica-pipe"),
        "5 m thermosyphon": ("thermosyphon-5m",),
        "5 m loop": ("loop-5m",),
        "glass thermosyphon": ("glass-evaporator",),
        "flat loops": ("mthc-1.1", "mthc-1.2", "mthc-2.1", "mthc-2.2"),
        "heat pipes": ("screen-pipe",),
    }
    for series, name in ((series, name) for series, names in rigs.items() for name in names):
        for run in runs_of(case := with_default_models(name)):
            known = {k: v for k, v in run.measured.items() if k != "outlet_temperature_K"}
            own = (run.label, f"{name} {run.label}", "Peak of the wall", "Condenser's wall")
            if known:  # An outlet's temperature comes from a balance, and tests no model.
                yield Point(f"Rig: {series}", own, fv.change(case, run.changes), known)
    for label, case, resistance, _ in flat_loops.other_runs():
        yield Point("Rig: flat loops", (label,), case, {RESISTANCE: resistance})
    steady = with_default_models("grooved-pipe", {"time": None})
    yield Point("Rig: heat pipes", ("Case 1:",), steady, {"evaporator_superheat_K": 8.3})


def left_out(point: Point) -> dict[str, list[float]]:
    """Return the interval of each known result, with the point's entries left out of the record."""
    records = {
        name: [entry for entry in entries if not entry.check.startswith(point.entries)]
        for name, entries in shipped_records().items()
    }
    with mock.patch("fv.studies.uncertainty.shipped_records", lambda: records):
        study = fv.uncertainty(point.case, jobs=1)
    return {key: study["quantities"][key]["interval_95"] for key in point.known}


def width(case: fv.Case, key: str) -> float:
    low, high = fv.uncertainty(case, jobs=1)["quantities"][key]["interval_95"]
    return high / low


def main() -> bool:
    held = defaultdict(list)
    for point in (*simulated(), *measured()):
        for key, (low, high) in left_out(point).items():
            held[point.series].append(inside := low <= point.known[key] <= high)
            if not inside:
                missed = f"{key} is {point.known[key]:.4g}, outside {low:.4g} to {high:.4g}"
                print(f"  {point.entries[0]}: {missed}")
    for series, found in held.items():
        print(f"{series}: {sum(found)} of {len(found)}")
    met = []
    for kind in ("DNS", "Rig"):
        found = [inside for series in held if series.startswith(kind) for inside in held[series]]
        met.append(report(f"{kind}: held, in %", 100 * sum(found) / len(found), least=85))
    tubes = [p.case for p in simulated() if NUSSELT in p.known] + [shipped("water-pipe")]
    rig = [p.case for p in measured() if p.series == "Rig: 5 m thermosyphon"]
    for name, cases, key, most in (
        ("a smooth tube's Nu", tubes, NUSSELT, 1.45),
        ("the 5 m tube's resistance", rig, RESISTANCE, 10),
    ):
        widest = max(width(case, key) for case in cases)
        met.append(report(f"High divided by low, at the widest: {name}", widest, most=most))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
