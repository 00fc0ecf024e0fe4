"""Defines what the outputs read of a solved flow, whichever solver has found it."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import NDArray

from fv.core.arrays import Array

BUFFER_LAYER = 30.0
"""The y⁺ up to which the eddy viscosity is searched, to tell a laminar wall layer.

In a turbulent layer it has grown to more than 4 times the fluid's own viscosity by then.
"""


class FlowResults(ABC):
    """The results of a flow. Rows run along it, and the axial direction is that of its inlet.

    An array of cells has a column for each cell across the widest row. One of walls has a column
    for the inner wall, which in a tube is the axis, and one for the outer wall.
    """

    roughness = 0.0
    """The height of the roughness that the turbulence model takes."""

    @property
    @abstractmethod
    def velocity(self) -> tuple[Array, Array]:
        """The axial and the radial velocity in the cells."""

    @property
    @abstractmethod
    def centre_velocity(self) -> tuple[Array, Array]:
        """Each row's velocity on the axis, or its highest in an annulus, and that by its mean."""

    @property
    @abstractmethod
    def pressure(self) -> tuple[Array, float]:
        """Each cell's pressure above the outlet's mean, and the drop of the mean pressure.

        The weight of the fluid is left out.
        """

    @property
    @abstractmethod
    def total_pressure_loss(self) -> float:
        """The fall of p + ρu²/2 from the inlet to the outlet, in the mean over the mass flow."""

    @property
    @abstractmethod
    def wall_pressure(self) -> Array:
        """The pressure on the walls."""

    @property
    @abstractmethod
    def wall_shear(self) -> Array:
        """The shear stress on the walls, which is negative where the flow runs backward."""

    @property
    def step_shear(self) -> list[tuple[int, Array]]:
        """The plane of each step in the bore, and the shear on its face, in the flow's order."""
        return []

    @property
    @abstractmethod
    def y_plus(self) -> Array:
        """The distance from each wall to the centre of its cell, in wall units."""

    @property
    @abstractmethod
    def roughness_plus(self) -> Array:
        """The roughness of the walls in wall units, on each axial face."""

    @property
    @abstractmethod
    def intermittency(self) -> tuple[Array, Array]:
        """The share of the time for which each row is turbulent, and that far from an inlet."""

    @property
    @abstractmethod
    def laminar_faces(self) -> NDArray[np.bool_]:
        """Whether the eddy viscosity is below the fluid's own in each axial face's buffer layer.

        Eddies from the inlet live on in the core, so only those near the wall tell the regime.
        """

    @property
    @abstractmethod
    def eddy_viscosity(self) -> Array:
        """The eddy viscosity in the cells."""

    @property
    @abstractmethod
    def turbulence(self) -> dict[str, Array]:
        """The transported turbulence fields in the cells, by name."""

    @property
    @abstractmethod
    def dissipation(self) -> Array:
        """The power that the mean flow loses to viscosity and to eddies in each cell, in W.

        (μ + μt) {2 [(∂u/∂z)² + (∂v/∂r)² + (v/r)²] − ⅔ (∇·u)² + (∂u/∂r + ∂v/∂z)²}
        """

    @property
    def friction_power(self) -> Array:
        """The mechanical energy that turns into heat in each cell, in W."""
        return self.dissipation

    @property
    @abstractmethod
    def pressure_work(self) -> Array:
        """The integral of u·∇p over each cell, in W. The weight of the fluid is left out."""

    @property
    @abstractmethod
    def shear_rate(self) -> Array:
        """The shear rate √(2 S:S) of the mean flow in the cells."""


def on_axis(velocity: Array, radii: Array) -> Array:
    """Return the velocity on the axis, by symmetry, from the first two cells and their radii."""
    first, second = radii[..., 0] ** 2, radii[..., 1] ** 2
    return velocity[:, 0] + (velocity[:, 0] - velocity[:, 1]) * first / (second - first)
