"""Evaluates the equations of v² and of f on a mesh of any shape, by the scheme of k's.

The equation of f is multiplied by ρ and by a rate, so that it has the units of the others.
"""

from math import exp, hypot

from fv.flow import closures
from fv.flow.general.cells import WALL, CellMesh
from fv.flow.general.gradients import crosswise, gradient
from fv.flow.general.terms import (
    DISSIPATION,
    LOG_NORMAL_STRESS,
    LOG_RELAXATION,
    NORMAL_STRESS,
    RELAXATION,
    ROOT_NORMAL_STRESS,
    STRESS_DIFFUSION,
    STRESS_GAIN,
    STRESS_UPWIND,
    TKE,
    Coefficients,
    Deferred,
    Derived,
    Given,
    lagged,
)
from fv.numerics.compiled import large_routine

STRESS_DECAY, RELAXATION_SOURCE, LENGTH_SQUARED = range(STRESS_GAIN + 1, STRESS_GAIN + 4)


@large_routine
def fill_nodes(derived: Derived) -> None:
    """Evaluate v² and f on the nodes, and the fourth root of v², which is linear at a wall."""
    values, turbulence = derived.values, derived.turbulence
    for node in range(values.shape[0]):
        root = turbulence[node, ROOT_NORMAL_STRESS] = exp(0.25 * values[node, LOG_NORMAL_STRESS])
        turbulence[node, NORMAL_STRESS] = (root * root) ** 2
        turbulence[node, RELAXATION] = exp(values[node, LOG_RELAXATION])


@large_routine
def add_transport(
    mesh: CellMesh, given: Given, deferred: Deferred, coefficients: Coefficients, derived: Derived
) -> None:
    """Add the convection and the diffusion of v², and sum ∇f over each cell's faces."""
    lowers, uppers, directions, weights, inverse_spacing, slopes, area_z, area_r, _, _ = mesh.faces
    turbulence, derivatives, net = derived.turbulence, derived.slopes, derived.net
    mass_flow = derived.mass_flow
    eddy_viscosity = derived.eddy_viscosity
    convected = deferred.convected
    viscosity, contrast = given.face_viscosity, given.contrast
    planes, newton = coefficients.faces, coefficients.newton
    size, kinds, distance = mesh.cells.volume.size, mesh.boundary.kind, mesh.wall_distance
    for face in range(lowers.size):
        lower = lowers[face]
        upper = uppers[face]
        direction = directions[face]
        weight = weights[face]
        flow = mass_flow[face]
        beside = crosswise(direction)
        share = min(newton[lower], newton[upper])
        for index in range(2):
            field, column = LOG_NORMAL_STRESS + index, NORMAL_STRESS + index
            low, high, diffused = turbulence[lower, column], turbulence[upper, column], 0.0
            ratio = 1.0 if index else contrast[face, 0]
            if lower < size and upper < size:
                jump = high - low
                relative = derivatives[lower, beside, field]
                relative += weight * (derivatives[upper, beside, field] - relative)
                if not index:
                    first = turbulence[lower, ROOT_NORMAL_STRESS]
                    second = turbulence[upper, ROOT_NORMAL_STRESS]
                    root = first + weight * (second - first)
                    factor = 4.0 * root**3 / ((first + second) * (first * first + second * second))
                    jump *= lagged(planes, face, STRESS_DIFFUSION, share, factor)
                    jump += closures.semi_local_excess(low, high, ratio * ratio)
                    relative += contrast[face, 1]
                tangential = relative * low * high / (high + weight * (low - high))
                d_z, d_r = gradient(
                    direction, slopes[face], jump * inverse_spacing[face], tangential
                )
                diffused = d_z * area_z[face] + d_r * area_r[face]
            if index:
                net[lower, field] += diffused
                net[upper, field] -= diffused
            else:
                diffused *= viscosity[face] + eddy_viscosity[face]
                upwind = lagged(planes, face, STRESS_UPWIND, share, convected[face, field])
                carried = (low if flow > 0.0 else high) * upwind
                net[lower, field] += diffused * ratio - flow * (carried - low)
                net[upper, field] -= diffused / ratio - flow * (carried - high)
    cells = mesh.boundary.cell
    for number in range(kinds.size):
        if kinds[number] == WALL:
            cell, face = cells[number], lowers.size - kinds.size + number
            area = hypot(area_z[face], area_r[face])
            net[cell, LOG_RELAXATION] -= turbulence[cell, RELAXATION] * area / distance[cell]


@large_routine
def add_sources(mesh: CellMesh, given: Given, coefficients: Coefficients, derived: Derived) -> None:
    """Add the sources of v², and complete the equation of f."""
    volume = mesh.cells.volume
    distance = mesh.wall_distance
    turbulence = derived.turbulence
    net = derived.net
    density = given.density
    viscosity = given.viscosity
    rate = given.rate
    production = derived.production
    planes, newton = coefficients.cells, coefficients.newton
    for cell in range(volume.size):
        k, epsilon = turbulence[cell, TKE], turbulence[cell, DISSIPATION]
        stress, relaxation = turbulence[cell, NORMAL_STRESS], turbulence[cell, RELAXATION]
        nu, share = viscosity[cell] / density[cell], newton[cell]
        decay = closures.V2F_DECAY * closures.akn_sink(k, epsilon, distance[cell], nu) / k
        gain = k * (relaxation + closures.V2F_FLOOR * decay)
        gain = lagged(planes, cell, STRESS_GAIN, share, gain)
        decay = lagged(planes, cell, STRESS_DECAY, share, decay)
        net[cell, LOG_NORMAL_STRESS] += density[cell] * volume[cell] * (gain - decay * stress)
        source = closures.v2f_source(k, epsilon, stress, nu, production[cell])
        source = lagged(planes, cell, RELAXATION_SOURCE, share, source)
        length = closures.v2f_length(k, epsilon, nu)
        square = lagged(planes, cell, LENGTH_SQUARED, share, length * length)
        balance = volume[cell] * (source - relaxation) + square * net[cell, LOG_RELAXATION]
        net[cell, LOG_RELAXATION] = density[cell] * rate[cell] * balance
