"""Finds the boundary values and the derivatives of a state, on a mesh whose lines may slope.

Along a line of slope s, the derivative with respect to z is ∂φ/∂z + s ∂φ/∂r. A face takes the
derivative on the line that crosses it from its two nodes, and the other from their slopes.
"""

from math import sqrt

from fv.core.arrays import Array
from fv.flow.general.cells import ACROSS, ALONG, AXIS, INLET, OUTLET, WALL, CellMesh
from fv.flow.general.terms import AXIAL, PRESSURE, RADIAL, Given
from fv.numerics.compiled import large_routine, routine

_SMOOTH = 0.01  # Convection is limited where a field changes by more than this of its scale.


@routine
def crosswise(direction: int) -> int:
    """Return the other direction."""
    return ACROSS if direction == ALONG else ALONG


@routine
def gradient(direction: int, slope: float, through: float, beside: float) -> tuple[float, float]:
    """Return ∂φ/∂z and ∂φ/∂r on a face, from the derivatives `through` it and `beside` it."""
    along, across = (through, beside) if direction == ALONG else (beside, through)
    return along - slope * across, across


@routine
def van_albada(behind: float, ahead: float, small: float) -> float:
    """Return the mean of two differences where they are alike or `small`, or else the lesser."""
    return (
        (behind + ahead)
        * (behind * ahead + small * small)
        / (behind * behind + ahead * ahead + 2.0 * small * small)
    )


@routine
def returning_rise(mesh: CellMesh, values: Array, mass_flow: Array) -> float:
    """Return how far a scalar that flows back in through the outlet lies above its cell's value.

    It is the mean rise of what flows out, so that the tube seems to go on as it has ended.
    """
    kinds, cells, _, behind, extrapolation = mesh.boundary
    first, leaving, rise = mass_flow.size - kinds.size, 1e-300, 0.0
    for number in range(kinds.size):
        flow = mass_flow[first + number]
        if kinds[number] == OUTLET and flow > 0.0:
            leaving += flow
            rise += flow * extrapolation[number] * (values[cells[number]] - values[behind[number]])
    return rise / leaving


@large_routine
def fill_values(mesh: CellMesh, given: Given, state: Array, values: Array) -> None:
    """Copy the state to the cells' nodes, and apply the boundary conditions to the others.

    The outlet has a uniform pressure, and no gradient of any other field.
    """
    (size, fields), inlet = state.shape, given.inlet
    kinds, cells, _, behind, extrapolation = mesh.boundary
    for cell in range(size):
        for field in range(fields):
            values[cell, field] = state[cell, field]
    for number in range(kinds.size):
        node, cell, kind = size + number, cells[number], kinds[number]
        for field in range(fields):
            values[node, field] = inlet[number, field] if kind == INLET else state[cell, field]
        if kind == OUTLET:
            values[node, PRESSURE] = 0.0
        elif kind == AXIS:
            values[node, RADIAL] = 0.0
        else:
            rise = state[cell, PRESSURE] - state[behind[number], PRESSURE]
            values[node, PRESSURE] = state[cell, PRESSURE] + extrapolation[number] * rise
            if kind == WALL:
                values[node, AXIAL] = values[node, RADIAL] = 0.0


@large_routine
def fill_slopes(mesh: CellMesh, values: Array, slopes: Array) -> None:
    """Find each node's derivatives along the grid lines. Those of a wall stay zero."""
    own, inverse_width = mesh.cells.faces, mesh.cells.inverse_width
    lower, upper, weight = mesh.faces.lower, mesh.faces.upper, mesh.faces.weight
    size, fields, kinds, cells = len(own), values.shape[1], mesh.boundary.kind, mesh.boundary.cell
    for cell in range(size):
        for direction in range(2):
            low, high = own[cell, direction, 0], own[cell, direction, 1]
            before, after, scale = lower[low], upper[high], inverse_width[cell, direction]
            back, ahead = (1.0 - weight[low]) * scale, weight[high] * scale
            for field in range(fields):
                value = values[cell, field]
                slopes[cell, direction, field] = back * (value - values[before, field]) + ahead * (
                    values[after, field] - value
                )
    for number in range(kinds.size):
        for direction in range(2 if kinds[number] != WALL else 0):
            for field in range(fields):
                slopes[size + number, direction, field] = slopes[cells[number], direction, field]


@large_routine
def fill_limited(
    mesh: CellMesh, given: Given, logarithms: range, values: Array, limited: Array
) -> None:
    """Find half of each field's change over each cell, as second-order convection takes it.

    The fields in the range of `logarithms` change by less than 1.
    """
    own, reach, speed = mesh.cells.faces, mesh.cells.reach, given.speed
    lower, upper = mesh.faces.lower, mesh.faces.upper
    size, kinds = len(own), mesh.boundary.kind
    for cell in range(size):
        for direction in range(2):
            before, after = lower[own[cell, direction, 0]], upper[own[cell, direction, 1]]
            last = after >= size and kinds[after - size] == OUTLET
            for field in range(values.shape[1]):
                if field != PRESSURE:
                    value = values[cell, field]
                    back = (value - values[before, field]) * reach[cell, direction, 0]
                    ahead = (values[after, field] - value) * reach[cell, direction, 1]
                    small = _SMOOTH * (speed[cell] if field < PRESSURE else 1.0)
                    if logarithms.start <= field < logarithms.stop:
                        change = back if last else van_albada(back, ahead, 0.1)
                        change /= sqrt(1.0 + change * change)
                    else:
                        change = back if last else van_albada(back, ahead, small)
                    limited[cell, direction, field] = change
