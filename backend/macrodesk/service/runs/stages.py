"""The computing that each stage of a run does."""

from collections.abc import Callable, Sequence
from dataclasses import asdict

from pydantic import BaseModel

from macrodesk.errors import MacrodeskError
from macrodesk.families.interface import (
    Problem,
)
from macrodesk.families.stages import StageJob
from macrodesk.forecasting.data_warnings import unused_data
from macrodesk.forecasting.model_data import Forecaster
from macrodesk.forecasting.plausibility import without_implausible
from macrodesk.forecasting.results import Forecast
from macrodesk.service.artifacts import StoredArrays
from macrodesk.service.datasets.joins import databank_of
from macrodesk.service.home import Home
from macrodesk.service.lookup import find
from macrodesk.service.runs.checkpoints import StoredCheckpoints
from macrodesk.service.runs.estimates import has_other_data, restored
from macrodesk.service.runs.inputs import RunInputs, exercise_of
from macrodesk.service.runs.jobs import Outcome
from macrodesk.service.runs.revision import revision_of
from macrodesk.service.runs.schemas import RunSettings
from macrodesk.service.runs.tables import Job, Run
from macrodesk.service.scenarios.references import left_out_warnings
from macrodesk.validation.evaluation import evaluation_of
from macrodesk.validation.moments import moments_of
from macrodesk.validation.recursive_forecasts import Forecasts, RecursiveForecasts
from macrodesk.validation.stability import Estimates, stability_of

_LOST = "Its worker was lost again and again. It may need more memory."


class Work:
    """One job's inputs, read up front so that no transaction stays open while it computes."""

    # What the estimates were made on, if the run forecasts from other data.
    _estimated: Problem | None = None

    def __init__(self, home: Home, job_id: int, on_progress: Callable[[float], None]) -> None:
        self._home, self._artifacts, self._on_progress = home, home.artifacts, on_progress
        with home.database.reading() as session:
            job = find(session, Job, job_id)
            run, self.checkpoints = job.run, StoredCheckpoints(home, job)
            self._stage, self._position, self._run_id = job.stage, job.position, run.id
            self._settings = settings = RunSettings.model_validate(run.settings)
            if run.kind in ("evaluation", "stability"):
                data = databank_of(home, run.vintage, run.joined)
                self._exercise = exercise_of(home, session, run.model_version, data, settings)
            else:
                self._problem = RunInputs.of(run).problem(home)
                self._unused = (
                    unused_data(
                        self._problem.recipe,
                        databank_of(home, run.vintage, run.joined),
                        self._problem.sample[-1],
                    )
                    if run.joined and not self._problem.reads_on
                    else []
                )
            self._keys = {name: key for done in run.jobs for name, key in done.artifacts.items()}
            if run.estimation_id:
                basis = find(session, Run, run.estimation_id)
                self._keys |= {
                    name: key
                    for name, key in basis.artifacts.items()
                    if name not in ("revision", "nowcast")
                }
                if has_other_data(run, basis):
                    self._estimated = RunInputs.of(basis).problem(home)

    def do(self) -> Outcome:
        stages = {
            "results": self._compute_results,
            "forecast": self._forecast,
            "moments": self._compare_moments,
            "simulation": self._analyse,
            "convergence": self._analyse,
            "origin": self._work_at_origin,
            "scores": self._gather_origins,
        }
        return stages.get(self._stage, self._run_family_stage)()

    @property
    def _stored(self) -> StoredArrays:
        return StoredArrays(self._artifacts, self._keys)

    def _run_family_stage(self) -> Outcome:
        job = StageJob(
            self._stage,
            self._position,
            self._settings.sampling,
            self._stored,
            self._on_progress,
            self.checkpoints,
        )
        made = self._problem.run_stage(job)
        return Outcome({name: self._artifacts.put_arrays(each) for name, each in made.items()})

    def _compute_results(self) -> Outcome:
        family, settings = self._problem.family, self._settings
        estimation = self._problem.fitted(settings.sampling, self._stored)
        made: dict[str, BaseModel] = {}
        warnings = list(estimation.summary.warnings)
        for done, name in enumerate(family.results, 1):
            self._on_progress(done / (len(family.results) + 2))
            try:
                made[name] = (
                    without_implausible(estimation.forecast(settings.forecast), settings.forecast)
                    if name == "forecast"
                    else estimation.result(name)
                )
            except MacrodeskError as error:
                if name not in family.optional_results:
                    raise
                warnings.append(f"The run has no {name}. {error}")
        made["summary"] = estimation.summary.model_copy(update={"warnings": warnings})
        completed = self._completed(list(made.values()), estimation)
        return self._outcome(completed, estimation.summary.converged)

    def _analyse(self) -> Outcome:
        estimation = restored(self._home, self._keys, self._problem, self._settings)
        asked = getattr(self._settings, self._stage)
        made = estimation.analyse(self._stage, asked, self._on_progress)
        return self._outcome([made], estimation.summary.converged)

    def _forecast(self) -> Outcome:
        problem = self._estimated or self._problem
        estimation = restored(self._home, self._keys, problem, self._settings)
        forecasts = estimation.on(self._problem) if self._estimated else estimation
        if self._estimated:
            # The estimation's other results are of its own data, and would pass for this run's.
            self._keys = {name: self._keys[name] for name in ("summary", "legend")}
        made: list[BaseModel] = [forecasts.forecast(self._settings.forecast, self._on_progress)]
        return self._outcome(self._completed(made, forecasts), estimation.summary.converged)

    def _completed(self, made: list[BaseModel], forecasts: Forecaster) -> list[BaseModel]:
        """With what only the service knows of a forecast: data that it leaves out, and its past."""
        left_out = left_out_warnings(self._settings.left_out)
        for forecast in [each for each in made if isinstance(each, Forecast)]:
            forecast.scenarios["baseline"].warnings.extend([*self._unused, *left_out])
            made += filter(None, [forecast.nowcast])
            if self._settings.revises:
                made.append(revision_of(self._home, self._run_id, forecasts, forecast))
        return made

    def _compare_moments(self) -> Outcome:
        assert self._settings.moments is not None
        estimation = restored(self._home, self._keys, self._problem, self._settings)
        moments = moments_of(estimation.subject, estimation.systems, self._settings.moments)
        return self._outcome([moments], estimation.summary.converged)

    def _work_at_origin(self) -> Outcome:
        made = asdict(self._exercise.run(self._position, self._on_progress))
        return Outcome({f"origin_{self._position}": self._artifacts.put_arrays(made)})

    def _gather_origins(self) -> Outcome:
        exercise = self._exercise
        stored = [
            self._stored.get(f"origin_{job}") or asdict(exercise.blank(job, _LOST))
            for job in range(exercise.jobs)
        ]
        if not isinstance(exercise, RecursiveForecasts):
            stability = stability_of(exercise, [Estimates(**fields) for fields in stored])
            return self._outcome([stability], True)
        parts = [Forecasts(**fields) for fields in stored]
        evaluation = evaluation_of(exercise, parts)
        made = [evaluation, *filter(None, [evaluation.forecast])]
        return self._outcome(made, all(part.converged.all() for part in parts))

    def _outcome(self, made: Sequence[BaseModel], converged: bool) -> Outcome:
        stored = {
            type(result).__name__.lower(): self._artifacts.put(result.model_dump_json().encode())
            for result in made
        }
        return Outcome(self._keys | stored, converged)
