"""What precedes sampling: the checks on a model, and its posterior mode."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.bayes.metropolis import Chain
from macrodesk.bayes.mode import Mode, find_mode
from macrodesk.bayes.optimisation import climb
from macrodesk.dsge.posterior import Posterior
from macrodesk.errors import EstimationError, SolutionError

SEARCHES = 4
_CANDIDATES = 300
_POWERS = (0.02, 0.2)


def require_priors(posterior: Posterior) -> None:
    if not posterior.has_priors:
        raise EstimationError(
            f"{posterior.model.source.name} has no 'estimated_params' block with priors."
        )


def require_estimable(posterior: Posterior) -> None:
    require_priors(posterior)
    if fault := fault_at_start(posterior):
        raise EstimationError(fault)


def fault_at_start(posterior: Posterior) -> str | None:
    try:
        posterior.evaluate(posterior.initial)
    except SolutionError as error:
        return f"At the initial values of 'estimated_params': {error}"
    return None


def posterior_mode(
    posterior: Posterior,
    on_progress: Callable[[float], None] = lambda _: None,
    guesses: Sequence[Floats] = (),
) -> Mode:
    """Searches from any guesses, the initial values, the calibration and the best prior draws."""
    calibrated = _calibrated(posterior)
    candidates = _candidates(posterior)
    heights = np.array([posterior.log_density(point) for point in candidates])
    best = list(candidates[np.argsort(-heights)[:SEARCHES]])
    if posterior.has_priors and math.isfinite(heights.max()):
        best[0] = _eased_in(posterior, best[0], lambda _: on_progress(0.0))
    starts: list[Floats] = []
    for point in (*guesses, posterior.initial, calibrated, *best):
        is_new = not any(np.allclose(point, start) for start in starts)
        if is_new and math.isfinite(posterior.log_density(point)):
            starts.append(point)
    if not starts:
        raise EstimationError(f"{fault_at_start(posterior)} No other start that was tried works.")
    mode = _search(posterior, starts[:SEARCHES], on_progress)
    if fault := fault_at_start(posterior):
        return replace(mode, warnings=(f"{fault} The search began elsewhere.", *mode.warnings))
    return mode


def nearest_peak(
    posterior: Posterior,
    on_progress: Callable[[float], None] = lambda _: None,
    guesses: Sequence[Floats] = (),
) -> Floats:
    """One climb, from the best of any guesses, the initial values and the calibration."""
    start = max((*guesses, posterior.initial, _calibrated(posterior)), key=posterior.log_density)
    if not math.isfinite(posterior.log_density(start)):
        return posterior_mode(posterior, on_progress).point
    space, free = posterior.space, posterior.space.free(start)
    # The Jacobian keeps the first climb off the bounds.
    for with_jacobian in (True, False):
        free = climb(
            space.pulled_back(posterior.log_density, with_jacobian), free, None, on_progress
        )[0]
    return space.bounded(free)[0]


def mode_among(
    posterior: Posterior,
    chains: Sequence[Chain],
    on_progress: Callable[[float], None] = lambda _: None,
) -> Mode:
    """Climbs from each population's best draw."""
    return _search(posterior, [c.draws[np.argmax(c.log_densities)] for c in chains], on_progress)


def _calibrated(posterior: Posterior) -> Floats:
    values = np.array([parameter.calibrated for parameter in posterior.parameters])
    return np.where(np.isnan(values), posterior.initial, values)


def _search(
    posterior: Posterior, starts: Sequence[Floats], on_progress: Callable[[float], None]
) -> Mode:
    names = [parameter.name for parameter in posterior.parameters]
    return find_mode(posterior.log_density, posterior.space, starts, on_progress, names)


def _eased_in(posterior: Posterior, point: Floats, beat: Callable[[float], None]) -> Floats:
    """Climbs with the likelihood at low powers, where the prior smooths its lesser peaks away."""

    def tempered(power: float, point: Floats) -> float:
        likelihood, prior = posterior.log_parts(point)
        return power * likelihood + prior

    space = posterior.space
    free = space.free(point)
    for power in _POWERS:
        if math.isfinite((density := space.pulled_back(partial(tempered, power)))(free)):
            free = climb(density, free, None, beat)[0]
    return space.bounded(free)[0]


def _candidates(posterior: Posterior) -> Floats:
    """The seed is fixed, so the mode depends on the model and the data alone."""
    random, space = np.random.default_rng(0), posterior.space
    if posterior.has_priors:
        return posterior.draw_within_bounds(_CANDIDATES, random)
    centre = space.free(posterior.initial)
    is_free = np.isinf(space.lower) & np.isinf(space.upper)
    nudges = random.normal(0, 0.2, (_CANDIDATES, len(centre))) * np.where(is_free, centre, 1.0)
    return np.array([space.bounded(centre + nudge)[0] for nudge in nudges])
