"""Dummies, seasons and trends. Each is a variable whose name, such as `step(2015Q1)`, says all."""

import datetime
import re

import numpy as np
import pandas as pd

from macrodesk.arrays import Floats
from macrodesk.errors import DataError, suggestion
from macrodesk.series.periods import (
    EXAMPLES,
    frequency_name,
    match_period,
    ordinal_of,
    periods_a_year,
    span_in,
)

FUNCTIONS = ("dummy", "step", "season", "trend")
_TERM = re.compile(rf"({'|'.join(FUNCTIONS)})\((.*)\)")


def kind_of(name: str) -> str | None:
    found = _TERM.fullmatch(name)
    return found[1] if found else None


def fault_in(name: str) -> str:
    """What is wrong with it whatever the data, or nothing."""
    kind, argument = _parts(name)
    if kind == "season":
        return "" if re.fullmatch("[1-9]|1[0-2]", argument) else "a season is a number from 1."
    if not argument and kind != "trend":
        return f"{kind}() needs a period, such as {kind}(2015Q1)."
    return ""


def column(name: str, index: pd.Index) -> Floats:
    kind, argument = _parts(name)
    if not isinstance(index, pd.PeriodIndex):
        return _undated(name, index)
    times = np.asarray(index.asi8)
    if kind == "season":
        if int(argument) > (year := periods_a_year(index)) or year in (1, 365):
            raise DataError(f"{frequency_name(index)} data has no {name}.")
        return np.asarray(times % year + 1 == int(argument), float)
    if not argument:
        return np.arange(len(index), dtype=float)
    first, _, last = argument.partition(" to ") if kind == "dummy" else (argument, "", "")
    start, stop = span_of(first, index)[0], span_of(last or first, index)[1]
    if stop <= start:
        raise DataError(f"{name} ends before it starts.")
    if kind == "trend":
        return np.asarray(times - start, float)
    return np.asarray((times >= start) & ((times < stop) | (kind == "step")), float)


def _parts(name: str) -> tuple[str, str]:
    kind, _, rest = name.partition("(")
    return kind, rest[:-1].strip("'\"")


def span_of(text: str, index: pd.PeriodIndex) -> tuple[int, int]:
    """The ordinals of a period's own days, months or quarters, to one past the last."""
    frequency, period = frequency_name(index), match_period(text)
    if period is None:
        raise DataError(f"'{text[:40]}' is not a period. Write it like {EXAMPLES}.")
    if frequency == "daily" and re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", text.strip()):
        try:
            day = ordinal_of(datetime.date.fromisoformat(text.strip()), frequency)
        except ValueError:
            raise DataError(f"there is no day {text}.") from None
        return day, day + 1
    start, stop = span_in(period, period, frequency)
    if stop <= start:
        raise DataError(f"{text} is {frequency_name(period)}, and the data is {frequency}.")
    return start, stop


def _undated(name: str, index: pd.Index) -> Floats:
    kind, argument = _parts(name)
    if kind == "trend" and not argument:
        return np.arange(len(index), dtype=float)
    if kind != "dummy":
        raise DataError(f"{name} needs periods, and the data's rows have none.")
    labels = [str(label) for label in index]
    if argument not in labels:
        raise DataError(f"no row has the label '{argument}'.{suggestion(argument, labels)}")
    return np.array([label == argument for label in labels], float)
