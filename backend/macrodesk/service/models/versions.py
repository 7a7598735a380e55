"""Checking a model and storing it as a version."""

from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from macrodesk.families.form import Form
from macrodesk.families.interface import ForecastModel, ModelText
from macrodesk.families.loading import model_from_text
from macrodesk.families.registry import DEFAULT_KIND
from macrodesk.language.companions import plain_name
from macrodesk.series.recipe import Recipe
from macrodesk.service.audit.log import record
from macrodesk.service.home import Home
from macrodesk.service.lookup import require_latest
from macrodesk.service.models.schemas import ModelFile, NewVersion
from macrodesk.service.models.tables import ModelVersion, StoredModel


def add_version(
    home: Home, new: NewVersion, title: str | None = None, after: int | None = None
) -> tuple[ModelVersion, bool]:
    """The version, and whether it is new: a repeat of the latest one changes nothing."""
    version = checked_version(new)
    with home.database.writing() as session:
        return store_version(session, new.name, version, title, after)


def checked_version(new: NewVersion) -> ModelVersion:
    """It is not stored yet."""
    outline = link(new.name, new.text, new.recipe, new.files).outline().model_dump()
    files = [file.model_dump() for file in new.files]
    return ModelVersion(text=new.text, recipe=new.recipe, files=files, outline=outline)


def store_version(
    session: Session,
    name: str,
    version: ModelVersion,
    title: str | None = None,
    after: int | None = None,
) -> tuple[ModelVersion, bool]:
    model = session.scalar(select(StoredModel).filter_by(name=name))
    if model is None:
        model = StoredModel(name=name, title=title or name)
    for latest in model.versions[:1]:
        if all(
            getattr(latest, key) == getattr(version, key) for key in ("text", "recipe", "files")
        ):
            session.refresh(latest, ["model"])
            return latest, False
    require_latest(f"the model '{name}'", len(model.versions), after)
    version.number = len(model.versions) + 1
    version.model = model
    session.add(version)
    session.flush()
    record(session, "model.saved", f"{name}, version {version.number}")
    return version, True


def link(
    name: str,
    text: str,
    recipe: str | None,
    files: Sequence[ModelFile] = (),
    stored_as: str | None = None,
) -> ForecastModel:
    uploads = {plain_name(file.name): file.decoded() for file in files}
    return model_from_text(ModelText(name, text, recipe_of(name, recipe), uploads), stored_as)


def linked_version(version: ModelVersion, form: Form | None = None) -> ForecastModel:
    files = [ModelFile.model_validate(file) for file in version.files]
    linked = link(version.name, version.text, version.recipe, files, kind_of(version))
    return linked.using(form) if form and form != linked.form else linked


def kind_of(version: ModelVersion) -> str:
    return str(version.outline.get("kind", DEFAULT_KIND))


def recipe_of(name: str, text: str | None) -> Recipe | None:
    return Recipe.from_toml(text, f"Recipe of {name}") if text else None
