"""From what a run records to the problem that it solves."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

from sqlalchemy.orm import Session

from macrodesk.families.form import Form
from macrodesk.families.interface import (
    Problem,
)
from macrodesk.series.databank import Databank
from macrodesk.service.datasets.joins import data_for, databank_of
from macrodesk.service.datasets.tables import Vintage
from macrodesk.service.datasets.vintages import series_of
from macrodesk.service.home import Home
from macrodesk.service.lookup import find
from macrodesk.service.models.tables import ModelVersion
from macrodesk.service.models.versions import linked_version
from macrodesk.service.runs.schemas import RunSettings
from macrodesk.service.runs.tables import Run
from macrodesk.validation.recursive_forecasts import RealVintage, RecursiveForecasts
from macrodesk.validation.stability import RecursiveEstimates


@dataclass(frozen=True)
class RunInputs:
    """A stored model, its form, and a sample of stored data."""

    version: ModelVersion
    vintage: Vintage
    joined: Mapping[str, Vintage]
    form: Form | None = None
    start: str | None = None
    end: str | None = None

    @classmethod
    def of(cls, run: Run) -> Self:
        settings = RunSettings.model_validate(run.settings)
        span = settings.start, settings.end
        return cls(run.model_version, run.vintage, run.joined, settings.form, *span)

    def on(self, vintage: Vintage, joined: Mapping[str, Vintage], end: str | None = None) -> Self:
        """The same model and start, on other data."""
        return replace(self, vintage=vintage, joined=joined, end=end)

    def problem(self, home: Home, data: Databank | None = None) -> Problem:
        """`data` stands in for what the vintages hold."""
        model = linked_version(self.version, self.form)
        data = data or databank_of(home, self.vintage, self.joined)
        if model.takes_table:
            table = data_for(home, model.recipe_on(data), self.vintage, self.joined, data)
            return model.problem(table, self.start, self.end)
        return model.problem(data, self.start, self.end)


def exercise_of(
    home: Home, session: Session, version: ModelVersion, data: Databank, settings: RunSettings
) -> RecursiveForecasts | RecursiveEstimates:
    """An evaluation or a check of stability."""
    span = settings.start, settings.end
    if settings.stability:
        return RecursiveEstimates(
            linked_version(version, settings.form), data, settings.stability, *span
        )
    assert settings.evaluation is not None
    models = {
        each.name: linked_version(
            find(session, ModelVersion, each.model_version_id or version.id), each.form
        )
        for each in settings.models
    }
    vintages = {}
    for period, ids in settings.vintages.items():
        used = (find(session, Vintage, each) for each in ids.values())
        label = "; ".join(f"{v.dataset_name}, vintage {v.number} of {v.date}" for v in used)
        cut = tuple(name for name in data.datasets if name not in ids)
        vintages[period] = RealVintage(label, partial(_as_it_stood, home, data, ids), cut)
    return RecursiveForecasts(models, data, settings.evaluation, *span, vintages)


def _as_it_stood(home: Home, latest: Databank, ids: Mapping[str, int]) -> Databank:
    with home.database.reading() as session:
        then = {name: series_of(home, find(session, Vintage, each)) for name, each in ids.items()}
    return Databank({**latest.datasets, **then})
