"""A run's nowcast on other vintages of its data."""

from collections.abc import Mapping, Sequence

from sqlalchemy.orm import Session

from macrodesk.errors import DataError
from macrodesk.families.interface import FittedModel
from macrodesk.nowcasting.indicators import Observations
from macrodesk.nowcasting.news import news_of, replayed_states, steps_of
from macrodesk.nowcasting.nowcaster import Reading
from macrodesk.nowcasting.results import News, NowcastHistory
from macrodesk.series.databank import OWN, Databank
from macrodesk.series.periods import label_of, parse_period
from macrodesk.service.datasets import timeline
from macrodesk.service.datasets.tables import Vintage
from macrodesk.service.datasets.vintages import series_of
from macrodesk.service.home import Home
from macrodesk.service.lookup import NotFoundError, find
from macrodesk.service.runs.estimates import origin_of_run
from macrodesk.service.runs.stored import require_known
from macrodesk.service.runs.tables import Run

_MOST_VINTAGES, _REPLAYED_MONTHS = 24, 4


class RunNowcast:
    """Of one output: by default the first that the run nowcasts."""

    def __init__(self, home: Home, session: Session, run_id: int, variable: str | None) -> None:
        self._home, self._session, run = home, session, find(session, Run, run_id)
        if run.status != "succeeded" or "nowcast" not in run.artifacts:
            raise NotFoundError(f"Run {run_id} has no nowcast.")
        fitted = origin_of_run(home, session, run).forecasts
        assert isinstance(fitted, FittedModel)
        self.variable = require_known(
            "nowcast of", variable or next(iter(fitted.nowcasts)), fitted.nowcasts
        )
        self.reading, self._problem = fitted.nowcasts[self.variable], fitted.problem
        self._output = fitted.problem.recipe.outputs[self.variable]
        self._vintages = {OWN: run.vintage, **run.joined}

    def on(self, vintage_ids: Sequence[int]) -> Reading:
        """With these in place of the run's own vintages of the same datasets."""
        vintages = dict(self._vintages)
        for vintage in (find(self._session, Vintage, each) for each in vintage_ids):
            names = [n for n, each in vintages.items() if each.dataset_id == vintage.dataset_id]
            if not names:
                raise DataError(f"The run does not use the dataset '{vintage.dataset_name}'.")
            vintages |= dict.fromkeys(names, vintage)
        return (
            Reading(self.reading.nowcaster, self._observations(vintages))
            if vintage_ids
            else self.reading
        )

    def previous(self) -> Reading:
        """As the data stood before its newest vintage."""
        if len(states := self._states()) < 2:
            raise NotFoundError("The run's data has no earlier vintage.")
        return Reading(self.reading.nowcaster, self._observations(states[-2][1]))

    def news(self, before: Reading, after: Reading, period: str | None) -> News:
        quarter = parse_period(period) if period else None
        if quarter is not None and not quarter.freqstr.startswith("Q"):
            raise DataError(f"A nowcast is of a quarter such as 2025Q1, and not of '{period}'.")
        ordinal = before.period if quarter is None else quarter.ordinal
        return news_of(before, after, ordinal, self._output.label)

    def history(self) -> NowcastHistory:
        """Since the quarter before last was published."""
        period, states = self.reading.period, list[tuple[str, Observations]]()
        for label, vintages in reversed(self._states()[-_MOST_VINTAGES:]):
            try:
                found = self._observations(vintages)
            except DataError:
                break
            if found.target.stop < period - 1:
                break
            states.insert(0, (label, found))
        nowcaster, label = self.reading.nowcaster, self._output.label
        if is_replayed := not (steps := steps_of(nowcaster, states, period, label)):
            states = replayed_states(self.reading, _REPLAYED_MONTHS)
            steps = steps_of(nowcaster, states, period, label)
        return NowcastHistory(
            label=label,
            unit=self._output.unit,
            period=label_of(period, "quarterly"),
            first_label=states[0][0],
            steps=steps,
            is_replayed=is_replayed,
        )

    def _states(self) -> list[tuple[str, dict[str, Vintage]]]:
        """The datasets after each vintage up to the run's own, once all of them have one."""
        dated = [
            (each.date, each.id, name, each)
            for name, own in self._vintages.items()
            for each in timeline.by_date(self._session, own.dataset, own.date)
            if (each.date, each.number) <= (own.date, own.number)
            and each.simulated == own.simulated
        ]
        states, held = [], dict[str, Vintage]()
        for date, _, name, vintage in sorted(dated, key=lambda each: each[:3]):
            held = held | {name: vintage}
            states += [(str(date), held)] * (len(held) == len(self._vintages))
        return states

    def _observations(self, vintages: Mapping[str, Vintage]) -> Observations:
        data = Databank({name: series_of(self._home, each) for name, each in vintages.items()})
        return self._problem.observations(data)[self.variable]
