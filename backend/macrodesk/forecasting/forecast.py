"""Forecasts in natural units. Each draw has its own parameters, state and future shocks."""

from collections.abc import Callable, Iterable

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import DataError, ScenarioError
from macrodesk.forecasting import results
from macrodesk.forecasting.problem import Problem
from macrodesk.forecasting.scenarios import BASELINE, ForecastSettings, Scenario, translate
from macrodesk.forecasting.subject import Subject
from macrodesk.results import Bands, with_gaps
from macrodesk.series.periods import labels_of
from macrodesk.series.prepared import Prepared
from macrodesk.series.recipe import Output
from macrodesk.statespace.conditioning import Conditions, draw_future, impose
from macrodesk.statespace.smoother import draw_history
from macrodesk.statespace.system import StateSpace, Trajectory

# In standard deviations. Beyond it, a linear model is far from anything it was estimated on.
_UNUSUAL_SHOCK = 4.0


class Outlook:
    """Scenarios for any kind of model. Making one checks the settings against the problem."""

    def __init__(self, problem: Subject, settings: ForecastSettings) -> None:
        self._problem, self._settings = problem, settings
        self._prepared = problem.prepared(settings.horizon, settings.trends)
        self._scenarios = [
            (scenario, translate(scenario, problem, self._prepared))
            for scenario in (BASELINE, *settings.scenarios)
        ]
        self._variables = {
            name: forecast_variable(output, name, self._prepared)
            for name, output in problem.recipe.outputs.items()
        }

    def rehearse_on(self, system: StateSpace) -> None:
        """Raises what a forecast would, for conditions that the chosen shocks cannot deliver."""
        at_rest, random = np.zeros(len(system.steady_state)), np.random.default_rng(0)
        self.futures(system, draw_future(system, at_rest, self._settings.horizon, random))

    def futures(self, system: StateSpace, free: Trajectory) -> list[Trajectory]:
        """The path in each scenario, the baseline first."""
        futures = []
        for scenario, conditions in self._scenarios:
            try:
                futures.append(impose(system, free, conditions, len(self._prepared.sample)))
            except ScenarioError as error:
                raise ScenarioError(f"Scenario '{scenario.name}': {error}") from None
        return futures

    def collect(self, paths: Iterable[Floats], surprises: Floats) -> results.Forecast:
        """From each scenario's `[draw, period, observable]`, and its mean standardised shocks."""
        return results.Forecast(
            periods=labels_of(self._prepared.future),
            variables=self._variables,
            scenarios={
                scenario.name: self._outcome(scenario, conditions, mine, shocks)
                for (scenario, conditions), mine, shocks in zip(
                    self._scenarios, paths, surprises, strict=True
                )
            },
            trends={
                name: results.TrendAssumption(
                    label=self._problem.recipe.observables[name].label or name,
                    change_a_year=series.trend.change_a_year,
                    unit=("% a year" if series.trend.in_percent else "points a year")
                    + ", on average" * series.trend.is_average,
                    chosen=series.trend.chosen,
                )
                for name, series in self._prepared.series.items()
                if series.trend
            },
        )

    def _outcome(
        self, scenario: Scenario, conditions: Conditions, paths: Floats, surprises: Floats
    ) -> results.ScenarioForecast:
        bands = {}
        for name, variable in self._variables.items():
            draws = natural_draws(self._problem, self._prepared, name, paths)
            draws = draws[:, -len(variable.periods) :]
            if not np.isfinite(draws).all():
                raise ScenarioError(
                    f"Scenario '{scenario.name}' gives no finite forecast of '{name}'. "
                    "Check any conditions and the trend assumptions, and that the model is stable."
                )
            bands[name] = Bands.of(draws)
        return results.ScenarioForecast(
            title=scenario.title or scenario.name,
            description=self._describe(scenario, conditions),
            warnings=self._warn(np.where(conditions.adjustable, surprises, 0.0)),
            bands=bands,
        )

    def _describe(self, scenario: Scenario, conditions: Conditions) -> str:
        if not len(conditions.values):
            return "No conditions: every variable follows the model."
        model, outputs = self._problem.model, self._problem.recipe.outputs
        held = dict.fromkeys(outputs[c.variable].label for c in scenario.conditions)
        used = [model.label(model.shocks[j]) for j in np.flatnonzero(conditions.adjustable.any(0))]
        return (
            f"The path of {' and '.join(held)} holds exactly. It comes as a surprise in each "
            f"period, from these shocks: {', '.join(used)}."
        )

    def _warn(self, surprises: Floats) -> list[str]:
        period, shock = np.unravel_index(np.argmax(np.abs(surprises)), surprises.shape)
        size, model = abs(surprises[period, shock]), self._problem.model
        if size < _UNUSUAL_SHOCK:
            return []
        return [
            f"In {self._prepared.future[period]} this takes a shock "
            f"({model.label(model.shocks[shock])}) of {size:.1f} standard deviations. The model "
            "is linear, and its bands do not allow for being this far from its sample."
        ]


class Forecaster(Outlook):
    """For a DSGE model, at points of its parameters."""

    def __init__(self, problem: Problem, settings: ForecastSettings) -> None:
        super().__init__(problem, settings)
        self._posterior = problem.posterior

    def rehearse(self, point: Floats) -> None:
        self.rehearse_on(self._posterior.system(point))

    def run(self, points: Floats, on_progress: Callable[[float], None]) -> results.Forecast:
        posterior, past, horizon = (
            self._posterior,
            len(self._prepared.sample),
            self._settings.horizon,
        )
        shape = (len(self._scenarios), len(points), past + horizon)
        paths = np.empty((*shape, posterior.data.shape[1]))
        surprises = np.zeros((shape[0], horizon, len(posterior.model.shocks)))
        for draw, point in enumerate(points):
            on_progress(draw / len(points))
            # All scenarios share a draw's random numbers, so only their conditions set them apart.
            random = np.random.default_rng([self._settings.seed, draw])
            system = posterior.system(point)
            history = draw_history(system, posterior.data, random)
            paths[:, draw, :past] = history.observables(system)
            deviations = np.sqrt(np.diag(system.shock_covariance))
            free = draw_future(system, history.variables[-1], horizon, random)
            for index, future in enumerate(self.futures(system, free)):
                paths[index, draw, past:] = future.observables(system, past)
                surprises[index] += future.shocks / np.where(deviations > 0, deviations, 1.0)
        return self.collect(paths, surprises / len(points))


def natural_draws(problem: Subject, prepared: Prepared, name: str, paths: Floats) -> Floats:
    """An output's `[draw, period]`, from the observables' `[draw, period, observable]`."""
    output = problem.recipe.outputs[name]
    observed = paths[..., problem.model.observables.index(output.observable)]
    with np.errstate(over="ignore", invalid="ignore"):
        levels = prepared.series[output.observable].to_natural(problem.from_filter(observed))
        return prepared.measure(output, levels)


def forecast_variable(output: Output, name: str, prepared: Prepared) -> results.ForecastVariable:
    past = len(prepared.sample)
    history = prepared.measure(output, prepared.series[output.observable].natural)[:past]
    known = np.flatnonzero(np.isfinite(history))
    if not len(known):
        raise DataError(f"The sample is too short to give any value of '{name}'.")
    periods = labels_of(prepared.sample) + labels_of(prepared.future)
    first, edge = int(known[0]), int(known[-1]) + 1
    return results.ForecastVariable(
        label=output.label,
        unit=output.unit,
        history_periods=periods[first:edge],
        history=with_gaps(history[first:edge]),
        periods=periods[edge:],
    )
