"""Products and linear solves for small matrices, padded with zeros to multiples of four."""

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.compiled.jit import inner_kernel, kernel
from macrodesk.compiled.lanes import WIDTH, add_scaled, load, store, zero


@inner_kernel
def round_up(size: int) -> int:
    return (size + WIDTH - 1) // WIDTH * WIDTH


@kernel
def padded(rows: int, columns: int) -> Floats:
    return np.zeros((round_up(rows), round_up(columns)))


@inner_kernel
def clear(matrix: Floats) -> None:
    for i in range(matrix.shape[0]):
        for j in range(0, matrix.shape[1], WIDTH):
            store(matrix, i, j, zero())


@inner_kernel
def copy(target: Floats, source: Floats) -> None:
    for i in range(target.shape[0]):
        for j in range(0, target.shape[1], WIDTH):
            store(target, i, j, load(source, i, j))


@inner_kernel
def transpose(target: Floats, source: Floats) -> None:
    for i in range(target.shape[0]):
        for j in range(target.shape[1]):
            target[i, j] = source[j, i]


@inner_kernel
def squared_norm(matrix: Floats) -> float:
    """The sum of squares, which is NaN or infinite if any entry is."""
    a = b = c = d = 0.0
    for i in range(matrix.shape[0]):
        for j in range(0, matrix.shape[1], WIDTH):
            a += matrix[i, j] ** 2
            b += matrix[i, j + 1] ** 2
            c += matrix[i, j + 2] ** 2
            d += matrix[i, j + 3] ** 2
    return a + b + c + d


@inner_kernel
def add_row(target: Floats, row: int, factor: float, source: Floats, source_row: int) -> None:
    """`target[row] += factor * source[source_row]`."""
    for j in range(0, target.shape[1], WIDTH):
        total = add_scaled(load(target, row, j), factor, load(source, source_row, j))
        store(target, row, j, total)


@inner_kernel
def scale_row(matrix: Floats, row: int, factor: float) -> None:
    for j in range(0, matrix.shape[1], WIDTH):
        store(matrix, row, j, add_scaled(zero(), factor, load(matrix, row, j)))


@inner_kernel
def add_product_rows(target: Floats, left: Floats, right: Floats, i: int, j: int) -> None:
    """Add `left @ right` to rows `i` to `i + 3` of the target, from column `j` on."""
    inner, columns = right.shape
    while j + 2 * WIDTH <= columns:
        n = j + WIDTH
        a0, b0 = load(target, i, j), load(target, i, n)
        a1, b1 = load(target, i + 1, j), load(target, i + 1, n)
        a2, b2 = load(target, i + 2, j), load(target, i + 2, n)
        a3, b3 = load(target, i + 3, j), load(target, i + 3, n)
        for k in range(inner):
            a, b = load(right, k, j), load(right, k, n)
            x0, x1, x2, x3 = left[i, k], left[i + 1, k], left[i + 2, k], left[i + 3, k]
            a0, b0 = add_scaled(a0, x0, a), add_scaled(b0, x0, b)
            a1, b1 = add_scaled(a1, x1, a), add_scaled(b1, x1, b)
            a2, b2 = add_scaled(a2, x2, a), add_scaled(b2, x2, b)
            a3, b3 = add_scaled(a3, x3, a), add_scaled(b3, x3, b)
        store(target, i, j, a0)
        store(target, i, n, b0)
        store(target, i + 1, j, a1)
        store(target, i + 1, n, b1)
        store(target, i + 2, j, a2)
        store(target, i + 2, n, b2)
        store(target, i + 3, j, a3)
        store(target, i + 3, n, b3)
        j += 2 * WIDTH
    if j < columns:
        a0, a1 = load(target, i, j), load(target, i + 1, j)
        a2, a3 = load(target, i + 2, j), load(target, i + 3, j)
        for k in range(inner):
            a = load(right, k, j)
            a0, a1 = add_scaled(a0, left[i, k], a), add_scaled(a1, left[i + 1, k], a)
            a2, a3 = add_scaled(a2, left[i + 2, k], a), add_scaled(a3, left[i + 3, k], a)
        store(target, i, j, a0)
        store(target, i + 1, j, a1)
        store(target, i + 2, j, a2)
        store(target, i + 3, j, a3)


@inner_kernel
def add_product(target: Floats, left: Floats, right: Floats) -> None:
    """`target += left @ right`."""
    for i in range(0, target.shape[0], WIDTH):
        add_product_rows(target, left, right, i, 0)


@inner_kernel
def add_upper_product(target: Floats, left: Floats, right: Floats) -> None:
    """`target += left @ right` on and above the diagonal, for a symmetric result."""
    for i in range(0, target.shape[0], WIDTH):
        add_product_rows(target, left, right, i, i)


@inner_kernel
def mirror_upper(matrix: Floats) -> None:
    for i in range(matrix.shape[0]):
        for j in range(i):
            matrix[i, j] = matrix[j, i]


@inner_kernel
def multiply(target: Floats, left: Floats, right: Floats) -> None:
    """`target = left @ right`."""
    clear(target)
    add_product(target, left, right)


@inner_kernel
def multiply_row(target: Floats, row: int, vector: Floats, matrix: Floats) -> None:
    """`target[row] = vector[0] @ matrix`. Four running sums keep the processor busy."""
    for j in range(0, matrix.shape[1], WIDTH):
        a, b, c, d = zero(), zero(), zero(), zero()
        for k in range(0, len(matrix), WIDTH):
            a = add_scaled(a, vector[0, k], load(matrix, k, j))
            b = add_scaled(b, vector[0, k + 1], load(matrix, k + 1, j))
            c = add_scaled(c, vector[0, k + 2], load(matrix, k + 2, j))
            d = add_scaled(d, vector[0, k + 3], load(matrix, k + 3, j))
        store(target, row, j, add_scaled(add_scaled(a, 1.0, b), 1.0, add_scaled(c, 1.0, d)))


@inner_kernel
def _swap_rows(matrix: Floats, first: int, second: int) -> None:
    for j in range(0, matrix.shape[1], WIDTH):
        kept = load(matrix, first, j)
        store(matrix, first, j, load(matrix, second, j))
        store(matrix, second, j, kept)


@inner_kernel
def solve_in_place(matrix: Floats, right: Floats, size: int) -> bool:
    """Overwrite `right` with `inverse(matrix) @ right`; False if the matrix is singular.

    Gaussian elimination with row pivoting. It skips zeros, which fill most of a model's Jacobian.
    The pivots are left on the diagonal.
    """
    for k in range(size):
        best = k
        for i in range(k + 1, size):
            if abs(matrix[i, k]) > abs(matrix[best, k]):
                best = i
        if not abs(matrix[best, k]) > 1e-13:
            return False
        if best != k:
            _swap_rows(matrix, k, best)
            _swap_rows(right, k, best)
        pivot = matrix[k, k]
        reciprocal = 1.0 / pivot
        scale_row(matrix, k, reciprocal)
        scale_row(right, k, reciprocal)
        for i in range(k + 1, size):
            factor = -matrix[i, k]
            if factor != 0.0:
                add_row(matrix, i, factor, matrix, k)
                add_row(right, i, factor, right, k)
        matrix[k, k] = pivot
    for k in range(size - 1, 0, -1):
        for i in range(k):
            if matrix[i, k] != 0.0:
                add_row(right, i, -matrix[i, k], right, k)
    return True
