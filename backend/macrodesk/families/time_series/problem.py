"""A country's data, and a family's equations on it."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeVar

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.bayes.metropolis import Sampling
from macrodesk.families.interface import (
    Effort,
    OnProgress,
    OriginEstimate,
    ParameterBands,
    Problem,
    ProblemData,
    bands_of,
)
from macrodesk.families.recipe_model import with_own_shocks
from macrodesk.families.stages import Stage, StageJob, Stored
from macrodesk.families.time_series.block import Sampler
from macrodesk.families.time_series.data import PanelReader
from macrodesk.families.time_series.estimation import TimeSeriesEstimation
from macrodesk.families.time_series.model import CountryModel
from macrodesk.families.time_series.nowcasts import (
    TARGETS,
    design_of,
    has_activity,
    indicator_names,
    indicators_of,
    observations_of,
    without,
)
from macrodesk.families.time_series.panel import Panel
from macrodesk.families.time_series.settings import CountryForm
from macrodesk.families.time_series.systems import Systems
from macrodesk.families.time_series.track_record import past_forecasts
from macrodesk.forecasting.model_data import ObservedNames
from macrodesk.forecasting.results import Forecast
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.nowcasting.indicators import Observations
from macrodesk.nowcasting.nowcaster import Method, Nowcaster, Reading
from macrodesk.series.databank import Databank
from macrodesk.series.maker import Maker
from macrodesk.series.prepared import Prepared
from macrodesk.series.trends import TrendChoices
from macrodesk.series.window import Window
from macrodesk.statistical.system import paired_places

Kept = TypeVar("Kept")

RECORD = Stage("record", "Scoring its past forecasts", 1, 0.7, is_quick=True)
# For a check, and at an origin of an evaluation.
_FEWEST_DRAWS, DRAWS_AT_AN_ORIGIN = 20, 400


class TimeSeriesProblem(Problem):
    """What is known past the sample is used only if the sample ends with the data. So a forecast
    from an earlier origin sees nothing after it."""

    form: CountryForm
    reads_on = True
    # How it nowcasts output, if it does. A pool sets that of its members.
    nowcast_method: Method | None = None
    always_nowcasts = False
    # Roles whose months it reads, beside those that it forecasts.
    further_months: tuple[str, ...] = ()

    def __init__(
        self,
        linked: CountryModel,
        table: ProblemData,
        start: str | None = None,
        end: str | None = None,
    ) -> None:
        data = Databank.of(table.data if isinstance(table, Window) else table)
        self.form, recipe = linked.form, linked.recipe_on(data)
        self.window = (
            table if isinstance(table, Window) else Window(data, linked.sample_of(data, start, end))
        )
        self.sample = self.window.sample
        self.ends_with_data = self.sample[-1] == linked.sample_of(data, None, None)[-1]
        self._reads_on = self.window.reads_on or self.ends_with_data
        reader = PanelReader(recipe, data, self.sample, self._reads_on, self.form.accept_jumps)
        panel = reader.panel(self.further_months)
        self.nowcast_design = design_of(self.form.nowcast, "both", indicator_names(recipe))
        self._nowcasts: dict[tuple[str, str], Reading] = {}
        self.panel = replace(
            panel,
            nowcast_inputs=without(panel.nowcast_inputs, self.form.nowcast.leave_out),
            unadjusted=linked.unadjusted(data),
            regime=self.form.regime,
            inflation_target=self.form.inflation_target,
        )
        self.warnings, self.later_data = reader.warnings, reader.facts
        names = tuple(self.panel.quarters)
        self.recipe = with_own_shocks(recipe.only(names))
        labels = {name: each.label or name for name, each in self.recipe.observables.items()}
        labels |= {f"e_{name}": labels[name] for name in names}
        self.model = ObservedNames(names, tuple(f"e_{name}" for name in names), labels)
        self._prepared: dict[int, Prepared] = {}
        self.data = self.prepared().observables().to_numpy()

    @abstractmethod
    def equations(self, panel: Panel, sampler: Sampler) -> Systems:
        """The family's equations, estimated on this panel."""

    def systems(self, panel: Panel, sampler: Sampler) -> Systems:
        """The equations, with the nowcasts from which they go on."""
        nowcasts, always = self._readings(panel, sampler), self.always_nowcasts
        return replace(self.equations(panel, sampler), nowcasts=nowcasts, always_nowcast=always)

    @property
    def nowcasts(self) -> Mapping[str, Reading]:
        return self.by_output(self._readings(self.panel, Sampler(0, 0)))

    def observations(self, data: Databank) -> Mapping[str, Observations]:
        maker = Maker(self.recipe, data, None if self._reads_on else self.sample[-1])
        indicators = without(indicators_of(self.recipe, maker), self.form.nowcast.leave_out)
        roles = (role for role in TARGETS if role in self.panel.quarters)
        targets = {role: maker.observable(role, None)[-1].series.trimmed() for role in roles}
        return self.by_output({r: Observations(each, indicators) for r, each in targets.items()})

    def by_output(self, by_role: Mapping[str, Kept]) -> dict[str, Kept]:
        outputs = self.recipe.outputs.items()
        return {
            name: by_role[each.observable]
            for name, each in outputs
            if each.observable in by_role and each.measure == "year_on_year"
        }

    def described(self, forecast: Forecast, systems: Systems) -> Forecast:
        """With whatever a family has to add."""
        return forecast

    def _readings(self, panel: Panel, sampler: Sampler) -> dict[str, Reading]:
        if (method := self.nowcast_method) is None:
            return {}
        is_own, found = panel is self.panel, {}
        for role in (role for role in TARGETS if role in panel.quarters):
            data, key = observations_of(panel, role), (role, method)
            # At a past origin, only a nowcast that will be used is worth making.
            since = () if is_own else (data.target.stop,)
            if not (self.always_nowcasts or has_activity(data, *since)):
                continue
            if role in sampler.nowcasters:
                sampler.readings.setdefault(key, Reading(sampler.nowcasters[role], data))
            elif is_own and key in self._nowcasts:
                sampler.readings.setdefault(key, self._nowcasts[key])
            elif key not in sampler.readings:
                design, is_seasonal = (
                    self.nowcast_design._replace(method=method),
                    role in panel.unadjusted,
                )
                nowcaster = Nowcaster.estimated(data, panel.start, is_seasonal, design)
                sampler.readings[key] = Reading(nowcaster, data)
                self._nowcasts |= {key: sampler.readings[key]} if is_own else {}
            found[role] = sampler.readings[key]
        return found

    def prepared(self, horizon: int = 0, trends: TrendChoices | None = None) -> Prepared:
        if trends:
            return self.window.prepared(self.recipe, horizon, trends)
        if horizon not in self._prepared:
            self._prepared[horizon] = self.window.prepared(self.recipe, horizon)
        return self._prepared[horizon]

    def run_stage(self, job: StageJob) -> Stored:
        (found,) = past_forecasts([self], job.sampling.seed, job.on_progress, self.panel)
        return {"record_0": found}

    def fitted(self, sampling: Sampling, stored: Stored) -> TimeSeriesEstimation:
        """The draws are quicker to make again from their seed than to store."""
        return self.sampled(Sampler(sampling.draws, sampling.seed), stored.get("record_0"))

    def sampled(
        self, sampler: Sampler, record: Mapping[str, Floats] | None = None
    ) -> TimeSeriesEstimation:
        return TimeSeriesEstimation(self, self.systems(self.panel, sampler), sampler.seed, record)

    def forecast_check(self) -> Callable[[ForecastSettings], object]:
        return self.sampled(Sampler(_FEWEST_DRAWS, 0)).preview

    def forecast_paths(
        self, estimate: OriginEstimate | None, horizon: int, count: int, random: np.random.Generator
    ) -> tuple[Floats, list[str]]:
        fitted = self.sampled(Sampler(DRAWS_AT_AN_ORIGIN, int(random.integers(2**32))))
        return fitted.simulate(horizon, paired_places(count), random)[0], self.warnings

    def parameter_bands(self, effort: Effort, on_progress: OnProgress) -> ParameterBands:
        return bands_of(self.sampled(Sampler(1_000, effort.seed)).summary.parameters)
