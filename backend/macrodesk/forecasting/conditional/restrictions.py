"""A condition, checked against the model's variables and periods."""

from dataclasses import dataclass, replace

import numpy as np

from macrodesk.arrays import Floats, Indices
from macrodesk.errors import ScenarioError
from macrodesk.forecasting.conditional.dates import Dates, dates_from, placed
from macrodesk.forecasting.conditional.natural_units import ReportedVariable
from macrodesk.forecasting.scenarios import Condition
from macrodesk.series.periods import labels_of, match_period
from macrodesk.series.prepared import Prepared
from macrodesk.series.recipe import UNSTATED_UNITS

# So many times beyond anything in the data, a value is likelier a slip than a scenario.
_OTHER_SCALE = 20.0
# A condition reaches at most so many periods back into a ragged edge.
LONGEST_EDGE = 12


@dataclass(frozen=True)
class Restriction:
    """It has a row for each period or year that is conditioned.

    `values[row]` is the value, low bound and high bound, with NaN for what is not given.
    `covers[row, period]` marks the periods of `future` that the row spans. A row at the ragged edge
    spans none until it is `widened` to `recent`, which begins inside the sample.
    """

    condition: Condition
    reported: ReportedVariable
    places: Indices
    labels: np.typing.NDArray[np.str_]
    values: Floats
    covers: np.typing.NDArray[np.bool_]
    future: Dates
    recent: Dates
    is_inherited: bool = False

    @property
    def is_at_edge(self) -> np.typing.NDArray[np.bool_]:
        return np.asarray(self.places < self.future.places[0])

    def widened(self) -> "Restriction":
        edge = self.recent.places[: len(self.recent.places) - len(self.future.places)]
        covers = np.hstack([self.places[:, None] == edge, self.covers])
        return replace(self, covers=covers, future=self.recent)

    def read(self, paths: Floats) -> Floats:
        """`[..., row]` from its column's `[..., period]`."""
        return self.reported.read(self.reported.levels(paths), self.places, self.condition.annual)

    def only(self, rows: np.typing.NDArray[np.bool_]) -> "Restriction":
        return replace(
            self,
            places=self.places[rows],
            labels=self.labels[rows],
            values=self.values[rows],
            covers=self.covers[rows],
        )

    def by_period(self, among: np.typing.NDArray[np.bool_]) -> "Restriction":
        """With a row, and no value yet, for each of these periods that it spans."""
        steps = np.flatnonzero(self.covers.any(axis=0) & among)
        return replace(
            self,
            condition=self.condition.model_copy(update={"annual": False}),
            places=self.future.places[steps],
            labels=np.array(labels_of(self.future.periods[steps])),
            values=np.full((len(steps), 3), np.nan),
            covers=np.eye(len(among), dtype=bool)[steps],
        )

    def inherited(self) -> "Restriction":
        """For another scenario, in which each draw keeps the value that it has in the baseline."""
        same = {"how": "add", "deviation": None, "low": (), "high": ()}
        values = np.tile([0.0, np.nan, np.nan], (len(self.places), 1))
        condition = self.condition.model_copy(update=same)
        return replace(self, condition=condition, values=values, is_inherited=True)


def restriction_of(
    condition: Condition, reported: ReportedVariable, prepared: Prepared
) -> Restriction:
    if reported.inputs:
        raise ScenarioError("it follows from several variables. Set one of those instead.")
    reported, past = reported.measuring(condition.measure), len(prepared.sample)
    dates = dates_from(prepared, first_place(condition.start, reported, prepared), condition.annual)
    history = reported.read(reported.history, np.arange(past), condition.annual)
    history = history[np.isfinite(history)]
    paths = (_values(condition, history), condition.low, condition.high)
    values = np.full((len(dates.places), 3), np.nan)
    for column, path in enumerate(paths):
        if path:
            values[:, column] = placed(path, condition.start, condition.hold, dates)
    _require_unit(condition, reported, values, history)
    ramp = condition.ramp
    is_from_data = ramp and ramp.origin is None and ramp.periods > 1 and condition.how == "level"
    if is_from_data and np.isnan(values[0, 0]):
        raise ScenarioError("its ramp starts later than the data ends, so give it an 'origin'.")
    before = dates.places[:, None] - past - np.arange(len(prepared.future))
    covers = (before >= 0) & (before < (reported.year if condition.annual else 1))
    labels = np.array(labels_of(dates.periods))
    future, recent = (dates_from(prepared, max(past - n, 0), False) for n in (0, LONGEST_EDGE))
    whole = Restriction(condition, reported, dates.places, labels, values, covers, future, recent)
    return whole.only(np.isfinite(values).any(axis=1))


def first_place(start: str | None, reported: ReportedVariable, prepared: Prepared) -> int:
    """That of the first forecast period or, if `start` is earlier, the first without data."""
    past, known = len(prepared.sample), np.flatnonzero(np.isfinite(reported.history))
    period = match_period(start) if start else None
    if reported.is_estimate or not len(known) or period is None:
        return past
    is_earlier = period.freqstr == prepared.sample.freqstr and period <= prepared.sample[-1]
    return min(max(int(known[-1]) + 1, past - LONGEST_EDGE), past) if is_earlier else past


def _values(condition: Condition, history: Floats) -> tuple[float | None, ...]:
    if condition.series and not condition.values:
        raise ScenarioError("only the service holds stored series. Give its 'values' instead.")
    if (ramp := condition.ramp) is None:
        return condition.values
    origin = ramp.origin
    if origin is None and (condition.how != "level" or ramp.periods == 1):
        origin = 0.0
    if origin is None and not len(history):
        raise ScenarioError("it has no data to start the ramp from. Give the ramp an 'origin'.")
    line = np.linspace(history[-1] if origin is None else origin, ramp.to, ramp.periods + 1)
    return tuple(line[1:].tolist())


def _require_unit(
    condition: Condition, reported: ReportedVariable, values: Floats, history: Floats
) -> None:
    """Naming the unit vouches for a value that is far from the data."""
    unit = "%" if condition.how == "percent" else reported.unit
    named = (condition.unit or unit).strip().casefold()
    is_unstated = named in UNSTATED_UNITS and not reported.is_growth
    if named != unit.casefold() and not is_unstated:
        raise ScenarioError(f"its unit is '{unit}', and not '{condition.unit}'.")
    if condition.how == "percent" and (reported.is_growth or not len(history)):
        raise ScenarioError(
            f"it is in {reported.unit} already. To change it by so much, 'how' is 'add'."
        )
    # A low bound under the floor is only no bound.
    reached = values[:, [0, 2]][np.isfinite(values[:, [0, 2]])]
    if condition.how == "percent" and (reached <= -100).any():
        raise ScenarioError("it cannot fall by 100% or more.")
    if condition.how != "level":
        return
    if reported.is_growth and (reached <= -100).any():
        raise ScenarioError("it cannot fall by 100% or more.")
    if np.isinf(reported.link(reached)).any():
        raise ScenarioError("its values must be positive.")
    if condition.unit is not None or not len(history):
        return
    low, high = history.min(), history.max()
    reached = np.append(reached, values[values[:, 1] > high, 1])
    if reported.is_growth:
        # As with an index of which a year earlier is 100.
        is_odd = reached > max(75.0, high)
    else:
        is_odd = np.abs(reached) > _OTHER_SCALE * np.abs(history).max()
        is_odd |= (reached > 0) & (reached * _OTHER_SCALE < low)
    for value in reached[is_odd][:1]:
        raise ScenarioError(
            f"{value:g} seems to be in the wrong unit, as its data runs from {low:.4g} to "
            f"{high:.4g} ({unit}). If it is meant, set 'unit' to '{unit}'."
        )
