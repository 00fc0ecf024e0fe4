"""Solves developed heat transfer over one pitch, after Patankar, Liu and Sparrow (1977).

Under a given flux, every temperature rises by one amount from pitch to pitch. Where the outside has
a given temperature, every difference from it falls by one factor. That rise or factor is a further
unknown, and its equation says that the bulk enters at the inlet's temperature.
"""

import math
from collections.abc import Sequence

import numpy as np

from fv.core.arrays import Array
from fv.core.errors import SolveError
from fv.mesh.grid import Grid
from fv.transport.energy import REFACTORISE_ABOVE, SolidRegion
from fv.transport.operators import FaceCoefficients, FaceField, Preconditioner
from fv.transport.periodic_stream import PeriodicStream, Recurrence
from fv.transport.shaped_energy import ShapedEnergyEquation
from fv.transport.skewed_preconditioner import SkewedPreconditioner
from fv.transport.stream import Stream
from fv.transport.surfaces import AFTER, BEFORE

_MOST_DECAY = 14.0  # Beyond this logarithm of the factor, round-off hides the differences.
_STALE_DECAY = 0.02  # The factors are renewed once that logarithm has changed by this.


class PeriodicEnergyEquation(ShapedEnergyEquation):
    """The energy equation of one pitch. The last of its unknowns is `gain`."""

    def __init__(
        self,
        grid: Grid,
        solids: Sequence[SolidRegion],
        streams: Sequence[Stream],
        temperature: float,
    ) -> None:
        super().__init__(grid, solids, streams, temperature)
        (stream,) = streams
        assert isinstance(stream, PeriodicStream)
        self._stream, self._inlet = stream, stream.inflow.temperature
        self.outside: float | None = None
        """The temperature that the stream tends to, if there is one."""
        self.gain = 0.0
        """The rise of temperature over the pitch in K, at the rate that it has at the inlet."""
        self._factorised_decay = math.inf

    @property
    def _decay(self) -> float:
        """The logarithm of the factor by which the differences from the outside fall."""
        excess = (self.outside or self._inlet) - self._inlet
        return self.gain / excess if excess else 0.0

    def _set_gain(self, gain: float) -> None:
        self.gain = gain
        decay = float(np.clip(self._decay, -1.0, 2 * _MOST_DECAY))
        rise = -math.expm1(-decay) * gain / self._decay if decay else gain
        self._stream.recurrence = Recurrence(math.exp(-decay), rise)

    def pack(self) -> Array:
        """Return the temperatures of the cells, followed by the `gain`."""
        return np.append(self.temperature, self.gain)

    def unpack(self, vector: Array) -> None:
        """Adopt a vector in the form of `pack`."""
        super().unpack(vector[:-1])
        self._set_gain(float(vector[-1]))

    def _conduct_along(self, stream: Stream) -> None:
        self._stream.put(self._before, self._stream.end_resistances[0])
        self._stream.put(self._after, self._stream.end_resistances[1])

    @property
    def _seam(self) -> Array:
        """The conductance from each cell of the last row to the first row of the next pitch."""
        return 1 / (self._after[-1] + self._before[0])

    def conducted_heat(self) -> FaceField:
        """Return the heat conducted through each face in W, towards higher z or outward."""
        heat, recurrence = super().conducted_heat(), self._stream.recurrence
        excess = self.temperature - self._inlet + self._skew.shifts(self.temperature)
        entering = self._seam * (recurrence.upstream(excess[AFTER, -1]) - excess[BEFORE, 0])
        heat.axial[0], heat.axial[-1] = entering, recurrence.factor * entering
        return heat

    def _entering(self) -> float:
        """Return the enthalpy flow that enters, in W above that at the inlet's temperature."""
        flows = self._stream.enthalpy_flows(self._stream.take(self.temperature))
        return float(flows.axial[0].sum())

    def boundary_heat_rates(self) -> Array:
        """Return each heat rate into the pitch in W, with those through its two ends."""
        conducted = self.conducted_heat().axial[[0, -1]].sum(axis=1)
        return np.append(super().boundary_heat_rates(), [self._entering(), -np.diff(conducted)[0]])

    def _imbalance(self) -> Array:
        return np.append(self.net_heat(), -self._entering())

    def _coefficients(self) -> tuple[FaceCoefficients, Array]:
        coefficients, leaving = super()._coefficients()
        return coefficients, np.zeros_like(leaving)

    def _seam_flow(self) -> Array:
        """Return the capacity rate that passes from the last row to the first, in W/K."""
        flow = self._stream.coefficients().flow.axial[0]
        return np.pad(flow, (0, self.grid.shape[1] - flow.size))

    def _inverse(self) -> Preconditioner:
        flow = self._seam_flow()
        onward, back = self._seam + flow.clip(0.0), self._seam + (-flow).clip(0.0)
        # The operator is singular, so its factors have a sink in one cell. `_border` undoes that.
        self._sink = float(onward.sum())

        def outflow(change: Array) -> Array:
            total, factor = self._skew.outflow(change), self._stream.recurrence.factor
            entering = onward * change[-1] / factor - back * change[0]
            total[0] -= entering
            total[-1] += factor * entering
            total[0, 0] += self._sink * change[0, 0]
            return total

        return SkewedPreconditioner(self.grid.active, outflow, REFACTORISE_ABOVE, periodic=True)

    def _update_preconditioner(self) -> bool:
        if self._decay > _MOST_DECAY:
            raise SolveError(
                "the fluid comes to the outside's temperature within one pitch, so no developed "
                'profile can be resolved. Raise the flow, or use inlet.profile = "developed".'
            )
        if abs(self._decay - self._factorised_decay) > _STALE_DECAY:
            self._preconditioner, self._stale, self._factorised_decay = None, True, self._decay
        renewed = super()._update_preconditioner()
        self._border()
        return renewed

    def _border(self) -> None:
        """Find the cells' response to the gain and to the sink, and their Schur complement."""
        base, gain, step = self._imbalance(), self.gain, 1e-5 * self.temperature_range()
        self._set_gain(gain + step)
        slopes = (self._imbalance() - base) / step
        self._set_gain(gain)
        sink = np.zeros(self.temperature.size)
        sink[0] = self._sink
        self._responses = np.array([super().correction(slopes[:-1]), super().correction(sink)])
        rows, flow = np.zeros((2, *self.grid.shape)), self._seam_flow()
        rows[0, -1], rows[0, 0] = flow.clip(0.0) / self._stream.recurrence.factor, flow.clip(max=0)
        rows[1, 0, 0] = 1.0
        self._rows = rows.reshape(2, -1)
        self._schur = self._rows @ self._responses.T - np.diag([slopes[-1], 1.0])

    def correction(self, imbalance: Array) -> Array:
        """Return the approximate change of each unknown that removes this net heat."""
        cells = super().correction(imbalance[:-1])
        further = np.linalg.solve(self._schur, [imbalance[-1], 0.0] - self._rows @ cells)
        return np.append(cells + further @ self._responses, further[0])
