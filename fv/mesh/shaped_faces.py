"""Chooses the planes that a shaped tube needs beside those on the corners of its bore."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from fv.core.arrays import Array
from fv.mesh import polyline
from fv.mesh.bore_axial import corners
from fv.mesh.contour import Contour

_CUT = 0.02  # A row of cells may cut this share of a solid's thickness off a bend of its outside.
_COARSE = 5e-3  # An outside that the bore does not shape is followed to this share of its radius.
_APART = 0.05  # A face that is only a help lies this share of the least radius from any other.


def _bend(contour: Contour, position: float) -> float:
    """Return the change of slope at a point that is not on a step."""
    point = int(np.searchsorted(contour.z, position))
    around = slice(point - 1, point + 2)
    return float(np.ptp(np.diff(contour.r[around]) / np.diff(contour.z[around])))


def required_faces(contours: Sequence[Contour], edges: Iterable[float]) -> list[float]:
    """Return the positions of the `edges` and of the solids' corners, without slivers between.

    An edge that all but meets a corner is moved onto it. A slight bend that lies close to another
    face gets none of its own.
    """
    bore, slack = contours[0], contours[0].resolution
    fixed = np.concatenate([bore.z[[0, -1]], corners(bore), *(each.steps for each in contours)])
    faces, bends = np.unique(fixed), np.concatenate([fixed, *map(corners, contours)])
    for edge in edges:
        if (position := polyline.snapped(edge, faces, slack)) == edge:
            position = polyline.snapped(edge, bends, slack)
        faces = np.union1d(faces, position)
    for inner, outer in pairwise(contours):
        for position in np.setdiff1d(corners(outer), faces):
            thickness = (outer.at(position) - inner.at(position)).item()
            near = thickness * min(_CUT / _bend(outer, position), 0.5)
            if np.abs(faces - position).min() > max(near, slack):
                faces = np.union1d(faces, position)
    return [float(face) for face in faces[1:-1]]


def missed_points(contours: Sequence[Contour], z: Array) -> list[float]:
    """Return the further faces that smooth outer curves need, if the planes `z` pass them by."""
    found: list[float] = []
    for piece in (piece for outer in contours[1:] for piece in outer.pieces):
        own = z[(piece.z[0] <= z) & (z <= piece.z[-1])]
        missed = np.abs(np.interp(piece.z, own, piece.at(own)) / piece.r - 1) > 2 * _COARSE
        coarse = piece.z[polyline.thinned(piece.z, piece.r, _COARSE)][1:-1]
        rows = np.searchsorted(z, piece.z[missed])
        found += coarse[np.isin(np.searchsorted(z, coarse), rows)].tolist()
    return found


def with_spaced(faces: list[float], further: Iterable[float], bore: Contour) -> list[float]:
    """Return the faces, and those `further` ones that do not lie close to another."""
    found = np.append(faces, bore.z[[0, -1]])
    for position in further:
        if np.abs(found - position).min() > _APART * bore.r.min():
            found = np.append(found, position)
    return [float(face) for face in np.sort(found)[1:-1]]
