"""A model and a sample of data, checked against each other."""

from collections.abc import Callable, Mapping
from copy import copy

import numpy as np
import pandas as pd

from macrodesk.arrays import Floats
from macrodesk.dsge.options import LikelihoodOptions
from macrodesk.dsge.posterior import Posterior, require_observables
from macrodesk.errors import DataError, listed
from macrodesk.forecasting.hybrid import posterior_for
from macrodesk.forecasting.linked import DsgeModel
from macrodesk.series.databank import Data, Databank
from macrodesk.series.prepared import Prepared, choose_sample, require_series
from macrodesk.series.window import Window
from macrodesk.var.forms import DsgeVar

_UNDATED = "The data needs periods, such as 2005Q1, in its first column."


class DsgeProblem:
    """Making one names anything missing or mismatched, before any sampling.

    `as_given` takes the rows as Dynare does: dated or not, with any empty ones at the ends.
    """

    def __init__(
        self,
        linked: DsgeModel,
        table: pd.DataFrame | Databank | Window,
        start: str | None = None,
        end: str | None = None,
        as_given: bool = False,
    ) -> None:
        self.model, self.recipe, self.form = linked.model, linked.recipe, linked.form
        require_observables(self.model)
        if isinstance(table, Window):
            self._window, self.is_dated, self.sample = table, True, table.sample
            # Only a trend, which counts from the data's first row, depends on where that is.
            stored = (
                choose_sample(self.recipe, table.data) if self.model.trend_formulas else self.sample
            )
            self._observe(
                self.prepared().observables(), int(stored.searchsorted(self.sample[0])) + 1
            )
            return
        data = table if isinstance(table, Databank) else None
        if isinstance(table, Databank):
            table = pd.DataFrame(index=choose_sample(self.recipe, table))
        self.is_dated = isinstance(table.index, pd.PeriodIndex)
        if not self.is_dated:
            if not as_given:
                raise DataError(_UNDATED)
            table = table.set_axis(pd.RangeIndex(1, len(table) + 1))
        all_periods = table.index
        if start is None and end is None:
            table = table.iloc[LikelihoodOptions.of(self.model).rows(len(table))]
            if data and len(table):
                start, end = str(table.index[0]), str(table.index[-1])
        self.sample = (
            table.index if as_given else choose_sample(self.recipe, data or table, start, end)
        )
        self._window = Window(data or table, self.sample)
        first_row = int(all_periods.searchsorted(self.sample[0])) + 1
        self._observe(table if as_given else self.prepared().observables(), first_row)

    def _observe(self, observables: pd.DataFrame, first_row: int) -> None:
        self.observables, self.first_row = observables[list(self.model.observables)], first_row
        self.posterior = posterior_for(
            self.model, self.observables.to_numpy(), first_row, self.form
        )

    @classmethod
    def of_any(
        cls,
        linked: DsgeModel,
        table: pd.DataFrame,
        start: str | None = None,
        end: str | None = None,
        join: Callable[[list[str]], Mapping[str, Data]] | None = None,
    ) -> "DsgeProblem":
        """Also takes a Dynare data file, which holds the observables themselves.

        `join` gives the other datasets, if the recipe is used and names any.
        """
        model = linked.model
        require_observables(model)
        columns = set(table.columns)
        if columns >= set(model.observables) and not columns >= set(linked.recipe.needs()):
            linked = DsgeModel(model, form=linked.form)
        require_series(linked.recipe, list(table.columns))
        if join and (names := linked.recipe.joins()):
            return cls(linked, Databank.of(table, join(names)), start, end)
        return cls(linked, table, start, end, as_given=not (linked.own_recipe or start or end))

    def with_weight(self, weight: float) -> "DsgeProblem":
        """The same DSGE-VAR, with the weight of its prior fixed."""
        assert self.form is not None
        other = copy(self)
        other.form = DsgeVar.checked("DSGE-VAR", lags=self.form.lags, weight=weight)
        other._observe(self.observables, self.first_row)
        return other

    @property
    def data(self) -> Floats:
        return self.posterior.data

    @property
    def warnings(self) -> list[str]:
        """Without dates, a row of units or a spacer cannot be told from a missing period."""
        empty = [str(row) for row in self.sample[np.isnan(self.posterior.data).all(axis=1)]]
        remark = f"These rows of the data have no value, and count as periods: {listed(empty)}."
        return [remark] if empty and not self.is_dated else []

    def prepared(self, horizon: int = 0, trends: Mapping[str, float] | None = None) -> Prepared:
        if not self.is_dated:
            raise DataError(_UNDATED)
        return self._window.prepared(self.recipe, horizon, trends)

    def future_labels(self, horizon: int) -> list[str]:
        return [str(self.sample[-1] + step) for step in range(1, horizon + 1)]

    def to_filter(self, observed: Floats) -> Floats:
        """Observables as the filter sees them, which under `loglinear` is in logs."""
        return np.log(observed) if self.posterior.options.take_logs_of_data else observed

    def from_filter(self, observed: Floats) -> Floats:
        return np.exp(observed) if self.posterior.options.take_logs_of_data else observed


def posterior_of(
    linked: DsgeModel, table: pd.DataFrame, start: str | None = None, end: str | None = None
) -> Posterior:
    return DsgeProblem.of_any(linked, table, start, end).posterior
