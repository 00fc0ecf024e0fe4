"""Renders the PyVista scene. It runs as a process of its own, because VTK aborts without OpenGL."""

import json
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from fv.results.reader import ResultFiles
from postproc.fields import Plane, read_plane
from postproc.revolve import revolved
from postproc.style import COLOUR_MAP
from postproc.viewer import RENDERING

_SLENDERNESS = 7
"""The length of the tube on the screen, in outer radii."""


def fitting_stretch(plane: Plane) -> float:
    """Return a round factor on the radius that makes a slender tube readable."""
    length, radius = plane.points.max(axis=0)
    return float(f"{max(length / (_SLENDERNESS * radius), 1):.1g}")


def _pyvista_mesh(plane: Plane, revolve: bool) -> Any:
    import meshio
    import pyvista

    if revolve:
        segments = int(np.clip(1e6 // len(plane.quads), 9, 54))
        return pyvista.from_meshio(revolved(plane, segments, 0.75)).rotate_x(90)
    points = np.column_stack([plane.points, np.zeros(len(plane.points))])
    return pyvista.from_meshio(
        meshio.Mesh(
            points, [("quad", plane.quads)], cell_data={k: [v] for k, v in plane.data.items()}
        )
    )


def _draw_outlines(plotter: Any, plane: Plane, revolve: bool) -> None:
    """Outline the regions on the plane, or on both faces of the cut-away."""
    import pyvista

    for outline in plane.outlines():
        points = np.column_stack([outline, np.zeros(len(outline))])
        for angle in (0, 90) if revolve else (0,):
            line = pyvista.lines_from_points(points, close=True).rotate_x(angle)
            plotter.add_mesh(line, color="black", line_width=2)


def show(
    folder: str, field: str, revolve: bool, stretch: float | None, screenshot: str | None
) -> None:
    """Render the scene, in a window or to a file."""
    import pyvista

    plane = read_plane(ResultFiles(Path(folder)))
    (values, label), (length, radius) = plane.display_values(field), plane.points.max(axis=0)
    stretch = stretch or fitting_stretch(plane) * (1 if revolve else 2)
    plane = replace(plane, points=plane.points * [1, stretch])
    body = _pyvista_mesh(replace(plane, data={"shown": values}), revolve)
    print(RENDERING, flush=True)
    plotter = pyvista.Plotter(off_screen=bool(screenshot), window_size=[1400, 760])
    plotter.set_background("white")
    bar = {
        "title": f"{label}\n",
        "color": "black",
        "position_x": 0.25,
        "width": 0.5,
        "fmt": "%.4g",
        "title_font_size": 22,
        "label_font_size": 20,
    }
    plotter.add_mesh(
        body,
        scalars="shown",
        cmap=COLOUR_MAP,
        nan_color="lightgrey",
        scalar_bar_args=bar,
        lighting=revolve,
        ambient=0.55,
        diffuse=0.5,
    )
    if plane.shaped:
        _draw_outlines(plotter, plane, revolve)
    caption = (
        f"z from 0 to {length:.4g} m, left to right; r up to {1000 * radius:.4g} mm, stretched "
        f"{stretch:g} times"
    )
    plotter.add_text(caption, font_size=11, color="black")
    if revolve:
        plotter.view_vector((0.45, 0.55, 1.0), (0, 1, 0))
    else:
        plotter.view_xy()
    plotter.camera.zoom(1.55)
    plotter.show(screenshot=screenshot or False)


if __name__ == "__main__":
    show(**json.loads(sys.stdin.read()))
