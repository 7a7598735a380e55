"""From a text, a file or settings to a model of whichever family they are of."""

import re
import tomllib
from pathlib import Path

from macrodesk.errors import DataError
from macrodesk.families.family import Family
from macrodesk.families.form import Form
from macrodesk.families.interface import ForecastModel, ModelPath, ModelText
from macrodesk.families.registry import DEFAULT_KIND, families, family_of, named_kinds
from macrodesk.forecasting.library import model_path, named_recipe, read_recipe, read_text
from macrodesk.series.recipe import Recipe

# Settings are TOML. A model file would end such a line with a semicolon.
_NAMES_A_KIND = re.compile(
    r"""^\W?[ \t]*kind[ \t]*=[ \t]*["'][^"'\n]*["'][ \t\r]*(#.*)?$""", re.MULTILINE
)


def model_from_text(source: ModelText, stored_as: str | None = None) -> ForecastModel:
    """A text that was `stored_as` one kind is never taken for a language that came later."""
    for family in families():
        if (
            family.suffix
            and stored_as in (None, family.kind)
            and family.model.recognises(source.text)
        ):
            return family.model.from_text(source)
    if _NAMES_A_KIND.search(source.text):
        return load_var(read_form(source.text.removeprefix("\ufeff"), source.name), source.recipe)
    return family_of(DEFAULT_KIND).model.from_text(source)


def family_of_file(model: str | Path) -> Family:
    suffix = model_path(model).suffix.lower()
    named = (family for family in families() if suffix and family.suffix == suffix)
    return next(named, None) or family_of(DEFAULT_KIND)


def model_from_path(source: ModelPath) -> ForecastModel:
    return family_of_file(source.model).model.from_path(source)


def load_var(form: Form | str | Path, recipe: str | Path | Recipe | None = None) -> ForecastModel:
    """A model that needs no model file, such as an autoregression. `form` may be a TOML file.

    `recipe` is a TOML file or a shipped name. Without one, the data's series are used as they are.
    """
    chosen = form_in(Path(form)) if isinstance(form, str | Path) else form
    if (family := family_of(chosen.kind)).base:
        base = family_of(family.base).title
        raise DataError(
            f"A {family.title} needs a {base} model for its prior, so ask for it on one."
        )
    own = read_recipe(named_recipe(recipe)) if isinstance(recipe, str | Path) else recipe
    return family.model.from_settings(chosen, own)


def form_in(path: Path) -> Form:
    return read_form(read_text(path, "settings"), path.name)


def read_form(text: str, name: str) -> Form:
    try:
        fields = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise DataError(f"{name}: {error}") from None
    kind, forms = fields.get("kind"), named_forms()
    if not isinstance(kind, str) or kind not in forms:
        raise DataError(f"{name}: set 'kind' to one of {', '.join(forms)}.")
    return forms[kind].checked(name, **fields)


def named_form(kind: str) -> type[Form] | None:
    try:
        family = family_of(kind)
    except DataError:
        return None
    return None if family.suffix else family.form


def named_forms() -> dict[str, type[Form]]:
    return {kind: family.form for kind, family in named_kinds().items() if family.form}
