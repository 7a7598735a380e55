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
from macrodesk.statespace.stacked import observable_deviations

_VOLATILITY_RATIO = 2.0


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
        warnings=[*problem.model.warnings, *mode.warnings, *_misfits(problem, mode)],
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


def _misfits(problem: Problem, mode: Mode) -> list[str]:
    """Bands are only as trustworthy as the volatility that the model gives each series."""
    posterior, model = problem.posterior, problem.model
    if posterior.options.initial_variance:
        return []
    actual = np.nanstd(posterior.data, axis=0)
    ratios = observable_deviations(posterior.system(mode.point)) / np.where(actual, actual, np.nan)
    warnings = []
    for off, consequence in (
        (ratios > _VOLATILITY_RATIO, "far more volatile than the data, so bands may be too wide"),
        (ratios < 1 / _VOLATILITY_RATIO, "far calmer than the data, so bands may be too narrow"),
    ):
        listed = ", ".join(
            f"{model.label(model.observables[i])} ({ratios[i]:.1f} times the standard deviation)"
            for i in np.flatnonzero(off)
        )
        if listed:
            warnings.append(f"The model is {consequence}, for {listed}.")
    return warnings
