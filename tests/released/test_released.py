"""What a release offered and wrote keeps working. `record.py` makes each release's folder."""

import csv
import json
import shutil
import tomllib
from itertools import pairwise
from pathlib import Path

import interface
import numpy as np
import pytest
import tomli_w

import fv
import postproc
from fv.case import overrides
from fv.case.table import contents
from fv.core.dotted_keys import leaves
from fv.devices.running import resolve

HERE = Path(__file__).parent
FIRST = "4c73703"
RELEASES = sorted(path.parent for path in HERE.glob("*/interface.json"))
SMALL, SHIPPED = (sorted(HERE.glob(f"*/{group}/*")) for group in ("small", "shipped"))
# These say how the answer was reached, or are differences of nearly equal numbers.
NOT_COMPARED = (
    *("axifv", "iterations", "balance_error", "time_steps", "observed_order", "gci", "behaviour"),
    *("own_mesh_error", "largest_error", "extrapolated", "scatter"),
)
# A release gave a transient's last instant for these, where the whole run is meant.
WHOLE_RUN = {"highest_wall_temperature_K": 1, "limit_margin": -1}
# A release took the highest wall at a cell's centre. Its end lies above by a share of the span.
HIGHEST_WALL, END_RISE, COARSE_END_RISE = "highest_wall_temperature_K", 0.04, 0.3
# On these coarse meshes, a release interpolated its probes across a zone's edge, up to 1.7 K wrong.
MISREAD_PROBES = {"heat-pipe": "probes.", "dry-end": "probes.", "logger": ".simulation"}
# A release left a flat loop's friction and menisci out of these intervals, and its bound on the
# mesh's error jumped with the observed order.
CORRECTED_INTERVALS = ("solves", "_margin_Pa.", "limits_W.", "pressure_budget_Pa.gravity.", ".mesh")
# A release overshot a front on this case's 12 rows, by 0.8 % of the rise, so the case is compared
# within that. Its highest wall is replaced by the release's own on 200 rows.
OVERSHOT = {"transient-pipe": ({HIGHEST_WALL: 294.72949}, 8e-3)}
# A release let a flooded length pass no heat. Its convection adds 0.6 % to this case's heat rate,
# and takes 4 % from its resistance of condensation.
FLOODED = {"heat-recovery": 0.04}
# A release warned that it gave forced flow here, where today the reversed flow is solved.
FORCED_FLOW = {"1753656/small/jackets": {"evaporator.jacket.fluid.buoyancy": False}}


def label(path):
    return path.relative_to(HERE).as_posix()


def read(path):
    return json.loads(path.read_text(encoding="utf-8"))


def holds_a_float(value):
    return any(map(holds_a_float, value)) if isinstance(value, list) else isinstance(value, float)


def assert_repeats(released, now, tolerance=1e-3, corrected=None, end_rise=COARSE_END_RISE):
    """No key is lost, and each value is within the tolerance.

    A temperature is judged against the range of all the temperatures.
    """
    released, now = dict(leaves(released)), dict(leaves(json.loads(json.dumps(now))))
    assert released.keys() - now.keys() == set()
    temperatures = [
        value
        for key, values in released.items()
        for value in (values if isinstance(values, list) else [values])
        if key.endswith("temperature_K") and value
    ]
    span = max(temperatures, default=0) - min(temperatures, default=0)
    for key, value in released.items():
        if key.endswith(NOT_COMPARED) or key.endswith("warnings") or key.startswith("sources."):
            continue
        if "time_s" in released and key in WHOLE_RUN:
            assert WHOLE_RUN[key] * (now[key] / value - 1) > -1e-5, key
            continue
        if key == HIGHEST_WALL:
            assert -tolerance * span - 1e-6 < now[key] - value < end_rise * span, key
            continue
        if HIGHEST_WALL in key or (corrected and corrected in key):
            continue
        if not holds_a_float(value):
            assert now[key] == value, key
            continue
        is_temperature = key.endswith("temperature_K")
        rtol, atol = (0, tolerance * span + 1e-6) if is_temperature else (tolerance, 1e-9)
        np.testing.assert_allclose(
            np.array(now[key], float), np.array(value, float), rtol, atol, err_msg=key
        )


def assert_small_case_repeats(name, released, now):
    right, tolerance = OVERSHOT.get(name, ({}, 1e-3))
    assert_repeats(released | right, now, tolerance, MISREAD_PROBES.get(name))


@pytest.mark.parametrize("release", RELEASES, ids=label)
def test_no_name_is_lost(release):
    released, names = read(release / "interface.json"), interface.python_names()
    assert released["python"].keys() - names.keys() == set()
    for name, arguments in released["python"].items():
        # Arguments keep their names, places and defaults, and any new one may be left out.
        old, new = arguments or [], names[name] or []
        placed = [argument for argument in old if "KEYWORD_ONLY" not in argument]
        assert new[: len(placed)] == placed, name
        assert set(old) <= set(new), name
        assert not [a for a in set(new) - set(old) if a.endswith(" required")], name
    commands = interface.commands()
    for command, flags in released["commands"].items():
        assert set(flags) <= set(commands[command]), command
    assert set(released["case_keys"]) - set(interface.case_keys()) == set()


def released_defaults(folder, options=()):
    """The keys that give a case the models of its release, where it leaves them open."""
    given = overrides.parse_settings(b for a, b in pairwise(options) if a == "--set")
    tables = contents(resolve(fv.load(folder, given)))
    changes = {"mesh.pool_surface": False} if tables.get("mesh.pool_surface") else {}
    changes |= {"charge.vapour_weight": False} if tables.get("charge.vapour_weight") else {}
    if tables.get("wick.conductivity_model"):
        changes["wick.conductivity_model"] = "maxwell"
    if tables["kind"] != "circuit":
        changes |= {key: False for key in tables if key.endswith("fluid.viscous_heating")}
    if folder.parents[1].name != FIRST:
        for key in (key.removesuffix("turbulence") for key in tables if key.endswith("turbulence")):
            if (
                tables[f"{key}turbulence.model"] == "k-epsilon-pipe"
                and not tables[f"{key}fluid"].is_uniform
            ):
                changes[f"{key}turbulence.variable_density"] = False
        return changes | FORCED_FLOW.get(label(folder), {})
    for key, table in tables.items():
        if key.endswith("turbulence") and table.model == "k-epsilon-pipe":
            changes[f"{key}.model"] = "k-epsilon-akn"
        if key.endswith("fluid.buoyancy") and tables["tube.inclination"]:
            changes[key] = False
        if key.endswith(".model") and table == "auto":
            changes[key] = "rohsenow"
        if key == "closures" and table == "threshold":
            changes[key] = "corrected"
    return changes


@pytest.mark.slow
@pytest.mark.parametrize("folder", SHIPPED, ids=label)
def test_a_shipped_case_repeats_its_results_with_the_released_models(folder):
    released, changes = read(folder / "summary.json"), released_defaults(folder)
    now = fv.solve(fv.load(folder, changes)).summary
    tolerance = 1e-3 if folder.parents[1].name == FIRST else 1e-6
    if "blocked_condenser_length_m" in released and folder.name in FLOODED:
        tolerance = FLOODED[folder.name]
    assert_repeats(released, now, tolerance, end_rise=END_RISE)
    assert len(now["warnings"]) >= len(released["warnings"])
    if changes:  # Today's defaults correct the results by no more than the old ones erred.
        today = fv.solve(fv.load(folder)).summary
        assert dict(leaves(today)).keys() >= {k for k, _ in leaves(released) if "sources" not in k}
        for key in released.keys() & {"heat_rate_W", "pressure_drop_Pa", "mean_nusselt"}:
            assert today[key] == pytest.approx(released[key], rel=0.3), key  # An oil's Nu is worst.


@pytest.mark.slow
@pytest.mark.parametrize("folder", SMALL, ids=label)
def test_stored_results_open_whole(command, folder, tmp_path):
    copy = Path(shutil.copytree(folder, tmp_path / folder.name))
    run = command("report", copy)
    assert (run.returncode, "stale" in run.stdout) == (0, False), run.stderr
    page = (copy / "results/report.html").read_text(encoding="utf-8")
    titles = {
        "run": ">Results</h2>",
        "converge": "Mesh convergence",
        "compare": "Against the base fluid",
        "sweep": "Sweep",
        "uncertainty": "Uncertainty",
        "design": "Design",
    }
    for name, *_ in read(folder / "commands.json"):
        assert titles.get(name, "data:image/png") in page
    if (copy / "results/fields.vtu").exists():
        postproc.export_revolved(copy / "results", tmp_path / "solid.vtu", 3)
        assert (tmp_path / "solid.vtu").stat().st_size


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted(HERE.glob("*/small/*/results/*.toml")), ids=label)
def test_a_stored_resolved_case_repeats_its_results(path):
    forced = FORCED_FLOW.get(label(path.parents[1]), {})
    released, now = read(path.with_name("summary.json")), fv.solve(fv.load(path, forced)).summary
    if forced:
        assert "buoyant-reversal" in fv.solve(fv.load(path))["warning_codes"]
    assert_small_case_repeats(path.parents[1].name, released, now)


def headings(path):
    with path.open(encoding="utf-8") as file:
        return set(next(csv.reader(file)))


@pytest.mark.slow
@pytest.mark.parametrize("folder", SMALL, ids=label)
def test_stored_commands_write_the_same_again(command, folder, tmp_path):
    copy = Path(shutil.copytree(folder, tmp_path / folder.name, ignore=lambda *_: ["results"]))
    if changes := released_defaults(folder, read(folder / "commands.json")[0]):
        document = overrides.apply(tomllib.loads((copy / "case.toml").read_text("utf-8")), changes)
        (copy / "case.toml").write_text(tomli_w.dumps(document), encoding="utf-8")
    for name, *options in read(folder / "commands.json"):
        run = command(name, copy, *options)
        assert run.returncode == 0, run.stderr
    for entry in read(folder / "results/manifest.json")["commands"].values():
        for name in entry["files"]:
            old, new = folder / "results" / name, copy / "results" / name
            assert new.exists(), name
            if name.endswith(".csv"):
                assert headings(old) <= headings(new), name
            elif name == "uncertainty.json":
                released, now = dict(leaves(read(old))), dict(leaves(read(new)))
                corrected = [k for k in released if any(part in k for part in CORRECTED_INTERVALS)]
                assert_repeats(released | {key: now[key] for key in corrected}, now)
            elif name.endswith(".json"):
                assert_small_case_repeats(folder.name, read(old), read(new))
