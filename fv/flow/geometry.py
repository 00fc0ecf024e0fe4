"""Says where the flow's unknowns sit, in the form that the kernels take.

Axial velocity and turbulence live on *stations*, the axial faces of the grid, at the radial
cell centres. Radial velocity lives on radial faces, midway between stations. Station 0 is the
inlet. Areas and flows are per radian.
"""

from typing import NamedTuple

import numpy as np

from fv.core.arrays import Array, midpoints

# These are the rows of a station's state. The stream function is the mass flow inside each cell's
# outer face. TKE is k. DISSIPATION is ε or ω, as the model requires. The last two are v² and f.
MASS_VELOCITY, STREAM_FUNCTION, TKE, DISSIPATION, NORMAL_STRESS, RELAXATION = range(6)
WALLS = [0, -1]  # These index the inner and the outer wall, among faces or among cells.
HALO = 5  # Cutting a duct changes the equations of at most this many stations beside the cut.


class Section(NamedTuple):
    """The cross-section of a tube or an annulus."""

    faces: Array
    centres: Array
    area: Array
    inverse_spacing: Array
    """The inverse distance across each face, from centre to centre or from centre to wall."""
    weight: Array
    """The weight of the outer cell when a value is interpolated linearly to each face."""
    wall_distance: Array
    """The distance from each cell centre to the nearest wall."""
    face_wall_distance: Array
    max_wall_distance: float
    """The largest distance from a wall: a tube's radius, or half an annulus's gap."""
    annular: bool

    def wall_shear(self, velocity: Array, viscosity: Array) -> Array:
        """Return the shear stress at the inner wall (zero for a tube) and at the outer wall."""
        gradient = velocity[..., WALLS] * self.inverse_spacing[WALLS]
        return viscosity[..., WALLS] * gradient * [self.annular, 1]


class Stations(NamedTuple):
    """The axial layout of the stations. Each station's volume ends midway to the next."""

    z: Array
    spacing: Array
    """The distance between the cell centres on either side of each station."""
    extrapolation: Array
    """The distance to the downstream face, divided by the step from the previous station."""
    length: Array
    """The distance between the faces through which each station convects."""

    def subset(self, stations: slice) -> "Stations":
        """Return some of the stations, with the distances that they have in the whole row."""
        return Stations(*(values[stations] for values in self))


def section(faces: Array) -> Section:
    """Return the section with these radial faces. It is an annulus if they start off the axis."""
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
        wall_distance=distance(centres),
        face_wall_distance=distance(faces),
        max_wall_distance=float(faces[-1] - faces[0]) / (2 if annular else 1),
        annular=annular,
    )


def stations(z: Array) -> Stations:
    """Return the stations at these positions, which rise from the inlet."""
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
