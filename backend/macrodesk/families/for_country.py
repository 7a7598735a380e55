"""The default model and the shipped ones, on a country's series."""

from typing import Any

import tomli_w

from macrodesk.country.definition import Country
from macrodesk.country.recipes import PRICE_COMPONENTS, lacking_roles, recipe_for
from macrodesk.country.roles import INDICATOR
from macrodesk.forecasting.library import (
    model_path,
    read_recipe,
    read_text,
    recipe_path,
    shipped_models,
)
from macrodesk.series.recipe import Recipe

DEFAULT_MODEL, PROJECTION_MODEL, NOWCAST_MODEL = "pool", "oil_exporter_qpm", "nowcast"
# The macro line that gives a shipped model the oil price, where the country has that.
WITH_OIL = {"kazakhstan_dsge": "@#define oil_link = 1\n"}


def own_models(country: Country) -> list[str]:
    """The kinds that run on the country's own recipe, the default first."""
    monthly = {each.role for each in country.series if each.frequency != "quarterly"}
    has_components = "cpi" in monthly and monthly & set(PRICE_COMPONENTS)
    return [
        DEFAULT_MODEL,
        PROJECTION_MODEL,
        *[NOWCAST_MODEL] * bool(monthly or country.playing(INDICATOR)),
        *["inflation_components"] * bool(has_components),
    ]


def policy_of(country: Country) -> dict[str, Any]:
    return country.model_dump(exclude={"name", "series"}, exclude_defaults=True)


def settings_text(country: Country, kind: str) -> str:
    return tomli_w.dumps({"kind": kind} | policy_of(country))


def roles_lacking(country: Country) -> dict[str, list[str]]:
    """For each shipped model that has a recipe, what the country would need for it."""
    paths = {name: recipe_path(name) for name in shipped_models()}
    return {name: lacking_roles(country, read_recipe(path)) for name, path in paths.items() if path}


def shipped_for(country: Country, name: str) -> tuple[str, Recipe]:
    """Its text, and its recipe on the country's series."""
    path = recipe_path(name)
    assert path is not None
    text = WITH_OIL.get(name, "") * bool(country.playing("brent")) + read_text(
        model_path(name), "model"
    )
    return text, recipe_for(country, read_recipe(path), name)
