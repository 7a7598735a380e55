"""Loads `seed_data/` into a home. Doing it again adds only what has changed."""

from sqlalchemy import select

from macrodesk.forecasting.library import model_path, recipe_path
from macrodesk.forecasting.replication import replications
from macrodesk.forecasting.scenarios import Scenario
from macrodesk.resources import SEED_DATA
from macrodesk.service.datasets.tables import Vintage
from macrodesk.service.datasets.vintages import import_vintage
from macrodesk.service.home import Home
from macrodesk.service.models.schemas import NewVersion
from macrodesk.service.models.tables import ModelVersion
from macrodesk.service.models.versions import add_version
from macrodesk.service.runs.schemas import NewEstimation
from macrodesk.service.runs.submit import submit_run
from macrodesk.service.runs.tables import Run
from macrodesk.service.scenarios.saved import save_scenario, saved_scenarios


def load_seed_data(home: Home) -> list[NewEstimation]:
    """Gives an example estimation for each shipped model."""
    with home.database.writing() as session:
        taken = {scenario.name for scenario in saved_scenarios(session)}
        # Shorter names first, which puts brent_40 before brent_120.
        for path in sorted(
            (SEED_DATA / "scenarios").glob("*.toml"), key=lambda p: (len(p.name), p)
        ):
            scenario = Scenario.from_toml(path.read_text(encoding="utf-8"), path.name)
            if scenario.name not in taken:
                save_scenario(session, scenario)
    return [
        NewEstimation(
            kind="estimation",
            model_version_id=_shipped_version(home, name, paper.title),
            vintage_id=_simulated_vintage(home, paper.simulated_data),
        )
        for name, paper in replications().items()
    ]


def start_examples(home: Home, examples: list[NewEstimation]) -> None:
    """Only in a home that has no run yet."""
    with home.database.reading() as session:
        if session.scalar(select(Run.id).limit(1)):
            return
    for example in examples:
        submit_run(home, example)


def _shipped_version(home: Home, name: str, title: str) -> int:
    recipe = recipe_path(name)
    new = NewVersion(
        name=name,
        text=model_path(name).read_text(encoding="utf-8"),
        recipe=recipe.read_text(encoding="utf-8") if recipe else None,
    )
    # Looked for among all versions, so that a restart does not bury the bank's own edits.
    with home.database.reading() as session:
        stored = session.scalar(select(ModelVersion.id).filter_by(text=new.text, recipe=new.recipe))
    return stored or add_version(home, new, title)[0].id


def _simulated_vintage(home: Home, file_name: str) -> int:
    content = (SEED_DATA / "data" / file_name).read_bytes()
    key = home.artifacts.put(content)
    with home.database.reading() as session:
        stored = session.scalar(select(Vintage.id).filter_by(file_key=key))
    name = file_name.removesuffix(".csv")
    return stored or import_vintage(home, name, file_name, content, simulated=True)[0].id
