"""The projection model's forecasts: its accounts, its first quarters and a change of regime."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from macrodesk.arrays import Floats, Indices
from macrodesk.errors import ScenarioError
from macrodesk.families.oil_exporter_qpm.accounts import INPUTS, Account, accounts_of
from macrodesk.families.oil_exporter_qpm.calibration import REGIMES
from macrodesk.forecasting import results
from macrodesk.forecasting.conditional.dates import dates_from, placed
from macrodesk.forecasting.conditional.descriptions import NOTHING
from macrodesk.forecasting.conditional.forecast import Batch
from macrodesk.forecasting.conditional.natural_units import ReportedVariable, level_column
from macrodesk.forecasting.conditional.plans import naming
from macrodesk.forecasting.scenarios import Condition, ForecastSettings, Scenario
from macrodesk.forecasting.state_space_forecast import StateSpaceForecaster
from macrodesk.series.periods import parse_period
from macrodesk.statespace.ensemble import ShockResponses
from macrodesk.statespace.system import StateSpace
from macrodesk.statistical.system import mirrored

if TYPE_CHECKING:
    from macrodesk.families.oil_exporter_qpm.problem import QpmProblem

_MOST_KEPT = 16
_IN_WORDS = {"peg": "is pegged, and the peg holds", "managed": "is managed", "float": "floats"}


@dataclass(frozen=True)
class RegimeSwitch(ShockResponses):
    """`before` is in force up to the period `date` of the horizon, and nobody foresees `after`."""

    before: StateSpace
    after: StateSpace
    date: int
    tracked: Indices
    horizon: int
    count: int

    @property
    def shock_covariance(self) -> Floats:
        return np.broadcast_to(each := self.before.shock_covariance, (self.count, *each.shape))

    @cached_property
    def responses(self) -> Floats:
        shocks = np.arange(self.before.impact.shape[1])
        return self.effects(0 * shocks, shocks)

    def effects(self, when: Indices, which: Indices, foreseen: bool = False) -> Floats:
        if foreseen:
            raise ScenarioError("nothing can be foreseen across a change of regime.")
        shocks = np.zeros((len(when), self.horizon, self.before.impact.shape[1]))
        shocks[np.arange(len(when)), when, which] = 1.0
        paths = self.paths(np.zeros((len(when), len(self.before.states))), shocks, 0.0)
        return np.broadcast_to(paths, (self.count, *paths.shape))

    def paths(self, start: Floats, shocks: Floats, shift: Floats | float) -> Floats:
        """Deviations from each regime's own growth path. `shift` goes from the one to the other."""
        paths = np.zeros((len(start), self.horizon, len(self.tracked)))
        for t in range(self.horizon):
            system = self.before if t < self.date else self.after
            now = (start + shift * (t == self.date)) @ system.transition.T + shocks[
                :, t
            ] @ system.impact.T
            paths[:, t], start = now[:, self.tracked], now[:, system.states]
        return paths


class QpmForecaster(StateSpaceForecaster):
    supports = (*StateSpaceForecaster.supports, "regime")
    # Oil has moved by about this much in a quarter, as in 2008.
    unusual_shock = 6.0
    other_model = ""

    def __init__(
        self,
        problem: "QpmProblem",
        settings: ForecastSettings,
        centre: Callable[[], Floats] | None = None,
    ) -> None:
        self._qpm, self._is_from_pool = problem, settings.near_term is None
        if settings.near_term is None:
            settings = self._with_pools(settings)
        super().__init__(problem, settings, centre)
        for scenario in (each for each in settings.scenarios if each.regime):
            self._date_of(scenario)

    def observable_paths(self, count: int) -> Floats:
        self.columns = list(self._problem.model.observables)
        return self._batch(np.zeros((count, 0)), 0, lambda _: None)[1].paths

    def _with_pools(self, settings: ForecastSettings) -> ForecastSettings:
        """A nowcast is a soft condition. At the ragged edge the filter weighs it. Past that, the
        centre follows it as it does any near term, and the condition narrows the band."""
        near_term, soft, last = list[Condition](), list[Condition](), str(self._qpm.sample[-1])
        taken = {each.variable for each in settings.baseline.conditions}
        for each in self._pools(settings):
            is_ahead = bool(each.deviation) and (each.start or "") > last
            near_term.append(each.model_copy(update={"deviation": None}) if is_ahead else each)
            soft += [each] * (is_ahead and each.variable not in taken)
        conditions = (*settings.baseline.conditions, *soft)
        baseline = settings.baseline.model_copy(update={"conditions": conditions})
        return settings.model_copy(update={"near_term": tuple(near_term), "baseline": baseline})

    def _pools(self, settings: ForecastSettings) -> tuple[Condition, ...]:
        """Within the horizon, and where the analyst has not filled the ragged edge."""
        last = self._qpm.sample[-1]
        own = {each.variable for each in settings.history}
        own |= {
            each.variable
            for each in settings.baseline.conditions
            if (each.start or "9") <= str(last)
        }
        kept = []
        for each in self._qpm.near_term:
            edge = last.ordinal + 1 - parse_period(each.start or "").ordinal
            first = max(edge, 0) if each.variable in own else 0
            if values := each.values[first : max(edge + settings.horizon, 0)]:
                kept.append(
                    each.model_copy(
                        update={"values": values, "start": str(last + 1 - edge + first)}
                    )
                )
        return tuple(kept)

    def _further_outputs(self) -> dict[str, ReportedVariable]:
        reported, problem = super()._further_outputs(), self._qpm
        central = self._central_paths(self._judged(self._centre()), self._data)
        whole = {name: central[:, self._place_of(name)] for name in INPUTS}
        past = {name: path[: len(problem.sample)] for name, path in whole.items()}
        columns = tuple(level_column(name, problem.model) for name in INPUTS)

        def variable_of(account: Account) -> ReportedVariable:
            def to_natural(paths: Floats) -> Floats:
                return account.path(dict(zip(INPUTS, np.moveaxis(paths, -1, 0), strict=True)))

            history = account.path(past) if account.data is None else account.data
            history = np.pad(history, (0, self._settings.horizon), constant_values=np.nan)
            fields = account.label, account.unit, columns[0], to_natural, history, 4
            return ReportedVariable(*fields, inputs=columns, is_estimate=account.data is None)

        accounts = accounts_of(problem.levels, problem.observed, past, problem.form.currency_sales)
        return {name: variable_of(each) for name, each in accounts.items()} | reported

    def _towards_near_term(self) -> Floats:
        """Kept for the next preview, which seldom differs in these."""
        settings, kept = self._settings, self._qpm.near_term_shocks
        if (
            found := kept.get(key := (settings.near_term, settings.history, settings.horizon))
        ) is None:
            found = super()._towards_near_term()
            if len(kept) >= _MOST_KEPT:
                kept.clear()
            kept[key] = found
        return found

    def _future_shocks(self, drawn: Floats) -> Floats:
        return super()._future_shocks(drawn * self._qpm.shock_scales(self._qpm.regime))

    def _date_of(self, scenario: Scenario) -> int:
        assert scenario.regime is not None
        with naming(scenario, "change of regime"):
            if "exchange_rate" not in self._qpm.observed:
                raise ScenarioError("no series has the role exchange_rate.")
            dates = dates_from(self._prepared, len(self._qpm.sample), False)
            return int(np.nanargmax(placed([1.0], scenario.regime.start, False, dates)))

    def _in_own_regime(self, scenario: Scenario, batch: Batch) -> Batch:
        assert scenario.regime is not None
        (ensemble, free), problem, date = batch, self._qpm, self._date_of(scenario)
        assert free.start is not None
        before, after = (
            problem.system_under(problem.regime),
            problem.system_under(scenario.regime.to),
        )
        tracked, past = np.array([*map(self._place_of, self.columns)]), len(problem.sample)
        switch = RegimeSwitch(before, after, date, tracked, ensemble.horizon, len(free.paths))
        gaps = after.path(ensemble.horizon + 1, past - 1) - before.path(
            ensemble.horizon + 1, past - 1
        )
        shocks, place = free.shocks.copy(), problem.model.shocks.index("e_devaluation")
        if scenario.regime.to == "peg":
            shocks[:, date:, place] = 0.0
        elif problem.regime == "peg" and len(shocks) > 1:
            noise = np.random.default_rng(self._settings.seed).standard_normal(
                shocks[::2, date:, 0].shape
            )
            size = before.shock_covariance[place, place] ** 0.5 * (
                1 - REGIMES[scenario.regime.to]["control"]
            )
            shocks[:, date:, place] += size * mirrored(noise, len(shocks))
        change = switch.paths(free.start, shocks, -gaps[date, before.states])
        change[:, date:] += gaps[date + 1 :, tracked]
        change -= replace(switch, after=before).paths(free.start, free.shocks, 0.0)
        paths = free.paths + np.pad(change, ((0, 0), (past, 0), (0, 0)))
        return switch, replace(free, paths=paths, shocks=shocks)

    def _described(self, forecast: results.Forecast) -> results.Forecast:
        problem, baseline = self._qpm, super()._described(forecast).scenarios["baseline"]
        said = baseline.description.removeprefix(NOTHING)
        if self._is_from_pool:
            said = said.replace("a near-term forecast", "the pool's forecast")
        values = {
            name: 100 * np.expm1(problem.calibration[f"{name}_ss"][1] / 100)
            for name in ("growth", "inflation")
        }
        facts = [f"The exchange rate {_IN_WORDS[problem.regime]}."] * (
            "exchange_rate" in problem.observed
        )
        facts.append(
            f"In the long run {problem.model.label('output')} grows {values['growth']:.1f}% a "
            f"year, and prices {values['inflation']:.1f}%."
        )
        forecast.scenarios["baseline"] = baseline.model_copy(
            update={"description": " ".join([*facts, said]).strip()}
        )
        return forecast
