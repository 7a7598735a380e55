"""The prior and posterior table, with the verdict on convergence and the marginal likelihood."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.bayes.diagnostics import Mixing, mixing, verdict
from macrodesk.bayes.evidence import harmonic_mean, tempered_mean
from macrodesk.bayes.metropolis import Chain, Sampling
from macrodesk.bayes.mode import Mode
from macrodesk.dsge.parameters import Parameter
from macrodesk.dsge.posterior import Posterior
from macrodesk.errors import listed
from macrodesk.forecasting.comparison import data_key
from macrodesk.forecasting.results import Checks, Evidence, ParameterEstimate, Summary
from macrodesk.results import finite_or_none
from macrodesk.statespace.stacked import observable_deviations

if TYPE_CHECKING:
    from macrodesk.families.dsge.problem import DsgeProblem

_VOLATILITY_RATIO = 2.0
# The data has taught little if the 90% interval keeps this share of the prior's, and stays put.
_WEAK_WIDTH, _WEAK_SHIFT = 0.8, 0.25
_EVIDENCE_GAP = 2.0


def summarise(
    problem: "DsgeProblem",
    mode: Mode,
    chains: Sequence[Chain],
    sampling: Sampling,
    checks: Checks | None = None,
) -> Summary:
    posterior, parameters = problem.posterior, problem.posterior.parameters
    checks = checks or problem.checks_before_sampling()
    draws = [np.array([chain.draws[:, i] for chain in chains]) for i in range(len(parameters))]
    mixings = [mixing(mine) for mine in draws]
    is_tempered = sampling.method == "smc"
    converged, sentence = verdict([p.name for p in parameters], mixings, is_tempered)
    evidence = evidence_of(posterior, mode, chains)
    weak = [p.name for p, mine in zip(parameters, draws, strict=True) if _is_weak(p, mine)]
    warnings = [*problem.model.warnings, *checks.warnings, *mode.warnings, *_misfits(problem, mode)]
    warnings += posterior.state_space.caveats(mode.point)
    if weak:
        warnings.append(
            f"Weakly identified: {listed(weak, 30)}. The data hardly moves or narrows the prior."
        )
    if (evidence.smc_error or evidence.harmonic_mean_error or 0) > _EVIDENCE_GAP / 2:
        warnings.append("The chains disagree on the marginal likelihood, so it is only rough.")
    return Summary(
        first_period=str(problem.sample[0]),
        last_period=str(problem.sample[-1]),
        method=sampling.method,
        draws=(sampling.particles if is_tempered else sampling.length) * sampling.chains,
        chains=sampling.chains,
        acceptance=[chain.acceptance for chain in chains],
        log_posterior_at_mode=mode.log_density,
        mode_searches=mode.peaks.tolist(),
        converged=converged,
        verdict=sentence,
        warnings=warnings,
        parameters=list(map(_estimate, parameters, mode.point, draws, mixings)),
        weakly_identified=weak,
        checks=checks,
        evidence=evidence,
    )


def evidence_of(posterior: Posterior, mode: Mode, chains: Sequence[Chain]) -> Evidence:
    harmonic, tempered = (np.nan, np.nan), (np.nan, np.nan)
    if chains:
        harmonic, tempered = harmonic_mean(chains, posterior.space), tempered_mean(chains)
    return Evidence(
        laplace=finite_or_none(mode.laplace),
        harmonic_mean=finite_or_none(harmonic[0]),
        harmonic_mean_error=finite_or_none(harmonic[1]),
        smc=finite_or_none(tempered[0]),
        smc_error=finite_or_none(tempered[1]),
        data_key=data_key(posterior.counted),
    )


def _is_weak(parameter: Parameter, draws: Floats) -> bool:
    low, median, high = parameter.prior_quantiles(np.array([0.05, 0.5, 0.95]))
    after = np.percentile(draws, [5, 50, 95])
    keeps_width = after[2] - after[0] > _WEAK_WIDTH * (high - low)
    return bool(keeps_width and abs(after[1] - median) < _WEAK_SHIFT * (high - low))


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


def _misfits(problem: "DsgeProblem", mode: Mode) -> list[str]:
    """Bands are only as trustworthy as the volatility that the model gives each series."""
    posterior, model = problem.posterior, problem.model
    if posterior.is_for_a_var:
        return []
    if posterior.options.initial_variance or posterior.options.diffuse or model.trend_formulas:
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
