"""A sweep as a table and a plot, with any measured points."""

from collections import Counter, defaultdict
from itertools import cycle
from typing import Any

import numpy as np

from fv.core.constants import ZERO_CELSIUS
from fv.results.keys import is_temperature
from fv.results.reader import ResultFiles, to_numbers
from postproc.labels import describe, number, scaled, setting_label
from postproc.style import Plot, Section, TextTable, add_legend, literal, new_plot

_HEADLINE = (
    "resistance_K_W",
    "mean_nusselt",
    "cooler_area_m2",
    "pressure_drop_Pa",
    "pump_pressure_Pa",
    "vapour_temperature_K",
    "outlet_temperature_K",
    "heat_rate_W",
)
_MOST_ROWS, _MOST_CURVES = 25, 7


def _text(key: str, unit: str, value: Any) -> str:
    value = scaled(key, unit, value)[0]
    return number(value) if isinstance(value, float) else str(value)


def _mark_runs(axes: Any, about: dict[str, Any], x: str, y: str) -> None:
    runs = [run for run in about["runs"] if y in run["measured"]]
    series = Counter(run["label"].split()[0] for run in runs)
    by_label = 1 < len(series) <= 3 and max(series.values()) > 1
    markers: dict[str, str] = defaultdict(cycle("osd^").__next__)
    for run in runs:
        name = run["label"].split()[0] if by_label else ""
        axes.errorbar(
            scaled(x, about["units"][x], run["settings"][x])[0],
            run["measured"][y] - ZERO_CELSIUS * is_temperature(y),
            run["uncertainty"].get(y),
            fmt=f"k{markers[name]}",
            mfc="white" if run["flag"] else "black",
            ms=4,
            lw=0.8,
            capsize=2,
            label=", ".join(
                filter(None, ["Measured", literal(name), "flagged" * bool(run["flag"])])
            ),
        )


def _plot(columns: dict[str, list[str]], about: dict[str, Any], y: str) -> Plot:
    units = about["units"]
    x = max(
        units,
        key=lambda key: (
            isinstance(scaled(key, "", columns[key][0])[0], float),
            len(set(columns[key])),
        ),
    )
    figure, axes = new_plot(
        literal(setting_label(x, x, units[x])),
        literal(setting_label(describe(y)[0], y, describe(y)[1])),
    )
    values, curves = to_numbers(columns[y]) - ZERO_CELSIUS * is_temperature(y), defaultdict(list)
    for row in np.flatnonzero(np.isfinite(values)):
        others = [
            f"{key} = {_text(key, unit, columns[key][row])} {scaled(key, unit, 0)[1]}"
            for key, unit in units.items()
            if key != x
        ]
        place = scaled(x, units[x], columns[x][row])[0]
        curves[", ".join(map(str.strip, others)) or "Model"].append((place, values[row]))
    named = not all(isinstance(place, float) for points in curves.values() for place, _ in points)
    for label, points in curves.items():
        places, heights = zip(
            *([(literal(str(p)), h) for p, h in points] if named else sorted(points)), strict=True
        )
        style = "o" if named else "-" if len(points) > 25 else ".-"
        axes.plot(
            places, heights, style, label=literal(label) if len(curves) <= _MOST_CURVES else None
        )
    if not named:
        _mark_runs(axes, about, x, y)
    add_legend(figure, 2)
    return Plot("sweep", f"{describe(y)[0]} over {x}.", figure)


def build_section(files: ResultFiles) -> Section:
    """From sweep.csv and sweep.json."""
    about, columns = files.document("sweep.json"), files.cells("sweep.csv")
    with files.reading("sweep.csv"):
        exchangers = [key for key in columns if key.endswith(".effectiveness")][:1]
        figures = [key for key in (*exchangers, *_HEADLINE) if any(columns.get(key, ()))][:3]
        warnings = [
            f"Point {row + 1} of the sweep failed: {error}"
            for row, error in enumerate(columns["error"])
            if error
        ]
        if warned := [text for text in columns["warnings"] if text]:
            warnings.append(
                f"sweep.csv has warnings on {len(warned)} of its points. The first: {warned[0]}"
            )
        if wanted := about["plot"]:
            if any(isinstance(scaled("", "", cell)[0], float) for cell in columns.get(wanted, ())):
                figures = list(dict.fromkeys([wanted, *figures]))
            else:
                warnings.append(f'--plot: "{wanted}" is no column of numbers in sweep.csv.')
        units = about["units"] | {key: describe(key)[1] for key in figures}
        count = len(columns["converged"])
        shown = np.unique(np.linspace(0, count - 1, _MOST_ROWS).round().astype(int))
        table = TextTable(
            f"{shown.size} of {count} points" if shown.size < count else f"{count} points",
            [
                setting_label(key if key in about["units"] else describe(key)[0], key, unit)
                for key, unit in units.items()
            ],
            [[_text(key, unit, columns[key][row]) for key, unit in units.items()] for row in shown],
        )
        plots = [_plot(columns, about, figures[0])] if figures else []
        return Section("Sweep", (), [table], plots, warnings[:10] + warnings[10:][-1:])
