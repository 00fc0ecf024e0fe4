"""Seeded random cases with real fluids and default settings, as people might write them."""

from typing import Any

import numpy as np

import fv
from fv.core import notes
from fv.mesh.ribs import SHAPES
from fv.models.table import names
from fv.validation.check import shipped

Table = dict[str, Any]
WALLS = "glass", "stainless-304", "carbon-steel", "aluminium", "copper"
# Each stream's table, and the temperatures at which it may enter.
STREAMS: list[tuple[Table, float, float]] = [
    *[({"name": "water"}, 295, 345)] * 3,
    ({"name": "water", "pressure": 5e6}, 320, 480),
    ({"name": "ethylene-glycol", "concentration": 0.4}, 280, 330),
    *[({"name": "thermal-oil"}, 330, 420)] * 2,
    ({"name": "ethanol", "pressure": 5e5}, 270, 330),
    ({"name": "R134a", "pressure": 3e6}, 250, 310),
    ({"name": "toluene"}, 260, 335),
    ({"name": "air"}, 260, 600),
    ({"name": "nitrogen", "pressure": 2e6}, 220, 500),
    ({"name": "helium", "pressure": 5e5}, 260, 700),
    ({"name": "CO2", "pressure": 2e6}, 310, 500),
]
CHARGES = "water", "water", "water", "ethanol", "methanol", "ammonia", "R134a", "R141b", "pentane"
CHARGES += "water", "acetone", "Novec 649", "FC-72", "HFE-7100", "R1233zd(E)"
PHYSICAL = (
    *("critical point", "triple point", "floods the whole", "fill the whole tube"),
    *("no way out", "no steady state", "absolute zero", "no metal survives"),
    "leave the saturation table",
    "no steady flow",
    "within one pitch",
)
"""What the message of a stop says, if the cause lies in the case and not in the solver."""


class Dice:
    """The draws of one case."""

    def __init__(self, *seed: int) -> None:
        self._random = np.random.default_rng(seed)

    def even(self, low: float, high: float) -> float:
        return float(self._random.uniform(low, high))

    def between(self, low: float, high: float) -> float:
        """Even in the logarithm."""
        return float(np.exp(self.even(np.log(low), np.log(high))))

    def pick(self, *choices: Any) -> Any:
        return choices[self._random.integers(len(choices))]

    def chance(self, share: float) -> bool:
        return self.even(0, 1) < share


def _jacket(dice: Dice, diameter: float, temperature: float, *directions: str) -> Table:
    flow = {"reynolds": dice.between(200, 5e4), "direction": dice.pick(*directions)}
    water = {"fluid": "water", "temperature": min(max(temperature, 278), 365)}
    return {"jacket": {"diameter": diameter * dice.even(1.2, 2), **water, **flow}}


def _air(dice: Dice, diameter: float, ambient: float) -> Table:
    fins = {"fins": {"height": diameter / 2, "thickness": 5e-4, "pitch": 5e-3}}
    return {
        "ambient": ambient,
        "air_velocity": dice.pick(0, dice.between(0.5, 10)),
        **dice.pick({}, fins),
        **dice.pick({}, {"emissivity": dice.even(0.1, 0.95)}),
    }


def _properties(fluid: Table, temperature: float) -> Any:
    if "name" not in fluid:
        return fv.properties.Fluid.constant(**fluid).at(temperature)
    return fv.properties.named_fluid(
        fluid["name"],
        pressure=fluid.get("pressure", 101325.0),
        temperature=temperature,
        glycol_fraction=fluid.get("concentration"),
    ).at(temperature)


def pipe(
    dice: Dice,
    streams: list[tuple[Table, float, float]] = STREAMS,
    bores: tuple[float, float] = (2, 1000),
) -> Table:
    """Laminar to Re 1e6, from 2 to 1000 bores long, and up to 45 K from the inlet; some rough."""
    fluid, *entering = dice.pick(*streams)
    bore, ratio, wall = dice.between(0.002, 0.1), dice.between(1.02, 2), dice.pick(*WALLS)
    length, inlet, reynolds = (
        bore * dice.between(*bores),
        dice.even(*entering),
        dice.between(1, 1e6),
    )
    if fluid.get("name") == "water" and dice.chance(0.3):
        particles = {
            "material": dice.pick("Al2O3", "CuO", "SiO2"),
            "volume_fraction": dice.between(0.002, 0.04),
            "diameter": dice.between(2e-8, 1.5e-7),
            "model": dice.pick("single-phase", "mixture"),
        }
        fluid = fluid | {"particles": particles}
    given = _properties(fluid, inlet)
    start, end = sorted([dice.even(0, length), dice.even(0, length)])
    start, end = (start, end) if dice.chance(0.7) else (0.0, length)
    rise = dice.pick(-1, 1) * dice.between(0.1, 45)
    capacity = reynolds * given.viscosity * np.pi * bore / 4 * given.specific_heat
    nusselt = max(4.4, 0.023 * reynolds**0.8 * given.prandtl**0.4 * (reynolds > 2300))
    film = nusselt * given.conductivity * np.pi * (end - start)
    metal = fv.properties.MATERIALS[wall].conductivity
    through = 2 * np.pi * metal * (end - start) / np.log(ratio)
    condition = dice.pick(
        *[{"power": float(rise / (1 / capacity + 1 / film + 1 / through))}] * 3,
        *[{"temperature": inlet + rise}] * 2,
        {"coefficient": dice.between(5, 2e4), "ambient": inlet + rise},
        _air(dice, bore * ratio, inlet + rise),
        _jacket(dice, bore * ratio, inlet + rise, "counter", "parallel"),
        {"phase_change": "condenser" if rise > 0 else "evaporator"},
    )
    vapour = {"vapour": {"fluid": "water", "temperature": min(max(inlet + rise, 280), 600)}}
    case = {
        "kind": "pipe",
        "tube": {
            "inner_diameter": bore,
            "outer_diameter": bore * ratio,
            "length": length,
            "material": wall,
            "inclination": dice.pick(0.0, 0.0, np.pi / 2, -np.pi / 2),
        },
        "fluid": fluid,
        "inlet": {
            "reynolds": reynolds,
            "temperature": inlet,
            "profile": "developed" if dice.chance(0.25) else "uniform",
        },
        "zone": [{"from": start, "to": end, **condition}],
        **(vapour if "phase_change" in condition else {}),
    }
    if dice.chance(0.3):
        case["tube"]["roughness"] = bore * dice.between(1e-5, 0.1)
    if (jacket := condition.get("jacket")) and dice.chance(0.3):
        jacket["roughness"] = (jacket["diameter"] - bore * ratio) * dice.between(1e-5, 0.1)
    if "name" not in fluid and dice.chance(0.5):
        case["fluid"] = fluid | {"expansion": dice.between(1e-5, 3e-3)}
    return case


def quiet_pipe(dice: Dice) -> Table:
    """A pipe whose uniform inlet has less turbulence than the default."""
    case = pipe(dice)
    case["inlet"] |= {"profile": "uniform", "turbulence_intensity": dice.between(0.001, 0.1)}
    return case


def _feature(dice: Dice, bore: float) -> list[tuple[float, float]]:
    """One change of a bore, as rows of the distance from its start and of the diameter."""
    other = bore * dice.between(1.1, 3) ** dice.pick(-1, 1)
    narrow, height = bore / dice.between(1.2, 3.3), abs(other - bore) / 2
    cone, x = height / np.tan(np.radians(dice.between(2, 70))), np.linspace(0, 1, 41)
    inflow, throat = bore * dice.between(0.3, 2), narrow * dice.between(0.3, 10)
    plate, cavity = bore * dice.between(0.01, 0.5), height * dice.between(0.5, 10)
    outflow, curve = bore * dice.between(1, 6), bore * dice.between(0.7, 5)
    return dice.pick(
        *[[(0.0, other)]] * 2,
        [(cone, other)],
        [(0.0, narrow), (plate, narrow), (plate, bore)],
        [(0.0, bore + 2 * height), (cavity, bore + 2 * height), (cavity, bore)],
        [(inflow, narrow), (inflow + throat, narrow), (inflow + throat, bore)],
        [(inflow, narrow), (inflow + throat, narrow), (inflow + throat + outflow, bore)],
        list(zip(curve * x[1:], bore + (other - bore) * np.sin(np.pi * x[1:]) ** 2, strict=True)),
    )


def shaped_pipe(dice: Dice) -> Table:
    """A pipe with one or two steps, cones, orifices, cavities, nozzles, venturis or curves.

    Its Reynolds number, from 1 to 1e6, is that of its narrowest bore.
    """
    case = pipe(dice, bores=(15, 200))
    tube, zone, rows = case["tube"], case["zone"][0], [(0.0, 1.0)]
    for _ in range(dice.pick(1, 1, 2)):
        start, bore = rows[-1][0] + rows[-1][1] * dice.between(1, 8), rows[-1][1]
        rows += [(start, bore), *((start + z, d) for z, d in _feature(dice, bore))]
    positions, diameters = np.transpose(rows) * tube["inner_diameter"] / np.min(rows, axis=0)[1]
    tube["length"] = length = max(tube["length"], positions[-1] + 3 * diameters[-1])
    case["inlet"]["reynolds"] *= tube["inner_diameter"] / diameters[0]
    wall = (tube.pop("outer_diameter") - tube["inner_diameter"]) / 2
    points = zip([*positions, length], [*diameters, diameters[-1]], strict=True)
    tube["inner_diameter"] = [[f"{z} m", float(d)] for z, d in points]
    tube.pop("roughness", None)
    if zone.keys() & {"jacket", "fins", "phase_change"} or dice.chance(0.2):
        tube["outer_diameter"] = outside = float(diameters.max() + 2 * wall)
        if "jacket" in zone:
            zone["jacket"]["diameter"] = outside * dice.even(1.2, 2)
            zone["jacket"].pop("roughness", None)
    elif dice.chance(0.7):
        tube["wall_thickness"] = wall
    else:
        del tube["material"]
    return case


def ribbed_pitch(dice: Dice) -> Table:
    """One periodic pitch of ribs or grooves of any shape, from Re 10 to 300 000."""
    case = pipe(dice)
    tube, inlet = case["tube"], case["inlet"]
    bore, wall = tube["inner_diameter"], (tube["outer_diameter"] - tube["inner_diameter"]) / 2
    height = bore * dice.between(0.005, 0.12)
    height = -min(height, 0.7 * wall) if dice.chance(0.2) else height
    shape, pitch = dice.pick(*SHAPES), max(abs(height) * dice.between(3, 40), 0.02 * bore)
    tube["ribs"] = ribs = {"shape": shape, "height": height, "pitch": pitch}
    if shape != "sine" and dice.chance(0.5):
        ribs["width"] = min(abs(height) * dice.between(0.3, 5), 0.9 * pitch)
    if height > 0 and dice.chance(0.2):
        ribs["material"] = dice.pick(*WALLS)
    del tube["length"]
    tube.pop("roughness", None)
    if particles := case["fluid"].get("particles"):
        particles["model"] = "single-phase"
    inlet |= {
        "profile": "periodic",
        "reynolds": dice.between(10, 3e5) if dice.chance(0.5) else dice.between(4e3, 3e5),
    }
    outside = inlet["temperature"] + dice.pick(-1, 1) * dice.between(0.1, 45)
    zone = dice.pick(
        {"heat_flux": dice.pick(-1, 1) * dice.between(1, 300)},
        {"temperature": outside},
        {"coefficient": dice.between(5, 2e4), "ambient": outside},
    )
    return {"kind": "pipe", "tube": tube, "fluid": case["fluid"], "inlet": inlet, "zone": [zone]}


def supercritical(dice: Dice) -> Table:
    """CO2 at 7.6 to 12 MPa that is heated or cooled through its pseudocritical point."""
    pressure, bore, heated = dice.even(7.6e6, 12e6), dice.between(0.001, 0.012), dice.chance(0.6)
    peak = 304.1 + 5.2e-6 * (pressure - 7.38e6)
    inlet = peak - dice.even(2, 20) if heated else peak + dice.even(2, 60)
    flux, length = dice.between(200, 1500), bore * dice.between(30, 300)
    held = peak + dice.even(5, 50) if heated else peak - dice.even(3, 20)
    # Up to 0.2 kJ/kg, about where heat transfer starts to deteriorate.
    imposed = {"heat_flux": min(dice.between(20, 200), 4e4 * bore / length) * flux}
    return {
        "kind": "pipe",
        "tube": {
            "inner_diameter": bore,
            "outer_diameter": 1.4 * bore,
            "length": length,
            "material": "stainless-316",
            "inclination": dice.pick(0.0, np.pi / 2, -np.pi / 2),
        },
        "fluid": {"name": "CO2", "pressure": pressure},
        "inlet": {
            "mass_flux": flux,
            "temperature": inlet,
            "profile": "developed" if dice.chance(0.25) else "uniform",
        },
        "zone": [imposed if heated and dice.chance(0.7) else {"temperature": held}],
    }


def _ends(dice: Dice, kind: str, bore: float, fluid: str, most: float) -> Table:
    """A tube and its two ends, which one time in ten are reversed."""
    outside, sink = bore * dice.between(1.05, 1.4), dice.even(278, 330)
    power, source = dice.between(1, max(most, 2)), sink + dice.between(0.5, 60)
    heating = dice.pick(
        *[{"power": power}] * 3,
        *[{"power": power, "isothermal": True}] * 2,
        {"temperature": source},
        {"coefficient": dice.between(20, 5e3), "ambient": source},
        _jacket(dice, outside, source, "up", "down"),
    )
    cooling = dice.pick(
        *[{"temperature": sink}, {"coefficient": dice.between(100, 1e4), "ambient": sink}] * 3,
        _air(dice, outside, sink),
        _jacket(dice, outside, sink, "up", "down"),
    )
    if dice.chance(0.1):
        heating, cooling = cooling, heating
    hot, gap, cold = dice.between(0.1, 2), dice.pick(0, dice.between(0.05, 2)), dice.between(0.1, 3)
    return {
        "kind": kind,
        "tube": {
            "inner_diameter": bore,
            "outer_diameter": outside,
            "length": hot + gap + cold,
            "material": dice.pick(*WALLS),
        },
        "charge": {"fluid": fluid},
        "evaporator": {"length": hot, **heating},
        "condenser": {"length": cold, **cooling},
    }


def thermosyphon(dice: Dice, kind: str = "thermosyphon") -> Table:
    """Up to its flooding limit, and sometimes with gas, or filled beyond the evaporator."""
    bore, fluid = dice.between(0.006, 0.06), dice.pick(*CHARGES)
    with notes.collecting(muted=True):
        sat = fv.properties.working_fluid(fluid).at(325.0)
    case = _ends(dice, kind, bore, fluid, fv.correlations.flooding_tien_chung(sat, bore))
    case["tube"]["inclination"] = float(np.radians(dice.pick(90, dice.even(5, 90))))
    fullest = min(0.9 * case["tube"]["length"] / case["evaporator"]["length"], 4.0)
    case["charge"]["fill_ratio"] = dice.even(0.05, fullest if dice.chance(0.2) else min(fullest, 1))
    if dice.chance(0.15) and "power" not in case["condenser"]:
        case["charge"]["gas"] = dice.between(1e-6, 1e-2)
    return case


def loop(dice: Dice) -> Table:
    """A thermosyphon whose ends are joined by two lines."""
    case = thermosyphon(dice, "loop-thermosyphon")
    diameter = case["tube"]["inner_diameter"] * dice.between(0.2, 1)
    line = {"length": dice.between(0.3, 5), "diameter": diameter}
    return case | {"vapour_line": line, "liquid_line": line}


def with_any_models(dice: Dice, case: Table) -> Table:
    """A thermosyphon or a loop with any of the models, in place of the defaults."""
    case["charge"]["hydrostatic_head"] = dice.chance(0.5)
    case["evaporator"]["model"] = dice.pick(*names("boiling"))
    case["evaporator"]["natural_convection"] = dice.chance(0.7)
    case["condenser"]["model"] = dice.pick(*names("condensing"))
    return case


def heat_pipe(dice: Dice) -> Table:
    """Grooved, and tilted either way."""
    bore, count = dice.between(0.005, 0.03), int(dice.even(12, 60))
    case = _ends(dice, "heat-pipe", bore, dice.pick(*CHARGES), 2e6 * bore**2)
    case["tube"]["inclination"] = float(np.radians(dice.pick(0, dice.even(-5, 90))))
    width = dice.even(0.3, 0.6) * np.pi * bore / count
    return case | {
        "grooves": {"count": count, "width": width, "depth": bore * dice.even(0.03, 0.1)}
    }


def wicked_pipe(dice: Dice) -> Table:
    """With any porous wick, from far below its capillary limit to far above, at any tilt."""
    bore = dice.between(0.004, 0.03)
    case = _ends(dice, "heat-pipe", bore, dice.pick(*CHARGES), 3e5 * bore**2)
    size, thickness = dice.between(3e-5, 1.5e-4), bore * dice.even(0.02, 0.15)
    pores = {"porosity": dice.even(0.3, 0.8), "thickness": thickness}
    wick = dice.pick(
        {"type": "screen", "wires": dice.even(0.2, 0.5) / size, "wire_diameter": size}
        | {"layers": dice.pick(1, 2, 4), "material": dice.pick(*WALLS)},
        {"type": "sintered", "particle_diameter": min(2 * size, thickness)} | pores,
        {"permeability": dice.between(1e-12, 1e-8), "pore_radius": size}
        | {"conductivity": dice.between(0.5, 100), **pores},
    )
    shrink = dice.pick(1, 0.1, 0.2)
    for table in ("tube", "evaporator", "condenser"):
        case[table]["length"] *= shrink
    tilt = dice.pick(0, dice.even(-3, 3), dice.even(-90, 90))
    case["tube"]["inclination"] = float(np.radians(tilt))
    return with_tips(dice, case | {"wick": wick})


def with_tips(dice: Dice, case: Table) -> Table:
    """Now and then with unheated ends. A pool keeps its level in the evaporator."""
    before, beyond = (case["tube"]["length"] * dice.pick(0, dice.even(0, 0.1)) for _ in range(2))
    case["evaporator"]["from"] = before
    case["condenser"]["to"] = case["tube"]["length"] + before
    case["tube"]["length"] += before + beyond
    if "fill_ratio" in case["charge"]:
        case["charge"]["fill_ratio"] += before / case["evaporator"]["length"]
    return case


def tipped_pool(dice: Dice) -> Table:
    """A thermosyphon or a loop, with unheated ends."""
    case = with_tips(dice, dice.pick(thermosyphon, thermosyphon, loop)(dice))
    case["charge"]["fill_ratio"] = min(case["charge"]["fill_ratio"], 5.0)
    return case


def flat_loop(dice: Dice) -> Table:
    """A shipped cooler, with another power, sink, charge and lines, and any tilt and room."""
    case = shipped(dice.pick("mthc-1.1", "mthc-1.2", "mthc-2.1", "mthc-2.2"))
    changes = {
        "evaporator.power": dice.between(0.2, 80),
        "condenser.temperature": dice.even(245, 340),
        "charge": {"fluid": dice.pick(*CHARGES), "volume": dice.pick(None, dice.even(0, 3e-7))},
        "sheets.inclination": float(np.radians(dice.pick(90, dice.even(-10, 90)))),
        "room": dice.pick(None, {"temperature": dice.even(270, 330)}),
        "vapour_line.length": dice.between(0.02, 0.3),
        "liquid_line.length": dice.between(0.02, 0.3),
    }
    return fv.change(case, changes).model_dump(by_alias=True, exclude_none=True, exclude_unset=True)


def two_phase(dice: Dice) -> Table:
    """Any of the four kinds."""
    return dice.pick(*[thermosyphon] * 4, loop, loop, heat_pipe, heat_pipe, flat_loop)(dice)


def _schedule(dice: Dice, power: float, end: float) -> list[list[float]]:
    """Ramps and jumps, which come to rest at the power."""
    rows = []
    for time in sorted(dice.even(0, 0.5 * end) for _ in range(dice.pick(1, 2, 6))):
        rows += [[time, power * dice.pick(0, dice.even(0, 1.5))] for _ in range(dice.pick(1, 2))]
    return [*rows, [0.5 * end, power]]


def _vary_source(dice: Dice, part: Table, end: float) -> None:
    """Sometimes make an end's temperature a schedule. A jacket's ramps, as its fronts are slow."""
    for key in ("temperature", "ambient"):
        if key in part and dice.chance(0.4):
            part[key] = [[time, part[key] + 10 - fall] for time, fall in _schedule(dice, 10.0, end)]
    if (jacket := part.get("jacket")) and dice.chance(0.4):
        last = jacket["temperature"]
        jacket["temperature"] = [[0.0, last + dice.even(0, 10)], [0.5 * end, last]]


def transient(dice: Dice) -> Table:
    """Any kind with a tube, from a cold or a hot start, for a second to a day."""
    return in_time(dice, dice.pick(pipe, thermosyphon, thermosyphon, loop, heat_pipe)(dice))


def wicked_transient(dice: Dice) -> Table:
    """The same for a pipe with a porous wick."""
    return in_time(dice, wicked_pipe(dice))


def in_time(dice: Dice, case: Table) -> Table:
    """The case as a transient, whose heat sometimes follows a schedule."""
    end = dice.between(1, 1e5)
    start = case["inlet"]["temperature"] if "inlet" in case else 310.0
    start += dice.pick(0, dice.even(-20, 40))
    for part in case.get("zone") or (case["evaporator"], case["condenser"]):
        if "power" in part and dice.chance(0.6):
            part["power"] = _schedule(dice, part["power"], end)
        if case["kind"] != "pipe":
            _vary_source(dice, part, end)
    if case["kind"] == "heat-pipe" and dice.chance(0.3):
        case["charge"]["transition_temperature"] = start + dice.even(2, 40)
    return case | {"time": {"end": end, "initial_temperature": start}}
