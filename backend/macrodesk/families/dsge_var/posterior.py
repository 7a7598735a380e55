"""The log posterior of a DSGE-VAR, as a function of the DSGE model's parameters."""

import math
from dataclasses import replace

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.dsge.options import var_lags
from macrodesk.dsge.posterior import Posterior
from macrodesk.errors import EstimationError, SolutionError, counted
from macrodesk.families.dsge_var.prior import DsgePrior
from macrodesk.families.dsge_var.settings import DsgeVar
from macrodesk.language.model import WEIGHT, Estimated, Model
from macrodesk.var.regression import require_periods, require_variation, usable_periods

_FEWEST_PERIODS = 8
# An estimated weight is uniform from its bound up to this far above it.
_WEIGHT_RANGE = 10.0
_GRID_OVER_BOUND = (1.0, 1.5, 2.0, 3.0, 5.0, 10.0, 25.0)


class DsgeVarPosterior(Posterior):
    """Without a `form` it follows the file's options, and Dynare's count of the periods.

    `grid` has the weights to choose from, if any, and until then the first is in force.
    """

    is_for_a_var = True

    def __init__(self, model: Model, data: Floats, first_row: int, form: DsgeVar | None) -> None:
        self._arguments, self.is_dynare = (model, data, first_row, form), form is None
        self.lags, names = form.lags if form else var_lags(model), model.observables
        require_periods(
            data, names, self.lags, _FEWEST_PERIODS, "a DSGE-VAR", "Use fewer lags or more data."
        )
        self.prior = DsgePrior(data, self.lags, self.is_dynare)
        self.grid = self._grid(form)
        weight = self.grid[0] if self.grid else _asked_weight(model, form)
        if form:
            model = self._with_weight_row(model, is_estimated=weight is None)
        super().__init__(model, data, first_row)
        _require_suitable(self)
        require_variation(self.data, names, self.lags)
        # Under `loglinear`, this is now the data's logarithm.
        self.prior = DsgePrior(self.data, self.lags, self.is_dynare)
        self.fixed_weight = weight
        kinds = [row.kind for row in model.estimated]
        self._place = kinds.index("weight") if weight is None else -1
        for each in (*self.grid, weight):
            if each is not None and (fault := self._fault_of(each)):
                raise EstimationError(fault)
        if weight is None and (fault := self._fault_of(self.parameters[self._place].upper)):
            raise EstimationError(f"The prior of '{WEIGHT}' leaves no room. {fault}")

    def __reduce__(self) -> tuple[type[Posterior], tuple[object, ...]]:
        return DsgeVarPosterior, self._arguments

    @property
    def counted(self) -> Floats:
        rows = self.data[usable_periods(self.data, self.lags)]
        # Dynare's count makes the density one that compares with no other.
        return np.vstack([rows, np.full((self.lags * self.is_dynare, rows.shape[1]), np.inf)])

    def weight(self, point: Floats) -> float:
        return float(point[self._place]) if self.fixed_weight is None else self.fixed_weight

    def _likelihood(self, point: Floats) -> float:
        if fault := self._fault_of(self.weight(point)):
            raise SolutionError(fault)
        return self.prior.log_likelihood(self.system(point), self.weight(point))

    def _fault_of(self, weight: float) -> str | None:
        if weight >= (least := self.prior.least_weight):
            return None
        size = len(self.model.observables)
        return (
            f"The DSGE-VAR weight {weight:g} is below its bound of {_rounded_up(least):g}, under "
            f"which the prior is improper: (k + n)/T with {size * self.lags + 1} regressors, "
            f"{counted(size, 'observable')} and {self.prior.periods} periods. Raise the weight, "
            "or use fewer lags or a longer sample."
        )

    def _grid(self, form: DsgeVar | None) -> list[float]:
        if form is None or form.weight != "grid":
            return []
        spread = [_rounded_up(times * self.prior.least_weight) for times in _GRID_OVER_BOUND]
        return sorted({float(weight) for weight in form.grid}) or [*spread, math.inf]

    def _with_weight_row(self, model: Model, is_estimated: bool) -> Model:
        task, least, nan = model.estimation, self.prior.least_weight, math.nan
        ends = (nan, nan, least, least + _WEIGHT_RANGE)
        row = Estimated(
            "weight", (WEIGHT,), least + 1, nan, nan, "uniform_pdf", ends, task.position
        )
        rows = [each for each in task.estimated if each.kind != "weight"]
        return replace(model, estimation=replace(task, estimated=(*rows, *[row] * is_estimated)))


def _asked_weight(model: Model, form: DsgeVar | None) -> float | None:
    """None if it is estimated."""
    if form:
        return None if form.weight == "estimate" else float(form.weight)
    task = model.estimation
    text, has_row = task.options["dsge_var"], any(r.kind == "weight" for r in task.estimated)
    if bool(text) == has_row:
        message = f"give 'dsge_var' a value, or estimate '{WEIGHT}' in 'estimated_params'"
        raise model.source.error(message + ", not both" * has_row + ".", task.position)
    if has_row:
        return None
    return math.inf if text.lower() == "inf" else model.real_option(task, "dsge_var", 0.0)


def _require_suitable(posterior: DsgeVarPosterior) -> None:
    model = posterior.model
    if model.trend_formulas:
        message = "a DSGE-VAR cannot have 'observation_trends'. Detrend the data instead."
        raise model.source.error(message, model.estimation.position)
    if posterior.options.presample and posterior.is_dynare:
        message = "a DSGE-VAR has no 'presample'. Use 'first_obs' to start later."
        raise model.source.error(message, model.estimation.position)


def _rounded_up(weight: float) -> float:
    return math.ceil(100 * weight) / 100
