"""Defines the arrays that the equations of the general solver read and work in."""

from typing import NamedTuple

import numpy as np

from fv.core.arrays import Array
from fv.flow.general.cells import CellMesh
from fv.numerics.compiled import routine

# These are the columns of a state. Turbulent flow adds the logarithms of k and of ε or ω, and
# perhaps of v² and f. Buoyant flow adds the fluid's enthalpy, in the last column.
AXIAL, RADIAL, PRESSURE, LOG_TKE, LOG_DISSIPATION, LOG_NORMAL_STRESS, LOG_RELAXATION = range(7)
# These are the columns of `Derived.turbulence`.
TKE, DISSIPATION, ROOT_TKE, LINEAR_DISSIPATION = range(4)
NORMAL_STRESS, RELAXATION, ROOT_NORMAL_STRESS = range(4, 7)


class Given(NamedTuple):
    """What stays fixed while a flow is solved. The outer iteration updates it."""

    density: Array
    viscosity: Array
    """These are on the nodes."""
    face_density: Array
    face_viscosity: Array
    force: Array
    """The axial and the radial body force on each cell, per unit volume."""
    inlet: Array
    """The state of each boundary node. Only those of the inlet are read."""
    speed: Array
    """A typical speed of the flow at each cell, against which differences count as small."""
    rate: Array
    """That speed divided by the width of the passage."""
    heat: Array
    """The columns below, for each cell of a buoyant flow. Otherwise it has no rows."""
    face_conduction: Array
    """The molecular conductivity on each face, divided by the specific heat."""
    contrast: Array
    """How the density ρ varies at each face, in two columns. The first is the fourth root of the
    upper cell's ρ divided by the lower cell's. The second is the derivative of ln ρ along the face.
    The diffusion of turbulence reads both: see `closures.semi_local_excess`."""
    layering: Array
    """How the fluid is stratified at each face, in two columns: (g/ρ) ∂ρ/∂z and (g/ρ) ∂ρ/∂r, where
    g is gravity along the flow. With them buoyancy makes or destroys turbulence: see
    `closures.buoyant_production`."""
    second_order: float = 1.0
    """It is 0 for first-order upwind convection, from which a turbulent flow starts."""


# The enthalpy is divided by its range. The force per volume grows by LIFT times its rise above the
# REFERENCE, and the cell gains SOURCE less SINK times that rise.
REFERENCE, LIFT, SOURCE, SINK = range(4)


class Deferred(NamedTuple):
    """The terms that reach beyond a cell's nine neighbours, and so are left out of the Jacobian."""

    limited: Array
    """Half of each field's limited change over each node's cell, in each direction."""
    share: Array
    """The weight of the upper node in the part of a convected value that is not deferred."""
    convected: Array
    """What second order adds to each convected value. For k, and ε or ω, it is a factor."""
    mobility: Array
    """The mass flow that a difference of pressure drives through each face."""
    smooth_difference: Array
    """The difference of pressure across each face that the slopes of its two cells give."""
    blend: Array
    """SST's F1 on each node."""


class Coefficients(NamedTuple):
    """The coefficients in which the equations are not linear, which Picard's method holds fixed.

    Each takes the `newton` share of its change from the `anchor`. So the linearisation is Picard's
    at a share of 0, and Newton's at 1. Each array has a plane for the anchor and one for the
    present value, with the columns below.
    """

    newton: Array
    faces: Array
    cells: Array


ANCHOR, PRESENT = 0, 1
# On a face. The last two have a second column, for ε or ω.
CONVECTING_FLOW, EDDY_VISCOSITY, DIFFUSION_FACTOR, UPWIND_FACTOR = 0, 1, 2, 4
# In a cell. The destruction of ε or ω is divided by the square of that.
TKE_GAIN, DISSIPATION_GAIN, DESTRUCTION = range(3)
# The v²-f model has two more on a face, and four more in a cell from this one on.
STRESS_DIFFUSION, STRESS_UPWIND, STRESS_GAIN = 6, 7, 3


@routine
def lagged(planes: Array, place: int, column: int, newton: float, value: float) -> float:
    """Record a coefficient's present value, and return it with the `newton` share of its change."""
    planes[PRESENT, column, place] = value
    return (
        value if newton == 1.0 else value + (1.0 - newton) * (planes[ANCHOR, column, place] - value)
    )


class Derived(NamedTuple):
    """What follows from a state."""

    values: Array
    """The state on the nodes."""
    slopes: Array
    """The derivative of each field along each grid line, with respect to z or r, on the nodes."""
    turbulence: Array
    """The turbulence on the nodes, found from its logarithms in `values`.

    Its columns are k, ε, √k and ε again, or for SST k, ω, √k and 1/√ω. Any v², f and the fourth
    root of v² follow.
    """
    mass_flow: Array
    """The mass flow through each face, per radian."""
    eddy_viscosity: Array
    """The dynamic eddy viscosity on each face."""
    sources: Array
    """What each face gives to the turbulence sources of the cells beside it, in three columns.

    They are the production of k per mass, the production of ω without SST's coefficient γ, and ω.
    In a model with ε, the second is the rate at which buoyancy makes k decay.
    """
    production: Array
    """The production of k per mass in each cell."""
    net: Array
    """The net gain of each node, in each equation. A wall's node gains the viscous force on it."""


def empty(mesh: CellMesh, fields: int) -> tuple[Deferred, Coefficients, Derived]:
    """Return the arrays for a state of this many fields."""

    def arrays(*shapes: int | tuple[int, ...]) -> list[Array]:
        return [np.zeros(shape) for shape in shapes]

    nodes, faces = len(mesh.position), mesh.faces.lower.size
    on_nodes, slopes = (nodes, fields), (nodes, 2, fields)
    has_stress, cells = fields > LOG_RELAXATION, mesh.size
    turbulence = nodes, 4 + 3 * has_stress
    planes = (2, 6 + 2 * has_stress, faces), (2, 3 + 4 * has_stress, cells)
    return (
        Deferred(*arrays(slopes, faces, (faces, fields), faces, faces, nodes)),
        Coefficients(np.ones(nodes), *arrays(*planes)),
        Derived(*arrays(on_nodes, slopes, turbulence, faces, faces, (faces, 3), cells, on_nodes)),
    )
