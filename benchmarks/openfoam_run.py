"""Runs the case in openfoam/ on one core: the flow, then the heat on the frozen flow."""

import os
import shutil
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.optimize import brentq

from fv.correlations import gnielinski
from fv.correlations.convection import filonenko

RADIUS, OUTER, SPEED, NU, CONDUCTIVITY = 0.0079, 0.010675, 0.600861, 8.183553e-7, 0.612
INLET, PER_METRE, CAPACITY = 299.62, 2251.88 / 3.6, 0.117326 * 4179
REYNOLDS = 2 * RADIUS * SPEED / NU
FRICTION_VELOCITY = SPEED * np.sqrt(filonenko(REYNOLDS) / 8)
# Debian leaves the first unset. The others keep glibc from returning memory in each iteration.
ENVIRONMENT = {
    "WM_PROJECT_DIR": "/usr/share/openfoam",
    "MALLOC_TRIM_THRESHOLD_": str(2**30),
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
}


def installed() -> bool:
    return bool(shutil.which("chtMultiRegionSimpleFoam"))


def field_list(values: np.ndarray, vector: bool = False) -> str:
    items = "\n".join((f"({x:.10g} 0 0)" if vector else f"{x:.10g}") for x in values.ravel())
    return f"nonuniform List<{'vector' if vector else 'scalar'}> {values.size} (\n{items})"


def read_cells(path: Path, count: int, width: int = 1) -> np.ndarray:
    """Return the cell values of a binary field. A vector's width is 3, and its x is returned."""
    content = path.read_bytes()
    start = content.index(b"(", content.index(b"internalField")) + 1
    return np.frombuffer(content, float, count * width, start)[::width]


def call(case: Path, *command: str) -> None:
    """Run one of OpenFOAM's programs in the folder of a case."""
    with (case / "log").open("a") as log:
        environment = ENVIRONMENT | os.environ | {"PWD": str(case)}
        subprocess.run(command, cwd=case, env=environment, stdout=log, stderr=log, check=True)


def freeze_flow(solved: Path, start: Path) -> None:
    """Copy a solved flow to the start of a heat case, whose density is 1."""
    for name in ("U", "k", "omega", "nut", "phi"):
        if (solved / name).exists():
            content = (solved / name).read_bytes()
            (start / name).write_bytes(content.replace(b"[0 3 -1 0 0 0 0]", b"[1 0 -1 0 0 0 0]"))


def turbulent_profiles(
    y: np.ndarray, radius: float, friction_velocity: float, viscosity: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return estimates of u+, k and omega in developed pipe flow, at distances from the wall."""
    plus, core = y * friction_velocity / viscosity, 1 - y / radius
    u = np.log1p(0.41 * plus) / 0.41 - 7.8 * (np.expm1(-plus / 11) + plus / 11 * np.exp(-plus / 3))
    k = (0.8 + 2.5 * core) * (friction_velocity * np.expm1(-plus / 14)) ** 2
    eddy = 0.41 / 6 * friction_velocity * y * (1 + core) * (1 + 2 * core**2)
    return u, k, np.hypot(k / eddy, 80 * viscosity / y**2)


@dataclass(frozen=True)
class Wedge:
    """A mesh whose first cell's centre lies at y+ = 8/radial. OpenFOAM runs in `folder`."""

    folder: Path
    axial: int
    radial: int
    wall: int

    @property
    def widths(self) -> np.ndarray:
        first, powers = 16 / self.radial * NU / FRICTION_VELOCITY, np.arange(self.radial)[::-1]
        return first * brentq(lambda ratio: first * (ratio**powers).sum() - RADIUS, 1, 2) ** powers

    @property
    def rings(self) -> tuple[np.ndarray, np.ndarray]:
        """Return each ring's share of the section, and its centroid's distance from the wall."""
        faces = np.append(0, np.cumsum(self.widths))
        return np.diff(faces**2) / RADIUS**2, RADIUS - 2 / 3 * np.diff(faces**3) / np.diff(faces**2)

    @property
    def z(self) -> np.ndarray:
        return (np.arange(self.axial) + 0.5) * 4.8 / self.axial

    def _starting_fields(self) -> dict[str, str]:
        """Start from developed profiles and an energy balance, the best that a user could give."""
        (shares, y), z, rows = self.rings, self.z[:, None], np.ones((self.axial, 1))
        u, k, omega = turbulent_profiles(y, RADIUS, FRICTION_VELOCITY, NU)
        nusselt, heating = gnielinski(REYNOLDS, 5.565172), PER_METRE * (z > 1.2)
        bulk, film = (
            INLET + heating * (z - 1.2) / CAPACITY,
            heating / (np.pi * CONDUCTIVITY * nusselt),
        )
        metal = np.log(
            RADIUS + (np.arange(self.wall) + 0.5) * (OUTER - RADIUS) / self.wall
        ) - np.log(RADIUS)
        fields = {
            "U": field_list(rows * u * SPEED / (u @ shares), vector=True),
            "k": field_list(rows * k),
            "omega": field_list(rows * omega),
            "p": field_list(2 * FRICTION_VELOCITY**2 / RADIUS * (4.8 - z) + 0 * y),
            "fluidT": field_list(bulk + film * np.exp(-y * nusselt / (2 * RADIUS))),
            "solidT": field_list(bulk + film + heating * metal / (2 * np.pi * 15)),
        }
        bore = f"boreTemperature {field_list(bulk + film)};\n"
        return {
            name: f"internalField {text};\n" + bore * name.endswith("T")
            for name, text in fields.items()
        }

    def _call(self, case: str, *command: str) -> float:
        start = time.perf_counter()
        call(self.folder / case, *command)
        return time.perf_counter() - start

    def run(self, flow_iterations: int, heat_iterations: int) -> tuple[float, np.ndarray]:
        """Return the seconds in OpenFOAM's programs, and f, Nu and the bulk's rise at 4.5 m."""
        shutil.rmtree(self.folder, ignore_errors=True)
        shutil.copytree(Path(__file__).with_name("openfoam"), self.folder)
        counts = (
            f"unheated {self.axial // 4}; heated {self.axial * 3 // 4}; radial {self.radial}; "
            f"wallCells {self.wall};"
        )
        generated = self._starting_fields() | {
            "mesh": f"{counts} grading {self.widths[-1] / self.widths[0]};",
            "flowIterations": f"endTime {flow_iterations};",
            "heatIterations": f"endTime {heat_iterations};",
        }
        (self.folder / "generated").mkdir()
        for name, text in generated.items():
            (self.folder / "generated" / name).write_text(text)
        seconds = sum(
            self._call("heat", "blockMesh", "-region", name) for name in ("fluid", "solid")
        )
        shutil.copytree(
            self.folder / "heat/constant/fluid/polyMesh", self.folder / "flow/constant/polyMesh"
        )
        seconds += self._call("flow", "simpleFoam")
        flow = self.folder / f"flow/{flow_iterations}"
        freeze_flow(flow, self.folder / "heat/0/fluid")
        seconds += self._call("heat", "chtMultiRegionSimpleFoam")
        return seconds, self._results(flow / "U", self.folder / f"heat/{heat_iterations}/fluid/T")

    def _cells(self, path: Path, width: int) -> np.ndarray:
        return read_cells(path, self.axial * self.radial, width).reshape(self.axial, -1)

    def _results(self, velocity: Path, temperature: Path) -> np.ndarray:
        (shares, y), u, t = self.rings, self._cells(velocity, 3), self._cells(temperature, 1)
        bulk, flux = (u * t) @ shares / (u @ shares), PER_METRE / (2 * np.pi * RADIUS)
        excess = t[:, -1] + flux * y[-1] / CONDUCTIVITY - bulk
        local = (
            8 * NU * u[:, -1] / (y[-1] * SPEED**2),
            2 * RADIUS * flux / (CONDUCTIVITY * excess),
            bulk - INLET,
        )
        return np.array([np.interp(4.5, self.z, values) for values in local])
