"""Draws seeded random banks of thermosyphons, for `robustness.py` and the tests."""

import math

from random_cases import CHARGES, Dice, Table


def _stream(dice: Dice, face: float, temperature: float, *, hot: bool) -> Table:
    """Air, humid air, flue gas or a liquid, at a usual speed through this area."""
    kind = dice.pick("air", "humid", "humid", "flue" if hot else "air", "liquid")
    stream: Table = {"temperature": temperature, "mass_flow": face * dice.between(0.1, 8)}
    if kind == "liquid":
        name = "water" if 278 < temperature < 365 else "thermal-oil"
        return stream | {"fluid": name, "mass_flow": face * dice.between(1, 300)}
    if kind == "flue":
        water = dice.even(0.02, 0.25) * min(math.exp((temperature - 340) / 17), 1)
        return stream | {"composition": {"N2": 0.84 - water, "CO2": 0.12, "O2": 0.04, "H2O": water}}
    if kind == "humid" and temperature < 365:
        stream["relative_humidity"] = dice.pick(1.0, dice.even(0.05, 1))
    return stream | {"fluid": "air"}


def bank(dice: Dice) -> Table:
    """Of 1 to 30 rows, bare or finned, in either layout and direction, and sometimes reversed."""
    bore, charge = dice.between(0.01, 0.05), dice.pick(*CHARGES)
    outside, lengths = bore * dice.even(1.05, 1.25), [dice.between(0.3, 3) for _ in range(2)]
    ends: list[Table] = [{"length": length} for length in lengths]
    widest = outside
    for end in (end for end in ends if dice.chance(0.6)):
        end["fins"] = {
            "height": outside * dice.even(0.2, 0.7),
            "thickness": dice.between(3e-4, 1e-3),
        }
        end["fins"]["pitch"] = dice.between(2.5e-3, 0.01)
        widest = max(widest, outside + 2 * end["fins"]["height"])
    across, along = (widest * dice.even(1.05, 2) for _ in range(2))
    tubes, cold = round(dice.between(1, 40)), dice.even(280, 320) - 30 * dice.chance(0.1)
    hot = cold + dice.between(3, 250 if charge == "water" else 70) * (
        -0.1 if dice.chance(0.05) else 1
    )
    case = {
        "kind": "thermosyphon-bank",
        "bank": {
            "rows": round(dice.between(1, 30)),
            "tubes_per_row": tubes,
            "transverse_pitch": across,
            "longitudinal_pitch": along,
            "layout": dice.pick("staggered", "in-line"),
            "direction": dice.pick("counter", "counter", "parallel"),
        },
        "tube": {
            "inner_diameter": bore,
            "outer_diameter": outside,
            "length": sum(lengths) * dice.even(1, 1.3),
            "material": dice.pick("copper", "carbon-steel", "stainless-304"),
            "inclination": math.radians(dice.pick(90, 90, dice.even(5, 90))),
        },
        "charge": {"fluid": charge, "fill_ratio": dice.even(0.1, 0.9)},
        "evaporator": ends[0],
        "condenser": ends[1],
        "hot": _stream(dice, tubes * across * lengths[0], hot, hot=True),
        "cold": _stream(dice, tubes * across * lengths[1], cold, hot=False),
    }
    if dice.chance(0.08):
        case["charge"]["gas"] = dice.between(1e-6, 1e-3)
    return case
