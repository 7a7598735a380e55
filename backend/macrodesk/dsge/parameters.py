"""The estimated parameters of a model: priors, bounds and starting values."""

import math
from dataclasses import dataclass

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.bayes.priors import Prior, make_prior
from macrodesk.dsge.covariance import calibrated_covariance
from macrodesk.language.model import Estimated, Model

_NATURAL_RANGE = {
    "parameter": (-math.inf, math.inf),
    "stderr": (0, math.inf),
    "corr": (-1, 1),
    "weight": (0, math.inf),
}


@dataclass(frozen=True)
class Parameter:
    """`prior` is None in a file written for maximum likelihood."""

    name: str
    label: str
    prior: Prior | None
    initial: float
    calibrated: float
    lower: float
    upper: float

    def prior_quantiles(self, shares: Floats) -> Floats:
        """Of the prior as the bounds cut it."""
        assert self.prior is not None
        low, high = self.prior.share_below(self.lower), self.prior.share_below(self.upper)
        return np.asarray(self.prior.quantile(low + shares * (high - low)))


def estimated_parameters(model: Model) -> tuple[Parameter, ...]:
    with_prior = [row for row in model.estimated if row.shape]
    parameters = []
    for row in model.estimated:
        try:
            if with_prior and not row.shape:
                raise ValueError("it has no prior, though others do.")
            parameters.append(_parameter(model, row))
        except (ValueError, OverflowError) as error:
            raise model.source.error(f"{row.name}: {error}", row.position) from None
    return tuple(parameters)


def prior_point(model: Model, kind: str) -> dict[str, float]:
    """The `prior_mean` or `prior_mode` by name. Without priors, either is the initial values."""
    point = {}
    for parameter in estimated_parameters(model):
        point[parameter.name] = parameter.initial
        if prior := parameter.prior:
            point[parameter.name] = prior.mean if kind == "prior_mean" else prior.mode
    return point


def _parameter(model: Model, row: Estimated) -> Parameter:
    prior = make_prior(row.shape, *row.prior_fields) if row.shape else None
    lower, upper = _NATURAL_RANGE[row.kind]
    lower, upper = float(np.fmax(lower, row.lower)), float(np.fmin(upper, row.upper))
    if prior:
        lower, upper = max(lower, prior.lower), min(upper, prior.upper)
    initial, calibrated = row.initial, calibrated_value(model, row)
    if math.isnan(initial) and (model.use_calibration or prior is None):
        initial = calibrated
    if math.isnan(initial) and prior:
        stated_mean = row.prior_fields[0]
        initial = prior.mean if prior.family == "uniform" else stated_mean
    if not lower < upper:
        raise ValueError(f"its bounds and prior leave no room, from {lower:g} to {upper:g}.")
    if not lower <= initial <= upper:
        raise ValueError(f"the initial value {initial:g} is not between {lower:g} and {upper:g}.")
    return Parameter(row.name, _label(model, row), prior, initial, calibrated, lower, upper)


def calibrated_value(model: Model, row: Estimated) -> float:
    calibration = model.estimation.calibration
    if row.kind == "weight":
        return math.nan
    if row.kind == "parameter":
        return float(calibration.values[model.slot(row.names[0])])
    names = model.shocks if row.names[0] in model.shocks else model.observables
    covariance = calibrated_covariance(names, calibration.moments)
    i, j = names.index(row.names[0]), names.index(row.names[-1])
    scale = math.sqrt(covariance[i, i] * covariance[j, j])
    if scale == 0:
        return math.nan
    return math.sqrt(covariance[i, i]) if row.kind == "stderr" else covariance[i, j] / scale


def _label(model: Model, row: Estimated) -> str:
    if row.kind == "weight":
        return "Weight of the DSGE prior"
    labels = " and ".join(model.label(name) for name in row.names)
    if row.kind == "parameter":
        return labels
    if row.names[0] in model.shocks:
        return f"{labels}: {'size of shock' if row.kind == 'stderr' else 'correlation'}"
    return f"{labels}: {'measurement error' if row.kind == 'stderr' else 'error correlation'}"
