"""A finished estimation, ready to forecast from: on its own data, or on other data."""

import threading
from collections import OrderedDict
from typing import Any, cast

from sqlalchemy.orm import Session

from macrodesk.forecasting.dsge_estimation import Estimation
from macrodesk.forecasting.subject import Forecasting
from macrodesk.forecasting.system_estimation import SystemEstimation
from macrodesk.forecasting.var_estimation import VarEstimation
from macrodesk.service.home import Home
from macrodesk.service.lookup import ConflictError, find
from macrodesk.service.runs.draws import load_estimation
from macrodesk.service.runs.schemas import RunSettings
from macrodesk.service.runs.subjects import problem_of_run
from macrodesk.service.runs.tables import Run
from macrodesk.validation.origins import AnyProblem

AnyEstimation = Estimation | VarEstimation | SystemEstimation

_MOST_KEPT = 4
_kept: OrderedDict[tuple[object, ...], AnyEstimation] = OrderedDict()
_keeping = threading.Lock()


def finished_estimation(session: Session, run_id: int) -> Run:
    run = find(session, Run, run_id)
    if (run.kind, run.status) != ("estimation", "succeeded"):
        raise ConflictError(
            f"Run {run.id} is not a finished estimation: it is a {run.status} {run.kind}."
        )
    return run


def recalled(home: Home, run: Run) -> AnyEstimation:
    """A finished run never changes, so the last few stay in memory, for previews to be quick."""
    key = home.folder, run.id, run.finished_at
    with _keeping:
        estimation = _kept.pop(key, None)
    if estimation is None:
        settings = RunSettings.model_validate(run.settings)
        estimation = load_estimation(
            home.artifacts, run.artifacts, problem_of_run(home, run), settings
        )
    with _keeping:
        _kept[key] = estimation
        while len(_kept) > _MOST_KEPT:
            _kept.popitem(last=False)
    return estimation


def applied(estimation: AnyEstimation, problem: AnyProblem) -> Forecasting:
    """`problem` is of the estimation's own model and form."""
    return estimation.on(cast(Any, problem))


def has_other_data(run: Run, basis: Run) -> bool:
    def data_of(each: Run) -> tuple[object, ...]:
        return each.vintage_id, {j.name: j.vintage_id for j in each.joins}, each.settings["end"]

    return data_of(run) != data_of(basis)
