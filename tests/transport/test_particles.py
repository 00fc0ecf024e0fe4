"""The transport of particles, against exact solutions on an even mesh of unit size."""

import numpy as np
import pytest

from fv.transport.marching_particles import MarchingParticles, ParticleTransport
from fv.transport.operators import FaceField


def settled(shape, inlet, packed, arrange):
    """A unit of mass flows along each column, and `arrange` adds the drift and the diffusion."""
    motion = ParticleTransport(
        FaceField.zeros(shape), FaceField.zeros(shape), FaceField.zeros(shape)
    )
    motion.mass.axial[:] = 1.0
    arrange(motion)
    field = MarchingParticles(shape, inlet, packed, np.full((shape[0] - 1, 1), 0.5))
    for _ in range(400):
        before = field.pack()
        field.step(motion)
        if np.abs((field.pack() - before) * field.weights()).max() < 1e-11:
            assert field.converged()
            return field.fraction
    raise AssertionError("no convergence")


def centres(count):
    return (np.arange(count) + 0.5) / count


def across(peclet, columns):
    def arrange(motion):
        motion.drift.radial[:] = 30 * columns * peclet
        motion.diffusion.radial[:] = 30 * columns**2

    return arrange


@pytest.mark.parametrize("peclet", [5, -5])
def test_settling_against_diffusion_gives_an_exponential_on_any_mesh(peclet):
    exact = np.exp(peclet * centres(4))
    fraction = settled((12, 4), 1e-4, 0.9, across(peclet, 4))[-1]
    np.testing.assert_allclose(fraction, 1e-4 * exact / exact.mean(), rtol=1e-6)


@pytest.mark.parametrize("peclet", [8, -8])
def test_a_sediment_packs_to_its_limit(peclet):
    """c' = Pe c (1 − (c/p)⁴) makes (p/c)⁴ − 1 fall as exp(−4 Pe x)."""
    fraction = settled((8, 200), 0.3, 0.6, across(peclet, 200))[-1, :: np.sign(peclet)]
    room = (0.6 / fraction[0]) ** 4 - 1
    exact = 0.6 / (1 + room * np.exp(-32 * np.arange(200) / 200)) ** 0.25
    np.testing.assert_allclose(fraction, exact, rtol=0.01)
    assert fraction.mean() == pytest.approx(0.3, rel=1e-4)
    assert 0.599 < fraction.max() < 0.6


@pytest.mark.parametrize("drift", [0.5, -0.5])
def test_particles_that_lag_are_held_up(drift):
    def arrange(motion):
        motion.drift.axial[:] = drift

    fraction = settled((40, 2), 1e-4, 0.9, arrange)
    np.testing.assert_allclose(fraction[:10], 1e-4 / (1 + drift), rtol=1e-6)


def test_particles_held_back_at_the_outlet_diffuse_upstream():
    """c − c'/Pe is that of the inlet everywhere, and half of c at the outlet."""

    def arrange(motion):
        motion.drift.axial[-1], motion.diffusion.axial[:] = -0.5, 200 / 5

    fraction = settled((200, 2), 1e-4, 0.9, arrange)[:, 0]
    np.testing.assert_allclose(fraction, 1e-4 * (1 + np.exp(5 * (centres(200) - 1))), rtol=0.01)


@pytest.mark.parametrize("inlet", [1e-4, 0.4])
def test_convection_is_of_second_order(inlet):
    """A fifth of the flow leaves as clear fluid, so that c times the flow stays the same."""

    def error(rows):
        def arrange(motion):
            flow = 1 - 0.2 * np.linspace(0, 1, rows + 1)
            motion.mass.axial[:] = flow[:, None]

        fraction = settled((rows, 2), inlet, 0.9, arrange)[:, 0]
        return np.abs(fraction * (1 - 0.2 * centres(rows)) / inlet - 1)[rows // 2 :].max()

    coarse, fine = error(20), error(40)
    assert fine < 5e-5
    assert coarse / fine == pytest.approx(4, abs=0.3)


def test_the_balance_is_the_share_of_particles_that_is_lost():
    field = MarchingParticles((3, 2), 0.1, 0.9, np.full((2, 1), 0.5))
    field.flux.axial[0], field.flux.axial[-1] = [1, 3], [2, 1]
    assert (field.balance_error(), field.converged()) == (0.25, False)
