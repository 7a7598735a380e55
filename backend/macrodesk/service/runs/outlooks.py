"""An earlier estimation's model on another vintage: what rounds and schedules ask for."""

from collections.abc import Mapping

from pydantic import Field
from sqlalchemy.orm import Session

from macrodesk.bayes.metropolis import Sampling
from macrodesk.errors import MacrodeskError
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.service.lookup import Id, find
from macrodesk.service.models.tables import ModelVersion
from macrodesk.service.models.versions import kind_of
from macrodesk.service.runs.estimates import finished_estimation
from macrodesk.service.runs.schemas import NewEstimation, NewForecast, RunSettings, SavedNames
from macrodesk.specification import Specification


class Outlook(Specification):
    """A forecast from a finished estimation's parameters or, with `reestimate`, from new ones made
    with its settings. `model_version_id` then replaces its model."""

    estimation_id: Id
    reestimate: bool = False
    model_version_id: Id | None = None
    forecast: ForecastSettings = ForecastSettings()
    saved: SavedNames = Field(default=(), description="Saved scenarios, as 'name' or 'name@2'.")


def request_for(
    session: Session,
    outlook: Outlook,
    vintage_id: int,
    joined: Mapping[str, int] | None = None,
    end: str | None = None,
    revises: int | None = None,
) -> NewEstimation | NewForecast:
    basis = finished_estimation(session, outlook.estimation_id)
    shared = {
        "vintage_id": vintage_id,
        "joined": {name: each for name, each in (joined or {}).items() if name in basis.joined},
        "end": end,
        "forecast": outlook.forecast,
        "saved": outlook.saved,
        "revises": revises,
    }
    if not outlook.reestimate:
        if outlook.model_version_id not in (None, basis.model_version_id):
            raise MacrodeskError("Another 'model_version_id' needs 'reestimate'.")
        return NewForecast.checked("Run", kind="forecast", estimation_id=basis.id, **shared)
    earlier = RunSettings.model_validate(basis.settings)
    form = earlier.form.ending_early() if end and earlier.form else earlier.form
    version = find(session, ModelVersion, outlook.model_version_id or basis.model_version_id)
    if kind_of(version) != kind_of(basis.model_version):
        form = None
    return NewEstimation.checked(
        "Run",
        kind="estimation",
        model_version_id=version.id,
        start=earlier.start,
        form=form,
        sampling=Sampling(**dict(earlier.sampling)),
        **shared,
    )
