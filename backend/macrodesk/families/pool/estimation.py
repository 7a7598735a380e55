"""An estimated pool.

Its percentiles of each growth rate are the weighted means of its members'. To have joint paths for
scenarios and annual figures, it takes the BVAR's, and moves each to the same percentile of the
pool. A shock's effect on a series is the weighted mean over the members that have both.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, cast

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.families.interface import FittedModel, OnProgress, Problem
from macrodesk.families.time_series.estimation import TimeSeriesEstimation
from macrodesk.families.time_series.problem import TimeSeriesProblem
from macrodesk.forecasting import results
from macrodesk.forecasting.model_data import Forecaster
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.forecasting.state_space_forecast import natural_draws
from macrodesk.results import PERCENTILES, Bands
from macrodesk.statistical.system import paired_places

if TYPE_CHECKING:
    from macrodesk.families.pool.problem import PoolProblem

# By output, `[percentile, period]`. The periods end with the horizon, and may begin anywhere.
Quantiles = Mapping[str, Floats]

_PATHS = 4_000


@dataclass(frozen=True)
class PoolEstimation(TimeSeriesEstimation):
    problem: "PoolProblem"
    members: Sequence[Forecaster] = ()
    _by_horizon: dict[int, tuple[Quantiles, list[Quantiles]]] = field(
        default_factory=dict, init=False
    )

    def simulate(
        self, horizon: int, places: Floats, random: np.random.Generator | None
    ) -> tuple[Floats, Floats]:
        paths, shocks = super().simulate(horizon, places, random)
        own, members = self._quantiles(horizon)
        if random is None:
            # A path with no shocks stands for the median.
            central = quantiles_of_paths(self.problem, paths.mean(axis=0, keepdims=True), list(own))
            own = {name: each - each[3] + central[name] for name, each in own.items()}
        return pooled_paths(self.problem, paths, own, members), shocks

    def unit_responses(self, horizon: int, places: Floats, columns: Sequence[str]) -> Floats:
        found, problem = super().unit_responses(horizon, places, columns), self.problem
        for name in problem.pooled:
            if (role := problem.recipe.outputs[name].observable) not in columns:
                continue
            sums, totals = np.zeros_like(found[..., 0]), np.zeros(found.shape[1])
            for place, weight in problem.weights(name).items():
                member = self.members[place]
                if isinstance(member, TimeSeriesEstimation):
                    shocks = [
                        problem.model.shocks.index(each) for each in member.problem.model.shocks
                    ]
                    is_alike = (
                        member.problem.family.kind == "trend_bvar"
                        and member.problem.window is problem.window
                    )
                    own = (
                        found[..., [columns.index(role)]]
                        if is_alike
                        else member.unit_responses(horizon, places, [role])
                    )
                    sums[:, shocks] += weight * own[..., 0]
                    totals[shocks] += weight * own.any(axis=(0, 2, 3))
            found[:, totals > 0, :, columns.index(role)] = (
                sums[:, totals > 0] / totals[totals > 0, None]
            ).swapaxes(0, 1)
        return found

    def forecast(
        self, settings: ForecastSettings | None = None, on_progress: OnProgress = lambda _: None
    ) -> results.Forecast:
        forecast, problem = super().forecast(settings, on_progress), self.problem
        quantiles = self._quantiles(len(forecast.periods))[1]
        members = {}
        for place, (member, mine) in enumerate(zip(problem.members, quantiles, strict=True)):
            members[member.settings.name] = results.MemberForecast(
                title=member.title,
                weights={name: problem.weights(name)[place] for name in mine},
                bands={
                    n: Bands(
                        **dict(
                            zip(PERCENTILES, q[:, -len(forecast.periods) :].tolist(), strict=True)
                        )
                    )
                    for n, q in mine.items()
                },
            )
        record = forecast.track_record
        if record and self.record and self.record["members"] < len(members):
            caveat = " It leaves out the members that the bank has added. An evaluation has them."
            record = record.model_copy(update={"description": record.description + caveat})
        return forecast.model_copy(update={"members": members, "track_record": record})

    def on(self, problem: TimeSeriesProblem) -> "PoolEstimation":
        pairs = zip(self.members, cast("PoolProblem", problem).members, strict=True)
        members = [cast(FittedModel, fitted).on(each.problem) for fitted, each in pairs]
        return replace(cast(PoolEstimation, super().on(problem)), members=members)

    @cached_property
    def summary(self) -> results.Summary:
        summary, warnings = super().summary, list[str]()
        converged, verdict = summary.converged, summary.verdict
        for member, fitted in zip(self.problem.members, self.members, strict=True):
            theirs = cast(FittedModel, fitted).summary
            warnings += [
                f"{member.title}: {each}"
                for each in theirs.warnings
                if each not in summary.warnings
            ]
            if not theirs.converged:
                converged, verdict = False, f"{member.title}: {theirs.verdict}"
        changes = {
            "converged": converged,
            "verdict": verdict,
            "warnings": summary.warnings + warnings,
        }
        return summary.model_copy(update=changes)

    def _quantiles(self, horizon: int) -> tuple[Quantiles, list[Quantiles]]:
        """The BVAR's, and each member's, with no assumptions."""
        if horizon not in self._by_horizon:
            own = self._of_paths(self, horizon, self.problem.pooled)
            self._by_horizon[horizon] = (
                own,
                [
                    self._of_paths(fitted, horizon, member.outputs)
                    if isinstance(fitted, TimeSeriesEstimation)
                    else self._of_bands(fitted, horizon, member.outputs)
                    for member, fitted in zip(self.problem.members, self.members, strict=True)
                ],
            )
        return self._by_horizon[horizon]

    def _of_paths(
        self, fitted: TimeSeriesEstimation, horizon: int, names: Sequence[str]
    ) -> Quantiles:
        random = np.random.default_rng([self.seed, horizon])
        paths = TimeSeriesEstimation.simulate(fitted, horizon, paired_places(_PATHS), random)[0]
        return quantiles_of_paths(fitted.problem, paths, names)

    def _of_bands(self, fitted: Forecaster, horizon: int, names: Sequence[str]) -> Quantiles:
        bands = (
            fitted.forecast(ForecastSettings(horizon=horizon, seed=self.seed))
            .scenarios["baseline"]
            .bands
        )
        return {
            name: np.array([getattr(bands[name], key) for key in PERCENTILES]) for name in names
        }


def quantiles_of_paths(problem: Problem, paths: Floats, names: Sequence[str]) -> Quantiles:
    """From the period after each output's last value."""
    past, found = len(problem.sample), {}
    prepared = problem.prepared(paths.shape[1] - past)
    for name in names:
        known = np.isfinite(prepared.series[problem.recipe.outputs[name].observable].natural)
        draws = natural_draws(problem, prepared, name, paths)[:, np.flatnonzero(known)[-1] + 1 :]
        found[name] = np.percentile(draws, list(PERCENTILES.values()), axis=0)
    return found


def pooled_paths(
    problem: "PoolProblem", paths: Floats, own: Quantiles, members: Sequence[Quantiles]
) -> Floats:
    """`own` are the percentiles of the `paths`. Past the outer ones, a path keeps its distance from
    them, in proportion to the width of the band."""
    paths = paths.copy()
    for name, quantiles in own.items():
        column = problem.model.observables.index(problem.recipe.outputs[name].observable)
        levels, count = paths[..., column], quantiles.shape[1]
        changes = levels[:, -count:] - levels[:, -count - 4 : -4]
        for step in range(-count, 0):
            weights = {
                i: w for i, w in problem.weights(name).items() if members[i][name].shape[1] >= -step
            }
            target = quantiles[:, step]
            if weights:
                target = np.average(
                    [members[i][name][:, step] for i in weights], 0, list(weights.values())
                )
            before, after = (
                100 * np.log1p(np.maximum(each, -99.0) / 100)
                for each in (quantiles[:, step], target)
            )
            beyond = changes[:, step] - changes[:, step].clip(before[0], before[-1])
            stretch = np.ptp(after) / np.ptp(before) if np.ptp(before) > 1e-9 else 1.0
            levels[:, step] = (
                levels[:, step - 4] + np.interp(changes[:, step], before, after) + stretch * beyond
            )
    return paths
