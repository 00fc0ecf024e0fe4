"""Models a wall with sand-grain roughness in the k-ε equations.

The mean flow stops at the wall, but the turbulence sees a wall that lies deeper by a shift, so that
its eddies reach the surface. Heat meets a further resistance there, because form drag carries no
heat. Both are tabulated from the model's own developed flow, against the roughness height in wall
units, ks⁺ = ks uτ/ν.
"""

from functools import cache

import numpy as np

from fv.core import notes
from fv.core.arrays import Array
from fv.correlations.convection import colebrook
from fv.flow.closures import Closure
from fv.flow.developed import DevelopedFlow, developed_tube
from fv.flow.geometry import Section
from fv.flow.turbulence import SHIFT, VISCOSITY

_REYNOLDS = 3e5  # The tables are made at this Re. The wall layer is the same at any other.
_SHIFTS = np.geomspace(1e-5, 1e-2, 20)  # in radii
_PRANDTLS = np.geomspace(0.5, 1e4, 14)
_OFFSET = 3.0  # It makes every `_sublayer_resistance` positive, so that it has a logarithm.
_SLOPE, _ONSET = 2.457, 3.283  # Colebrook's law is ΔU⁺ = 2.457 ln(1 + ks⁺/3.283)


def _sublayer_resistance(tube: DevelopedFlow) -> Array:
    """Return the bulk's T⁺ − Pr∞ U⁺ for each Pr: the resistance beyond Reynolds's analogy."""
    nusselts = np.array([tube.nusselt(prandtl) for prandtl in _PRANDTLS])
    velocity = tube.mean_velocity / tube.friction_velocity
    return 2 * tube.friction_velocity * _PRANDTLS / nusselts - tube.model.far_prandtl * velocity


def _fully_rough(model: Closure, roughness_plus: Array, prandtl: Array) -> Array:
    """Return that resistance by Dipprey and Sabersky (1963), who take Pr∞ = 1 and U⁺ near 14."""
    return 5.19 * roughness_plus**0.2 * prandtl**0.44 - 8.48 + 14 * (1 - model.far_prandtl)


def _partly_rough(smooth: Array, roughness_plus: Array, radius: Array) -> Array:
    """Return a resistance that falls more slowly than U⁺, so that Nu rises as f^0.9 at most."""
    loss, smooth_velocity = (
        _SLOPE * np.log1p(roughness_plus / _ONSET),
        _SLOPE * np.log(radius) + 1.9,
    )
    velocity = np.maximum(smooth_velocity - loss, 3.0)
    # At the same Reynolds number, a smooth tube has a smaller radius in wall units.
    without = smooth_velocity - _SLOPE * np.log(smooth_velocity / velocity)
    return smooth * (velocity / without) ** 0.8 + 0.15 * loss


class RoughWall:
    """The tables of one model, which reproduce Colebrook's loss of velocity at each ks⁺."""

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
        self._tabulated = roughness_plus = _ONSET * np.expm1(losses / _SLOPE)
        self._model = model
        self._shift = CubicSpline(np.log(roughness_plus), _SHIFTS * radii / roughness_plus)
        self._resolved = RectBivariateSpline(
            np.log(roughness_plus),
            np.log(_PRANDTLS),
            np.log([_sublayer_resistance(tube) + _OFFSET for tube in rough]),
        )
        self._smooth_resistance = CubicSpline(
            np.log(_PRANDTLS), np.log(_sublayer_resistance(smooth[0]) + _OFFSET)
        )

    def _table_coordinate(self, roughness_plus: Array) -> Array:
        return np.log(np.clip(roughness_plus, self._tabulated[0], self._tabulated[-1]))

    def shift(self, roughness_plus: Array) -> Array:
        """Return how much deeper the turbulence sees the wall, in roughness heights."""
        return self._shift(self._table_coordinate(roughness_plus))

    def resistance(self, roughness_plus: Array, prandtl: Array, radius: Array) -> Array:
        """Return what is added to T⁺ at the wall of a passage of this `radius`, in wall units.

        Beyond the table's Prandtl numbers it varies as Pr^(2/3), like that of a conductive
        sublayer.
        """
        within = np.clip(prandtl, _PRANDTLS[0], _PRANDTLS[-1])
        least = np.maximum(roughness_plus, self._tabulated[0])
        smooth = np.exp(self._smooth_resistance(np.log(within))) - _OFFSET
        resolved = (
            np.exp(self._resolved.ev(self._table_coordinate(roughness_plus), np.log(within)))
            - _OFFSET
        )
        radius = np.maximum(radius, 100)
        thickening = 1 + 40 / radius  # The model's sublayer is thicker at a low Re.
        added = np.maximum(
            thickening * (_partly_rough(smooth, least, radius) - resolved),
            _fully_rough(self._model, least, within) - resolved,
        )
        return np.maximum(added, 0.0) * (roughness_plus / least) * (prandtl / within) ** (2 / 3)


@cache
def rough_wall(model: Closure) -> RoughWall:
    """Return the tables of a model. They are made once, in a fraction of a second."""
    return RoughWall(model)


def update_shift(
    model: Closure, section: Section, lagged: Array, roughness_plus: Array, size: float
) -> None:
    """Set the shift on all stations, from the `roughness_plus` of the inner and the outer wall."""
    shifts = size * rough_wall(model).shift(roughness_plus)
    inner = section.annular & (section.faces - section.faces[0] < section.max_wall_distance)
    lagged[:, SHIFT] = np.where(inner, shifts[..., :1], shifts[..., 1:])


def set_initial_shift(
    model: Closure, section: Section, lagged: Array, mass_flow: float, size: float
) -> None:
    """Set the shift from Colebrook's friction factor, before there is a flow."""
    diameter = 2 * float(section.faces[-1] - section.faces[0])
    reynolds = mass_flow * diameter / float(section.area.sum() * lagged[0, VISCOSITY, -1])
    with notes.collecting(muted=True):
        friction = colebrook(max(reynolds, 2000.0), size / diameter)
    roughness_plus = reynolds * np.sqrt(friction / 8) * size / diameter
    update_shift(model, section, lagged, np.full(2, roughness_plus), size)
