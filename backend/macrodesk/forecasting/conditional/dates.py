"""Placing a path of values in the forecast's periods or years."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from macrodesk.arrays import Floats, Indices
from macrodesk.errors import DataError, ScenarioError
from macrodesk.series.periods import parse_period, periods_a_year
from macrodesk.series.prepared import Prepared


class Dates(NamedTuple):
    """Periods or years, each with the place where it ends, counted from the sample's start."""

    periods: pd.PeriodIndex
    places: Indices


def dates_from(prepared: Prepared, first: int, annual: bool) -> Dates:
    """Those that end in the place `first` or later."""
    whole = prepared.sample.append(prepared.future)
    places = np.arange(first, len(whole))
    if annual:
        year = periods_a_year(whole)
        places = places[whole.asi8[places] % year == year - 1]
    return Dates(whole[places].asfreq("Y") if annual else whole[places], places)


def placed(values: Sequence[float | None], start: str | None, hold: bool, dates: Dates) -> Floats:
    """A value for each slot, with NaN where the path says nothing."""
    periods = dates.periods
    if not len(periods):
        raise ScenarioError("no calendar year ends within the horizon.")
    try:
        first = parse_period(start) if start else periods[0]
    except DataError as error:
        raise ScenarioError(str(error)) from None
    if first.freqstr != periods.freqstr:
        hint = " For a year's average, set 'annual'." * first.freqstr.startswith("Y")
        raise ScenarioError(f"it starts in {first}, and its periods are like {periods[0]}.{hint}")
    if first < periods[0] or first + len(values) - 1 > periods[-1]:
        past = (
            f" {first} lies in the past. A condition starts after its series' last value, and "
            "judgement on history sets a hidden variable or an earlier gap."
        )
        raise ScenarioError(
            f"it runs from {first} to {first + len(values) - 1}, outside the forecast horizon of "
            f"{periods[0]} to {periods[-1]}." + past * (first < periods[0])
        )
    path, begin = np.full(len(periods), np.nan), periods.get_loc(first)
    path[begin : begin + len(values)] = np.array(values, float)
    if hold:
        path[begin + len(values) :] = path[begin + len(values) - 1]
    return path
