"""Loads `seed_data/` into a home. Doing it again adds only what has changed."""

import tomllib

from sqlalchemy import select

from macrodesk.country.proposal import propose
from macrodesk.families.for_country import WITH_OIL
from macrodesk.forecasting.library import model_path, recipe_path, scenario_named, simulated_samples
from macrodesk.replication.papers import replications, system_replications
from macrodesk.resources import SEED_DATA
from macrodesk.service.artifacts import key_of
from macrodesk.service.countries.versions import save_country, versions_of
from macrodesk.service.datasets.schemas import ImportDetails
from macrodesk.service.datasets.tables import Dataset, Vintage
from macrodesk.service.datasets.vintages import import_vintage, series_of, store, upload_of
from macrodesk.service.home import Home
from macrodesk.service.models.schemas import NewVersion
from macrodesk.service.models.tables import ModelVersion, StoredModel
from macrodesk.service.models.versions import checked_version, store_version
from macrodesk.service.recipes.schemas import NewRecipe
from macrodesk.service.recipes.tables import StoredRecipe
from macrodesk.service.recipes.versions import add_recipe
from macrodesk.service.runs.schemas import NewEstimation
from macrodesk.service.runs.submit import submit_run
from macrodesk.service.runs.tables import Run
from macrodesk.service.scenarios.saved import save_scenario, saved_scenarios

_EXAMPLE = "azerbaijan_dsge"
_WITH_OIL, _WITH_OIL_TITLE = "kazakhstan_dsge_oil", "Kazakhstan DSGE, with the oil link"
_US_MODEL, _US_TITLE, _US_RECIPE = "us_oil", "United States and oil", "us_examples"
_COUNTRY, _COUNTRY_DATA = "Kazakhstan (sample)", "kazakhstan_ardfm"
# A key in the outline of each version that Macrodesk itself has stored.
_SHIPPED = "shipped"


def load_seed_data(home: Home) -> list[NewEstimation]:
    """Gives the example estimations: a paper's on simulated data, and a real oil exporter's."""
    with home.database.writing() as session:
        taken = {scenario.name for scenario in saved_scenarios(session)}
        # These go into every run that they suit. The other shipped ones are asked for by name.
        for name in (name for name in ("brent_40", "brent_120") if name not in taken):
            save_scenario(session, scenario_named(name))
    papers = replications()
    paper = papers.pop(_EXAMPLE)
    version = _shipped_version(home, _EXAMPLE, paper.title)
    vintage = _simulated_vintage(home, paper.simulated_data)
    examples = [
        NewEstimation(kind="estimation", model_version_id=version, vintage_id=each)
        for each in filter(None, [vintage])
    ]
    _add_us_samples(home)
    titles = {name: each.title for name, each in (papers | system_replications()).items()}
    _add_the_suite(home, {_US_MODEL: _US_TITLE} | titles)
    return examples + _country_example(home)


def start_examples(home: Home, examples: list[NewEstimation]) -> None:
    """Only in a home that has no run yet."""
    with home.database.reading() as session:
        if session.scalar(select(Run.id).limit(1)):
            return
    for example in examples:
        submit_run(home, example)


def _add_the_suite(home: Home, titles: dict[str, str]) -> None:
    """A model or dataset of the bank's own that has one of these names is left alone."""
    with home.database.reading() as session:
        models = {model.name: model.title for model in session.scalars(select(StoredModel))}
        datasets = set(session.scalars(select(Dataset.name)))
    for name, title in (titles | {_WITH_OIL: _WITH_OIL_TITLE}).items():
        if models.get(name, title) == title:
            _shipped_version(home, name, title)
    for path in simulated_samples():
        if path.stem not in datasets and not path.stem.startswith("azerbaijan"):
            upload = upload_of(path.name, path.read_bytes(), ImportDetails(simulated=True))
            store(home, path.stem, upload, is_sample=True)


def _shipped_version(home: Home, name: str, title: str) -> int:
    file, header = (
        ("kazakhstan_dsge", WITH_OIL["kazakhstan_dsge"]) if name == _WITH_OIL else (name, "")
    )
    recipe = recipe_path(file)
    new = NewVersion(
        name=name,
        text=header + model_path(file).read_text(encoding="utf-8"),
        recipe=recipe.read_text(encoding="utf-8") if recipe else None,
    )
    with home.database.reading() as session:
        stored = session.scalar(select(ModelVersion.id).filter_by(text=new.text, recipe=new.recipe))
        model = session.scalar(select(StoredModel).filter_by(name=name))
    if stored:
        return stored
    # An upgrade does not bury the bank's own edits. The first version is still a shipped one.
    if model and model.versions[0].number > 1 and not model.versions[0].outline.get(_SHIPPED):
        return model.versions[-1].id
    version = checked_version(new)
    version.outline[_SHIPPED] = True
    with home.database.writing() as session:
        return store_version(session, name, version, title)[0].id


def _simulated_vintage(home: Home, file_name: str) -> int | None:
    """None if it was deleted."""
    content = (SEED_DATA / "data" / file_name).read_bytes()
    with home.database.reading() as session:
        stored = session.scalar(
            select(Vintage).filter_by(file_key=key_of(content)).order_by(Vintage.id)
        )
    if stored:
        return None if stored.is_deleted() else stored.id
    return import_vintage(home, file_name.removesuffix(".csv"), file_name, content, True)[0].id


def _add_sample(home: Home, name: str) -> None:
    """A dataset of this name is left alone, even if its vintages were deleted."""
    with home.database.reading() as session:
        if session.scalar(select(Dataset.id).filter_by(name=name)):
            return
    details = tomllib.loads((SEED_DATA / "data/samples.toml").read_text(encoding="utf-8"))[name]
    path = SEED_DATA / "data" / f"{name}.csv"
    store(home, name, upload_of(path.name, path.read_bytes(), ImportDetails(**details)), True)


def _add_us_samples(home: Home) -> None:
    """A recipe or model of the bank's own that has one of these names is left alone."""
    for name in ("us_quarterly", "brent_monthly"):
        _add_sample(home, name)
    with home.database.reading() as session:
        has_recipe = session.scalar(select(StoredRecipe.id).filter_by(name=_US_RECIPE))
    if not has_recipe:
        text = (SEED_DATA / "recipes" / f"{_US_RECIPE}.toml").read_text(encoding="utf-8")
        add_recipe(home, NewRecipe(name=_US_RECIPE, text=text))


def _country_example(home: Home) -> list[NewEstimation]:
    """None if its data was deleted, or the bank has a dataset of that name."""
    _add_sample(home, _COUNTRY_DATA)
    with home.database.reading() as session:
        query = select(Vintage).filter_by(number=1, deleted_at=None).join(Vintage.dataset)
        vintage = session.scalar(query.where(Dataset.is_sample, Dataset.name == _COUNTRY_DATA))
        saved = versions_of(session, _COUNTRY)
        if not vintage:
            return []
        datasets = {} if saved else {_COUNTRY_DATA: series_of(home, vintage)}
    first = saved[-1] if saved else save_country(home, propose(datasets).country(_COUNTRY))[0]
    version = first.models[0]["version_id"]
    return [NewEstimation(kind="estimation", model_version_id=version, vintage_id=vintage.id)]
