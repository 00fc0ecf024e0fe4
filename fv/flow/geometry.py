"""Where the flow's unknowns sit, in the form that the kernels take.

Axial velocity and turbulence live on *stations*, the axial faces of the grid, at the radial
cell centres. Radial velocity lives on radial faces, midway between stations. Station 0 is the
inlet. Areas and flows are per radian.
"""

from typing import NamedTuple

import numpy as np

from fv.core.arrays import Array, midpoints

# Rows of a station's state. STREAM is the mass flow inside each cell's outer face.
# SCALE is ε or ω, by the model.
MASS_VELOCITY, STREAM, ENERGY, SCALE = 0, 1, 2, 3
WALLS = [0, -1]  # the inner and the outer, among faces or among cells
REACH = 5  # So many stations from where a duct is cut, its equations are those of the whole.


class Section(NamedTuple):
    """The cross-section of a tube or an annulus."""

    faces: Array
    centres: Array
    area: Array
    inverse_spacing: (
        Array  # on faces: 1 / distance between the centres, or from the wall to its cell
    )
    weight: Array  # on faces: the outer cell's share in linear interpolation
    distance: Array  # from each centre to the nearest wall
    face_distance: Array
    depth: float  # the largest distance from a wall
    annular: bool

    def wall_shear(self, velocity: Array, viscosity: Array) -> Array:
        """At the inner wall (zero for a tube) and the outer, along the last axis."""
        return (
            viscosity[..., WALLS]
            * velocity[..., WALLS]
            * self.inverse_spacing[WALLS]
            * [self.annular, 1]
        )


class Stations(NamedTuple):
    """The axial layout. Each station's volume ends midway to the next."""

    z: Array
    spacing: Array  # between the cell centres on either side
    lead: Array  # how far the downstream face lies ahead, over the step from the last station
    length: Array  # between the faces through which the station convects

    def part(self, stations: slice) -> "Stations":
        """Some of them, with the measures that they have among all."""
        return Stations(*(values[stations] for values in self))


def section(faces: Array) -> Section:
    """The section with these radial faces; an annulus if they start off the axis."""
    centres = midpoints(faces)
    points = np.concatenate([faces[:1], centres, faces[-1:]])
    annular = bool(faces[0] > 0)

    def distance(r: Array) -> Array:
        return np.minimum(faces[-1] - r, r - faces[0]) if annular else faces[-1] - r

    return Section(
        faces=np.ascontiguousarray(faces),
        centres=centres,
        area=centres * np.diff(faces),
        inverse_spacing=1 / np.diff(points),
        weight=(faces - points[:-1]) / np.diff(points),
        distance=distance(centres),
        face_distance=distance(faces),
        depth=float(faces[-1] - faces[0]) / (2 if annular else 1),
        annular=annular,
    )


def stations(z: Array) -> Stations:
    """The stations at these positions, which rise from the inlet."""
    step = np.diff(z)
    ahead = np.append(step, step[-1]) / 2
    behind = np.append(step[0], step)
    spacing = ahead + behind / 2
    # A uniform inlet is singular at the wall, so nothing is extrapolated from it. That costs an
    # order in two cells only, which leaves the scheme second order.
    ahead[:2] = 0.0
    ahead = np.minimum(ahead, 0.75 * behind)
    length = np.append(np.inf, np.diff(z + ahead))
    return Stations(np.ascontiguousarray(z), spacing, ahead / behind, length)
