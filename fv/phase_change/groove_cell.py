"""Solves conduction in (r, θ) over half a pitch of a grooved wall.

Metal fills the wall and a fin; liquid fills the groove to the fin's tip, where its surface is at
the vapour's temperature. The tip is insulated. A film coefficient joins metal and liquid, without
which the corner at the tip would conduct without limit.
"""

import math
from dataclasses import dataclass

import numpy as np

from fv.core.arrays import Array, midpoints
from fv.correlations.grooves import Grooves
from fv.numerics.cell_solver import OWN, inverse
from fv.transport.operators import FaceCoefficients, FaceField, assemble


@dataclass(frozen=True)
class GrooveCell:
    """Half a fin and half a groove under a uniform flux, with `cells` across the half groove."""

    grooves: Grooves
    outer_radius: float
    wall_conductivity: float
    liquid_conductivity: float
    cells: int = 32

    def _faces(self) -> tuple[Array, Array]:
        """Return the faces in ln r and θ, in which the domain is a rectangle.

        Both are refined towards the fin's corner.
        """
        grooves, count = self.grooves, self.cells
        half_pitch = math.pi / grooves.count
        flank = half_pitch * grooves.fin_width / (grooves.fin_width + grooves.width)
        deep, wide, short = (np.linspace(0, 1, n + 1) for n in (2 * count, count, count // 2))
        wall = math.log(self.outer_radius / grooves.root_radius)
        radial = np.append(grooves.log_thickness * (deep**3 - 1), wall * short[1:])
        return radial, np.append(
            flank * (1 - short[::-1] ** 2), flank + (half_pitch - flank) * wide[1:] ** 3
        )

    def coefficient(self, film_coefficient: float) -> float:
        """Return the coefficient from the groove root to the vapour, in W/(m² K) of root area."""
        grooves, (log_r, angle) = self.grooves, self._faces()
        height, width = np.diff(log_r)[:, None], np.diff(angle)[None, :]
        liquid = (midpoints(log_r) < 0)[:, None] & (np.arange(width.size) >= self.cells // 2)
        conductivity = np.where(liquid, self.liquid_conductivity, self.wall_conductivity)
        outward, sideways = height / (2 * conductivity * width), width / (2 * conductivity * height)
        radius = grooves.root_radius * np.exp(log_r)[:, None]
        floor = np.diff(liquid, axis=0) / (film_coefficient * radius[1:-1] * width)
        flank = np.diff(liquid, axis=1) / (film_coefficient * np.diff(radius, axis=0))
        conductance = FaceField.zeros(liquid.shape)
        conductance.axial[1:-1] = 1 / (outward[:-1] + outward[1:] + floor)
        conductance.radial[:, 1:-1] = 1 / (sideways[:, :-1] + sideways[:, 1:] + flank)
        stencil = assemble(FaceCoefficients(conductance, FaceField.zeros(liquid.shape)))
        stencil[OWN, 0] += liquid[0] / outward[0]
        heat = np.zeros(liquid.shape)
        heat[-1] = width  # This is 1 W per metre and radian.
        temperature = inverse(stencil)(heat)
        outside = float((temperature[-1] + heat[-1] * outward[-1]) @ heat[-1] / angle[-1])
        return 1 / (grooves.root_radius * (outside - log_r[-1] / self.wall_conductivity))

    def film_coefficient(self, coefficients: Array) -> Array:
        """Return the film coefficient that gives each radial coefficient, or NaN if none does."""
        from scipy.interpolate import PchipInterpolator

        films = np.geomspace(10, 1e8, 22)
        radial = np.log([self.coefficient(film) for film in films])
        return np.exp(
            PchipInterpolator(radial, np.log(films), extrapolate=False)(np.log(coefficients))
        )
