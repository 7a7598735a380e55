"""Loads `seed_data/` into a home. Doing it again adds only what has changed."""

import tomllib

from sqlalchemy import select

from macrodesk.forecasting.library import model_path, recipe_path, simulated_samples
from macrodesk.forecasting.scenarios import Scenario
from macrodesk.replication.papers import replications, system_replications
from macrodesk.resources import SEED_DATA
from macrodesk.service.artifacts import key_of
from macrodesk.service.datasets.schemas import ImportDetails
from macrodesk.service.datasets.tables import Dataset, Vintage
from macrodesk.service.datasets.vintages import import_vintage, store, upload_of
from macrodesk.service.home import Home
from macrodesk.service.models.schemas import NewVersion
from macrodesk.service.models.tables import ModelVersion, StoredModel
from macrodesk.service.models.versions import add_version
from macrodesk.service.recipes.schemas import NewRecipe
from macrodesk.service.recipes.tables import StoredRecipe
from macrodesk.service.recipes.versions import add_recipe
from macrodesk.service.runs.schemas import NewEstimation
from macrodesk.service.runs.submit import submit_run
from macrodesk.service.runs.tables import Run
from macrodesk.service.scenarios.saved import save_scenario, saved_scenarios

_EXAMPLE = "azerbaijan_dsge"
_WITH_OIL, _WITH_OIL_TITLE = "kazakhstan_dsge_oil", "Kazakhstan DSGE, with the oil link"
_REAL_MODEL, _REAL_TITLE, _REAL_RECIPE = "us_oil", "United States and oil", "us_examples"


def load_seed_data(home: Home) -> list[NewEstimation]:
    """Gives the example estimations: a paper's on simulated data, and one on real data."""
    with home.database.writing() as session:
        taken = {scenario.name for scenario in saved_scenarios(session)}
        # Shorter names first, which puts brent_40 before brent_120.
        for path in sorted(
            (SEED_DATA / "scenarios").glob("*.toml"), key=lambda p: (len(p.name), p)
        ):
            scenario = Scenario.from_toml(path.read_text(encoding="utf-8"), path.name)
            if scenario.name not in taken:
                save_scenario(session, scenario)
    papers = replications()
    paper = papers.pop(_EXAMPLE)
    version = _shipped_version(home, _EXAMPLE, paper.title)
    vintage = _simulated_vintage(home, paper.simulated_data)
    examples = [
        NewEstimation(kind="estimation", model_version_id=version, vintage_id=each)
        for each in filter(None, [vintage])
    ] + _real_example(home)
    _add_the_suite(
        home, {name: each.title for name, each in (papers | system_replications()).items()}
    )
    return examples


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
        ("kazakhstan_dsge", "@#define oil_link = 1\n") if name == _WITH_OIL else (name, "")
    )
    recipe = recipe_path(file)
    new = NewVersion(
        name=name,
        text=header + model_path(file).read_text(encoding="utf-8"),
        recipe=recipe.read_text(encoding="utf-8") if recipe else None,
    )
    # Looked for among all versions, so that a restart does not bury the bank's own edits.
    with home.database.reading() as session:
        stored = session.scalar(select(ModelVersion.id).filter_by(text=new.text, recipe=new.recipe))
    return stored or add_version(home, new, title)[0].id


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


def _real_example(home: Home) -> list[NewEstimation]:
    """A dataset, recipe or model of the bank's own that has one of these names is left alone."""
    samples = tomllib.loads((SEED_DATA / "data/samples.toml").read_text(encoding="utf-8"))
    with home.database.reading() as session:
        taken = set(session.scalars(select(Dataset.name)))
        has_recipe = session.scalar(select(StoredRecipe.id).filter_by(name=_REAL_RECIPE))
        model = session.scalar(select(StoredModel).filter_by(name=_REAL_MODEL))
    for name in (name for name in samples if name not in taken):
        path = SEED_DATA / "data" / f"{name}.csv"
        store(
            home,
            name,
            upload_of(path.name, path.read_bytes(), ImportDetails(**samples[name])),
            is_sample=True,
        )
    if not has_recipe:
        text = (SEED_DATA / "recipes" / f"{_REAL_RECIPE}.toml").read_text(encoding="utf-8")
        add_recipe(home, NewRecipe(name=_REAL_RECIPE, text=text))
    if model and model.title != _REAL_TITLE:
        return []
    version = _shipped_version(home, _REAL_MODEL, _REAL_TITLE)
    with home.database.reading() as session:
        query = select(Vintage).filter_by(number=1, deleted_at=None).join(Vintage.dataset)
        ids = {
            each.dataset_name: each.id
            for each in session.scalars(query.where(Dataset.is_sample, Dataset.name.in_(samples)))
        }
    if ids.keys() != samples.keys():
        return []
    example = {
        "kind": "estimation",
        "model_version_id": version,
        "vintage_id": ids.pop("us_quarterly"),
    }
    return [
        NewEstimation.model_validate(
            example | {"joined": ids, "start": "1987Q3", "sampling": {"draws": 40_000}}
        )
    ]
