"""An equation system's forecasts and scenarios, in the terms that every model shares."""

from collections.abc import Callable

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.equations.systems.baseline import baseline_scene, growth_rates
from macrodesk.equations.systems.changes import Changed, changed
from macrodesk.equations.systems.draws import Draws, survivors
from macrodesk.equations.systems.engine import Engine, Scene
from macrodesk.equations.systems.fitting import Fitted
from macrodesk.equations.systems.remarks import assumptions, uncertainty_of, unusual_instruments
from macrodesk.equations.systems.settings import Changes, Path, Target, Uncertainty
from macrodesk.errors import MacrodeskError, ScenarioError, suggestion
from macrodesk.forecasting import results
from macrodesk.forecasting.forecast import forecast_variable, natural_draws
from macrodesk.forecasting.scenarios import (
    BASELINE,
    Condition,
    ForecastSettings,
    Scenario,
    wanted_path,
)
from macrodesk.forecasting.system_problem import SystemProblem
from macrodesk.results import Bands
from macrodesk.series.periods import labels_of


class SystemOutlook:
    """Making one solves each scenario without shocks, and so names whatever is wrong.

    A condition sets an exogenous variable's path, or fixes an endogenous one. With one name in
    `shocks`, that is its instrument. `trends` are the growth of exogenous variables.
    """

    def __init__(self, problem: SystemProblem, fitted: Fitted, settings: ForecastSettings) -> None:
        self._problem, self._fitted, self._settings = problem, fitted, settings
        self._prepared = problem.prepared(settings.horizon)
        self._growth = growth_rates(fitted, settings.trends)
        self._engine = Engine(fitted.system, fitted.coefficients)
        stop = len(problem.sample) + settings.horizon
        self._base = baseline_scene(fitted, fitted.edge, stop, self._growth)
        self._scenarios = [self._solved(each) for each in (BASELINE, *settings.scenarios)]

    def paths(self, scene: Scene | None = None) -> tuple[Floats, list[str]]:
        """`[draw, period, observable]` over the sample and horizon; by default the baseline's."""
        problem, scene = self._problem, scene or self._base
        slots, names = self._fitted.system.algebra.slots, problem.model.observables
        shown = {output.observable for output in problem.recipe.outputs.values()}
        drawn = [next(iter(self._fitted.system.equations)), *(n for n in names if n in shown)]
        vary = Draws(self._fitted, Uncertainty(seed=self._settings.seed))
        (found,), warnings = survivors(
            self._engine.replicate(scene, self._settings.draws, vary, drawn)
        )
        paths = np.tile(scene.values[[slots[name] for name in names]].T, (found.shape[2], 1, 1))
        paths[:, scene.start :, [names.index(name) for name in drawn[1:]]] = found[1:].T
        past = paths[:, : len(problem.sample)]
        past[:] = np.where(np.isnan(problem.data), past, problem.data)
        return paths, warnings

    def run(self, on_progress: Callable[[float], None] = lambda _: None) -> results.Forecast:
        problem, system = self._problem, self._fitted.system
        variables = {
            name: forecast_variable(output, name, self._prepared)
            for name, output in problem.recipe.outputs.items()
        }
        scenarios = {}
        for done, (scenario, change, warnings) in enumerate(self._scenarios):
            on_progress(done / len(self._scenarios))
            paths, lost = self.paths(change.scene)
            facts = change.facts or assumptions(self._fitted, self._base, {})
            scenarios[scenario.name] = results.ScenarioForecast(
                title=scenario.title or scenario.name,
                description=" ".join(facts) or "No conditions: every variable follows the model.",
                warnings=[*warnings, *lost],
                bands={
                    name: self._bands(scenario, name, paths, len(variable.periods))
                    for name, variable in variables.items()
                },
            )
        trends = {
            name: results.TrendAssumption(
                label=system.label(name), change_a_year=rate, unit="% a year",
                chosen=name in self._settings.trends,
            )
            for name, rate in self._growth.items()
        }  # fmt: skip
        return results.Forecast(
            periods=labels_of(self._prepared.future),
            variables=variables,
            scenarios=scenarios,
            trends=trends,
            uncertainty=uncertainty_of(Uncertainty()),
        )

    def _bands(self, scenario: Scenario, name: str, paths: Floats, count: int) -> Bands:
        draws = natural_draws(self._problem, self._prepared, name, paths)[:, -count:]
        if not np.isfinite(draws).all():
            raise ScenarioError(
                f"Scenario '{scenario.name}' gives no finite forecast of '{name}'. The data may "
                "lack a value that it builds on."
            )
        return Bands.of(draws)

    def _solved(self, scenario: Scenario) -> tuple[Scenario, Changed, list[str]]:
        try:
            paths = [self._path(condition) for condition in scenario.conditions]
            changes = Changes(
                paths=tuple(path for path in paths if not isinstance(path, Target)),
                targets=tuple(path for path in paths if isinstance(path, Target)),
            )
            change = changed(self._fitted, self._engine, self._base, changes, self._growth)
            solved = self._engine.solve(change.scene)
        except MacrodeskError as error:
            if scenario is BASELINE:
                raise
            raise ScenarioError(f"Scenario '{scenario.name}': {error}") from None
        unusual = unusual_instruments(self._fitted, change, solved)
        doubts = self._fitted.doubts * (scenario is BASELINE)
        return scenario, change, [*doubts, *dict.fromkeys(change.warnings), *unusual]

    def _path(self, condition: Condition) -> Path:
        system, recipe, name = self._fitted.system, self._problem.recipe, condition.variable
        values, output = wanted_path(condition, self._prepared), recipe.outputs.get(name)
        if output and output.measure == "level":
            name, values = output.observable, self._in_model_units(output.observable, values)
        elif output and (name == output.observable or name not in system.equations):
            raise ScenarioError(
                f"'{name}' is a growth rate that the recipe works out. To set it, define it by an "
                "identity of that name, or else set the level."
            )
        if name not in (known := [*system.exogenous, *system.equations]):
            raise ScenarioError(f"'{name}' is no variable of the system.{suggestion(name, known)}")
        path = Path(
            variable=name,
            values=tuple(None if np.isnan(value) else value for value in values),
            start=str(self._prepared.future[0]),
        )
        if len(condition.shocks) > (name in system.equations):
            raise ScenarioError(
                f"'{name}' takes {'one instrument' if name in system.equations else 'nothing'} in "
                "'shocks'."
            )
        if name in system.exogenous:
            return path
        return Target(**dict(path), instrument=(*condition.shocks, name)[0])

    def _in_model_units(self, name: str, values: Floats) -> Floats:
        """Seasonally adjusted, if the recipe does that."""
        whole = self._problem.filtered(len(values))
        first = self._prepared.future[0].ordinal - whole.sample[0].ordinal
        path = np.full(len(whole.sample) + len(values), np.nan)
        path[first : first + len(values)] = values
        return whole.series[name].to_model(path)[first : first + len(values)]
