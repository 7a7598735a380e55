"""A pool's members on the same data, and the stages of their estimation."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.bayes.metropolis import Sampling
from macrodesk.errors import DataError, InterruptionError, MacrodeskError
from macrodesk.families.interface import Effort, FittedModel, OriginEstimate, Problem, ProblemData
from macrodesk.families.pool.estimation import (
    PoolEstimation,
    Quantiles,
    pooled_paths,
    quantiles_of_paths,
)
from macrodesk.families.pool.model import PoolModel
from macrodesk.families.pool.settings import Member, Pool
from macrodesk.families.stages import Stage, StageJob, Stored, run_stages
from macrodesk.families.time_series.block import Sampler
from macrodesk.families.time_series.problem import DRAWS_AT_AN_ORIGIN, RECORD, TimeSeriesProblem
from macrodesk.families.time_series.track_record import past_forecasts
from macrodesk.families.trend_bvar.problem import TrendBvarProblem
from macrodesk.forecasting.trend_doubt import with_trends
from macrodesk.series.databank import Databank
from macrodesk.statistical.system import paired_places


class MemberProblem(NamedTuple):
    """`outputs` are those of the pool's growth rates that it forecasts."""

    settings: Member
    problem: Problem
    outputs: list[str]

    @property
    def title(self) -> str:
        return self.settings.name if self.settings.text else self.problem.family.title


def pool_stages(sampling: Sampling, slow_members: int) -> list[Stage]:
    if not slow_members:
        return [RECORD]
    return [
        Stage("member", "Estimating the members", slow_members, 0.8),
        RECORD._replace(weight=0.1),
    ]


class PoolProblem(TrendBvarProblem):
    """The BVAR's problem, whose joint paths the pool's follow, with the members' beside it."""

    form: Pool
    nowcast_method = "both"

    def __init__(
        self,
        linked: PoolModel,
        table: ProblemData,
        start: str | None = None,
        end: str | None = None,
    ) -> None:
        super().__init__(linked, table, start, end)
        recipe = linked.whole_recipe(Databank.of(self.window.data))
        growth = [n for n, each in self.recipe.outputs.items() if each.measure == "year_on_year"]
        self.members: list[MemberProblem] = []
        for member in self.form.members:
            with _naming(member):
                model = linked.member(member, recipe)
                data, last = Databank.of(self.window.data), str(self.sample[-1])
                is_own = bool(member.recipe) and self.window.filtered_over is None
                problem = model.problem(data, None, last) if is_own else model.problem(self.window)
                theirs = problem.recipe.outputs
                shared = [
                    n
                    for n in growth
                    if n in theirs and theirs[n].unit == self.recipe.outputs[n].unit
                ]
                if not shared:
                    raise DataError(f"it forecasts none of {', '.join(growth)}.")
            if isinstance(problem, TimeSeriesProblem) and self._shares_data(problem):
                problem.nowcast_method = problem.nowcast_method or self.nowcast_method
            self.members.append(MemberProblem(member, problem, shared))

    @property
    def grid_size(self) -> int:
        return len(self._slow)

    @property
    def _slow(self) -> list[int]:
        """The places of the members that have stages of their own to store."""
        return [
            place
            for place, (_, problem, _) in enumerate(self.members)
            if not isinstance(problem, TimeSeriesProblem)
            and problem.family.stages(Sampling(), problem.grid_size)
        ]

    def weights(self, name: str) -> dict[int, float]:
        """By the member's place, for one output."""
        own = {
            i: each.settings.weight for i, each in enumerate(self.members) if name in each.outputs
        }
        return {place: weight / sum(own.values()) for place, weight in own.items()}

    def run_stage(self, job: StageJob) -> Stored:
        if job.stage == RECORD.name:
            return self._record(job)
        place = self._slow[job.position]
        member, problem, _ = self.members[place]
        sampling = _sampling_of(self.members[place], job.sampling)
        with _naming(member):
            stages = problem.family.stages(sampling, problem.grid_size)
            made = run_stages(
                problem.run_stage, stages, sampling, lambda _, s: job.on_progress(s), None, False
            )
        return {f"member_{place}_{name}": arrays for name, arrays in made.items()}

    def fitted(self, sampling: Sampling, stored: Stored) -> PoolEstimation:
        sampler, fitted = Sampler(sampling.draws, sampling.seed), list[FittedModel]()
        equations = self.systems(self.panel, sampler)
        for place, each in enumerate(self.members):
            prefix = f"member_{place}_"
            own = {n.removeprefix(prefix): stored[n] for n in stored if n.startswith(prefix)}
            with _naming(each.settings):
                if isinstance(each.problem, TimeSeriesProblem):
                    fitted.append(each.problem.sampled(self._sampler_for(each.problem, sampler)))
                else:
                    fitted.append(each.problem.fitted(_sampling_of(each, sampling), own))
        return PoolEstimation(
            self, equations, sampling.seed, stored.get("record_0"), members=fitted
        )

    def require_estimable(self, sampling: Sampling | None = None) -> None:
        for each in self.members:
            with _naming(each.settings):
                each.problem.require_estimable(sampling and _sampling_of(each, sampling))

    def forecast_paths(
        self, estimate: OriginEstimate | None, horizon: int, count: int, random: np.random.Generator
    ) -> tuple[Floats, list[str]]:
        sampler = Sampler(DRAWS_AT_AN_ORIGIN, int(random.integers(2**32)))
        quantiles, warnings, places = list[Quantiles](), list(self.warnings), paired_places(count)
        for member, problem, outputs in self.members:
            with _naming(member):
                if isinstance(problem, TimeSeriesProblem):
                    paths = problem.sampled(self._sampler_for(problem, sampler)).simulate(
                        horizon, places, random
                    )[0]
                else:
                    found = problem.estimate_at_origin(Effort(seed=sampler.seed), lambda _: None)
                    paths, remarks = problem.forecast_paths(found, horizon, count, random)
                    paths = with_trends(
                        problem.prepared(horizon), problem.model.observables, paths, random
                    )
                    warnings += [f"{member.name}: {remark}" for remark in remarks]
                quantiles.append(quantiles_of_paths(problem, paths, outputs))
        paths = self.sampled(sampler).simulate(horizon, places, random)[0]
        own = quantiles_of_paths(self, paths, self.pooled)
        return pooled_paths(self, paths, own, quantiles), warnings

    @property
    def pooled(self) -> list[str]:
        return [name for name in self.recipe.outputs if self.weights(name)]

    def _sampler_for(self, problem: TimeSeriesProblem, sampler: Sampler) -> Sampler:
        """Equations are shared only where they are of the same data and settings."""
        return sampler if self._shares_data(problem) else Sampler(sampler.draws, sampler.seed)

    def _shares_data(self, problem: TimeSeriesProblem) -> bool:
        is_alike = problem.window is self.window and problem.form.nowcast == self.form.nowcast
        return is_alike and problem.panel.is_part_of(self.panel)

    def _record(self, job: StageJob) -> Stored:
        """Of the members that are quick enough to be estimated at every origin."""
        quick = [
            (each.settings.weight, each.problem)
            for each in self.members
            if isinstance(each.problem, TimeSeriesProblem) and self._shares_data(each.problem)
        ]
        found = past_forecasts(
            [problem for _, problem in quick], job.sampling.seed, job.on_progress, self.panel
        )
        pooled: dict[str, Any] = {"members": len(quick)}
        for key in dict.fromkeys(key for each in found for key in each):
            pairs = [
                (each[key], weight)
                for each, (weight, _) in zip(found, quick, strict=True)
                if key in each
            ]
            pooled[key] = (
                np.average([p for p, _ in pairs], 0, [w for _, w in pairs])
                if key != "steps"
                else pairs[0][0]
            )
        return {"record_0": pooled if quick else {"steps": np.zeros(0), "members": 0}}


def _sampling_of(member: MemberProblem, sampling: Sampling) -> Sampling:
    draws = {"draws": member.settings.draws} if member.settings.draws else {}
    return member.problem.family.settled(Sampling.checked("Sampling", seed=sampling.seed, **draws))


@contextmanager
def _naming(member: Member) -> Iterator[None]:
    try:
        yield
    except InterruptionError:
        raise
    except MacrodeskError as error:
        raise DataError(f"The pool's member '{member.name}': {error}") from None
