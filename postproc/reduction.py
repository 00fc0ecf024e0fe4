"""The tables and plots of a reduced log, from reduction.json."""

import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from fv.core.constants import ZERO_CELSIUS
from fv.results.keys import is_temperature
from fv.results.reader import ResultFiles
from postproc import labels
from postproc.style import (
    COLOURS,
    Plot,
    Section,
    TextTable,
    add_legend,
    literal,
    new_figure,
    new_plot,
)

Entry = Mapping[str, Any]

_NAMES = {
    "ghajar_tam": "Ghajar-Tam",
    "tam_ghajar": "Tam-Ghajar",
    "groll_rosler": "Groll-Rösler",
}
_SHARES = {"balance_deviation"}
_COEFFICIENT = "heat_transfer_coefficient_W_m2K"
_MOST_PANELS = 12
_LINES = ("--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))


def _model_name(model: str) -> str:
    return _NAMES.get(model, model.replace("_", " ").capitalize())


def _shown(key: str, value: float) -> float:
    """Temperatures in Celsius, and shares in per cent."""
    if is_temperature(key):
        return value - ZERO_CELSIUS
    return 100 * value if key in _SHARES else value


def _heading(key: str) -> str:
    name, unit = labels.describe(key)
    unit = "°C" if is_temperature(key) else "%" if key in _SHARES else unit
    return f"{name} [{unit}]" if unit else name


def _cells(key: str, figure: Entry | None, models: Iterable[str] = ()) -> list[str]:
    """A figure and its predictions, rounded to two digits of its uncertainty."""
    if figure is None or figure["value"] is None:
        return ["", *("" for _ in models)]
    spread = (figure["uncertainty"] or 0.0) * (100 if key in _SHARES else 1)
    places = max(1 - math.floor(math.log10(spread)), 0) if spread > 0 else None

    def rounded(value: float) -> str:
        return labels.number(value) if places is None or places > 9 else f"{value:.{places}f}"

    predicted = (figure.get("predicted", {}).get(model) for model in models)
    return [
        f"{rounded(_shown(key, figure['value']))} ± {rounded(spread)}",
        *("" if value is None else rounded(_shown(key, value)) for value in predicted),
    ]


def _models(figures: Iterable[Entry | None]) -> list[str]:
    """The simulation first."""
    found = dict.fromkeys(model for figure in figures if figure for model in figure["predicted"])
    return sorted(found, key=lambda model: model != "simulation")


def _window_title(window: Entry) -> str:
    return f"Window {window['name']}: {window['from_s']:.0f} s to {window['to_s']:.0f} s"


def _beside_models(key: str, figure: Entry) -> list[str]:
    """The figure, its simulation, and the other models in one cell, so that the table is narrow."""
    models = [model for model in figure["predicted"] if model != "simulation"]
    measured, simulated, *others = _cells(key, figure, ["simulation", *models])
    named = (f"{_model_name(model)} {value}" for model, value in zip(models, others, strict=True))
    return [_heading(key), measured, simulated, ", ".join(named)]


def window_tables(document: Entry) -> list[TextTable]:
    """For each window, the figures of the whole rig beside their predictions."""
    return [
        TextTable(
            _window_title(window),
            ["Figure", "Measured", "Simulation", "Correlations"],
            [_beside_models(key, figure) for key, figure in window["figures"].items()],
        )
        for window in document["windows"]
    ]


def _local_key(document: Entry) -> str:
    return "nusselt" if document["kind"] == "pipe" else _COEFFICIENT


def _station_table(window: Entry, key: str) -> TextTable:
    stations = window["stations"]
    models = _models(station["figures"].get(key) for station in stations)
    others = ("sensor_temperature_K", "inner_wall_temperature_K")
    rows = [
        [
            station["channel"],
            f"{station['position_m']:.4g}",
            *(_cells(other, station["figures"].get(other))[0] for other in others),
            *_cells(key, station["figures"].get(key), models),
        ]
        for station in stations
    ]
    headings = ["Channel", "z [m]", *map(_heading, (*others, key)), *map(_model_name, models)]
    return TextTable(f"The wall sensors in window {window['name']}", headings, rows)


def _calibration_table(calibration: Entry) -> TextTable:
    key = "contact_resistance_m2K_W"
    source = calibration.get("table") or (
        f"window {calibration['window']}, which is thereby made to agree with "
        f"{_model_name(calibration['reference'].replace('-', '_'))} and is no independent result"
    )
    rows = [
        [sensor["channel"], f"{sensor['position_m']:.4g}", *_cells(key, sensor["figures"][key])]
        for sensor in calibration["sensors"]
    ]
    return TextTable(
        f"Contact resistances from {source}", ["Channel", "z [m]", _heading(key)], rows
    )


def _numbers(values: Iterable[float | None]) -> Any:
    return np.array([np.nan if value is None else value for value in values], dtype=float)


def _measured(axes: Any, x: Any, key: str, figures: Sequence[Entry], **style: Any) -> None:
    values = _shown(key, _numbers(figure["value"] for figure in figures))
    spreads = _numbers(figure["uncertainty"] for figure in figures)
    style = {"label": "Measured", "color": "black"} | style
    axes.errorbar(x, values, spreads, fmt="o", markersize=3.5, capsize=2, lw=0.9, zorder=3, **style)


def _history_plot(document: Entry) -> Plot:
    figure, axes = new_plot("Time [min]", "Temperature [°C]")
    minutes = _numbers(document["history"]["time_s"]) / 60
    for key, values in document["history"]["temperatures_K"].items():
        wall = key.startswith("wall.")
        style: dict[str, Any] = {"color": "0.55", "lw": 0.6} if wall else {"lw": 1.4, "zorder": 3}
        label = "Wall sensors" if wall else key.replace("_", " ").replace(".", " ").capitalize()
        axes.plot(minutes, _numbers(values) - ZERO_CELSIUS, label=label, **style)
    axes.margins(y=0.12)
    for window in document["windows"]:
        start, end = window["from_s"] / 60, window["to_s"] / 60
        axes.axvspan(start, end, color=COLOURS[2], alpha=0.13, lw=0, label="Reduced windows")
        if len(document["windows"]) <= _MOST_PANELS:
            place = {"transform": axes.get_xaxis_transform(), "ha": "center", "va": "top"}
            axes.text((start + end) / 2, 0.99, literal(window["name"][:12]), fontsize=9, **place)
    add_legend(figure, 4)
    return Plot(
        "reduction_log", "The logged temperatures, and the windows that were reduced.", figure
    )


def _style(models: Sequence[str], model: str) -> dict[str, Any]:
    index = models.index(model)
    line = "-" if model == "simulation" else _LINES[index % len(_LINES)]
    return {"color": COLOURS[index % 6], "linestyle": line, "lw": 1.3, "label": _model_name(model)}


def _with_key(window: Entry, key: str) -> tuple[list[float], list[Entry]]:
    found = [
        (s["position_m"], s["figures"][key]) for s in window["stations"] if key in s["figures"]
    ]
    return [position for position, _ in found], [figure for _, figure in found]


def _panels(windows: Sequence[Entry], y_label: str) -> tuple[Any, list[Any]]:
    columns = min(len(windows), 3)
    rows = -(-len(windows) // columns)
    figure, panels = new_figure(rows, columns, (max(6.4, 3.3 * columns), 1.0 + 2.8 * rows))
    for index, axes in enumerate(panels):
        axes.set_visible(index < len(windows))
        axes.set(xlabel="Position z [m]", ylabel="" if index % columns else y_label)
    for axes, window in zip(panels, windows, strict=False):
        axes.set_title(f"Window {literal(window['name'][:24])}", fontsize=10)
    return figure, panels


def _logarithmic(axes: Any, figures: Sequence[Entry]) -> None:
    """Models of phase change differ by decades. An error bar may run off the axis."""
    values = _numbers(v for f in figures for v in (f["value"], *f["predicted"].values()))
    if (values := values[values > 0]).size:
        axes.set(yscale="log", ylim=(values.min() / 2.5, values.max() * 2.5))


def _end_of(window: Entry, sign: int) -> Entry:
    """The window with only the sensors at which the heat flux has this sign."""
    fluxes = [(s, s["figures"].get("wall_heat_flux_W_m2")) for s in window["stations"]]
    return {**window, "stations": [s for s, flux in fluxes if flux and sign * flux["value"] > 0]}


def _local_plot(windows: Sequence[Entry], key: str, name: str, what: str) -> Plot | None:
    if not (windows := [window for window in windows if _with_key(window, key)[0]][:_MOST_PANELS]):
        return None
    figure, panels = _panels(windows, _heading(key).replace(" [", "\n["))
    models = _models(f for window in windows for f in _with_key(window, key)[1])
    for axes, window in zip(panels, windows, strict=False):
        positions, figures = _with_key(window, key)
        _measured(axes, positions, key, figures)
        for model in models:
            predicted = _numbers(figure["predicted"].get(model) for figure in figures)
            if np.isfinite(predicted).any():
                axes.plot(positions, predicted, marker=".", markersize=3, **_style(models, model))
        if key == _COEFFICIENT:
            _logarithmic(axes, figures)
        else:
            axes.set_ylim(bottom=0)
    add_legend(figure, 7 if len(windows) > 2 else 4)
    caption = f"{what} at the wall sensors, with 95 % uncertainties, beside the models."
    return Plot(f"reduction_{name}", caption, figure)


def _temperature_plot(windows: Sequence[Entry]) -> Plot:
    figure, panels = _panels(windows, "Temperature [°C]")
    for axes, window in zip(panels, windows, strict=False):
        profile = window["simulated_profile"]
        for colour, (name, key) in zip(
            COLOURS,
            (
                ("Outer wall", "outer_wall_temperature_K"),
                ("Inner wall", "inner_wall_temperature_K"),
                ("Bulk", "bulk_temperature_K"),
                ("Vapour", "vapour_temperature_K"),
            ),
            strict=False,
        ):
            if key in profile:
                values = _numbers(profile[key]) - ZERO_CELSIUS
                axes.plot(profile["z_m"], values, color=colour, lw=1.2, label=f"{name}, simulated")
            if (found := _with_key(window, key))[0]:
                _measured(axes, found[0], key, found[1], color=colour, label=f"{name}, reduced")
        if vapour := window["figures"].get("vapour_temperature_K"):
            level = vapour["value"] - ZERO_CELSIUS
            axes.axhline(level, color=COLOURS[3], lw=1, ls="--", label="Vapour, measured")
        positions, figures = _with_key(window, "sensor_temperature_K")
        readings = _numbers(figure["value"] for figure in figures) - ZERO_CELSIUS
        axes.plot(positions, readings, "x", color="black", markersize=4, label="Sensor")
    add_legend(figure, 4 if len(windows) > 2 else 3)
    return Plot("reduction_temperatures", "Temperatures along the tube.", figure)


def _trend_plot(windows: Sequence[Entry], across: str, keys: Sequence[str]) -> Plot | None:
    keys = [key for key in keys if any(key in window["figures"] for window in windows)]
    if not keys:
        return None
    figure, panels = new_figure(1, len(keys), (max(6.4, 4.4 * len(keys)), 4.0))
    models = _models(window["figures"].get(key) for window in windows for key in keys)
    for axes, key in zip(panels, keys, strict=True):
        found = [window["figures"] for window in windows if key in window["figures"]]
        found.sort(key=lambda figures: figures[across]["value"] or 0.0)
        x = _numbers(figures[across]["value"] for figures in found)
        _measured(axes, x, key, [figures[key] for figures in found])
        for model in models:
            predicted = _numbers(figures[key]["predicted"].get(model) for figures in found)
            if np.isfinite(predicted).any():
                axes.plot(x, predicted, marker="s", markersize=3, **_style(models, model))
        if key.endswith("_W_m2K"):
            _logarithmic(axes, [figures[key] for figures in found])
        axes.set(xlabel=_heading(across), ylabel=_heading(key).replace(" [", "\n["))
    add_legend(figure, 6 if len(models) < 6 and len(keys) > 1 else 4)
    return Plot("reduction_runs", "The windows against each other, beside the models.", figure)


def plots(document: Entry) -> list[Plot]:
    """The log, the first twelve windows along the tube, and all windows against each other."""
    windows, key = document["windows"], _local_key(document)
    found: list[Plot | None] = [_history_plot(document)]
    if sensed := [window for window in windows if window["stations"]][:_MOST_PANELS]:
        found.append(_temperature_plot(sensed))
    if document["kind"] == "pipe":
        found.append(_local_plot(windows, key, "nusselt", "Nusselt numbers"))
        found.append(_trend_plot(windows, "reynolds", ("mean_nusselt", "friction_factor")))
    else:
        for sign, name in ((1, "boiling"), (-1, "condensing")):
            ends = [_end_of(window, sign) for window in windows]
            found.append(_local_plot(ends, key, name, f"{name.capitalize()} coefficients"))
        keys = ("resistance_K_W", "evaporator_coefficient_W_m2K")
        found.append(_trend_plot(windows, "heat_rate_W", keys))
    return [plot for plot in found if plot]


def _section(document: Entry) -> Section:
    log, tables = document["log"], []
    for window, table in zip(document["windows"], window_tables(document), strict=True):
        tables.append(table)
        if window["stations"]:
            tables.append(_station_table(window, _local_key(document)))
    if "calibration" in document:
        tables.append(_calibration_table(document["calibration"]))
    text = [
        f"{log['file']} has {log['scans']} scans over {log['duration_s']:.0f} s. Each uncertainty "
        "is the half-width of a 95 % interval, propagated to first order."
    ]
    if sources := sorted(set(document["sources"].values())):
        text.append(f"Sources: {'; '.join(sources)}.")
    return Section("Reduction of the log", text, tables, plots(document), document["warnings"])


def build_section(files: ResultFiles) -> Section:
    """The part of a report that shows the reduction in a results folder."""
    with files.reading(name := "reduction.json"):
        return _section(files.document(name))


# BEGIN TRANSITION
def section(folder: Path) -> Section:
    return build_section(ResultFiles(folder))


# END TRANSITION
