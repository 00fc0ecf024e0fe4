"""Evaluates the v²-f model's sources and its two further equations on one station.

The equation of f has its thin-layer form: it is elliptic across the tube alone.
"""

import numpy as np

from fv.core.arrays import Array
from fv.flow import closures
from fv.flow.closures import Closure
from fv.flow.geometry import DISSIPATION, NORMAL_STRESS, RELAXATION, TKE, Section
from fv.flow.turbulence import BUOYANT_DECAY, CELL_KINEMATIC, DENSITY, PRODUCTION
from fv.numerics.compiled import large_routine


@large_routine
def add_sources(
    model: Closure, section: Section, state: Array, lagged: Array, derived: Array, out: Array
) -> None:
    """Add the sources of k, ε and v², and write the equation of f, which is zero at a wall."""
    cells, area, distance = state.shape[1], section.area, section.wall_distance
    faces, inverse_spacing = section.faces, section.inverse_spacing
    for j in range(cells):
        k, epsilon = state[TKE, j], state[DISSIPATION, j]
        stress, own = state[NORMAL_STRESS, j], state[RELAXATION, j]
        nu, mass = lagged[CELL_KINEMATIC, j], area[j] * lagged[DENSITY, j]
        production = 0.5 * (derived[PRODUCTION, j] + derived[PRODUCTION, j + 1])
        decay = 0.5 * (derived[BUOYANT_DECAY, j] + derived[BUOYANT_DECAY, j + 1])
        sink = closures.akn_sink(k, epsilon, distance[j], nu)
        gain = closures.v2f_c1(model, k, stress) * production - model.c2 * epsilon
        out[TKE, j] += mass * (production - sink - k * decay)
        out[DISSIPATION, j] += mass * gain / closures.v2f_time(k, epsilon, nu)
        out[NORMAL_STRESS, j] += mass * (
            k * own - closures.V2F_DECAY * (stress / k - closures.V2F_FLOOR) * sink
        )
        inner = state[RELAXATION, j - 1] if j > 0 else 0.0
        outer = state[RELAXATION, j + 1] if j < cells - 1 else 0.0
        laplacian = faces[j] * inverse_spacing[j] * (inner - own)
        laplacian += faces[j + 1] * inverse_spacing[j + 1] * (outer - own)
        source = closures.v2f_source(k, epsilon, stress, nu, production)
        length = closures.v2f_length(k, epsilon, nu)
        out[RELAXATION, j] = source - own + length * length * laplacian / area[j]


def first_guess(k: Array, epsilon: Array, nu: Array, y: Array) -> tuple[Array, Array]:
    """Return a v² and an f that suit this k and ε, at these distances from a wall."""
    kolmogorov = (nu**3 / epsilon) ** 0.25
    share = 0.35 * np.expm1(-y / (18 * kolmogorov)) ** 2
    time = np.maximum(k / epsilon, 6 * np.sqrt(nu / epsilon))
    return (share + closures.V2F_FLOOR) * k, 0.35 * closures.V2F_DECAY * -np.expm1(
        -y / (60 * kolmogorov)
    ) / time
