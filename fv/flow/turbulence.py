"""Evaluates the eddy viscosity and the two turbulence equations on one station.

The eddy viscosity is formed on radial faces. Between cells, √k and 1/√ω are interpolated
instead of k and ω: both are linear at a wall, so ω's singularity there costs no accuracy.
"""

from math import sqrt

from fv.core.arrays import Array
from fv.flow import closures
from fv.flow.closures import K_EPSILON, LAMINAR, MIXING_LENGTH, SST, V2F, Closure
from fv.flow.geometry import DISSIPATION, MASS_VELOCITY, NORMAL_STRESS, TKE, Section
from fv.numerics.compiled import kernel, routine

# The rows of `lagged` stay fixed while a station is solved. The outer iteration updates them.
# On faces: molecular viscosity μ and ν, ∂v/∂z, the normal strains' part of S², friction velocity.
VISCOSITY, KINEMATIC, DV_DZ, NORMAL_STRAIN, FRICTION_VELOCITY = 0, 1, 2, 3, 4
# In cells: density, ν, SST's F1, and ∂ln k/∂z · ∂ln ω/∂z.
DENSITY, CELL_KINEMATIC, BLEND, AXIAL_GRADIENTS = 5, 6, 7, 8
# On faces and in cells alike: what the nearest wall's roughness adds to the distance from it.
SHIFT = 9
# On faces: the fourth root of the outer cell's density by the inner one's, less 1, if diffusion is
# semi-local. Then ∂ρ/∂z and ∂ρ/∂r times g/ρ, if buoyancy produces turbulence.
CONTRAST, LAYERING_ALONG, LAYERING_ACROSS = 10, 11, 12
LAGGED_ROWS = 13

# The rows of `derived` follow from a station's state.
# In cells: u, √k, and ε or 1/√ω.
VELOCITY, ROOT_TKE, LINEAR_DISSIPATION = 0, 1, 2
# On faces: νt, S², k, ε or ω; the gradients of those two and of v²; the mass that flows outward;
# μ + μt; the two parts of `gain_and_decay`, in the models that have ε.
EDDY, STRAIN, FACE_TKE, FACE_DISSIPATION, TKE_GRADIENT, DISSIPATION_GRADIENT = 3, 4, 5, 6, 7, 8
STRESS_GRADIENT, RADIAL_FLOW, EFFECTIVE, PRODUCTION, BUOYANT_DECAY = 9, 10, 11, 12, 13
DERIVED_ROWS = 14


@routine
def fill_derived(
    model: Closure, section: Section, state: Array, lagged: Array, derived: Array
) -> None:
    """Evaluate the model on each face. A smooth wall keeps its zeros; the axis mirrors its cell."""
    cells = state.shape[1]
    inverse_spacing, weight = section.inverse_spacing, section.weight
    distance = section.face_wall_distance
    for j in range(cells):
        derived[VELOCITY, j] = state[MASS_VELOCITY, j] / lagged[DENSITY, j]
        if model.form >= SST:
            scale = state[DISSIPATION, j]
            derived[ROOT_TKE, j] = sqrt(state[TKE, j])
            derived[LINEAR_DISSIPATION, j] = 1.0 / sqrt(scale) if model.form == SST else scale
    for j in range(1 if section.annular else 0, 0 if model.form == LAMINAR else cells):
        inner = j - 1 if j > 0 else j
        y, nu, per_gap = distance[j], lagged[KINEMATIC, j], inverse_spacing[j]
        shear = (derived[VELOCITY, j] - derived[VELOCITY, inner]) * per_gap + lagged[DV_DZ, j]
        strain = derived[STRAIN, j] = shear * shear + lagged[NORMAL_STRAIN, j]
        if model.form == MIXING_LENGTH:
            length = closures.mixing_length(
                y, section.max_wall_distance, y * lagged[FRICTION_VELOCITY, j] / nu
            )
            derived[EDDY, j] = length * length * sqrt(strain)
            continue
        root, share = derived[ROOT_TKE, inner], weight[j]
        jump = derived[ROOT_TKE, j] - root
        root += share * jump
        k = derived[FACE_TKE, j] = root * root
        derived[TKE_GRADIENT, j] = 2.0 * root * jump * per_gap
        scale = derived[LINEAR_DISSIPATION, inner]
        jump = derived[LINEAR_DISSIPATION, j] - scale
        scale += share * jump
        if model.form >= K_EPSILON:
            if model.form == V2F:
                root = sqrt(sqrt(state[NORMAL_STRESS, inner]))
                rise = sqrt(sqrt(state[NORMAL_STRESS, j])) - root
                root += share * rise
                derived[STRESS_GRADIENT, j] = 4.0 * root**3 * rise * per_gap
                time = closures.v2f_time(k, scale, nu)
                eddy = closures.v2f_viscosity(k, root**4, time)
            else:
                time = k / scale
                eddy = closures.akn_viscosity(model, k, scale, y + lagged[SHIFT, j], nu)
            net = eddy * strain + closures.buoyant_production(
                k, eddy, time, shear, lagged[LAYERING_ALONG, j], lagged[LAYERING_ACROSS, j]
            )
            derived[PRODUCTION, j], derived[BUOYANT_DECAY, j] = closures.gain_and_decay(net, k)
        else:
            root = 1.0 / scale
            scale = root * root
            jump *= -2.0 * scale * root
            eddy = closures.sst_viscosity(k, scale, y, nu, sqrt(strain))
        derived[EDDY, j], derived[FACE_DISSIPATION, j] = eddy, scale
        derived[DISSIPATION_GRADIENT, j] = jump * per_gap
    for side in range(2 if model.form == K_EPSILON else 0):
        j, cell = side * cells, side * (cells - 1)
        if lagged[SHIFT, j] > 0.0 and distance[j] == 0.0:
            strain = (derived[VELOCITY, cell] * inverse_spacing[j]) ** 2
            eddy = closures.akn_viscosity(
                model,
                state[TKE, cell],
                state[DISSIPATION, cell],
                lagged[SHIFT, j],
                lagged[KINEMATIC, j],
            )
            derived[EDDY, j], derived[PRODUCTION, j] = eddy, eddy * strain


@routine
def _gradient_product(state: Array, lagged: Array, j: int, inverse_spacing: Array) -> float:
    """Return ∇k·∇ω in a cell, from its neighbours."""
    inner, outer = max(j - 1, 0), min(j + 1, state.shape[1] - 1)
    per_span = (
        inverse_spacing[j] * inverse_spacing[j + 1] / (inverse_spacing[j] + inverse_spacing[j + 1])
    )
    radial = (state[TKE, outer] - state[TKE, inner]) * (
        state[DISSIPATION, outer] - state[DISSIPATION, inner]
    )
    return radial * per_span**2 + lagged[AXIAL_GRADIENTS, j] * state[TKE, j] * state[DISSIPATION, j]


@routine
def update_wall_terms(
    model: Closure, section: Section, state: Array, lagged: Array, kept: float
) -> None:
    """Update the mixing length's friction velocity, or SST's F1, of which a share is `kept`."""
    cells = state.shape[1]
    if model.form == MIXING_LENGTH:
        for j in range(cells + 1):
            inner = (
                section.annular and section.faces[j] - section.faces[0] < section.max_wall_distance
            )
            cell, face = (0, 0) if inner else (cells - 1, cells)
            gradient = (
                abs(state[MASS_VELOCITY, cell])
                / lagged[DENSITY, cell]
                * section.inverse_spacing[face]
            )
            lagged[FRICTION_VELOCITY, j] = sqrt(lagged[KINEMATIC, face] * gradient)
    elif model.form == SST:
        for j in range(cells):
            blend = closures.sst_blend(
                state[TKE, j],
                state[DISSIPATION, j],
                section.wall_distance[j],
                lagged[CELL_KINEMATIC, j],
                _gradient_product(state, lagged, j, section.inverse_spacing),
            )
            lagged[BLEND, j] = blend + kept * (lagged[BLEND, j] - blend) if kept > 0.0 else blend


@routine
def add_radial_transport(
    model: Closure, section: Section, state: Array, lagged: Array, derived: Array, out: Array
) -> None:
    """Add the radial diffusion and convection of k, ε or ω, and v². No k crosses a wall.

    Convection is central, with just enough added diffusion, of second order, to stay positive.
    """
    for j in range(1, state.shape[1]):
        factors = closures.diffusion_factors(model, 0.5 * (lagged[BLEND, j - 1] + lagged[BLEND, j]))
        flow, weight, radius = derived[RADIAL_FLOW, j], section.weight[j], section.faces[j]
        molecular = lagged[VISCOSITY, j]
        turbulent = molecular * derived[EDDY, j] / lagged[KINEMATIC, j]
        least = flow * (weight if flow > 0.0 else 1.0 - weight)
        contrast = 1.0 + lagged[CONTRAST, j]
        for index in range(3 if model.form == V2F else 2):
            row, is_scale = TKE + index, index == 1
            diffusion = radius * (molecular + (factors[1] if is_scale else factors[0]) * turbulent)
            conductance = diffusion * section.inverse_spacing[j]
            added = sqrt(conductance**2 + least**2) - conductance
            inner = state[row, j - 1]
            jump = state[row, j] - inner
            ratio = contrast * contrast if is_scale else contrast
            excess = closures.semi_local_excess(inner, inner + jump, ratio * contrast)
            diffused = diffusion * derived[TKE_GRADIENT + index, j] + conductance * excess
            carried = added * jump - flow * (inner + weight * jump)
            out[row, j - 1] += carried + diffused * ratio
            out[row, j] -= carried + diffused / ratio


@routine
def add_akn_sources(
    model: Closure, section: Section, state: Array, lagged: Array, derived: Array, out: Array
) -> None:
    """Add production and destruction of k and ε."""
    for j in range(state.shape[1]):
        k, epsilon = state[TKE, j], state[DISSIPATION, j]
        mass = section.area[j] * lagged[DENSITY, j]
        production = 0.5 * (derived[PRODUCTION, j] + derived[PRODUCTION, j + 1])
        y, nu = section.wall_distance[j] + lagged[SHIFT, j], lagged[CELL_KINEMATIC, j]
        destruction = closures.akn_destruction(model, k, epsilon, y, nu)
        decay = 0.5 * (derived[BUOYANT_DECAY, j] + derived[BUOYANT_DECAY, j + 1])
        out[TKE, j] += mass * (production - closures.akn_sink(k, epsilon, y, nu) - k * decay)
        out[DISSIPATION, j] += mass * (model.c1 * production * epsilon / k - destruction)


@routine
def add_sst_sources(
    section: Section, state: Array, lagged: Array, derived: Array, out: Array
) -> None:
    """Add production, destruction and cross-diffusion of k and ω."""
    for j in range(state.shape[1]):
        k, omega = state[TKE, j], state[DISSIPATION, j]
        gradients = _gradient_product(state, lagged, j, section.inverse_spacing)
        # F1 is implicit here. Lagged, as for diffusion, its fronts would creep on fine meshes.
        blend = closures.sst_blend(
            k, omega, section.wall_distance[j], lagged[CELL_KINEMATIC, j], gradients
        )
        mass = section.area[j] * lagged[DENSITY, j]
        production = generation = 0.0
        for side in range(j, j + 2):
            eddy = derived[EDDY, side]
            if eddy > 0.0:
                lost = closures.C_MU * derived[FACE_TKE, side] * derived[FACE_DISSIPATION, side]
                most, strain = closures.SST_PRODUCTION_LIMIT * lost, derived[STRAIN, side]
                limited = most / eddy if eddy * strain > most else strain
                production += 0.5 * limited * eddy
                generation += 0.5 * limited
        # The cell's mean of ω², exact where 1/√ω is linear.
        inner, outer = derived[FACE_DISSIPATION, j], derived[FACE_DISSIPATION, j + 1]
        product = sqrt(inner * outer)
        mean_square = product * (inner + product + outer) / 3.0
        cross = 2.0 * closures.SST_SIGMA_OMEGA[1] * gradients / omega
        out[TKE, j] += mass * (production - closures.C_MU * k * omega)
        out[DISSIPATION, j] += mass * (
            closures.blended(closures.SST_GAMMA, blend) * generation
            - closures.blended(closures.SST_BETA, blend) * mean_square
            + (1.0 - blend) * cross
        )


@kernel
def update_strain(dv_dz: Array, normal_strain: Array, lagged: Array) -> None:
    """Update ∂v/∂z and the normal strains' part of S² = 2 S:S on every station past the inlet."""
    _, count, cells = normal_strain.shape
    for i in range(count):
        after = min(i + 1, count - 1)
        for j in range(cells):
            inner, total = max(j - 1, 0), 0.0
            for component in range(3):
                rate = normal_strain[component, i, inner] + normal_strain[component, i, j]
                rate += normal_strain[component, after, inner] + normal_strain[component, after, j]
                total += rate * rate
            lagged[i + 1, DV_DZ, j], lagged[i + 1, NORMAL_STRAIN, j] = dv_dz[i + 1, j], total / 8.0
