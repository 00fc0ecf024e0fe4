"""Compares a ribbed tube with the same tube without its ribs."""

import math
from collections.abc import Mapping
from typing import Any

from fv.case.loading import change
from fv.core import context, notes
from fv.core.errors import InputError, SolveError
from fv.core.model_errors import Effect
from fv.core.warning_codes import Gravity, WarningCode
from fv.correlations.convection import LAMINAR_REYNOLDS, TURBULENT_REYNOLDS
from fv.devices.pipe.schema import PipeCase
from fv.devices.running import solve_from
from fv.models.table import RIB_MODEL

_COMPARED = "mean_nusselt", "mean_friction_factor"


def _plain_summary(case: PipeCase) -> Mapping[str, Any]:
    """Solve the plain tube on its own default mesh, with the same refinement and turbulence model.

    A study's factor on the tube's convection stands for the error of the ribs, so it is left out.
    """
    changes: dict[str, Any] = dict.fromkeys(["tube.ribs", "mesh.axial", "mesh.radial"])
    if case.tube.ribbed and "model" not in case.turbulence.model_fields_set:
        limits = case.turbulence.transition or (LAMINAR_REYNOLDS, TURBULENT_REYNOLDS)
        changes |= {"turbulence.model": RIB_MODEL, "turbulence.transition": limits}
    plain = change(case, changes)
    factors = {**(context.current().model_factors or {})}
    if Effect.CONVECTION.factor("fluid") != 1:
        factors[Effect.CONVECTION.at("fluid")] = 1.0
    with context.using(model_factors=factors, models_used=None):
        return solve_from(plain, None).summary


def enhancement(case: PipeCase, ribbed: Mapping[str, Any]) -> dict[str, Any]:
    """Return the ratios of a ribbed tube's results to the plain tube's, and the latter.

    The performance factor is (Nu/Nu₀)/(f/f₀)^⅓, the gain at equal pumping power (Webb and Eckert
    1972).
    """
    try:
        plain = _plain_summary(case)
    except (SolveError, InputError) as error:
        notes.warn(
            WarningCode.PLAIN_TUBE_DOUBTFUL,
            f"There is no enhancement, because the tube has no solution without its ribs: {error}",
        )
        plain = {"warnings": [], "warning_codes": []}
    for message, code in zip(plain["warnings"], plain["warning_codes"], strict=True):
        if WarningCode(code).gravity == Gravity.FAILURE:
            notes.warn(
                WarningCode.PLAIN_TUBE_DOUBTFUL,
                f"The enhancement is in doubt, because of the tube without its ribs. {message}",
                subject=code,
            )
    notes.cite("performance factor", "Webb and Eckert (1972)")
    own = {key: plain.get(key) or math.nan for key in _COMPARED}
    nusselt, friction = (ribbed[key] / own[key] for key in _COMPARED)
    return {
        "nusselt_ratio": nusselt,
        "friction_ratio": friction,
        "performance_factor": nusselt / friction ** (1 / 3) if friction > 0 else math.nan,
        "plain_nusselt": own["mean_nusselt"],
        "plain_friction_factor": own["mean_friction_factor"],
    }
