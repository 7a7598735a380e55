"""Recursive parameter stability: the same model, estimated on ever later samples."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import EstimationError, InterruptionError, listed
from macrodesk.families.interface import (
    Effort,
    ForecastModel,
    Problem,
)
from macrodesk.results import with_gaps
from macrodesk.series.databank import Databank
from macrodesk.series.window import Window
from macrodesk.validation.origins import reason_of, samples_of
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
        model: ForecastModel,
        data: Databank,
        settings: StabilitySettings,
        start: str | None = None,
        end: str | None = None,
    ) -> None:
        self.model, self.data, self.settings = model.forecasting_only(), data, settings
        self.whole = model.sample_of(data, start, end)
        self.samples = samples_of(self.whole, settings)
        self.jobs = len(self.samples)

    def check(self) -> None:
        if self.jobs < 2:
            raise EstimationError(f"Stability needs a first origin before {self.whole[-1]}.")
        problem = self.problem(self.jobs - 1)
        problem.require_estimable()
        problem.require_parameters()

    def problem(self, job: int) -> Problem:
        return self.model.problem(Window(self.data, self.samples[job]))

    def run(self, job: int, on_progress: Callable[[float], None] = lambda _: None) -> Estimates:
        try:
            effort = Effort(self.settings.thorough, 0, self.settings.seed)
            names, labels, values = self.problem(job).parameter_bands(effort, on_progress)
            return Estimates(np.array(names), np.array(labels), values)
        except InterruptionError:
            raise
        except Exception as error:
            return self.blank(job, reason_of(error))

    def blank(self, job: int, failure: str) -> Estimates:
        return Estimates(np.zeros(0, str), np.zeros(0, str), np.zeros((0, 3)), failure)


def stability_of(exercise: RecursiveEstimates, parts: Sequence[Estimates]) -> Stability:
    origins = [
        Origin(period=str(sample[-1]), first_period=str(sample[0]), vintage=None)
        for sample in exercise.samples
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
            label=label,
            estimate=with_gaps(estimate),
            p05=with_gaps(low),
            p95=with_gaps(high),
            drifts=bool(is_outside.any()),
        )
    warnings = [f"The estimate to {each.origin} failed: {each.message}" for each in failures]
    unbanded = [o.period for o, p in zip(origins, parts, strict=True) if np.isnan(p.values).any()]
    if unbanded:
        warnings.append(f"The Hessian gives no bands for the samples to {listed(unbanded)}.")
    if drifting := [name for name, path in paths.items() if path.drifts]:
        warnings.append(
            f"The last estimate lies outside an earlier band for {listed(drifting, 12)}."
        )
    return Stability(origins=origins, parameters=paths, failures=failures, warnings=warnings)
