"""The direct solvers, against NumPy's on the same matrix written out in full."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fv.numerics import banded, two_level
from fv.numerics.cell_solver import AFTER, BEFORE, INNER, OUTER, OWN, inverse

SEEDS = st.integers(0, 999).map(np.random.default_rng)


def factors_of(matrix, lower, upper):
    band = banded.band_storage(len(matrix), lower, upper)
    rows, columns = np.nonzero(matrix)
    band[columns, lower + upper + rows - columns] = matrix[rows, columns]
    return banded.BandedFactors(band, lower, upper)


@given(st.integers(1, 40), st.integers(1, 9), st.integers(1, 9), st.sampled_from([(), (3,)]), SEEDS)
def test_a_band_whose_diagonal_is_too_small_to_pivot_on(size, lower, upper, sides, rng):
    matrix = np.triu(np.tril(rng.normal(size=(size, size)), upper), -lower)
    matrix[np.diag_indices(size)] *= np.resize([1e-13, 1.0], size)[::-1] if size % 2 == 0 else 1
    vector = rng.normal(size=(size, *sides))
    solution = factors_of(matrix, lower, upper).solve(vector)
    assert np.abs(matrix @ solution - vector).max() < 1e-13 * max(np.abs(solution).max(), 1)


def test_a_singular_band_gives_no_number():
    matrix = np.array([[1.0, 2, 0], [2, 4, 0], [0, 0, 1]])
    assert not np.isfinite(factors_of(matrix, 1, 1).solve(np.ones(3))).all()


@pytest.mark.parametrize("shape", [(1, 1), (1, 7), (7, 1), (3, 60), (60, 3), (50, 51)])
def test_the_inverse_of_a_stencil_on_either_side_of_the_grid(shape):
    rng = np.random.default_rng(1)
    stencil, values = np.zeros((7, *shape)), rng.normal(size=(*shape, 2))
    stencil[OWN], padded = 4.5, np.pad(values, ((1, 1), (1, 1), (0, 0)))
    heat = 4.5 * values
    for plane, (row, column) in {
        BEFORE: (0, 1),
        AFTER: (2, 1),
        INNER: (1, 0),
        OUTER: (1, 2),
    }.items():
        near = np.s_[row : row + shape[0], column : column + shape[1]]
        stencil[plane] = -rng.random(shape) * np.pad(np.ones(shape), 1)[near]
        heat += stencil[plane, ..., None] * padded[near]
    solve = inverse(stencil)
    assert solve(heat) == pytest.approx(values, abs=1e-12)
    assert solve(heat[..., 1]) == pytest.approx(values[..., 1], abs=1e-12)


@settings(max_examples=15)
@given(st.integers(1, 9), st.integers(4, 60), st.integers(2, 30), SEEDS)
def test_two_levels_are_two_sweeps_about_a_galerkin_solve(lines, cells, intervals, rng):
    nodes = cells - 1
    stencil = rng.normal(size=(lines, two_level.AXIAL_WIDTH, nodes, two_level.RADIAL_WIDTH))
    stencil[:, two_level.UPSTREAM, :, two_level.RADIAL] += 20
    full = np.zeros((lines, nodes, lines, nodes))
    for i, a, j, b in np.ndindex(stencil.shape):
        line, node = i + a - two_level.UPSTREAM, j + b - two_level.RADIAL
        if 0 <= line < lines and 0 <= node < nodes:
            full[i, j, line, node] = stencil[i, a, j, b]
    swept = (full * np.tri(lines)[:, None, :, None]).reshape(lines * nodes, -1)
    full, vector = full.reshape(swept.shape), rng.normal(size=lines * nodes)
    splines = two_level.Splines(np.linspace(0, 1, cells + 1) ** 0.7, min(intervals, cells // 2))
    basis = np.kron(np.eye(lines), splines.basis)
    expected = np.linalg.solve(swept, vector)
    expected += basis @ np.linalg.solve(basis.T @ full @ basis, (vector - full @ expected) @ basis)
    expected += np.linalg.solve(swept, vector - full @ expected)
    found = two_level.TwoLevel(stencil, splines).solve(vector.reshape(lines, nodes))
    assert found.ravel() == pytest.approx(expected, abs=1e-11)
