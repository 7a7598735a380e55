"""A DSGE model's parameters at one origin, with less work than a whole estimation."""

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.bayes.diagnostics import mixing
from macrodesk.bayes.metropolis import Sampling, run_chain
from macrodesk.bayes.mode import Mode, free_spread
from macrodesk.dsge.estimation import fault_at_start, nearest_peak, posterior_mode, require_priors
from macrodesk.dsge.posterior import Posterior
from macrodesk.errors import EstimationError
from macrodesk.families.interface import Effort, OnProgress, OriginEstimate, ParameterBands
from macrodesk.families.state_space import POINTS_AT_AN_ORIGIN, evenly_spaced
from macrodesk.results import Z_90

_TRIED = 100


def require_a_start(posterior: Posterior) -> None:
    """At the initial values, or else at some draw from the prior."""
    if fault := fault_at_start(posterior):
        random = np.random.default_rng(0)
        others = posterior.draw_within_bounds(_TRIED, random) if posterior.has_priors else ()
        if not any(np.isfinite(posterior.log_density(point)) for point in others):
            raise EstimationError(fault)


def estimate_at_origin(
    posterior: Posterior, effort: Effort, on_progress: OnProgress, mode: Mode | None = None
) -> OriginEstimate:
    if not posterior.parameters:
        posterior.evaluate(posterior.initial)
        return OriginEstimate(posterior.initial[None])
    if not (mode or effort.thorough or effort.draws):
        return OriginEstimate(nearest_peak(posterior, on_progress)[None])
    mode = mode or posterior_mode(posterior, on_progress)
    if not effort.draws:
        return OriginEstimate(mode.point[None], warnings=mode.warnings)
    require_priors(posterior)
    sampling, density = Sampling(draws=effort.draws, seed=effort.seed), posterior.log_density
    kept = np.array(
        [run_chain(density, posterior.space, mode, sampling, i, on_progress).draws for i in (0, 1)]
    )
    converged = all(mixing(kept[..., i]).is_enough for i in range(kept.shape[2]))
    points = evenly_spaced(np.concatenate(kept), POINTS_AT_AN_ORIGIN)
    return OriginEstimate(points, None, converged, mode.warnings)


def bands_around(posterior: Posterior, point: Floats, on_progress: OnProgress) -> ParameterBands:
    """Those of the normal approximation at the mode, in coordinates free of the bounds."""
    space = posterior.space
    centre, deviations = free_spread(posterior.log_density, space, point, on_progress)
    is_interval = np.isfinite(space.lower) & np.isfinite(space.upper)
    ends = centre + Z_90 * np.outer([-1, 1], deviations)
    ends = np.where(is_interval, np.clip(ends, 1e-9, np.pi / 2 - 1e-9), ends)
    return ParameterBands(
        [parameter.name for parameter in posterior.parameters],
        [parameter.label for parameter in posterior.parameters],
        np.array([point, *(space.bounded(end)[0] for end in ends)]).T,
    )
