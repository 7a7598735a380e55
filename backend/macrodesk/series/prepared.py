"""A recipe run on data: forwards to the observables, and backwards to natural units."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from macrodesk.arrays import Floats
from macrodesk.errors import DataError, suggestion
from macrodesk.series.databank import OWN, Data, Databank
from macrodesk.series.maker import Maker, cannot_make
from macrodesk.series.periods import Frequency, frequency_name, parse_period, periods_a_year
from macrodesk.series.recipe import Observable, Output, Recipe
from macrodesk.series.series import Series
from macrodesk.series.source_steps import Divide, SourceStep
from macrodesk.series.steps import Applied, Difference, Scale
from macrodesk.series.trends import Detrending, LongRun, Pace, Trend, TrendChoices


@dataclass(frozen=True)
class PreparedSeries:
    """Arrays run over the sample and the horizon, with NaN where there is no data."""

    natural: Floats
    steps: tuple[Applied, ...]
    trend: Trend | None

    @property
    def observed(self) -> Floats:
        return self.steps[-1].values if self.steps else self.natural

    def to_natural(self, paths: Floats) -> Floats:
        for step in reversed(self.steps):
            paths = step.undo(paths)
        return paths

    def to_model(self, path: Floats) -> Floats:
        for step in self.steps:
            if step.redo is None:
                raise ValueError("A differenced series has no value for one period alone.")
            path = step.redo(path)
        return path


@dataclass(frozen=True)
class Prepared:
    sample: pd.PeriodIndex
    future: pd.PeriodIndex
    series: dict[str, PreparedSeries]

    def observables(self) -> pd.DataFrame:
        columns = {name: s.observed[: len(self.sample)] for name, s in self.series.items()}
        return pd.DataFrame(columns, index=self.sample)

    def outputs(self, recipe: Recipe) -> pd.DataFrame:
        """The recipe's outputs over the sample."""
        columns = {
            name: self.measure(output, self.series[output.observable].natural)[: len(self.sample)]
            for name, output in recipe.outputs.items()
        }
        return pd.DataFrame(columns, index=self.sample)

    def measure(self, output: Output, levels: Floats) -> Floats:
        if output.measure == "level":
            return levels
        year = periods_a_year(self.sample)
        growth = np.full(levels.shape, np.nan)
        with np.errstate(divide="ignore", invalid="ignore"):
            growth[..., year:] = 100 * (levels[..., year:] / levels[..., :-year] - 1)
        return growth


def require_series(recipe: Recipe, available: list[str]) -> None:
    missing = [name for name in recipe.needs() if name not in available]
    if missing:
        spare = set(available) - set(recipe.needs())
        raise DataError(
            f"The data lacks {'a series' if len(missing) == 1 else 'series'} that the model "
            f"needs: {', '.join(missing)}.{suggestion(missing[0], spare)}"
        )


def choose_sample(
    recipe: Recipe, table: Data | Databank, start: str | None = None, end: str | None = None
) -> pd.PeriodIndex:
    """By default, from the first to the last period in which any needed series has a value.

    A joined dataset may be far longer, so what comes from it alone does not count.
    """
    data = Databank.of(table)
    require_series(recipe, [each.name for each in data.dataset(OWN)])
    own = [
        name
        for name, observable in recipe.observables.items()
        if any(source.dataset == OWN for source in recipe.sources([("", observable)]))
    ]
    maker = Maker(recipe, data, parse_period(end) if end else None)
    spans = [each for name in own or recipe.observables for each in _spans(recipe, maker, name)]
    frequency = recipe.frequency or spans[0].frequency
    for each in spans:
        _require_frequency(each, frequency)
    filled = [each.trimmed().periods() for each in spans if each.known()]
    if not filled:
        raise DataError(
            "Every series that the model needs is empty" + f" up to {end}" * bool(end) + "."
        )
    earliest, latest = min(each[0] for each in filled), max(each[-1] for each in filled)
    first, last = parse_period(start or str(earliest)), parse_period(end or str(latest))
    for period in (first, last):
        if frequency_name(period) != frequency or not earliest <= period <= latest:
            raise DataError(
                f"The sample cannot start or end in {period}: the model's series are "
                f"{frequency} and run from {earliest} to {latest}."
            )
    if first > last:
        raise DataError(f"The sample ends in {last}, before it starts in {first}.")
    return pd.period_range(first, last, name="period")


def _spans(recipe: Recipe, maker: Maker, name: str) -> list[Series]:
    """A quotient is not worked out, as a divisor may be zero outside the sample."""
    observable = recipe.observables[name]
    steps = observable.steps[: observable.natural_after]
    if (
        observable.formula
        or recipe.made_for(observable)
        or not all(isinstance(step, Divide) for step in steps)
    ):
        return [maker.observable(name, None)[-1].series]
    try:
        return maker.inputs(observable)
    except DataError as error:
        raise cannot_make(name, observable, error) from None


def _require_frequency(series: Series, frequency: Frequency) -> None:
    if series.frequency != frequency or frequency == "daily":
        needed = "annual, quarterly or monthly" if frequency == "daily" else frequency
        raise DataError(
            f"The model needs {needed} data, and '{series.name}' is {series.frequency}. A recipe "
            "converts it with the step aggregate, chow_lin or denton."
        )


def prepare(
    recipe: Recipe,
    table: Data | Databank,
    sample: pd.PeriodIndex,
    horizon: int = 0,
    trends: TrendChoices | None = None,
) -> Prepared:
    """Nothing after the sample is read. `trends` sets `Trend.change_a_year` by observable."""
    trends = trends or {}
    detrended = [name for name, made in recipe.observables.items() if made.is_detrended]
    for name in trends.keys() - detrended:
        raise DataError(f"'{name}' is not an observable with a trend.{suggestion(name, detrended)}")
    periods = pd.period_range(sample[0], periods=len(sample) + horizon)
    maker, series = Maker(recipe, Databank.of(table), sample[-1]), {}
    for name, observable in recipe.observables.items():
        natural = maker.observable(name, (sample[0], sample[-1]))[-1].series
        _require_frequency(natural, frequency_name(sample))
        values = natural.over(periods[0].ordinal, periods[-1].ordinal + 1)
        try:
            series[name] = _prepare_series(observable, values, periods, trends.get(name))
        except DataError as error:
            raise cannot_make(name, observable, error) from None
    return Prepared(sample, periods[len(sample) :], series)


def _prepare_series(
    observable: Observable, natural: Floats, periods: pd.PeriodIndex, change: float | LongRun | None
) -> PreparedSeries:
    values, applied, trend = natural, [], None
    for step in observable.steps[observable.natural_after :]:
        if isinstance(step, Detrending):
            result, trend = step.remove(values, _pace(observable, periods_a_year(periods)), change)
        elif not isinstance(step, SourceStep):
            result = step.apply(values, periods)
        applied.append(result)
        values = result.values
    return PreparedSeries(natural, tuple(applied), trend)


def _pace(observable: Observable, year: int) -> Pace:
    steps = observable.steps[observable.natural_after :]
    factor = math.prod(step.factor for step in steps if isinstance(step, Scale))
    lag = sum(step.lag(year) for step in steps if isinstance(step, Difference))
    return Pace(year, factor, lag, observable.has("log"), observable.has("growth"))
