"""Climbing a log density, and measuring its curvature, by finite differences."""

import math
from collections.abc import Callable

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.bayes.space import LogDensity

_ITERATIONS = 600
_GAIN = 1e-6
_PACE_OVER = 30


def climb(
    density: LogDensity,
    point: Floats,
    guess: Floats | None,
    on_progress: Callable[[float], None],
    to_beat: float = -math.inf,
) -> tuple[Floats, float, bool]:
    """BFGS with backtracking, which steps back from regions of zero density.

    It gives up where, at its recent pace, it would not reach `to_beat` in all its iterations.
    """
    height = density(point)
    heights = [-math.inf] * _PACE_OVER
    slope = _gradient(density, point, height)
    inverse = guess if guess is not None else np.diag(axis_scales(density, point, height) ** 2)
    fresh = True
    for iteration in range(_ITERATIONS):
        on_progress(1 - math.exp(-iteration / 40))
        heights.append(height)
        if to_beat - height > (height - heights[iteration]) * _ITERATIONS / _PACE_OVER:
            break
        step = inverse @ slope
        step /= max(1.0, np.abs(step).max() / 2)
        for _ in range(30):
            gain = density(point + step) - height
            if gain >= 1e-4 * (slope @ step):
                break
            step /= 2
        else:
            step, gain = 0 * step, 0.0
        point, height = point + step, height + gain
        if gain < _GAIN and fresh:
            return point, height, True
        previous, slope = slope, _gradient(density, point, height)
        fresh = gain < _GAIN
        if fresh:
            # A stall may come from stale curvature, so it has to recur from a clean start.
            inverse = np.diag(axis_scales(density, point, height) ** 2)
        elif (bend := (previous - slope) @ step) > 1e-12:
            turn = np.eye(len(point)) - np.outer(step, previous - slope) / bend
            inverse = turn @ inverse @ turn.T + np.outer(step, step) / bend
    return point, height, False


def _gradient(density: LogDensity, point: Floats, height: float) -> Floats:
    slope = np.zeros(len(point))
    for i, nudge in enumerate(np.diag(3e-7 * np.maximum(1.0, np.abs(point)))):
        for sign in (1.0, -1.0):
            if math.isfinite(nearby := density(point + sign * nudge)):
                slope[i] = sign * (nearby - height) / nudge[i]
                break
    return slope


def axis_scales(density: LogDensity, point: Floats, height: float) -> Floats:
    """Roughly the standard deviation along each axis, with the others held."""
    scales = np.ones(len(point))
    for i, axis in enumerate(np.eye(len(point))):
        for reach in 0.1 ** np.arange(1, 7):
            drop = 2 * height - density(point + reach * axis) - density(point - reach * axis)
            scales[i] = reach
            if abs(drop) < 1:
                scales[i] = reach / math.sqrt(max(abs(drop), 1e-3))
                break
    return scales


def scaled_curvature(
    density: LogDensity, point: Floats, on_progress: Callable[[float], None]
) -> tuple[Floats, Floats]:
    """The negative Hessian in units of the axes' scales, and those scales."""
    size, height, reach = len(point), density(point), 0.02
    scales = axis_scales(density, point, height)
    steps = np.diag(reach * scales)

    def drop(step: Floats) -> float:
        return (2 * height - density(point + step) - density(point - step)) / reach**2

    curvature = np.diag([drop(step) for step in steps])
    for i in range(size):
        on_progress((i / size) ** 2)
        for j in range(i):
            both = drop(steps[i] + steps[j]) - float(curvature[i, i]) - float(curvature[j, j])
            curvature[i, j] = curvature[j, i] = both / 2
    return curvature, scales
