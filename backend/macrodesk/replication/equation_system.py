"""Carrying out the exercises of an equation system's paper."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from macrodesk.bayes.parallel import in_processes
from macrodesk.equations import calendar
from macrodesk.equations.formula import parse_formula
from macrodesk.equations.regression import regress_on
from macrodesk.equations.results import Regression
from macrodesk.equations.systems.responses import Deviations, deviations
from macrodesk.equations.systems.results import Simulation
from macrodesk.equations.systems.settings import Path, SimulationSettings
from macrodesk.errors import DataError
from macrodesk.families.equation_system.estimation import SystemEstimation
from macrodesk.families.equation_system.model import SystemModel
from macrodesk.families.equation_system.problem import SystemProblem
from macrodesk.families.equation_system.settings import SystemForm
from macrodesk.replication.papers import Interpolation, SystemReplication
from macrodesk.series.conversions import aggregate
from macrodesk.series.databank import Databank
from macrodesk.series.disaggregation import chow_lin
from macrodesk.series.periods import parse_period
from macrodesk.series.series import Series
from macrodesk.validation.evaluation import evaluation_of
from macrodesk.validation.recursive_forecasts import RecursiveForecasts
from macrodesk.validation.results import Evaluation

_QUICK_REPLICATIONS, _RESPONSE_PERIODS = 200, 20


class Interpolated(NamedTuple):
    actual: Series
    spread: Series
    rho: float


class SystemExercises:
    """`estimation` keeps the published coefficients, and `afresh` estimates them too."""

    def __init__(
        self, paper: SystemReplication, model: SystemModel, data: Databank, quick: bool, seed: int
    ) -> None:
        self.paper, self.seed, self._data, self._quick = paper, seed, data, quick
        model = replace(model, own_recipe=model.own_recipe and model.own_recipe.as_in_papers())
        whole = model.sample_of(data, None, None)
        self._end = paper.end if parse_period(paper.end) in list(whole) else None
        self._freed = replace(model, form=SystemForm(coefficients="estimated"))
        self.estimation, self.afresh = (
            SystemEstimation.of(SystemProblem(each, data, None, self._end), seed)
            for each in (model, self._freed)
        )

    def series(self, name: str) -> Series:
        fitted = self.estimation.fitted
        return Series.of(fitted.system.label(name), pd.Series(fitted.row(name), fitted.periods))

    def interpolated(self, asked: Interpolation) -> Interpolated:
        """A quarterly series' own annual sums, spread again as the paper spreads its data."""
        actual = self.series(asked.variable).trimmed()
        indicators = [self.series(name).trimmed() for name in asked.indicators]
        annual = aggregate(actual, "annual", "sum").trimmed()
        return Interpolated(actual, *chow_lin(annual, indicators, actual.frequency, "sum"))

    def reduced(self, variable: str) -> Regression:
        """Terms that rest on a series without data are left out first."""
        fitted, formula = self.afresh.fitted, parse_formula(self.paper.general[variable])

        def is_observed(node: int) -> bool:
            return not any(name in fitted.constructed for name, _ in formula.algebra.uses(node))

        if not is_observed(formula.dependent.node):
            raise DataError(f"The data has no {variable}.")
        formula = replace(
            formula,
            terms=tuple(term for term in formula.terms if is_observed(term.node)),
            instruments=tuple(term for term in formula.instruments if is_observed(term.node)),
        )
        names = [name for name in formula.series() if not calendar.kind_of(name)]
        frame = pd.DataFrame({name: fitted.row(name) for name in names}, fitted.periods)
        return regress_on(formula, frame, self.paper.reduction)

    def simulated(self, settings: SimulationSettings) -> Simulation:
        fewer = min(settings.replications, _QUICK_REPLICATIONS if self._quick else 10**6)
        return self.estimation.simulate(
            settings.model_copy(update={"replications": fewer, "seed": self.seed})
        )

    def responses(self) -> Deviations:
        return deviations(self.estimation.fitted, _RESPONSE_PERIODS)

    def multiplier(self, spending: str, output: str, prices: str, base_year: str) -> float:
        """Output's gain on impact over the rise in spending, both at the base year's prices."""
        more = Path(variable=spending, values=(10.0,), how="percent")
        found = self.estimation.simulate(SimulationSettings(periods=1, paths=(more,))).variables
        level = self.series(prices).to_pandas()[base_year:base_year].mean()
        paths = [
            np.array([found[n].path[-1], (found[n].baseline or [])[-1]])
            for n in (spending, output, prices)
        ]
        return float((np.diff(paths[1]) / np.diff(paths[0] * level / paths[2]))[0])

    def evaluation(self, looks_ahead: bool, on_progress: Callable[[float], None]) -> Evaluation:
        """Every coefficient is estimated at each origin."""
        outputs = self.estimation.problem.recipe.outputs
        changes = {
            "filtering": "full_sample" if looks_ahead else "real_time",
            "variables": tuple(name for name in self.paper.published_accuracy if name in outputs),
            "paths": _QUICK_REPLICATIONS if self._quick else self.paper.evaluation.paths,
            "seed": self.seed,
        }
        settings = self.paper.evaluation.model_copy(update=changes)
        exercise = RecursiveForecasts(
            {self.paper.title: self._freed}, self._data, settings, None, self._end
        )
        exercise.check()
        return evaluation_of(exercise, in_processes(exercise.run, exercise.jobs, on_progress))
