"""A model and a sample of data, checked against each other."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from macrodesk.arrays import Floats
from macrodesk.dsge.options import LikelihoodOptions
from macrodesk.dsge.posterior import Posterior, require_observables
from macrodesk.errors import DataError
from macrodesk.forecasting.linked import LinkedModel
from macrodesk.series.prepared import Prepared, choose_sample, prepare, require_series


class Problem:
    """Making one names anything missing or mismatched, before any sampling."""

    def __init__(
        self,
        linked: LinkedModel,
        table: pd.DataFrame,
        start: str | None = None,
        end: str | None = None,
    ) -> None:
        self.model, self.recipe = linked.model, linked.recipe
        require_observables(self.model)
        if not isinstance(table.index, pd.PeriodIndex):
            raise DataError("The data needs periods, such as 2005Q1, in its first column.")
        if start is None and end is None:
            table = table.iloc[LikelihoodOptions.of(self.model).rows(len(table))]
        self._table = table
        self.sample = choose_sample(self.recipe, table, start, end)
        self.observables = self.prepared().observables()[list(self.model.observables)]
        self.posterior = Posterior(self.model, self.observables.to_numpy())

    def prepared(self, horizon: int = 0, trends: Mapping[str, float] | None = None) -> Prepared:
        return prepare(self.recipe, self._table, self.sample, horizon, trends)

    def to_filter(self, observed: Floats) -> Floats:
        """Observables as the filter sees them, which under `loglinear` is in logs."""
        return np.log(observed) if self.posterior.options.take_logs_of_data else observed

    def from_filter(self, observed: Floats) -> Floats:
        return np.exp(observed) if self.posterior.options.take_logs_of_data else observed


def posterior_of(
    linked: LinkedModel, table: pd.DataFrame, start: str | None = None, end: str | None = None
) -> Posterior:
    """Also takes a Dynare data file, which holds the observables themselves and may be undated."""
    model = linked.model
    require_observables(model)
    columns = set(table.columns)
    if columns >= set(model.observables) and not columns >= set(linked.recipe.needs()):
        linked = LinkedModel(model)
    require_series(linked.recipe, list(table.columns))
    if linked.own_recipe or start or end:
        return Problem(linked, table, start, end).posterior
    rows = LikelihoodOptions.of(model).rows(len(table))
    return Posterior(model, table[list(model.observables)].to_numpy()[rows])
