"""An equation system and a sample of data, checked against each other."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from macrodesk.arrays import Floats
from macrodesk.equations.systems.fitting import Fitted, fit_system, refit_history
from macrodesk.errors import DataError, listed
from macrodesk.forecasting.linked_system import SystemModel
from macrodesk.forecasting.var_problem import ObservedNames
from macrodesk.series.databank import OWN, Databank
from macrodesk.series.prepared import Prepared, choose_sample, prepare, require_series
from macrodesk.series.recipe import Recipe
from macrodesk.series.window import Window


class SystemProblem:
    """The sample is that of the endogenous variables. A window that looks ahead also gives the
    exogenous ones past it."""

    is_dated = True

    def __init__(
        self,
        linked: SystemModel,
        table: pd.DataFrame | Databank | Window,
        start: str | None = None,
        end: str | None = None,
    ) -> None:
        data = linked.completed(Databank.of(table.data if isinstance(table, Window) else table))
        self.system, self.recipe = linked.system, system_recipe(linked, data)
        exogenous = linked.form.exogenous or ("projected" if end else "data")
        self.form = linked.form.model_copy(update={"exogenous": exogenous})
        # An evaluation says so once, for all its origins.
        self._tells_of_looking_ahead = not isinstance(table, Window)
        if isinstance(table, Window):
            self._window = replace(table, data=data)
        else:
            sample = system_sample(linked, data, start, end)
            whole = (
                choose_sample(self.recipe, data, str(sample[0])) if exogenous == "data" else sample
            )
            self._window = Window(data, sample, whole if len(whole) > len(sample) else None)
        self.sample, names = self._window.sample, tuple(self.recipe.observables)
        self.model = ObservedNames(names, (), {name: self.system.label(name) for name in names})
        self._spare = [each.name for each in data.dataset(OWN) if each.name not in names]
        self._whole = self.filtered().observables()
        self.data: Floats = self._whole.loc[self.sample].to_numpy()

    def prepared(self, horizon: int = 0, trends: Mapping[str, float] | None = None) -> Prepared:
        return self._window.prepared(self.recipe, horizon, trends)

    def filtered(self, horizon: int = 0) -> Prepared:
        """Over all the periods that the recipe's filters see."""
        window = self._window
        seen = window.sample if window.filtered_over is None else window.filtered_over
        return prepare(self.recipe, window.data, seen, horizon)

    def to_filter(self, observed: Floats) -> Floats:
        return observed

    def from_filter(self, observed: Floats) -> Floats:
        return observed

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
            fitted, ahead=later, warnings=[*warnings, *fitted.warnings, *unused],
            doubts=[*fitted.doubts, *unused],
        )  # fmt: skip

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


def system_recipe(linked: SystemModel, data: Databank) -> Recipe:
    stored = [each.name for each in data.dataset(OWN)]
    recipe = linked.recipe_for(stored)
    if not recipe.observables.keys() & linked.system.equations:
        raise DataError(
            "The data has none of the variables that the system determines: "
            f"{listed(list(linked.system.equations), 12)}."
        )
    require_series(recipe, stored)
    return recipe


def system_sample(
    linked: SystemModel, data: Databank, start: str | None, end: str | None
) -> pd.PeriodIndex:
    """It starts with any series, for the lags, and ends with the last endogenous one that is
    data. An identity of exogenous variables alone may run on with them."""
    recipe, system = system_recipe(linked, data), linked.system
    endogenous = [name for name in recipe.observables if name in system.equations]
    behavioural = [name for name in endogenous if system.equations[name].kind == "equation"]
    last = choose_sample(recipe.only(behavioural or endogenous), data, None, end)[-1]
    return choose_sample(recipe, data, start, str(last))
