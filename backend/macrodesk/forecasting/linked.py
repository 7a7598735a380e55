"""A model together with the recipe that links it to data."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import overload

import pandas as pd

from macrodesk.dsge.options import LikelihoodOptions, var_lags
from macrodesk.errors import DataError, suggestion
from macrodesk.forecasting.library import dsge_path, named_recipe, recipe_path
from macrodesk.forecasting.var_problem import VarModel
from macrodesk.language.model import Model
from macrodesk.language.reader import read_model_file
from macrodesk.series.data_file import read_data_file
from macrodesk.series.recipe import Recipe
from macrodesk.var.forms import Bvar, DsgeVar, Var, VarForm, read_form


@dataclass(frozen=True)
class DsgeModel:
    """Without a recipe, the data must hold the observables themselves.

    With a `form`, the model is the prior of a DSGE-VAR.
    """

    model: Model
    own_recipe: Recipe | None = None
    form: DsgeVar | None = None

    def __post_init__(self) -> None:
        if self.own_recipe is None:
            return
        model, recipe = self.model, self.recipe
        if "outputs" not in self.own_recipe.model_fields_set:
            raise DataError("A model's recipe needs [outputs], which say what to forecast.")
        shocks = [output.shock for output in recipe.outputs.values() if output.shock]
        for names, known, problem in (
            (model.observables, recipe.observables, "has no steps for the observable"),
            (recipe.observables, model.observables, "makes a series that is not in 'varobs':"),
            (shocks, model.shocks, "names an unknown shock,"),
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
        return "dsge_var" if self.form or var_lags(self.model) else "dsge"

    @property
    def rows(self) -> Callable[[int], slice] | None:
        """Picks the default sample, if the file's estimation names one."""
        is_named = self.model.estimation.options.keys() & {"first_obs", "nobs"}
        return LikelihoodOptions.of(self.model).rows if is_named else None

    def joins(self) -> list[str]:
        return self.recipe.joins()

    @overload
    def using(self, form: DsgeVar) -> "DsgeModel": ...
    @overload
    def using(self, form: VarForm) -> VarModel: ...
    def using(self, form: DsgeVar | VarForm) -> "DsgeModel | VarModel":
        """A DSGE-VAR with this model as its prior, or an autoregression on the same data."""
        if isinstance(form, DsgeVar):
            return replace(self, form=form)
        recipe, names = self.recipe, self.model.observables
        if self.own_recipe and isinstance(form, Var | Bvar):
            named = (*form.exogenous, *form.variables)
            spare = [n for n in self.own_recipe.observables if n in named and n not in names]
            recipe = self.own_recipe.only([*recipe.observables, *spare])
        return VarModel(form, recipe, {name: self.model.label(name) for name in names}, self.rows)

    def read_series(self, content: bytes, name: str) -> pd.DataFrame:
        """What the model needs of a data file, under the options of its estimation."""
        options = self.model.estimation.options
        wanted = dict.fromkeys([*self.recipe.needs(), *self.model.observables])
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


def load_var(
    form: VarForm | DsgeVar | str | Path, recipe: str | Path | Recipe | None = None
) -> VarModel:
    """An autoregression that needs no DSGE model. `form` may be a TOML file of its settings.

    `recipe` is a TOML file or a shipped name. Without one, the data's series are used as they are.
    """
    chosen = form_in(Path(form)) if isinstance(form, str | Path) else form
    if isinstance(chosen, DsgeVar):
        raise DataError("A DSGE-VAR needs a DSGE model for its prior, so ask for it on one.")
    return VarModel(
        chosen, read_recipe(named_recipe(recipe)) if isinstance(recipe, str | Path) else recipe
    )


def form_in(path: Path) -> VarForm | DsgeVar:
    return read_form(read_text(path, "settings"), path.name)


def read_recipe(path: Path) -> Recipe:
    return Recipe.from_toml(read_text(path, "recipe"), path.name)


def read_text(path: Path, noun: str) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except (OSError, UnicodeDecodeError) as error:
        raise DataError(f"Cannot read the {noun} {path}: {error}.") from None
