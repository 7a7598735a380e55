"""A DSGE model together with the recipe that links it to data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import pandas as pd

from macrodesk.dsge.calibrated import calibrated_system
from macrodesk.dsge.options import LikelihoodOptions, var_lags
from macrodesk.dsge.parameters import Parameter, estimated_parameters
from macrodesk.errors import DataError, ModelError, SolutionError, suggestion
from macrodesk.families.form import Form
from macrodesk.families.interface import ForecastModel, ModelPath, ModelText, Rows, SharedSeries
from macrodesk.families.outline import Outline
from macrodesk.families.registry import family_of
from macrodesk.forecasting.library import dsge_path, named_recipe, read_recipe, recipe_path
from macrodesk.forecasting.sliders import Tuner
from macrodesk.language.companions import Uploads
from macrodesk.language.latex import Written, written_equations
from macrodesk.language.model import Model
from macrodesk.language.reader import read_model, read_model_file
from macrodesk.series.data_file import read_data_file
from macrodesk.series.databank import Databank
from macrodesk.series.formula import Formula
from macrodesk.series.recipe import Output, Recipe, Reported


@dataclass(frozen=True)
class DsgeModel(ForecastModel):
    """Without a recipe, the data must hold the observables themselves.

    With a `form`, or the file's option `dsge_var`, the model is the prior of a DSGE-VAR.
    """

    model: Model
    own_recipe: Recipe | None = None
    form: Form | None = None

    takes_table = True
    has_macros = True

    def __post_init__(self) -> None:
        if self.own_recipe is None:
            return
        model, recipe = self.model, self.recipe
        if "outputs" not in self.own_recipe.model_fields_set:
            raise DataError("A model's recipe needs [outputs], which say what to forecast.")
        outputs: list[Output | Reported] = [*recipe.outputs.values(), *recipe.reported.values()]
        shocks = [output.shock for output in outputs if output.shock]
        named = [n for each in recipe.reported.values() for n in Formula(each.formula).names]
        for names, known, problem in (
            (model.observables, recipe.observables, "has no steps for the observable"),
            (recipe.observables, model.observables, "makes a series that is not in 'varobs':"),
            (shocks, model.shocks, "names an unknown shock,"),
            (named, model.variables, "reports an unknown variable,"),
            (recipe.display.variables, model.variables, "displays an unknown variable,"),
        ):
            for name in names:
                if name not in known:
                    raise DataError(f"The recipe {problem} '{name}'.{suggestion(name, known)}")

    @property
    def recipe(self) -> Recipe:
        names = self.model.observables
        if self.own_recipe is None:
            return Recipe.direct(names, [self.model.label(name) for name in names])
        made = self.own_recipe.observables
        return self.own_recipe.only([n for n in made if n in names or not made[n].optional])

    @property
    def kind(self) -> str:
        if self.form:
            return self.form.kind
        if not self.model.estimated:
            return "calibrated"
        return "dsge_var" if var_lags(self.model) else "dsge"

    @property
    def rows(self) -> Rows | None:
        """Picks the default sample, if the file's estimation names one."""
        is_named = self.model.estimation.options.keys() & {"first_obs", "nobs"}
        return LikelihoodOptions.of(self.model).rows if is_named else None

    def joins(self) -> list[str]:
        return self.recipe.joins()

    @classmethod
    def based_on(cls, base: ForecastModel, form: Form) -> "DsgeModel":
        if not isinstance(base, DsgeModel):
            title = family_of(form.kind).title
            raise DataError(f"A {title} needs a DSGE model for its prior, and this is none.")
        return replace(base, form=form)

    @classmethod
    def from_text(cls, source: ModelText) -> Self:
        return cls(read_model(source.text, source.name, Uploads(dict(source.files))), source.recipe)

    @classmethod
    def from_path(cls, source: ModelPath) -> "DsgeModel":
        return load_model(source.model, source.recipe, source.defines)

    def shared_series(self, named: Sequence[str]) -> SharedSeries:
        """An optional observable of the recipe comes along if it is `named`."""
        recipe, names = self.recipe, self.model.observables
        if self.own_recipe:
            spare = [n for n in self.own_recipe.observables if n in named and n not in names]
            recipe = self.own_recipe.only([*recipe.observables, *spare])
        return SharedSeries(recipe, {name: self.model.label(name) for name in names}, self.rows)

    def recipe_on(self, data: Databank) -> Recipe:
        return self.recipe

    def default_rows(self) -> Rows | None:
        return self.rows

    def outline(self) -> Outline:
        model, recipe = self.model, self.recipe
        warnings = list(model.warnings)
        try:
            calibrated_system(model)
        except (ModelError, SolutionError) as error:
            # Not a refusal: an estimation starts from its own initial values.
            warnings.append(f"At its calibration: {error}")
        return Outline(
            variables=len(model.variables),
            shocks=len(model.shocks),
            estimated=len(estimated_parameters(model)),
            observables=list(model.observables),
            series_needed=recipe.needs(),
            datasets_joined=recipe.joins(),
            conditionable={
                name: f"{output.label}, {output.unit}"
                for name, output in recipe.outputs.items()
                if output.shock
            },
            samples=recipe.samples,
            warnings=warnings,
        )

    @property
    def warnings(self) -> Sequence[str]:
        return self.model.warnings

    def written_equations(self) -> list[Written]:
        return written_equations(self.model)

    def priors(self) -> list[Parameter]:
        return list(estimated_parameters(self.model))

    def shock_labels(self) -> dict[str, str]:
        return {name: self.model.label(name) for name in self.model.shocks}

    def tuner(self) -> Tuner:
        return Tuner(self.model, self.own_recipe)

    def origin_warnings(self, draws: int) -> list[str]:
        from_the_mode = (
            "A DSGE model forecasts here from its mode, so the bands leave out the doubt about "
            "its parameters. Set 'draws' to include it."
        )
        return [] if draws else [from_the_mode]

    def read_series(self, content: bytes, name: str) -> pd.DataFrame:
        """What the model needs of a data file, under the options of its estimation."""
        options = self.model.estimation.options
        wanted = dict.fromkeys(
            [*self.recipe.needs(), *self.recipe.twins(), *self.model.observables]
        )
        return read_data_file(
            content, name, wanted, options.get("xls_sheet"), options.get("xls_range")
        )


def load_model(
    model: str | Path, recipe: str | Path | None = None, defines: Mapping[str, str] | None = None
) -> DsgeModel:
    """`model` is a `.mod` file or a shipped name, and so is `recipe`, in TOML.

    `defines` sets macro variables, each to a macro expression.
    """
    read = read_model_file(dsge_path(model), defines)
    path = named_recipe(recipe) if recipe else recipe_path(model)
    return DsgeModel(read, read_recipe(path) if path else None)
