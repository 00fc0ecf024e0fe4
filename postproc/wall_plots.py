"""Plots the shear, the pressure and Nu along a wall from which the flow may separate."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fv.core.arrays import Array
from postproc.labels import POSITION_LABEL, format_number, magnitude
from postproc.run import Run
from postproc.streams import SolvedStream, view_caption, window
from postproc.style import COLOURS, Plot, add_legend, new_figure
from postproc.tube_sketch import draw_regions

_MARKS = {"separation": ("v", COLOURS[3]), "reattachment": ("^", COLOURS[2])}
_NEAR_CORNER = 0.25  # Within this share of the radius from a corner, a value may have no bound.
_WEAK = 0.1  # A reversed shear below this share of the highest needs a logarithmic scale.


def _away_from_corners(run: Run) -> Any:
    """Return whether each row is clear of the bore's corners, the inlet and the zones' ends."""
    grid, zones = run.fields.grid, run.case.get("zone", [])
    edges = [magnitude(zone[end]) for zone in zones for end in ("from", "to")]
    places = np.array([0.0, *grid.z[grid.corner_planes], *edges])
    radius = np.where(grid.region_index == 0, grid.r[:, 1:], 0.0).max(axis=1)
    return np.abs(grid.centres[:, None] - places).min(axis=1) > _NEAR_CORNER * radius


def _extremes(run: Run, curves: Sequence[Array], span: tuple[float, float]) -> Array:
    """Return the least and the greatest value over a span, without the peaks at corners."""
    z, values = run.axial["z_m"], np.array(curves)
    known = np.isfinite(values) & (span[0] <= z) & (z <= span[1])
    clear = known & _away_from_corners(run)
    chosen = values[clear if clear.any() else known]
    return np.array([chosen.min(), chosen.max()]) if chosen.size else np.zeros(2)


def _with_margins(low: float, high: float) -> tuple[float, float]:
    margin = 0.08 * (high - low) or 1.0
    return low - margin * (low != 0), high + margin


def readable_range(
    run: Run, curves: Sequence[Array], span: tuple[float, float]
) -> tuple[float, float]:
    """Return limits that hold zero and these curves over a span, but not their corners' peaks."""
    low, high = _extremes(run, curves, span)
    return _with_margins(min(low, 0.0), max(high, 0.0))


def mark_separation(axes: Any, stream: SolvedStream, *, on_wall: bool = False) -> None:
    """Mark where the flow separates and reattaches: on a drawing's wall, or else at zero."""
    for name, (marker, colour) in _MARKS.items():
        if (z := stream.results[f"{name}_position_m"]) is not None:
            height = 1000 * stream.wall_radius(z, upstream=name == "separation") if on_wall else 0
            style = {"mfc": colour, "mec": "black", "mew": 0.6, "ms": 7, "zorder": 5}
            axes.plot(z, height, marker, label=name.capitalize(), clip_on=False, **style)


@dataclass(frozen=True)
class _Wall:
    """The bore's wall, or with the `prefix` of their columns the jackets' inner walls."""

    run: Run
    streams: Sequence[SolvedStream]
    prefix: str

    @cached_property
    def span(self) -> tuple[float, float]:
        """The part of the tube that is shown."""
        return window(self.run, self.streams)

    @property
    def stretches(self) -> list[slice]:
        """The rows of each part of the wall that has no step."""
        return [stream.rows for stream in self.streams] if self.prefix else self.run.stretches()

    def column(self, key: str) -> Array:
        """Return a column of the axial table."""
        return self.run.axial[self.prefix + key]

    def plot(self, axes: Any, key: str, label: str = "At the wall", **style: Any) -> None:
        """Draw a column of the axial table."""
        self.run.plot_column(axes, self.prefix + key, label, self.stretches, **style)


def _draw_shear(axes: Any, wall: _Wall) -> str:
    """Draw the wall shear, and return what the caption must say of it."""
    shear, text = np.full(wall.run.axial["z_m"].size, np.nan), ""
    for stream in wall.streams:
        shear[stream.rows] = stream.wall_shear
    axes.plot(*wall.run.with_gaps(shear, wall.stretches), label="At the wall")
    axes.axhline(0, color="0.3", lw=0.6)
    low, high = _extremes(wall.run, [shear], wall.span)
    least = min(low, -0.1 * high) if np.nanmin(shear) < 0 else 0.0
    axes.set(ylabel="Wall shear (Pa)", ylim=_with_margins(least, max(high, 0.0)))
    if 1e-6 * high < -low < _WEAK * high:
        decade = 10 ** np.floor(np.log10(-low))
        linear = decade * np.ceil(-low / decade)
        powers = decade * 10.0 ** np.arange(1, 9)
        ticks = [-linear, 0.0, linear, *powers[powers > 2 * linear]]
        axes.set_yscale("symlog", linthresh=linear, linscale=0.7)
        axes.set_yticks(ticks, [f"{tick:g}".replace("-", "−") for tick in ticks])
        axes.minorticks_off()
        axes.set_ylim(-1.1 * linear, 1.5 * high)
        text = f" The shear's scale is logarithmic above {linear:g} Pa."
    for stream in wall.streams:
        mark_separation(axes, stream)
    return text


def _draw_pressure(axes: Any, wall: _Wall) -> None:
    wall.plot(axes, "wall_pressure_Pa")
    wall.plot(axes, "pressure_Pa", "Mean over the section", ls="--")
    curves = [wall.column("wall_pressure_Pa"), wall.column("pressure_Pa")]
    axes.set(ylabel="Pressure (Pa)", ylim=_with_margins(*_extremes(wall.run, curves, wall.span)))


def _draw_nusselt(axes: Any, wall: _Wall) -> str:
    """Draw Nu and mark its peak. Return what the caption must say of a peak that is not in view."""
    wall.plot(axes, "nusselt")
    (low, high), text = readable_range(wall.run, [wall.column("nusselt")], wall.span), ""
    for stream in wall.streams:
        peak, z = stream.results["peak_nusselt"], stream.results["peak_nusselt_position_m"]
        if peak is not None and wall.span[0] <= z <= wall.span[1]:
            axes.plot(z, peak, "o", mfc=COLOURS[4], mec="black", mew=0.6, label="Peak of Nu")
            high = max(high, 1.08 * peak)
        elif peak is not None:
            text = f" Nu has its peak of {format_number(peak)} at z = {z:.3g} m."
    axes.set(ylabel="Nusselt number (-)", ylim=(low, high))
    return text


def _wall_plot(wall: _Wall) -> Plot:
    """Plot the results along a wall, under a drawing of the tube."""
    run, heated = wall.run, bool(np.isfinite(wall.column("nusselt")).any())
    figure, panels = new_figure(3 + heated, size=(6.4, 5.0 + 1.7 * heated))
    panels[0].get_gridspec().set_height_ratios([0.45, *[1] * (2 + heated)])
    draw_regions(panels[0], run, labelled=False)
    panels[0].set(ylabel="r (mm)", ylim=(0, 1100 * run.plane.points[:, 1].max()))
    panels[0].grid(False)
    for stream in wall.streams:
        mark_separation(panels[0], stream, on_wall=True)
    caption = f"Along the {'outside of the tube' if wall.prefix else 'wall of the bore'}."
    caption += " Peaks at corners and entrances are cut off."
    caption += _draw_shear(panels[1], wall)
    _draw_pressure(panels[2], wall)
    caption += _draw_nusselt(panels[3], wall) if heated else ""
    for axes in panels:
        axes.set_xlim(wall.span)
        axes.tick_params(labelbottom=axes is panels[-1])
    panels[-1].set_xlabel(POSITION_LABEL)
    figure.align_ylabels()
    add_legend(figure)
    return Plot(f"{wall.prefix}wall", run.caption(caption + view_caption(run, wall.span)), figure)


def wall_plots(run: Run, streams: Sequence[SolvedStream]) -> Iterator[Plot]:
    """Yield a plot of the bore's wall and one of the jackets', if they are among these streams."""
    for prefix in ("", "jacket_"):
        if own := [stream for stream in streams if bool(stream.number) == bool(prefix)]:
            yield _wall_plot(_Wall(run, own, prefix))
