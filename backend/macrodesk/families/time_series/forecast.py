"""Forecasts and scenarios from simulated paths, and the responses to shocks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.families.interface import OnProgress
from macrodesk.families.time_series.panel import RATES
from macrodesk.forecasting import results
from macrodesk.forecasting.conditional.conditioning import PathDraws
from macrodesk.forecasting.conditional.forecast import Batch, ConditionalForecast
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.series.periods import label_of
from macrodesk.statespace.ensemble import ShockResponses
from macrodesk.statistical.system import paired_places

if TYPE_CHECKING:
    from macrodesk.families.time_series.estimation import TimeSeriesEstimation

UNCERTAINTY = (
    "The bands hold uncertainty about the parameters, the trends, the size of future shocks and "
    "the shocks themselves. They leave out a collapse of output such as 2020's, and a peg's end."
)
# Paths are drawn so many at a time, whatever the scenarios, so that those cannot change them.
_DRAWN_AT_ONCE = 1_000
_AVERAGED = 100


@dataclass(frozen=True)
class SimulatedResponses(ShockResponses):
    """At these `places` among the draws or, if `is_mean`, as one draw of their mean."""

    fitted: "TimeSeriesEstimation"
    places: Floats
    columns: list[str]
    horizon: int
    is_mean: bool = False

    @cached_property
    def shock_covariance(self) -> Floats:
        variances = np.diag(self.fitted.shock_deviations**2)
        return np.broadcast_to(
            variances, (1 if self.is_mean else len(self.places), *variances.shape)
        )

    @cached_property
    def responses(self) -> Floats:
        found = self.fitted.unit_responses(self.horizon, self.places, self.columns)
        return found.mean(axis=0, keepdims=True) if self.is_mean else found

    def edge_effects(self, gaps: Sequence[tuple[int, int]]) -> tuple[Floats, Floats]:
        """Those of a series' own shock in that quarter, on whatever is not known yet."""
        problem = self.fitted.problem
        stop, first = len(problem.sample) + self.horizon, min(period for period, _ in gaps)
        responses = replace(self, horizon=stop - first).responses
        shocks = [problem.model.observables.index(self.columns[column]) for _, column in gaps]
        effects = np.zeros((len(responses), len(gaps), stop, len(self.columns)))
        for place, (period, _) in enumerate(gaps):
            effects[:, place, period:] = responses[:, shocks[place], : stop - period]
        is_open = np.arange(stop)[:, None] >= [len(problem.panel.quarters[n]) for n in self.columns]
        variances = np.diag(self.fitted.shock_deviations[shocks] ** 2)
        return effects * is_open, np.broadcast_to(variances, (len(effects), *variances.shape))

    def draws(self, paths: Floats, shocks: Floats) -> Batch:
        return self, PathDraws(paths, shocks, edge_effects=self.edge_effects)


class _FatTailedForecast(ConditionalForecast):
    # Oil has moved by about this much in a quarter, as in 2008.
    unusual_shock = 6.0


def forecast_of(
    fitted: "TimeSeriesEstimation", settings: ForecastSettings, on_progress: OnProgress
) -> results.Forecast:
    conditional, places = (
        _FatTailedForecast(fitted.problem, settings),
        paired_places(settings.draws),
    )
    tracked = [fitted.problem.model.observables.index(name) for name in conditional.columns]

    def batches() -> Iterator[Batch]:
        for first in range(0, len(places), _DRAWN_AT_ONCE):
            on_progress(first / len(places))
            some = places[first : first + _DRAWN_AT_ONCE]
            random = np.random.default_rng([settings.seed, first])
            paths, shocks = fitted.simulate(settings.horizon, some, random)
            for part in conditional.batches(len(some), 1):
                responses = SimulatedResponses(
                    fitted, some[part], conditional.columns, settings.horizon
                )
                yield responses.draws(paths[part][..., tracked], shocks[part])

    return _described(fitted, settings, conditional.collect(batches()))


def preview_of(fitted: "TimeSeriesEstimation", settings: ForecastSettings) -> results.Preview:
    conditional, places = (
        _FatTailedForecast(fitted.problem, settings),
        np.arange(_AVERAGED) / _AVERAGED,
    )
    tracked = [fitted.problem.model.observables.index(name) for name in conditional.columns]
    paths, shocks = (
        e.mean(axis=0, keepdims=True) for e in fitted.simulate(settings.horizon, places, None)
    )
    responses = SimulatedResponses(fitted, places, conditional.columns, settings.horizon, True)
    single = conditional.collect([responses.draws(paths[..., tracked], shocks)], is_random=False)
    return results.Preview.of(_described(fitted, settings, single), conditional.conditionable())


def _described(
    fitted: "TimeSeriesEstimation", settings: ForecastSettings, forecast: results.Forecast
) -> results.Forecast:
    problem, scenarios = fitted.problem, dict(forecast.scenarios)
    for scenario in settings.all_scenarios():
        outcome, facts = scenarios[scenario.name], []
        outputs = problem.recipe.outputs
        held = [
            outputs[c.variable].observable if c.variable in outputs else c.variable
            for c in scenario.conditions
        ]
        if scenario.name == "baseline":
            facts, said = _assumptions(fitted, held), outcome.description * (not scenario.is_empty)
            outcome.warnings.extend(problem.warnings)
        else:
            said = outcome.description
        for role in dict.fromkeys(held):
            facts += _known_months(fitted, role)
        if (
            held
            and problem.panel.regime_in_force == "peg"
            and "exchange_rate" in {*problem.panel.quarters} - {*held}
        ):
            facts += ["The peg is taken to hold."] * (scenario.name != "baseline")
        if not scenario.is_empty and not any(e.terms for e in fitted.equations.equations.values()):
            outcome.warnings.append(
                "This model forecasts each series from its own past. An assumption moves no other."
            )
        scenarios[scenario.name] = outcome.model_copy(
            update={"description": " ".join([said, *facts]).strip()}
        )
    return forecast.model_copy(update={"scenarios": scenarios, "uncertainty": UNCERTAINTY})


def _assumptions(fitted: "TimeSeriesEstimation", held: list[str]) -> list[str]:
    problem, panel, facts = fitted.problem, fitted.problem.panel, []
    if "brent" in panel.quarters and "brent" not in held:
        last = np.exp(panel.months.get("brent", panel.quarters["brent"])[-1] / 100)
        is_flat = panel.futures is None
        facts.append(
            f"Brent stays at its last price, ${last:.0f}."
            if is_flat
            else "Brent follows the futures curve."
        )
    if "exchange_rate" in panel.quarters and "exchange_rate" not in held:
        regime = {"peg": "is pegged, and the peg holds", "managed": "is managed", "float": "floats"}
        source = "" if panel.regime else ", to judge by its recent moves"
        facts.append(f"The exchange rate {regime[panel.regime_in_force]}{source}.")
    for role in filter(fitted.equations.nowcast_quarters, fitted.equations.nowcasts):
        first = fitted.equations.nowcasts[role].period
        quarters = range(first, first + fitted.equations.nowcast_quarters(role))
        periods = " and ".join(label_of(each, "quarterly") for each in quarters)
        facts.append(f"{problem.model.label(role)} in {periods} is the nowcast's.")
    if problem.later_data:
        facts.append(
            f"It uses the months known past {problem.sample[-1]}: {'; '.join(problem.later_data)}."
        )
    return facts or ["No conditions: every variable follows the model."]


def _known_months(fitted: "TimeSeriesEstimation", role: str) -> list[str]:
    problem = fitted.problem
    months = problem.panel.months.get(role, np.zeros(0))
    if len(months) <= 3 * len(problem.sample):
        return []
    last = label_of(3 * problem.sample[0].ordinal + len(months) - 1, "monthly")
    value = months[-1] if role in RATES else np.exp(months[-1] / 100)
    return [
        f"{problem.model.label(role)} is known to {last}, at {value:.4g}. A condition sets the "
        "average of the whole quarter, whatever is known of it."
    ]
