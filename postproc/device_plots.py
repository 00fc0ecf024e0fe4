"""Plots of two-phase devices, of transients, and of the iteration."""

from collections.abc import Iterator, Mapping

import numpy as np

from fv.core.constants import ZERO_CELSIUS
from fv.results.keys import is_temperature
from postproc.intervals import shade
from postproc.labels import POSITION, describe, magnitude, number, short_name
from postproc.limit_plots import limit_chart, wick_pressures
from postproc.run import Run
from postproc.style import COLOURS, Plot, add_legend, literal, new_figure, new_plot


def _bars(name: str, caption: str, label: str, values: Mapping[str, float | None]) -> Plot:
    shown = {short_name(key): value for key, value in values.items() if value is not None}
    figure, (axes,) = new_figure(size=(6.4, 1.0 + 0.36 * len(shown)))
    colours = [COLOURS[value < 0] for value in shown.values()]
    bars = axes.barh(list(shown), list(shown.values()), color=colours)
    axes.bar_label(bars, [number(value, 3) for value in shown.values()], padding=3, fontsize=9)
    axes.use_sticky_edges = min(shown.values(), default=0) >= 0
    axes.margins(x=0.2)
    axes.invert_yaxis()
    axes.set_xlabel(label)
    return Plot(name, caption, figure)


def _wall(run: Run) -> Plot:
    figure, (upper, lower) = new_figure(2, size=(6.4, 5))
    axial, z = run.axial, run.axial["z_m"]
    for key in ("outer_wall", "inner_wall", "vapour", "jacket_bulk"):
        if (column := f"{key}_temperature_K") in axial:
            values = axial[column] - ZERO_CELSIUS
            if key == "jacket_bulk":  # Two jackets that touch are still two streams.
                values[np.searchsorted(z, run.span("evaporator")[1]) % z.size] = np.nan
            upper.plot(z, values, label=short_name(key))
            shade(upper, run.bands(), column)
    run.mark_probes(upper, "outer_wall_temperature_K")
    for name in run.case.keys() & {"evaporator", "condenser"}:
        run.mark(upper, f"{name}_wall_temperature_K", sum(run.span(name)) / 2)
    run.mark(
        upper, "highest_wall_temperature_K", z[np.nanargmax(axial["outer_wall_temperature_K"])]
    )
    upper.set_ylabel("Temperature (°C)")
    lower.plot(z, axial["wall_heat_flux_W_m2"] / 1000, color="0.2")
    shade(lower, run.bands(), "wall_heat_flux_W_m2", 1e-3)
    lower.set(xlabel=POSITION, ylabel="Flux to the vapour (kW/m²)")
    if run.summary.get("dry_length_m"):
        wet = lower.twinx()
        wet.plot(z, 100 * axial["wetted_share"], ":", color=COLOURS[3], label="Wet share")
        wet.set(ylabel="Wet share of the wall (%)", ylim=(0, 105))
        wet.grid(False)
    add_legend(figure, 4)
    caption = "Temperatures along the tube, and the flux that evaporates or condenses."
    return Plot("wall", run.caption(caption), figure)


def two_phase_plots(run: Run) -> Iterator[Plot]:
    """The plots that a two-phase device's results allow."""
    if "mesh" in run.summary and run.case["kind"] != "pipe":
        yield _wall(run)
        if "liquid_pressure_Pa" in run.axial:
            yield wick_pressures(run)
        if "limits.csv" in run.files:  # Earlier releases wrote none.
            yield limit_chart(run)
    if chain := run.summary.get("resistances_K_W"):
        yield _bars(
            "resistances",
            "The chain of resistances, from source to sink.",
            "Resistance (K/W)",
            chain,
        )
    if budget := run.summary.get("pressure_budget_Pa"):
        yield _bars(
            "pressure_budget",
            "The pressure budget: the drive, and the losses that use it up.",
            "Pressure (Pa)",
            budget,
        )


def history_plot(run: Run) -> Plot:
    """Temperatures and heat over time."""
    history = run.files.table("history")
    dries = bool(np.any(history.get("dry_length_m", 0.0)))
    figure, (upper, lower, *rest) = new_figure(2 + dries, size=(6.4, 5.6 + 1.6 * dries))
    for axes in rest:
        axes.plot(history["time_s"], history["dry_length_m"], color="0.2")
        axes.set(ylabel="Dry length (m)", ylim=(0, None))
    hottest = history.pop("highest_wall_temperature_K", None)
    keys = [key for key in history if is_temperature(key)]
    probes = [
        key
        for key in keys
        if key.startswith("probes.") and key.endswith("outer_wall_temperature_K")
    ]
    outlets = [keys[0], *(key for key in keys if key.startswith("jackets."))]
    for key in [*outlets[:3], *probes[:4]] if probes else keys[:5]:
        upper.plot(
            history["time_s"],
            history[key] - ZERO_CELSIUS,
            label=literal(describe(key)[0].replace(" temperature", "")),
        )
        shade(upper, run.bands("history"), key)
    if hottest is not None:
        upper.plot(history["time_s"], hottest - ZERO_CELSIUS, "k:", label="Highest wall")
    lower.plot(history["time_s"], history["heat_in_W"], "k-", label="Heat in")
    lower.plot(history["time_s"], history["heat_out_W"], "k--", label="Heat out")
    upper.set_ylabel("Temperature (°C)")
    lower.set_ylabel("Heat rate (W)")
    figure.axes[-1].set_xlabel("Time (s)")
    add_legend(figure)
    # A held temperature that differs from the wall's draws heat without bound at time zero.
    heats = np.maximum(history["heat_in_W"], history["heat_out_W"])
    later = heats[history["time_s"] > 1e-3 * history["time_s"][-1]].max(initial=0)
    if spike := heats[0] > 3 * later > 0:
        lower.set_ylim(-0.05 * later, 1.2 * later)
    caption = "The transient." + " The heat of its first instants is off the scale." * bool(spike)
    return Plot("history", run.caption(caption), figure)


def residual_plot(run: Run) -> Plot:
    """How the iteration converged; for a transient, in its last stages."""
    residuals = run.files.table("residuals")
    figure, axes = new_plot("Iteration (-)", "Largest relative change (-)")
    last = slice(-40 if "time" in run.case else None, None)
    iterations = residuals.pop("iteration")[last]
    for key, values in residuals.items():
        axes.semilogy(
            iterations, np.maximum(values[last], 1e-16), ".-", label=literal(short_name(key))
        )
    axes.axhline(
        magnitude(run.case["solver"]["tolerance"]), color="0.4", ls=":", label="solver.tolerance"
    )
    axes.xaxis.get_major_locator().set_params(integer=True)
    add_legend(figure, 4)
    return Plot("residuals", "The change of each field in each iteration.", figure)
