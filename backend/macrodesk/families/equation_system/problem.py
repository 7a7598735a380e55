"""An equation system and a sample of data, checked against each other."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from macrodesk.arrays import Floats
from macrodesk.bayes.metropolis import Sampling
from macrodesk.equations.systems.convergence import ConvergenceCheck
from macrodesk.equations.systems.fitting import Fitted, fit_system, refit_history
from macrodesk.equations.systems.report import warnings_of
from macrodesk.equations.systems.settings import ConvergenceSettings, SimulationSettings
from macrodesk.equations.systems.simulation import Simulator
from macrodesk.errors import EstimationError
from macrodesk.families.equation_system.estimation import SystemEstimation
from macrodesk.families.equation_system.forecast import SystemForecaster
from macrodesk.families.equation_system.model import SystemModel
from macrodesk.families.equation_system.settings import SystemForm
from macrodesk.families.interface import (
    Effort,
    OnProgress,
    OriginEstimate,
    ParameterBands,
    Problem,
    ProblemData,
    bands_of,
)
from macrodesk.families.stages import Stored
from macrodesk.forecasting.model_data import ObservedNames
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.series.databank import OWN, Databank
from macrodesk.series.prepared import Prepared, choose_sample, prepare
from macrodesk.series.trends import TrendChoices
from macrodesk.series.window import Window
from macrodesk.specification import Specification


class SystemProblem(Problem):
    """The sample is that of the endogenous variables. A window that looks ahead also gives the
    exogenous ones past it."""

    form: SystemForm

    def __init__(
        self,
        linked: SystemModel,
        table: ProblemData,
        start: str | None = None,
        end: str | None = None,
    ) -> None:
        data = linked.completed(Databank.of(table.data if isinstance(table, Window) else table))
        self.system, self.recipe = linked.system, linked.recipe_on(data)
        exogenous = linked.form.exogenous or ("projected" if end else "data")
        self.form = linked.form.model_copy(update={"exogenous": exogenous})
        # An evaluation says so once, for all its origins.
        self._tells_of_looking_ahead = not isinstance(table, Window)
        if isinstance(table, Window):
            self._window = replace(table, data=data)
        else:
            sample = linked.sample_of(data, start, end)
            whole = (
                choose_sample(self.recipe, data, str(sample[0])) if exogenous == "data" else sample
            )
            self._window = Window(data, sample, whole if len(whole) > len(sample) else None)
        self.sample, names = self._window.sample, tuple(self.recipe.observables)
        self.model = ObservedNames(names, (), {name: self.system.label(name) for name in names})
        self._spare = [each.name for each in data.dataset(OWN) if each.name not in names]
        self._whole = self.filtered().observables()
        self.data = self._whole.loc[self.sample].to_numpy()

    def prepared(self, horizon: int = 0, trends: TrendChoices | None = None) -> Prepared:
        return self._window.prepared(self.recipe, horizon, trends)

    def filtered(self, horizon: int = 0) -> Prepared:
        """Over all the periods that the recipe's filters see."""
        window = self._window
        seen = window.sample if window.filtered_over is None else window.filtered_over
        return prepare(self.recipe, window.data, seen, horizon)

    def fitted(self, sampling: Sampling, stored: Stored) -> SystemEstimation:
        """The estimates are quicker to make again than to store."""
        return SystemEstimation.of(self, sampling.seed)

    def require_estimable(self, sampling: Sampling | None = None) -> None:
        if sampling is None:
            self.fit(with_tests=False)

    def check_names(self, settings: ForecastSettings) -> None:
        if settings.scenarios:
            self.forecast_check()(settings)

    def forecast_check(self) -> Callable[[ForecastSettings], object]:
        return partial(SystemForecaster, self, self.fit(with_tests=False))

    def check_analysis(self, name: str, settings: Specification) -> None:
        super().check_analysis(name, settings)
        if isinstance(settings, SimulationSettings):
            Simulator(self.fit(with_tests=False), settings)
        elif isinstance(settings, ConvergenceSettings):
            ConvergenceCheck(self.fit(with_tests=False), settings)

    def require_parameters(self) -> None:
        estimates = self.fit(with_tests=False).estimates.values()
        if not any(each.design.formula.free for each in estimates):
            raise EstimationError(f"{self.system.source.name} estimates no coefficients.")

    def forecast_paths(
        self, estimate: OriginEstimate | None, horizon: int, count: int, random: np.random.Generator
    ) -> tuple[Floats, list[str]]:
        fitted, seed = self.fit(with_tests=False), int(random.integers(2**32))
        # Looking ahead, a path that runs to the data's end lacks only periods with no outturn.
        whole, system = fitted.ahead.dropna(axis=1) if len(fitted.ahead) else (), self.system
        held = {
            n: 0.0 for n in system.exogenous if n in whole and system.describe(n).growth is None
        }
        asked = ForecastSettings(horizon=horizon, draws=count, seed=seed, trends=held)
        paths, lost = SystemForecaster(self, fitted, asked).paths()
        return paths, [*warnings_of(fitted), *lost]

    def parameter_bands(self, effort: Effort, on_progress: OnProgress) -> ParameterBands:
        rows = SystemEstimation.of(self, with_tests=False).summary.parameters
        return bands_of([row for row in rows if row.prior == "estimated"])

    def fit(self, with_tests: bool = True, earlier: Fitted | None = None) -> Fitted:
        """With an `earlier` fit, its coefficients stand and only the history is new."""
        # The other series' names are there for suggestions.
        frame = self._whole.loc[self.sample].reindex(
            columns=[*self._whole, *dict.fromkeys(self._spare)]
        )
        fitted = (
            refit_history(earlier, frame)
            if earlier
            else fit_system(self.system, frame, self.form.coefficients, with_tests)
        )
        later = self._whole.loc[self.sample[-1] + 1 :]
        warnings = [
            f"The data has no '{name}'. In its place stands: {made.label or made.needs()[0]}."
            for name, made in self.recipe.observables.items()
            if made.stand_in
        ]
        outturns = [e.variable for e in self.system.of_kind("equation") if e.variable in later]
        if self._tells_of_looking_ahead and later[outturns].notna().to_numpy().any():
            warnings.append(
                "This looks ahead: the exogenous variables take their actual values past the "
                "sample, and the recipe's filters see the later data too."
            )
        unused = self._unused_at_the_edge(fitted)
        return replace(
            fitted,
            ahead=later,
            warnings=[*warnings, *fitted.warnings, *unused],
            forecast_warnings=[*fitted.forecast_warnings, *unused],
        )

    def _unused_at_the_edge(self, fitted: Fitted) -> list[str]:
        """As with a first estimate of GDP, before that of its parts."""
        system, warnings = self.system, []
        known = pd.DataFrame({name: fitted.row(name) for name in system.equations}, self.sample)
        recent = known.combine_first(self._whole).loc[self.sample[fitted.edge - 1] + 1 :]
        for equation in system.of_kind("identity"):
            uses = system.algebra.uses(equation.node)
            parts = [name for name, shift in uses if not shift and name in system.equations]
            is_unused = recent[equation.variable].notna() & recent[parts].isna().any(axis=1)
            warnings += [
                f"The data has '{equation.variable}' in {period}, but not all its parts, so "
                "forecasts start from the model's value there. To keep it, make it a target."
                for period in recent.index[is_unused][:1]
            ]
        return warnings
