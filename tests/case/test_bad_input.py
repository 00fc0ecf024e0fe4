"""Bad input is exit 2, and the message names the file, the key and the remedy."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fv
from fv.case.loading import as_document
from fv.case.shipped import shipped_cases
from fv.core.dotted_keys import leaves
from fv.devices.running import resolve

PARTICLES = "fluid.particles."


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "setting", "words"),
    [
        ("water-pipe", "tube.lenght=3", 'Did you mean "length"'),
        ("water-pipe", "tube.length=3 kg", "converts to m"),
        ("water-pipe", 'tube.length="3"', "has no unit"),
        ("water-pipe", "tube.length=-3", "positive"),
        ("water-pipe", "tube.length=9**9**9 m", "unit"),
        ("water-pipe", "tube.inner_diameter=15.8", '"15.8 mm"'),
        ("water-pipe", "tube.outer_diameter=1 mm", "larger than inner_diameter"),
        ("water-pipe", "tube.inclination=45", '"45 deg"'),
        ("water-pipe", "inlet.temperature=26.5", "Celsius"),
        ("water-pipe", "inlet.mass_flow=nan", "finite"),
        ("water-pipe", "inlet.mass_flow=1,234 g/min", "ambiguous"),
        ("water-pipe", "zone.1={from=2, power=5}", "overlaps zone.0"),
        ("water-pipe", "zone.0.to=9", "outside the tube"),
        ("water-pipe", "zone.0.power=[[0, 1], [1, 2]]", "Add [time]"),
        ("water-pipe", "probes.last=5 m", "outside the tube"),
        ("water-pipe", "fluid.name=watter", 'Did you mean "water"'),
        ("water-pipe", "turbulence.model=sst", "k-omega-sst"),
        ("water-pipe", "mesh.axial=900000000", "limit of 2000000"),
        ("water-pipe", "mesh.radial=2", "cells or more"),
        ("water-pipe", "format=2", "upgrade"),
        ("silica-pipe", PARTICLES + "volume_fraction=5", '"5 %"'),
        ("silica-pipe", PARTICLES + "volume_fraction=0.7", "packing limit"),
        ("silica-pipe", PARTICLES + "diameter=22", '"22 nm"'),
        ("silica-pipe", PARTICLES + "diameter=22 mm", '"22 nm"'),
        ("thermosyphon-5m", "condenser.length=4", "Shorten"),
        ("thermosyphon-5m", "charge.fill_ratio=40", '"40 %"'),
        ("thermosyphon-5m", "charge.fluid=air", "CoolProp and thermo lack"),
        ("thermosyphon-5m", "evaporator.model=kaminaga", "evaporator model"),
        ("heat-recovery", "condenser.jacket.diameter=30 mm", "larger than tube.outer_diameter"),
        ("condensing-pipe", "zone.0.model=rohsenow", "condenser model"),
        ("grooved-pipe", "grooves.depth=9 mm", "no room"),
        ("grooved-pipe", "tube.material={conductivity=400}", "density"),
    ],
)
def test_a_bad_value(command, case_folder, name, setting, words):
    folder = case_folder(name)
    for verb in ("check", "run"):
        run = command(verb, folder, "--set", setting)
        assert run.returncode == 2
        assert str(folder / "case.toml") in run.stderr
        assert setting.partition("=")[0] in run.stderr
        assert words in run.stderr
    assert not (folder / "results").exists()


@pytest.mark.slow
@given(st.binary(max_size=200) | st.text(max_size=200).map(str.encode))
def test_arbitrary_bytes_are_refused(tmp_path_factory, content):
    path = tmp_path_factory.mktemp("case") / "case.toml"
    path.write_bytes(content)
    with pytest.raises(fv.InputError, match=r"case\.toml"):
        fv.load(path)


VALUES = st.sampled_from(
    [
        None,
        0,
        -1,
        1e300,
        1e-300,
        10**400,
        float("inf"),
        True,
        "",
        "x",
        "1 s",
        [],
        [[1]],
        {},
        {"a": 1},
    ]
)


@pytest.mark.slow
@pytest.mark.parametrize("name", shipped_cases())
@settings(max_examples=50)
@given(data=st.data())
def test_any_value_is_either_taken_or_refused_by_name(name, data):
    case = resolve(fv.load(shipped_cases()[name]))
    parts = data.draw(st.sampled_from([key for key, _ in leaves(as_document(case))])).split(".")
    key = ".".join(parts[: data.draw(st.integers(1, len(parts)))])
    try:
        assert resolve(fv.change(case, {key: data.draw(VALUES)})).kind == case.kind
    except (fv.InputError, fv.SolveError) as error:
        assert "case.toml" in str(error)
