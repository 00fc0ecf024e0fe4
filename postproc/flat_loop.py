"""Sketches a flat loop from its resolved case and its summary."""

from collections.abc import Mapping
from typing import Any

from matplotlib.patches import Rectangle

from postproc.labels import format_number, format_value, magnitude
from postproc.style import Plot, escape_label, new_figure

_METAL, _VAPOUR, _LIQUID, _WICK = "#D9B08C", "#FFF3D6", "#9AD0F0", "#A9A9A9"
_LABEL = {"fontsize": 8, "ha": "center", "textcoords": "offset points"}


def _millimetres(table: Mapping[str, Any], *keys: str) -> list[float]:
    """Return lengths of a resolved case, which holds them in metres, in millimetres."""
    return [1e3 * magnitude(table[key]) for key in keys]


def _draw_box(axes: Any, x: float, y: float, length: float, width: float, **style: Any) -> None:
    """Draw a rectangle that starts at x and is centred on y."""
    axes.add_patch(Rectangle((x, y - width / 2), length, width, ec="0.25", lw=0.6, **style))


def _draw_cavity(axes: Any, table: Mapping[str, Any], start: float, **style: Any) -> float:
    """Draw the evaporator or the condenser, and return its outer length."""
    keys = ("outer_length", "outer_width", "inner_length", "inner_width")
    length, width, inner_length, inner_width = _millimetres(table, *keys)
    _draw_box(axes, start, 0, length, width, facecolor=_METAL)
    _draw_box(axes, start + (length - inner_length) / 2, 0, inner_length, inner_width, **style)
    return length


def _draw_plan(axes: Any, case: Mapping[str, Any], summary: Mapping[str, Any]) -> None:
    evaporator, condenser = case["evaporator"], case["condenser"]
    lines = [_millimetres(case[name], "length", "width") for name in ("vapour_line", "liquid_line")]
    (gap,) = _millimetres(case["sheets"], "gap_width")
    width, opening, hot_inside = _millimetres(
        evaporator, "outer_width", "inner_width", "inner_length"
    )
    cold_width, cold_inside = _millimetres(condenser, "outer_width", "inner_length")
    between = (lines[0][0] + lines[1][0]) / 2
    start = _draw_cavity(axes, evaporator, 0, facecolor=_WICK, hatch="....")
    end = _draw_cavity(axes, condenser, start + between, facecolor=_VAPOUR)
    _draw_box(axes, start, 0, between, width, facecolor=_METAL)
    if gap:
        _draw_box(axes, start, 0, between, gap, facecolor="white")
    first, last = (start + hot_inside) / 2, start + between + (end - cold_inside) / 2
    edge = max(width, cold_width) / 2
    for side, name, colour, (length, bore) in zip(
        (1, -1), ("Vapour", "Liquid"), (_VAPOUR, _LIQUID), lines, strict=True
    ):
        y = side * min((width + gap) / 4, (opening - bore) / 2)
        middle, half_arrow = start + between / 2, side * between / 4
        _draw_box(axes, first, y, last - first, bore, facecolor=colour)
        axes.annotate(
            "", (middle + half_arrow, y), (middle - half_arrow, y), arrowprops={"arrowstyle": "->"}
        )
        text = f"{name} line\n{length:.4g} × {bore:.3g} mm"
        level = "bottom" if side > 0 else "top"
        axes.annotate(text, (middle, side * edge), (0, side * 4), va=level, **_LABEL)
    facing = "faces down" if condenser["orientation"] == "downward" else "vertical"
    for x, key, above in (
        (start / 2, "evaporator", f"Evaporator\n{format_number(summary['heat_rate_W'])} W in"),
        (start + between + end / 2, "condenser", f"Condenser\n{facing}"),
    ):
        wall = format_value("temperature_K", summary[f"{key}_wall_temperature_K"])
        axes.annotate(above, (x, edge), (0, 4), va="bottom", **_LABEL)
        axes.annotate(f"Wall\n{wall}", (x, -edge), (0, -4), va="top", **_LABEL)
    axes.set(xlim=(-1, start + between + end + 1), ylim=(-edge - 1, edge + 1), aspect="equal")


def _draw_section(axes: Any, case: Mapping[str, Any], summary: Mapping[str, Any]) -> None:
    cover, depth = _millimetres(case["sheets"], "cover_thickness", "channel_depth")
    width, inside = _millimetres(case["evaporator"], "outer_width", "inner_width")
    vapour, half = summary["vapour_temperature_K"], cover + depth
    _draw_box(axes, -width / 2, 0, width, 2 * half, facecolor=_METAL)
    _draw_box(axes, -inside / 2, depth / 2, inside, depth, facecolor=_VAPOUR)
    _draw_box(axes, -inside / 2, -depth / 2, inside, depth, facecolor=_WICK, hatch="....")
    space = "Frozen" if summary["charge_volume_m3"] else "Empty"
    if vapour is not None:
        fluid = escape_label(case["charge"].get("fluid", "the table's fluid"))
        space = f"Vapour: {fluid} at {format_value('temperature_K', vapour)}"
    for text, y, place in (
        (f"Lid, {cover:.3g} mm", depth + cover / 2, 0.75),
        (space, depth / 2, 0.25),
        (f"Wick, {depth:.3g} mm, porosity {case['wick']['porosity']:g}", -depth / 2, -0.25),
        (f"Base, {cover:.3g} mm, heated", -depth - cover / 2, -0.75),
    ):
        axes.annotate(
            text,
            (0.45 * inside, y),
            (0.6 * width, 1.3 * place * half),
            fontsize=8,
            va="center",
            arrowprops={"arrowstyle": "-", "linewidth": 0.6, "relpos": (0, 0.5)},
        )
    axes.set(xlim=(-0.55 * width, 1.25 * width), ylim=(-1.3 * half, 1.3 * half))


def sketch(case: dict[str, Any], summary: dict[str, Any]) -> Plot:
    """Draw the device laid flat, above a section through its evaporator."""
    figure, (plan, section) = new_figure(2, size=(6.4, 3.8))
    plan.get_gridspec().set_height_ratios((2, 1))
    _draw_plan(plan, case, summary)
    _draw_section(section, case, summary)
    for axes in (plan, section):
        axes.set_axis_off()
    return Plot(
        "flat-loop",
        "The device laid flat, with both lines drawn straight at their mean length, and a section "
        "through the evaporator with its thickness not to scale.",
        figure,
    )
