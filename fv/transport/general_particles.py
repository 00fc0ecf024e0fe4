"""Solves for the particles' mass fraction in a flow that may turn back, on lines that may slope.

Convection is second-order upwind, and drift and diffusion share an exponential flux. Inside a
closed streamline almost nothing diffuses, so a first-order operator would correct the concentration
there thousands of times too slowly. The steps are therefore Newton's, with the whole Jacobian.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from fv.core.arrays import Array
from fv.flow.general.cells import INLET, OUTLET
from fv.flow.general.problem import Domain
from fv.flow.general.scalar import upwind_values
from fv.transport.face_operators import FaceOperators
from fv.transport.operators import FaceField
from fv.transport.particles import ParticleField, exponential_conductance

_SMOOTH = 0.05  # Convection is limited where c changes by more than this of the inlet's.
_TRACE = 1e-4  # Less than this of the inlet's c counts as none, in a logarithm or a difference.
_DIFFERENCE = 1e-7
# A cell's balance reaches the cells within two steps, and these thirteen all differ in colour.
_COLOURS, _COLOUR_STRIDES = 13, (1, 5)
_REACH = [(i, j) for i in range(-2, 3) for j in range(-2, 3) if abs(i) + abs(j) <= 2]
_SETTLED, _REDUCTION, _ROUND_OFF, _MOST_STEPS = 0.01, 0.03, 1e-10, 30
"""A pass ends with a change below the first, and below the second times its first change."""
_STALE_RATIO, _STALE_CHANGE = 0.3, 0.1  # The factors are renewed after a change above either.


class ListedTransport(NamedTuple):
    """The coefficients of particle transport on the list of faces."""

    mass: Array
    drift: Array
    """These are in kg/s per unit of mass fraction."""
    diffusion: Array
    """The density times the diffusivity, in kg/(m s)."""


class GeneralParticles(ParticleField):
    """The particles of a general stream. Fluid that returns through the outlet has the mean c."""

    def __init__(self, domain: Domain, inlet: float, packed: float) -> None:
        super().__init__(domain.blocks.fluid.shape, inlet, packed)
        self._mesh, self._blocks = mesh, blocks = domain.mesh, domain.blocks
        self.operators = FaceOperators(mesh)
        self.convected, self.relative = np.zeros((2, mesh.faces.lower.size))
        """These are the two parts of `flux` on the list of faces: that of ρ u c, and that of J."""
        self._inlet_nodes = mesh.nodes_of(INLET)
        self._inlet_faces = mesh.faces_of(self._inlet_nodes)
        self._outlet_faces = mesh.faces_of(mesh.nodes_of(OUTLET))
        numbers = np.full(np.add(blocks.fluid.shape, 4), -1)
        numbers[2:-2, 2:-2][blocks.fluid] = np.arange(mesh.size)
        row, column = mesh.cells.lines.T + 2
        reached = np.array([numbers[row + i, column + j] for i, j in _REACH])
        self._entries = np.nonzero(reached >= 0)[1], reached[reached >= 0]
        self._colours = mesh.cells.lines @ _COLOUR_STRIDES % _COLOURS
        self._factors: SuperLU | None = None

    def _room(self, fraction: Array) -> Array:
        """Return a change that is less than the distance to both bounds."""
        return fraction * (1 - fraction / self._packed)

    def _carried(self, fraction: Array, mass: Array) -> Array:
        """Return the mass fraction that the flow carries through each face, within the bounds."""
        nodes, extrapolated = self._mesh.on_nodes(fraction), np.empty_like(mass)
        nodes[self._inlet_nodes] = self._inlet
        upwind_values(self._mesh, nodes, _SMOOTH * self._inlet, mass, extrapolated)
        upwind = fraction[np.where(mass > 0, self.operators.lower, self.operators.upper)]
        change = extrapolated - upwind
        carried = upwind + change / np.sqrt(1 + (2 * change / self._room(upwind)) ** 2)
        carried[self._inlet_faces] = self._inlet
        carried[self._outlet_faces[mass[self._outlet_faces] <= 0]] = self._inlet
        return carried

    def _fluxes(self, fraction: Array, transport: ListedTransport) -> tuple[Array, Array]:
        """Return the flows of ρ u c and of J through each face."""
        (mass, drift, diffusion), operators, outlet = transport, self.operators, self._outlet_faces
        convected = mass * self._carried(fraction, mass)
        lower, upper = fraction[operators.lower], fraction[operators.upper]
        # Diffusion beside the line between two cells is a drift, so it cannot empty a cell.
        logarithm = np.log(np.hypot(fraction, _TRACE * self._inlet))
        drift = drift - diffusion * (operators.beside @ logarithm)
        forward, crowding = drift > 0, self._crowding(fraction)
        drift *= 1 - crowding[np.where(forward, operators.upper, operators.lower)]
        conductance = exponential_conductance(diffusion * operators.through, drift)
        relative = drift * np.where(forward, lower, upper) + conductance * (lower - upper)
        # Drift may hold particles back at the outlet, but brings none in.
        relative[outlet] = np.maximum(relative[outlet], -np.maximum(convected[outlet], 0.0))
        return convected, relative

    def _factorise(self, fraction: Array, transport: ListedTransport) -> SuperLU:
        """Return the factors of the derivative of each cell's net outflow, found by differences."""
        convected, relative = self._fluxes(fraction, transport)
        size = _DIFFERENCE * (fraction + _TRACE * self._inlet)
        size[fraction > self._packed / 2] *= -1
        changes = np.empty((_COLOURS, fraction.size))
        for colour in range(_COLOURS):
            moved = self._fluxes(fraction + size * (self._colours == colour), transport)
            lost = (convected - moved[0]) + (relative - moved[1])
            changes[colour] = self.operators.net_inflow @ lost
        rows, columns = self._entries
        slopes = changes[self._colours[columns], rows] / size[columns]
        jacobian = sparse.csc_array((slopes, self._entries))
        jacobian.eliminate_zeros()
        try:
            return splu(jacobian, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0)
        except RuntimeError as error:
            raise np.linalg.LinAlgError(error) from None

    def _correct(self, transport: ListedTransport) -> float:
        """Take one step, and return the largest relative change that it called for."""
        fraction = self.fraction[self._blocks.fluid]
        if self._factors is None:
            self._factors = self._factorise(fraction, transport)
        convected, relative = self._fluxes(fraction, transport)
        change = self._factors.solve(self.operators.net_inflow @ (convected + relative))
        self.unpack(self._blocks.of_cells(fraction + change))
        return float((np.abs(change) / np.maximum(fraction, self._inlet)).max())

    def settle(self, transport: ListedTransport) -> float:
        """Take steps until one is small. Return the largest relative change of the first.

        Raise `numpy.linalg.LinAlgError` if the equations are singular.
        """
        first = change = self._correct(transport)
        last, enough = np.inf, max(min(_REDUCTION * first, _SETTLED), _ROUND_OFF)
        for _ in range(_MOST_STEPS):
            if change < enough:
                break
            if change > min(_STALE_RATIO * last, _STALE_CHANGE):
                self._factors = None
            last, change = change, self._correct(transport)
        self.convected, self.relative = self._fluxes(self.fraction[self._blocks.fluid], transport)
        self.flux = FaceField(*self._blocks.of_faces(self.convected + self.relative))
        return first
