"""Convects a scalar with a solved flow, by the same scheme as momentum and turbulence."""

from fv.core.arrays import Array
from fv.flow.general.cells import OUTLET, CellMesh
from fv.flow.general.gradients import returning_rise, van_albada
from fv.numerics.compiled import kernel


@kernel
def upwind_values(
    mesh: CellMesh, values: Array, small: float, mass_flow: Array, on_faces: Array
) -> None:
    """Find the value that the flow carries through each face, from the `values` on the nodes.

    It is second-order upwind, and is limited where the scalar changes by more than `small`.
    """
    own, reach, kinds = mesh.cells.faces, mesh.cells.reach, mesh.boundary.kind
    lower, upper, size = mesh.faces.lower, mesh.faces.upper, len(own)
    for face in range(lower.size):
        on_faces[face] = values[lower[face] if mass_flow[face] > 0.0 else upper[face]]
    for cell in range(size):
        for direction in range(2):
            low, high = own[cell, direction, 0], own[cell, direction, 1]
            after = upper[high]
            change = (values[cell] - values[lower[low]]) * reach[cell, direction, 0]
            if after < size or kinds[after - size] != OUTLET:
                ahead = (values[after] - values[cell]) * reach[cell, direction, 1]
                change = van_albada(change, ahead, small)
            if mass_flow[high] > 0.0:
                on_faces[high] += change
            if mass_flow[low] <= 0.0:
                on_faces[low] -= change
    rise = returning_rise(mesh, values, mass_flow)
    for number in range(kinds.size):
        face = lower.size - kinds.size + number
        if kinds[number] == OUTLET and mass_flow[face] <= 0.0:
            on_faces[face] += rise
