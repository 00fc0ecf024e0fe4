"""Seeded random pipes with a rheology, heat in the wall, k(T), and inlets that vary in time."""

from random_cases import Dice, Table, in_time, pipe, ribbed_pitch, shaped_pipe

from fv.properties.solids import CONDUCTIVITY_TABLES

_GASES = "air", "nitrogen", "helium", "CO2"


def _rheology(dice: Dice, bore: float) -> Table:
    """A law whose viscosity is 1 to 300 times water's where the fluid moves at 1 m/s."""
    index, viscosity, rate = dice.even(0.3, 1.0), dice.between(1e-3, 0.3), 8 / bore
    if dice.chance(0.5):
        index = dice.even(1.0, 1.5) if dice.chance(0.2) else index
        return {
            "model": "power-law",
            "consistency": viscosity / rate ** (index - 1),
            "index": index,
        }
    carreau = {"zero_shear_viscosity": viscosity * dice.between(1, 100), "index": index}
    carreau["infinite_shear_viscosity"] = dice.pick(0.0, viscosity / 2)
    return {"model": "carreau", "relaxation_time": dice.between(0.1, 1e3) / rate, **carreau}


def _with_physics(dice: Dice, case: Table) -> Table:
    tube, zone = case["tube"], case["zone"][0]
    if tube.get("material") in CONDUCTIVITY_TABLES and dice.chance(0.5):
        tube["material"] = {"name": tube["material"], "temperature_dependent": True}
    elif "material" in tube and dice.chance(0.3):
        rows = [[250, dice.between(1, 100)], [700, dice.between(1, 100)]]
        tube["material"] = {"name": tube["material"], "conductivity": rows}
    if "material" in tube and zone.keys() & {"power", "heat_flux"}:
        zone["in_wall"] = dice.chance(0.7)
    bore = tube["inner_diameter"]
    bore = bore if isinstance(bore, float) else bore[0][1]
    if case["fluid"]["name"] not in _GASES and dice.chance(0.6):
        case["fluid"] = case["fluid"] | {"rheology": _rheology(dice, bore)}
        # Such a fluid would need hundreds of m/s for most of the Reynolds numbers that are drawn.
        del case["inlet"]["reynolds"]
        case["inlet"]["velocity"] = dice.between(0.02, 10)
        if "power" in zone:
            zone["power"] = min(max(zone["power"], -1e5 * bore**2), 1e6 * bore**2)
    if "jacket" in zone and dice.chance(0.3):
        jacket = zone["jacket"]
        jacket["fluid"] = {"name": "water", "rheology": _rheology(dice, jacket["diameter"] / 3)}
        del jacket["reynolds"]
        jacket["velocity"] = dice.between(0.02, 5)
    return case


def steady(dice: Dice) -> Table:
    """A straight tube."""
    return _with_physics(dice, pipe(dice))


def shaped(dice: Dice) -> Table:
    """A shaped tube, or a pitch of ribs."""
    return _with_physics(dice, dice.pick(shaped_pipe, shaped_pipe, ribbed_pitch)(dice))


def _vary_inlet(dice: Dice, inlet: Table, end: float) -> None:
    """Give the inlet ramps and jumps, of up to 20 K and of up to a factor of 5 in its flow."""
    times = sorted(dice.even(0, end) for _ in range(dice.pick(1, 2, 3)))
    times = [0.0, *(time for time in times for _ in range(dice.pick(1, 2)))]
    if dice.chance(0.7):
        inlet["temperature"] = [[t, inlet["temperature"] + dice.even(0, 20)] for t in times]
    if dice.chance(0.7):
        key = "reynolds" if "reynolds" in inlet else "velocity"
        inlet[key] = [[time, inlet[key] * dice.between(0.4, 2)] for time in times]


def scheduled(dice: Dice) -> Table:
    """A transient of a straight tube, whose inlet and jacket follow schedules."""
    case = in_time(dice, steady(dice))
    for inlet in (case["inlet"], *filter(None, [case["zone"][0].get("jacket")])):
        _vary_inlet(dice, inlet, case["time"]["end"])
    return case
