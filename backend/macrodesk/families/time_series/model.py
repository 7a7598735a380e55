"""A model of a country's series by their roles."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import pandas as pd

from macrodesk.country.headings import named_role
from macrodesk.country.proposal import propose
from macrodesk.country.recipes import recipe_of
from macrodesk.country.roles import INDICATOR, NEEDED, PARTNER, ROLES
from macrodesk.errors import DataError
from macrodesk.families.form import Form
from macrodesk.families.interface import ForecastModel
from macrodesk.families.outline import Outline
from macrodesk.families.recipe_model import RecipeModel
from macrodesk.families.time_series.settings import CountryForm
from macrodesk.series.databank import OWN, Databank
from macrodesk.series.maker import Maker
from macrodesk.series.periods import frequency_name, parse_period
from macrodesk.series.recipe import Display, Recipe
from macrodesk.series.steps import Log, Scale, SeasonalAdjustment

OUTPUTS = ("real_gdp", "real_non_oil_gdp")
# Older quarters say little of today's economy, and only cost time.
_MOST_QUARTERS = 100
_IN_PER_CENT = (Log(step="log"), Scale(step="scale", factor=100))


@dataclass(frozen=True)
class CountryModel(RecipeModel):
    """An observable plays the role whose name it has, or whose output rests on it. Without a
    recipe, the data's series must have the roles' names."""

    form: CountryForm

    @classmethod
    def based_on(cls, base: ForecastModel, form: Form) -> Self:
        if isinstance(base.form, CountryForm):
            unset = (
                n for n, f in CountryForm.model_fields.items() if getattr(form, n) == f.default
            )
            form = form.model_copy(update={name: getattr(base.form, name) for name in unset})
        return super().based_on(base, form)

    def recipe_on(self, data: Databank) -> Recipe:
        return self._by_role(self.whole_recipe(data))

    def recipe_for(self, stored: Sequence[str]) -> Recipe:
        assert self.own_recipe is not None
        return self._by_role(self.own_recipe)

    def whole_recipe(self, data: Databank) -> Recipe:
        if self.own_recipe:
            return self.own_recipe
        named = [each for each in data.dataset(OWN) if named_role(each.name)]
        others = (each for each in data.dataset(OWN) if not named_role(each.name))
        indicators = [each for each in others if each.frequency == "monthly"]
        chosen = {INDICATOR: [each.name for each in indicators if each.known()]}
        try:
            return recipe_of(propose({OWN: named + indicators}, chosen).country("The data"))
        except DataError as error:
            raise DataError(
                f"{error} Name the series after its role, or set up a country."
            ) from None

    def unadjusted(self, data: Databank) -> frozenset[str]:
        """The roles that the recipe would seasonally adjust. These models follow their seasons."""
        recipe = self.whole_recipe(data)
        steps = {role: recipe.observables[name].steps for role, name in roles_in(recipe).items()}
        return frozenset(
            r for r, each in steps.items() if any(isinstance(s, SeasonalAdjustment) for s in each)
        )

    def exogenous(self) -> Sequence[str]:
        return ("brent",)

    def sample_of(self, data: Databank, start: str | None, end: str | None) -> pd.PeriodIndex:
        """It ends with the last whole quarter of GDP or of consumer prices, whichever is later."""
        recipe = self.whole_recipe(data)
        maker, names = Maker(recipe, data), roles_in(recipe)
        main = [names[role] for role in (*NEEDED, *OUTPUTS) if role in names]
        spans = [maker.observable(name, None)[-1].series.trimmed() for name in dict.fromkeys(main)]
        for each in (each for each in spans if each.frequency != "quarterly"):
            raise DataError(
                f"The model is quarterly, and the recipe's '{each.name}' is {each.frequency}."
            )
        earliest, latest = min(s.periods()[0] for s in spans), max(s.periods()[-1] for s in spans)
        last = parse_period(end) if end else latest
        ended = min([last.asfreq("Q"), *(s.periods()[-1] for s in spans)])
        first = parse_period(start) if start else max(earliest, ended - (_MOST_QUARTERS - 1))
        for period in (first, last):
            if frequency_name(period) != "quarterly" or not earliest <= period <= latest:
                raise DataError(
                    f"The sample cannot start or end in {period}: the model's series are quarterly "
                    f"and run from {earliest} to {latest}."
                )
        if first > last:
            raise DataError(f"The sample ends in {last}, before it starts in {first}.")
        return pd.period_range(first, last, name="period")

    def outline(self) -> Outline:
        return super().outline().model_copy(update={"samples": {}})

    def _by_role(self, recipe: Recipe) -> Recipe:
        """With the observables that it uses, named by role, as 100 times logs or as rates."""
        names, form = roles_in(recipe), self.form
        for choices in (each for each in form.needs if not names.keys() & each):
            raise DataError(
                f"The model '{form.kind}' needs a series in the role {' or '.join(choices)}. Set "
                "up a country, or give the recipe an observable of that name."
            )
        used = [
            r
            for each in form.roles
            for r in names
            if r == each or (each == PARTNER and r.startswith(each))
        ]
        observables = {}
        for role in used:
            made = recipe.observables[names[role]]
            steps = (
                made.steps[: made.natural_after]
                + _IN_PER_CENT * ROLES.get(role, ROLES[PARTNER]).is_positive
            )
            observables[role] = made.model_copy(update={"steps": steps, "optional": False})
        role_of = {names[role]: role for role in used}
        outputs = {
            name: output.model_copy(update={"observable": role_of[output.observable]})
            for name, output in recipe.outputs.items()
            if output.observable in role_of
        }
        changes = {"observables": observables, "outputs": outputs, "display": Display()}
        return recipe.model_copy(update=changes)


def roles_in(recipe: Recipe) -> dict[str, str]:
    """The observable that plays each role."""
    found = {
        role: recipe.outputs[each.output[0]].observable
        for role, each in ROLES.items()
        if each.output and each.output[0] in recipe.outputs
    }
    named = {n: n for n in recipe.observables if n in ROLES or n.startswith(PARTNER)}
    return named | found
