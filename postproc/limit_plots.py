"""What bounds a two-phase tube: its limits, and the pressures along a wick."""

import numpy as np

from fv.core.arrays import Array
from fv.core.constants import ZERO_CELSIUS
from postproc.labels import POSITION, short_name
from postproc.run import Run
from postproc.style import COLOURS, Plot, add_legend, new_figure

_MOST_DECADES = 5


def _path(run: Run) -> tuple[Array, Array]:
    """The vapour's temperature in °C and the heat that it carries, at each time of a run."""
    states = run.files.table("history") if "time" in run.case else run.summary
    celsius = np.atleast_1d(states["vapour_temperature_K"]) - ZERO_CELSIUS
    return celsius, np.abs(np.atleast_1d(states["vapour_heat_rate_W"]))


def limit_chart(run: Run) -> Plot:
    """Every limit against the vapour's temperature, and the operating point."""
    limits = run.files.table("limits")
    figure, (axes,) = new_figure(size=(6.4, 4.6))
    celsius = limits.pop("vapour_temperature_K") - ZERO_CELSIUS
    lowest, (temperatures, heats) = np.min(list(limits.values()), axis=0), _path(run)
    most, own = heats.max(), run.summary["limits_W"].values()
    sizes = [size for size in (most, lowest.max(), *own) if size and size > 1e-6] or [1.0]
    bottom = min(sizes) / 10
    top = max(min(3 * max(sizes), bottom * 10**_MOST_DECADES), 10 * most, 3 * lowest.max())
    for key, values in limits.items():
        label = short_name(key) + ": zero" * (not values.any())
        axes.plot(celsius, np.maximum(values, bottom / 2), label=label)
    within = np.maximum(lowest, bottom / 2)
    axes.fill_between(celsius, bottom / 2, within, color="0.9", label="Within all")
    if heats.size > 1:
        axes.plot(temperatures, np.maximum(heats, bottom / 2), "k", lw=1, label="The run")
    label = "Its end" if heats.size > 1 else "Operating point"
    label += ", below the scale" * bool(heats[-1] < bottom)
    axes.plot(temperatures[-1], max(heats[-1], bottom), "ko", label=label, clip_on=False, zorder=5)
    axes.set(xlabel="Vapour temperature (°C)", ylabel="Heat rate (W)", yscale="log")
    axes.set_ylim(bottom, top)
    add_legend(figure)
    return Plot("limits", "The operating limits, and what the vapour carries.", figure)


def wick_pressures(run: Run) -> Plot:
    """The liquid's and the vapour's pressure, and the capillary pressure that is left."""
    figure, (upper, lower) = new_figure(2, size=(6.4, 5))
    axial, z, saturation = run.axial, run.axial["z_m"], run.summary["vapour_pressure_Pa"]
    upper.plot(z, axial["vapour_pressure_Pa"] - saturation, color=COLOURS[1], label="Vapour")
    upper.plot(z, axial["liquid_pressure_Pa"] - saturation, color=COLOURS[0], label="Liquid")
    upper.set_ylabel("Pressure over saturation (Pa)")
    lower.plot(z, axial["capillary_pressure_left_Pa"], color=COLOURS[2])
    lower.axhline(0, color="0.4", lw=0.8)
    lower.set(xlabel=POSITION, ylabel="Capillary pressure left (Pa)")
    if dry := run.summary["dry_length_m"]:
        length = run.summary["regions"][0]["to_m"]
        at_start = axial["wetted_share"][0] < 1
        for axes in (upper, lower):
            span = (0, dry) if at_start else (length - dry, length)
            axes.axvspan(*span, color="0.9", zorder=0, label="Dry")
    lower.sharex(upper)
    add_legend(figure)
    return Plot(
        "pressures", "The pressures along the tube. The wick dries where none is left.", figure
    )
