"""Proves the warnings about streams and walls."""

import math
import re

import pytest

import fv

FLUID = {"density": 1000, "viscosity": 1e-3, "specific_heat": 4000, "conductivity": 0.8}
TUBE = {"inner_diameter": "10 mm", "length": "0.5 m"}
UPRIGHT = TUBE | {"inclination": "90 deg"}
PIPE = {
    "kind": "pipe",
    "tube": TUBE,
    "fluid": "water",
    "inlet": {"reynolds": 20000, "temperature": "20 degC"},
    "mesh": {"axial": 24, "radial": 24},
}
SHORT_TIME = {"end": 0.02, "step": 0.01, "initial_temperature": "20 degC"}


def flow(reynolds):
    return {"reynolds": reynolds, "temperature": "20 degC", "profile": "developed"}


def solve(**changes):
    return fv.solve(fv.build(PIPE | changes))


def warnings(**changes):
    return solve(**changes)["warnings"]


@pytest.fixture(params=["bore", "jacket", "bore in time", "jacket in time"])
def stream(request):
    """Returns the warnings of an unheated stream, with a hydraulic diameter of 10 mm."""

    def shown(fluid, inlet, tube=TUBE, radial=24, direction="parallel"):
        case = {"tube": tube, "mesh": {"axial": 8, "radial": radial}}
        case |= {"time": SHORT_TIME} if request.param.endswith("time") else {}
        if request.param.startswith("bore"):
            return warnings(**case, fluid=fluid, inlet=inlet)
        jacket = inlet | {"fluid": fluid, "diameter": "20 mm", "direction": direction}
        return warnings(**case, fluid=FLUID, inlet=flow(100), zone=[{"jacket": jacket}])

    return shown


def test_a_wall_above_the_boiling_point(prove):
    def shown(wall):
        return warnings(zone=[{"temperature": wall}])

    message = prove("above-boiling-point", shown, raised_by="102 degC", not_by="98 degC")
    assert "above the boiling point" in message


def test_a_gas_above_mach_three_tenths(prove, stream):
    """Sound travels at 343 m/s in air at 20 °C."""

    def shown(velocity):
        return stream("air", {"velocity": velocity, "temperature": "20 degC"})

    prove("fast-gas", shown, raised_by=105, not_by=101)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fluid", "sound"),
    [
        ("helium", 1007),
        ("R134a", 160),
        ({"density": 1.2, "viscosity": 1.8e-5, "specific_heat": 1005, "conductivity": 0.026}, 343),
    ],
)
def test_each_gas_has_its_own_speed_of_sound(prove, fluid, sound):
    def shown(mach):
        return warnings(fluid=fluid, inlet={"velocity": mach * sound, "temperature": "20 degC"})

    prove("fast-gas", shown, raised_by=0.32, not_by=0.28)


def test_a_gas_that_loses_a_tenth_of_its_pressure(prove):
    """By Poiseuille's law, air at 1 m/s loses 583 Pa in each metre of a 1 mm tube."""

    def shown(length):
        inlet = {"velocity": 1, "temperature": "20 degC", "profile": "developed"}
        return warnings(fluid="air", inlet=inlet, tube={"inner_diameter": 1e-3, "length": length})

    prove("gas-pressure-drop", shown, raised_by=18, not_by=17)


def test_a_gas_that_slips_at_the_wall(prove, stream):
    """The mean free path of air at 20 °C is 6.6 mm at 1 Pa, so Kn is 0.0066 at 100 Pa."""

    def shown(pressure):
        return stream({"name": "air", "pressure": pressure}, flow(0.01))

    prove("rarefied-gas", shown, raised_by="95 Pa", not_by="105 Pa")


def test_the_knudsen_number_of_a_capillary():
    tube, air = {"inner_diameter": "1 mm", "length": "50 mm"}, {"name": "air", "pressure": "100 Pa"}
    assert "Knudsen number is 0.066" in " ".join(warnings(tube=tube, fluid=air, inlet=flow(0.01)))


def test_water_that_rises_higher_than_the_atmosphere_lifts_it(prove, stream):
    """One atmosphere, less 2.34 kPa of vapour, holds up 10.1 m of water at 20 °C."""

    def shown(length):
        return stream("water", flow(10), UPRIGHT | {"length": length})

    prove("pressure-runs-out", shown, raised_by=10.2, not_by=10.0)


def test_water_that_falls_gains_pressure():
    jacket = flow(10) | {"fluid": "water", "diameter": "20 mm", "direction": "counter"}
    tube = UPRIGHT | {"length": 30}
    assert not warnings(tube=tube, fluid=FLUID, inlet=flow(10), zone=[{"jacket": jacket}])


def test_water_that_loses_ten_atmospheres_needs_them_at_its_inlet():
    """Poiseuille's law gives 970 kPa. A fluid of constants has no pressure to run out of."""
    tube = {"inner_diameter": "0.5 mm", "length": 970e3 * 0.5e-3**2 / (32 * 1.0016e-3 * 2)}
    case = {"tube": tube, "inlet": {"velocity": 2, "temperature": 293.15, "profile": "developed"}}
    result = solve(**case)
    assert result["warning_codes"] == ["pressure-runs-out"]
    needed = re.search(r"enters at (\S+) kPa", result["warnings"][0])[1]
    assert float(needed) == pytest.approx(970 + 2.34, rel=5e-3)
    assert not warnings(**case, fluid={"name": "water", "pressure": f"{needed} kPa"})
    assert not warnings(**case, fluid=FLUID)


def test_a_wall_that_boils_only_at_the_pressure_of_the_outlet(prove):
    """From 3 bar, 10 m of water at 120 °C leave 2.07 bar, where it boils at 121.3 °C."""

    def shown(wall):
        return warnings(
            tube=UPRIGHT | {"length": 10},
            fluid={"name": "water", "pressure": "3 bar"},
            inlet={"reynolds": 100, "temperature": wall},
        )

    prove("pressure-runs-out", shown, raised_by="122 degC", not_by="120.5 degC")


def test_friction_that_gives_a_twentieth_of_the_heat(prove):
    """Poiseuille's flow dissipates 8π μ u² in each metre."""
    friction = 8 * math.pi * 1e-3 * 0.1**2 * 0.5

    def shown(power, fluid=FLUID):
        return warnings(fluid=fluid, inlet=flow(1000), zone=[{"power": power}])

    def left_out(power):
        return shown(power, FLUID | {"viscous_heating": False})

    prove("friction-changes-nusselt", shown, raised_by=19 * friction, not_by=21 * friction)
    prove("viscous-heating", left_out, raised_by=19 * friction, not_by=21 * friction)


def test_friction_that_warms_an_unheated_stream_by_half_a_kelvin(prove):
    """Poiseuille's flow loses 32 μ u L/D², which is 2 MPa at 12.5 m/s and warms it by 0.5 K."""

    def shown(velocity):
        inlet = {"velocity": velocity, "temperature": 300, "profile": "developed"}
        return warnings(fluid=FLUID | {"viscosity": 1.0, "viscous_heating": False}, inlet=inlet)

    prove("viscous-heating", shown, raised_by=13, not_by=12)


def test_a_first_cell_above_one_wall_unit(prove):
    prove(
        "wall-y-plus", lambda n: warnings(mesh={"axial": 8, "radial": n}), raised_by=20, not_by=22
    )


def test_cells_that_grow_too_fast(prove):
    def shown(radial):
        return warnings(mesh={"axial": 8, "radial": radial})

    prove("coarse-radial-mesh", shown, raised_by=22, not_by=26)


def test_a_wall_above_1300_kelvin(prove):
    def shown(wall):
        return warnings(fluid=FLUID, inlet=flow(100), zone=[{"temperature": wall}])

    prove("very-hot", shown, raised_by=1305, not_by=1295)


def test_held_zones_that_jump_by_a_twentieth_of_the_range(prove):
    def shown(jump):
        zones = [{"temperature": 393.15 - jump, "to": 0.25}, {"temperature": 393.15, "from": 0.25}]
        return warnings(fluid=FLUID, inlet=flow(100), zone=zones)

    prove("singular-entropy", shown, raised_by=5.5, not_by=4.5)


def test_a_profile_with_more_peaks_than_the_cells_resolve(prove):
    def shown(refinement):
        rows = [[f"{n / 8} m", 1000 * (n % 2)] for n in range(5)]
        mesh = {"axial": 16, "radial": 6, "refinement": refinement}
        return warnings(fluid=FLUID, inlet=flow(100), zone=[{"heat_flux": rows}], mesh=mesh)

    prove("profile-unresolved", shown, raised_by=1, not_by=2)


def heated(grashof, reynolds, tube, model=None, **fluid):
    """Returns the warnings under a uniform flux of this Gr_q = g β q D⁴/(k ν²), at Pr 5."""
    flux = grashof * 0.8 * 1e-12 / (9.80665 * 1e-3 * 1e-8)
    fluid = FLUID | {"expansion": 1e-3} | fluid
    case = {"turbulence": {"model": model}} if model else {}
    return warnings(
        **case, tube=tube, fluid=fluid, inlet=flow(reynolds), zone=[{"heat_flux": flux}]
    )


def test_buoyancy_across_a_level_tube(prove):
    prove("buoyancy-across-tube", lambda gr: heated(gr, 100, TUBE), raised_by=5e3, not_by=3e3)


def test_buoyancy_that_stops_the_flow_on_the_axis(prove):
    """Hallman (1956) found that developed flow stops there at Ra = 625, or Gr_q/Re = 2500.

    Backward flow is not solved with a turbulence model on a rough wall, though neither acts here.
    """

    def shown(ratio):
        return heated(50 * ratio, 50, UPRIGHT | {"roughness": 1e-7}, model="k-epsilon-pipe")

    prove("buoyancy-dropped", shown, raised_by=2700, not_by=2300)


def test_buoyancy_that_is_switched_off_where_it_matters(prove):
    """Gr is Gr_q/Nu, so Gr/Re passes 10 near Gr_q/Re = 46."""

    def shown(ratio):
        return heated(100 * ratio, 100, UPRIGHT, buoyancy=False)

    prove("buoyancy-off", shown, raised_by=52, not_by=40)


def test_buoyancy_above_jacksons_onset(prove):
    def shown(jackson):
        return heated(jackson * 5000**3.425 * 5**0.8, 5000, UPRIGHT)

    prove("buoyant-turbulence", shown, raised_by=6.3e-7, not_by=5.7e-7)


def suspension(diameter, share="1 %", **more):
    grains = {"density": 4000, "specific_heat": 800, "conductivity": 30}
    particles = {"material": grains, "volume_fraction": share, "diameter": diameter}
    return FLUID | {"particles": particles | more}


def test_particles_that_sink_a_tenth_of_the_bore_on_their_way(prove, stream):
    """By Stokes's law, grains of 3.5 µm sink 1 mm in the 50 s that the stream takes."""
    prove(
        "particles-settle",
        lambda d: stream(suspension(d), flow(100)),
        raised_by=3.7e-6,
        not_by=3.3e-6,
    )


@pytest.mark.slow
def test_particles_whose_weight_stirs_the_bubble_behind_a_step(prove):
    def shown(inclination):
        bore = [["0 m", 0.01], ["0.03 m", 0.01], ["0.03 m", 0.02], ["0.2 m", 0.02]]
        tube = {"inner_diameter": bore, "length": 0.2, "inclination": inclination}
        fluid = suspension(1e-5, "1 %", model="mixture")
        return warnings(tube=tube, fluid=fluid, inlet=flow(150), mesh={"refinement": 0.3})

    prove("particle-weight-dropped", shown, raised_by="90 deg", not_by="0 deg")


def test_particles_above_half_of_their_packing_limit(prove):
    def shown(share):
        fluid = suspension(1e-7, share, model="mixture", packing_limit=0.6)
        return warnings(fluid=fluid, inlet=flow(100), mesh={"axial": 8, "radial": 8})

    prove("particles-crowd", shown, raised_by="31 %", not_by="29 %")


def test_a_flow_that_changes_faster_than_its_profile(prove):
    """In 10 mm of water R²/ν is 25 s, so a flow that starts to double in that time has Wo = 1."""

    def shown(seconds):
        inlet = flow(100) | {"reynolds": [[0, 100], [seconds, 200]]}
        time = {"end": 10, "step": 5, "initial_temperature": "20 degC"}
        return warnings(fluid=FLUID, inlet=inlet, time=time)

    assert "number is 1.1" in prove("flow-changes-fast", shown, raised_by=20, not_by=26)


def test_a_wall_that_leaves_its_table(prove):
    def shown(outside):
        material = {"conductivity": [[280, 1], [350, 2]]}
        tube = TUBE | {"outer_diameter": "20 mm", "material": material}
        return warnings(tube=tube, zone=[{"temperature": outside}])

    assert "reaches 77.9 °C" in prove("conductivity-table-range", shown, raised_by=351, not_by=350)


def test_turbulent_flow_of_a_power_law(prove):
    def shown(reynolds):
        rheology = {"model": "power-law", "consistency": 0.01, "index": 0.7}
        return warnings(fluid={"name": "water", "rheology": rheology}, inlet=flow(reynolds))

    assert "Dodge and Metzner" in prove("non-newtonian", shown, raised_by=5000, not_by=2000)
