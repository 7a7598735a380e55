"""An estimated time-series model, and the results that follow from its equations."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.bayes.metropolis import Chain
from macrodesk.errors import EstimationError, listed
from macrodesk.families.interface import FittedModel, OnProgress
from macrodesk.families.time_series import dynamics
from macrodesk.families.time_series.block import MARKETS, Sampler
from macrodesk.families.time_series.forecast import forecast_of, preview_of
from macrodesk.families.time_series.summary import parameter_draws, summary_of
from macrodesk.families.time_series.systems import Systems
from macrodesk.families.time_series.track_record import accuracy_of
from macrodesk.forecasting import results
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.nowcasting.nowcaster import Reading
from macrodesk.results import with_gaps
from macrodesk.series.periods import labels_of
from macrodesk.statistical.system import robust_scale

if TYPE_CHECKING:
    from macrodesk.families.time_series.problem import TimeSeriesProblem

# A peg, or a rate that was never moved, can still be moved in a scenario.
_LEAST_DEVIATION = {"exchange_rate": 5.0, "policy_rate": 0.5}
_RECENT_QUARTERS = 60


@dataclass(frozen=True)
class TimeSeriesEstimation(FittedModel):
    """`record` has its past forecasts, and `scored` the problem that they were made on."""

    problem: "TimeSeriesProblem"
    equations: Systems
    seed: int
    record: Mapping[str, Floats] | None = None
    scored: "TimeSeriesProblem | None" = None

    def simulate(
        self, horizon: int, places: Floats, random: np.random.Generator | None
    ) -> tuple[Floats, Floats]:
        """`[draw, period, observable]` over the sample and the horizon, and the latter's shocks."""
        past, names = len(self.problem.sample), self.problem.model.observables
        levels, shocks = self.equations.simulate(past + horizon, places, random)
        return np.dstack([levels[n] for n in names]), np.dstack(
            [shocks[n][:, -horizon:] for n in names]
        )

    def unit_responses(self, horizon: int, places: Floats, columns: Sequence[str]) -> Floats:
        """`[draw, shock, period, column]`. A unit shock raises its own series by one on impact."""
        names = self.problem.model.observables
        found = np.zeros((len(places), len(names), horizon, len(columns)))
        for shock, name in enumerate(names):
            for moved, path in self.equations.responses(name, horizon, places).items():
                if moved in columns:
                    found[:, shock, :, columns.index(moved)] = path
        return found

    @cached_property
    def shock_deviations(self) -> Floats:
        """The usual size of each series' shock in a quarter, which is the unit for judgement."""
        sizes = []
        for name in self.problem.model.observables:
            shocks = self.equations.past_shocks(name)[-_RECENT_QUARTERS:]
            size = np.sqrt(np.nanmean(shocks**2)) if name in MARKETS else robust_scale(shocks)
            sizes.append(max(size, _LEAST_DEVIATION.get(name, 0.01)))
        return np.array(sizes)

    def forecast(
        self, settings: ForecastSettings | None = None, on_progress: OnProgress = lambda _: None
    ) -> results.Forecast:
        forecast = forecast_of(self, settings or ForecastSettings(), on_progress)
        accuracy = accuracy_of(self.scored or self.problem, self.record) if self.record else None
        forecast = self.problem.described(forecast, self.equations)
        remarks = (
            w
            for each in (self.nowcast.variables.values() if self.nowcast else ())
            for w in each.warnings
        )
        forecast.scenarios["baseline"].warnings.extend(dict.fromkeys(remarks))
        return forecast.model_copy(update={"track_record": accuracy, "nowcast": self.nowcast})

    @property
    def nowcasts(self) -> Mapping[str, Reading]:
        return self.problem.by_output(self.equations.nowcasts)

    def preview(self, settings: ForecastSettings | None = None) -> results.Preview:
        return preview_of(self, settings or ForecastSettings())

    def on(self, problem: "TimeSeriesProblem") -> "TimeSeriesEstimation":
        """The trends, seasons and volatilities are drawn anew, under the parameters as they are."""
        if (names := problem.model.variables) != (own := self.problem.model.variables):
            raise EstimationError(
                f"The estimation is of {listed(own, 12)}, and this data gives {listed(names, 12)}."
            )
        equations = self.equations
        if not problem.panel.equals(self.problem.panel):
            fixed = {key: each.draws for key, each in equations.equations.items()}
            known = {role: each.nowcaster for role, each in equations.nowcasts.items()}
            sampler = Sampler(len(next(iter(fixed.values()))), self.seed, fixed, nowcasters=known)
            equations = problem.systems(problem.panel, sampler)
        return replace(
            self, problem=problem, equations=equations, scored=self.scored or self.problem
        )

    @cached_property
    def summary(self) -> results.Summary:
        return summary_of(self)

    @property
    def chains(self) -> list[Chain]:
        return [Chain(np.column_stack(list(parameter_draws(self).values())), 1.0)]

    def observables(self) -> results.Observables:
        """Each output as it is reported, and any other series as a level under its label."""
        problem = self.problem
        table, prepared = problem.prepared().outputs(problem.recipe), problem.prepared()
        reported = {output.observable for output in problem.recipe.outputs.values()}
        for name in (name for name in prepared.series if name not in reported):
            table[problem.model.label(name)] = prepared.series[name].natural
        values = {str(name): with_gaps(table[name].to_numpy()) for name in table}
        return results.Observables(periods=labels_of(problem.sample), values=values)

    def legend(self) -> results.Legend:
        return dynamics.legend_of(self)

    def responses(self, periods: int = 20) -> results.Responses:
        return dynamics.responses_of(self, periods)

    def variances(self, periods: int = 20) -> results.Variances:
        return dynamics.variances_of(self, periods)

    def decomposition(self) -> results.Decomposition:
        return dynamics.decomposition_of(self)
