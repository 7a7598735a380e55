"""Recursive parameter stability: the same model, estimated on ever later samples."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.bayes.mode import free_spread
from macrodesk.errors import EstimationError, InterruptionError, listed
from macrodesk.forecasting.problem import DsgeProblem
from macrodesk.forecasting.system_estimation import REACH_90, SystemEstimation
from macrodesk.forecasting.system_problem import SystemProblem
from macrodesk.forecasting.var_estimation import VarEstimation
from macrodesk.results import with_gaps
from macrodesk.series.databank import Databank
from macrodesk.series.window import Window
from macrodesk.validation.origins import (
    AnyModel,
    AnyProblem,
    problem_on,
    reason_of,
    rehearse,
    samples_of,
    whole_sample,
)
from macrodesk.validation.prediction import Beat, find_parameters
from macrodesk.validation.results import Failure, Origin, ParameterPath, Stability
from macrodesk.validation.settings import StabilitySettings


@dataclass(frozen=True)
class Estimates:
    """`values` has a row for each parameter: its estimate, and the ends of its 90% band."""

    names: np.typing.NDArray[np.str_]
    labels: np.typing.NDArray[np.str_]
    values: Floats
    failure: str = ""


class RecursiveEstimates:
    """Each sample is seasonally adjusted and detrended by itself."""

    def __init__(
        self,
        model: AnyModel,
        data: Databank,
        settings: StabilitySettings,
        start: str | None = None,
        end: str | None = None,
    ) -> None:
        self.model, self.data, self.settings = model, data, settings
        self.whole = whole_sample(model, data, start, end)
        self.samples = samples_of(self.whole, settings)
        self.jobs = len(self.samples)

    def check(self) -> None:
        if self.jobs < 2:
            raise EstimationError(f"Stability needs a first origin before {self.whole[-1]}.")
        problem = self.problem(self.jobs - 1)
        rehearse(problem)
        if isinstance(problem, SystemProblem) and not any(
            each.design.formula.free for each in problem.fit(with_tests=False).estimates.values()
        ):
            raise EstimationError(f"{problem.system.source.name} estimates no coefficients.")
        if isinstance(problem, DsgeProblem) and not problem.posterior.parameters:
            raise EstimationError(f"{problem.model.source.name} estimates no parameters.")

    def problem(self, job: int) -> AnyProblem:
        return problem_on(self.model, Window(self.data, self.samples[job]))

    def run(self, job: int, on_progress: Callable[[float], None] = lambda _: None) -> Estimates:
        try:
            problem = self.problem(job)
            if isinstance(problem, DsgeProblem):
                return self._around_the_mode(problem, on_progress)
            if isinstance(problem, SystemProblem):
                rows = SystemEstimation.of(problem, with_tests=False).summary.parameters
                rows = [row for row in rows if row.prior == "estimated"]
            else:
                rows = VarEstimation.of(problem, 2_000, self.settings.seed).summary.parameters
            names = np.array([row.name for row in rows])
            return Estimates(names, names, np.array([[r.mode, r.p05, r.p95] for r in rows]))
        except InterruptionError:
            raise
        except Exception as error:
            return self.blank(job, reason_of(error))

    def blank(self, job: int, failure: str) -> Estimates:
        return Estimates(np.zeros(0, str), np.zeros(0, str), np.zeros((0, 3)), failure)

    def _around_the_mode(self, problem: DsgeProblem, on_progress: Beat) -> Estimates:
        """The band is that of the normal approximation in coordinates free of the bounds."""
        found = find_parameters(
            problem, self.settings.thorough, 0, self.settings.seed, lambda s: on_progress(s / 2)
        )
        posterior = (problem.with_weight(found.weight) if found.weight else problem).posterior
        space, point = posterior.space, found.points[0]
        centre, deviations = free_spread(
            posterior.log_density, space, point, lambda share: on_progress(0.5 + share / 2)
        )
        is_interval = np.isfinite(space.lower) & np.isfinite(space.upper)
        ends = centre + REACH_90 * np.outer([-1, 1], deviations)
        ends = np.where(is_interval, np.clip(ends, 1e-9, np.pi / 2 - 1e-9), ends)
        return Estimates(
            np.array([parameter.name for parameter in posterior.parameters]),
            np.array([parameter.label for parameter in posterior.parameters]),
            np.array([point, *(space.bounded(end)[0] for end in ends)]).T,
        )


def stability_of(recursions: RecursiveEstimates, parts: Sequence[Estimates]) -> Stability:
    origins = [
        Origin(period=str(sample[-1]), first_period=str(sample[0]), vintage=None)
        for sample in recursions.samples
    ]
    failures = [
        Failure(origin=origin.period, model="", message=str(part.failure))
        for origin, part in zip(origins, parts, strict=True)
        if str(part.failure)
    ]
    if len(failures) == len(parts):
        raise EstimationError(
            f"Every estimate failed. At {failures[0].origin}: {failures[0].message}"
        )
    labels = {
        n: text
        for p in parts[::-1]
        for n, text in zip(p.names.tolist(), p.labels.tolist(), strict=True)
    }
    by_name = [dict(zip(part.names.tolist(), part.values, strict=True)) for part in parts]
    paths = {}
    for name, label in labels.items():
        estimate, low, high = np.array([each.get(name, [np.nan] * 3) for each in by_name]).T
        last = estimate[np.isfinite(estimate)][-1]
        # A mode may lie outside its own band, where the posterior is skewed against a bound.
        is_outside = (last < np.minimum(low, estimate)) | (last > np.maximum(high, estimate))
        paths[name] = ParameterPath(
            label=label, estimate=with_gaps(estimate), p05=with_gaps(low), p95=with_gaps(high),
            drifts=bool(is_outside.any()),
        )  # fmt: skip
    warnings = [f"The estimate to {each.origin} failed: {each.message}" for each in failures]
    unbanded = [o.period for o, p in zip(origins, parts, strict=True) if np.isnan(p.values).any()]
    if unbanded:
        warnings.append(f"The Hessian gives no bands for the samples to {listed(unbanded)}.")
    if drifting := [name for name, path in paths.items() if path.drifts]:
        warnings.append(
            f"The last estimate lies outside an earlier band for {listed(drifting, 12)}."
        )
    return Stability(origins=origins, parameters=paths, failures=failures, warnings=warnings)
