"""A finished estimation, ready to forecast from: on its own data, or on other data."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

import pandas as pd
from sqlalchemy.orm import Session

from macrodesk.families.interface import (
    FittedModel,
    Problem,
)
from macrodesk.forecasting.model_data import Forecaster
from macrodesk.forecasting.results import Summary
from macrodesk.service.artifacts import StoredArrays
from macrodesk.service.cache import Cache
from macrodesk.service.datasets.joins import joined_vintages
from macrodesk.service.datasets.tables import Vintage
from macrodesk.service.home import Home
from macrodesk.service.lookup import ConflictError, find
from macrodesk.service.runs.inputs import RunInputs
from macrodesk.service.runs.schemas import FromEstimation, RunSettings
from macrodesk.service.runs.tables import Run

Kept = TypeVar("Kept")

_kept = Cache[Any](room=6)


def finished_estimation(session: Session, run_id: int) -> Run:
    run = find(session, Run, run_id)
    if (run.kind, run.status) != ("estimation", "succeeded"):
        raise ConflictError(
            f"Run {run.id} is not a finished estimation: it is a {run.status} {run.kind}."
        )
    return run


def fitted_model(home: Home, run: Run) -> FittedModel:
    def load() -> FittedModel:
        settings = RunSettings.model_validate(run.settings)
        return restored(home, run.artifacts, RunInputs.of(run).problem(home), settings)

    return _cached(home, run, load)


def restored(
    home: Home, keys: Mapping[str, str], problem: Problem, settings: RunSettings
) -> FittedModel:
    """From the artifacts of a finished estimation."""

    def summary() -> Summary:
        return Summary.model_validate_json(home.artifacts.get(keys["summary"]))

    return problem.restored(settings.sampling, StoredArrays(home.artifacts, keys), summary)


class ForecastOrigin(NamedTuple):
    """The data that a forecast starts from, the estimates on it, and its `first` period."""

    vintage: Vintage
    joined: Mapping[str, Vintage]
    settings: RunSettings
    first: pd.Period
    forecasts: Forecaster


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

    def on_other_data() -> tuple[Problem, Forecaster]:
        problem = (inputs := RunInputs.of(basis).on(vintage, joined)).problem(home)
        if asked.end not in (None, str(problem.sample[-1])):
            form = inputs.form and inputs.form.ending_early()
            problem = replace(inputs, end=asked.end, form=form).problem(home)
        if problem.sample[-1] < estimation.problem.sample[-1]:
            raise ConflictError(
                f"Run {basis.id} is estimated on data to {earlier.end}, so a forecast from "
                f"{problem.sample[-1]} would look ahead. Estimate again."
            )
        return problem, estimation.on(problem)

    data = vintage.id, asked.end, *(each.id for each in joined.values())
    problem, forecasts = _cached(home, basis, on_other_data, data)
    settings = earlier.model_copy(update={"end": str(problem.sample[-1]), "form": problem.form})
    return ForecastOrigin(vintage, joined, settings, problem.sample[-1] + 1, forecasts)


def origin_of_run(home: Home, session: Session, run: Run) -> ForecastOrigin:
    """Of a finished estimation or forecast."""
    basis = finished_estimation(session, run.estimation_id or run.id)
    joined = {name: each.id for name, each in run.joined.items()}
    asked = FromEstimation(
        estimation_id=basis.id, vintage_id=run.vintage_id, joined=joined, end=run.settings["end"]
    )
    return forecast_origin(home, session, basis, asked)


def _cached(home: Home, run: Run, make: Callable[[], Kept], data: Hashable = None) -> Kept:
    """A finished run never changes, so the last few stay in memory, for previews to be quick."""
    key = home.identity, run.id, run.finished_at, data
    kept: Kept = _kept.get(key) or _kept.put(key, make())
    return kept


def has_other_data(run: Run, basis: Run) -> bool:
    def data_of(each: Run) -> tuple[object, ...]:
        return each.vintage_id, {j.name: j.vintage_id for j in each.joins}, each.settings["end"]

    return data_of(run) != data_of(basis)
