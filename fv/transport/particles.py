"""Holds the particles' mass fraction c, which obeys ∇·(ρ u c + J) = 0 with J = 0 at the walls."""

import numpy as np

from fv.core.arrays import Array
from fv.transport.operators import FaceField

CROWDING_POWER = 4


def exponential_conductance(conductance: Array, flow: Array) -> Array:
    """Return the conductance that, with upwind convection, gives the exponential profile's flux.

    That flux (Scharfetter and Gummel 1969) keeps c positive, and is exact where drift balances
    diffusion.
    """
    peclet = np.clip(np.abs(flow) / (conductance + 1e-300), 1e-12, 600.0)
    return conductance * peclet / np.expm1(peclet)


class ParticleField:
    """The particles' mass fraction in each cell, which stays between 0 and the packing limit."""

    def __init__(self, shape: tuple[int, ...], inlet: float, packed: float) -> None:
        self.fraction = np.full(shape, inlet)
        self.flux = FaceField.zeros(shape)
        """The particles' mass flow through each face, in kg/s."""
        self._inlet, self._packed = inlet, packed

    def _crowding(self, receiver: Array) -> Array:
        """Return the share of the drift that cells with these mass fractions have no room for."""
        return (receiver / self._packed) ** CROWDING_POWER

    def balance_error(self) -> float:
        """Return the relative difference between the particles' outflow and inflow."""
        entering, leaving = self.flux.axial[[0, -1]].sum(axis=1).tolist()
        return abs(leaving / entering - 1) if entering else 0.0

    def converged(self) -> bool:
        """Return whether the particles are conserved."""
        return self.balance_error() < 2e-9

    def pack(self) -> Array:
        """Return the mass fractions as a vector."""
        return self.fraction.flatten()

    def unpack(self, vector: Array) -> None:
        """Move towards these mass fractions, as far as the bounds allow."""
        now, packed = self.fraction, self._packed
        least = np.maximum(0.02 * now, 1e-14 * self._inlet)
        most = np.minimum(packed - 0.2 * (packed - now), packed * (1 - 1e-12))
        self.fraction = np.clip(vector.reshape(now.shape), least, most)

    def weights(self) -> Array:
        """Return the factors that turn a change of `pack` into a relative change."""
        return 1 / np.maximum(self.fraction.ravel(), self._inlet)
