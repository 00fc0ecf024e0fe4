"""Measures the general solver's order of accuracy on a manufactured flow that turns back.

The flow is developed at both ends of a tube that swells in the middle, where an eddy lies at the
wall. The body force that makes it exact comes from differences of the exact fields over a tiny
step, and owes nothing to the solver's scheme. Density is 1.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from fv.core.arrays import Array, midpoints
from fv.core.errors import SolveError
from fv.flow.closures import MODELS
from fv.flow.general.equations import GeneralEquations
from fv.flow.general.problem import Domain, Problem
from fv.flow.general.sequencing import first_state, newton_on
from fv.flow.general.terms import AXIAL
from fv.mesh.bore import BoreLines
from fv.validation.check import Check, Group
from fv.validation.evidence import Series

Field = Callable[[Array, Array], Array]
"""A function of z and r."""

LENGTH, VISCOSITY = 4.0, 0.05
SWELLING = 0.3
_EDDY = 0.5  # The flow at the wall turns back where this, times the bump, exceeds 1/4.
_STEP = 1e-3
_COLUMNS = 48, 96  # Each mesh has twice as many rows.
_MOST_STEPS, _TOLERANCE = 60, 1e-8


def _along(field: Field) -> Field:
    """Return ∂/∂z of a field, to fourth order."""

    def derivative(z: Array, r: Array) -> Array:
        near, far = (field(z + h, r) - field(z - h, r) for h in (_STEP, 2 * _STEP))
        return (8 * near - far) / (12 * _STEP)

    return derivative


def _across(field: Field) -> Field:
    """Return ∂/∂r of a field, to fourth order."""
    swapped = _along(lambda r, z: field(z, r))
    return lambda z, r: swapped(r, z)


def _bump(z: Array) -> Array:
    return np.sin(np.pi * z / LENGTH) ** 6


def _wall(z: Array) -> Array:
    return 1 + SWELLING * _bump(z)


def _stream_function(z: Array, r: Array) -> Array:
    share = (r / _wall(z)) ** 2
    return share * (2 - share) / 4 + _EDDY * _bump(z) * share * (1 - share) ** 2


def axial_velocity(z: Array, r: Array) -> Array:
    """Return the exact axial velocity."""
    share = (r / _wall(z)) ** 2
    return (1 - share) * (1 + 2 * _EDDY * _bump(z) * (1 - 3 * share)) / _wall(z) ** 2


def radial_velocity(z: Array, r: Array) -> Array:
    """Return the exact radial velocity."""
    return -_along(_stream_function)(z, r) / r


def _pressure(z: Array, r: Array) -> Array:
    return 4 * VISCOSITY * (LENGTH - z) + 0.3 * _bump(z) * np.cos(2 * r)


def body_force(z: Array, r: Array) -> Array:
    """Return the axial and the radial force that the Navier-Stokes equations leave over."""
    u, v = axial_velocity(z, r), radial_velocity(z, r)

    def transport(field: Field) -> Array:
        d_z, d_r = _along(field), _across(field)
        laplacian = _along(d_z)(z, r) + _across(d_r)(z, r) + d_r(z, r) / r
        return u * d_z(z, r) + v * d_r(z, r) - VISCOSITY * laplacian

    axial = transport(axial_velocity) + _along(_pressure)(z, r)
    radial = transport(radial_velocity) + VISCOSITY * v / r**2 + _across(_pressure)(z, r)
    return np.column_stack([axial, radial])


def curved_lines(columns: int) -> BoreLines:
    """Return lines that follow the wall, with cells whose size varies twofold in each direction."""
    along, across = (np.linspace(0, 1, count + 1) for count in (2 * columns, columns))
    z, shares = LENGTH * (along + 0.4 * along * (1 - along)), across + 0.4 * across * (1 - across)
    return BoreLines(z, np.outer(_wall(z), shares), np.full(2 * columns, columns))


def errors(columns: int) -> Array:
    """Return the error of both velocities and of the pressure, in each cell of one mesh."""
    domain, laminar = Domain(curved_lines(columns)), MODELS["laminar"]
    mesh, ones = domain.mesh, np.ones(domain.mesh.size)
    z, r = mesh.position[: mesh.size].T
    profile = np.zeros((columns, 3))
    profile[:, AXIAL] = 1 - midpoints(domain.inlet_faces) ** 2
    problem = Problem(domain, profile, ones, VISCOSITY * ones)
    unforced, courant = first_state(laminar, problem)
    given = problem.given()._replace(force=body_force(z, r))
    equations = GeneralEquations(laminar, mesh, given, unforced.state)
    newton = newton_on(domain, equations, courant)
    if not any(newton.step().largest < _TOLERANCE for _ in range(_MOST_STEPS)):
        raise SolveError("the manufactured flow does not converge.")
    exact = [field(z, r) for field in (axial_velocity, radial_velocity, _pressure)]
    return equations.state - np.column_stack(exact)


def _orders() -> Iterator[Check]:
    coarse, fine = (errors(columns) for columns in _COLUMNS)
    for field, quantity in enumerate(("Axial velocity", "Radial velocity", "Pressure")):
        for name, norm in (("RMS", 2), ("largest", np.inf)):
            sizes = [
                np.linalg.norm(e[:, field], norm) / len(e) ** (1 / norm) for e in (coarse, fine)
            ]
            order = math.log2(sizes[0] / sizes[1])
            remark = f"The order is {order:.2f}, which counts as 2." * (order > 2)
            label = f"{quantity}: order of the {name} error"
            yield Check(label, 2.0, min(order, 2.0), 0.1, "difference", remark=remark)


GROUPS = (
    Group(
        "manufactured",
        "The general solver's order, in reversed flow on a curved and stretched grid",
        "A manufactured solution",
        _orders,
        Series(
            "Order of accuracy in reversed flow, against 2",
            "exact solution",
            "A scheme of second order must show 1.9 or more.",
        ),
    ),
)
