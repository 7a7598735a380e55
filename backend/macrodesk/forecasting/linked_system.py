"""An equation system together with the recipe that links it to data."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from macrodesk.equations.systems.history import History
from macrodesk.equations.systems.reader import read_system
from macrodesk.equations.systems.settings import SystemForm
from macrodesk.equations.systems.system import System
from macrodesk.errors import DataError, ModelError, suggestion
from macrodesk.forecasting.library import model_path, named_recipe, recipe_path
from macrodesk.forecasting.linked import read_recipe
from macrodesk.forecasting.var_problem import VarModel
from macrodesk.series.databank import OWN, Databank
from macrodesk.series.limits import read_content
from macrodesk.series.recipe import Observable, Output, Recipe
from macrodesk.series.series import Series, by_frequency, table_of
from macrodesk.series.steps import SeasonalAdjustment
from macrodesk.var.forms import DsgeVar, VarForm


@dataclass(frozen=True)
class SystemModel:
    """A variable that the recipe does not make is the data's series of that name."""

    system: System
    own_recipe: Recipe | None = None
    form: SystemForm = field(default_factory=SystemForm)

    kind = "system"

    def __post_init__(self) -> None:
        made = self.own_recipe.observables if self.own_recipe else {}
        for name in (name for name in made if name not in self.system.series):
            raise DataError(
                f"The recipe makes '{name}', which is no variable of the system."
                + suggestion(name, self.system.series)
            )
        for name, each in made.items():
            for step in each.steps[each.natural_after :]:
                if not isinstance(step, SeasonalAdjustment):
                    raise DataError(
                        f"The recipe ends '{name}' with the step {step.step}, and a system's "
                        "variables are in natural units. Write that in its equations, as in "
                        f"log({name}), or make the series under [series]."
                    )

    def joins(self) -> list[str]:
        return self.own_recipe.joins() if self.own_recipe else []

    def using(self, form: SystemForm | VarForm | DsgeVar) -> "SystemModel | VarModel":
        """With other settings, or an autoregression on the series that its outputs rest on."""
        if isinstance(form, SystemForm):
            return replace(self, form=form)
        if isinstance(form, DsgeVar):
            raise DataError("A DSGE-VAR needs a DSGE model for its prior, and this is none.")
        named = [*getattr(form, "exogenous", ()), *getattr(form, "variables", ())]
        recipe = self.recipe_for(
            named or [each.variable for each in self.system.of_kind("equation")]
        )
        usual = [
            n
            for n, each in recipe.observables.items()
            if n in self.system.equations and not each.optional
        ]
        kept = [name for name in named or usual if name in recipe.observables]
        return VarModel(form, recipe.only(kept) if kept else recipe)

    def forecasting_only(self) -> "SystemModel":
        """Without the outputs that it takes as given, which are not its to be scored on."""
        if not (recipe := self.own_recipe):
            return self
        kept = {n: o for n, o in recipe.outputs.items() if o.observable in self.system.equations}
        return replace(self, own_recipe=recipe.model_copy(update={"outputs": kept}))

    def recipe_for(self, stored: Sequence[str]) -> Recipe:
        """With an observable for each variable that the `stored` series can give."""
        system, own = self.system, self.own_recipe
        observables = {}
        for name in system.series:
            made = own.observables.get(name) if own else None
            if made and own and not (made.stand_in and name in stored):
                sources = [each.name for each in own.sources([("", made)]) if each.dataset == OWN]
                if not made.optional or set(sources) <= set(stored):
                    observables[name] = made
            elif name in stored:
                observables[name] = Observable(series=name, label=system.label(name))
        outputs = {
            name: Output(
                label=system.label(name),
                unit=system.describe(name).unit or "Own units",
                observable=name,
            )
            for name in sorted(system.equations, key=lambda name: not system.describe(name).main)
        }
        outputs = own.outputs if own and own.outputs else outputs
        base = own or Recipe.direct(["none"], [""])
        return base.model_copy(update={"observables": observables, "outputs": outputs}).only(
            list(observables)
        )

    def completed(self, data: Databank) -> Databank:
        """Without a recipe, it adds what the identities give, so that this is an output too."""
        series = data.dataset(OWN)
        groups = by_frequency([each for each in series if each.name in self.system.series])
        if self.own_recipe or len(groups) != 1:
            return data
        frame = table_of(*groups.values())
        history = History(self.system, frame, np.zeros(0))
        history.derive()
        added = [
            Series(name, next(iter(groups)), frame.index[0].ordinal, history.table.column(name))
            for name in self.system.equations
            if name in history.known and name not in frame
        ]
        return Databank({**data.datasets, OWN: [*series, *added]})


def load_system(
    model: str | Path,
    recipe: str | Path | None = None,
    coefficients: str = "published",
    exogenous: str | None = None,
) -> SystemModel:
    """`model` is an `.eqs` file or a shipped name, and so is `recipe`, in TOML.

    `coefficients="estimated"` estimates the published ones too. `exogenous` is "data" or
    "projected", for their values past the sample.
    """
    path = model_path(model)
    if path.suffix == ".mod":
        raise ModelError(f"{model} is a DSGE model, and this takes an equation system.")
    form = SystemForm.checked("The system", coefficients=coefficients, exogenous=exogenous)
    own = named_recipe(recipe) if recipe else recipe_path(model)
    system = read_system(read_content(path), path.name)
    return SystemModel(system, read_recipe(own) if own else None, form)
