"""The prior and posterior table, with the verdict on convergence."""

from collections.abc import Sequence

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.bayes.diagnostics import Mixing, mixing, verdict
from macrodesk.bayes.metropolis import Chain, Sampling
from macrodesk.bayes.mode import Mode
from macrodesk.dsge.parameters import Parameter
from macrodesk.forecasting.problem import Problem
from macrodesk.forecasting.results import ParameterEstimate, Summary, finite_or_none


def summarise(problem: Problem, mode: Mode, chains: Sequence[Chain], sampling: Sampling) -> Summary:
    parameters = problem.posterior.parameters
    draws = np.stack([chain.draws.T for chain in chains], axis=1)
    mixings = [mixing(mine) for mine in draws]
    converged, sentence = verdict([parameter.name for parameter in parameters], mixings)
    return Summary(
        first_period=str(problem.sample[0]),
        last_period=str(problem.sample[-1]),
        draws=sampling.length * sampling.chains,
        chains=sampling.chains,
        acceptance=[chain.acceptance for chain in chains],
        log_posterior_at_mode=mode.log_density,
        converged=converged,
        verdict=sentence,
        warnings=[*problem.model.warnings, *mode.warnings],
        parameters=list(map(_estimate, parameters, mode.point, draws, mixings)),
    )


def _estimate(parameter: Parameter, mode: float, draws: Floats, mixed: Mixing) -> ParameterEstimate:
    assert parameter.prior is not None
    low, median, high = np.percentile(draws, [5, 50, 95])
    return ParameterEstimate(
        name=parameter.name,
        label=parameter.label,
        prior=parameter.prior.family,
        prior_mean=parameter.prior.mean,
        prior_deviation=finite_or_none(parameter.prior.deviation),
        mode=mode,
        mean=float(draws.mean()),
        deviation=float(draws.std(ddof=1)),
        median=median,
        p05=low,
        p95=high,
        r_hat=mixed.r_hat,
        ess_bulk=mixed.ess_bulk,
        ess_tail=mixed.ess_tail,
        converged=mixed.is_enough,
    )
