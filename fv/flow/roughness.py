"""A wall of sand grains, for the k-ε equations.

The mean flow stops at the wall, but the turbulence sees a wall that lies deeper, so that its eddies
reach the surface. Heat then meets a further resistance there, because form drag carries none. Both
are tabulated from the model's own developed flow, in wall units of the grain: ks⁺ = ks uτ/ν.
"""

from functools import cache

import numpy as np

from fv.core import notes
from fv.core.arrays import Array
from fv.correlations.convection import colebrook
from fv.flow.closures import Closure
from fv.flow.developed import Developed, developed_tube
from fv.flow.geometry import Section
from fv.flow.turbulence import SHIFT, VISCOSITY

_REYNOLDS = 3e5  # at which the tables are made; the layer at the wall is the same at any other
_SHIFTS = np.geomspace(1e-5, 1e-2, 20)  # in radii
_PRANDTLS = np.geomspace(0.5, 1e4, 14)
_LIFT = 3.0  # makes every `_sublayer` positive, for its logarithm
_SLOPE, _ONSET = 2.457, 3.283  # Colebrook's law is ΔU⁺ = 2.457 ln(1 + ks⁺/3.283)


def _sublayer(tube: Developed) -> Array:
    """T⁺ − Pr∞ U⁺ of the bulk, by Prandtl number: what heat resists beyond Reynolds's analogy."""
    nusselts = np.array([tube.nusselt(prandtl) for prandtl in _PRANDTLS])
    velocity = tube.mean_velocity / tube.friction_velocity
    return 2 * tube.friction_velocity * _PRANDTLS / nusselts - tube.model.far_prandtl * velocity


def _fully_rough(model: Closure, grain: Array, prandtl: Array) -> Array:
    """`_sublayer` by Dipprey and Sabersky (1963), whose analogy has Pr∞ = 1 and U⁺ near 14."""
    return 5.19 * grain**0.2 * prandtl**0.44 - 8.48 + 14 * (1 - model.far_prandtl)


def _partly_rough(smooth: Array, grain: Array, radius: Array) -> Array:
    """A `_sublayer` that falls more slowly than U⁺, so that Nu gains as f^0.9 at most."""
    loss, unroughened = _SLOPE * np.log1p(grain / _ONSET), _SLOPE * np.log(radius) + 1.9
    velocity = np.maximum(unroughened - loss, 3.0)
    # At the same Reynolds number, a smooth tube has a smaller radius in wall units.
    without = unroughened - _SLOPE * np.log(unroughened / velocity)
    return smooth * (velocity / without) ** 0.8 + 0.15 * loss


class RoughWall:
    """The tables of one model, which meet Colebrook's loss of velocity for each grain."""

    def __init__(self, model: Closure) -> None:
        from scipy.interpolate import CubicSpline, RectBivariateSpline

        smooth = [developed_tube(model, _REYNOLDS * factor) for factor in (1, 1.8, 3)]
        rough = [developed_tube(model, _REYNOLDS, shift) for shift in _SHIFTS]
        velocity = CubicSpline(
            np.log([tube.friction_velocity for tube in smooth]),
            [tube.mean_velocity / tube.friction_velocity for tube in smooth],
        )
        radii = np.array([tube.friction_velocity for tube in rough])
        losses = velocity(np.log(radii)) - [tube.mean_velocity for tube in rough] / radii
        self._grains = roughness_plus = _ONSET * np.expm1(losses / _SLOPE)
        self._model = model
        self._shift = CubicSpline(np.log(roughness_plus), _SHIFTS * radii / roughness_plus)
        self._resolved = RectBivariateSpline(
            np.log(roughness_plus),
            np.log(_PRANDTLS),
            np.log([_sublayer(tube) + _LIFT for tube in rough]),
        )
        self._unroughened = CubicSpline(np.log(_PRANDTLS), np.log(_sublayer(smooth[0]) + _LIFT))

    def _place(self, grain: Array) -> Array:
        return np.log(np.clip(grain, self._grains[0], self._grains[-1]))

    def shift(self, grain: Array) -> Array:
        """How much deeper the turbulence sees the wall, in grains."""
        return self._shift(self._place(grain))

    def resistance(self, grain: Array, prandtl: Array, radius: Array) -> Array:
        """What is added to T⁺ at the wall of a passage with this `radius`, in wall units.

        Beyond the table's Prandtl numbers it goes as a conducting layer's.
        """
        within = np.clip(prandtl, _PRANDTLS[0], _PRANDTLS[-1])
        least = np.maximum(grain, self._grains[0])
        smooth = np.exp(self._unroughened(np.log(within))) - _LIFT
        resolved = np.exp(self._resolved.ev(self._place(grain), np.log(within))) - _LIFT
        radius = np.maximum(radius, 100)
        thickening = 1 + 40 / radius  # of the model's sublayer, at low Re
        added = np.maximum(
            thickening * (_partly_rough(smooth, least, radius) - resolved),
            _fully_rough(self._model, least, within) - resolved,
        )
        return np.maximum(added, 0.0) * (grain / least) * (prandtl / within) ** (2 / 3)


@cache
def rough_wall(model: Closure) -> RoughWall:
    """Made once, in a fraction of a second."""
    return RoughWall(model)


def hold_shift(
    model: Closure, section: Section, held: Array, roughness_plus: Array, size: float
) -> None:
    """Set the shift on all stations, from the `roughness_plus` of the inner and the outer wall."""
    shifts = size * rough_wall(model).shift(roughness_plus)
    inner = section.annular & (section.faces - section.faces[0] < section.depth)
    held[:, SHIFT] = np.where(inner, shifts[..., :1], shifts[..., 1:])


def first_shift(
    model: Closure, section: Section, held: Array, mass_flow: float, size: float
) -> None:
    """Set the shift by Colebrook's friction, before there is a flow."""
    diameter = 2 * float(section.faces[-1] - section.faces[0])
    reynolds = mass_flow * diameter / float(section.area.sum() * held[0, VISCOSITY, -1])
    with notes.collecting(muted=True):
        friction = colebrook(max(reynolds, 2000.0), size / diameter)
    grain = reynolds * np.sqrt(friction / 8) * size / diameter
    hold_shift(model, section, held, np.full(2, grain), size)
