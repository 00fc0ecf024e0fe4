"""Proves the warnings about the properties of fluids and particles."""

import pytest

import fv
from fv.properties import working_fluid
from fv.properties.saturation_table import COLUMNS

TUBE = {"inner_diameter": "12 mm", "outer_diameter": "14 mm", "length": 0.6, "material": "copper"}
MESH = {"axial": 8, "radial": 8, "wall": 1}
WATER = [[280, 1000, 1.43e-3, 4200, 0.57], [320, 989, 5.8e-4, 4180, 0.64]]


def pipe(fluid, inlet=300, wall=None):
    case = {"kind": "pipe", "tube": TUBE, "fluid": fluid, "mesh": MESH}
    case |= {"inlet": {"reynolds": 300, "temperature": inlet}}
    case |= {"zone": [{"temperature": wall}]} if wall else {}
    return fv.solve(fv.build(case))["warnings"]


def jacket(fluid, inlet=300, wall=None):
    """The fluid flows round a tube of fast water, which is at the temperature of the `wall`."""
    stream = {"diameter": 0.02, "fluid": fluid, "reynolds": 100, "temperature": inlet}
    case = {"kind": "pipe", "tube": TUBE, "mesh": MESH, "zone": [{"jacket": stream}]}
    case |= {"fluid": {"density": 1e3, "viscosity": 1, "specific_heat": 4e3, "conductivity": 4}}
    case["fluid"]["viscous_heating"] = False
    case |= {"inlet": {"reynolds": 500, "temperature": wall or inlet}}
    return fv.solve(fv.build(case))["warnings"]


def transient(fluid, inlet=300, wall=None):
    """The wall has its temperature only for a while, and then returns to the inlet's."""
    rows = [[0, inlet], [10, wall or inlet], [200, wall or inlet], [210, inlet]]
    schedule = [[f"{time} s", temperature] for time, temperature in rows]
    case = {"kind": "pipe", "tube": TUBE, "fluid": fluid, "mesh": MESH}
    case |= {"inlet": {"reynolds": 300, "temperature": inlet}, "zone": [{"temperature": schedule}]}
    return fv.solve(
        fv.build(case | {"time": {"end": 300, "step": 10, "initial_temperature": inlet}})
    )["warnings"]


def thermosyphon(charge, cold=310, **changes):
    case = {"kind": "thermosyphon", "tube": TUBE, "mesh": {"axial": 8, "wall": 1}}
    case |= {"charge": charge | {"fill_ratio": 0.6}, "evaporator": {"length": 0.2, "power": 10}}
    case |= {"condenser": {"length": 0.2, "temperature": cold}}
    return fv.solve(fv.build(case | changes))["warnings"]


def saturation_rows(name, temperatures):
    return [[getattr(working_fluid(name).at(t), c) for c in COLUMNS] for t in temperatures]


in_any_stream = pytest.mark.parametrize("run", [pipe, jacket, transient])


@in_any_stream
def test_steam_on_a_cold_wall(prove, run):
    prove("below-dew-point", lambda wall: run("water", 390, wall), raised_by=371, not_by=375)


@in_any_stream
def test_water_that_enters_as_steam(prove, run):
    prove("inlet-is-vapour", lambda inlet: run("water", inlet), raised_by=374, not_by=372)


@in_any_stream
def test_a_stream_that_leaves_its_table(prove, run):
    def shown(wall):
        return run({"table": WATER}, 300, wall)

    prove("property-table-range", shown, raised_by=322, not_by=319)


@in_any_stream
def test_rows_too_far_apart_for_the_viscosity(prove, run):
    def shown(celsius):
        rows = [["20 degC", 1008, 0.13, 1560, 0.118], [f"{celsius} degC", 940, 0.0035, 1900, 0.113]]
        return run({"table": rows}, 300)

    message = prove("sparse-viscosity-table", shown, raised_by=70, not_by=60)
    assert "Add a row near 45.0 °C" in message


def test_saturation_rows_too_far_apart_for_the_viscosity(prove):
    def shown(hottest):
        return thermosyphon({"table": saturation_rows("water", [280, hottest])})

    prove("sparse-viscosity-table", shown, raised_by=380, not_by=360)


@in_any_stream
def test_a_stream_that_leaves_its_measured_ratio(prove, run):
    particles = {"material": "Al2O3", "volume_fraction": 0.01}
    particles |= {"viscosity_ratio": [[290, 1.2], [310, 1.1]]}

    def shown(wall):
        return run({"name": "water", "particles": particles}, 305, wall)

    prove("ratio-table-range", shown, raised_by=312, not_by=309)


def test_a_charge_that_leaves_its_measured_ratio(prove):
    particles = {"material": "Al2O3", "volume_fraction": 0.01}
    particles |= {"conductivity_ratio": [[290, 1.2], [320, 1.1]]}

    def shown(cold):
        return thermosyphon({"fluid": "water", "particles": particles}, cold)

    prove("ratio-table-range", shown, raised_by=321, not_by=318)


@pytest.mark.parametrize("charged", [False, True])
def test_flakes_taken_as_spheres(prove, charged):
    def shown(measured):
        second = {"material": "graphene", "volume_fraction": 0.001}
        particles = {"material": "Al2O3", "volume_fraction": 0.01, "third": second} | measured
        if charged:
            return thermosyphon({"fluid": "water", "particles": particles})
        return pipe({"name": "water", "particles": particles})

    one = {"conductivity_ratio": 1.2}
    prove("slender-particles", shown, raised_by=one, not_by=one | {"viscosity_ratio": 1.3})


def test_a_gap_in_coolprop(prove):
    def shown(cold):
        return thermosyphon({"fluid": "R142b"}, cold)

    prove("property-gap", shown, raised_by=300, not_by=307)


def test_a_doubtful_charge(prove):
    def shown(cold):
        return thermosyphon({"fluid": "HFE-7100"}, cold)

    prove("doubtful-property", shown, raised_by=374, not_by=366)


@in_any_stream
def test_a_doubtful_stream(prove, run):
    prove("doubtful-property", lambda wall: run("HFE-7100", 280, wall), raised_by=271, not_by=275)


def test_a_charge_with_a_glide(prove):
    def shown(name):
        return thermosyphon({"fluid": name})

    assert "glide of 5" in prove("temperature-glide", shown, raised_by="R407C", not_by="R134a")


def test_a_pool_that_is_read_beyond_its_table(prove):
    rows = saturation_rows("water", [290, 300, 310])

    def shown(vapour):
        return thermosyphon({"table": rows}, condenser=None, vapour={"temperature": vapour})

    prove("saturation-table-range", shown, raised_by=309.9, not_by=300)
