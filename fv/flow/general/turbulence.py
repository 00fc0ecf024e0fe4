"""Evaluates the eddy viscosity and the two turbulence equations on a mesh of any shape.

The scheme is the marching solver's, in both directions: the eddy viscosity is formed on the faces,
from √k and from ε or 1/√ω, which are linear at a wall.
"""

from math import exp, sqrt

from fv.core.arrays import Array
from fv.flow import closures
from fv.flow.closures import C_MU, SST, V2F, Closure
from fv.flow.general.cells import ACROSS, ALONG, CellMesh
from fv.flow.general.gradients import crosswise, gradient
from fv.flow.general.terms import (
    DESTRUCTION,
    DIFFUSION_FACTOR,
    DISSIPATION,
    DISSIPATION_GAIN,
    LINEAR_DISSIPATION,
    LOG_DISSIPATION,
    LOG_TKE,
    NORMAL_STRESS,
    ROOT_TKE,
    TKE,
    TKE_GAIN,
    UPWIND_FACTOR,
    Coefficients,
    Deferred,
    Derived,
    Given,
    lagged,
)
from fv.numerics.compiled import large_routine, routine

PRODUCTION, GENERATION, FACE_DISSIPATION = range(3)  # The columns of `Derived.sources`.
BUOYANT_DECAY = GENERATION  # The models that have ε use that column for this.
AMBIENT_INTENSITY = 1e-5
"""Where turbulence dies out, sources keep about this much, so that its logarithm stays finite."""


@large_routine
def fill_turbulence(model: Closure, values: Array, turbulence: Array) -> None:
    """Evaluate k and ε or ω on the nodes, and the forms in which they are interpolated."""
    for node in range(values.shape[0]):
        root = turbulence[node, ROOT_TKE] = exp(0.5 * values[node, LOG_TKE])
        scale = turbulence[node, DISSIPATION] = exp(values[node, LOG_DISSIPATION])
        turbulence[node, TKE] = root * root
        turbulence[node, LINEAR_DISSIPATION] = 1.0 / sqrt(scale) if model.form == SST else scale


@routine
def eddy_terms(
    model: Closure, k: float, linear: float, stress: float, y: float, nu: float, strain: float
) -> tuple[float, float, float]:
    """Return νt, the S² that produces k, and ω or the time scale. `linear` is ε or 1/√ω."""
    if model.form == V2F:
        time = closures.v2f_time(k, linear, nu)
        return closures.v2f_viscosity(k, stress, time), strain, time
    if model.form != SST:
        return closures.akn_viscosity(model, k, linear, y, nu), strain, k / linear
    omega = 1.0 / (linear * linear)
    eddy = closures.sst_viscosity(k, omega, y, nu, sqrt(strain))
    return eddy, min(strain, closures.SST_PRODUCTION_LIMIT * C_MU * k * omega / eddy), omega


@large_routine
def add_transport(
    model: Closure,
    mesh: CellMesh,
    given: Given,
    deferred: Deferred,
    coefficients: Coefficients,
    derived: Derived,
) -> None:
    """Add the convection and the diffusion of k and of ε or ω. Neither diffuses out of the mesh."""
    lowers, uppers, directions, weights, inverse_spacing, slopes, area_z, area_r, _, _ = mesh.faces
    turbulence = derived.turbulence
    derivatives = derived.slopes
    net = derived.net
    blend = deferred.blend
    mass_flow = derived.mass_flow
    eddy_viscosity = derived.eddy_viscosity
    viscosity, contrast = given.face_viscosity, given.contrast
    convected, size = deferred.convected, mesh.cells.volume.size
    planes, newton = coefficients.faces, coefficients.newton
    for face in range(lowers.size):
        lower = lowers[face]
        upper = uppers[face]
        direction = directions[face]
        weight = weights[face]
        flow = mass_flow[face]
        beside = crosswise(direction)
        share = min(newton[lower], newton[upper])
        factors = closures.diffusion_factors(model, 0.5 * (blend[lower] + blend[upper]))
        for index in range(2):
            field, low, high = LOG_TKE + index, turbulence[lower, index], turbulence[upper, index]
            diffused, ratio = 0.0, 1.0
            if lower < size and upper < size:
                first = turbulence[lower, ROOT_TKE + index]
                second = turbulence[upper, ROOT_TKE + index]
                linear = first + weight * (second - first)
                factor = 2.0 * linear / (first + second) if index == TKE else 1.0
                if index != TKE and model.form == SST:
                    factor = 2.0 * (first * second) ** 2 / (linear**3 * (first + second))
                jump = (high - low) * lagged(planes, face, DIFFUSION_FACTOR + index, share, factor)
                relative = derivatives[lower, beside, field]
                relative += weight * (derivatives[upper, beside, field] - relative)
                if model.variable_density:
                    ratio = contrast[face, 0] * (contrast[face, 0] if index else 1.0)
                    jump += closures.semi_local_excess(low, high, ratio * contrast[face, 0])
                    relative += (1.0 + 0.5 * index) * contrast[face, 1]
                # With the harmonic mean, a sloping line cannot drain a cell that is nearly empty.
                tangential = relative * low * high / (high + weight * (low - high))
                d_z, d_r = gradient(
                    direction, slopes[face], jump * inverse_spacing[face], tangential
                )
                diffusivity = viscosity[face] + factors[index] * eddy_viscosity[face]
                diffused = diffusivity * (d_z * area_z[face] + d_r * area_r[face])
            carried = (low if flow > 0.0 else high) * lagged(
                planes, face, UPWIND_FACTOR + index, share, convected[face, field]
            )
            net[lower, field] += diffused * ratio - flow * (carried - low)
            net[upper, field] -= diffused / ratio - flow * (carried - high)


@routine
def _mean_square(lower: float, upper: float) -> float:
    """Return the mean of ω² between two faces, which is exact where 1/√ω is linear."""
    product = sqrt(lower * upper)
    return product * (lower + product + upper) / 3.0


@routine
def _gradient_product(slopes: Array, cell: int, slope: float) -> float:
    """Return ∇ln k·∇ln ω in a cell."""
    k_z, k_r = gradient(ALONG, slope, slopes[cell, ALONG, LOG_TKE], slopes[cell, ACROSS, LOG_TKE])
    w_z, w_r = gradient(
        ALONG, slope, slopes[cell, ALONG, LOG_DISSIPATION], slopes[cell, ACROSS, LOG_DISSIPATION]
    )
    return k_z * w_z + k_r * w_r


@large_routine
def fill_blend(mesh: CellMesh, given: Given, derived: Derived, blend: Array) -> None:
    """Evaluate SST's F1 in the cells."""
    turbulence, slopes, slope = derived.turbulence, derived.slopes, mesh.cells.slope
    distance, density, viscosity = mesh.wall_distance, given.density, given.viscosity
    for cell in range(slope.size):
        k, omega = turbulence[cell, TKE], turbulence[cell, DISSIPATION]
        gradients = k * omega * _gradient_product(slopes, cell, slope[cell])
        nu = viscosity[cell] / density[cell]
        blend[cell] = closures.sst_blend(k, omega, distance[cell], nu, gradients)


@large_routine
def add_sources(
    model: Closure, mesh: CellMesh, given: Given, coefficients: Coefficients, derived: Derived
) -> None:
    """Add production and destruction. In a cell at a wall, ε or ω takes its limit there instead."""
    own = mesh.cells.faces
    slope = mesh.cells.slope
    volume = mesh.cells.volume
    at_wall = mesh.cells.at_wall
    turbulence = derived.turbulence
    sources = derived.sources
    slopes = derived.slopes
    net, produced = derived.net, derived.production
    distance, density, viscosity = mesh.wall_distance, given.density, given.viscosity
    normal, speed, rate = mesh.cells.wall_normal, given.speed, given.rate
    planes, newton = coefficients.cells, coefficients.newton
    for cell in range(volume.size):
        k, scale, y = turbulence[cell, TKE], turbulence[cell, DISSIPATION], distance[cell]
        nu = viscosity[cell] / density[cell]
        production = generation = square = decay = 0.0
        for direction in range(2):  # The mean is over the faces that are parallel to the wall.
            low = own[cell, direction, 0]
            high = own[cell, direction, 1]
            share = normal[cell, direction]
            production += 0.5 * share * (sources[low, PRODUCTION] + sources[high, PRODUCTION])
            if model.form == SST:
                generation += 0.5 * share * (sources[low, GENERATION] + sources[high, GENERATION])
                square += share * _mean_square(
                    sources[low, FACE_DISSIPATION], sources[high, FACE_DISSIPATION]
                )
            else:
                decay += 0.5 * share * (sources[low, BUOYANT_DECAY] + sources[high, BUOYANT_DECAY])
        ambient = (AMBIENT_INTENSITY * speed[cell]) ** 2 * rate[cell]
        if model.form == SST:
            gradients = _gradient_product(slopes, cell, slope[cell]) * k * scale
            blend = closures.sst_blend(k, scale, y, nu, gradients)
            lost = C_MU * k * scale
            cross = (1.0 - blend) * 2.0 * closures.SST_SIGMA_OMEGA[1] * gradients / scale
            gain = closures.blended(closures.SST_GAMMA, blend) * generation + max(cross, 0.0)
            gain += (AMBIENT_INTENSITY * rate[cell]) ** 2
            destroyed = closures.blended(closures.SST_BETA, blend) * square - min(cross, 0.0)
        else:
            if model.form == V2F:
                frequency = 1.0 / closures.v2f_time(k, scale, nu)
                factor = frequency * closures.v2f_c1(model, k, turbulence[cell, NORMAL_STRESS])
                destroyed = model.c2 * scale * frequency
            else:
                factor = model.c1 * scale / k
                destroyed = closures.akn_destruction(model, k, scale, y, nu)
            produced[cell] = production
            lost = closures.akn_sink(k, scale, y, nu) + k * decay
            gain = factor * production + model.c2 * ambient * rate[cell]
        mass = density[cell] * volume[cell]
        production = lagged(planes, cell, TKE_GAIN, newton[cell], production + ambient)
        gain = lagged(planes, cell, DISSIPATION_GAIN, newton[cell], gain)
        destroyed = scale**2 * lagged(planes, cell, DESTRUCTION, newton[cell], destroyed / scale**2)
        net[cell, LOG_TKE] += mass * (production - lost)
        net[cell, LOG_DISSIPATION] += mass * (gain - destroyed)
        if at_wall[cell]:
            net[cell, LOG_DISSIPATION] = closures.wall_dissipation(model, k, y, nu) - scale
