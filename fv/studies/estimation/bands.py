"""The uncertainty of sequential estimates.

σ²(ZᵀZ)⁻¹ alone leaves out the noise of the vapour's reading, and the error that earlier estimates
have left in the wall. Both are carried here, with each end's wall as a first-order lag.
"""

import numpy as np

from fv.core.arrays import Array


class NoisePropagation:
    """The covariance of: each wall's error, as an equivalent coefficient; the last estimate's
    error; and the noise of each sensor and of the vapour, at the last level and in the window."""

    def __init__(self, sensors: int, window: int, noise: float) -> None:
        self._channels, self._noise = sensors + 1, noise
        self._covariance = np.diag([0.0] * 4 + [noise**2] * (self._channels * (window + 1)))

    def step(
        self, gain: Array, carried: Array, last_slopes: Array, decays: Array, per_kelvin: Array
    ) -> Array:
        """The standard deviation of this level's estimate.

        `gain[end, level, sensor]` turns residuals into the estimate, and `carried` the last
        estimate into it. `last_slopes[sensor, end]` are the sensitivities at the window's end,
        `decays[level, end]` what each step leaves of a wall's error, and `per_kelvin` the change
        of coefficient that acts as one kelvin of vapour does.
        """
        unit, channels = np.eye(len(self._covariance)), self._channels
        noises = unit[4:].reshape(-1, channels, len(unit))
        pattern = last_slopes / (1 - decays.prod(axis=0))
        wall, error, walls = unit[:2], carried @ unit[2:4], []
        for level, decay in enumerate(decays[:, :, None]):
            # The wall weights the vapour's two readings by how recently each acted.
            recent = 1 - (1 - decay) / -np.log(np.clip(decay, 1e-300, 1 - 1e-12))
            forcing = recent * noises[level + 1, -1] + (1 - decay - recent) * noises[level, -1]
            wall = decay * wall + per_kelvin[:, None] * forcing
            error = error + gain[:, level] @ (noises[level + 1, :-1] - pattern @ wall)
            walls.append(wall)
        advanced = walls[0] + (1 - decays[0])[:, None] * error
        transition = np.vstack(
            [advanced, error, unit[4 + channels :], np.zeros((channels, len(unit)))]
        )
        self._covariance = transition @ self._covariance @ transition.T
        self._covariance[-channels:, -channels:] = self._noise**2 * np.eye(channels)
        return np.sqrt(np.abs(np.diag(self._covariance)[2:4]))
