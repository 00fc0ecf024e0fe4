"""Defines the base class of the kinds of case that are solved on a mesh."""

from typing import TYPE_CHECKING

from fv.case.base import Case, Solver
from fv.case.parts import Bore, Mesh, Time


class TubularCase(Case):
    """A case of a tube on a (z, r) mesh.

    Each kind declares these tables itself, so that its resolved case lists them in its own order.
    """

    if TYPE_CHECKING:
        tube: Bore
        mesh: Mesh
        solver: Solver
        time: Time | None
        probes: dict[str, float]
