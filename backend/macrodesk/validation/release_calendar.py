"""The data as it stood some months after an origin, by each series' usual delay."""

import datetime
from collections.abc import Mapping

import pandas as pd

from macrodesk.series.databank import Databank
from macrodesk.series.periods import A_YEAR, ordinal_of, span_in
from macrodesk.series.series import Series

# In months. A series that is further behind has been left to age, and says nothing of its delay.
_LONGEST_DELAY, _USUAL_DELAY = 4, 1


def day_after(origin: pd.Period, months: int) -> datetime.date:
    """The last day of the month that comes so many after the origin."""
    day: datetime.date = (origin.asfreq("M", "end") + months).end_time.date()
    return day


def usual_delays(data: Databank, last: pd.Period, given: Mapping[str, int]) -> dict[str, int]:
    """By name, how many months each monthly series ends before the newest does. `last` ends the
    sample, and a series that runs far past it is a path of assumptions."""
    monthly = (s for own in data.datasets.values() for s in own if s.frequency == "monthly")
    ends = {each.name: each.trimmed().stop for each in monthly if each.known()}
    edge = span_in(last, last, "monthly")[1]
    now = max((end for end in ends.values() if end <= edge + 6), default=edge)
    found = {name: max(now - end, 0) for name, end in ends.items()}
    return {n: d if d <= _LONGEST_DELAY else _USUAL_DELAY for n, d in found.items()} | dict(given)


def as_released(
    data: Databank, origin: pd.Period, months: int, delays: Mapping[str, int]
) -> Databank:
    """Quarters and years are known as far as the origin."""
    day = day_after(origin, months)

    def cut(series: Series) -> Series:
        if A_YEAR[series.frequency] <= 4:
            ending = (origin.asfreq("D", "end") + 1).start_time.date()
            return series.during(series.start, ordinal_of(ending, series.frequency))
        behind = delays.get(series.name, 0) * (series.frequency == "monthly")
        return series.during(series.start, ordinal_of(day, series.frequency) + 1 - behind)

    return Databank({name: [*map(cut, own)] for name, own in data.datasets.items()})
