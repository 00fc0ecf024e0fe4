"""Correlates the shell side of a bank of tubes, and finds the mean temperature difference."""

import math

import numpy as np

from fv.core.arrays import Array, Values
from fv.correlations.base import correlation


@correlation(source="Zukauskas (1972)", valid={"reynolds": (1, 2e6), "prandtl": (0.7, 500)})
def zukauskas(reynolds: float, prandtl: float, rows: int, wall_prandtl: float) -> float:
    """Return the mean Nusselt number of an in-line tube bank in cross-flow (Zukauskas 1972).

        Nu = C Cn Re^m Pr^0.36 (Pr/Prw)^(1/4)

    C and m depend on Re. From Re = 1000 to 200 000 they are 0.27 and 0.63. Cn is the correction for
    a bank of few rows.

    Parameters
    ----------
    reynolds : float
        The Reynolds number, based on the tubes' outer diameter and the velocity between them.
    prandtl : float
        The Prandtl number.
    rows : int
        The number of rows of tubes along the flow.
    wall_prandtl : float
        The Prandtl number Prw at the wall's temperature.

    Returns
    -------
    float
        The Nusselt number, based on the tubes' outer diameter.

    Examples
    --------
    >>> round(zukauskas(1e4, 7.0, 20, 7.0), 1)
    180.1
    """
    import ht

    if 100 <= reynolds < 1000:  # ht 1.2 has the exponent 0.05 here, where its own text has 0.5.
        few_rows = ht.Zukauskas_tube_row_correction(rows, staggered=False)
        return 0.52 * few_rows * reynolds**0.5 * prandtl**0.36 * (prandtl / wall_prandtl) ** 0.25
    return float(ht.Nu_Zukauskas_Bejan(reynolds, prandtl, rows, 1.0, 1.0, wall_prandtl))


@correlation(
    source="Gaddis and Gnielinski (1985)", valid={"reynolds": (0, 3e5), "pitch_ratio": (1.25, 3)}
)
def gaddis_gnielinski(
    reynolds: float, pitch_ratio: float, rows: int, viscosity_ratio: float = 1.0
) -> float:
    """Return the loss of one row of a square, in-line tube bank (Gaddis and Gnielinski 1985).

        ξ = (fl/Re) (μw/μ)^m + (ft/Re^0.1 + fn) [1 − exp(−(Re + 1000)/2000)]
        fl = 280 π [(√a − 0.6)² + 0.75] / [(4a² − π) a^1.6]
        ft = [0.22 + 1.2 (1 − 0.94/a)^0.6/(a − 0.85)^1.3] 10^−0.235 + 0.03 (a − 1)²
        fn = (1/n − 1/10)/a²,  m = 0.57 (n/10)^¼ / [(4a²/π − 1) Re]^¼,  with n at most 10

    Their data begin at Re 1. Below that the flow creeps, and m keeps its value. Between tubes that
    nearly touch, fl is at least Keller's (1964) exact limit, 9π √(a/2)/(a − 1)^1.5. Their factor
    (μw/μ)^0.14 on ft is left out, as it is from Zukauskas's charts.

    Parameters
    ----------
    reynolds : float
        The Reynolds number, based on the tubes' outer diameter and the velocity between them.
    pitch_ratio : float
        The pitch a, along the flow and across it, in outer diameters.
    rows : int
        The number n of rows of tubes along the flow.
    viscosity_ratio : float, optional
        The viscosity at the wall divided by that of the bulk, μw/μ.

    Returns
    -------
    float
        The pressure drop of a row, in velocity heads of the flow between the tubes.

    Examples
    --------
    >>> round(gaddis_gnielinski(100.0, 1.5, 10), 2)
    1.11
    """
    return row_loss(reynolds, pitch_ratio, pitch_ratio, rows, viscosity_ratio)


def row_loss(
    reynolds: float,
    across: float,
    along: float,
    rows: int,
    viscosity_ratio: float = 1.0,
    *,
    staggered: bool = False,
) -> float:
    """Return Gaddis and Gnielinski's loss of a row, for any pitches in diameters and either layout.

    `gaddis_gnielinski` has the equations of a square bank, and the meaning of the arguments.
    """
    a, b, n = across, along, min(rows, 10)
    diagonal = math.hypot(a / 2, b)
    is_diagonal = staggered and 2 * (diagonal - 1) < a - 1  # The narrowest gaps lie between rows.
    narrowest = diagonal if is_diagonal else a
    laminar = (
        280 * math.pi * ((b**0.5 - 0.6) ** 2 + 0.75) / ((4 * a * b - math.pi) * narrowest**1.6)
    )
    if narrowest < 1.25:
        laminar = max(laminar, 9 * math.pi * math.sqrt(narrowest / 2) / (narrowest - 1) ** 1.5)
    exponent = 0.57 * (n / 10 / ((4 * a * b / math.pi - 1) * max(reynolds, 1.0))) ** 0.25
    if staggered:
        turbulent = (
            2.5 + 1.2 / (a - 0.85) ** 1.08 + 0.4 * (b / a - 1) ** 3 - 0.01 * (a / b - 1) ** 3
        )
        turbulent, share = turbulent / reynolds**0.25, 1 - math.exp(-(reynolds + 200) / 1000)
    else:
        turbulent = 0.22 + 1.2 * (1 - 0.94 / b) ** 0.6 / (a - 0.85) ** 1.3
        turbulent = turbulent * 10 ** (0.47 * (b / a - 1.5)) + 0.03 * (a - 1) * (b - 1)
        turbulent /= reynolds ** (0.1 * b / a)
        share = 1 - math.exp(-(reynolds + 1000) / 2000)
    jet = (2 * (diagonal - 1) / (a * (a - 1))) ** 2 if is_diagonal else 1 / a**2
    inertial = turbulent + (1 / n - 1 / 10) * jet
    return laminar / reynolds * viscosity_ratio**exponent + share * inertial


def log_mean(first: Values, second: Values) -> Array:
    """Return the logarithmic mean of two temperature differences that have the same sign."""
    excess = first / second - 1
    alike = np.abs(excess) < 1e-9
    return second * np.where(alike, 1.0, excess / np.log1p(np.where(alike, 1.0, excess)))
