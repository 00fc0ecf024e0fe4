"""Evaluates the steady equations of momentum, continuity and turbulence in every cell.

All unknowns sit at the cell centres. The mass flow through a face has the pressure smoothing of
Rhie and Chow (1983). Convection is second-order upwind, with van Albada's limiter. The isotropic
parts of the viscous and the turbulent stress are counted as pressure.
"""

from math import exp, sqrt

from fv.core.arrays import Array
from fv.flow import closures
from fv.flow.closures import (
    LAMINAR,
    SST,
    V2F,
    Closure,
    equation_count,
)
from fv.flow.general import turbulence, v2f
from fv.flow.general.cells import ACROSS, ALONG, OUTLET, CellMesh
from fv.flow.general.gradients import (
    crosswise,
    fill_limited,
    fill_slopes,
    fill_values,
    gradient,
    returning_rise,
)
from fv.flow.general.terms import (
    AXIAL,
    CONVECTING_FLOW,
    EDDY_VISCOSITY,
    LIFT,
    LINEAR_DISSIPATION,
    LOG_TKE,
    PRESENT,
    PRESSURE,
    RADIAL,
    REFERENCE,
    ROOT_NORMAL_STRESS,
    ROOT_TKE,
    SINK,
    SOURCE,
    Coefficients,
    Deferred,
    Derived,
    Given,
    lagged,
)
from fv.numerics.compiled import kernel, large_routine

# The Jacobian's convection is this part central and the rest upwind, which is nearer to second
# order than upwind alone.
_CENTRAL = 0.5


@large_routine
def _add_stresses(
    model: Closure, mesh: CellMesh, given: Given, coefficients: Coefficients, derived: Derived
) -> None:
    """Find the eddy viscosity on the faces, and add the viscous and the turbulent stress."""
    lowers, uppers, directions, weights, inverse_spacing = mesh.faces[:5]
    slope, area_z, area_r, radius, distance = mesh.faces[5:]
    values, slopes, scales, _, eddy_viscosity, sources, _, net = derived
    density, viscosity, layering = given.face_density, given.face_viscosity, given.layering
    planes, newton = coefficients.faces, coefficients.newton
    for face in range(lowers.size):
        lower = lowers[face]
        upper = uppers[face]
        direction = directions[face]
        weight = weights[face]
        beside, scale = crosswise(direction), inverse_spacing[face]
        u_slope, v_slope = slopes[lower, beside, AXIAL], slopes[lower, beside, RADIAL]
        u_slope += weight * (slopes[upper, beside, AXIAL] - u_slope)
        v_slope += weight * (slopes[upper, beside, RADIAL] - v_slope)
        u_jump = values[upper, AXIAL] - values[lower, AXIAL]
        v_jump = values[upper, RADIAL] - values[lower, RADIAL]
        u_z, u_r = gradient(direction, slope[face], u_jump * scale, u_slope)
        v_z, v_r = gradient(direction, slope[face], v_jump * scale, v_slope)
        shear, effective = u_r + v_z, viscosity[face]
        if model.form != LAMINAR and distance[face] > 0.0:
            hoop = (values[lower, RADIAL] + weight * v_jump) / radius[face] if radius[face] else v_r
            strain = shear * shear + 2.0 * (u_z * u_z + v_r * v_r + hoop * hoop)
            root, linear = scales[lower, ROOT_TKE], scales[lower, LINEAR_DISSIPATION]
            root += weight * (scales[upper, ROOT_TKE] - root)
            linear += weight * (scales[upper, LINEAR_DISSIPATION] - linear)
            k, stress = root * root, 0.0
            if model.form == V2F:
                root = scales[lower, ROOT_NORMAL_STRESS]
                stress = (root + weight * (scales[upper, ROOT_NORMAL_STRESS] - root)) ** 4
            eddy, producing, own = turbulence.eddy_terms(
                model, k, linear, stress, distance[face], effective / density[face], strain
            )
            if model.kato_launder:
                producing = closures.rotational_strain(strain, u_r - v_z)
            production, second = eddy * producing, producing
            if model.form != SST:
                along, across = layering[face, 0], layering[face, 1]
                production += closures.buoyant_production(k, eddy, own, shear, along, across)
                production, second = closures.gain_and_decay(production, k)
            sources[face, turbulence.PRODUCTION] = production
            sources[face, turbulence.GENERATION] = second
            sources[face, turbulence.FACE_DISSIPATION] = own
            eddy_viscosity[face] = lagged(
                planes,
                face,
                EDDY_VISCOSITY,
                min(newton[lower], newton[upper]),
                density[face] * eddy,
            )
        effective += eddy_viscosity[face]
        axial = effective * (2.0 * u_z * area_z[face] + shear * area_r[face])
        radial = effective * (shear * area_z[face] + 2.0 * v_r * area_r[face])
        net[lower, AXIAL] += axial
        net[upper, AXIAL] -= axial
        net[lower, RADIAL] += radial
        net[upper, RADIAL] -= radial


@large_routine
def _fill_smoothing(mesh: CellMesh, given: Given, deferred: Deferred, derived: Derived) -> None:
    """Find the deferred terms of the pressure smoothing, on the faces whose flow is not given.

    The velocity that a gradient of pressure drives is limited by the inertia over one cell, and by
    the viscosity over one cell and over the distance to the wall.
    """
    lowers, uppers, directions, weights, inverse_spacing = mesh.faces[:5]
    _, area_z, area_r, _, distance = mesh.faces[5:]
    values, slopes, eddy_viscosity = derived.values, derived.slopes, derived.eddy_viscosity
    density, viscosity, speed = given.face_density, given.face_viscosity, given.speed
    mobility, smooth_difference = deferred.mobility, deferred.smooth_difference
    size, kinds = speed.size, mesh.boundary.kind
    for face in range(lowers.size):
        lower = lowers[face]
        upper = uppers[face]
        direction = directions[face]
        weight = weights[face]
        if lower < size and (upper < size or kinds[upper - size] == OUTLET):
            u = values[lower, AXIAL] + weight * (values[upper, AXIAL] - values[lower, AXIAL])
            v = values[lower, RADIAL] + weight * (values[upper, RADIAL] - values[lower, RADIAL])
            scale, effective = inverse_spacing[face], viscosity[face] + eddy_viscosity[face]
            inertia = density[face] * sqrt(u * u + v * v + (0.01 * speed[lower]) ** 2) * scale
            drag = inertia + 2.0 * effective * (scale * scale + 1.0 / distance[face] ** 2)
            area = area_z[face] if direction == ALONG else area_r[face]
            mobility[face] = density[face] * area * scale / drag
            slope = slopes[lower, direction, PRESSURE]
            slope += weight * (slopes[upper, direction, PRESSURE] - slope)
            smooth_difference[face] = slope / scale


@large_routine
def _add_mass_and_pressure(
    mesh: CellMesh, given: Given, deferred: Deferred, coefficients: Coefficients, derived: Derived
) -> None:
    """Find the mass flow through each face, and add it and the force of pressure."""
    planes, newton = coefficients.faces, coefficients.newton
    lowers, uppers, _, weights, _, _, area_z, area_r, _, _ = mesh.faces
    values, mass_flow, net, density = derived.values, derived.mass_flow, derived.net, given.density
    mobility = deferred.mobility
    smooth_difference = deferred.smooth_difference
    size = given.speed.size
    for face in range(lowers.size):
        lower, upper, weight = lowers[face], uppers[face], weights[face]
        low, high = (1.0 - weight) * density[lower], weight * density[upper]
        jump = values[upper, PRESSURE] - values[lower, PRESSURE]
        flow = (
            area_z[face] * (low * values[lower, AXIAL] + high * values[upper, AXIAL])
            + area_r[face] * (low * values[lower, RADIAL] + high * values[upper, RADIAL])
            - mobility[face] * (jump - smooth_difference[face])
        )
        mass_flow[face] = lagged(
            planes, face, CONVECTING_FLOW, min(newton[lower], newton[upper]), flow
        )
        if lower < size:
            net[lower, PRESSURE] -= flow
            net[lower, AXIAL] -= weight * jump * area_z[face]
            net[lower, RADIAL] -= weight * jump * area_r[face]
        if upper < size:
            net[upper, PRESSURE] += flow
            net[upper, AXIAL] -= (1.0 - weight) * jump * area_z[face]
            net[upper, RADIAL] -= (1.0 - weight) * jump * area_r[face]


@large_routine
def _fill_convected(
    mesh: CellMesh, given: Given, logarithms: range, deferred: Deferred, derived: Derived
) -> None:
    """Find the deferred part of each convected value, on the upwind side of its face."""
    lowers, uppers, directions, weights = mesh.faces[:4]
    values, mass_flow, size = derived.values, derived.mass_flow, mesh.cells.volume.size
    limited, shares, convected = deferred.limited, deferred.share, deferred.convected
    for face in range(lowers.size):
        lower, upper, forward = lowers[face], uppers[face], mass_flow[face] > 0.0
        upwind, sign, side = (lower, 1.0, 0.0) if forward else (upper, -1.0, 1.0)
        central = (
            given.second_order * _CENTRAL * (weights[face] - side)
            if lower < size and upper < size
            else 0.0
        )
        shares[face] = side + central
        for field in range(values.shape[1]):
            change = given.second_order * sign * limited[upwind, directions[face], field]
            if logarithms.start <= field < logarithms.stop:
                convected[face, field] = exp(change)
            else:
                jump = values[upper, field] - values[lower, field]
                convected[face, field] = change - central * jump
    if given.heat.size:
        kinds, rise = mesh.boundary.kind, returning_rise(mesh, values[:, -1], mass_flow)
        for number in range(kinds.size):
            face = lowers.size - kinds.size + number
            if kinds[number] == OUTLET and mass_flow[face] <= 0.0:
                convected[face, -1] = rise


@large_routine
def _add_convection(
    mesh: CellMesh, field: int, mass_flow: Array, deferred: Deferred, derived: Derived
) -> None:
    """Add a field's convection, less its own value times the net inflow of mass."""
    lowers, uppers, values, net = mesh.faces.lower, mesh.faces.upper, derived.values, derived.net
    shares, convected = deferred.share, deferred.convected
    for face in range(lowers.size):
        lower, upper = lowers[face], uppers[face]
        jump = values[upper, field] - values[lower, field]
        excess = shares[face] * jump + convected[face, field]
        net[lower, field] -= mass_flow[face] * excess
        net[upper, field] += mass_flow[face] * (excess - jump)


@large_routine
def _add_body_forces(mesh: CellMesh, given: Given, derived: Derived) -> None:
    """Add the given forces and the hoop stress, 2 μ v/r²."""
    own, volume, position = mesh.cells.faces, mesh.cells.volume, mesh.position
    values, eddies, net = derived.values, derived.eddy_viscosity, derived.net
    viscosity, force = given.viscosity, given.force
    for cell in range(volume.size):
        eddy = 0.5 * (eddies[own[cell, ACROSS, 0]] + eddies[own[cell, ACROSS, 1]])
        hoop = 2.0 * (viscosity[cell] + eddy) * values[cell, RADIAL] / position[cell, 1] ** 2
        net[cell, AXIAL] += volume[cell] * force[cell, AXIAL]
        net[cell, RADIAL] += volume[cell] * (force[cell, RADIAL] - hoop)


@large_routine
def _add_heat(model: Closure, mesh: CellMesh, given: Given, derived: Derived) -> None:
    """Add the conduction and the sources of enthalpy, and the buoyancy of its change."""
    lowers, uppers, directions, weights, inverse_spacing, slope, area_z, area_r, _, _ = mesh.faces
    values = derived.values
    slopes = derived.slopes
    eddies = derived.eddy_viscosity
    net = derived.net
    heat, conduction, volume = given.heat, given.face_conduction, mesh.cells.volume
    field = values.shape[1] - 1
    for face in range(lowers.size - mesh.boundary.kind.size):
        lower, upper, direction = lowers[face], uppers[face], directions[face]
        beside = slopes[lower, crosswise(direction), field]
        beside += weights[face] * (slopes[upper, crosswise(direction), field] - beside)
        through = (values[upper, field] - values[lower, field]) * inverse_spacing[face]
        d_z, d_r = gradient(direction, slope[face], through, beside)
        diffusivity = conduction[face] + eddies[face] / model.far_prandtl
        conducted = diffusivity * (d_z * area_z[face] + d_r * area_r[face])
        net[lower, field] += conducted
        net[upper, field] -= conducted
    for cell in range(volume.size):
        rise = values[cell, field] - heat[cell, REFERENCE]
        net[cell, field] += heat[cell, SOURCE] - heat[cell, SINK] * rise
        net[cell, AXIAL] += volume[cell] * heat[cell, LIFT] * rise


@kernel
def evaluate(
    model: Closure,
    mesh: CellMesh,
    given: Given,
    state: Array,
    deferred: Deferred,
    coefficients: Coefficients,
    derived: Derived,
    complete: bool,
) -> None:
    """Fill in all that is `derived` from a state. Unless `complete`, the deferred terms stay."""
    turbulent, net = model.form != LAMINAR, derived.net
    logarithms = range(LOG_TKE, equation_count(model) + 1)
    for node in range(net.shape[0]):
        for field in range(net.shape[1]):
            net[node, field] = 0.0
    fill_values(mesh, given, state, derived.values)
    fill_slopes(mesh, derived.values, derived.slopes)
    if turbulent:
        turbulence.fill_turbulence(model, derived.values, derived.turbulence)
    if model.form == V2F:
        v2f.fill_nodes(derived)
    _add_stresses(model, mesh, given, coefficients, derived)
    if complete:
        _fill_smoothing(mesh, given, deferred, derived)
    _add_mass_and_pressure(mesh, given, deferred, coefficients, derived)
    if complete:
        fill_limited(mesh, given, logarithms, derived.values, deferred.limited)
        _fill_convected(mesh, given, logarithms, deferred, derived)
        if model.form == SST:
            turbulence.fill_blend(mesh, given, derived, deferred.blend)
    for field in range(PRESSURE):
        _add_convection(mesh, field, derived.mass_flow, deferred, derived)
    _add_body_forces(mesh, given, derived)
    if turbulent:
        turbulence.add_transport(model, mesh, given, deferred, coefficients, derived)
        turbulence.add_sources(model, mesh, given, coefficients, derived)
    if model.form == V2F:
        v2f.add_transport(mesh, given, deferred, coefficients, derived)
        v2f.add_sources(mesh, given, coefficients, derived)
    if given.heat.size:
        # Picard's method must not hold this flow fixed, or a stable layering would oscillate.
        flows = coefficients.faces[PRESENT, CONVECTING_FLOW]
        _add_convection(mesh, logarithms.stop, flows, deferred, derived)
        _add_heat(model, mesh, given, derived)
