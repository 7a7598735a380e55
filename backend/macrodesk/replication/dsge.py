"""Carrying out a paper's estimations and exercises."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, cast

import numpy as np

from macrodesk.dsge.calibrated import calibrated_responses
from macrodesk.errors import MacrodeskError, SolutionError
from macrodesk.families.dsge.estimation import DsgeEstimation
from macrodesk.families.dsge.model import DsgeModel, load_model
from macrodesk.families.dsge.problem import DsgeProblem
from macrodesk.families.interface import (
    ForecastModel,
)
from macrodesk.families.stages import Progress
from macrodesk.forecasting.state_space_forecast import StateSpaceForecaster
from macrodesk.replication.papers import ModelVariant, replication_of
from macrodesk.series.databank import OWN, Databank
from macrodesk.validation.evaluation import evaluation_of
from macrodesk.validation.moments import moments_of
from macrodesk.validation.recursive_forecasts import RecursiveForecasts
from macrodesk.validation.results import Evaluation, Moments, Stability
from macrodesk.validation.stability import RecursiveEstimates, stability_of

# A variant that is only compared gets a third of the draws.
_RIVAL_SHARE, _RIVAL_CHAINS = 3, 4
_QUICK_REESTIMATION = 4


@dataclass(frozen=True)
class Variant:
    """`calibrated` has the responses at the paper's parameters, if the model solves there."""

    model: str
    defines: dict[str, str]
    estimation: DsgeEstimation | None
    calibrated: dict[str, dict[str, list[float]]]
    failure: str = ""


@dataclass
class Exercised:
    """An exercise that cannot be done leaves its reason in `failures`, and the others stand."""

    stability: Stability | None = None
    moments: list[Moments] = field(default_factory=list)
    evaluations: list[Evaluation] = field(default_factory=list)
    failures: dict[str, str] = field(default_factory=dict)


class DsgeExercises:
    """Making one checks the data. `jobs` of `run` need no estimate, so they can go on beside it."""

    def __init__(self, name: str, data: Databank, quick: bool, seed: int) -> None:
        self.name, self.paper, self.seed, self._data = name, replication_of(name), seed, data
        paper, self._span = self.paper, (self.paper.sample.start, self.paper.sample.end)
        draws = paper.quick_draws if quick else paper.sampling.draws
        self._sampling = paper.sampling.model_copy(update={"draws": draws, "seed": seed})
        self.forecast = paper.forecast.model_copy(update={"seed": seed})
        self._variants = paper.variants or {paper.title: ModelVariant(model=name)}
        model = self._model(next(iter(self._variants.values())))
        problem = cast(DsgeProblem, model.problem(data, *self._span))
        StateSpaceForecaster(problem, self.forecast).check(problem.posterior.initial)
        afresh = self._unadjusted() or model
        self._recursions = None
        if paper.stability:
            settings = paper.stability.model_copy(update={"seed": seed})
            self._recursions = RecursiveEstimates(model, data, settings, *self._span)
        self._evaluations = []
        if paper.evaluation:
            honest = {"seed": seed, "reestimate_every": _QUICK_REESTIMATION if quick else 1}
            as_paper = honest | {"filtering": "full_sample", "units": "model", "pool": "none"}
            self._evaluations = [
                self._evaluation(model, as_paper),
                self._evaluation(afresh, honest),
            ]
        self._exercises: list[RecursiveEstimates | RecursiveForecasts] = [
            *filter(None, [self._recursions]),
            *self._evaluations,
        ]
        self._jobs = [(each, job) for each in self._exercises for job in range(each.jobs)]

    @property
    def jobs(self) -> int:
        return len(self._jobs)

    def run(self, index: int, on_progress: Callable[[float], None]) -> Any:
        exercise, job = self._jobs[index]
        return exercise.run(job, on_progress)

    def estimate(self, on_progress: Progress) -> dict[str, Variant]:
        found: dict[str, Variant] = {}
        for title, variant in self._variants.items():
            model, calibrated, estimation, failure = self._model(variant), {}, None, ""
            with suppress(SolutionError):
                calibrated = calibrated_responses(model.model, 1)
            fewer = {"draws": self._sampling.draws // _RIVAL_SHARE, "chains": _RIVAL_CHAINS}
            sampling = self._sampling.model_copy(update=fewer if found else {})
            prefix = f"{title}: " * (len(self._variants) > 1)
            try:
                problem = cast(DsgeProblem, model.problem(self._data, *self._span))
                estimation = problem.estimate(sampling, partial(_told, on_progress, prefix))
            except MacrodeskError as error:
                if not found:
                    raise
                failure = str(error)
            found[title] = Variant(variant.model, variant.defines, estimation, calibrated, failure)
        return found

    def gather(self, estimation: DsgeEstimation, parts: Sequence[Any]) -> Exercised:
        """`parts` are the results of all the jobs."""
        done = Exercised()
        for exercise in self._exercises:
            mine = [
                part for (each, _), part in zip(self._jobs, parts, strict=True) if each is exercise
            ]
            try:
                if isinstance(exercise, RecursiveForecasts):
                    done.evaluations.append(evaluation_of(exercise, mine))
                else:
                    done.stability = stability_of(exercise, mine)
            except MacrodeskError as error:
                is_evaluation = isinstance(exercise, RecursiveForecasts)
                done.failures["Forecast evaluation" if is_evaluation else "Stability"] = str(error)
        try:
            self._add_moments(estimation, done)
        except MacrodeskError as error:
            done.failures["Moments"] = str(error)
        return done

    def _add_moments(self, estimation: DsgeEstimation, done: Exercised) -> None:
        """On the whole sample, and on the first of those for stability."""
        if not self.paper.moments:
            return
        settings = self.paper.moments.model_copy(update={"seed": self.seed})
        done.moments.append(moments_of(estimation.subject, estimation.systems, settings))
        if self._recursions and done.stability:
            problem, paths = self._recursions.problem(0), done.stability.parameters
            assert isinstance(problem, DsgeProblem)
            point = np.array(
                [paths[p.name].estimate[0] for p in problem.posterior.parameters], float
            )
            problem.posterior.evaluate(point)
            done.moments.append(moments_of(problem, [problem.posterior.system(point)], settings))

    def _model(self, variant: ModelVariant) -> DsgeModel:
        model = _as_in_paper(load_model(variant.model, defines=variant.defines))
        return DsgeModel.based_on(model, self.paper.form) if self.paper.form else model

    def _unadjusted(self) -> DsgeModel | None:
        """None unless the data has the series for it."""
        if not self.paper.unadjusted_recipe:
            return None
        model = _as_in_paper(load_model(self.name, self.paper.unadjusted_recipe))
        stored = {series.name for series in self._data.dataset(OWN)}
        return model if stored >= set(model.recipe.needs()) else None

    def _evaluation(self, model: DsgeModel, changes: dict[str, Any]) -> RecursiveForecasts:
        assert self.paper.evaluation is not None
        models: dict[str, ForecastModel] = {"dsge": model}
        models |= {name: model.using(form) for name, form in self.paper.rivals.items()}
        return RecursiveForecasts(
            models, self._data, self.paper.evaluation.model_copy(update=changes), *self._span
        )


def _told(on_progress: Progress, prefix: str, stage: str, share: float) -> None:
    on_progress(prefix + stage, share)


def _as_in_paper(model: DsgeModel) -> DsgeModel:
    return replace(model, own_recipe=model.own_recipe and model.own_recipe.as_in_papers())
