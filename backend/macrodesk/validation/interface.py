"""The validations as Python calls, with their origins spread over this machine's cores."""

import datetime
from collections.abc import Callable, Mapping
from functools import partial

from macrodesk.bayes.parallel import in_processes
from macrodesk.errors import DataError
from macrodesk.families.interface import (
    FittedModel,
    ForecastModel,
)
from macrodesk.series.databank import OWN, Data, Databank
from macrodesk.series.published.reader import Reading
from macrodesk.validation.evaluation import evaluation_of
from macrodesk.validation.moments import moments_of
from macrodesk.validation.origins import vintages_by_period
from macrodesk.validation.recursive_forecasts import RealVintage, RecursiveForecasts
from macrodesk.validation.results import Evaluation, Moments, Stability
from macrodesk.validation.settings import EvaluationSettings, MomentSettings, StabilitySettings
from macrodesk.validation.stability import RecursiveEstimates, stability_of


def evaluate(
    models: Mapping[str, ForecastModel],
    data: Data,
    settings: EvaluationSettings | None = None,
    *,
    joined: Mapping[str, Data] | None = None,
    vintages: Mapping[datetime.date, Data] | Mapping[str, Data] | None = None,
    start: str | None = None,
    end: str | None = None,
    on_progress: Callable[[float], None] = lambda _: None,
) -> Evaluation:
    """Forecast from each origin with each model, score the forecasts, and pool them.

    `vintages` has earlier releases of `data` by their dates. A real-time matrix from `read_file`
    brings its own.
    """
    if not isinstance(models, Mapping) or not models:
        raise DataError('Give the models by name, as in {"dsge": model}.')
    bank = latest_of(data, joined)
    dated = {_date(day): latest_of(each, joined) for day, each in (vintages or {}).items()}
    for release in data.releases if isinstance(data, Reading) else ():
        dated[release.date] = Databank({**bank.datasets, OWN: release.series})
    whole = next(iter(models.values())).sample_of(bank, start, end)
    real = vintages_by_period(
        (
            (day, RealVintage(str(day), partial(Databank.of, dated[day]), tuple(joined or ())))
            for day in sorted(dated)
        ),
        whole,
        settings.months_after if settings else None,
    )
    exercise = RecursiveForecasts(models, bank, settings or EvaluationSettings(), start, end, real)
    if vintages and not any(map(exercise.vintage_at, exercise.samples)):
        raise DataError(
            "No origin can use these vintages. Each takes the one dated in the period after it, "
            "and none does when the evaluation looks ahead."
        )
    exercise.check()
    return evaluation_of(exercise, in_processes(exercise.run, exercise.jobs, on_progress))


def check_stability(
    model: ForecastModel,
    data: Data,
    settings: StabilitySettings | None = None,
    *,
    joined: Mapping[str, Data] | None = None,
    start: str | None = None,
    end: str | None = None,
    on_progress: Callable[[float], None] = lambda _: None,
) -> Stability:
    """Estimate a model on ever later samples, and follow each parameter."""
    exercise = RecursiveEstimates(
        model, latest_of(data, joined), settings or StabilitySettings(), start, end
    )
    exercise.check()
    return stability_of(exercise, in_processes(exercise.run, exercise.jobs, on_progress))


def compare_moments(estimation: FittedModel, settings: MomentSettings | None = None) -> Moments:
    """An estimated model's volatilities and correlations, beside those of a bootstrapped VAR."""
    estimation.problem.family.require("moments")
    return moments_of(estimation.subject, estimation.systems, settings or MomentSettings())


def latest_of(data: Data, joined: Mapping[str, Data] | None) -> Databank:
    """A real-time matrix stands for its last vintage."""
    bank = Databank.of(data, joined)
    if isinstance(data, Reading) and data.releases:
        return Databank({**bank.datasets, OWN: data.releases[-1].series})
    return bank


def _date(day: datetime.date | str) -> datetime.date:
    try:
        return datetime.date.fromisoformat(str(day)[:10])
    except ValueError:
        raise DataError(f"A vintage's date is like 2015-02-15, not '{day}'.") from None
