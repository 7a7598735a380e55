"""The log posterior of a DSGE model, given data for its observables."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.bayes.priors import JointPrior
from macrodesk.bayes.space import Space
from macrodesk.dsge.options import LikelihoodOptions, var_lags
from macrodesk.dsge.parameters import estimated_parameters
from macrodesk.dsge.state_space import ParameterisedStateSpace
from macrodesk.errors import DataError, EstimationError, SolutionError, counted
from macrodesk.language.model import Model
from macrodesk.statespace.likelihood import SingularError, log_likelihood
from macrodesk.statespace.system import StateSpace


class Evaluation(NamedTuple):
    log_likelihood: float
    log_prior: float

    @property
    def log_posterior(self) -> float:
        return self.log_likelihood + self.log_prior


def require_observables(model: Model) -> None:
    if model.estimation_obstacle:
        raise model.estimation_obstacle
    if not model.observables:
        raise EstimationError(f"{model.source.name} has no 'varobs' statement.")


class Posterior:
    """Keeps nothing from one evaluation to the next.

    `data` is periods by `model.observables`, with NaN for a gap. `first_row` is the number of its
    first period in the data file, by default `first_obs`.
    """

    is_for_a_var = False

    def __init__(self, model: Model, data: Floats, first_row: int | None = None) -> None:
        require_observables(model)
        if var_lags(model) and not self.is_for_a_var:
            message = "'dsge_var' is not supported by the DSGE model's own likelihood."
            raise model.source.error(message, model.estimation.position)
        self.model = model
        self.options = LikelihoodOptions.of(model)
        self.parameters = estimated_parameters(model)
        self.initial = np.array([parameter.initial for parameter in self.parameters])
        self.space = Space(
            np.array([parameter.lower for parameter in self.parameters]),
            np.array([parameter.upper for parameter in self.parameters]),
        )
        self._lower, self._upper = self._truncated_bounds()
        priors = [parameter.prior for parameter in self.parameters if parameter.prior]
        self._prior = JointPrior(priors) if priors else None
        self.has_priors = bool(priors)

        self.state_space = ParameterisedStateSpace(
            model, self.initial, self.options.initial_variance, self.options.diffuse
        )
        if self.state_space.grows:
            self.options = replace(self.options, diffuse=True, initial_variance=None)
        self._slopes = model.trend_formulas and model.trend_formulas.compiled()
        self._first_row = self.options.first_observation if first_row is None else first_row
        self._require_enough_shocks()
        self._given, self.data = data, self._checked(data)
        self._means = np.nanmean(self.data, axis=0)

    def __reduce__(self) -> tuple[type["Posterior"], tuple[object, ...]]:
        return Posterior, (self.model, self._given, self._first_row)

    def system(self, point: Floats) -> StateSpace:
        system, values = self.state_space.at(point)
        if self.options.demean:
            system.steady_state[system.observed] = self._means
        return replace(system, trend=self._trend(self._slopes(values))) if self._slopes else system

    def evaluate(self, point: Floats) -> Evaluation:
        """Raises a `SolutionError` that says why, where the density is zero."""
        inside = (point >= self._lower) & (point <= self._upper)
        if not inside.all():
            name = self.parameters[int(np.argmin(inside))].name
            raise SolutionError(f"{name} is outside its bounds, or far in the tail of its prior.")
        likelihood = self._likelihood(point)
        evaluation = Evaluation(likelihood, self._prior.log_density(point) if self._prior else 0.0)
        if not math.isfinite(evaluation.log_posterior):
            part = "prior" if math.isfinite(likelihood) else "likelihood"
            raise SolutionError(f"The log {part} is not finite at these parameter values.")
        return evaluation

    def require_likelihood(self, point: Floats) -> None:
        """Raises a `SolutionError` where the model cannot filter the data, whatever the priors."""
        self._likelihood(point)

    def log_parts(self, point: Floats) -> tuple[float, float]:
        try:
            return self.evaluate(point)
        except SolutionError:
            return -math.inf, -math.inf

    def log_density(self, point: Floats) -> float:
        return float(sum(self.log_parts(point)))

    def draw_prior(self, count: int, random: np.random.Generator) -> Floats:
        """Rows from the priors as written, some of which the bounds may rule out."""
        priors = [parameter.prior for parameter in self.parameters if parameter.prior]
        return np.array([prior.quantile(random.random(count)) for prior in priors]).T.copy()

    def draw_within_bounds(self, count: int, random: np.random.Generator) -> Floats:
        return np.array([p.prior_quantiles(random.random(count)) for p in self.parameters]).T.copy()

    @property
    def counted(self) -> Floats:
        """The periods whose density the likelihood is."""
        return self.data[self.options.presample :]

    def _likelihood(self, point: Floats) -> float:
        try:
            return log_likelihood(self.system(point), self.data, self.options.presample)
        except SingularError as error:
            raise SolutionError(
                "The model is stochastically singular: it ties the observable "
                f"'{self.model.observables[error.observable]}' exactly to the other observables "
                "and their past. Give it a measurement error, add a shock, or do not observe it."
            ) from None

    def _trend(self, slopes: Floats) -> Floats:
        """As in Dynare, time counts from the data file's first row, unless the data is demeaned."""
        options = self.options
        first = (1 - len(self.data)) / 2 if options.demean else self._first_row
        return np.array([first * slopes, slopes])

    def _truncated_bounds(self) -> tuple[Floats, Floats]:
        """Dynare cuts `prior_trunc` off each tail, and does not rescale the density."""
        lower, upper = self.space.lower.copy(), self.space.upper.copy()
        if tail := self.options.prior_truncation:
            for i, parameter in enumerate(self.parameters):
                if parameter.prior:
                    lower[i] = max(lower[i], parameter.prior.quantile(tail))
                    upper[i] = min(upper[i], parameter.prior.quantile(1 - tail))
        return lower, upper

    def _require_enough_shocks(self) -> None:
        observables = self.model.observables
        shocks, errors = self.state_space.shocks.active(), self.state_space.errors.active()
        if len(observables) > len(shocks) + len(errors):
            raise EstimationError(
                "There are more observables than shocks and measurement errors: "
                f"{counted(len(observables), 'observable')} ({', '.join(observables)}), but "
                f"{counted(len(shocks), 'shock')} with a variance ({', '.join(shocks) or 'none'}) "
                f"and {counted(len(errors), 'measurement error')}. The likelihood would be "
                "singular. Add shocks or measurement errors, or observe less."
            )

    def _checked(self, data: Floats) -> Floats:
        for name, column in zip(self.model.observables, data.T, strict=True):
            if np.isnan(column).all():
                raise DataError(f"The observable '{name}' has no value in the sample.")
            if self.options.take_logs_of_data and (column <= 0).any():
                raise DataError(f"'loglinear' takes the log of '{name}', which is not positive.")
        if len(data) <= self.options.presample:
            raise DataError(f"The presample takes up all {counted(len(data), 'period')} of data.")
        return np.ascontiguousarray(np.log(data) if self.options.take_logs_of_data else data)
