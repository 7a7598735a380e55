"""The projection model's main coefficients, at their posterior mode on a country's data."""

from collections.abc import Callable, Container

import numpy as np
from scipy.optimize import minimize

from macrodesk.arrays import Floats
from macrodesk.bayes.priors import JointPrior
from macrodesk.dsge.parameters import estimated_parameters
from macrodesk.errors import SolutionError
from macrodesk.language.model import Model
from macrodesk.statespace.likelihood import log_likelihood
from macrodesk.statespace.system import StateSpace

# In the prior's standard deviations: how far the search may go, and its step for a slope.
_REACH, _STEP = 4.0, 1e-4
_ITERATIONS, _UNSOLVED = 25, 1e6


def posterior_mode(
    model: Model,
    system_with: Callable[[dict[str, float]], StateSpace],
    data: Floats,
    fixed: Container[str],
) -> dict[str, float]:
    """Of the coefficients that have a prior and are not `fixed`. The shocks keep their sizes."""
    priors = {
        each.name: each.prior
        for each in estimated_parameters(model)
        if each.prior and each.name in model.parameters and each.name not in fixed
    }
    if not priors:
        return {}
    joint = JointPrior(list(priors.values()))
    mean, deviation, lower, upper = np.array(
        [(each.mean, each.deviation, each.lower, each.upper) for each in priors.values()]
    ).T

    def values_at(scores: Floats) -> dict[str, float]:
        return dict(zip(priors, (mean + deviation * scores).tolist(), strict=True))

    def loss(scores: Floats) -> float:
        try:
            fit = log_likelihood(system_with(values_at(scores)), data)
        except SolutionError:
            return _UNSOLVED
        return -fit - joint.log_density(mean + deviation * scores)

    bounds = (0.99 * (np.array([lower, upper]) - mean) / deviation).clip(-_REACH, _REACH).T
    options = {"maxiter": _ITERATIONS, "eps": _STEP, "ftol": 1e-6}
    return values_at(minimize(loss, 0 * mean, method="L-BFGS-B", bounds=bounds, options=options).x)
