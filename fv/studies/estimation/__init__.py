"""Estimates heat-transfer coefficients and other case keys from measurements."""

from typing import Any

from fv.case.base import Case
from fv.core import notes
from fv.core.display import Overview
from fv.core.dotted_keys import leaves
from fv.core.errors import InputError, located
from fv.results.files import FORMAT, Columns, Contents, to_json_types
from fv.results.study import StudyFiles
from fv.studies.batch import Batch

_HIDDEN_KEYS = ("format", "warnings")


class Estimation(StudyFiles, tuple[dict[str, Any], dict[str, Any]]):
    """The result of `estimate`: a pair of the dictionary in estimate.json and the table's columns.

    Attributes
    ----------
    command : str
        The command that makes this study.

    Notes
    -----
    After a fit of constant keys, ``"fitted"`` in the dictionary holds the ``value`` in SI,
    ``unit``, ``start``, ``band_95`` and ``identifiable`` of each key. The table has a row for each
    measured value.

    After an estimate from sensors, ``"evaporator"`` and ``"condenser"`` hold the median
    coefficients in W/(m² K). ``"noise_K"``, ``"residual_K"``, ``"dry_out"`` and
    ``"dry_out_time_s"`` describe the whole record. The table has a row for each sample in time.
    """

    command = "estimate"

    def columns(self) -> Columns:
        """Return the table by column, which is the second item of the pair."""
        return self[1]

    def _overview(self) -> Overview:
        summary = dict(self[0])
        rows = [row for row in leaves(summary.get("fitted", summary)) if row[0] not in _HIDDEN_KEYS]
        return Overview("Estimate", (), rows, summary["warnings"])

    def _contents(self) -> Contents:
        yield "estimate.json", self[0]
        yield "estimate.csv", self[1]


def estimate(case: Case, *, jobs: int | None = 1, scheduler: str | None = None) -> Estimation:
    """Estimate from measurements what the case's [estimate] table asks for.

    With ``fit``, constant keys are fitted to steady runs by weighted least squares. With
    ``sensors``, a heat pipe's two radial coefficients are followed in time by Beck's sequential
    method.

    Parameters
    ----------
    case : Case
        A case that has an [estimate] table, which names the file of measurements.
    jobs : int or None, default 1
        The number of local processes. None uses one for each core.
    scheduler : str, optional
        The address of a Dask scheduler, whose workers then do the solves.

    Returns
    -------
    Estimation
        A pair of the main results and the columns of the table.

    Raises
    ------
    InputError
        If the case has no [estimate] table, or the data are invalid or too few.
    SolveError
        If a fit does not converge.

    Notes
    -----
    An estimate from sensors is one sequence of steps, so it ignores `jobs` and `scheduler`.

    Examples
    --------
    Fit Rohsenow's surface constant to a rig's one measured wall temperature, which is then met.

    >>> import fv
    >>> key = "evaporator.surface_constant"
    >>> summary, columns = fv.estimate(fv.load("glass-evaporator", {"estimate.fit": [key]}))
    >>> round(summary["fitted"][key]["value"], 3)
    0.011
    >>> bool(abs(columns["residual"][0]) < 0.001)
    True
    """
    with notes.collecting() as noted, located(case.source):
        if case.estimate is None:
            raise InputError(
                'estimate: is missing. Add [estimate] with fit = ["a.key"], or with sensors.'
            )
        if case.estimate.fit:
            from fv.studies.estimation.least_squares import fit_constants

            with Batch(jobs, scheduler) as batch:
                summary, columns = fit_constants(case, case.estimate, batch)
        else:
            from fv.studies.estimation.coefficients import estimate_coefficients

            summary, columns = estimate_coefficients(case, case.estimate)
    warnings = noted.messages
    return Estimation((to_json_types({"format": FORMAT, **summary, "warnings": warnings}), columns))
