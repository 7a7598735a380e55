"""Judgement on history, as further observations and wider shocks in the filter."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from macrodesk.arrays import Floats, Indices
from macrodesk.errors import DataError, ScenarioError, listed, suggestion
from macrodesk.forecasting.conditional.natural_units import ReportedVariable
from macrodesk.forecasting.model_data import ModelNames
from macrodesk.forecasting.scenarios import Condition, ForecastSettings, HistoryJudgement
from macrodesk.series.periods import parse_period
from macrodesk.statespace.system import StateSpace

# Of an exact value, in the model's units. With none, two that agree would make the filter singular.
_LEAST_DEVIATION = 1e-6
_NEWTON_STEPS = 30
NEAR_TERM = "the near-term forecast"

# For a name: how it is reported, its variable, that one's path in the column's units, and what
# turns those into its level.
Reader = Callable[[str], tuple[ReportedVariable, str, Floats, Floats]]


@dataclass(frozen=True)
class JudgedHistory:
    """`values[period, row]` observe the `variables` with these `deviations`. `factors[period,
    shock]` multiply the shocks' sizes."""

    variables: Indices
    values: Floats
    deviations: Floats
    factors: Floats

    def data(self, given: Floats) -> Floats:
        return np.hstack([given, self.values]) if self.values.size else given

    def system(self, given: StateSpace) -> StateSpace:
        if (self.factors > 1).any():
            variances = (self.factors**2 - 1) * given.shock_covariance.diagonal()
            variances += 0.0 if given.widening is None else given.widening**2
            given = replace(given, widening=np.sqrt(variances))
        if not (added := len(self.variables)):
            return given
        errors = np.diag(np.pad(self.deviations**2, (len(given.observed), 0)))
        errors[:-added, :-added] = given.error_covariance
        trend = given.trend
        if trend is not None:
            trend = np.hstack([trend, trend @ (given.observed[:, None] == self.variables)])
        observed = np.append(given.observed, self.variables)
        return replace(given, observed=observed, error_covariance=errors, trend=trend)


def judged_history(
    judgements: Sequence[HistoryJudgement], model: ModelNames, sample: pd.Index, reader: Reader
) -> JudgedHistory:
    variables, rows, deviations = list[int](), list[Floats](), list[float]()
    factors = np.ones((len(sample), len(model.shocks)))
    for each in judgements:
        try:
            values = _placed(each, sample)
            if each.shock:
                _require_shock(each.shock, model.shocks)
                factors[:, model.shocks.index(each.shock)] *= np.nan_to_num(values, nan=1.0)
                continue
            reported, variable, path, offset = reader(each.variable or "")
            row, slope = _in_model_units(reported, values, path, sample)
        except (ScenarioError, DataError) as error:
            subject = each.shock or each.variable
            raise ScenarioError(f"The judgement on the history of '{subject}': {error}") from None
        variables.append(model.variables.index(variable))
        rows.append(row + offset[: len(sample)])
        deviations.append(max((each.deviation or 0.0) / slope, _LEAST_DEVIATION))
    table = np.array(rows).reshape(-1, len(sample)).T
    return JudgedHistory(np.array(variables, np.int64), table, np.array(deviations), factors)


def described(judgements: Sequence[HistoryJudgement], label: Callable[[str], str]) -> list[str]:
    sentences = []
    for each in judgements:
        figures = ", ".join(f"{value:g}" for value in each.values if value is not None)
        what = (
            f"{label(each.variable)} is {'about ' * bool(each.deviation)}{figures}"
            if each.variable
            else f"shocks ({label(each.shock or '')}) are {figures} times their usual size"
        )
        sentences.append(
            f"Judgement by {each.author} from {each.start}, that {what}: {each.reason.rstrip('.')}."
        )
    return sentences


def with_edge_as_history(settings: ForecastSettings, last: pd.Period) -> ForecastSettings:
    """What the baseline's conditions and the near term say of the sample's ragged edge."""
    history = list(settings.history)

    def onward(conditions: Sequence[Condition], author: str) -> tuple[Condition, ...]:
        kept = []
        for each in conditions:
            if not (count := _periods_in_sample(each, last)):
                kept.append(each)
                continue
            values = each.values + each.values[-1:] * (
                each.hold * max(count + 1 - len(each.values), 0)
            )
            fields = {"variable": each.variable, "start": each.start, "deviation": each.deviation}
            history.append(
                HistoryJudgement.checked(
                    "Condition",
                    **fields,
                    values=values[:count],
                    author=author,
                    reason="It has no data yet",
                )
            )
            later = {"values": values[count:], "start": str(last + 1)}
            kept += [each.model_copy(update=later)] * bool(values[count:])
        return tuple(kept)

    conditions = onward(settings.baseline.conditions, "a condition")
    near_term = settings.near_term and onward(settings.near_term, NEAR_TERM)
    baseline = settings.baseline.model_copy(update={"conditions": conditions})
    changes = {"baseline": baseline, "near_term": near_term, "history": tuple(history)}
    return settings.model_copy(update=changes)


def _periods_in_sample(condition: Condition, last: pd.Period) -> int:
    if not (condition.start and condition.values) or condition.how != "level" or condition.measure:
        return 0
    try:
        start = parse_period(condition.start)
    except DataError:
        return 0
    is_alike = start.freqstr == last.freqstr and not condition.annual
    return max(int(last.ordinal - start.ordinal) + 1, 0) if is_alike else 0


def _placed(judgement: HistoryJudgement, sample: pd.Index) -> Floats:
    start, count = parse_period(judgement.start), len(judgement.values)
    if start.freqstr != sample[0].freqstr or start < sample[0] or start + count - 1 > sample[-1]:
        raise ScenarioError(
            f"it runs from {start} to {start + count - 1}, and the sample from {sample[0]} to "
            f"{sample[-1]}."
        )
    values, first = np.full(len(sample), np.nan), start.ordinal - sample[0].ordinal
    values[first : first + count] = np.array(judgement.values, float)
    return values


def _require_shock(name: str, known: Sequence[str]) -> None:
    if name not in known:
        hint = suggestion(name, known) or f" The model has {listed(known, 40)}."
        raise ScenarioError(f"it is not a shock.{hint}")


def _in_model_units(
    reported: ReportedVariable, values: Floats, path: Floats, sample: pd.Index
) -> tuple[Floats, float]:
    """Period by period, by Newton's method. Also what a unit there adds to the reported figure."""
    if reported.inputs:
        raise ScenarioError("it follows from several variables. Set one of those instead.")
    path, row, slope = path.copy(), np.full(len(values), np.nan), 1.0
    for t in np.flatnonzero(np.isfinite(values)):
        if not reported.is_estimate and np.isfinite(reported.history[t]):
            raise ScenarioError(f"it has data in {sample[t]}, which judgement does not replace.")
        for _ in range(_NEWTON_STEPS):
            nudged = np.array([path, path + 1e-5 * (np.arange(len(path)) == t)])
            here, there = reported.read(reported.levels(nudged), np.array([t]))[:, 0]
            slope = float(there - here) / 1e-5
            if (
                not np.isfinite(slope)
                or not slope
                or abs(here - values[t]) < 1e-9 * (1 + abs(here))
            ):
                break
            path[t] += (values[t] - here) / slope
        if not (slope and abs(here - values[t]) < 1e-6 * (1 + abs(here))):
            raise ScenarioError(f"it cannot be {values[t]:g} in {sample[t]}.")
        row[t] = path[t]
    return row, abs(slope)
