"""Checking a recipe and storing it as a version."""

from sqlalchemy import select

from macrodesk.series.recipe import Recipe
from macrodesk.service.audit.log import record
from macrodesk.service.home import Home
from macrodesk.service.lookup import require_latest
from macrodesk.service.recipes.schemas import NewRecipe
from macrodesk.service.recipes.tables import RecipeVersion, StoredRecipe


def add_recipe(home: Home, new: NewRecipe, after: int | None = None) -> tuple[RecipeVersion, bool]:
    """The version, and whether it is new: a repeat of the latest one changes nothing."""
    Recipe.from_toml(new.text, f"Recipe {new.name}")
    with home.database.writing() as session:
        recipe = session.scalar(select(StoredRecipe).filter_by(name=new.name))
        recipe = recipe or StoredRecipe(name=new.name)
        if recipe.versions and recipe.versions[0].text == new.text:
            session.refresh(recipe.versions[0], ["recipe"])
            return recipe.versions[0], False
        require_latest(f"the recipe '{new.name}'", len(recipe.versions), after)
        version = RecipeVersion(number=len(recipe.versions) + 1, text=new.text, recipe=recipe)
        session.add(version)
        record(session, "recipe.saved", f"{new.name}, version {version.number}")
    return version, True
