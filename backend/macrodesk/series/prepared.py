"""A recipe run on data: forwards to the observables, and backwards to natural units."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from macrodesk.arrays import Floats
from macrodesk.errors import DataError, suggestion
from macrodesk.series.periods import frequency_name, parse_period, periods_a_year
from macrodesk.series.recipe import Observable, Output, Recipe
from macrodesk.series.steps import Applied, Divide, HodrickPrescottGap, Scale, require_positive


@dataclass(frozen=True)
class Trend:
    """How fast a series' trend rises past its last value: per cent a year, or units a year."""

    change_a_year: float
    in_percent: bool
    chosen: bool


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
    recipe: Recipe, table: pd.DataFrame, start: str | None = None, end: str | None = None
) -> pd.PeriodIndex:
    """By default, from the first to the last period in which any needed series has a value."""
    require_series(recipe, list(table.columns))
    frequency = frequency_name(table.index)
    if recipe.frequency not in (None, frequency):
        raise DataError(f"The model needs {recipe.frequency} data, and this is {frequency}.")
    filled = table[recipe.needs()].dropna(how="all").index
    if not len(filled):
        raise DataError("Every series that the model needs is empty.")
    first, last = parse_period(start or str(filled[0])), parse_period(end or str(filled[-1]))
    for period in (first, last):
        if period.freqstr != filled.freqstr or not filled[0] <= period <= filled[-1]:
            raise DataError(
                f"The sample cannot start or end in {period}: the model's series are "
                f"{frequency} and run from {filled[0]} to {filled[-1]}."
            )
    if first > last:
        raise DataError(f"The sample ends in {last}, before it starts in {first}.")
    return pd.period_range(first, last, name="period")


def prepare(
    recipe: Recipe,
    table: pd.DataFrame,
    sample: pd.PeriodIndex,
    horizon: int = 0,
    trends: Mapping[str, float] | None = None,
) -> Prepared:
    """Nothing outside the sample is read. `trends` sets `Trend.change_a_year` by observable."""
    trends = trends or {}
    detrended = [name for name, made in recipe.observables.items() if made.has("hp_gap")]
    for name in trends.keys() - detrended:
        raise DataError(f"'{name}' is not an observable with a trend.{suggestion(name, detrended)}")
    periods = pd.period_range(sample[0], periods=len(sample) + horizon)
    table = table.reindex(sample).reindex(periods)
    series = {}
    for name, observable in recipe.observables.items():
        try:
            series[name] = _prepare_series(observable, table, trends.get(name))
        except DataError as error:
            sources = " and ".join(f"'{source}'" for source in observable.needs())
            raise DataError(
                f"Cannot make the observable '{name}' from {sources}: {error}"
            ) from None
    return Prepared(sample, periods[len(sample) :], series)


def _prepare_series(
    observable: Observable, table: pd.DataFrame, change: float | None
) -> PreparedSeries:
    natural = values = table[observable.series].to_numpy(dtype=float)
    if np.isnan(values).all():
        raise DataError("it has no value in the sample.")
    applied, trend = [], None
    for step in observable.steps:
        if isinstance(step, Divide):
            divisor = table[step.by].to_numpy(dtype=float)
            require_positive(divisor, table.index, f"dividing by '{step.by}'")
            natural = values = values / divisor
            continue
        if isinstance(step, HodrickPrescottGap):
            result, trend = _detrend(step, observable, values, periods_a_year(table.index), change)
        else:
            result = step.apply(values, table.index)
        applied.append(result)
        values = result.values
    return PreparedSeries(natural, tuple(applied), trend)


def _detrend(
    step: HodrickPrescottGap,
    observable: Observable,
    values: Floats,
    year: int,
    change: float | None,
) -> tuple[Applied, Trend]:
    """The trend of a differenced series is itself the slope of the natural series' trend."""
    fitted = step.fit(values)
    logged, differenced = observable.has("log"), observable.has("difference")
    unit = math.prod(s.factor for s in observable.steps if isinstance(s, Scale)) / year
    level, slope = fitted[-1], fitted[-1] - fitted[-2] if step.trend == "drift" else 0.0
    if change is not None:
        if logged and change <= -100:
            raise DataError("its trend cannot fall by 100% a year or more.")
        rate = unit * (math.log1p(change / 100) if logged else change)
        level, slope = (rate, 0.0) if differenced else (level, rate)
    rate = (level if differenced else slope) / unit
    assumed = Trend(100 * math.expm1(rate) if logged else float(rate), logged, change is not None)
    trend = np.concatenate([fitted, level + slope * np.arange(1, len(values) - len(fitted) + 1)])
    return Applied(values - trend, lambda path: path + trend, lambda path: path - trend), assumed
