"""Correlates the heat transfer and the pressure drop of flow across a bank of tubes."""

import math
from dataclasses import dataclass

import numpy as np

from fv.core import notes
from fv.correlations.air_side import FinnedTube
from fv.correlations.base import Ranges, check_ranges
from fv.correlations.exchanger import row_loss

# The fit of Zukauskas's charts in `ht` holds between the middle two Reynolds numbers. It lacks the
# laminar branch of wide banks, and near Re 300 000 it dips to a sixth of the charts' value.
_CHARTED_REYNOLDS = 2e3, 4e3, 5e4, 1e5
_CHARTED_PITCHES = 1.25, 1.3
WIDEST_CHARTED_PITCH = 2.5
# For a staggered bank it holds between the middle two of these Reynolds numbers and ratios of the
# pitches. At Re 50 000 it is up to 30 times too high.
_STAGGERED_REYNOLDS, _STAGGERED_RATIOS = (500, 1e3, 1e4, 2e4), (0.44, 0.5, 1.2, 1.4)
# Zukauskas's branches of Nu do not meet, so a power law bridges these ranges of Re. For an in-line
# bank, the first also replaces a branch whose exponent `ht` has as 0.05, and not as 0.5.
_BRIDGES = {False: ((99.0, 1e3), (1.8e5, 2.2e5)), True: ((400.0, 1e3), (1.8e5, 2.2e5))}
_PLATEAU = 0, 1, 1, 0
_PERFECT_CONDUCTOR = 1e12  # W/(m K)

_SOURCES: dict[str, tuple[str, Ranges]] = {
    "bare_bank": ("Zukauskas (1972), through ht", {"reynolds": (1, 2e6), "prandtl": (0.65, 500)}),
    "bare_bank_loss": (
        "Zukauskas (1972), through ht; Gaddis and Gnielinski (1985)",
        {
            "reynolds": (1, 3e5),
            "transverse_pitch_in_diameters": (1.25, 3),
            "longitudinal_pitch_in_diameters": (0.6, 3),
        },
    ),
    "finned_bank": (
        "ESDU 86022 (1986), through ht",
        {"reynolds": (2e3, 4e4), "gap_by_fin_height": (0.13, 0.57), "pitch_ratio": (1.15, 1.72)},
    ),
    "finned_bank_in_line": (
        "Schmidt (1963), after the VDI Heat Atlas",
        {"reynolds": (1e3, 1e5), "area_ratio": (5, 30)},
    ),
    "finned_bank_loss": (
        "ESDU 86022 (1986), through ht",
        {"reynolds": (5e3, 5e4), "fins_per_inch": (4, 11), "tip_by_root_diameter": (1.2, 2.4)},
    ),
}


def _check(model: str, **values: float) -> None:
    if not notes.muted():
        source, valid = _SOURCES[model]
        notes.cite(model, source)
        check_ranges(model, source, valid, values)


def charted_share(reynolds: float, pitch_ratio: float) -> float:
    """Return how far `ht`'s fit of Zukauskas's charts holds for a bank in line, from 0 to 1."""
    by_reynolds = np.interp(math.log(reynolds), np.log(_CHARTED_REYNOLDS), _PLATEAU)
    return float(by_reynolds * np.interp(pitch_ratio, _CHARTED_PITCHES, [0, 1]))


@dataclass(frozen=True)
class TubeBank:
    """A bank of bare or finned tubes, with its pitches `across` the flow and `along` it, in m.

    Re is on the bare `diameter`, and on the mass velocity in the narrowest gaps.
    """

    diameter: float
    across: float
    along: float
    rows: int
    staggered: bool
    fins: FinnedTube | None = None

    @property
    def gap(self) -> float:
        """The narrowest free width for each tube of a row, in m."""
        fins = self.fins
        blocked = self.diameter + (2 * fins.height * fins.thickness / fins.pitch if fins else 0.0)
        diagonal = 2 * (math.hypot(self.across / 2, self.along) - blocked)
        return min(
            self.across - blocked, diagonal if self.staggered and self.rows > 1 else math.inf
        )

    def _bare_nusselt(self, reynolds: float, prandtl: float) -> float:
        import ht

        def published(at: float) -> float:
            # `ht` takes a bank as in-line if its pitches are within 5 % of each other.
            pitches = (1.0, 2.0) if self.staggered else (1.0, 1.0)
            nusselt = float(ht.Nu_Zukauskas_Bejan(at, prandtl, self.rows, *pitches))
            ratio = min(self.across / self.along, 2.0) / 2
            return nusselt * ratio**0.2 if self.staggered and at >= 1e3 else nusselt

        for ends in _BRIDGES[self.staggered]:
            if ends[0] < reynolds < ends[1]:
                values = np.log([published(end) for end in ends])
                return math.exp(np.interp(math.log(reynolds), np.log(ends), values))
        return published(reynolds)

    def nusselt(self, reynolds: float, prandtl: float) -> float:
        """Return the bank's mean h D/k, where h is on the tubes' and the fins' own surface."""
        import ht

        if not (fins := self.fins):
            _check("bare_bank", reynolds=reynolds, prandtl=prandtl)
            return self._bare_nusselt(reynolds, prandtl)
        (finned, between), gap = fins.areas, fins.pitch - fins.thickness
        if not self.staggered:
            _check("finned_bank_in_line", reynolds=reynolds, area_ratio=finned + between)
            constant = 0.22 if self.rows >= 4 else 0.2
            return constant * reynolds**0.6 * (finned + between) ** -0.15 * math.cbrt(prandtl)
        ratios = {"gap_by_fin_height": gap / fins.height, "pitch_ratio": self.across / self.along}
        _check("finned_bank", reynolds=reynolds, **ratios)
        # With these areas, properties and fins, the function returns h/k on the surface itself.
        by_conductivity = ht.h_ESDU_high_fin(
            m=reynolds / self.diameter, A=1, A_min=1, A_increase=1, A_fin=0, A_tube_showing=1,
            tube_diameter=self.diameter, fin_diameter=fins.tip_diameter,
            fin_thickness=fins.thickness, bare_length=gap, pitch_parallel=self.along,
            pitch_normal=self.across, tube_rows=self.rows, rho=1, Cp=prandtl, mu=1, k=1,
            k_fin=_PERFECT_CONDUCTOR,
        )  # fmt: skip
        return float(by_conductivity) * self.diameter

    def _bare_loss(self, reynolds: float) -> float:
        import ht

        a, b = self.across / self.diameter, self.along / self.diameter
        pitches = {"transverse_pitch_in_diameters": a, "longitudinal_pitch_in_diameters": b}
        _check("bare_bank_loss", reynolds=reynolds, **pitches)
        charted = np.interp(a, [*_CHARTED_PITCHES, WIDEST_CHARTED_PITCH, 2.6], _PLATEAU)
        # `ht` takes a bank as in-line if, and only if, its two pitches are equal.
        if self.staggered:
            charted *= np.interp(math.log(reynolds), np.log(_STAGGERED_REYNOLDS), _PLATEAU)
            charted *= np.interp(a / b, _STAGGERED_RATIOS, _PLATEAU)
            pair = a, b * (1 + 1e-12 * (a == b))
        else:
            charted *= np.interp(math.log(reynolds), np.log(_CHARTED_REYNOLDS), _PLATEAU)
            charted, pair = charted * np.interp(abs(a / b - 1), [0.0, 0.1], [1, 0]), (a, a)
        held = min(a, 3.0), min(max(b, 0.6 if self.staggered else 1.0), 3.0)
        loss = (1 - charted) * row_loss(reynolds, *held, self.rows, staggered=self.staggered)
        if charted:
            loss += charted * ht.dP_Zukauskas(reynolds, 1, *pair, D=1.0, rho=2.0, Vmax=1.0)
        return float(loss)

    def loss(self, reynolds: float) -> float:
        """Return the pressure drop of a mean row, in velocity heads of the narrowest gaps."""
        import ht

        if not (fins := self.fins):
            return self._bare_loss(reynolds)
        sizes = {"fins_per_inch": 0.0254 / fins.pitch}
        sizes["tip_by_root_diameter"] = fins.tip_diameter / self.diameter
        _check("finned_bank_loss", reynolds=reynolds, **sizes)
        whole = ht.dP_ESDU_high_fin(
            m=1, A_min=1, A_increase=sum(fins.areas),
            flow_area_contraction_ratio=self.gap / self.across, tube_diameter=self.diameter,
            pitch_parallel=self.along, pitch_normal=self.across, tube_rows=self.rows, rho=0.5,
            mu=self.diameter / reynolds,
        )  # fmt: skip
        return float(whole) / self.rows
