"""A pool's members as models."""

from dataclasses import dataclass

from macrodesk.errors import DataError
from macrodesk.families.interface import ForecastModel, ModelText
from macrodesk.families.loading import model_from_text, named_form, named_forms
from macrodesk.families.pool.settings import Member, Pool
from macrodesk.families.recipe_model import RecipeModel
from macrodesk.families.time_series.model import CountryModel
from macrodesk.series.recipe import Recipe


@dataclass(frozen=True)
class PoolModel(CountryModel):
    form: Pool

    def joins(self) -> list[str]:
        others = (
            self._own(each).joins() for each in self.form.members if each.recipe and each.text
        )
        return list(
            dict.fromkeys([*super().joins(), *(name for names in others for name in names)])
        )

    def member(self, member: Member, recipe: Recipe) -> ForecastModel:
        """`recipe` is the pool's own, whole."""
        base = CountryModel(self.form, recipe)
        if not member.text:
            if (form := named_form(member.name)) is None:
                kinds = ", ".join(kind for kind in named_forms() if kind != self.kind)
                raise DataError(f"it has no 'text', and is none of these kinds of model: {kinds}.")
            return base.using(form.model_validate({}))
        own = self._own(member)
        if own.kind == self.kind:
            raise DataError("it is a pool itself.")
        return base.using(own.form) if isinstance(own, RecipeModel) and not member.recipe else own

    def _own(self, member: Member) -> ForecastModel:
        recipe = (
            Recipe.from_toml(member.recipe, f"Recipe of {member.name}") if member.recipe else None
        )
        return model_from_text(ModelText(member.name, member.text, recipe))
