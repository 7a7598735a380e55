"""The computing that each stage of a run does."""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import partial

from pydantic import BaseModel

from macrodesk.bayes.metropolis import Chain, run_chain
from macrodesk.bayes.mode import Mode
from macrodesk.bayes.smc import run_population
from macrodesk.dsge.estimation import mode_among, posterior_mode
from macrodesk.errors import MacrodeskError
from macrodesk.forecasting.analysis import Analysis
from macrodesk.forecasting.data_warnings import unused_data
from macrodesk.forecasting.dsge_estimation import Estimation
from macrodesk.forecasting.estimated import estimation_of
from macrodesk.forecasting.hybrid_estimation import choose_weight, grid_of, try_weight
from macrodesk.forecasting.model_data import Forecasting
from macrodesk.forecasting.problem import DsgeProblem
from macrodesk.forecasting.results import Forecast, WeightTrial
from macrodesk.forecasting.system_estimation import SystemEstimation
from macrodesk.forecasting.system_problem import SystemProblem
from macrodesk.forecasting.var_estimation import VarEstimation
from macrodesk.service.datasets.joins import databank_of
from macrodesk.service.home import Home
from macrodesk.service.lookup import find
from macrodesk.service.runs.checkpoints import StoredCheckpoints
from macrodesk.service.runs.draws import load_chains, load_estimation, load_fields, load_mode
from macrodesk.service.runs.estimates import applied, has_other_data
from macrodesk.service.runs.inputs import exercise_of, problem_of_run
from macrodesk.service.runs.jobs import Outcome
from macrodesk.service.runs.revision import revision_of
from macrodesk.service.runs.schemas import RunSettings
from macrodesk.service.runs.tables import Job, Run
from macrodesk.validation.evaluation import evaluation_of
from macrodesk.validation.moments import moments_of
from macrodesk.validation.origins import AnyProblem
from macrodesk.validation.recursive_forecasts import Forecasts, RecursiveForecasts
from macrodesk.validation.stability import Estimates, stability_of

_LOST = "Its worker was lost again and again. It may need more memory."


class Work:
    """One job's inputs, read up front so that no transaction stays open while it computes."""

    # What the estimates were made on, if the run forecasts from other data.
    _estimated: AnyProblem | None = None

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
                self._problem = problem_of_run(home, run)
                self._unused = (
                    unused_data(
                        self._problem.recipe,
                        databank_of(home, run.vintage, run.joined),
                        self._problem.sample[-1],
                    )
                    if run.joined
                    else []
                )
            self._keys = {name: key for done in run.jobs for name, key in done.artifacts.items()}
            if run.estimation_id:
                basis = find(session, Run, run.estimation_id)
                self._keys |= {
                    name: key for name, key in basis.artifacts.items() if name != "revision"
                }
                if has_other_data(run, basis):
                    self._estimated = problem_of_run(home, basis)

    def do(self) -> Outcome:
        stages = {
            "weight": self._try_weight,
            "mode": self._find_mode,
            "chain": self._run_chain,
            "population": self._run_population,
            "results": self._compute_results,
            "forecast": self._forecast,
            "moments": self._compare_moments,
            "simulation": self._simulate,
            "convergence": self._simulate,
            "origin": self._work_at_origin,
            "scores": self._gather_origins,
        }
        return stages[self._stage]()

    def _try_weight(self) -> Outcome:
        assert isinstance(self._problem, DsgeProblem)
        return self._arrays("weight", try_weight(self._problem, self._position, self._on_progress))

    def _find_mode(self) -> Outcome:
        problem, mode, _ = self._settled()
        if self._settings.sampling.method == "smc":
            mode = mode_among(problem.posterior, self._chains(), self._on_progress)
        mode = mode or posterior_mode(problem.posterior, self._on_progress)
        return Outcome({"mode": self._artifacts.put_arrays(asdict(mode))})

    def _run_chain(self) -> Outcome:
        posterior, mode = self._settled()[0].posterior, load_mode(self._artifacts, self._keys)
        chain = run_chain(
            posterior.log_density, posterior.space, mode, self._settings.sampling, self._position,
            self._on_progress, self.checkpoints,
        )  # fmt: skip
        return self._arrays("chain", chain)

    def _run_population(self) -> Outcome:
        posterior, sampling = self._settled()[0].posterior, self._settings.sampling
        return self._arrays(
            "chain", run_population(posterior, sampling, self._position, self._on_progress)
        )

    def _compute_results(self) -> Outcome:
        sampling = self._settings.sampling
        estimation: Analysis
        if isinstance(self._problem, SystemProblem):
            return self._estimate_system(SystemEstimation.of(self._problem, sampling.seed))
        if isinstance(self._problem, DsgeProblem):
            problem, _, trials = self._settled()
            mode = load_mode(self._artifacts, self._keys)
            estimation = estimation_of(problem, mode, self._chains(), sampling, None, trials)
        else:
            estimation = VarEstimation.of(self._problem, sampling.draws, sampling.seed)
        makers: list[Callable[[], BaseModel]] = [
            lambda: estimation.summary,
            estimation.legend,
            estimation.observables,
            *([estimation.diagnostics] if isinstance(estimation, Estimation) else []),
            estimation.responses,
            estimation.decomposition,
            estimation.variances,
            estimation.dynamics,
            partial(estimation.forecast, self._settings.forecast),
        ]
        made: list[BaseModel] = []
        for make in makers:
            self._on_progress((len(made) + 1) / (len(makers) + 2))
            made.append(make())
        return self._outcome(self._completed(made, estimation), estimation.summary.converged)

    def _estimate_system(self, estimation: SystemEstimation) -> Outcome:
        """A result that it cannot give, as for want of an exogenous path, becomes a warning."""
        made: list[BaseModel] = [
            estimation.equations,
            estimation.legend(),
            estimation.observables(),
        ]
        warnings = list(estimation.summary.warnings)
        makers: dict[str, Callable[[], BaseModel]] = {
            "forecast": partial(estimation.forecast, self._settings.forecast),
            "responses": estimation.responses,
            "decomposition": estimation.decomposition,
        }
        for done, (name, make) in enumerate(makers.items(), 1):
            self._on_progress(done / (len(makers) + 1))
            try:
                made.append(make())
            except MacrodeskError as error:
                warnings.append(f"The run has no {name}. {error}")
        made.append(estimation.summary.model_copy(update={"warnings": warnings}))
        return self._outcome(self._completed(made, estimation), True)

    def _simulate(self) -> Outcome:
        assert isinstance(self._problem, SystemProblem)
        estimation, settings = SystemEstimation.of(self._problem), self._settings
        if self._stage == "convergence":
            return self._outcome([estimation.convergence(settings.convergence)], True)
        return self._outcome([estimation.simulate(settings.simulation, self._on_progress)], True)

    def _forecast(self) -> Outcome:
        problem = self._estimated or self._problem
        estimation = load_estimation(self._artifacts, self._keys, problem, self._settings)
        forecasts = applied(estimation, self._problem) if self._estimated else estimation
        if self._estimated:
            # The estimation's other results are of its own data, and would pass for this run's.
            self._keys = {name: self._keys[name] for name in ("summary", "legend")}
        made: list[BaseModel] = [forecasts.forecast(self._settings.forecast, self._on_progress)]
        return self._outcome(self._completed(made, forecasts), estimation.summary.converged)

    def _completed(self, made: list[BaseModel], forecasts: Forecasting) -> list[BaseModel]:
        """With what only the service knows of a forecast: data that it leaves out, and its past."""
        for forecast in [each for each in made if isinstance(each, Forecast)]:
            forecast.scenarios["baseline"].warnings.extend(self._unused)
            if self._settings.revises:
                made.append(revision_of(self._home, self._run_id, forecasts, forecast))
        return made

    def _compare_moments(self) -> Outcome:
        assert self._settings.moments is not None
        estimation = load_estimation(self._artifacts, self._keys, self._problem, self._settings)
        assert isinstance(estimation, Analysis)
        moments = moments_of(estimation.subject, estimation.systems, self._settings.moments)
        return self._outcome([moments], estimation.summary.converged)

    def _work_at_origin(self) -> Outcome:
        return self._arrays("origin", self._exercise.run(self._position, self._on_progress))

    def _gather_origins(self) -> Outcome:
        exercise = self._exercise
        keys = [self._keys.get(f"origin_{job}") for job in range(exercise.jobs)]
        stored = [
            load_fields(self._artifacts, key) if key else asdict(exercise.blank(job, _LOST))
            for job, key in enumerate(keys)
        ]
        if not isinstance(exercise, RecursiveForecasts):
            stability = stability_of(exercise, [Estimates(**fields) for fields in stored])
            return self._outcome([stability], True)
        parts = [Forecasts(**fields) for fields in stored]
        evaluation = evaluation_of(exercise, parts)
        made = [evaluation, *filter(None, [evaluation.forecast])]
        return self._outcome(made, all(part.converged.all() for part in parts))

    def _settled(self) -> tuple[DsgeProblem, Mode | None, list[WeightTrial]]:
        """At the weight that a DSGE-VAR's grid chose, if it has one."""
        assert isinstance(self._problem, DsgeProblem)
        places = range(len(grid_of(self._problem)))
        modes = [load_mode(self._artifacts, self._keys, f"weight_{place}") for place in places]
        return choose_weight(self._problem, modes) if modes else (self._problem, None, [])

    def _outcome(self, made: Sequence[BaseModel], converged: bool) -> Outcome:
        stored = {
            type(result).__name__.lower(): self._artifacts.put(result.model_dump_json().encode())
            for result in made
        }
        return Outcome(self._keys | stored, converged)

    def _arrays(self, name: str, made: Mode | Chain | Forecasts | Estimates) -> Outcome:
        return Outcome({f"{name}_{self._position}": self._artifacts.put_arrays(asdict(made))})

    def _chains(self) -> list[Chain]:
        return load_chains(self._artifacts, self._keys, self._settings.sampling.chains)
