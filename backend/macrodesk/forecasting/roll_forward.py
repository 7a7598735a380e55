"""Rolling a forecast's assumptions forward to a later origin, and filling in its stored series."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

import numpy as np
import pandas as pd

from macrodesk.errors import DataError, MacrodeskError, ScenarioError, listed
from macrodesk.forecasting.scenarios import (
    Condition,
    ForecastSettings,
    Judgement,
    Scenario,
    StoredSeries,
)
from macrodesk.results import with_gaps
from macrodesk.series.conversions import aggregate
from macrodesk.series.periods import frequency_name, label_of, parse_period
from macrodesk.series.series import Series

Dated = TypeVar("Dated", Condition, Judgement)
# Gives a stored series, and the words that say which it is.
Finder = Callable[[StoredSeries], tuple[Series, str]]


def carried(
    settings: ForecastSettings, before: pd.Period, now: pd.Period, find: Finder | None = None
) -> ForecastSettings:
    """From a forecast whose first period was `before` to one whose first is `now`.

    Every path keeps its dates. What has become the past, or lies beyond the horizon, is dropped, as
    is a scenario with nothing left. A stored series is read afresh if `find` has values to come.
    """
    last, scenarios = now + settings.horizon - 1, list[Scenario]()

    def renewed(condition: Condition) -> Condition | None:
        if condition.series and find:
            with suppress(MacrodeskError):
                return _filled(condition, now, last, find)
        return _carried(condition.model_copy(update={"series": None}), before, now, last)

    for scenario in settings.all_scenarios():
        conditions = tuple(filter(None, map(renewed, scenario.conditions)))
        judgement = tuple(
            filter(None, (_carried(j, before, now, last) for j in scenario.judgement))
        )
        if conditions or judgement or scenario.regime or not scenarios:
            regime = scenario.regime
            if regime and regime.start and parse_period(regime.start) < now:
                regime = regime.model_copy(update={"start": None})
            changes = {"conditions": conditions, "judgement": judgement, "regime": regime}
            scenarios.append(scenario.model_copy(update=changes))
    near_term = tuple(filter(None, map(renewed, settings.near_term or ())))
    # None that is left means the model's usual ones again, unless there were to be none.
    changed = {"near_term": near_term or None} if settings.near_term else {}
    return settings.with_scenarios(scenarios).model_copy(update=changed)


def losses(earlier: ForecastSettings, later: ForecastSettings, now: pd.Period) -> list[str]:
    """What `carried` has left behind, in words."""
    remarks, kept = [], {scenario.name: scenario for scenario in later.all_scenarios()}
    for scenario in earlier.all_scenarios():
        place = f"Scenario '{scenario.name}'"
        if scenario.name not in kept:
            remarks.append(f"{place} is dropped, as nothing in it reaches {now}.")
            continue
        names = [c.variable for c in scenario.conditions] + [j.subject for j in scenario.judgement]
        if names:
            said = listed(list(dict.fromkeys(names)), 20)
            remarks.append(f"{place}: anything it said of {said} before {now} no longer counts.")
        read = {c.variable for c in kept[scenario.name].conditions if c.series}
        remarks += [
            f"{place}: the stored series for '{each.variable}' has no value from {now}, and is no "
            "longer read."
            for each in scenario.conditions
            if each.series and each.variable not in read
        ]
    return remarks


def _carried(path: Dated, before: pd.Period, now: pd.Period, last: pd.Period) -> Dated | None:
    if isinstance(path, Condition) and path.annual:
        before, now, last = before.asfreq("Y"), now.asfreq("Y"), (last + 1).asfreq("Y") - 1
    start = parse_period(path.start) if path.start else before
    gone, start = max(now.ordinal - start.ordinal, 0), max(start, now)
    if (room := last.ordinal - start.ordinal + 1) <= 0:
        return None
    changes: dict[str, object] = {"start": str(start)}
    if isinstance(path, Condition) and (ramp := path.ramp):
        if gone >= ramp.periods and not path.hold:
            return None
        origin = 0.0 if ramp.origin is None and path.how != "level" else ramp.origin
        if origin is not None:
            origin += (ramp.to - origin) * min(gone / ramp.periods, 1)
        left = {"periods": min(max(ramp.periods - gone, 1), room), "origin": origin}
        return path.model_copy(update=changes | {"ramp": ramp.model_copy(update=left)})
    lists = {
        name: values[gone:][:room] or values[-1:] * path.hold
        for name in ("values", "low", "high")
        if (values := getattr(path, name, ()))
    }
    is_left = any(value is not None for values in lists.values() for value in values)
    return path.model_copy(update=changes | lists) if is_left else None


def with_series(settings: ForecastSettings, first: pd.Period, find: Finder) -> ForecastSettings:
    """Each condition on a stored series gets that series' values for the forecast's periods."""
    scenarios = []
    for scenario in settings.all_scenarios():
        conditions = []
        for condition in scenario.conditions:
            try:
                conditions.append(_filled(condition, first, first + settings.horizon - 1, find))
            except MacrodeskError as error:
                place = f"Scenario '{scenario.name}', condition on '{condition.variable}'"
                raise ScenarioError(f"{place}: {error}") from None
        scenarios.append(scenario.model_copy(update={"conditions": tuple(conditions)}))
    return settings.with_scenarios(scenarios)


def _filled(condition: Condition, first: pd.Period, last: pd.Period, find: Finder) -> Condition:
    if condition.series is None:
        return condition
    if condition.annual:
        first, last = first.asfreq("Y"), (last + 1).asfreq("Y") - 1
    start = parse_period(condition.start) if condition.start else first
    if start.freqstr != first.freqstr:
        raise ScenarioError(f"it starts in {start}, and its periods are like {first}.")
    (series, read), frequency = find(condition.series), frequency_name(first)
    try:
        averaged = aggregate(series, frequency, "mean", partial=True)
    except DataError:
        hint = " For a year's average, set 'annual'." * (series.frequency == "annual")
        raise ScenarioError(
            f"{read} is {series.frequency}, and the path {frequency}.{hint}"
        ) from None
    start = max(start, first)
    values = averaged.over(start.ordinal, max(last.ordinal + 1, start.ordinal))
    if not len(known := np.flatnonzero(np.isfinite(values))):
        raise ScenarioError(
            f"{read} has no value from {start} to {last}. It runs from {series.label(0)} to "
            f"{series.label(len(series.values) - 1)}."
        )
    if series.frequency != frequency:
        whole = aggregate(series, frequency, "mean").over(start.ordinal, last.ordinal + 1)
        partial = [label_of(start.ordinal + i, frequency) for i in known if np.isnan(whole[i])]
        read += ", averaged" + f" ({', '.join(partial)} only in part)" * bool(partial)
    filled = {
        "values": tuple(with_gaps(values[: known[-1] + 1])),
        "start": str(start),
        "series": condition.series.model_copy(update={"read": read[:1000]}),
    }
    return condition.model_copy(update=filled)
