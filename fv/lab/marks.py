"""The numbers that loggers write in place of a reading that failed."""

from typing import Any

import numpy as np

from fv.core.arrays import Array

OVERLOAD = 9e37
_NINES = [
    sign * float(f"{'9' * digits}.{'9' * decimals}")
    for sign in (1, -1)
    for digits in range(3, 11)
    for decimals in range(4)
    if sign < 0 or digits + decimals > 3
]
_MARKS = np.array(
    [
        *_NINES,
        *(6999, -6999, 7999, -7999),  # Campbell
        *(-888.88, -888.9),  # HOBO
        *(-127, -196.6),  # a DS18B20 that does not answer, in °C and in °F
        *(-242.02, 988.79, 1023.75, 2047.75),  # the ends of the MAX31865, MAX6675 and MAX31855
        *(end / scale for end in (32767, -32767, -32768) for scale in (1, 10, 100)),
        *(65535, 2**31 - 1, -(2**31), 2**32 - 1),
    ]
)


def is_mark(value: float) -> bool:
    """Whether some logger writes this for an overload or an open circuit."""
    return bool(np.abs(_MARKS - value).min() < 1e-6)


def overloads(values: Array) -> Any:
    """Which readings are marks. One that lies close to the other readings is a reading too."""
    found = np.abs(values) >= OVERLOAD
    rest = values[np.abs(values) < OVERLOAD]
    for extreme in (np.max, np.min):
        while rest.size and is_mark(mark := extreme(rest)):
            others = rest[rest != mark]
            if others.size and abs(mark - extreme(others)) < 0.1 * abs(mark):
                break
            found, rest = found | (values == mark), others
    return found
