"""Checking a model and storing it as a version."""

import re
from collections.abc import Sequence

from sqlalchemy import select

from macrodesk.dsge.calibrated import calibrated_system
from macrodesk.dsge.parameters import estimated_parameters
from macrodesk.equations.systems.reader import is_system, read_system
from macrodesk.equations.systems.settings import SystemForm
from macrodesk.errors import ModelError, SolutionError
from macrodesk.forecasting.linked import DsgeModel, load_var
from macrodesk.forecasting.linked_system import SystemModel
from macrodesk.forecasting.var_problem import VarModel
from macrodesk.language.companions import Uploads, plain_name
from macrodesk.language.reader import read_model
from macrodesk.series.recipe import Recipe
from macrodesk.service.audit.log import record
from macrodesk.service.home import Home
from macrodesk.service.lookup import require_latest
from macrodesk.service.models.schemas import ModelFile, NewVersion, Outline
from macrodesk.service.models.tables import ModelVersion, StoredModel
from macrodesk.validation.origins import AnyModel
from macrodesk.var.forms import DsgeVar, VarForm, read_form

_MOST_OFFERED = 6
# An autoregression's settings are TOML. A model file would end such a line with a semicolon.
_NAMES_A_KIND = re.compile(
    r"""^\W?[ \t]*kind[ \t]*=[ \t]*["'][^"'\n]*["'][ \t\r]*(#.*)?$""", re.MULTILINE
)


def add_version(
    home: Home, new: NewVersion, title: str | None = None, after: int | None = None
) -> tuple[ModelVersion, bool]:
    """The version, and whether it is new: a repeat of the latest one changes nothing."""
    outline = outline_of(link(new.name, new.text, new.recipe, new.files))
    files = [file.model_dump() for file in new.files]
    version = ModelVersion(
        text=new.text, recipe=new.recipe, files=files, outline=outline.model_dump()
    )
    with home.database.writing() as session:
        model = session.scalar(select(StoredModel).filter_by(name=new.name))
        if model is None:
            model = StoredModel(name=new.name, title=title or new.name)
        for latest in model.versions[:1]:
            if (latest.text, latest.recipe, latest.files) == (new.text, new.recipe, files):
                session.refresh(latest, ["model"])
                return latest, False
        require_latest(f"the model '{new.name}'", len(model.versions), after)
        version.number = len(model.versions) + 1
        version.model = model
        session.add(version)
        record(session, "model.saved", f"{new.name}, version {version.number}")
    return version, True


def link(
    name: str,
    text: str,
    recipe: str | None,
    files: Sequence[ModelFile] = (),
    may_be_system: bool = True,
) -> AnyModel:
    if may_be_system and is_system(text):
        return SystemModel(read_system(text, name), recipe_of(name, recipe))
    if not _NAMES_A_KIND.search(text):
        uploads = Uploads({plain_name(file.name): file.decoded() for file in files})
        return DsgeModel(read_model(text, name, uploads), recipe_of(name, recipe))
    return load_var(read_form(text.removeprefix("\ufeff"), name), recipe_of(name, recipe))


def linked_version(
    version: ModelVersion, form: VarForm | DsgeVar | SystemForm | None = None
) -> AnyModel:
    files = [ModelFile.model_validate(file) for file in version.files]
    linked = link(
        version.name, version.text, version.recipe, files, version.outline.get("kind") == "system"
    )
    if not form or form == linked.form:
        return linked
    if isinstance(linked, SystemModel):
        return linked.using(form)
    if isinstance(form, SystemForm):
        raise ModelError(f"{version.name} is no equation system, so it takes no such form.")
    return linked.using(form)


def recipe_of(name: str, text: str | None) -> Recipe | None:
    return Recipe.from_toml(text, f"Recipe of {name}") if text else None


def outline_of(linked: AnyModel) -> Outline:
    if isinstance(linked, VarModel):
        return _var_outline(linked)
    if isinstance(linked, SystemModel):
        return _system_outline(linked)
    model, recipe = linked.model, linked.recipe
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


def _system_outline(linked: SystemModel) -> Outline:
    """Any exogenous variable that is an output can be given a path."""
    system = linked.system
    behavioural = [each.variable for each in system.of_kind("equation")]
    made = linked.own_recipe.observables if linked.own_recipe else {}
    own = [name for name in (*behavioural, *system.exogenous) if name not in made]
    recipe = linked.recipe_for([name for name in own if not made or name in system.exogenous])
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
        datasets_joined=linked.joins(),
        conditionable=conditionable
        or {name: system.label(name) for name in system.exogenous[:_MOST_OFFERED]},
        samples=recipe.samples,
        warnings=[],
    )


def _var_outline(linked: VarModel) -> Outline:
    """Without a recipe or `variables`, it takes whatever series the data has."""
    has_names = bool(linked.own_recipe) or bool(getattr(linked.form, "variables", ()))
    recipe = linked.recipe_for([]) if has_names else None
    names = list(recipe.observables) if recipe else []
    return Outline(
        kind=linked.kind,
        variables=len(names),
        shocks=len(names),
        estimated=0,
        observables=names,
        series_needed=recipe.needs() if recipe else [],
        datasets_joined=linked.joins(),
        conditionable={
            name: f"{output.label}, {output.unit}"
            for name, output in (recipe.outputs if recipe else {}).items()
            if output.measure == "level"
            and output.observable in getattr(linked.form, "exogenous", ())
        },
        samples=recipe.samples if recipe else {},
        warnings=[],
    )
