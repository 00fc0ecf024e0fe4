"""The small cases in which `test_keys.py` changes each key, and the values that it tries."""

from fv.case.loading import as_document
from fv.properties import working_fluid
from fv.properties.saturation_table import COLUMNS
from fv.validation.check import shipped

MESH = {"axial": 6, "radial": 6, "wall": 1}
LOOSE = {"tolerance": 1e-3}
TIME = {"end": 30, "step": 30, "initial_temperature": 300, "frames": 1}
CONSTANTS = {"density": 990, "viscosity": 8e-4, "specific_heat": 4100, "conductivity": 0.62}
ROWS = [[280, 1000, 1.4e-3, 4200, 0.58], [370, 960, 3e-4, 4210, 0.68]]
SATURATION = {
    name: [[getattr(working_fluid(name).at(t), c) for c in COLUMNS] for t in range(280, 420, 10)]
    for name in ("methanol", "ethanol")
}
PARTICLES = {"material": "Al2O3", "volume_fraction": 0.02, "diameter": 4e-8}
BLEND = PARTICLES | {
    "second": {"material": "Cu", "volume_fraction": 0.01, "diameter": 7e-8},
    "third": {"material": "TiO2", "volume_fraction": 0.005, "diameter": 5e-8},
}
POWER_LAW = {"model": "power-law", "consistency": 0.02, "index": 0.7}
CARREAU = {"model": "carreau", "index": 0.7, "relaxation_time": 1}
CARREAU |= {"zero_shear_viscosity": 0.02, "infinite_shear_viscosity": 1e-3}
JACKET = {"diameter": 0.05, "fluid": CONSTANTS, "mass_flow": 0.02, "temperature": 320}
FINS = {"height": 0.01, "thickness": 5e-4, "pitch": 5e-3}
LAYER = {"thickness": 0.005, "material": "pvc"}
TUBE = {"inner_diameter": 0.02, "outer_diameter": 0.022, "length": 1, "material": "copper"}
TWO_ENDS = {
    "tube": TUBE,
    "charge": {"fluid": "water", "fill_ratio": 0.8},
    "evaporator": {"length": 0.3, "power": 60},
    "condenser": {"length": 0.3, "temperature": 320},
    "mesh": {"axial": 6, "wall": 1},
    "solver": LOOSE,
}
LINE = {"length": 1, "diameter": 0.006}
RIBBED = {
    "tube.ribs": {"height": 2e-3, "pitch": 0.3},
    "mesh": {"refinement": 0.3},
    "fluid": CONSTANTS,
    "inlet.reynolds": 20,
}
BASES = {
    "pipe": {
        "tube": TUBE,
        "fluid": {"name": "water"},
        "inlet": {"temperature": 300, "reynolds": 500},
        "zone": [{"power": 50}],
        "mesh": MESH,
        "solver": LOOSE,
    },
    "thermosyphon": TWO_ENDS,
    "loop-thermosyphon": TWO_ENDS | {"vapour_line": LINE, "liquid_line": LINE},
    "heat-pipe": TWO_ENDS
    | {
        "evaporator": {"length": 0.03, "power": 60},
        "charge": {"fluid": "water"},
        "grooves": {"count": 25, "depth": 1e-3, "width": 9e-4},
    },
    "thermosyphon-bank": TWO_ENDS
    | {
        "charge": {"fluid": "water", "fill_ratio": 0.3},  # More would wet the whole wall.
        "evaporator": {"length": 0.3},
        "condenser": {"length": 0.3},
        "bank": {
            "rows": 2,
            "tubes_per_row": 3,
            "transverse_pitch": 0.05,
            "longitudinal_pitch": 0.04,
        },
        "hot": {"fluid": "air", "mass_flow": 0.2, "temperature": 360},
        "cold": {"fluid": "air", "mass_flow": 0.2, "temperature": 300},
    },
    "flat-loop": as_document(shipped("mthc-1.1"), defaults=False),
    "circuit": as_document(shipped("oil-circuit"), defaults=False),
}

SAMPLED = (
    "*pressure",
    "*share",
    "*_ratio",
    "*sphericity",
    "*tolerance",
    "*refinement",
    "*roughness",
    "sheets.inclination",
    "wick.layers",
)
"""The keys that take their sample even if they have a value."""
# What a key that is absent is set to, by the end of its name; the longest ending holds.
SAMPLES = {
    "inclination": 0.5, "core_diameter": 0.005, "outer_diameter": 0.023,
    "wall_thickness": 0.002, "ribs.width": 0.004, "from": 0.2, "to": 0.8,
    "refinement": 1.5, "radial": 8, "wall": 2, "probes": {"one": 0.2},
    "material": "brass", "material.name": "silver", "material.conductivity": 77,
    "material.density": 5000, "material.specific_heat": 600,
    "fluid": "ethanol", "fluid.name": "ethanol", "table": [ROWS[0], [360, 900, 1e-3, 4000, 0.5]],
    "fluid.density": 950, "viscosity": 2e-3, "kinematic_viscosity": 2e-6, "pressure": 5e6,
    "fluid.specific_heat": 3000, "fluid.conductivity": 0.4, "properties_at": 330,
    "boiling_temperature": 450, "freezing_temperature": 260, "molar_mass": 0.03,
    "mass_flow": 0.03, "volume_flow": 3e-5, "mass_flux": 30, "velocity": 0.03, "reynolds": 700,
    "particles": PARTICLES, "volume_fraction": 0.015, "mass_fraction": 0.03, "diameter": 5e-8,
    "conductivity_ratio": 1.2, "viscosity_ratio": 1.5, "sphericity": 0.6, "layer_ratio": 0.3,
    "aggregate_ratio": 2, "prandtl": 0.5, "expansion": 1e-5, "turbulence.transition": [200, 1500],
    "power": 40, "heat_flux": 2000, "temperature": 335, "coefficient": 300, "ambient": 290,
    "air_velocity": 3, "emissivity": 0.8, "contact_resistance": 1e-3,
    "surface_constant": 0.006, "prandtl_exponent": 1.4, "roughness": 1e-5,
    "natural_convection": False, "film_coefficient": 3e4,
    "volume": 4e-5, "fill_ratio": 0.4, "gas": 1e-4, "transition_temperature": 301,
    "time": TIME, "step": 10, "tolerance": 1e-3, "loss_coefficient": 5, "piping.length": 5,
    "fin_width": 1e-3, "area": 1e-6, "wetted_perimeter": 2.5e-3, "permeability": 3e-8,
    "wick_area": 5e-5, "wetted_share": 0.7, "boiling_pressure": "saturation", "fouling": 1e-4,
    "charge.table": SATURATION["ethanol"], "vapour.table": SATURATION["ethanol"],
    "critical_pressure": 7e6, "threshold_pressure": 900, "room": {"temperature": 300},
    "evaporator.from": 0.05, "condenser.to": 0.9, "wires": 4000, "wire_diameter": 1e-4, "layers": 3,
    "particle_diameter": 2e-4, "wick.porosity": 0.6, "wick.thickness": 1e-3, "pore_radius": 1e-4,
    "wick.conductivity": 5, "temperature_dependent": True, "allowable_stress": 1e8,
    "relative_humidity": 0.3, "composition": {"CO2": 1},
    "zone": [{"power": 50}], "layer": [LAYER], "jacket": JACKET,
}  # fmt: skip


def stream(inlet, fluid, turbulence):
    """The contexts of a stream, by the start of its keys."""
    particles = f"{fluid}.particles"
    fast = {f"{inlet}.reynolds": 8000, "mesh.radial": 12}
    mixture = {fluid: CONSTANTS, particles: PARTICLES | {"model": "mixture", "diameter": 1e-7}}
    drift = [
        f"{particles}.{n}" for n in ("slip", "dispersion", "brownian", "thermophoresis", "schmidt")
    ]
    return {
        "stream": ({fluid: {"name": "water"}}, f"{inlet}.* {fluid}.* {turbulence}.*"),
        "blend": ({fluid: CONSTANTS, particles: BLEND}, f"{particles}.*"),
        "glycol": (
            {fluid: {"name": "ethylene-glycol", "concentration": 0.2}},
            f"{fluid}.concentration",
        ),
        "table": ({fluid: {"table": ROWS}}, f"{fluid}.table {fluid}.pressure"),
        "turbulent": ({fluid: CONSTANTS} | fast, f"{inlet}.turbulence_intensity {turbulence}.*"),
        "power law": ({f"{fluid}.rheology": POWER_LAW}, f"{fluid}.rheology.*"),
        "carreau": ({f"{fluid}.rheology": CARREAU}, f"{fluid}.rheology.*"),
        "mixture": (mixture, " ".join(drift)),
        "upright": (
            {fluid: CONSTANTS | {"expansion": 1e-5}, "tube.inclination": 1.5},
            f"{fluid}.expansion {fluid}.buoyancy",
        ),
    }


def tabulated(key):
    """The context of a working fluid that is a table."""
    return {f"{key}.table": SATURATION["methanol"]}, f"{key}.table {key}.critical* {key}.molar*"


def outside(key):
    """The contexts of a surface in air."""
    air = {f"{key}.ambient": 295, f"{key}.coefficient": 50}
    return {
        "in air": (
            air,
            f"{key}.ambient {key}.coefficient {key}.emissivity {key}.contact_resistance",
        ),
        "wind": ({f"{key}.ambient": 295, f"{key}.air_velocity": 1}, f"{key}.air_velocity"),
        "fins": (air | {f"{key}.fins": FINS | {"material": "brass"}}, f"{key}.fins.*"),
    }


JACKETED = "stream", "blend", "glycol", "power law", "carreau"


def jacketed(key, temperature, *names):
    jacket = f"{key}.jacket"
    base = {jacket: JACKET | {"temperature": temperature}, "mesh.radial": 6}
    contexts = stream(jacket, f"{jacket}.fluid", f"{jacket}.turbulence")
    return {
        f"{key} jacket, {name}": ({**base, **changes}, keys)
        for name, (changes, keys) in contexts.items()
        if name in names
    }


def two_ends():
    held = {"evaporator.temperature": 340}
    return {
        "plain": ({}, "* !condenser.power !condenser.heat_flux"),
        **{f"condenser {name}": context for name, context in outside("condenser").items()},
        **{
            f"evaporator {name}": (changes | {"evaporator.ambient": 400}, keys)
            for name, (changes, keys) in outside("evaporator").items()
        },
        **jacketed("evaporator", 345, *JACKETED),
        **jacketed("condenser", 310, *JACKETED),
        "drawn from the condenser": (
            held | {"condenser.power": -30},
            "condenser.power condenser.contact*",
        ),
        "layers": (
            held
            | {"layer": [LAYER | {"material": "brass", "from": 0.01, "to": 0.9}], "mesh.axial": 12},
            "layer.*",
        ),
        "tips": ({"mesh.axial": 10}, "evaporator.from condenser.to"),
        "table": tabulated("charge"),
        "baths": (held | {"condenser.power": -30}, "*.isothermal"),
        "a flux from the condenser": (held | {"condenser.heat_flux": -900}, "condenser.heat_flux"),
    }


def pool():
    particles = "charge.particles"
    return two_ends() | {
        "nanofluid": ({particles: BLEND}, f"{particles}.*"),
        "given coefficients": (
            {"evaporator.model": 3000, "evaporator.natural_convection": False},
            "evaporator.natural* evaporator.surface* charge.surface*",
        ),
        "cooper": ({"evaporator.model": "cooper"}, "evaporator.roughness evaporator.prandtl*"),
    }


def wicks():
    screen = {"type": "screen", "wires": 4000, "wire_diameter": 1e-4, "layers": 2}
    screen = {"grooves": None, "wick": screen, "evaporator.power": 20}
    powder = {"type": "sintered", "particle_diameter": 2e-4, "porosity": 0.5, "thickness": 1e-3}
    known = {"wick.pore_radius": 5e-5, "wick.permeability": 1e-10, "wick.conductivity": 9}
    whole = known | {"wick.porosity": 0.6, "wick.thickness": 1e-3, "wick.material": "copper"}
    return {
        "screen": (screen, "wick.* *.model *.film_coefficient *.wetted_share"),
        "sintered": (screen | {"wick": powder}, "wick.* !wick.type"),
        "either": (screen | {"wick": powder | screen["wick"]}, "wick.type"),
        "measured powder": (screen | {"wick": powder} | known, "wick.particle*"),
        "measured screen": (screen | whole, "wick.wire* wick.layers wick.material.*"),
        "stored": (screen | {"time": TIME, "wick.material": "copper"}, "wick.material.*"),
        "wick and table": (screen | tabulated("charge")[0], tabulated("charge")[1]),
    }


def banks():
    contexts = {
        name: context
        for name, context in pool().items()
        if name in ("plain", "tips", "table", "nanofluid", "given coefficients", "cooper")
    }
    layer = LAYER | {"material": "brass", "from": 0.0, "to": 1.0}
    contexts["layers"] = (
        {
            "layer": [layer],
            "evaporator.from": 0.2,
            "condenser.to": 0.8,
            "mesh.axial": 14,
            "charge.fill_ratio": 1.4,
        },
        "layer.*",
    )
    for end, name in (("evaporator", "hot"), ("condenser", "cold")):
        fluid, water = f"{name}.fluid", {f"{name}.mass_flow": 2}
        contexts[f"{end} fins"] = {f"{end}.fins": FINS | {"material": "brass"}}, f"{end}.fins.*"
        contexts[f"{name} gases"] = (
            {fluid: None, f"{name}.composition": {"N2": 1}},
            f"{name}.composition",
        )
        for context, (changes, keys) in stream(name, fluid, "").items():
            if context in ("blend", "glycol", "table", "mixture"):
                contexts[f"{name} {context}"] = water | changes, keys
    return contexts


STEPS = "time.end time.initial_temperature time.step time.tolerance"
TRANSIENT = {
    "transient": ({"time": TIME}, f"{STEPS} tube.material.* charge.volume charge.transition*"),
    "free steps": (
        {"time": TIME, "time.step": None, "time.tolerance": 0.1},
        "time.tolerance time.frames",
    ),
}
GIVEN_VAPOUR = {"given vapour": ({"vapour.temperature": 325}, "vapour.*")}
P = "fluid.particles"
OTHER_END = {"area": 0.002, "power": 50}
CONTEXTS = {
    "pipe": {
        "plain": ({}, "tube.* zone.* mesh.* probes"),
        **stream("inlet", "fluid", "turbulence"),
        **outside("zone.0"),
        **jacketed("zone.0", 330, *JACKETED, "turbulent", "mixture", "upright"),
        "transient": (
            {"time": TIME, "layer": [LAYER]},
            "time.end time.initial* time.step tube.material.* layer.*",
        ),
        "free steps": TRANSIENT["free steps"],
        "layer": ({"layer": [LAYER]}, "layer.* zone.0.under_layers"),
        "metal layer": ({"layer": [LAYER | {"material": "brass"}]}, "layer.0.material.temp*"),
        "heater under a layer": (
            {"layer": [LAYER], "zone.0.under_layers": True},
            "zone.0.contact*",
        ),
        "heat in the wall": ({"zone.0.in_wall": True}, "zone.0.contact*"),
        "no wall": ({"tube.outer_diameter": None}, "tube.material.name mesh.wall"),
        "no zone": (
            {"zone": [], "layer": [LAYER], "inlet.reynolds": 8000, "fluid.viscous_heating": False},
            "turbulence.prandtl layer.0.contact*",
        ),
        "no convection": ({"zone.0.ambient": 290, "zone.0.coefficient": 0}, "zone.0.ambient"),
        "own wall": ({"tube.material": {"name": "copper", "conductivity": 16}}, "tube.material.*"),
        "constant": ({"fluid": CONSTANTS}, "fluid.properties_at fluid.pressure fluid.molar_mass"),
        "all held": ({"fluid": {"name": "water"} | CONSTANTS}, "fluid.name fluid.properties_at"),
        "upright water": ({"tube.inclination": 1.5, "zone.0.power": 1}, "fluid.exp* fluid.buoy*"),
        "rough": ({"inlet.reynolds": 8000, "mesh.radial": 12}, "tube.roughness"),
        "named laminar": ({"turbulence.model": "laminar"}, "turbulence.transition"),
        "ribs": (RIBBED, "tube.ribs.*"),
        "periodic": (
            RIBBED | {"inlet.profile": "periodic"},
            "tube.ribs.from tube.ribs.to inlet.turbulence* turbulence.variable*",
        ),
        "ribs of a metal": (RIBBED | {"tube.ribs.material": "brass"}, "tube.ribs.material.*"),
        "oil": ({"fluid": "thermal-oil"}, "fluid.pressure"),
        "developed": (
            {"inlet.reynolds": 8000, "inlet.profile": "developed", "mesh.radial": 16},
            "inlet.turbulence*",
        ),
        "mixing length": (
            {"inlet.reynolds": 8000, "turbulence.model": "mixing-length"},
            "inlet.turbulence* turbulence.* tube.roughness",
        ),
        "measured": (
            {P: PARTICLES | {"conductivity_ratio": 1.1, "viscosity_ratio": 1.3}},
            f"{P}.*_model {P}.*_ratio {P}.sphericity {P}.packing* {P}.material.*",
        ),
        "shaped": (
            {
                P: PARTICLES
                | {
                    "conductivity_model": "hamilton-crosser",
                    "sphericity": 0.8,
                    "viscosity_model": "krieger-dougherty",
                }
            },
            f"{P}.sphericity {P}.aggregate* {P}.fractal* {P}.packing*",
        ),
        "corcione": (
            {P: BLEND | {"conductivity_model": "corcione", "viscosity_model": "corcione"}},
            f"fluid.freezing* fluid.molar* {P}.*diameter",
        ),
        "no particles": (
            {P: PARTICLES | {"volume_fraction": 0}},
            f"{P}.viscosity_* {P}.model {P}.volume*",
        ),
        "no second": ({P: BLEND, f"{P}.second.volume_fraction": 0}, f"{P}.second.material.name"),
        "no first size": ({P: BLEND, f"{P}.diameter": None}, f"{P}.second.diameter"),
        "turbulent mixture": (
            {
                "fluid": CONSTANTS,
                P: PARTICLES | {"model": "mixture"},
                "inlet.reynolds": 8000,
                "mesh.radial": 12,
            },
            f"{P}.schmidt {P}.dispersion {P}.packing*",
        ),
        "still mixture": (
            {
                "fluid": CONSTANTS,
                P: PARTICLES | {"model": "mixture", "slip": False, "thermophoresis": False},
            },
            f"{P}.brownian",
        ),
        "condenser": (
            {
                "zone.0": {"phase_change": "condenser"},
                "vapour": {"fluid": "water", "other_end": OTHER_END},
            },
            "vapour.fluid *.area *.power *.temperature *.model *.surface* *.prandtl_* *.roughness",
        ),
        "table": (
            {"zone.0": {"phase_change": "condenser"}, "vapour.other_end": OTHER_END}
            | tabulated("vapour")[0],
            tabulated("vapour")[1],
        ),
        "faint boiler": (
            {
                "zone.0": {"phase_change": "condenser"},
                "vapour": {"fluid": "water", "other_end": OTHER_END | {"area": 0.1}},
            },
            "vapour.other_end.diameter vapour.other_end.natural*",
        ),
        "no floor": (
            {
                "zone.0": {"phase_change": "condenser"},
                "vapour": {
                    "fluid": "water",
                    "other_end": OTHER_END | {"area": 0.1, "natural_convection": False},
                },
            },
            "vapour.other_end.diameter",
        ),
        "evaporator": (
            {
                "zone.0": {"phase_change": "evaporator"},
                "inlet.temperature": 350,
                "vapour": {"fluid": "water", "temperature": 335},
            },
            "zone.0.* vapour.temperature",
        ),
    },
    "thermosyphon": pool()
    | TRANSIENT
    | GIVEN_VAPOUR
    | {
        "level": (
            {"tube.inclination": 0, "vapour.temperature": 325, "condenser": None},
            "charge.hydro* mesh.radial",
        )
    },
    "thermosyphon-bank": banks(),
    "loop-thermosyphon": pool() | TRANSIENT,
    "heat-pipe": two_ends()
    | TRANSIENT
    | GIVEN_VAPOUR
    | {"hot start": ({"time": TIME | {"initial_temperature": 320}}, "charge.transition*")}
    | wicks(),
    "flat-loop": {
        "plain": ({}, "*"),
        "in air": ({"condenser.ambient": 295, "condenser.coefficient": 3000}, "condenser.*"),
        "table": tabulated("charge"),
        "room": ({"room.temperature": 300}, "room.*"),
        "empty": (
            {"charge.volume": 0},
            "closures evaporator.*_pressure *.orientation *.inclination *.loss_coefficient "
            "*.height wick.* *.fluid",
        ),
    },
    "circuit": {
        "plain": ({}, "*"),
        **{
            name: context
            for name, context in stream("inlet", "fluid", "").items()
            if name not in ("turbulent", "upright", "power law", "carreau")
        },
        "laminar": ({"inlet.reynolds": 1500}, "*.roughness"),
        "no piping": ({"piping": None}, "piping.*"),
    },
}
