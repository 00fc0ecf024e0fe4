"""The values of some keys that meet targets, or that are best under requirements."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from fv.case.base import Case
from fv.case.loading import as_toml
from fv.core.display import Overview
from fv.core.errors import InputError, SolveError, located
from fv.core.python_values import as_plain_python
from fv.results.files import FORMAT, Columns, plain, write_csv
from fv.results.study import Study
from fv.studies.batch import Batch, JournalPath
from fv.studies.design.goals import parse_goals
from fv.studies.design.search import EDGE, search
from fv.studies.design.space import ranges_of
from fv.studies.design.trials import Trial, Trials


class Design(Study):
    """What design.json holds."""

    command, stem = "design", "design"
    case: Case
    """With the keys at their `best`."""

    def columns(self) -> Columns:
        """Each point that was tried."""
        return {key: [point[key] for point in self["points"]] for key in self["points"][0]}

    def _overview(self) -> Overview:
        rows = [(key, value, self["varied"][key]["unit"]) for key, value in self["best"].items()]
        for goal in self["goals"]:
            wanted = "" if goal["wanted"] is None else f" {goal['wanted']:.5g}"
            rows.append((goal["key"], goal["value"], goal["relation"] + wanted))
        verdict = "Design" if self["feasible"] else "No feasible design. The nearest"
        return Overview(f"{verdict}, from {self['solves']} solves", (), rows, self["warnings"])

    def write_files(self, folder: Path) -> None:
        """Write that file, the points as a table, and the case that was found."""
        super().write_files(folder)
        write_csv(folder / "design.csv", self.columns())
        (folder / "design").mkdir(exist_ok=True)
        text = as_toml(self.case, defaults=False)
        (folder / "design" / "case.toml").write_text(text, encoding="utf-8", errors="replace")


def _bounds(trials: Trials, best: Trial) -> dict[str, str]:
    shares = zip(trials.ranges, best.place.tolist(), strict=True)
    return {k: "low" if s < 0.5 else "high" for k, s in shares if min(s, 1 - s) <= EDGE / 2}


def _warnings(trials: Trials, best: Trial) -> Iterator[str]:
    assert best.summary
    for aim in trials.aims:
        if not aim.is_met(value := best.figures[aim.key]):
            yield (
                f"No point that was found has {aim.key} {aim.relation} {aim.wanted:.6g}"
                f"{' and meets the other goals' * (len(trials.aims) > 1)}. The nearest has "
                f"{value:.6g}, in SI."
            )
    for key, side in _bounds(trials, best).items():
        yield f"The design has {key} on the {side} bound of its range. A wider range may do better."
    distance, failure = best.nearest(trial for trial in trials.all if trial.error)
    if failure and distance <= 2 * EDGE:
        yield f"The design lies at the edge of points that fail: {failure.error}"
    elif failure:
        count = sum(bool(trial.error) for trial in trials.all)
        yield f"{count} of the design's {len(trials.all)} points failed: {failure.error}"
    is_free = len(trials.ranges) > sum(aim.relation == "=" for aim in trials.aims)
    if is_free and trials.is_feasible(best) and not trials.aims[-1].is_objective:
        yield "More keys vary than targets fix, so this is one design of many."
    before, after = (getattr(case, "probes", {}) for case in (trials.case, best.case))
    if lost := [name for name in before if name not in after]:
        yield f"The probes {', '.join(lost)} lie beyond the tube's new end, and are left out."
    yield from (f"At the design: {warning}" for warning in best.summary["warnings"])


def _found(trials: Trials) -> Design:
    if not (best := trials.best()):
        failure = SolveError if any(trial.case for trial in trials.all) else InputError
        raise failure(
            f"none of {len(trials.all)} points can be solved. The first: {trials.all[0].error}"
        )
    assert best.case
    goals = [
        {
            "key": aim.key,
            "relation": aim.relation,
            "wanted": None if aim.is_objective else aim.wanted,
            "value": best.figures[aim.key],
            "met": aim.is_met(best.figures[aim.key]),
        }
        for aim in trials.aims
    ]
    points = [
        trial.values
        | {aim.key: trial.figures.get(aim.key) for aim in trials.aims}
        | {"feasible": trials.is_feasible(trial), "error": trial.error}
        for trial in trials.all
    ]
    found = {
        "format": FORMAT,
        "feasible": trials.is_feasible(best),
        "best": best.values,
        "on_bound": _bounds(trials, best),
        "varied": {key: asdict(span) for key, span in trials.ranges.items()},
        "goals": goals,
        "solves": sum(trial.case is not None for trial in trials.all),
        "failed": sum(bool(trial.error) for trial in trials.all),
        "points": points,
        "summary": best.summary,
        "warnings": list(_warnings(trials, best)),
    }
    study = Design(plain(found))
    study.case = best.case
    return study


def design(
    case: Case,
    vary: Mapping[str, Any],
    target: Mapping[str, Any] | None = None,
    *,
    minimise: str | None = None,
    maximise: str | None = None,
    require: str | Sequence[str] = (),
    jobs: int | None = None,
    scheduler: str | None = None,
    journal: JournalPath = None,
) -> Design:
    """Vary each key between its two ends, to meet each summary key's `target` and all that is
    `require`d, such as "pressure_drop_Pa<=0.2 bar", with the least or the greatest of one figure.

    If nothing meets them, `feasible` is false, and `best` is the nearest point. The solves run on
    `jobs` processes or a Dask `scheduler`. Those in the file `journal` are not made again.
    """
    required = [require] if isinstance(require, str) else require
    goals = parse_goals(as_plain_python(target or {}), required, minimise, maximise)
    with located(getattr(case, "source", None)), Batch(jobs, scheduler) as batch:
        trials = Trials(case, ranges_of(case, as_plain_python(vary)), goals, batch, journal)
        search(trials)
        return _found(trials)
