"""Roots of square nonlinear systems, from guesses that may be rough."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from macrodesk.arrays import Floats, Indices

TOLERANCE = 1e-12
STALLED_TOLERANCE = 1e-8


class Trial(NamedTuple):
    point: Floats
    residuals: Floats
    jacobian: Callable[[], Floats]

    @property
    def size(self) -> float:
        """The largest residual, which is infinite where one is undefined."""
        largest = float(np.abs(self.residuals).max())
        return largest if largest == largest else np.inf


System = Callable[[Floats], Trial]


def find_root(system: System, start: Trial, thorough: bool) -> Trial:
    """The first root that any method reaches, or else the closest point."""
    best = start
    with np.errstate(all="ignore"):
        for trial in _attempts(system, start, thorough):
            best = trial if trial.size < best.size else best
            if best.size <= STALLED_TOLERANCE:
                break
    return best


def _attempts(system: System, start: Trial, thorough: bool) -> Iterator[Trial]:
    if np.isfinite(start.size):
        yield _newton(system, start)
        yield _newton(system, _marquardt(system, start))
    if not thorough:
        return
    # A variable with no guess starts at zero, where logs and ratios are undefined.
    guesses = [np.where(start.point == 0, fill, start.point) for fill in (0.0, 1.0, 0.3)]
    for number, guess in enumerate(guesses[: 1 if start.point.all() else None]):
        trial = system(guess)
        yield _newton(system, _by_blocks(system, trial))
        if np.isfinite(trial.size):
            if number:
                yield _newton(system, trial)
                yield _newton(system, _marquardt(system, trial))
            yield _newton(system, _continuation(system, trial))


def _newton(system: System, trial: Trial, iterations: int = 100) -> Trial:
    """Takes the first of ever shorter steps that helps, with every equation on a like scale."""
    for _ in range(iterations):
        if (
            not TOLERANCE < trial.size < np.inf
            or not np.isfinite(jacobian := trial.jacobian()).all()
        ):
            break
        weights = 1.0 / np.maximum(np.abs(jacobian).max(axis=1), 1e-8)
        weighted = trial.residuals * weights
        step, length = _solve(jacobian * weights[:, None], -weighted), 1.0
        while length > 1e-7:
            reached = system(trial.point + length * step)
            left = reached.residuals * weights
            if left @ left < (1 - 1e-4 * length) * (weighted @ weighted):
                break
            length /= 2
        else:
            break
        trial = reached
    return trial


def _solve(matrix: Floats, right: Floats) -> Floats:
    factors, _, step, _ = lapack.dgesv(matrix, right)
    if not np.abs(factors.diagonal()).min() > 1e-9:
        # A unit root makes the Jacobian singular.
        step = np.linalg.lstsq(matrix, right, rcond=1e-13)[0]
    return np.asarray(step)


def _marquardt(system: System, trial: Trial) -> Trial:
    """Levenberg-Marquardt steps, which turn downhill where Newton's lead nowhere."""
    damping = 1e-2
    for _ in range(150):
        if not 1e-6 < trial.size < np.inf or not np.isfinite(jacobian := trial.jacobian()).all():
            break
        scale = np.maximum(np.abs(trial.point), 0.1)
        jacobian = jacobian * scale
        weights = 1.0 / np.maximum(np.abs(jacobian).max(axis=1), 1e-3)
        jacobian, weighted = jacobian * weights[:, None], trial.residuals * weights
        normal, slope = jacobian.T @ jacobian, jacobian.T @ weighted
        while damping < 1e8 and np.isfinite(slope).all():
            step = np.linalg.solve(normal + damping * np.eye(len(scale)), -slope)
            reached = system(trial.point + scale * step)
            left = reached.residuals * weights
            if left @ left < (1 - 1e-6) * (weighted @ weighted):
                break
            damping *= 4
        else:
            break
        trial, damping = reached, max(damping / 5, 1e-10)
    return trial


def _continuation(system: System, trial: Trial) -> Trial:
    """Shrinks the first residuals to zero by degrees, solving at each."""
    first, left, stride = trial.residuals, 1.0, 0.1

    def relaxed(point: Floats) -> Trial:
        exact = system(point)
        return exact._replace(residuals=exact.residuals - max(left - stride, 0.0) * first)

    for _ in range(40):
        reached = _newton(relaxed, relaxed(trial.point), 8)
        if reached.size < 1e-6:
            trial, left, stride = reached, left - stride, stride * 2
        else:
            stride /= 3
        if left <= 0 or stride < 1e-5:
            break
    return system(trial.point)


def _by_blocks(system: System, trial: Trial) -> Trial:
    """Solves each group of simultaneous equations after those that it depends on."""
    for rows, columns in _blocks(system, trial):
        if np.abs(trial.residuals[rows]).max() <= TOLERANCE:
            continue
        part = _part(system, trial.point, rows, columns)
        start = part(trial.point[columns])
        if not np.isfinite(start.size):
            start = part(np.where(start.point == 0, 1.0, start.point))
        point = trial.point.copy()
        point[columns] = find_root(part, start, thorough=False).point
        trial = system(point)
    return trial


def _part(system: System, point: Floats, rows: Indices, columns: Indices) -> System:
    def part(values: Floats) -> Trial:
        moved = point.copy()
        moved[columns] = values
        whole = system(moved)
        return Trial(values, whole.residuals[rows], lambda: whole.jacobian()[np.ix_(rows, columns)])

    return part


def _blocks(system: System, trial: Trial) -> list[tuple[Indices, Indices]]:
    from graphlib import TopologicalSorter

    from scipy.sparse import csgraph, csr_array

    # Off the guess, where no derivative is zero by chance.
    nudge = np.random.default_rng(0).uniform(0.01, 0.02, len(trial.point))
    pattern = ~(np.abs(system(trial.point + nudge).jacobian()) < 1e-13)
    rows = csgraph.maximum_bipartite_matching(csr_array(pattern), perm_type="row")
    if (rows < 0).any():
        return []
    count, labels = csgraph.connected_components(csr_array(pattern[rows]), connection="strong")
    members = [np.flatnonzero(labels == label) for label in range(count)]
    needs = {
        label: set(labels[pattern[rows[columns]].any(axis=0)].tolist()) - {label}
        for label, columns in enumerate(members)
    }
    return [(rows[members[i]], members[i]) for i in TopologicalSorter(needs).static_order()]
