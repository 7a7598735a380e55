"""The mode of a log density, its curvature there, and the Laplace estimate of its integral."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.bayes.optimisation import climb, scaled_curvature
from macrodesk.bayes.space import LogDensity, Space
from macrodesk.errors import EstimationError, listed

# In log points: closer peaks are the same one, and lower ones hold little of the posterior.
_SAME_PEAK, _RIVAL_PEAK = 0.05, 4.0

Progress = Callable[[float], None]


@dataclass(frozen=True)
class Mode:
    """`point` maximises the density. `centre` and `covariance` approximate it in free space.

    `peaks` is how far below the best each start ended. `deviations` come from the Hessian at
    `point`. They and `laplace` are NaN where the Hessian cannot give them.
    """

    point: Floats
    log_density: float
    centre: Floats
    covariance: Floats
    warnings: tuple[str, ...]
    peaks: Floats = field(default_factory=lambda: np.zeros(0))
    deviations: Floats = field(default_factory=lambda: np.zeros(0))
    laplace: float = math.nan


class _Spread(NamedTuple):
    covariance: Floats
    # The parameters along which the Hessian had to be repaired.
    faulty: list[int]


def find_mode(
    density: LogDensity,
    space: Space,
    starts: Sequence[Floats],
    on_progress: Progress = lambda _: None,
    names: Sequence[str] = (),
) -> Mode:
    """Climbs from each start, and keeps the highest peak.

    Chains need the peak of the density in free space, Jacobian included, which is never on a
    bound. The mode as Dynare reports it is a short climb from there.
    """
    free_density = space.pulled_back(density)
    stages = len(starts) + 3
    peaks: list[tuple[Floats, float, bool]] = []

    def progress(stage: int) -> Progress:
        return lambda share: on_progress((stage + share) / stages)

    for stage, start in enumerate(starts):
        if math.isfinite(free_density(free := space.free(start))):
            to_beat = max((peak[1] for peak in peaks), default=-math.inf) - _RIVAL_PEAK
            peaks.append(climb(free_density, free, None, progress(stage), to_beat))
    if not peaks:
        raise EstimationError("The posterior density is zero at the initial values.")
    centre, best, _ = max(peaks, key=lambda peak: peak[1])
    spread = _spread(free_density, centre, progress(stages - 3))
    plain_density = space.pulled_back(density, with_jacobian=False)
    top, height, arrived = climb(plain_density, centre, spread.covariance, progress(stages - 2))
    point = space.bounded(top)[0]
    names = names or [f"parameter {i + 1}" for i in range(len(point))]
    deviations, laplace, warnings = _at_mode(density, space, point, names, progress(stages - 1))
    if math.isnan(laplace) and not spread.faulty:
        laplace = _laplace(best, spread.covariance)
        warnings.append("The Laplace estimate is taken in transformed space instead.")

    shortfalls = np.array([best - peak[1] for peak in peaks])
    if not arrived:
        warnings.append("The mode search was still climbing when it stopped.")
    if rivals := [gap for gap in shortfalls if _SAME_PEAK < gap < _RIVAL_PEAK]:
        warnings.append(
            f"One search ended at another peak, only {min(rivals):.1f} log points lower. Chains "
            "may miss one of them: sequential Monte Carlo weighs several peaks."
        )
    if spread.faulty:
        warnings.append(
            "The posterior is flat or cut off near its mode, along "
            f"{listed([names[i] for i in spread.faulty])}. Its Hessian is not positive definite, "
            "so it was repaired for the first proposal."
        )
    return Mode(
        point, height, centre, spread.covariance, tuple(warnings), shortfalls, deviations, laplace
    )


def given_mode(density: LogDensity, space: Space, point: Floats, names: Sequence[str]) -> Mode:
    """Takes a point as the mode, with no search."""
    centre = space.free(point)
    spread = _spread(space.pulled_back(density), centre, lambda _: None)
    deviations, laplace, warnings = _at_mode(density, space, point, names, lambda _: None)
    if spread.faulty:
        faulty = listed([names[i] for i in spread.faulty])
        warnings.append(f"The Hessian was repaired for the first proposal, along {faulty}.")
    return Mode(
        point,
        density(point),
        centre,
        spread.covariance,
        tuple(warnings),
        deviations=deviations,
        laplace=laplace,
    )


def free_spread(
    density: LogDensity, space: Space, point: Floats, on_progress: Progress
) -> tuple[Floats, Floats]:
    """The peak in free space that is nearest the mode, and the deviations there, or NaN."""
    free_density = space.pulled_back(density)
    centre = climb(free_density, space.free(point), None, lambda _: on_progress(0.0))[0]
    spread = _spread(free_density, centre, on_progress)
    return centre, np.sqrt(np.diag(spread.covariance)) * (math.nan if spread.faulty else 1.0)


def _at_mode(
    density: LogDensity, space: Space, point: Floats, names: Sequence[str], on_progress: Progress
) -> tuple[Floats, float, list[str]]:
    """Standard deviations and the Laplace estimate in the parameters' own units, as in Dynare."""

    def inside(point: Floats) -> float:
        is_inside = ((space.lower <= point) & (point <= space.upper)).all()
        return density(point) if is_inside else -math.inf

    spread = _spread(inside, point, on_progress)
    deviations = np.sqrt(np.diag(spread.covariance))
    room = np.minimum(point - space.lower, space.upper - point)
    on_bound = np.flatnonzero((room < 1e-6) & (room < 0.05 * deviations) | (room < 1e-9)).tolist()
    if not (on_bound or spread.faulty):
        return deviations, _laplace(density(point), spread.covariance), []
    cause = "lies on a bound of" if on_bound else "has no positive definite Hessian along"
    involved = listed([names[i] for i in on_bound or spread.faulty])
    warning = f"The mode {cause} {involved}, so it has no standard deviations."
    return np.full(len(point), np.nan), math.nan, [warning]


def _laplace(height: float, covariance: Floats) -> float:
    return height + float(np.linalg.slogdet(2 * math.pi * covariance)[1]) / 2


def _spread(density: LogDensity, point: Floats, on_progress: Progress) -> _Spread:
    """The inverse of the negative Hessian, made positive definite if it is not."""
    curvature, scales = scaled_curvature(density, point, on_progress)
    finite = np.isfinite(curvature)
    values, vectors = np.linalg.eigh(np.where(finite, curvature, np.eye(len(point))))
    blame = (vectors[:, values < 1e-5] ** 2).sum(axis=1) + (~finite).mean(axis=1)
    faulty = [int(i) for i in np.argsort(-blame) if blame[i] > 0.2 * blame.max()]
    if faulty:
        values = np.maximum(np.abs(values), 1e-2)
    return _Spread((vectors / values) @ vectors.T * np.outer(scales, scales), faulty)
