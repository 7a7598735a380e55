"""From what a run records to the problem that it solves."""

from collections.abc import Mapping
from functools import partial

from sqlalchemy.orm import Session

from macrodesk.equations.systems.settings import SystemForm
from macrodesk.forecasting.linked_system import SystemModel
from macrodesk.forecasting.problem import DsgeProblem
from macrodesk.forecasting.system_problem import SystemProblem
from macrodesk.forecasting.var_problem import VarModel, VarProblem
from macrodesk.series.databank import Databank
from macrodesk.service.datasets.joins import data_for, databank_of
from macrodesk.service.datasets.tables import Vintage
from macrodesk.service.datasets.vintages import series_of
from macrodesk.service.home import Home
from macrodesk.service.lookup import find
from macrodesk.service.models.tables import ModelVersion
from macrodesk.service.models.versions import linked_version
from macrodesk.service.runs.schemas import Form, RunSettings
from macrodesk.service.runs.tables import Run
from macrodesk.validation.origins import AnyProblem
from macrodesk.validation.recursive_forecasts import RealVintage, RecursiveForecasts
from macrodesk.validation.stability import RecursiveEstimates


def problem_of(
    home: Home,
    version: ModelVersion,
    vintage: Vintage,
    start: str | None,
    end: str | None,
    joined: Mapping[str, Vintage] | None = None,
    form: Form | None = None,
    data: Databank | None = None,
) -> AnyProblem:
    """`data` stands in for what the vintages hold."""
    linked, data = linked_version(version, form), data or databank_of(home, vintage, joined or {})
    if isinstance(linked, SystemModel):
        return SystemProblem(linked, data, start, end)
    if isinstance(linked, VarModel):
        return VarProblem(linked, data, start, end)
    return DsgeProblem(
        linked, data_for(home, linked.recipe, vintage, joined or {}, data), start, end
    )


def cut_short(form: Form | None) -> Form | None:
    """For a sample that ends before the data, whose later exogenous values would look ahead."""
    is_system = isinstance(form, SystemForm)
    return form.model_copy(update={"exogenous": "projected"}) if form and is_system else form


def problem_of_run(home: Home, run: Run) -> AnyProblem:
    settings = RunSettings.model_validate(run.settings)
    span = settings.start, settings.end
    return problem_of(home, run.model_version, run.vintage, *span, run.joined, settings.form)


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
