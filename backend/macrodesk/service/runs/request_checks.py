"""Checking each kind of request, and settling all that it leaves open."""

import datetime
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np
from sqlalchemy.orm import Session

from macrodesk.bayes.metropolis import Sampling
from macrodesk.dsge.estimation import require_estimable
from macrodesk.equations.systems.convergence import ConvergenceCheck
from macrodesk.equations.systems.simulation import Simulator
from macrodesk.errors import MacrodeskError
from macrodesk.forecasting.forecast import Forecaster
from macrodesk.forecasting.hybrid import DsgeVarPosterior
from macrodesk.forecasting.hybrid_estimation import DsgeVarData, grid_of
from macrodesk.forecasting.problem import DsgeProblem
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.forecasting.system_forecast import SystemForecaster
from macrodesk.forecasting.system_problem import SystemProblem
from macrodesk.forecasting.var_estimation import USUAL_DRAWS
from macrodesk.forecasting.var_paths import VarForecaster
from macrodesk.forecasting.var_problem import VarProblem
from macrodesk.series.databank import OWN
from macrodesk.service.datasets import timeline
from macrodesk.service.datasets.joins import databank_of
from macrodesk.service.datasets.tables import Vintage
from macrodesk.service.home import Home
from macrodesk.service.lookup import find
from macrodesk.service.models.tables import ModelVersion
from macrodesk.service.runs.inputs import exercise_of
from macrodesk.service.runs.schemas import (
    Contender,
    NewConvergence,
    NewEstimation,
    NewEvaluation,
    NewMoments,
    NewSimulation,
    NewStability,
    RunSettings,
)
from macrodesk.service.scenarios.references import ScenarioResolver
from macrodesk.validation.moments import NO_MOMENTS, chosen_data
from macrodesk.validation.origins import (
    AnyModel,
    AnyProblem,
    samples_of,
    vintages_by_period,
    whole_sample,
)


def of_estimation(
    problem: AnyProblem, new: NewEstimation, resolver: ScenarioResolver
) -> RunSettings:
    """An equation system may be estimated without a forecast, unless one is asked for."""
    sampling = new.sampling
    if isinstance(problem, SystemProblem):
        sampling = Sampling(seed=sampling.seed)
    elif isinstance(problem, DsgeProblem):
        require_estimable(problem.posterior)
    else:
        is_given = "draws" in sampling.model_fields_set
        draws = sampling.draws if is_given else USUAL_DRAWS[problem.form.kind]
        sampling = Sampling(draws=draws, seed=sampling.seed)
        problem.require_room(sampling.draws)
    rehearse = _rehearsal(problem)
    forecast = resolver.resolve(new.forecast, new.saved, rehearse)
    is_asked = new.forecast.model_fields_set or new.saved is not None
    if is_asked or not isinstance(problem, SystemProblem):
        rehearse(forecast)
    return RunSettings(
        start=str(problem.sample[0]),
        end=str(problem.sample[-1]),
        sampling=sampling,
        forecast=forecast,
        saved=resolver.versions,
        form=problem.form,
        jobs=len(grid_of(problem)) if isinstance(problem, DsgeProblem) else 0,
    )


def of_follow_up(
    problem: AnyProblem, earlier: RunSettings, new: NewMoments | NewSimulation | NewConvergence
) -> RunSettings:
    if isinstance(new, NewMoments):
        if isinstance(problem, SystemProblem):
            raise MacrodeskError(NO_MOMENTS)
        chosen_data(problem, new.moments)
        return earlier.model_copy(update={"moments": new.moments})
    if not isinstance(problem, SystemProblem):
        raise MacrodeskError(f"A {new.kind} is for equation systems, and this is none.")
    if isinstance(new, NewSimulation):
        Simulator(problem.fit(with_tests=False), new.simulation)
        return earlier.model_copy(update={"simulation": new.simulation})
    ConvergenceCheck(problem.fit(with_tests=False), new.convergence)
    return earlier.model_copy(update={"convergence": new.convergence})


def with_named_models(session: Session, version: ModelVersion, new: NewEvaluation) -> NewEvaluation:
    named: list[Contender] = []
    for each in new.models or (Contender(),):
        stored = find(session, ModelVersion, each.model_version_id or version.id)
        name = each.name or (
            each.form.kind if each.form and each.form.kind != "system" else stored.name
        )
        if name in (other.name for other in named):
            raise MacrodeskError(f"Two models are named '{name}'. Give each a 'name' of its own.")
        named.append(each.model_copy(update={"name": name, "model_version_id": stored.id}))
    return new.model_copy(update={"models": tuple(named)})


def of_exercise(
    home: Home,
    session: Session,
    version: ModelVersion,
    vintage: Vintage,
    joined: Mapping[str, Vintage],
    first: AnyModel,
    new: NewEvaluation | NewStability,
) -> RunSettings:
    data = databank_of(home, vintage, joined)
    whole = whole_sample(first, data, new.start, new.end)
    asked: dict[str, object] = (
        {"form": new.form, "stability": new.stability} if isinstance(new, NewStability) else {}
    )
    if isinstance(new, NewEvaluation):
        asked = {"models": new.models, "evaluation": new.evaluation}
        if new.evaluation.use_vintages and not new.evaluation.looks_ahead:
            periods = whole[whole.get_loc(samples_of(whole, new.evaluation)[0][-1]) :]
            by_dataset = {
                name: vintages_by_period(_earlier(session, each), periods)
                for name, each in {OWN: vintage, **joined}.items()
            }
            asked["vintages"] = {
                period: {name: ids[period] for name, ids in by_dataset.items() if period in ids}
                for period in sorted(set().union(*by_dataset.values()))
            }
    usual = {"sampling": Sampling(), "forecast": ForecastSettings()}
    settings = RunSettings.checked("Run", start=str(whole[0]), end=str(whole[-1]), **usual, **asked)
    exercise = exercise_of(home, session, version, data, settings)
    exercise.check()
    return settings.model_copy(update={"jobs": exercise.jobs})


def _earlier(session: Session, vintage: Vintage) -> list[tuple[datetime.date, int]]:
    """Simulated vintages never stand in for real ones, nor the other way round."""
    dated = timeline.by_date(session, vintage.dataset, vintage.date)
    return [(each.date, each.id) for each in dated if each.simulated == vintage.simulated]


def _rehearsal(problem: AnyProblem) -> Callable[[ForecastSettings], object]:
    """On parameters like those that the estimation will give."""
    if isinstance(problem, SystemProblem):
        return partial(SystemForecaster, problem, problem.fit(with_tests=False))
    if isinstance(problem, VarProblem):
        return VarForecaster(problem, problem.fit(2, 0).draws.spread).rehearse
    initial = problem.posterior.initial
    if not isinstance(problem.posterior, DsgeVarPosterior):
        return lambda settings: Forecaster(problem, settings).rehearse(initial)
    hybrid = DsgeVarData(problem, initial)
    return VarForecaster(
        hybrid, hybrid.draw(initial[None], 1, np.random.default_rng(0)).spread
    ).rehearse
