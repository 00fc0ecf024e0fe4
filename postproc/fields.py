"""Holds the (z, r) plane of a run, and draws a picture of it that needs no OpenGL."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from fv.core.arrays import Array
from fv.core.constants import ZERO_CELSIUS
from fv.results.fields import Fields, to_meshio
from fv.results.reader import ResultFiles
from postproc.errors import ViewError
from postproc.labels import POSITION_LABEL
from postproc.style import COLOUR_MAP, Plot, new_plot, show_thin_tube

_FIELD_UNITS = {
    "temperature": "°C",
    "velocity": "m/s",
    "slip_velocity": "m/s",
    "pressure": "Pa",
    "stream_function": "kg/s",
    "density": "kg/m³",
    "viscosity": "Pa s",
    "eddy_viscosity": "Pa s",
    "specific_heat": "J/(kg K)",
    "conductivity": "W/(m K)",
    "turbulent_kinetic_energy": "m²/s²",
    "dissipation_rate": "m²/s³",
    "specific_dissipation_rate": "1/s",
    "normal_stress": "m²/s²",
    "elliptic_relaxation": "1/s",
    "thermal_entropy_generation": "W/(m³ K)",
    "friction_entropy_generation": "W/(m³ K)",
}
_IN_SOLIDS_TOO = ("region", "thermal_entropy_generation")


@dataclass(frozen=True)
class Plane:
    """The mesh as points (z, r) in m, the four point indices of each cell, and the cell data.

    A cell's first two corners are on its inner face, in the order of z. They run anticlockwise.
    """

    points: Array
    quads: Any
    data: dict[str, Any]
    shaped: bool = False

    @classmethod
    def of(cls, fields: Fields) -> Self:
        """Return the plane of these fields."""
        mesh = to_meshio(fields)
        data = {name: blocks[0] for name, blocks in mesh.cell_data.items()}
        if "temperature" not in data:
            raise ValueError("it has no temperature")
        return cls(mesh.points[:, :2], mesh.cells_dict["quad"], data, bool(fields.grid.shaping))

    def outlines(self) -> list[Array]:
        """Return the (z, r) of the polygon round each region, in the order of their numbers."""
        corners, regions, polygons = self.corners, self.data["region"], []
        for number in range(regions.max() + 1):
            own = corners[regions == number]
            starts = np.flatnonzero(np.diff(own[:, 0, 0], prepend=-np.inf))
            inner, outer = own[starts, :2], own[np.append(starts[1:], 0) - 1, 2:]
            polygons.append(np.concatenate([inner, outer[::-1]]).reshape(-1, 2))
        return polygons

    @property
    def corners(self) -> Array:
        """The (z, r) of the four corners of each cell."""
        return self.points[self.quads]

    def display_values(self, name: str) -> tuple[Array, str]:
        """Return one number of a field for each cell, and a label with its unit.

        A vector gives its magnitude, and a field of the fluid is NaN in the solids.
        """
        if name not in self.data:
            raise ViewError(f'there is no field "{name}". Choose from: {", ".join(self.data)}.')
        values = np.array(self.data[name], dtype=float)
        values = np.linalg.norm(values, axis=1) if values.ndim > 1 else values
        if name == "temperature":
            values -= ZERO_CELSIUS
        elif name not in _IN_SOLIDS_TOO and "density" in self.data:
            values[self.data["density"] == 0] = np.nan
        label = f"{name.replace('_', ' ').capitalize()} ({_FIELD_UNITS.get(name, '-')})"
        if name.endswith("entropy_generation") and (most := np.nanmax(values)) > 0:
            # Nearly all the entropy is generated in a few cells at a wall, so take its logarithm.
            return np.log10(
                np.maximum(values, 1e-7 * most)
            ), f"log10 of {label[0].lower()}{label[1:]}"
        return values, label


def read_plane(files: ResultFiles) -> Plane:
    """Return the plane of a run, or raise ViewError if its kind has no mesh."""
    if not files.region_names:
        kind = files.summary["kind"]
        raise ViewError(f"a {kind} case has no fields to view. `fv report` draws it.")
    with files.reading("fields.vtu"):
        return Plane.of(files.fields())


def draw_cells(axes: Any, corners: Array, values: Array, label: str) -> None:
    """Colour cells by their values, with z in m and r in mm, and add the colour bar."""
    from matplotlib.collections import PolyCollection

    cells = PolyCollection(
        list(corners * [1, 1000]), array=values, cmap=COLOUR_MAP, antialiased=False, linewidths=0
    )
    axes.add_collection(cells)
    axes.grid(False)
    axes.figure.colorbar(cells, ax=axes, label=label).ax.ticklabel_format(useOffset=False)


def field_plot(plane: Plane, name: str) -> Plot:
    """Draw a field on the plane with Matplotlib. The regions of a shaped tube are outlined."""
    values, label = plane.display_values(name)
    figure, axes = new_plot(POSITION_LABEL, "Radius r (mm)")
    draw_cells(axes, plane.corners, values, label)
    for outline in plane.outlines() if plane.shaped else ():
        axes.fill(*(outline * [1, 1000]).T, fill=False, ec="0.1", lw=0.6)
    radii = 1000 * plane.corners[..., 1]
    show_thin_tube(axes, float(radii.min()), float(radii.max()))
    axes.margins(0)
    axes.autoscale_view()
    return Plot(
        f"field_{name}",
        f"{label.partition(' (')[0]} in the (z, r) plane. The radius is stretched.",
        figure,
    )
