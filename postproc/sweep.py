"""Presents a sweep as a table and a plot, with any measured points."""

from collections import Counter, defaultdict
from itertools import cycle
from typing import Any

import numpy as np

from fv.core.constants import ZERO_CELSIUS
from fv.core.warning_codes import gravest_points
from fv.results.keys import is_temperature
from fv.results.reader import ResultFiles, to_numbers
from postproc.labels import describe, format_number, in_display_units, setting_label
from postproc.style import Plot, Section, TextTable, add_legend, escape_label, new_plot

_DEFAULT_RESULTS = (
    *("enhancement.performance_factor", "enhancement.nusselt_ratio", "enhancement.friction_ratio"),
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


def _cell_text(key: str, unit: str, value: Any) -> str:
    value = in_display_units(key, unit, value)[0]
    return format_number(value) if isinstance(value, float) else str(value)


def _mark_measured(axes: Any, metadata: dict[str, Any], x: str, y: str) -> None:
    runs = [run for run in metadata["runs"] if y in run["measured"]]
    series = Counter(run["label"].split()[0] for run in runs)
    by_label = 1 < len(series) <= 3 and max(series.values()) > 1
    markers: dict[str, str] = defaultdict(cycle("osd^").__next__)
    for run in runs:
        name = run["label"].split()[0] if by_label else ""
        axes.errorbar(
            in_display_units(x, metadata["units"][x], run["settings"][x])[0],
            run["measured"][y] - ZERO_CELSIUS * is_temperature(y),
            run["uncertainty"].get(y),
            fmt=f"k{markers[name]}",
            mfc="white" if run["flag"] else "black",
            ms=4,
            lw=0.8,
            capsize=2,
            label=", ".join(
                filter(None, ["Measured", escape_label(name), "flagged" * bool(run["flag"])])
            ),
        )


def _plot(columns: dict[str, list[str]], metadata: dict[str, Any], y: str) -> Plot:
    """Plot the result `y` against one varied key, with a curve for each setting of the others.

    The key on the axis is the one with the most values. A key of numbers is preferred to one of
    text.
    """
    units = metadata["units"]
    x = max(
        units,
        key=lambda key: (
            isinstance(in_display_units(key, "", columns[key][0])[0], float),
            len(set(columns[key])),
        ),
    )
    figure, axes = new_plot(
        escape_label(setting_label(x, x, units[x])),
        escape_label(setting_label(describe(y)[0], y, describe(y)[1])),
    )
    values, curves = to_numbers(columns[y]) - ZERO_CELSIUS * is_temperature(y), defaultdict(list)
    for row in np.flatnonzero(np.isfinite(values)):
        others = [
            f"{key} = {_cell_text(key, unit, columns[key][row])} "
            f"{in_display_units(key, unit, 0)[1]}"
            for key, unit in units.items()
            if key != x
        ]
        place = in_display_units(x, units[x], columns[x][row])[0]
        curves[", ".join(map(str.strip, others)) or "Model"].append((place, values[row]))
    named = not all(isinstance(place, float) for points in curves.values() for place, _ in points)
    for label, points in curves.items():
        places, heights = zip(
            *([(escape_label(str(p)), h) for p, h in points] if named else sorted(points)),
            strict=True,
        )
        style = "o" if named else "-" if len(points) > 25 else ".-"
        axes.plot(
            places,
            heights,
            style,
            label=escape_label(label) if len(curves) <= _MOST_CURVES else None,
        )
    if not named:
        _mark_measured(axes, metadata, x, y)
    add_legend(figure, 2)
    return Plot("sweep", f"{describe(y)[0]} against {x}.", figure)


def build_section(files: ResultFiles) -> Section:
    """Return the report's section for sweep.csv and sweep.json."""
    metadata, columns = files.document("sweep.json"), files.cells("sweep.csv")
    with files.reading("sweep.csv"):
        exchangers = [key for key in columns if key.endswith(".effectiveness")][:1]
        results = [key for key in (*exchangers, *_DEFAULT_RESULTS) if any(columns.get(key, ()))][:3]
        failures = [
            f"Point {row + 1} of the sweep failed: {error}"
            for row, error in enumerate(columns["error"])
            if error
        ]
        warnings = failures[:10]
        if warned := gravest_points(columns):
            warnings.append(
                f"sweep.csv has warnings on {len(warned)} of its points. The gravest are at point "
                f"{warned[0] + 1}: {columns['warnings'][warned[0]]}"
            )
        if wanted := metadata["plot"]:
            if any(
                isinstance(in_display_units("", "", cell)[0], float)
                for cell in columns.get(wanted, ())
            ):
                results = list(dict.fromkeys([wanted, *results]))
            else:
                warnings.append(f'--plot: "{wanted}" is no column of numbers in sweep.csv.')
        units = metadata["units"] | {key: describe(key)[1] for key in results}
        count = len(columns["converged"])
        shown = np.unique(np.linspace(0, count - 1, _MOST_ROWS).round().astype(int))
        table = TextTable(
            f"{shown.size} of {count} points" if shown.size < count else f"{count} points",
            [
                setting_label(key if key in metadata["units"] else describe(key)[0], key, unit)
                for key, unit in units.items()
            ],
            [
                [_cell_text(key, unit, columns[key][row]) for key, unit in units.items()]
                for row in shown
            ],
        )
        plots = [_plot(columns, metadata, results[0])] if results else []
        return Section("Sweep", (), [table], plots, warnings)
