"""Records what a release offers and writes, as a folder of fixtures beside this file.

Run it with a checkout of the release first on the path:

    PYTHONPATH=CHECKOUT python tests/released/record.py COMMIT
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import interface

import fv
from fv.case.shipped import copy_case, shipped_cases

COARSE = ["mesh.axial=12", "mesh.wall=2"]
# For each folder: the shipped case that it starts from, its settings, and its commands.
SMALL = {
    "pipe": (
        "laminar-pipe",
        [
            *COARSE,
            "mesh.radial=12",
            'fluid.particles={material="Al2O3", volume_fraction=0.02, sphericity=0.8}',
            "fluid.particles.conductivity_model=hamilton-crosser",
            'layer=[{thickness="5 mm", material="rock-wool", contact_resistance=1e-3}]',
            'zone=[{power="20 W", under_layers=true}, {ambient="15 degC", air_velocity=0}]',
        ],
        [["run"], ["converge"], ["compare"], ["sweep", "--vary", "inlet.reynolds=50,-1,200"]],
    ),
    "transient-pipe": (
        "laminar-pipe",
        [
            *COARSE,
            "mesh.radial=8",
            "zone.0.heat_flux=[[0,500],[20,500],[20,0]]",
            'time={end="40 s", initial_temperature="20 degC", frames=1}',
        ],
        [["run"]],
    ),
    "mixture": ("alumina-mixture", ["mesh.axial=8", "mesh.wall=1", "mesh.radial=30"], [["run"]]),
    "condensing-pipe": ("condensing-pipe", [*COARSE, "mesh.radial=24"], [["run"]]),
    "thermosyphon": (
        "thermosyphon-5m",
        [*COARSE, "charge.gas=1e-4", "evaporator.model=cooper", "evaporator.roughness=2 um"],
        [["run"], ["converge"]],
    ),
    "jackets": (
        "heat-recovery",
        [*COARSE, "mesh.radial=10"]
        + [f"{end}.jacket.mass_flow=0.02" for end in ("evaporator", "condenser")],
        [["run"]],
    ),
    "fit": (
        "glass-evaporator",
        [*COARSE, 'estimate.fit=["evaporator.surface_constant"]'],
        [["run"], ["estimate"]],
    ),
    "loop": ("loop-5m", COARSE, [["run"]]),
    "heat-pipe": ("grooved-pipe", [*COARSE, "time.frames=1"], [["run"]]),
    "sensors": ("grooved-estimation", [], [["estimate"]]),
    "flat-loop": ("mthc-1.1", [], [["run"], ["sweep", "--vary", "evaporator.power=2:10:3 W"]]),
    "circuit": ("oil-circuit", [], [["run"]]),
    "logger": ("logger-run", ["mesh.axial=24", "mesh.wall=2", "mesh.radial=24"], [["reduce"]]),
    "double-pipe": (
        "double-pipe",
        [*COARSE, "mesh.radial=24", "tube.inclination=90 deg", "tube.roughness=20 um"],
        [["run"]],
    ),
    "transitional": (
        "laminar-pipe",
        [
            *COARSE,
            "mesh.radial=24",
            "inlet.reynolds=3000",
            'zone.0.heat_flux=[["0 m", 500], ["1 m", 2000], ["3 m", 0]]',
        ],
        [["run"]],
    ),
    "intervals": (
        "laminar-pipe",
        [*COARSE, "mesh.radial=12", "uncertainty.inlet.reynolds=2 %"],
        [["run"], ["uncertainty"]],
    ),
    "design": (
        "mthc-2.1",
        ['room={temperature="22 degC"}', "uncertainty.evaporator.power=3 %"],
        [
            ["run"],
            ["uncertainty", "--samples", "8"],
            [
                *("design", "--vary", "evaporator.power=1:100 W"),
                *("--target", "evaporator_wall_temperature_K=60 degC"),
            ],
        ],
    ),
    "screen": ("screen-pipe", COARSE, [["run"]]),
    "dry-end": ("sintered-pipe", [*COARSE, "tube.inclination=-90 deg"], [["run"]]),
    "acetone": (
        "thermosyphon-5m",
        [*COARSE, "charge.fluid=acetone", "tube.inclination=60 deg"],
        [["run"]],
    ),
}
SAMPLES = 60  # of the sensors' record


def write_json(path, data):
    path.write_text(json.dumps(data, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


def record_small(folder, name, settings, commands):
    copy_case(name, folder)
    for script in folder.glob("*.py"):
        script.unlink()
    if (data := folder / "synthetic-sensors.csv").exists():
        data.write_text("".join(data.read_text().splitlines(keepends=True)[: SAMPLES + 2]))
    lines = [[*line, *(word for s in settings for word in ("--set", s))] for line in commands]
    for command, *options in lines:
        subprocess.run([sys.executable, "-m", "fv", command, ".", *options], cwd=folder, check=True)
    for picture in [*folder.rglob("*.png"), *folder.rglob("*.html")]:  # Nothing reads these.
        picture.unlink()
    write_json(folder / "commands.json", lines)


def record(root):
    shutil.rmtree(root, ignore_errors=True)
    for label, arguments in SMALL.items():
        record_small(root / "small" / label, *arguments)
    for name, source in shipped_cases().items():
        (folder := root / "shipped" / name).mkdir(parents=True)
        shutil.copy(source / "case.toml", folder)
        write_json(folder / "summary.json", fv.solve(fv.load(folder)).summary)
    names = {
        "python": interface.python_names(),
        "commands": interface.commands(),
        "case_keys": interface.case_keys(),
    }
    write_json(root / "interface.json", names)


if __name__ == "__main__":
    record(Path(__file__).resolve().parent / sys.argv[1])
