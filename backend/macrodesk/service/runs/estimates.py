"""A finished estimation, ready to forecast from: on its own data, or on other data."""

from collections.abc import Callable, Hashable, Mapping
from functools import partial
from typing import Any, NamedTuple, TypeVar, cast

import pandas as pd
from sqlalchemy.orm import Session

from macrodesk.forecasting.dsge_estimation import Estimation
from macrodesk.forecasting.model_data import Forecasting
from macrodesk.forecasting.system_estimation import SystemEstimation
from macrodesk.forecasting.var_estimation import VarEstimation
from macrodesk.service.cache import Cache
from macrodesk.service.datasets.joins import joined_vintages
from macrodesk.service.datasets.tables import Vintage
from macrodesk.service.home import Home
from macrodesk.service.lookup import ConflictError, find
from macrodesk.service.runs.draws import load_estimation
from macrodesk.service.runs.inputs import cut_short, problem_of, problem_of_run
from macrodesk.service.runs.schemas import FromEstimation, RunSettings
from macrodesk.service.runs.tables import Run
from macrodesk.validation.origins import AnyProblem

AnyEstimation = Estimation | VarEstimation | SystemEstimation

Kept = TypeVar("Kept")

_kept = Cache[Any](room=6)


def finished_estimation(session: Session, run_id: int) -> Run:
    run = find(session, Run, run_id)
    if (run.kind, run.status) != ("estimation", "succeeded"):
        raise ConflictError(
            f"Run {run.id} is not a finished estimation: it is a {run.status} {run.kind}."
        )
    return run


def fitted_model(home: Home, run: Run) -> AnyEstimation:
    def load() -> AnyEstimation:
        settings = RunSettings.model_validate(run.settings)
        return load_estimation(home.artifacts, run.artifacts, problem_of_run(home, run), settings)

    return _cached(home, run, load)


class ForecastOrigin(NamedTuple):
    """The data that a forecast starts from, the estimates on it, and its `first` period."""

    vintage: Vintage
    joined: Mapping[str, Vintage]
    settings: RunSettings
    first: pd.Period
    forecasts: Forecasting


def forecast_origin(
    home: Home, session: Session, basis: Run, asked: FromEstimation
) -> ForecastOrigin:
    earlier = RunSettings.model_validate(basis.settings)
    estimation = fitted_model(home, basis)
    own = {name: each.id for name, each in basis.joined.items()}
    choice = asked.vintage_id, asked.joined, asked.end
    if not any(choice) or choice == (basis.vintage_id, own, earlier.end):
        first = estimation.problem.sample[-1] + 1
        return ForecastOrigin(basis.vintage, basis.joined, earlier, first, estimation)
    vintage = find(session, Vintage, asked.vintage_id or basis.vintage_id)
    chosen = asked.joined if asked.vintage_id else own | asked.joined
    joined = joined_vintages(session, list(own), chosen, vintage.simulated)
    if basis.simulated and not any(each.simulated for each in (vintage, *joined.values())):
        raise ConflictError(
            f"Run {basis.id} is estimated on simulated data, and this data is real."
        )

    def on_other_data() -> tuple[AnyProblem, Forecasting]:
        made = partial(problem_of, home, basis.model_version, vintage, earlier.start)
        problem = made(None, joined, earlier.form)
        if asked.end not in (None, str(problem.sample[-1])):
            problem = made(asked.end, joined, cut_short(earlier.form))
        if problem.sample[-1] < estimation.problem.sample[-1]:
            raise ConflictError(
                f"Run {basis.id} is estimated on data to {earlier.end}, so a forecast from "
                f"{problem.sample[-1]} would look ahead. Estimate again."
            )
        return problem, applied(estimation, problem)

    data = vintage.id, asked.end, *(each.id for each in joined.values())
    problem, forecasts = _cached(home, basis, on_other_data, data)
    settings = earlier.model_copy(update={"end": str(problem.sample[-1]), "form": problem.form})
    return ForecastOrigin(vintage, joined, settings, problem.sample[-1] + 1, forecasts)


def _cached(home: Home, run: Run, make: Callable[[], Kept], data: Hashable = None) -> Kept:
    """A finished run never changes, so the last few stay in memory, for previews to be quick."""
    key = home.identity, run.id, run.finished_at, data
    kept: Kept = _kept.get(key) or _kept.put(key, make())
    return kept


def applied(estimation: AnyEstimation, problem: AnyProblem) -> Forecasting:
    """`problem` is of the estimation's own model and form."""
    return estimation.on(cast(Any, problem))


def has_other_data(run: Run, basis: Run) -> bool:
    def data_of(each: Run) -> tuple[object, ...]:
        return each.vintage_id, {j.name: j.vintage_id for j in each.joins}, each.settings["end"]

    return data_of(run) != data_of(basis)
