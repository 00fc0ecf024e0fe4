import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fv.mesh.spacing import graded
from fv.numerics.cell_solver import OWN, CellSolver
from fv.transport.operators import FaceCoefficients, FaceField, assemble


@settings(max_examples=20)
@given(st.integers(2, 150), st.integers(2, 60), st.booleans(), st.integers(0, 99))
def test_solving_the_assembled_operator_balances_every_cell(rows, columns, direct, seed):
    rng = np.random.default_rng(seed)
    conductance, flow = FaceField.zeros((rows, columns)), FaceField.zeros((rows, columns))
    conductance.axial[1:-1] = rng.uniform(1, 3, (rows - 1, columns))
    conductance.radial[:, 1:-1] = rng.uniform(1, 3, (rows, columns - 1))
    flow.axial[1:] = rng.uniform(0, 5, columns)
    stencil, source = (
        assemble(FaceCoefficients(conductance, flow)),
        rng.normal(size=(rows, columns)),
    )
    stencil[OWN] += 0.01
    value = CellSolver(stencil, direct=direct).solve(source, cycles=60)
    padded = np.pad(value, 1)
    along = flow.axial * padded[:-1, 1:-1] - conductance.axial * np.diff(padded[:, 1:-1], axis=0)
    gain = FaceField(along, -conductance.radial * np.diff(padded[1:-1])).net_inflow()
    assert gain + source - 0.01 * value == pytest.approx(0, abs=1e-7)


@given(st.floats(1e-6, 0.1), st.floats(0.01, 0.99), st.integers(4, 300))
def test_refinement_keeps_the_mapping(size, edge, count):
    spacing = graded({0.0: size, edge: size, 1.0: 1.0}, 0.15, 0.05)
    coarse, fine = spacing.faces(count), spacing.faces(count, 2)
    assert coarse.size == count + 1
    assert edge in coarse
    assert np.diff(fine).min() > 0
    assert fine[::2] == pytest.approx(coarse, abs=1e-14)
