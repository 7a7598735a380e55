"""What differs from year to year in a calendar month: its weekdays and its moving holidays."""

import datetime
from functools import cache

import numpy as np
from dateutil.easter import EASTER_ORTHODOX, EASTER_WESTERN, easter  # type: ignore[import-untyped]
from hijridate import Hijri

from macrodesk.arrays import Floats

CALENDAR_EFFECTS = ("weekdays", "Ramadan", "Eid", "Nowruz", "Easter", "Orthodox Easter")
# The span of the Umm al-Qura calendar's tables, in whole years of each calendar.
_YEARS, _HIJRI_YEARS = range(1926, 2077), range(1344, 1500)


def calendar_of(start: int, stop: int) -> Floats:
    """`[month, effect]` between two months' ordinals, in days less that month's usual number."""
    places = np.arange(start, stop) + 12 * (1970 - _YEARS[0])
    table = _table()
    is_covered = (places >= 0) & (places < len(table))
    return np.where(is_covered[:, None], table[places.clip(0, len(table) - 1)], 0.0)


@cache
def _table() -> Floats:
    def hijri(month: int, day: int) -> list[datetime.date]:
        return [Hijri(year, month, day).to_gregorian() for year in _HIJRI_YEARS]

    first = np.datetime64(f"{_YEARS[0]}-01")
    months = first + np.arange(12 * len(_YEARS) + 1)

    def counted(dates: list[datetime.date], offsets: range, weekdays: bool = False) -> Floats:
        days = (np.array(dates, "datetime64[D]")[:, None] + np.array(offsets)).ravel()
        days = days[np.is_busday(days)] if weekdays else days
        places = (days.astype("datetime64[M]") - first).astype(int)
        return np.bincount(places[places >= 0], minlength=len(months))[: len(months) - 1].astype(
            float
        )

    starts = months.astype("datetime64[D]")
    table = np.column_stack(
        [
            np.busday_count(starts[:-1], starts[1:]),
            counted(hijri(9, 1), range(30)),
            counted(hijri(10, 1), range(5)) + counted(hijri(12, 9), range(4)),
            counted([datetime.date(year, 3, 20) for year in _YEARS], range(5), weekdays=True),
            counted([easter(year, EASTER_WESTERN) for year in _YEARS], range(-6, 2)),
            counted([easter(year, EASTER_ORTHODOX) for year in _YEARS], range(-6, 2)),
        ]
    ).reshape(len(_YEARS), 12, -1)
    return np.asarray(table - table.mean(axis=0)).reshape(-1, len(CALENDAR_EFFECTS))
