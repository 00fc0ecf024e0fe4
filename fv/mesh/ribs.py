"""Draws the bore of a tube with ribs, grooves or a corrugation."""

import math

import numpy as np

from fv.core.arrays import Array
from fv.mesh import polyline
from fv.mesh.contour import Contour

SHAPES = ("rectangle", "triangle", "arc", "sine")
_SINE_SEGMENTS = 48
_STEEPEST_ARC, _ARC_BEND = math.radians(85), 0.08  # These are angles of an arc's tangent.
_WIDEST = 0.995  # Ribs with sharp feet fill at most this share of their pitch.


def _arc(height: float, width: float) -> tuple[Array, Array]:
    """Return the shares of the width and of the height along a circular arc.

    One that is higher than a semicircle would overhang, and is half of an ellipse instead.
    """
    foot = min(2 * math.atan(2 * height / width), _STEEPEST_ARC)
    angle = np.linspace(-foot, foot, 2 * max(math.ceil(foot / _ARC_BEND), 12) + 1)
    along, across = min(width / (2 * height), 1.0) * np.sin(angle), np.cos(angle)
    along, across = np.array([along, across]) / np.hypot(along, across)
    return along / np.ptp(along), (across - across[0]) / np.ptp(across)


def _outline(shape: str, height: float, width: float, pitch: float) -> tuple[Array, Array]:
    """Return the points of one rib: their distance from its middle, and their height."""
    if shape == "rectangle":
        along, across = np.array([[-0.5, -0.5, 0.5, 0.5], [0.0, 1.0, 1.0, 0.0]])
    elif shape == "triangle":
        along, across = np.array([[-0.5, 0.0, 0.5], [0.0, 1.0, 0.0]])
    elif shape == "arc":
        along, across = _arc(abs(height), width)
    else:
        along = np.linspace(-0.5, 0.5, _SINE_SEGMENTS + 1)
        across = (1 + np.cos(2 * np.pi * along)) / 2
    across[[0, -1]] = 0.0
    return along * min(width, pitch * (1.0 if shape == "sine" else _WIDEST)), across * height


def one_pitch(shape: str, radius: float, height: float, width: float, pitch: float) -> Contour:
    """Return the bore over one pitch, with its rib in the middle. A groove's height is negative."""
    z, depth = _outline(shape, height, width, pitch)
    z, r = np.concatenate([[0.0], z + pitch / 2, [pitch]]), radius - np.pad(depth, 1)
    z = polyline.without_round_off(z.clip(0.0, pitch), polyline.ROUND_OFF * pitch)
    return polyline.tidied(*polyline.with_steps(z, r), polyline.ROUND_OFF)


def repeated(pitch: Contour, count: int, start: float, length: float) -> Contour:
    """Return the bore of a tube that is plain but for `count` such pitches from `start` on."""
    size, plain = pitch.z[-1], pitch.r[0]
    touching = bool(pitch.r[1] != plain)  # Else there is no bend where two pitches meet.
    points = slice(0 if touching else 1, -1)
    z = (start + size * np.arange(count)[:, None] + pitch.z[points]).ravel()
    r = np.tile(pitch.r[points], count)
    if touching:
        z, r = np.append(z, start + size * count), np.append(r, plain)
    inside = np.abs(z - length / 2) < length * (0.5 - polyline.ROUND_OFF)
    return Contour(
        np.pad(z[inside], 1, constant_values=(0, length)),
        np.pad(r[inside], 1, constant_values=plain),
    )
