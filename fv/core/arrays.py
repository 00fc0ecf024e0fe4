"""Defines the array type of the package, and interpolates between staggered positions."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.int64]
Values = Array | float
"""One number, or an array of them."""


def midpoints(values: Array, axis: int = 0) -> Array:
    """Return the means of neighbours along an axis, such as cell centres from faces."""
    values = values.swapaxes(axis, 0)
    return (0.5 * (values[1:] + values[:-1])).swapaxes(axis, 0)


def to_faces(values: Array, faces: Array, axis: int = 0, *, extrapolate: bool = False) -> Array:
    """Interpolate the cell values of a plane linearly to the faces along one axis.

    The end faces take the end cells' values. To `extrapolate` there, values must be positive.
    """
    result = np.empty([size + (index == axis) for index, size in enumerate(values.shape)])
    values, out = values.swapaxes(axis, -1), result.swapaxes(axis, -1)
    centres = midpoints(faces)
    weight = (faces[1:-1] - centres[:-1]) / np.diff(centres)
    out[..., 1:-1] = values[..., :-1] + weight * np.diff(values)
    for end, inside in ((0, 1), (-1, -2)):
        cell = values[..., end]
        ahead = extrapolate and centres.size > 1
        out[..., end] = cell * cell / out[..., inside] if ahead else cell
    return result


def resampled(values: Array, shape: tuple[int, ...]) -> Array:
    """Resample an array to another shape, linearly in the index along each axis."""
    for axis, (old, new) in enumerate(zip(values.shape, shape, strict=True)):
        if old != new:
            place, values = np.linspace(0, old - 1, new), values.swapaxes(axis, -1)
            below, above = np.floor(place).astype(int), np.ceil(place).astype(int)
            values = values[..., below] + (place - below) * (
                values[..., above] - values[..., below]
            )
            values = values.swapaxes(axis, -1)
    return values


def interpolate(position: float, positions: Array, values: Array) -> float:
    """Return the value at a position, from the cubic through the four nearest points."""
    first = max(min(int(np.searchsorted(positions, position)) - 2, positions.size - 4), 0)
    x, y = positions[first : first + 4].tolist(), values[first : first + 4].tolist()
    for gap in range(1, len(x)):  # This is Neville's scheme.
        for i in range(len(x) - gap):
            y[i] += (y[i + 1] - y[i]) * (position - x[i]) / (x[i + gap] - x[i])
    return float(y[0])
