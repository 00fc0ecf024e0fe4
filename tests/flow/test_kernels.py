"""The machine code of the flow and of the heat, against the same kernels run as Python.

Python checks each index against the array's bounds, and machine code does not.
"""

import json
import os
import subprocess
import sys

import pytest

import fv
from fv.case.loading import as_document
from fv.validation.check import shipped

SMALL = {"mesh.axial": 8, "mesh.radial": 12, "mesh.wall": 2, "solver.tolerance": 1e-8}
SLOW = {"inlet.mass_flow": 0.05}
CASES = [
    ("water-pipe", SLOW | {"tube.roughness": "0.1 mm", "tube.core_diameter": "3 mm"}),
    ("water-pipe", SLOW | {"turbulence.model": "k-omega-sst", "inlet.profile": "developed"}),
    ("water-pipe", SLOW | {"turbulence.model": "mixing-length"}),
]
SCRIPT = """
import json, sys, fv
results = [fv.solve(fv.build(document)) for document in json.load(sys.stdin)]
print(json.dumps([[result["mean_nusselt"], result["pressure_drop_Pa"]] for result in results]))
"""


@pytest.mark.slow
def test_machine_code_gives_what_python_gives():
    cases = [shipped(name, SMALL | changes) for name, changes in CASES]
    printed = subprocess.check_output(
        [sys.executable, "-c", SCRIPT],
        input=json.dumps([as_document(case, defaults=False) for case in cases]),
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        text=True,
    )
    for case, plain in zip(cases, json.loads(printed), strict=True):
        result = fv.solve(case)
        assert [result["mean_nusselt"], result["pressure_drop_Pa"]] == pytest.approx(plain, 1e-7)
