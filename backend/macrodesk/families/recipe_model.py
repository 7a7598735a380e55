"""A model that is only its settings and a recipe, as an autoregression is, and its problem."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

from macrodesk.errors import DataError, listed, suggestion
from macrodesk.families.form import Form
from macrodesk.families.interface import ForecastModel, Problem, ProblemData, Rows, SharedSeries
from macrodesk.families.outline import Outline
from macrodesk.forecasting.model_data import ObservedNames
from macrodesk.series.databank import OWN, Databank
from macrodesk.series.prepared import Prepared, prepare
from macrodesk.series.recipe import Display, Output, Recipe, data_unit
from macrodesk.series.trends import TrendChoices
from macrodesk.series.window import Window


@dataclass(frozen=True)
class RecipeModel(ForecastModel):
    """Without a recipe, the variables are the data's own series."""

    form: Form
    own_recipe: Recipe | None = None
    labels: Mapping[str, str] = field(default_factory=dict)
    rows: Rows | None = None

    def __post_init__(self) -> None:
        if self.own_recipe is not None:
            self.recipe_for([])

    @classmethod
    def based_on(cls, base: ForecastModel, form: Form) -> Self:
        return cls(form, *base.shared_series(form.series_among([])))

    @classmethod
    def from_settings(cls, form: Form, recipe: Recipe | None) -> Self:
        return cls(form, recipe)

    def shared_series(self, named: Sequence[str]) -> SharedSeries:
        return SharedSeries(self.own_recipe or self._direct([]), self.labels, self.rows)

    def joins(self) -> list[str]:
        return self.recipe_for([]).joins() if self.own_recipe else []

    def default_rows(self) -> Rows | None:
        return self.rows

    def recipe_on(self, data: Databank) -> Recipe:
        return self.recipe_for([series.name for series in data.dataset(OWN)])

    def recipe_for(self, stored: Sequence[str]) -> Recipe:
        """Cut down to the variables, in their order. `stored` names the data's series."""
        recipe = self.own_recipe or self._direct(stored)
        if recipe is None or not recipe.observables:
            raise DataError("An autoregression needs a recipe with [observables], or some series.")
        names = self.form.series_among(list(recipe.observables))
        for name in (name for name in names if name not in recipe.observables):
            hint = suggestion(name, recipe.observables)
            raise DataError(
                f"The recipe has no observable '{name}'."
                + (hint or f" It has {listed(list(recipe.observables), 20)}.")
            )
        self.require_variables(names)
        recipe = recipe.only(names)
        as_stored = {
            name: Output(
                label=each.label or name,
                unit=each.unit or data_unit(each.series or name),
                observable=name,
            )
            for name, each in recipe.observables.items()
        }
        return recipe.model_copy(update={"outputs": recipe.outputs or as_stored})

    def require_variables(self, names: Sequence[str]) -> None:
        """Refuses settings that do not suit these variables."""

    def exogenous(self) -> Sequence[str]:
        """The observables that respond to no other, whose paths are offered as conditions."""
        return ()

    def outline(self) -> Outline:
        """Without a recipe or named series, it takes whatever series the data has."""
        recipe = self.recipe_for([]) if self.own_recipe or self.form.series_among([]) else None
        names = list(recipe.observables) if recipe else []
        return Outline(
            kind=self.kind,
            variables=len(names),
            shocks=len(names),
            estimated=0,
            observables=names,
            series_needed=recipe.needs() if recipe else [],
            datasets_joined=self.joins(),
            conditionable={
                name: f"{output.label}, {output.unit}"
                for name, output in (recipe.outputs if recipe else {}).items()
                if output.measure == "level" and output.observable in self.exogenous()
            },
            samples=recipe.samples if recipe else {},
            warnings=[],
        )

    def _direct(self, stored: Sequence[str]) -> Recipe | None:
        names = self.form.series_among(stored)
        return Recipe.direct(names, names) if names else None


class RecipeProblem(Problem):
    """Its variables are the recipe's observables or, for a benchmark, its outputs. Each has a
    shock, `e_` and its name, which by default delivers a condition on it."""

    form: Form

    def __init__(
        self,
        linked: RecipeModel,
        table: ProblemData,
        start: str | None = None,
        end: str | None = None,
    ) -> None:
        data = Databank.of(table.data if isinstance(table, Window) else table)
        self.form, recipe = linked.form, linked.recipe_on(data)
        if not isinstance(table, Window):
            table = Window(data, linked.sample_of(data, start, end))
        self._window, self.sample, self._outputs = table, table.sample, None
        labels = {name: each.label or name for name, each in recipe.observables.items()}
        labels |= linked.labels
        if self.family.is_benchmark:
            self._outputs = table.outputs(recipe)
            labels = {name: output.label for name, output in recipe.outputs.items()}
            recipe = _of_outputs(recipe)
        self.recipe, names = with_own_shocks(recipe), tuple(recipe.observables)
        labels |= {f"e_{name}": labels[name] for name in names}
        self.model = ObservedNames(names, tuple(f"e_{name}" for name in names), labels)
        self.data = self.prepared().observables().to_numpy()

    def prepared(self, horizon: int = 0, trends: TrendChoices | None = None) -> Prepared:
        if self._outputs is None:
            return self._window.prepared(self.recipe, horizon, trends)
        return prepare(self.recipe, self._outputs, self.sample, horizon, trends)


def _of_outputs(recipe: Recipe) -> Recipe:
    direct = Recipe.direct(list(recipe.outputs), list(recipe.outputs))
    outputs = {
        name: Output(label=output.label, unit=output.unit, observable=name)
        for name, output in recipe.outputs.items()
    }
    return direct.model_copy(
        update={"outputs": outputs, "display": Display(unit="As each output is reported")}
    )


def with_own_shocks(recipe: Recipe) -> Recipe:
    outputs = {
        name: output.model_copy(update={"shock": f"e_{output.observable}"})
        for name, output in recipe.outputs.items()
    }
    display = recipe.display.model_copy(update={"variables": ()})
    return recipe.model_copy(update={"outputs": outputs, "display": display})
