"""The parts of a scenario's result beyond its fans."""

from macrodesk.results import Bands, Result, Values


class Chance(Result):
    """The share of draws in which an event happens, over its variable's periods and years."""

    title: str
    variable: str
    by_period: list[float]
    by_year: list[float]
    at_any_time: float


class Conditionable(Result):
    """A variable that takes a condition in this `unit`, by default from this `shock`."""

    label: str
    unit: str
    shock: str | None


class Contributions(Result):
    """`parts`, by shock, add up to `total`: the mean difference, over the variable's periods."""

    total: list[float]
    parts: dict[str, list[float]]


class Explained(Result):
    """`parts`, by their labels, add up to `total`."""

    label: str
    unit: str
    total: list[float]
    parts: dict[str, list[float]]


class Explanation(Result):
    """The baseline's central path over the last years and the horizon: each output by the shocks
    that cause it, and the variable of each equation by that equation's terms."""

    periods: list[str]
    causes: dict[str, Explained]
    terms: dict[str, Explained]


class ImpliedShocks(Result):
    """The mean of each shock that the scenario sets, in standard deviations.

    `p_value` is the chance that the model's own shocks are together at least as large.
    """

    paths: dict[str, list[float]]
    chi_square: float
    degrees: int
    p_value: float
    verdict: str


class Swept(Result):
    """`bands[variable]` and `annual[variable]` have an entry for each of `values`."""

    variable: str
    label: str
    unit: str
    values: list[float]
    description: str
    warnings: list[str]
    bands: dict[str, list[Bands]]
    annual: dict[str, list[Bands]]


class DataNews(Result):
    """What a release did to a forecast, by period: `weight` times its `outturn` less what was
    `expected`. Those are as the series is reported, and are missing if it is not."""

    series: str
    period: str = ""
    outturn: float | None = None
    expected: float | None = None
    weight: list[float] = []
    effect: list[float]


class RevisedVariable(Result):
    """`parts` add up to `now` less `before`, and `news` to the part `new_data`. Where a period has
    data by now, `now` is that."""

    label: str
    unit: str
    periods: list[str]
    before: list[float]
    now: list[float]
    is_outturn: list[bool]
    parts: dict[str, list[float]]
    news: list[DataNews] = []


class Revision(Result):
    """Why the baseline's median differs from an earlier forecast's. `labels` name the parts."""

    variables: dict[str, RevisedVariable]
    labels: dict[str, str]
    warnings: list[str]


class PreviewedScenario(Result):
    title: str
    description: str
    warnings: list[str]
    paths: dict[str, Values]
    annual: dict[str, Values]
    difference: dict[str, Values]
    shocks: ImpliedShocks | None
    refusal: str = ""
