"""`fv run` leaves libraries unloaded, and whatever wants them afterwards finds them whole."""

import subprocess
import sys

import fv

SCRIPT = """
import gc, sys
from contextlib import suppress
from fv.cli import main

with suppress(SystemExit):
    main()
spared = {"scipy.linalg", "scipy.io", "scipy.sparse.linalg", "meshio.gmsh", "fv.io.table"}
assert not spared & set(sys.modules), spared & set(sys.modules)
assert gc.isenabled()

import fipy, meshio, numpy as np, scipy.optimize
from fipy.solvers.scipy import ILUPreconditioner, LinearGMRESSolver, LinearLUSolver

assert "gmsh" in meshio.extension_to_filetypes[".msh"]
for solver in (LinearLUSolver(), LinearGMRESSolver(tolerance=1e-12, precon=ILUPreconditioner())):
    line = fipy.CellVariable(mesh := fipy.Grid1D(nx=5))
    line.constrain(0, mesh.facesLeft), line.constrain(5, mesh.facesRight)
    fipy.DiffusionTerm().solve(line, solver=solver)
    assert np.allclose(line.value, mesh.x.value)
"""


def test_a_run_writes_what_python_writes_with_less_loaded(case_folder, tmp_path):
    folder = case_folder("water-pipe")
    result = fv.solve(fv.load(folder))  # This fills the cache, for Numba would load SciPy.
    subprocess.run([sys.executable, "-c", SCRIPT, "run", folder], check=True)
    stored = fv.Result.read(folder / "results")
    assert stored.fields.values.keys() == result.fields.values.keys()
    assert abs(stored.fields["temperature"] - result.fields["temperature"]).max() < 1e-9
