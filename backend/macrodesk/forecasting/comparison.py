"""Compares models that were estimated on the same data, by their marginal likelihoods."""

import hashlib
from collections.abc import Mapping

import numpy as np
from scipy import special

from macrodesk.arrays import Floats
from macrodesk.errors import EstimationError
from macrodesk.forecasting.results import ComparedModel, Comparison, Evidence, Summary

ESTIMATORS = {
    "smc": "sequential Monte Carlo",
    "harmonic_mean": "the modified harmonic mean",
    "laplace": "the Laplace approximation",
}


def compare_models(
    summaries: Mapping[str, Summary | Evidence],
    priors: Mapping[str, float] | None = None,
    estimator: str | None = None,
) -> Comparison:
    """`priors` are the models' prior odds, equal by default.

    `estimator` is smc, harmonic_mean or laplace: by default, the first that every model has.
    """
    if len(summaries) < 2:
        raise EstimationError("A comparison needs at least two estimations.")
    odds = np.array([(priors or {}).get(name, np.nan if priors else 1.0) for name in summaries])
    if not (np.isfinite(odds) & (odds > 0)).all():
        raise EstimationError("Give each model prior odds above zero, or give none.")
    if estimator not in (None, *ESTIMATORS):
        raise EstimationError(f"The estimator is one of {', '.join(ESTIMATORS)}.")
    evidence = {}
    for name, summary in summaries.items():
        found = summary.evidence if isinstance(summary, Summary) else summary
        if isinstance(summary, Summary) and summary.autoregression and found is None:
            raise EstimationError(f"'{name}' has no prior, and so no marginal likelihood.")
        if found is None:
            raise EstimationError(
                f"'{name}' has no marginal likelihood. Estimate it again or, if it is an "
                "equation system, compare it by a forecast evaluation."
            )
        evidence[name] = found.model_dump()
        if found.exact is not None:
            evidence[name] |= dict.fromkeys(ESTIMATORS, found.exact)
        first = next(iter(evidence))
        if evidence[name]["data_key"] != evidence[first]["data_key"]:
            raise EstimationError(
                f"'{first}' and '{name}' were estimated on different series or periods, so their "
                "marginal likelihoods cannot be compared. A VAR's first lags are not among its "
                "periods."
            )
    wanted = ["exact", *([estimator] if estimator else ESTIMATORS)]
    shared = [kind for kind in wanted if all(e[kind] is not None for e in evidence.values())]
    if not shared:
        raise EstimationError(
            f"Not every model has an estimate by {estimator or ' or '.join(ESTIMATORS)}."
        )
    values = np.array([each[shared[0]] for each in evidence.values()])
    rough = [name for name, s in summaries.items() if isinstance(s, Summary) and not s.converged]
    probabilities = special.softmax(values + np.log(odds))
    return Comparison(
        estimator=shared[0],
        models=[
            ComparedModel(
                name=name,
                log_marginal_likelihood=values[i],
                standard_error=evidence[name].get(f"{shared[0]}_error"),
                log_bayes_factor=values[i] - values.max(),
                prior_probability=odds[i] / odds.sum(),
                probability=probabilities[i],
                converged=name not in rough,
            )
            for i, name in enumerate(summaries)
        ],
        warnings=[f"'{name}' has not converged, so its figure is only rough." for name in rough],
    )


def data_key(counted: Floats) -> str:
    """Marginal likelihoods compare only where this is the same."""
    # Models may name and order the same series differently.
    columns = sorted(" ".join(f"{value:.8g}" for value in column) for column in counted.T)
    return hashlib.sha256("\n".join(columns).encode()).hexdigest()[:16]
