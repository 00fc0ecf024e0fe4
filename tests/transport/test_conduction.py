"""FiPy's conductances are those of the equations that are solved."""

import math
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fv
from fv.transport import conduction
from fv.validation.check import shipped


@pytest.fixture
def terms(monkeypatch):
    """Scales each coefficient that FiPy is given by `terms.scale`, and counts them."""
    real = conduction.fipy.DiffusionTermNoCorrection

    def scaled(coeff):
        scaled.count += 1
        return real(coeff=scaled.scale * coeff)

    scaled.scale, scaled.count = 1.0, 0
    monkeypatch.setattr(conduction.fipy, "DiffusionTermNoCorrection", scaled)
    conduction.assembled.cache_clear()
    yield scaled
    conduction.assembled.cache_clear()


@pytest.mark.parametrize("scale", [1.0, 2.0, 0.25])
@pytest.mark.parametrize("cells", [1, 8])
def test_the_walls_drop_follows_the_coefficient_that_fipy_is_given(terms, scale, cells):
    terms.scale = scale
    probe = fv.solve(shipped("laminar-pipe", {"mesh.wall": cells})).summary["probes"]["last"]
    drop = probe["outer_wall_temperature_K"] - probe["inner_wall_temperature_K"]
    assert drop == pytest.approx(500 * 0.0055 * math.log(1.1) / (scale * 14.9), rel=1e-4)


def test_so_does_conduction_along_a_wall(terms):
    terms.scale = 3.0
    ends = {
        "evaporator": {"length": 0.01, "temperature": 300},
        "condenser": {"length": 0.01, "temperature": 350},
    }
    summary = fv.solve(shipped("thermosyphon-5m", ends | {"charge.fill_ratio": 0.4})).summary
    area = math.pi * (0.0381**2 - 0.032**2) / 4
    assert -summary["heat_rate_W"] == pytest.approx(3 * 50 * area * 50 / 4.98, rel=2e-3)


def test_fipy_assembles_once_for_each_grid_and_material(terms):
    case = shipped("laminar-pipe", {"layer": [{"thickness": "1 mm", "material": "pvc"}]})
    fv.solve(fv.change(case, {"time": {"end": 5, "initial_temperature": 293.15, "frames": 1}}))
    fv.solve(fv.change(case, {"zone.0.heat_flux": 100}))
    assert terms.count == 2
    fv.solve(fv.change(case, {"tube.material": "copper"}))
    assert terms.count == 3


@pytest.mark.parametrize("cells", [1, 2, 16])
def test_the_composite_cylinder_is_exact(cells):
    layers = [
        {"thickness": "4.5 mm", "material": {"conductivity": 0.5}, "contact_resistance": 2e-3},
        {"thickness": "30 mm", "material": {"conductivity": 2.0}},
    ]
    changes = {"layer": layers, "mesh.wall": cells, "tube.length": 10, "probes.last": 6}
    probe = fv.solve(shipped("laminar-pipe", changes)).summary["probes"]["last"]
    resistance = math.log(1.1) / 14.9 + 2e-3 / 0.0055 + math.log(10 / 5.5) / 0.5 + math.log(4) / 2
    drop = probe["surface_temperature_K"] - probe["inner_wall_temperature_K"]
    assert drop == pytest.approx(500 * 0.04 * resistance, rel=1e-6)


@settings(max_examples=20)
@given(st.floats(1e-6, 1), st.floats(1e-5, 100), st.integers(1, 6), st.integers(1, 6))
def test_any_shell_has_its_exact_conductances(inner, thickness, rows, columns):
    z, r = (
        np.linspace(0, 1, rows + 1) ** 2,
        np.geomspace(inner, inner * (1 + thickness), columns + 1),
    )
    links = conduction.shell_conductances(z, r, 7.0)
    across = 2 * math.pi * 7 * np.diff(z) / math.log1p(thickness)
    assert 1 / (1 / links.radial).sum(axis=1) == pytest.approx(across, rel=1e-6)
    along = 7 * math.pi * (r[-1] ** 2 - r[0] ** 2) / np.diff((z[1:] + z[:-1]) / 2)
    assert links.axial.sum(axis=1) == pytest.approx(along, rel=1e-6, abs=0)


HOST_PROGRAM = """
import os, sys
{setup}
argv = vars(sys).get("argv")
before = repr(argv), dict(os.environ)
modules = dict(sys.modules)

import fv

probe = fv.solve(fv.load("laminar-pipe", {{"mesh.refinement": 0.3}})).summary["probes"]["last"]
assert vars(sys).get("argv") is argv
assert (repr(argv), dict(os.environ)) == before
assert all(sys.modules[name] is module for name, module in modules.items())
assert None not in [sys.modules[name] for name in sys.modules.keys() - modules.keys()]
print(probe["outer_wall_temperature_K"] - probe["inner_wall_temperature_K"])
"""
HOSTILE_ENVIRONMENT = {
    "FIPY_SOLVERS": "no-such-library",
    "FIPY_INLINE": "1",
    "FIPY_DISPLAY_MATRIX": "terms",
    "FIPY_LOG_CONFIG": "no-such-file.json",
    "FIPY_DEFAULT_CRITERION": "no-such-criterion",
    "FIPY_INCLUDE_NUMERIX_ALL": "1",
    "MPLBACKEND": "no-such-backend",
}


@pytest.mark.slow
@pytest.mark.parametrize(
    "setup",
    [
        "",
        "sys.argv += ['--petsc', '--trilinos', '--inline', '--cache-dir=x', '--no-cache=1']",
        "sys.argv = [b'program', 3, None]",
        "del sys.argv",
        f"os.environ.update({HOSTILE_ENVIRONMENT})",
        "import fipy; os.environ['FIPY_DISPLAY_MATRIX'] = 'terms'",
    ],
    ids=["plain", "flags", "no-strings", "no-argv", "environment", "fipy-first"],
)
def test_a_host_programs_settings_are_kept_and_cannot_stop_a_solve(setup):
    run = subprocess.run(
        [sys.executable, "-c", HOST_PROGRAM.format(setup=setup)],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr
    assert float(run.stdout) == pytest.approx(500 * 0.0055 * math.log(1.1) / 14.9, rel=1e-3)


def test_importing_fipy_logs_nothing_and_keeps_the_hosts_log_levels(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("MPLCONFIGDIR", str(tmp_path / "file" / "unwritable"))
    program = (
        "import logging; logging.basicConfig(level=logging.DEBUG); import fv.transport.conduction; "
        "print(*(logging.getLogger(name).level for name in ('fipy', 'matplotlib')))"
    )
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (run.stdout.split(), run.stderr) == (["0", "0"], "")
