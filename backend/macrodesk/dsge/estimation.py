"""What precedes sampling: the checks on a model, and its posterior mode."""

import math
from collections.abc import Callable

import numpy as np

from macrodesk.bayes.mode import Mode, find_mode
from macrodesk.dsge.posterior import Posterior
from macrodesk.errors import EstimationError, SolutionError


def require_estimable(posterior: Posterior) -> None:
    if not any(parameter.prior for parameter in posterior.parameters):
        raise EstimationError(
            f"{posterior.model.source.name} has no 'estimated_params' block with priors."
        )
    try:
        posterior.evaluate(posterior.initial)
    except SolutionError as error:
        raise EstimationError(f"At the initial values of 'estimated_params': {error}") from None


def posterior_mode(
    posterior: Posterior, on_progress: Callable[[float], None] = lambda _: None
) -> Mode:
    """Searches from the initial values and, if they differ and are allowed, the calibration."""
    require_estimable(posterior)
    calibrated = np.array([parameter.calibrated for parameter in posterior.parameters])
    calibrated = np.where(np.isnan(calibrated), posterior.initial, calibrated)
    starts = [posterior.initial]
    if (calibrated != posterior.initial).any() and math.isfinite(posterior.log_density(calibrated)):
        starts.append(calibrated)
    return find_mode(posterior.log_density, posterior.space, starts, on_progress)
