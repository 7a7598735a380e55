"""What an analyst asks of a forecast: scenarios, judgement, events and a sweep."""

from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, model_validator

from macrodesk.series.trends import LongRun, TrendChoices
from macrodesk.specification import Specification

MAX_HORIZON = 60
MAX_SCENARIOS = 12
EVERY_SHOCK = "*"

# Any real figure fits, and no arithmetic on it overflows.
Number = Annotated[float, Field(gt=-1e30, lt=1e30)]
Path = Annotated[tuple[Number | None, ...], Field(max_length=MAX_HORIZON)]
Said = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=1_000)]


class Ramp(Specification):
    """A straight line that reaches `to` in so many `periods`. By default its `origin` is the last
    value in the data or, for a change from the baseline, zero."""

    to: Number
    periods: int = Field(ge=1, le=MAX_HORIZON)
    origin: Number | None = None


class StoredSeries(Specification):
    """A series that the service holds, by default in its dataset's latest vintage.

    As it accepts a run, the service copies the values into the condition, and says in `read` where
    they came from.
    """

    dataset: str
    name: str
    vintage: int | None = Field(default=None, ge=1)
    read: str = Field(default="", max_length=1_000)


class Condition(Specification):
    """A path for one variable: `values`, a `ramp`, a stored `series`, or `low` and `high` bounds.

    It begins in `start`, by default the first forecast period. None leaves a period free, and
    `hold` keeps the last value to the end of the horizon.
    """

    variable: str
    values: Path = ()
    start: str | None = None
    hold: bool = False
    shocks: tuple[str, ...] = Field(
        default=(), description="Those that deliver it, or '*'. By default, the recipe's choice."
    )
    ramp: Ramp | None = None
    series: StoredSeries | None = None
    low: Path = ()
    high: Path = ()
    deviation: Number | None = Field(
        default=None, gt=0, description="Makes it soft: the standard deviation of each value."
    )
    how: Literal["level", "add", "percent"] = Field(
        default="level", description="The value itself, or a change from the baseline."
    )
    measure: Literal["level", "year_on_year"] | None = Field(
        default=None, description="By default, the variable's own."
    )
    annual: bool = Field(default=False, description="Each value is a calendar year's average.")
    unit: str | None = Field(default=None, description="If given, it must be the variable's.")
    foreseen: bool = Field(default=False, description="Agents know the path from the start.")
    lead: int = Field(
        default=0, ge=0, lt=MAX_HORIZON, description="How many periods early the shocks may act."
    )

    @model_validator(mode="after")
    def _has_one_path(self) -> Self:
        if sum(map(bool, (self.values or self.series, self.ramp, self.is_range))) != 1:
            raise ValueError("give one of 'values', 'ramp', 'series', or 'low' and 'high'")
        if self.is_range and self.deviation:
            raise ValueError("give either a range or a 'deviation'")
        if self.low and self.high and len(self.low) != len(self.high):
            raise ValueError("'low' and 'high' need as many values as each other")
        for low, high in zip(self.low, self.high, strict=False):
            if low is not None and high is not None and low >= high:
                raise ValueError(f"'low' ({low:g}) must be below 'high' ({high:g})")
        return self

    @property
    def is_range(self) -> bool:
        return bool(self.low or self.high)

    @property
    def is_soft(self) -> bool:
        return self.is_range or self.deviation is not None


class Judgement(Specification):
    """A `shock` in standard deviations, or an add-factor on a `variable`. It is dated as a
    condition is."""

    shock: str | None = None
    variable: str | None = None
    values: Path = Field(min_length=1)
    start: str | None = None
    hold: bool = False
    foreseen: bool = False
    author: Said
    reason: Said

    @model_validator(mode="after")
    def _has_one_subject(self) -> Self:
        if bool(self.shock) == bool(self.variable):
            raise ValueError("give either a 'shock' or, for an add-factor, a 'variable'")
        if self.foreseen and self.variable:
            raise ValueError("only a shock can be foreseen")
        return self

    @property
    def subject(self) -> str:
        return self.shock or self.variable or ""


class HistoryJudgement(Specification):
    """On the sample's periods from `start`. It sets a `variable` that has no data there, exactly or
    with a standard `deviation`, or multiplies the usual size of a `shock` by `values`."""

    variable: str | None = None
    shock: str | None = None
    start: str
    values: Path = Field(min_length=1)
    deviation: Number | None = Field(default=None, gt=0)
    author: Said
    reason: Said

    @model_validator(mode="after")
    def _has_one_subject(self) -> Self:
        if bool(self.shock) == bool(self.variable):
            raise ValueError("give either a 'variable' to set or a 'shock' to widen")
        if self.shock and (self.deviation or any(v is not None and v < 1 for v in self.values)):
            raise ValueError("a shock is widened by values of 1 or more, with no 'deviation'")
        return self


class RegimeChange(Specification):
    """The exchange-rate regime from `start`, by default the first forecast period."""

    to: Literal["float", "managed", "peg"]
    start: str | None = None


class Assumptions(Specification):
    conditions: tuple[Condition, ...] = Field(default=(), max_length=20)
    judgement: tuple[Judgement, ...] = Field(default=(), max_length=50)

    @property
    def is_empty(self) -> bool:
        return not (self.conditions or self.judgement)


class Scenario(Assumptions):
    """It keeps the baseline's judgement, and those of its conditions that it does not replace."""

    name: str = Field(pattern=r"^[a-z][a-z0-9_]{0,63}$", examples=["cheap_oil"])
    title: str = Field(default="", max_length=200, examples=["Brent slides to $40"])
    regime: RegimeChange | None = None
    insist: bool = Field(default=False, description="Show it, however implausible its shocks.")

    @property
    def is_empty(self) -> bool:
        return super().is_empty and not self.regime


BASELINE = Scenario(name="baseline", title="Baseline")


class Event(Specification):
    """That an output lies `above` a value, `below` one, or between the two."""

    variable: str
    above: float | None = None
    below: float | None = None

    @model_validator(mode="after")
    def _can_happen(self) -> Self:
        if self.above is None and self.below is None:
            raise ValueError("give 'above', 'below' or both")
        if self.above is not None and self.below is not None and self.above >= self.below:
            raise ValueError(f"nothing is both above {self.above:g} and below {self.below:g}")
        return self


class Sweep(Specification):
    """A scenario for each of `values`, which is reached in so many `periods` and then held."""

    variable: str = "brent"
    values: tuple[Number, ...] = Field(min_length=2, max_length=40)
    periods: int = Field(default=1, ge=1, le=MAX_HORIZON)
    shocks: tuple[str, ...] = ()
    foreseen: bool = False
    unit: str | None = None

    def scenarios(self) -> list[Scenario]:
        shared = self.model_dump(exclude={"values", "periods"}) | {"hold": True}
        return [
            Scenario(
                name="sweep",
                conditions=(Condition(**shared, ramp=Ramp(to=value, periods=self.periods)),),
            )
            for value in sorted(set(self.values))
        ]


class ForecastSettings(Specification):
    """The baseline is always made. `trends` sets an observable's trend growth past the sample, and
    `long_run` the growth that it moves towards."""

    horizon: int = Field(default=8, ge=1, le=MAX_HORIZON)
    scenarios: tuple[Scenario, ...] = Field(default=(), max_length=MAX_SCENARIOS)
    trends: dict[str, float] = Field(default_factory=dict)
    draws: int = Field(default=2000, ge=100, le=20_000)
    seed: int = Field(default=1, ge=0, lt=2**32)
    baseline: Assumptions = Assumptions()
    events: tuple[Event, ...] = Field(default=(), max_length=20)
    sweep: Sweep | None = None
    long_run: dict[str, Number] = Field(default_factory=dict)
    history: tuple[HistoryJudgement, ...] = Field(default=(), max_length=50)
    near_term: tuple[Condition, ...] | None = Field(
        default=None,
        max_length=20,
        description="Another model's first periods. The baseline's centre follows them, and bands "
        "and scenarios stay free. By default a projection model takes the pool's.",
    )

    @model_validator(mode="after")
    def _names_are_distinct(self) -> Self:
        names = [scenario.name for scenario in self.all_scenarios()]
        for name in names:
            if names.count(name) > 1:
                raise ValueError(f"the scenario name '{name}' is taken")
        for name in self.trends.keys() & self.long_run.keys():
            raise ValueError(f"'{name}' is in both 'trends' and 'long_run'. Keep one")
        return self

    def trend_choices(self) -> TrendChoices:
        return {**self.trends, **{name: LongRun(rate) for name, rate in self.long_run.items()}}

    def baseline_only(self) -> Self:
        return self.model_copy(update={"scenarios": (), "sweep": None, "events": ()})

    def all_scenarios(self) -> list[Scenario]:
        """The baseline first."""
        own = {name: getattr(self.baseline, name) for name in Assumptions.model_fields}
        return [BASELINE.model_copy(update=own), *self.scenarios]

    def with_scenarios(self, scenarios: list[Scenario]) -> Self:
        """The reverse of `all_scenarios`."""
        first, *others = scenarios
        baseline = Assumptions(conditions=first.conditions, judgement=first.judgement)
        return self.model_copy(update={"baseline": baseline, "scenarios": tuple(others)})
