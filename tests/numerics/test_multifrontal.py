"""The sparse solver and its companions, against dense linear algebra."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fv.numerics.dissection import dissect, neighbours_in
from fv.numerics.gmres import gmres
from fv.numerics.multifrontal import MultifrontalLU
from fv.numerics.probing import probe


def random_system(widths, size, seed):
    """Blocks on rows of these widths, their lines and neighbours, and their dense matrix."""
    lines, neighbours = neighbours_in(np.arange(max(widths)) < np.array(widths)[:, None])
    blocks = np.random.default_rng(seed).normal(size=(len(lines), 9, size, size))
    blocks[:, 4] += 5 * size * np.eye(size)[::-1]  # The pivots lie off the diagonal.
    blocks[neighbours < 0] = 0.0
    dense = np.zeros((len(lines), size, len(lines), size))
    for cell, side in np.argwhere(neighbours >= 0):
        dense[cell, :, neighbours[cell, side]] = blocks[cell, side]
    return blocks, lines, neighbours, dense.reshape(len(lines) * size, -1)


@settings(max_examples=25)
@given(st.lists(st.integers(1, 14), min_size=1, max_size=16), st.integers(1, 4), st.booleans())
def test_the_factors_solve_any_stepped_grid(widths, size, single):
    blocks, lines, neighbours, dense = random_system(widths, size, 1)
    factors = MultifrontalLU(dissect(lines, neighbours), size, single=single)
    factors.factorise(blocks)
    vector = np.random.default_rng(2).normal(size=(len(lines), size))
    exact = np.linalg.solve(dense, vector.ravel())
    error = np.abs(factors.solve(vector).ravel() - exact).max() / np.abs(exact).max()
    assert error < (1e-4 if single else 1e-12)


def test_a_singular_matrix_is_refused():
    blocks, lines, neighbours, _ = random_system([3, 3], 2, 1)
    blocks[2] = 0.0
    with pytest.raises(np.linalg.LinAlgError):
        MultifrontalLU(dissect(lines, neighbours), 2).factorise(blocks)


def test_the_factors_grow_as_georges_estimate():
    # An n × n grid has at most (31/4) n² log₂ n entries in each triangle, where a band has n³.
    tree = dissect(*neighbours_in(np.ones((128, 128), dtype=bool)))
    own, border = np.diff(tree.starts), np.diff(tree.border_starts)
    assert own @ (own + 2 * border) < 2 * 31 / 4 * 128**2 * 7


def test_probing_finds_the_matrix_of_a_linear_residual():
    blocks, lines, neighbours, dense = random_system([4, 7, 7, 2, 5], 3, 3)
    state, scales = np.zeros((len(lines), 3)), np.full((len(lines), 3), 2.0)
    found = probe(
        lambda x: -(dense @ x.ravel()).reshape(x.shape), state, scales, 1e-3, lines, neighbours
    )
    np.testing.assert_allclose(found, 2 * blocks, atol=1e-12)


def test_gmres_needs_as_many_products_as_there_are_eigenvalues():
    diagonal, target = np.tile([1.0, 2.0, -5.0], 10), np.arange(30.0) + 1
    solution, products, left = gmres(lambda x: diagonal * x, target, 1e-10, 20)
    assert (products, left) == (3, pytest.approx(0, abs=1e-12))
    np.testing.assert_allclose(solution, target / diagonal)
    partial, products, left = gmres(lambda x: diagonal * x, target, 1e-10, 1)
    assert left == pytest.approx(
        np.linalg.norm(diagonal * partial - target) / np.linalg.norm(target)
    )
