"""The steps that bring a published series into natural units. None is run backwards."""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal, NamedTuple

from pydantic import Field, field_validator

from macrodesk.errors import DataError
from macrodesk.series import conversions
from macrodesk.series.conversions import Aggregation
from macrodesk.series.disaggregation import chow_lin, denton
from macrodesk.series.periods import Frequency, match_period, parse_period
from macrodesk.series.series import Series
from macrodesk.series.steps import require_positive
from macrodesk.specification import Specification


class OtherSeries(NamedTuple):
    """`find` gives another series by name and frequency. `frequency` is the recipe's."""

    find: Callable[[str, Frequency], Series]
    frequency: Frequency | None

    def target(self, to: Frequency | None) -> Frequency:
        if (chosen := to or self.frequency) is None:
            raise DataError("give the step a frequency in 'to', or the recipe a 'frequency'.")
        return chosen


class SourceStep(Specification):
    def needs(self) -> tuple[str, ...]:
        return ()

    def make(self, series: Series, others: OtherSeries) -> tuple[Series, str]:
        """The result, and a title for its chart."""
        raise NotImplementedError


class Aggregate(SourceStep):
    step: Literal["aggregate"]
    by: Aggregation
    to: Frequency | None = None
    partial: bool = False

    def make(self, series: Series, others: OtherSeries) -> tuple[Series, str]:
        to = others.target(self.to)
        title = f"{to.title()} {'end of period' if self.by == 'end' else self.by}"
        return conversions.aggregate(series, to, self.by, self.partial), title


class YearToDate(SourceStep):
    """`of` says whether each value is the sum or the mean since January."""

    step: Literal["ytd_to_flow"]
    of: Literal["sum", "mean"] = "sum"

    def make(self, series: Series, others: OtherSeries) -> tuple[Series, str]:
        return conversions.flows_of(series, self.of == "mean"), "From year to date to each period"


class Divide(SourceStep):
    """Deflates."""

    step: Literal["divide"]
    by: str

    def needs(self) -> tuple[str, ...]:
        return (self.by,)

    def make(self, series: Series, others: OtherSeries) -> tuple[Series, str]:
        divisor = others.find(self.by, series.frequency).over(series.start, series.stop)
        require_positive(divisor, series.periods(), f"dividing by '{self.by}'")
        return replace(series, values=series.values / divisor, unit=""), f"Divided by {self.by}"


class Splice(SourceStep):
    step: Literal["splice"]
    other: str = Field(alias="with")
    by: Literal["ratio", "difference"] = "ratio"
    overlap: int = Field(default=1, ge=1)

    def needs(self) -> tuple[str, ...]:
        return (self.other,)

    def make(self, series: Series, others: OtherSeries) -> tuple[Series, str]:
        other = others.find(self.other, series.frequency)
        spliced = conversions.splice(series, other, self.by == "ratio", self.overlap)
        return spliced, f"Spliced with {self.other}"


class Chain(SourceStep):
    """`over` says what each change is from. With `index`, no change is written as 100."""

    step: Literal["chain"]
    over: Literal["period", "year", "december", "year_to_date"] = "period"
    index: bool = False

    def make(self, series: Series, others: OtherSeries) -> tuple[Series, str]:
        return conversions.chain(series, self.over, self.index), "From changes to a level"


class Extend(SourceStep):
    """Data that lacks the other series is left as it is."""

    step: Literal["extend"]
    other: str = Field(alias="with")

    def make(self, series: Series, others: OtherSeries) -> tuple[Series, str]:
        try:
            twin = others.find(self.other, series.frequency)
        except DataError:
            return series, f"Not extended, for want of {self.other}"
        return conversions.extend(series, twin), f"Extended with {self.other}"


class _AtPeriod(SourceStep):
    period: str

    @field_validator("period", mode="before")
    @classmethod
    def _is_a_period(cls, period: object) -> str:
        if match_period(str(period)) is None:
            raise ValueError(f"'{period}' is not a period such as 2010 or 2010Q1")
        return str(period)


class Link(_AtPeriod):
    step: Literal["link"]

    def make(self, series: Series, others: OtherSeries) -> tuple[Series, str]:
        return conversions.link(series, parse_period(self.period)), f"Linked in {self.period}"


class Rebase(_AtPeriod):
    step: Literal["rebase"]
    level: float = Field(default=100, gt=0)

    def make(self, series: Series, others: OtherSeries) -> tuple[Series, str]:
        rebased = conversions.rebase(series, parse_period(self.period), self.level)
        return rebased, f"Rebased to {rebased.unit}"


class ChowLin(SourceStep):
    """`by` is how the finer values make up each of the series' own."""

    step: Literal["chow_lin"]
    by: Aggregation
    indicators: tuple[str, ...] = ()
    to: Frequency | None = None
    rho: float | None = Field(default=None, ge=0, le=0.999)

    def needs(self) -> tuple[str, ...]:
        return self.indicators

    def make(self, series: Series, others: OtherSeries) -> tuple[Series, str]:
        to = others.target(self.to)
        indicators = [others.find(name, to) for name in self.indicators]
        spread, rho = chow_lin(series, indicators, to, self.by, self.rho)
        return spread, f"Chow-Lin, with rho {rho:.3f}"


class Denton(SourceStep):
    step: Literal["denton"]
    by: Aggregation
    indicator: str | None = None
    to: Frequency | None = None
    mode: Literal["proportional", "additive"] = "proportional"

    def needs(self) -> tuple[str, ...]:
        return (self.indicator,) if self.indicator else ()

    def make(self, series: Series, others: OtherSeries) -> tuple[Series, str]:
        to = others.target(self.to)
        indicator = others.find(self.indicator, to) if self.indicator else None
        spread = denton(series, indicator, to, self.by, self.mode == "proportional")
        return spread, f"Denton, {self.mode}"
