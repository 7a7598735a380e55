"""What can be told before sampling: whether the data suits the model, and how the prior fares."""

from collections import Counter

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.dsge.posterior import Posterior
from macrodesk.errors import (
    ExplosiveError,
    IndeterminateError,
    NoSteadyStateError,
    SolutionError,
)
from macrodesk.forecasting.results import Checks, ObservableCheck
from macrodesk.results import finite_or_none
from macrodesk.statespace.moments import autocovariances
from macrodesk.statespace.system import StateSpace

_PRIOR_DRAWS = 500
_DRAWS_WITH_MOMENTS = 100
_SCALE_RATIO = 10.0
_FEWEST_TO_COMPARE = 5
_MEAN_ERRORS = 4.0
_WORRYING_SHARE = 0.2


def check_before_sampling(posterior: Posterior) -> Checks:
    outcomes: Counter[type[SolutionError] | None] = Counter()
    moments: list[Floats] = []
    for point in _prior_points(posterior):
        try:
            system = posterior.system(point)
        except SolutionError as error:
            outcomes[type(error)] += 1
            continue
        outcomes[None] += 1
        if len(moments) < _DRAWS_WITH_MOMENTS:
            moments.append(_moments(system, posterior.data))
    try:
        initial = _moments(posterior.system(posterior.initial), posterior.data)
    except SolutionError:
        initial = np.full((2, posterior.data.shape[1]), np.nan)
    # [draw, mean or deviation, observable]
    prior = np.array(moments or [initial])

    rows, warnings, common = [], [], _common_factor(posterior.data, initial[1])
    for i, name in enumerate(posterior.model.observables):
        column = posterior.data[~np.isnan(posterior.data[:, i]), i]
        rows.append(
            ObservableCheck(
                name=name,
                data_mean=float(column.mean()),
                data_deviation=float(column.std()),
                model_mean=finite_or_none(initial[0, i]),
                model_deviation=finite_or_none(initial[1, i]),
            )
        )
        warnings += _mismatches(name, column, initial[:, i], prior[..., i], common)
    total = outcomes.total()
    shares = {kind: count / total for kind, count in outcomes.items()}
    unsolved = 1 - shares.get(None, 0.0) if total else 0.0
    if unsolved > _WORRYING_SHARE:
        warnings.append(
            f"{unsolved:.0%} of the prior has no unique stable solution. The prior that counts is "
            "narrower than the one written, and the marginal likelihood is lower for it."
        )
    return Checks(
        observables=rows,
        prior_draws=total,
        unsolved_share=unsolved,
        explosive_share=shares.get(ExplosiveError, 0.0),
        indeterminate_share=shares.get(IndeterminateError, 0.0),
        no_steady_state_share=shares.get(NoSteadyStateError, 0.0),
        warnings=warnings,
    )


def _prior_points(posterior: Posterior) -> Floats:
    if not posterior.has_priors:
        return np.zeros((0, len(posterior.initial)))
    return posterior.draw_within_bounds(_PRIOR_DRAWS, np.random.default_rng(0))


def _moments(system: StateSpace, data: Floats) -> Floats:
    """Each observable's mean and standard deviation. Under a unit root it has neither."""
    variances = (
        autocovariances(system, system.observed, 0)[0] + system.error_covariance
    ).diagonal()
    centre = np.where(np.isnan(data), np.nan, system.centre(len(data)))
    total = np.maximum(variances, 0.0) + np.nanvar(centre, axis=0)
    return np.array([np.nanmean(centre, axis=0) + 0 * variances, np.sqrt(total)])


def _common_factor(data: Floats, deviations: Floats) -> float:
    """By how much most series differ from the model. Up to a point that is the size of its priors'
    shocks, which the data soon corrects, and no matter of units."""
    with np.errstate(all="ignore"):
        ratios = np.nanstd(data, axis=0) / deviations
    ratios = ratios[np.isfinite(ratios) & (ratios > 0)]
    factor = float(np.median(ratios)) if len(ratios) >= _FEWEST_TO_COMPARE else 1.0
    return factor if 1 / _SCALE_RATIO < factor < _SCALE_RATIO else 1.0


def _mismatches(
    name: str, column: Floats, initial: Floats, prior: Floats, common: float
) -> list[str]:
    prior = prior[np.isfinite(prior).all(axis=1)]
    deviation, warnings = column.std(), []
    if len(column) >= 8 and not np.ptp(column):
        return [
            f"'{name}' is constant over the sample, which drives its shocks to zero. Leave it out."
        ]
    if not len(prior) or len(column) < 8:
        return []
    typical = np.median(prior[:, 1])
    references = np.array([typical, initial[1] if np.isfinite(initial[1]) else typical])
    references = np.append(references, common * references)
    if deviation > _SCALE_RATIO * references.max() or deviation < references.min() / _SCALE_RATIO:
        warnings.append(
            f"The scale of '{name}' does not suit the model: its standard deviation is "
            f"{deviation:.3g} in the data, and {references[1]:.3g} at the initial values. Is one "
            "in per cent and the other a fraction, or one annual and the other quarterly?"
        )
    centred = column - column.mean()
    persistence = np.clip(centred[1:] @ centred[:-1] / (centred @ centred), 0.0, 0.99)
    error = deviation * np.sqrt((1 + persistence) / (1 - persistence) / len(column))
    low, high = prior[:, 0].min(), prior[:, 0].max()
    if max(low - column.mean(), column.mean() - high) > _MEAN_ERRORS * error:
        reach = f"{low:.3g}" if np.isclose(low, high) else f"from {low:.3g} to {high:.3g}"
        warnings.append(
            f"The mean of '{name}' does not suit the model: it is {column.mean():.3g} in the data, "
            f"and {reach} in the model. Demean the data, or add a constant to its equation."
        )
    return warnings
