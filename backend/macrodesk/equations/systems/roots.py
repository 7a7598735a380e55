"""Newton's and Broyden's methods, on many small problems side by side."""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
from pydantic import Field

from macrodesk.arrays import Flags, Floats
from macrodesk.specification import Specification

_HALVINGS = 25
_RESTARTS = (2.0, 0.5, 10.0, 0.1, 100.0, -1.0)
# A step of this many times the unknown's size comes from a Jacobian that is rounding error.
_ABSURD = 1e13


class Solver(Specification):
    """It stops once no unknown would move by more than `tolerance` of its size."""

    method: Literal["newton", "broyden"] = "newton"
    tolerance: float = Field(default=1e-10, ge=1e-14, le=1e-2)
    iterations: int = Field(default=50, ge=1, le=1_000)


class Outcome(NamedTuple):
    """By lane. `steps` are the last ones, as shares of each unknown's size."""

    is_solved: Flags
    is_singular: Flags
    steps: Floats


def find_roots(
    residuals: Callable[[Floats], Floats],
    jacobian: Callable[[], Floats],
    guess: Floats,
    floors: Floats,
    solver: Solver,
) -> Outcome:
    """Solves residuals(x) = 0 in each replication, by the steps x <- x - J^-1 residuals(x).

    Newton's method takes the Jacobian J anew at each step. Broyden's (1965) corrects its inverse
    by a matrix of rank one, and takes it anew when a step fails. A step is halved until it helps.

    Arrays are `[replication, unknown]`. The last call of `residuals` is at the solution, and
    `jacobian` is taken where it was last called. An unknown's size is at least its floor.
    """
    point, value = _feasible(residuals, guess)
    is_open = np.isfinite(value).all(axis=1)
    is_solved, is_singular = np.zeros_like(is_open), np.zeros_like(is_open)
    inverse, is_exact = _inverse(jacobian()), True
    for _ in range(solver.iterations):
        sizes, step = np.maximum(np.abs(point), floors), -_times(inverse, value)
        shares = step / sizes
        length = np.abs(shares).max(axis=1)
        is_singular |= is_open & ~(length < _ABSURD)
        is_open &= ~is_singular
        step[~is_open] = 0.0
        is_last = is_open & (length <= solver.tolerance)
        is_solved |= is_last
        is_open &= ~is_last
        # Progress is measured through the inverse, so the equations' units do not matter.
        halvings, trial = 0, residuals(point + step)
        while is_open.any() and halvings < (_HALVINGS if is_exact else 1):
            is_worse = is_open & ~(np.abs(_times(inverse, trial) / sizes).max(axis=1) < length)
            if not is_worse.any():
                break
            step[is_worse] *= 0.5 * is_exact
            halvings, trial = halvings + 1, residuals(point + step)
        is_open &= np.isfinite(trial).all(axis=1)
        if not is_open.any():
            break
        is_exact = solver.method == "newton" or halvings > 0
        inverse = (
            _inverse(jacobian()) if is_exact else _updated(inverse, step, trial - value, sizes)
        )
        point, value = point + step, trial
    return Outcome(is_solved, is_singular, shares)


def _feasible(residuals: Callable[[Floats], Floats], guess: Floats) -> tuple[Floats, Floats]:
    """The guess or, where the equations have no value there, a multiple at which they do."""
    point, value = guess, residuals(guess)
    for factor in (*_RESTARTS, 1.0):
        is_stuck = ~np.isfinite(value.sum(axis=1)) & np.isfinite(guess.sum(axis=1))
        if not is_stuck.any():
            break
        point = np.where(is_stuck[:, None], np.where(guess, factor * guess, factor - 1), point)
        value = residuals(point)
    return point, value


def _times(matrices: Floats, vectors: Floats) -> Floats:
    return np.asarray(np.einsum("lij,lj->li", matrices, vectors))


def _inverse(matrices: Floats) -> Floats:
    """Not finite where there is none."""
    if matrices.shape[1] == 1:
        return 1 / matrices
    try:
        return np.asarray(np.linalg.inv(matrices))
    except np.linalg.LinAlgError:
        is_regular = np.isfinite(np.linalg.slogdet(matrices).logabsdet)
        inverses = np.full(matrices.shape, np.nan)
        inverses[is_regular] = np.linalg.inv(matrices[is_regular])
        return inverses


def _updated(inverse: Floats, step: Floats, change: Floats, sizes: Floats) -> Floats:
    """Broyden's rank-one update of the inverse, with each unknown in units of its size."""
    expected, weights = _times(inverse, change), step / sizes**2
    scale = np.sum(weights * expected, axis=1, keepdims=True)
    column = np.where(scale != 0, (step - expected) / scale, 0.0)
    return np.asarray(
        inverse + column[:, :, None] * _times(inverse.swapaxes(1, 2), weights)[:, None]
    )
