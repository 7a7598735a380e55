"""An autoregression and a sample of data, checked against each other."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from macrodesk.arrays import Floats
from macrodesk.errors import DataError, EstimationError, listed, suggestion
from macrodesk.series.databank import OWN, Databank
from macrodesk.series.periods import periods_a_year
from macrodesk.series.prepared import Prepared, choose_sample, prepare
from macrodesk.series.recipe import Display, Output, Recipe
from macrodesk.series.window import Window
from macrodesk.var.fit import VarFit
from macrodesk.var.forms import MOST_VARIABLES, BestAr, Bvar, DsgeVar, RandomWalk, Var, VarForm
from macrodesk.var.least_squares import fit_var
from macrodesk.var.minnesota import fit_bvar
from macrodesk.var.regression import usable_periods
from macrodesk.var.univariate import fit_best_ars, fit_random_walks

_MOST_DRAWN_VALUES = 50_000_000


@dataclass(frozen=True)
class ObservedNames:
    """The names in a VAR, whose variables are all observed."""

    variables: tuple[str, ...]
    shocks: tuple[str, ...]
    labels: Mapping[str, str]
    shock_groups: Mapping[str, Sequence[str]] = field(default_factory=dict)

    @property
    def observables(self) -> tuple[str, ...]:
        return self.variables

    def label(self, name: str) -> str:
        return self.labels.get(name, name)


@dataclass(frozen=True)
class VarModel:
    """Without a recipe, the variables are the data's own series.

    `rows` picks the default sample, as a model file's `first_obs` and `nobs` do.
    """

    form: VarForm
    own_recipe: Recipe | None = None
    labels: Mapping[str, str] = field(default_factory=dict)
    rows: Callable[[int], slice] | None = None

    def __post_init__(self) -> None:
        if self.own_recipe is not None:
            self.recipe_for([])

    @property
    def kind(self) -> str:
        return self.form.kind

    def using(self, form: VarForm | DsgeVar) -> "VarModel":
        """Another autoregression on the same recipe."""
        if isinstance(form, DsgeVar):
            raise DataError("A DSGE-VAR needs a DSGE model for its prior, and this is none.")
        return replace(self, form=form, own_recipe=self.own_recipe or self._direct([]))

    def joins(self) -> list[str]:
        return self.recipe_for([]).joins() if self.own_recipe else []

    def recipe_for(self, stored: Sequence[str]) -> Recipe:
        """Cut down to the variables, in their order. `stored` names the data's series."""
        form, recipe = self.form, self.own_recipe or self._direct(stored)
        if recipe is None or not recipe.observables:
            raise DataError("An autoregression needs a recipe with [observables], or some series.")
        names = list(recipe.observables)
        if isinstance(form, Var | Bvar):
            names = list(dict.fromkeys([*form.exogenous, *(form.variables or names)]))
            for name in (name for name in names if name not in recipe.observables):
                hint = suggestion(name, recipe.observables)
                raise DataError(
                    f"The recipe has no observable '{name}'."
                    + (hint or f" It has {listed(list(recipe.observables), 20)}.")
                )
        for name in form.persistence.keys() - names if isinstance(form, Bvar) else ():
            raise DataError(f"'persistence' names '{name}', which is not among the variables.")
        if len(names) > MOST_VARIABLES:
            raise DataError(f"Choose at most {MOST_VARIABLES} of the {len(names)} 'variables'.")
        recipe = recipe.only(names)
        as_stored = {
            name: Output(label=each.label or name, unit="Natural units", observable=name)
            for name, each in recipe.observables.items()
        }
        return recipe.model_copy(update={"outputs": recipe.outputs or as_stored})

    def _direct(self, stored: Sequence[str]) -> Recipe | None:
        names = list(stored)
        if isinstance(self.form, Var | Bvar):
            names = list(dict.fromkeys([*self.form.exogenous, *(self.form.variables or names)]))
        return Recipe.direct(names, names) if names else None


class VarProblem:
    """A benchmark's variables are the recipe's outputs, and a VAR's its observables."""

    is_dated = True

    def __init__(
        self,
        linked: VarModel,
        table: pd.DataFrame | Databank | Window,
        start: str | None = None,
        end: str | None = None,
    ) -> None:
        data = Databank.of(table.data if isinstance(table, Window) else table)
        self.form, recipe = linked.form, linked.recipe_for([s.name for s in data.dataset(OWN)])
        if not isinstance(table, Window):
            table = Window(data, sample_of(linked.rows, recipe, data, start, end))
        self._window, self.sample, self._outputs = table, table.sample, None
        labels = {name: each.label or name for name, each in recipe.observables.items()}
        labels |= linked.labels
        if isinstance(self.form, RandomWalk | BestAr):
            self._outputs = table.outputs(recipe)
            labels = {name: output.label for name, output in recipe.outputs.items()}
            recipe = _of_outputs(recipe)
        self.recipe, names = _with_own_shocks(recipe), tuple(recipe.observables)
        labels |= {f"e_{name}": labels[name] for name in names}
        self.model = ObservedNames(names, tuple(f"e_{name}" for name in names), labels)
        self.data: Floats = self.prepared().observables().to_numpy()

    def prepared(self, horizon: int = 0, trends: Mapping[str, float] | None = None) -> Prepared:
        if self._outputs is None:
            return self._window.prepared(self.recipe, horizon, trends)
        return prepare(self.recipe, self._outputs, self.sample, horizon, trends)

    def to_filter(self, observed: Floats) -> Floats:
        return observed

    def from_filter(self, observed: Floats) -> Floats:
        return observed

    def require_room(self, count: int) -> None:
        names, lags = self.model.variables, getattr(self.form, "lags", 1)
        if not isinstance(lags, int):
            lags = getattr(self.form, "max_lags", None) or periods_a_year(self.sample)
        if count > (most := _MOST_DRAWN_VALUES // (len(names) ** 2 * (lags + 1))):
            raise EstimationError(
                f"{count:,} draws of this autoregression take too much memory. They are "
                f"independent, so a few thousand are enough. Ask for at most {most:,}."
            )

    def fit(self, count: int, seed: int) -> VarFit:
        form, names, year = self.form, self.model.variables, periods_a_year(self.sample)
        self.require_room(count)
        if isinstance(form, RandomWalk):
            return self._in_common(fit_random_walks(form, self.data, names, count, seed))
        if isinstance(form, BestAr):
            return self._in_common(fit_best_ars(form, self.data, names, year, count, seed))
        if isinstance(form, Var):
            return fit_var(form, self.data, names, year, count, seed)
        usual = {
            name: float(not (each.is_differenced or each.is_detrended))
            for name, each in self.recipe.observables.items()
        }
        form = form.model_copy(update={"persistence": usual | form.persistence})
        return fit_bvar(form, self.data, names, year, count, seed)

    def _in_common(self, fit: VarFit) -> VarFit:
        """The benchmarks are estimated one by one, but start from one state."""
        if not len(usable_periods(self.data, fit.draws.lags)):
            raise DataError(
                f"The series {listed(self.model.variables)} have no stretch of periods in common. "
                "Choose another sample, or fewer series."
            )
        return fit


def sample_of(
    rows: Callable[[int], slice] | None,
    recipe: Recipe,
    data: Databank,
    start: str | None,
    end: str | None,
) -> pd.PeriodIndex:
    sample = choose_sample(recipe, data, start, end)
    return sample[rows(len(sample))] if rows and not (start or end) else sample


def _of_outputs(recipe: Recipe) -> Recipe:
    direct = Recipe.direct(list(recipe.outputs), list(recipe.outputs))
    outputs = {
        name: Output(label=output.label, unit=output.unit, observable=name)
        for name, output in recipe.outputs.items()
    }
    return direct.model_copy(update={"outputs": outputs, "display": Display(unit="Own units")})


def _with_own_shocks(recipe: Recipe) -> Recipe:
    """By default, a variable's own shock delivers a condition on it."""
    outputs = {
        name: output.model_copy(update={"shock": f"e_{output.observable}"})
        for name, output in recipe.outputs.items()
    }
    display = recipe.display.model_copy(update={"variables": ()})
    return recipe.model_copy(update={"outputs": outputs, "display": display})
