"""Runs a heated sudden expansion in OpenFOAM: the flow, then the heat on the frozen flow.

The files in openfoam_expansion/ are laid over those in openfoam/. The small tube's bore and mean
velocity are both 1. It is 3 long, and opens at x = 0 into a heated tube of twice its bore.
"""

import re
import resource
import shutil
import tempfile
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from openfoam_run import call, field_list, freeze_flow, read_cells, turbulent_profiles
from scipy.optimize import brentq

import fv

# These are the rows before and behind the step, and the columns inside and outside its lip.
UPSTREAM, DOWNSTREAM, CORE, RING = 30, 155, 40, 50
CELLS = UPSTREAM * CORE + DOWNSTREAM * (CORE + RING)
PRANDTL, INLET, WALL_GRADIENT, HALF_ANGLE = 0.7, 300.0, 100.0, np.radians(0.5)
# axifv solves the same problem in SI, with this small bore and these properties.
BORE, DENSITY, VISCOSITY, SPECIFIC_HEAT = 0.01, 1000.0, 1e-3, 1000.0


def _graded(first: float, total: float, count: int) -> np.ndarray:
    """Return widths that grow geometrically from the first, and fill the total."""
    powers = np.arange(count)
    return first * brentq(lambda ratio: first * (ratio**powers).sum() - total, 0.5, 4) ** powers


def _capped(first: float, total: float, count: int) -> np.ndarray:
    """Return widths that grow by a fifth from the first, then stay even, and fill the total."""
    widths = first * 1.2 ** np.arange(count)
    return widths.clip(max=brentq(lambda cap: widths.clip(max=cap).sum() - total, 0, total))


def _faces(*widths: np.ndarray) -> np.ndarray:
    return np.append(0, np.cumsum(np.concatenate(widths)))


def _in_cell_order(upstream: np.ndarray, downstream: np.ndarray) -> np.ndarray:
    """Return the cell values for one profile before the step and one for each row behind it."""
    blocks = np.tile(upstream, UPSTREAM), downstream[:, :CORE], downstream[:, CORE:]
    return np.concatenate(blocks, axis=None)


def _rows(path: Path, width: int = 1) -> tuple[np.ndarray, np.ndarray]:
    """Return the rows of a field before the step, and those behind it."""
    ends = UPSTREAM * CORE, (UPSTREAM + DOWNSTREAM) * CORE
    upstream, *blocks = np.split(read_cells(path, CELLS, width), ends)
    return upstream.reshape(-1, CORE), np.hstack([part.reshape(DOWNSTREAM, -1) for part in blocks])


def _entries(name: str, cells: np.ndarray, inlet: np.ndarray) -> str:
    vector = name == "U"
    return f"internalField {field_list(cells, vector)};\ninletValues {field_list(inlet, vector)};"


def _move_points(case: Path, x: np.ndarray, radii: np.ndarray) -> None:
    """Move blockMesh's points, whose coordinates count the lines, onto those lines."""
    path = case / "constant/polyMesh/points"
    content = bytearray(path.read_bytes())
    count = re.search(rb"\n(\d+)\s*\(", content)
    points = np.frombuffer(content, float, 3 * int(count[1]), count.end()).reshape(-1, 3)
    row, column = points[:, :2].round().astype(int).T
    r, side = radii[row, column], np.sign(points[:, 2])
    points[:] = np.column_stack([x[row], r * np.cos(HALF_ANGLE), side * r * np.sin(HALF_ANGLE)])
    path.write_bytes(content)


def _children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


@dataclass(frozen=True)
class Expansion:
    """The problem, and the mesh and the settings with which OpenFOAM solves it fastest."""

    model: str
    reynolds: float
    length: float  # This is the large tube's.
    first_height: float  # This is the height of the cells at the walls and at the lip.
    first_length: float  # This is the length of the cells on both sides of the step.
    relaxation: float
    iterations: tuple[int, int]  # These are the flow's and the heat's.

    @property
    def turbulent(self) -> bool:
        return self.model != "laminar"

    def case(self) -> fv.Case:
        """Return the same problem for axifv."""
        step, end = 3 * BORE, (3 + self.length) * BORE
        bores = [[0, BORE], [step, BORE], [step, 2 * BORE], [end, 2 * BORE]]
        fluid = {"density": DENSITY, "viscosity": VISCOSITY, "specific_heat": SPECIFIC_HEAT}
        conductivity = SPECIFIC_HEAT * VISCOSITY / PRANDTL
        probes = {"before": -1.5, "behind": 0.75 * self.length, "heated": 7.5}
        return fv.build(
            {
                "kind": "pipe",
                "tube": {"length": end, "inner_diameter": bores},
                "fluid": fluid | {"conductivity": conductivity},
                "inlet": {"temperature": INLET, "reynolds": self.reynolds, "profile": "developed"},
                "zone": [{"from": step, "heat_flux": WALL_GRADIENT * conductivity / BORE}],
                "turbulence": {"model": self.model} | ({"prandtl": 0.85} if self.turbulent else {}),
                "probes": {name: step + x * BORE for name, x in probes.items()},
            }
        )

    @cached_property
    def _lines(self) -> tuple[np.ndarray, np.ndarray]:
        """The x of each line across the mesh, and the radii of the points on it."""
        length, height = self.length, self.first_height
        bubble = np.full(80, 0.3 * length / 80)
        x = -3 + _faces(
            _graded(self.first_length, 3, UPSTREAM)[::-1],
            _graded(self.first_length, 0.05 * length, 40),
            bubble,
            _graded(bubble[0], 0.65 * length, 35),
        )
        half = _graded(height, 0.25, RING // 2)
        at_step = _faces(_graded(height, 0.5, CORE)[::-1], half, half[::-1])
        far = _faces(np.full(CORE, 0.5 / CORE), _capped(height, 0.5, RING)[::-1])
        # Thin cells in the shear layer would take 20 times the iterations, so they fan out.
        return x, at_step + np.sin(np.pi / 2 * x.clip(0, 1))[:, None] * (far - at_step)

    @cached_property
    def _cells(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The x of each row, and each cell's centroid's radius and its section divided by π."""
        x, r = ((values[1:] + values[:-1]) / 2 for values in self._lines)
        return x, 2 / 3 * np.diff(r**3) / np.diff(r**2), np.diff(r**2)

    def _estimates(self, r: np.ndarray, radius: float) -> dict[str, np.ndarray]:
        """Return estimates of the developed profiles, with a velocity of any scale."""
        if not self.turbulent:
            return {"U": 1 - (r / radius) ** 2}
        mean = 0.25 / radius**2
        friction_velocity = mean * np.sqrt(0.3164 / 8 / (2 * radius * mean * self.reynolds) ** 0.25)
        profiles = turbulent_profiles(radius - r, radius, friction_velocity, 1 / self.reynolds)
        return dict(zip(("U", "k", "omega"), profiles, strict=True))

    @cached_property
    def _inlet(self) -> dict[str, np.ndarray]:
        """The developed profiles. The turbulent ones come from a tube that is 600 bores long."""
        r, areas = (values[0, :CORE] for values in self._cells[1:])

        def scaled(profiles: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
            return profiles | {"U": profiles["U"] * 0.25 / (profiles["U"] @ areas)}

        start = scaled(self._estimates(r, 0.5))
        if not self.turbulent:
            return start
        with tempfile.TemporaryDirectory() as temporary:
            flow, x = Path(temporary) / "flow", np.linspace(0, 600, 21)
            fields = {name: _entries(name, np.tile(row, 20), row) for name, row in start.items()}
            self._write(flow.parent, fields, 600, turbulence_relaxation=0.93)
            call(flow, "blockMesh", "-dict", "system/straightDict")
            _move_points(flow, x, np.tile(self._lines[1][0], (21, 1)))
            call(flow, "simpleFoam")
            solved = {
                name: read_cells(flow / "600" / name, 20 * CORE, 3 if name == "U" else 1)
                for name in start
            }
        return scaled({name: values.reshape(20, CORE)[14] for name, values in solved.items()})

    def _bulk(self, x: np.ndarray) -> np.ndarray:
        return INLET + 8 * WALL_GRADIENT * x / (self.reynolds * PRANDTL)

    def _starting_fields(self) -> dict[str, str]:
        """Start from a jet that fades into developed flow, and from an energy balance."""
        x, r, areas = (values[UPSTREAM:] for values in self._cells)
        start, jet = self._estimates(r, 1), np.exp(-5 * x[:, None] / self.length)
        start["U"] *= 0.25 / np.sum(start["U"] * areas, axis=1, keepdims=True)
        inflow = np.interp(r, self._cells[1][0, :CORE], self._inlet["U"])
        start["U"] += jet * (inflow * (np.arange(CORE + RING) < CORE) - start["U"])
        if self.turbulent:
            shear_layer = jet * np.minimum(1, 20 * (1 - r)) ** 2
            start["k"] = np.maximum(start["k"], 0.02 * shear_layer)
            start["omega"] = np.maximum(start["omega"], 2 * shear_layer)
        texts = {
            name: _entries(name, _in_cell_order(inlet, start[name]), inlet)
            for name, inlet in self._inlet.items()
        }
        bulk = field_list(_in_cell_order(np.full(CORE, INLET), self._bulk(x)[:, None] + 0 * r))
        gradient = field_list(np.repeat([0, WALL_GRADIENT], [UPSTREAM + RING, DOWNSTREAM]))
        return texts | {"fluidT": f"internalField {bulk};\nboreGradient {gradient};\n"}

    def _write(
        self, folder: Path, texts: dict[str, str], steps: int, turbulence_relaxation: float = 0.96
    ) -> None:
        """Write the case, with the texts that its files include and this many flow iterations."""
        for name in ("openfoam", "openfoam_expansion"):
            shutil.copytree(Path(__file__).with_name(name), folder, dirs_exist_ok=True)
        settings = (
            f"simulation {'RAS' if self.turbulent else 'laminar'}; viscosity {1 / self.reynolds}; "
            f"relaxation {self.relaxation}; turbulenceRelaxation {turbulence_relaxation};"
        )
        common = {
            "settings": settings,
            "p": "internalField uniform 0;",
            "flowIterations": f"endTime {steps};",
        }
        (folder / "generated").mkdir()
        for name, text in (texts | common).items():
            (folder / "generated" / name).write_text(text)

    def run(self, folder: Path, flow_steps: int, heat_steps: int) -> tuple[float, np.ndarray]:
        """Return the CPU seconds of OpenFOAM's programs, and the results after these iterations.

        The results are the reattachment length in step heights, the pressure change divided by
        the inlet's dynamic pressure, and Nu at 15 step heights.
        """
        shutil.rmtree(folder, ignore_errors=True)
        texts = self._starting_fields() | {"heatIterations": f"endTime {heat_steps};"}
        self._write(folder, texts, flow_steps)
        flow, heat, start = folder / "flow", folder / "heat", _children_seconds()
        call(flow, "blockMesh")
        _move_points(flow, *self._lines)
        call(flow, "simpleFoam")
        shutil.copytree(flow / "constant/polyMesh", heat / "constant/fluid/polyMesh")
        freeze_flow(flow / str(flow_steps), heat / "0/fluid")
        call(heat, "chtMultiRegionSimpleFoam")
        seconds = _children_seconds() - start
        return seconds, self._results(flow / str(flow_steps), heat / f"{heat_steps}/fluid")

    def _results(self, flow: Path, heat: Path) -> np.ndarray:
        (x, r, areas), (before, behind) = self._cells, _rows(flow / "p")
        inlet = np.interp(-1.5, x[:UPSTREAM], np.average(before, 1, areas[0, :CORE]))
        x, at_wall = x[UPSTREAM:], _rows(flow / "U", 3)[1][:, -1]
        outlet = np.interp(0.75 * self.length, x, np.average(behind, 1, areas[-1]))
        last = np.flatnonzero(at_wall < 0)[-1]
        reattachment = np.interp(0, at_wall[last : last + 2], x[last : last + 2])
        wall = _rows(heat / "T")[1][:, -1] + WALL_GRADIENT * (1 - r[-1, -1])
        nusselt = np.interp(7.5, x, 2 * WALL_GRADIENT / (wall - self._bulk(x)))
        return np.array([reattachment / 0.5, 2 * (outlet - inlet), nusselt])


# The iterations bring OpenFOAM to about 0.5 % of its answer. Only hindsight can stop it so early.
EXPANSIONS = {
    "laminar": Expansion("laminar", 200, 40, 5e-3, 2e-2, 0.985, (70, 4)),
    "sst": Expansion("k-omega-sst", 40_000, 20, 2e-4, 2e-3, 0.98, (170, 2)),
}
