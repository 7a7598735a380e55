"""A forecast evaluation's models and origins, and the work at each origin."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from macrodesk.arrays import Floats
from macrodesk.errors import (
    DataError,
    EstimationError,
    InterruptionError,
    MacrodeskError,
    listed,
    suggestion,
)
from macrodesk.families.interface import (
    Effort,
    ForecastModel,
    OriginEstimate,
    Problem,
)
from macrodesk.families.loading import named_forms
from macrodesk.families.registry import families, named_kinds
from macrodesk.forecasting.state_space_forecast import natural_draws
from macrodesk.forecasting.trend_doubt import with_trends
from macrodesk.series.databank import Databank
from macrodesk.series.recipe import Output, Recipe
from macrodesk.series.window import Window
from macrodesk.validation.origins import reason_of, samples_of
from macrodesk.validation.release_calendar import as_released, usual_delays
from macrodesk.validation.scores import LEVELS, quantiles_of
from macrodesk.validation.settings import MOST_MODELS, POOL, EvaluationSettings


class RealVintage(NamedTuple):
    """Only the jobs that need the data call `load`. The datasets in `cut` have no vintage."""

    label: str
    load: Callable[[], Databank]
    cut: tuple[str, ...] = ()


@dataclass(frozen=True)
class Forecasts:
    """One job's work, with a first axis for its origins.

    `quantiles[origin, model, variable, horizon, level]` are NaN where there is no forecast, and
    `failures[origin, model]` says why. `known[origin, variable, period]` has the outturns as they
    stood then.
    """

    quantiles: Floats
    known: Floats
    failures: np.typing.NDArray[np.str_]
    warnings: np.typing.NDArray[np.str_]
    converged: np.typing.NDArray[np.bool_]


class RecursiveForecasts:
    """Making one names what is wrong before any estimation. The first model sets the sample.

    `vintages` holds, by period, the data that came out in the period after it.
    """

    def __init__(
        self,
        models: Mapping[str, ForecastModel],
        data: Databank,
        settings: EvaluationSettings,
        start: str | None = None,
        end: str | None = None,
        vintages: Mapping[str, RealVintage] | None = None,
    ) -> None:
        if not 1 <= len(models) <= MOST_MODELS or POOL in models:
            raise EstimationError(f"Give 1 to {MOST_MODELS} models, none of them named '{POOL}'.")
        models = {name: model.forecasting_only() for name, model in models.items()}
        self._completing = list(models.values())
        self.data, self.settings, first = data, settings, next(iter(models.values()))
        self.whole = first.sample_of(data, start, end)
        self.samples = samples_of(self.whole, settings)
        is_real_time = settings.use_vintages and not settings.looks_ahead
        self.vintages = dict(vintages or {}) if is_real_time else {}
        self.recipe = self._scored(first.recipe_on(data))
        self.asked, self.models = list(models), self._with_benchmark(models)
        self.pooled = self._pooled()
        stored = {each.name for own in data.datasets.values() for each in own}
        for name in sorted(settings.delays.keys() - stored):
            raise DataError(
                f"'delays' names '{name}', which is no series.{suggestion(name, stored)}"
            )
        if settings.outturns == "first" and not self.vintages:
            raise DataError("The data has no vintages in this sample, so it has no first outturns.")

    @property
    def outputs(self) -> Mapping[str, Output]:
        return self.recipe.outputs

    @property
    def has_chains(self) -> bool:
        """Only such a model heeds the settings for the effort at each origin."""
        return any(model.family.sampling == "chains" for model in self.models.values())

    @property
    def jobs(self) -> int:
        return -(-len(self.samples) // self.settings.reestimate_every)

    def origins_of(self, job: int) -> list[pd.PeriodIndex]:
        each = self.settings.reestimate_every
        return self.samples[job * each : (job + 1) * each]

    def vintage_at(self, sample: pd.PeriodIndex) -> RealVintage | None:
        """The forecast from the end of the data is made on that data itself."""
        return None if sample[-1] == self.whole[-1] else self.vintages.get(str(sample[-1]))

    def outturns(self, data: Databank, stop: int | None = None) -> Floats:
        """`[variable, period]` over the whole sample, with NaN from `stop` on."""
        values = np.full((len(self.outputs), len(self.whole)), np.nan)
        values[:, :stop] = self._window(data, self.whole[:stop]).outputs(self.recipe).to_numpy().T
        return values

    def check(self) -> None:
        """Refuses a model that can be set up at neither the last origin nor the first."""
        latest = self.outturns(self.data)
        for name, model in self.models.items():
            try:
                self._require_same_outputs(self._estimable_problem(model), latest)
            except MacrodeskError as error:
                raise EstimationError(f"Model '{name}': {error}") from None

    def run(self, job: int, on_progress: Callable[[float], None] = lambda _: None) -> Forecasts:
        samples, made = self.origins_of(job), self.blank(job, "")
        failures, warnings = made.failures.tolist(), made.warnings.tolist()
        effort = Effort(self.settings.thorough, self.settings.draws, self.settings.seed)
        kept: dict[str, OriginEstimate | None] = {}
        for i, sample in enumerate(samples):
            vintage = self.vintage_at(sample)
            load = cache(vintage.load if vintage else lambda: self.data)
            for j, (name, model) in enumerate(self.models.items()):
                beat = partial(_at, on_progress, (i + j / len(self.models)) / len(samples))
                for part in self._parts_of(model):
                    beat(0.0)
                    try:
                        if np.isnan(made.known[i]).all():
                            made.known[i] = self.outturns(
                                load(), self.whole.get_loc(sample[-1]) + 1
                            )
                        problem = part.problem(self._released(load(), sample, vintage))
                        kept[name] = kept.get(name) or problem.estimate_at_origin(effort, beat)
                        remarks = self._forecast(problem, kept[name], made.quantiles[i, j])
                        warnings[i][j] = " ".join([warnings[i][j], *remarks]).strip()
                    except InterruptionError:
                        raise
                    except Exception as error:
                        failures[i][j] = failures[i][j] or reason_of(error)
                made.converged[i, j] = not (estimate := kept.get(name)) or estimate.converged
        return replace(made, failures=np.array(failures), warnings=np.array(warnings))

    def blank(self, job: int, failure: str) -> Forecasts:
        shape = (len(self.origins_of(job)), len(self.models))
        horizon = max(self.settings.horizons)
        return Forecasts(
            np.full((*shape, len(self.outputs), horizon, len(LEVELS)), np.nan),
            np.full((shape[0], len(self.outputs), len(self.whole)), np.nan),
            np.full(shape, failure),
            np.full(shape, ""),
            np.ones(shape, bool),
        )

    def _parts_of(self, model: ForecastModel) -> list[ForecastModel]:
        """A benchmark takes each output alone, so that none can make another fail."""
        if not (model.family.is_benchmark and model.form):
            return [model]
        recipes = (_with_outputs(self.recipe, [name]) for name in self.outputs)
        return [model.from_settings(model.form, recipe) for recipe in recipes]

    def _forecast(
        self, problem: Problem, estimate: OriginEstimate | None, quantiles: Floats
    ) -> list[str]:
        """Fills in `quantiles[variable, horizon, level]`, and gives the estimate's warnings."""
        horizon, found = max(self.settings.horizons), {}
        random = np.random.default_rng([self.settings.seed, abs(problem.sample[-1].ordinal)])
        paths, warnings = problem.forecast_paths(estimate, horizon, self.settings.paths, random)
        prepared = problem.prepared(horizon)
        paths = with_trends(prepared, problem.model.observables, paths, random)
        for place, name in enumerate(self.outputs):
            if name in problem.recipe.outputs:
                with np.errstate(invalid="ignore"):
                    draws = natural_draws(problem, prepared, name, paths)[:, -horizon:]
                    found[place] = quantiles_of(draws)
                if not np.isfinite(found[place]).all():
                    raise EstimationError(
                        f"Its forecast of '{name}' is not finite: the estimate is explosive, or "
                        "the data lacks a value that it builds on."
                    )
        quantiles[list(found)] = list(found.values())
        return warnings

    def _window(self, data: Databank, sample: pd.PeriodIndex) -> Window:
        filtered_over = self.whole if self.settings.looks_ahead else None
        for model in self._completing:
            data = model.completed(data)
        return Window(data, sample, filtered_over, self.settings.units == "model")

    def _released(
        self, data: Databank, sample: pd.PeriodIndex, vintage: RealVintage | None
    ) -> Window:
        """The forecast from the end of the data is made on all of it."""
        months = self.settings.months_after
        if months is None or sample[-1] == self.whole[-1]:
            return self._window(data, sample)
        delays = usual_delays(self.data, self.whole[-1], self.settings.delays)
        cut = as_released(data, sample[-1], months, delays).datasets
        real = as_released(data, sample[-1], months, {}).datasets
        is_real = {name: bool(vintage and name not in vintage.cut) for name in cut}
        then = Databank({name: (real if is_real[name] else cut)[name] for name in cut})
        return replace(self._window(then, sample), reads_on=True)

    def _scored(self, recipe: Recipe) -> Recipe:
        """With the outputs that are scored."""
        for name in (name for name in self.settings.variables if name not in recipe.outputs):
            raise DataError(
                f"The first model has no output '{name}'.{suggestion(name, recipe.outputs)} Its "
                f"outputs are {listed(list(recipe.outputs), 20)}."
            )
        return _with_outputs(recipe, self.settings.variables or list(recipe.outputs))

    def _with_benchmark(self, models: Mapping[str, ForecastModel]) -> dict[str, ForecastModel]:
        for name in (
            name for name, model in models.items() if name in named_kinds() and model.kind != name
        ):
            raise EstimationError(f"The model named '{name}' is not of that kind. Rename it.")
        name, found = self.settings.benchmark, dict(models)
        benchmarks = {family.kind: family for family in families() if family.is_benchmark}
        if name not in found and name not in benchmarks:
            choices = ", ".join(dict.fromkeys([*models, *benchmarks]))
            raise EstimationError(f"The benchmark '{name}' is none of these models: {choices}.")
        if name not in found:
            form = named_forms()[name].model_validate({})
            found[name] = benchmarks[name].model.from_settings(form, self.recipe)
        return found

    def _pooled(self) -> list[str]:
        for name in (name for name in self.settings.pooled if name not in self.models):
            raise EstimationError(
                f"The pool's model '{name}' is not one of {', '.join(self.models)}."
            )
        rivals = [n for n, m in self.models.items() if not m.family.is_benchmark]
        members = list(dict.fromkeys(self.settings.pooled or rivals))
        return members if self.settings.pool != "none" and len(members) > 1 else []

    def _estimable_problem(self, model: ForecastModel) -> Problem:
        faults = []
        for part, sample in product(self._parts_of(model), (self.samples[-1], self.samples[0])):
            try:
                problem = part.problem(self._window(self.data, sample))
                problem.require_estimable()
                return problem
            except MacrodeskError as error:
                faults.append(error)
        raise faults[0]

    def _require_same_outputs(self, problem: Problem, latest: Floats) -> None:
        shared = [name for name in self.outputs if name in problem.recipe.outputs]
        if not shared:
            raise DataError(f"it forecasts none of {listed(list(self.outputs), 20)}.")
        mine = problem.prepared().outputs(problem.recipe)
        first = self.whole.get_loc(problem.sample[0])
        for name in shared:
            scored = latest[list(self.outputs).index(name), first : first + len(mine)]
            if (np.abs(mine[name].to_numpy() - scored) > 1e-6 * (1 + np.abs(scored))).any():
                raise DataError(
                    f"its recipe's output '{name}' is not the first model's, so their forecasts "
                    "cannot be compared. Define it alike, or rename it."
                )


def _with_outputs(recipe: Recipe, names: Sequence[str]) -> Recipe:
    outputs = {name: recipe.outputs[name] for name in names}
    observables = list(dict.fromkeys(each.observable for each in outputs.values()))
    return recipe.model_copy(update={"outputs": outputs}).only(observables)


def _at(on_progress: Callable[[float], None], share: float, _: float) -> None:
    on_progress(share)
