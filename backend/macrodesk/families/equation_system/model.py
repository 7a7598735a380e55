"""An equation system together with the recipe that links it to data."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from macrodesk.equations.formula import INTERCEPT
from macrodesk.equations.systems.history import History
from macrodesk.equations.systems.latex import written_system
from macrodesk.equations.systems.reader import is_system, read_system
from macrodesk.equations.systems.system import System
from macrodesk.errors import DataError, ModelError, listed, suggestion
from macrodesk.families.equation_system.settings import SystemForm
from macrodesk.families.form import Form
from macrodesk.families.interface import ForecastModel, ModelPath, ModelText, SharedSeries
from macrodesk.families.outline import Outline
from macrodesk.forecasting.library import model_path, named_recipe, read_recipe, recipe_path
from macrodesk.language.latex import Written
from macrodesk.series.databank import OWN, Databank
from macrodesk.series.limits import read_content
from macrodesk.series.prepared import choose_sample, require_series
from macrodesk.series.recipe import Observable, Output, Recipe, data_unit
from macrodesk.series.series import Series, by_frequency, table_of
from macrodesk.series.steps import SeasonalAdjustment

_MOST_OFFERED = 6


@dataclass(frozen=True)
class SystemModel(ForecastModel):
    """A variable that the recipe does not make is the data's series of that name."""

    system: System
    own_recipe: Recipe | None = None
    form: SystemForm = field(default_factory=SystemForm)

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

    @classmethod
    def based_on(cls, base: ForecastModel, form: Form) -> "SystemModel":
        if not (isinstance(base, SystemModel) and isinstance(form, SystemForm)):
            raise ModelError("This model is no equation system, so it takes no such form.")
        return replace(base, form=form)

    @classmethod
    def recognises(cls, text: str) -> bool:
        return is_system(text)

    @classmethod
    def from_text(cls, source: ModelText) -> Self:
        return cls(read_system(source.text, source.name), source.recipe)

    @classmethod
    def from_path(cls, source: ModelPath) -> "SystemModel":
        return load_system(source.model, source.recipe, **source.settings)

    def shared_series(self, named: Sequence[str]) -> SharedSeries:
        """By default, the endogenous series that its outputs rest on."""
        recipe = self.recipe_for(
            named or [each.variable for each in self.system.of_kind("equation")]
        )
        usual = [
            n
            for n, each in recipe.observables.items()
            if n in self.system.equations and not each.optional
        ]
        kept = [name for name in named or usual if name in recipe.observables]
        return SharedSeries(recipe.only(kept) if kept else recipe)

    def recipe_on(self, data: Databank) -> Recipe:
        stored = [each.name for each in self.completed(data).dataset(OWN)]
        recipe = self.recipe_for(stored)
        if not recipe.observables.keys() & self.system.equations:
            raise DataError(
                "The data has none of the variables that the system determines: "
                f"{listed(list(self.system.equations), 12)}."
            )
        require_series(recipe, stored)
        return recipe

    def sample_of(self, data: Databank, start: str | None, end: str | None) -> pd.PeriodIndex:
        """It starts with any series, for the lags, and ends with the last endogenous one that is
        data. An identity of exogenous variables alone may run on with them."""
        data = self.completed(data)
        recipe, system = self.recipe_on(data), self.system
        endogenous = [name for name in recipe.observables if name in system.equations]
        behavioural = [name for name in endogenous if system.equations[name].kind == "equation"]
        last = choose_sample(recipe.only(behavioural or endogenous), data, None, end)[-1]
        return choose_sample(recipe, data, start, str(last))

    def outline(self) -> Outline:
        """Any exogenous variable that is an output can be given a path."""
        system = self.system
        behavioural = [each.variable for each in system.of_kind("equation")]
        made = self.own_recipe.observables if self.own_recipe else {}
        own = [name for name in (*behavioural, *system.exogenous) if name not in made]
        recipe = self.recipe_for([name for name in own if not made or name in system.exogenous])
        formulas = [each.formula for each in system.equations.values() if each.formula]
        outputs = {each.observable: (name, each) for name, each in recipe.outputs.items()}
        conditionable = {
            name: f"{output.label}, {output.unit}"
            for variable, (name, output) in outputs.items()
            if variable in system.exogenous and output.measure == "level"
        }
        return Outline(
            kind="system",
            variables=len(system.equations),
            shocks=len(behavioural),
            estimated=sum(len(formula.free) for formula in formulas),
            observables=list(recipe.observables),
            series_needed=recipe.needs() if recipe.observables else [],
            datasets_joined=self.joins(),
            conditionable=conditionable
            or {name: system.label(name) for name in system.exogenous[:_MOST_OFFERED]},
            samples=recipe.samples,
            warnings=[],
        )

    @property
    def title(self) -> str:
        return self.system.title

    def written_equations(self) -> list[Written]:
        return written_system(self.system)

    def evaluation_warnings(self, name: str, looks_ahead: bool) -> list[str]:
        warnings = []
        if looks_ahead:
            warnings.append(f"'{name}' is also given the actual paths of its exogenous variables.")
        formulas = (each.formula for each in self.system.equations.values() if each.formula)
        if self.form.coefficients == "published" and any(
            term.error is not None and term.name != INTERCEPT for f in formulas for term in f.terms
        ):
            warnings.append(
                f"'{name}' keeps its published coefficients, which may rest on later data than "
                "an origin's. For an honest test, have them estimated."
            )
        return warnings

    def origin_warnings(self, draws: int) -> list[str]:
        return [
            "An equation system's exogenous variables go on here at their growth rates, whatever "
            "the data has past the sample."
        ]

    def forecasting_only(self) -> "SystemModel":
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
                unit=system.describe(name).unit or data_unit(name),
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
