"""Transport of the particles' mass fraction c in a stream: ∇·(ρ u c + J) = 0, with J = 0 at walls.

Fluxes across the stream are exponential (Scharfetter and Gummel 1969), which keeps c positive
and is exact where drift balances diffusion.
"""

from typing import NamedTuple

import numpy as np

from fv.core.arrays import Array
from fv.transport.operators import Faces, Links, Preconditioner

_INNER = np.s_[1:-1, :], np.s_[:, 1:-1]


class Motion(NamedTuple):
    """What moves particles through each face, in kg/s for a unit of mass fraction."""

    mass: Faces
    drift: Faces
    diffusion: Faces


def _fitted(conductance: Array, flow: Array) -> Array:
    """The conductance that, with upwind convection, gives the exponential profile's flux."""
    peclet = np.clip(np.abs(flow) / (conductance + 1e-300), 1e-12, 600.0)
    return conductance * peclet / np.expm1(peclet)


class ParticleField:
    """The mass fraction in each cell of a stream, between 0 and that of packed particles."""

    def __init__(self, shape: tuple[int, ...], inlet: float, packed: float, lead: Array) -> None:
        self.fraction = np.full(shape, inlet)
        self.flux = Faces.zeros(shape)
        """The particles' mass flow through each face, in kg/s."""
        self._inlet, self._packed, self._lead = inlet, packed, np.minimum(lead, 0.6)
        self._preconditioner = Preconditioner(direct=False, slack=0.5)

    def _downstream_values(self) -> Array:
        """Second-order upwind values, extrapolated in the odds of packing so as to stay bounded."""
        odds = self.fraction / (self._packed - self.fraction)
        rise = self._lead * (odds[1:] - odds[:-1]) / (odds[1:] + odds[:-1])
        odds[1:] *= (1 + rise) / (1 - rise)
        return self._packed * odds / (1 + odds)

    def _through(self, motion: Motion, side: int) -> tuple[Array, Array, Array]:
        """The flux through the inner axial (0) or radial (1) faces; its conductance and flow."""
        mass, drift, diffusion = (faces[side][_INNER[side]] for faces in motion)
        lower, upper = np.delete(self.fraction, -1, side), np.delete(self.fraction, 0, side)
        giver, taker = np.where(drift > 0, lower, upper), np.where(drift > 0, upper, lower)
        crowding = (taker / self._packed) ** 4  # Drift into a cell stops as it packs.
        hindered = drift * (1 - crowding)
        stiffness = np.abs(drift) * giver * 4 * crowding / taker
        if side:
            flow = mass + hindered
            conductance = _fitted(diffusion, flow)
        else:
            carried = mass * self._downstream_values()[:-1] / lower
            # Each is taken from its own upwind side, for near a wall particles may sink back.
            flow, conductance = carried + hindered, diffusion + np.clip(-hindered, 0.0, carried)
        flux = flow * np.where(flow > 0, lower, upper) + conductance * (lower - upper)
        # Packing pushes back as a flow against the drift would.
        back = np.where(drift > 0, -stiffness, stiffness)
        return (
            flux,
            conductance + np.minimum(np.abs(flow), stiffness) * (flow * back < 0),
            flow + back,
        )

    def _linearise(self, motion: Motion) -> Links:
        """Update `flux`, and give its first-order form."""
        links = Links(Faces.zeros(self.fraction.shape), Faces.zeros(self.fraction.shape))
        for side in range(2):
            for faces, values in zip((self.flux, *links), self._through(motion, side), strict=True):
                faces[side][_INNER[side]] = values
        last = self.fraction[-1]
        leaving = (
            motion.mass.axial[-1] * self._downstream_values()[-1] / last + motion.drift.axial[-1]
        )
        links.flow.axial[-1] = np.maximum(leaving, 0.0)
        self.flux.axial[0], self.flux.axial[-1] = (
            motion.mass.axial[0] * self._inlet,
            links.flow.axial[-1] * last,
        )
        return links

    def step(self, motion: Motion) -> bool:
        """One correction of the mass fraction. True if the factors were renewed."""
        if renewed := self._preconditioner.link(self._linearise(motion)):
            self._preconditioner.factorise(np.zeros_like(self.fraction))
        self.unpack(self.fraction + self._preconditioner.solve(self.flux.net_inflow()))
        self._linearise(motion)
        return renewed

    def balance_error(self) -> float:
        """The particles' flow out over their flow in, less one."""
        entering, leaving = self.flux.axial[[0, -1]].sum(axis=1).tolist()
        return abs(leaving / entering - 1) if entering else 0.0

    def sound(self) -> bool:
        """Whether particles are conserved."""
        return self.balance_error() < 2e-9

    def pack(self) -> Array:
        """The mass fractions as a vector."""
        return self.fraction.flatten()

    def unpack(self, vector: Array) -> None:
        """Move towards these fractions, as far as keeps them within bounds."""
        now, packed = self.fraction, self._packed
        least = np.maximum(0.02 * now, 1e-14 * self._inlet)
        most = np.minimum(packed - 0.2 * (packed - now), packed * (1 - 1e-12))
        self.fraction = np.clip(vector.reshape(now.shape), least, most)

    def weights(self) -> Array:
        """What turns a change of `pack` into a relative change."""
        return 1 / np.maximum(self.fraction.ravel(), self._inlet)
