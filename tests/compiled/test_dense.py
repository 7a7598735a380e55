import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from macrodesk.compiled import dense

sizes, seeds = st.integers(0, 21), st.integers(0, 10**6)


def pad(matrix):
    result = dense.padded(*matrix.shape)
    result[: matrix.shape[0], : matrix.shape[1]] = matrix
    return result


@given(sizes, sizes, sizes, seeds)
def test_products_match_numpy(rows, inner, columns, seed):
    random = np.random.default_rng(seed)
    left, right = random.normal(size=(rows, inner)), random.normal(size=(inner, columns))
    start = random.normal(size=(rows, columns))
    target = pad(start)
    dense.add_product(target, pad(left), pad(right))
    np.testing.assert_allclose(target, pad(start + left @ right), atol=1e-12)

    square = dense.padded(rows, rows)
    dense.add_upper_product(square, pad(left), pad(left.T))
    dense.mirror_upper(square)
    np.testing.assert_allclose(square, pad(left @ left.T), atol=1e-12)


@given(st.integers(1, 21), sizes, seeds)
def test_solving_matches_numpy_and_needs_pivots(size, columns, seed):
    random = np.random.default_rng(seed)
    matrix = random.permutation(np.eye(size) * 5 + random.binomial(1, 0.1, (size, size)))
    right = random.normal(size=(size, columns))
    solved = pad(right)
    assert dense.solve_in_place(pad(matrix), solved, size)
    np.testing.assert_allclose(solved, pad(np.linalg.solve(matrix, right)), atol=1e-10)


def test_a_singular_matrix_is_reported():
    assert not dense.solve_in_place(pad(np.ones((3, 3))), dense.padded(3, 1), 3)
