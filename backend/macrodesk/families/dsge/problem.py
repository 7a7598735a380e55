"""A DSGE model and a sample of data, checked against each other."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import cast

import numpy as np
import pandas as pd

from macrodesk.arrays import Floats, Indices
from macrodesk.bayes.metropolis import Sampling
from macrodesk.dsge.estimation import require_estimable, require_priors
from macrodesk.dsge.options import LikelihoodOptions
from macrodesk.dsge.posterior import Posterior, require_observables
from macrodesk.errors import DataError, EstimationError, listed
from macrodesk.families.dsge import origins
from macrodesk.families.dsge.checks import check_before_sampling
from macrodesk.families.dsge.estimation import DsgeEstimation
from macrodesk.families.dsge.model import DsgeModel
from macrodesk.families.dsge.stages import run_sampling_job, stored_mode
from macrodesk.families.family import Family
from macrodesk.families.interface import (
    Effort,
    OnProgress,
    OriginEstimate,
    ParameterBands,
    ProblemData,
)
from macrodesk.families.registry import family_of
from macrodesk.families.stages import Progress, StageJob, Stored, stored_chains
from macrodesk.families.state_space import StateSpaceProblem
from macrodesk.forecasting.results import Checks, Summary
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.forecasting.state_space_forecast import StateSpaceForecaster
from macrodesk.language.model import WEIGHT, Model
from macrodesk.series.databank import Data, Databank
from macrodesk.series.prepared import Prepared, choose_sample, require_series
from macrodesk.series.trends import TrendChoices
from macrodesk.series.window import Window
from macrodesk.statespace.system import StateSpace

_UNDATED = "The data needs periods, such as 2005Q1, in its first column."


class DsgeProblem(StateSpaceProblem):
    """`as_given` takes the rows as Dynare does: dated or not, with any empty ones at the ends."""

    model: Model

    def __init__(
        self,
        linked: DsgeModel,
        table: ProblemData,
        start: str | None = None,
        end: str | None = None,
        as_given: bool = False,
    ) -> None:
        self.model, self.recipe, self.form = linked.model, linked.recipe, linked.form
        self._kind = linked.kind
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
        self.posterior = self._posterior_on(self.observables.to_numpy(), first_row)
        self.data = self.posterior.data

    def _posterior_on(self, data: Floats, first_row: int) -> Posterior:
        for row in (row for row in self.model.estimated if row.kind == "weight"):
            message = f"'{WEIGHT}' needs the option 'dsge_var' in the 'estimation' command."
            raise self.model.source.error(message, row.position)
        return Posterior(self.model, data, first_row)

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
        # These callers choose the parameters themselves, even of a model that estimates none.
        make = cast(
            "type[DsgeProblem]",
            DsgeProblem if linked.kind == "calibrated" else linked.family.problem,
        )
        if join and (names := linked.recipe.joins()):
            return make(linked, Databank.of(table, join(names)), start, end)
        return make(linked, table, start, end, as_given=not (linked.own_recipe or start or end))

    @property
    def family(self) -> Family:
        return family_of(self._kind)

    @property
    def warnings(self) -> list[str]:
        """Without dates, a row of units or a spacer cannot be told from a missing period."""
        empty = [str(row) for row in self.sample[np.isnan(self.posterior.data).all(axis=1)]]
        remark = f"These rows of the data have no value, and count as periods: {listed(empty)}."
        return [remark] if empty and not self.is_dated else []

    def prepared(self, horizon: int = 0, trends: TrendChoices | None = None) -> Prepared:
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

    def system(self, point: Floats) -> StateSpace:
        return self.posterior.system(point)

    def usual_point(self) -> Floats:
        return self.posterior.initial

    @property
    def forward(self) -> Indices:
        return self.posterior.state_space.forward

    def anticipation(self, point: Floats, system: StateSpace) -> Floats:
        return self.posterior.state_space.anticipation(point, system)

    def run_stage(self, job: StageJob) -> Stored:
        return run_sampling_job(self.posterior, job)

    def fitted(self, sampling: Sampling, stored: Stored) -> DsgeEstimation:
        chains = stored_chains(stored, sampling.chains)
        return DsgeEstimation.of(self, stored_mode(stored), chains, sampling)

    def restored(
        self, sampling: Sampling, stored: Stored, summary: Callable[[], Summary]
    ) -> DsgeEstimation:
        return DsgeEstimation(self, summary(), stored_chains(stored, sampling.chains))

    def estimate(
        self,
        sampling: Sampling,
        on_progress: Progress = lambda *_: None,
        given: Stored | None = None,
        in_parallel: bool = True,
    ) -> DsgeEstimation:
        require_priors(self.posterior)
        return cast(DsgeEstimation, super().estimate(sampling, on_progress, given, in_parallel))

    def require_estimable(self, sampling: Sampling | None = None) -> None:
        (require_estimable if sampling else origins.require_a_start)(self.posterior)

    def forecast_check(self) -> Callable[[ForecastSettings], object]:
        return lambda settings: StateSpaceForecaster(self, settings).check(self.posterior.initial)

    def checks_before_sampling(self) -> Checks:
        return self._checks

    @cached_property
    def _checks(self) -> Checks:
        return check_before_sampling(self.posterior)

    def require_parameters(self) -> None:
        if not self.posterior.parameters:
            raise EstimationError(f"{self.model.source.name} estimates no parameters.")

    def estimate_at_origin(self, effort: Effort, on_progress: OnProgress) -> OriginEstimate:
        return origins.estimate_at_origin(self.posterior, effort, on_progress)

    def parameter_bands(self, effort: Effort, on_progress: OnProgress) -> ParameterBands:
        found = self.estimate_at_origin(effort, lambda share: on_progress(share / 2))
        return origins.bands_around(
            self.as_chosen(found).posterior,
            found.points[0],
            lambda share: on_progress(0.5 + share / 2),
        )

    def as_chosen(self, estimate: OriginEstimate) -> "DsgeProblem":
        """With any setting that the estimate chose on a grid."""
        return self


def posterior_of(
    linked: DsgeModel, table: pd.DataFrame, start: str | None = None, end: str | None = None
) -> Posterior:
    return DsgeProblem.of_any(linked, table, start, end).posterior
