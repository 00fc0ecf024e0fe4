"""Eddy viscosity and the two turbulence equations on one station.

The eddy viscosity is formed on radial faces. Between cells, √k and 1/√ω are interpolated
instead of k and ω: both are linear at a wall, so ω's singularity there costs no accuracy.
"""

from math import sqrt

from fv.core.arrays import Array
from fv.flow import closures
from fv.flow.closures import K_EPSILON, LAMINAR, MIXING_LENGTH, SST, Closure
from fv.flow.geometry import ENERGY, MASS_VELOCITY, SCALE, Section
from fv.numerics.compiled import kernel, routine

# Rows of what a station holds fixed while it is solved. The outer iteration updates them.
# On faces: molecular viscosity μ and ν, ∂v/∂z, the normal strains' part of S², friction velocity.
VISCOSITY, KINEMATIC, TURNING, STRETCHING, FRICTION_VELOCITY = 0, 1, 2, 3, 4
# In cells: density, ν, SST's F1, and ∂ln k/∂z · ∂ln ω/∂z.
DENSITY, CELL_KINEMATIC, BLEND, AXIAL_GRADIENTS = 5, 6, 7, 8
# On faces and in cells alike: what the nearest wall's roughness adds to the distance from it.
SHIFT = 9
HELD_ROWS = 10

# Rows of what is derived from a station's state. In cells: u, √k, and ε or 1/√ω.
VELOCITY, ROOT, LINEAR_SCALE = 0, 1, 2
# On faces: νt, S², k, ε or ω, and the gradients of those two; the mass that flows outward; μ + μt.
EDDY, STRAIN, FACE_ENERGY, FACE_SCALE, ENERGY_GRADIENT, SCALE_GRADIENT = 3, 4, 5, 6, 7, 8
RADIAL_FLOW, EFFECTIVE = 9, 10
DERIVED_ROWS = 11


@routine
def derive(model: Closure, section: Section, state: Array, held: Array, derived: Array) -> None:
    """Evaluate the model on each face. A smooth wall keeps its zeros; the axis mirrors its cell."""
    cells = state.shape[1]
    inverse_spacing, weight, distance = (
        section.inverse_spacing,
        section.weight,
        section.face_distance,
    )
    for j in range(cells):
        derived[VELOCITY, j] = state[MASS_VELOCITY, j] / held[DENSITY, j]
        if model.form >= SST:
            scale = state[SCALE, j]
            derived[ROOT, j] = sqrt(state[ENERGY, j])
            derived[LINEAR_SCALE, j] = 1.0 / sqrt(scale) if model.form == SST else scale
    if model.form == LAMINAR:
        return
    for j in range(1 if section.annular else 0, cells):
        inner = j - 1 if j > 0 else j
        y, nu, per_gap = distance[j], held[KINEMATIC, j], inverse_spacing[j]
        shear = (derived[VELOCITY, j] - derived[VELOCITY, inner]) * per_gap + held[TURNING, j]
        strain = derived[STRAIN, j] = shear * shear + held[STRETCHING, j]
        if model.form == MIXING_LENGTH:
            length = closures.mixing_length(y, section.depth, y * held[FRICTION_VELOCITY, j] / nu)
            derived[EDDY, j] = length * length * sqrt(strain)
            continue
        root, share = derived[ROOT, inner], weight[j]
        jump = derived[ROOT, j] - root
        root += share * jump
        k = derived[FACE_ENERGY, j] = root * root
        derived[ENERGY_GRADIENT, j] = 2.0 * root * jump * per_gap
        scale = derived[LINEAR_SCALE, inner]
        jump = derived[LINEAR_SCALE, j] - scale
        scale += share * jump
        if model.form == K_EPSILON:
            eddy = closures.akn_viscosity(model, k, scale, y + held[SHIFT, j], nu)
        else:
            root = 1.0 / scale
            scale = root * root
            jump *= -2.0 * scale * root
            eddy = closures.sst_viscosity(k, scale, y, nu, sqrt(strain))
        derived[EDDY, j], derived[FACE_SCALE, j] = eddy, scale
        derived[SCALE_GRADIENT, j] = jump * per_gap
    for side in range(2 if model.form == K_EPSILON else 0):
        j, cell = side * cells, side * (cells - 1)
        if held[SHIFT, j] > 0.0 and distance[j] == 0.0:
            derived[STRAIN, j] = (derived[VELOCITY, cell] * inverse_spacing[j]) ** 2
            derived[EDDY, j] = closures.akn_viscosity(
                model, state[ENERGY, cell], state[SCALE, cell], held[SHIFT, j], held[KINEMATIC, j]
            )


@routine
def _gradient_product(state: Array, held: Array, j: int, inverse_spacing: Array) -> float:
    """∇k·∇ω in a cell, from its neighbours."""
    inner, outer = max(j - 1, 0), min(j + 1, state.shape[1] - 1)
    per_span = (
        inverse_spacing[j] * inverse_spacing[j + 1] / (inverse_spacing[j] + inverse_spacing[j + 1])
    )
    radial = (state[ENERGY, outer] - state[ENERGY, inner]) * (
        state[SCALE, outer] - state[SCALE, inner]
    )
    return radial * per_span**2 + held[AXIAL_GRADIENTS, j] * state[ENERGY, j] * state[SCALE, j]


@routine
def hold_wall_functions(
    model: Closure, section: Section, state: Array, held: Array, kept: float
) -> None:
    """Update the mixing length's friction velocity, or SST's F1 but for a share that is `kept`."""
    cells = state.shape[1]
    if model.form == MIXING_LENGTH:
        for j in range(cells + 1):
            inner = section.annular and section.faces[j] - section.faces[0] < section.depth
            cell, face = (0, 0) if inner else (cells - 1, cells)
            gradient = (
                abs(state[MASS_VELOCITY, cell])
                / held[DENSITY, cell]
                * section.inverse_spacing[face]
            )
            held[FRICTION_VELOCITY, j] = sqrt(held[KINEMATIC, face] * gradient)
    elif model.form == SST:
        for j in range(cells):
            blend = closures.sst_blend(
                state[ENERGY, j],
                state[SCALE, j],
                section.distance[j],
                held[CELL_KINEMATIC, j],
                _gradient_product(state, held, j, section.inverse_spacing),
            )
            held[BLEND, j] = blend + kept * (held[BLEND, j] - blend) if kept > 0.0 else blend


@routine
def add_radial_transport(
    model: Closure, section: Section, state: Array, held: Array, derived: Array, out: Array
) -> None:
    """Add radial diffusion and convection; no k crosses a wall.

    Convection is central, with just enough added diffusion, of second order, to stay positive.
    """
    for j in range(1, state.shape[1]):
        factors = closures.diffusion_factors(model, 0.5 * (held[BLEND, j - 1] + held[BLEND, j]))
        flow, weight, radius = derived[RADIAL_FLOW, j], section.weight[j], section.faces[j]
        molecular = held[VISCOSITY, j]
        turbulent = molecular * derived[EDDY, j] / held[KINEMATIC, j]
        least = flow * (weight if flow > 0.0 else 1.0 - weight)
        for index in range(2):
            row = ENERGY + index
            diffusion = radius * (molecular + factors[index] * turbulent)
            conductance = diffusion * section.inverse_spacing[j]
            added = sqrt(conductance**2 + least**2) - conductance
            inner = state[row, j - 1]
            jump = state[row, j] - inner
            inward = diffusion * derived[ENERGY_GRADIENT + index, j] + added * jump
            inward -= flow * (inner + weight * jump)
            out[row, j - 1] += inward
            out[row, j] -= inward


@routine
def add_akn_sources(
    model: Closure, section: Section, state: Array, held: Array, derived: Array, out: Array
) -> None:
    """Add production and destruction of k and ε."""
    for j in range(state.shape[1]):
        k, epsilon = state[ENERGY, j], state[SCALE, j]
        mass = section.area[j] * held[DENSITY, j]
        production = 0.5 * (
            derived[EDDY, j] * derived[STRAIN, j] + derived[EDDY, j + 1] * derived[STRAIN, j + 1]
        )
        y, nu = section.distance[j] + held[SHIFT, j], held[CELL_KINEMATIC, j]
        destruction = closures.akn_destruction(model, k, epsilon, y, nu)
        out[ENERGY, j] += mass * (production - closures.akn_sink(k, epsilon, y, nu))
        out[SCALE, j] += mass * (model.c1 * production * epsilon / k - destruction)


@routine
def add_sst_sources(
    section: Section, state: Array, held: Array, derived: Array, out: Array
) -> None:
    """Add production, destruction and cross-diffusion of k and ω."""
    for j in range(state.shape[1]):
        k, omega = state[ENERGY, j], state[SCALE, j]
        gradients = _gradient_product(state, held, j, section.inverse_spacing)
        # F1 is implicit here: held, as it is for diffusion, its fronts would creep on fine meshes.
        blend = closures.sst_blend(
            k, omega, section.distance[j], held[CELL_KINEMATIC, j], gradients
        )
        mass = section.area[j] * held[DENSITY, j]
        production = generation = 0.0
        for side in range(j, j + 2):
            eddy = derived[EDDY, side]
            if eddy > 0.0:
                lost = closures.C_MU * derived[FACE_ENERGY, side] * derived[FACE_SCALE, side]
                most, strain = closures.SST_PRODUCTION_LIMIT * lost, derived[STRAIN, side]
                limited = most / eddy if eddy * strain > most else strain
                production += 0.5 * limited * eddy
                generation += 0.5 * limited
        # The cell's mean of ω², exact where 1/√ω is linear.
        inner, outer = derived[FACE_SCALE, j], derived[FACE_SCALE, j + 1]
        product = sqrt(inner * outer)
        mean_square = product * (inner + product + outer) / 3.0
        cross = 2.0 * closures.SST_SIGMA_OMEGA[1] * gradients / omega
        out[ENERGY, j] += mass * (production - closures.C_MU * k * omega)
        out[SCALE, j] += mass * (
            closures.blended(closures.SST_GAMMA, blend) * generation
            - closures.blended(closures.SST_BETA, blend) * mean_square
            + (1.0 - blend) * cross
        )


@kernel
def hold_strain(turning: Array, stretching: Array, held: Array) -> None:
    """Update ∂v/∂z and the normal strains' part of S² = 2 S:S on every station past the inlet."""
    _, count, cells = stretching.shape
    for i in range(count):
        after = min(i + 1, count - 1)
        for j in range(cells):
            inner, total = max(j - 1, 0), 0.0
            for component in range(3):
                rate = stretching[component, i, inner] + stretching[component, i, j]
                rate += stretching[component, after, inner] + stretching[component, after, j]
                total += rate * rate
            held[i + 1, TURNING, j], held[i + 1, STRETCHING, j] = turning[i + 1, j], total / 8.0
