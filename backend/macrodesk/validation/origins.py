"""The samples of a recursive exercise, and the vintage that stood after each."""

import datetime
from collections.abc import Iterable, Mapping
from typing import TypeVar

import pandas as pd

from macrodesk.errors import DataError, MacrodeskError
from macrodesk.series.periods import frequency_name, ordinal_of, parse_period
from macrodesk.validation.release_calendar import day_after
from macrodesk.validation.settings import MOST_ORIGINS, Recursion

Vintage = TypeVar("Vintage")

_SHORTEST_SAMPLE = 8


def samples_of(whole: pd.PeriodIndex, settings: Recursion) -> list[pd.PeriodIndex]:
    """The last always ends with the data."""
    shortest = settings.window or _SHORTEST_SAMPLE
    if len(whole) < shortest:
        raise DataError(
            f"The sample is too short: it has {len(whole)} periods, from {whole[0]} to "
            f"{whole[-1]}, and the first estimate needs {shortest}. Use more data"
            + (", or a shorter window." if settings.window else ".")
        )
    first = max(shortest, 2 * len(whole) // 3)
    if settings.first_origin:
        origin = parse_period(settings.first_origin)
        if origin not in list(whole[shortest - 1 :]):
            raise DataError(
                f"The first origin cannot be {origin}. It needs {shortest} periods of data, so "
                f"choose one from {whole[shortest - 1]} to {whole[-1]}."
            )
        first = whole.get_loc(origin) + 1
    stops = [*range(first, len(whole), settings.step), len(whole)]
    if len(stops) > MOST_ORIGINS:
        raise DataError(
            f"That gives {len(stops)} origins, and the limit is {MOST_ORIGINS}. Start later, or "
            "raise the step."
        )
    return [whole[stop - (settings.window or stop) : stop] for stop in stops]


def vintages_by_period(
    dated: Iterable[tuple[datetime.date, Vintage]],
    whole: pd.PeriodIndex,
    months_after: int | None = None,
) -> Mapping[str, Vintage]:
    """For each period, the last vintage dated in the one after it or, given `months_after`, in the
    three months up to then. `dated` is in order."""
    if months_after is not None:
        return {
            str(period): vintage
            for day, vintage in dated
            for period in whole
            if day_after(period, months_after - 3) < day <= day_after(period, months_after)
        }
    labels = {period.ordinal: str(period) for period in whole}
    before = ((ordinal_of(day, frequency_name(whole)) - 1, vintage) for day, vintage in dated)
    return {labels[ordinal]: vintage for ordinal, vintage in before if ordinal in labels}


def reason_of(error: Exception) -> str:
    """Whatever stops one origin must not cost the others."""
    return str(error) if isinstance(error, MacrodeskError) else f"{type(error).__name__}: {error}"
