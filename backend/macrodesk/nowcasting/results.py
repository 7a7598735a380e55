"""What a nowcast reports. Growth is in per cent on a year earlier, and effects are in points."""

from macrodesk.results import Result


class NowcastQuarter(Result):
    """`months_known` are those of the quarter that some indicator of activity covers."""

    period: str
    median: float
    p05: float
    p95: float
    months_known: int


class NowcastModel(Result):
    weight: float
    median: float


class PastErrors(Result):
    """Over `count` past quarters, with so many of their months known. With None, each series was
    as far behind as it is now. `ordinary` counts a crisis as no more than a large error."""

    months_known: int | None
    count: int
    rmsfe: float
    ordinary: float
    no_change_rmsfe: float


class RankedIndicator(Result):
    """`gain` is the per cent by which its bridge equation's past errors are below those of the
    target's own past alone. `calendar` names the holidays and the like that it is adjusted for."""

    name: str
    last_period: str
    transformation: str
    is_year_to_date: bool
    is_seasonal: bool
    calendar: list[str]
    blocks: list[str]
    gain: float


class Release(Result):
    """`effect` is `weight` times the `outturn` less what was `expected`. Those two are in the
    `unit`, seasonally adjusted. An outlier's outturn is as it was cut back."""

    series: str
    period: str
    unit: str
    outturn: float
    expected: float
    weight: float
    effect: float
    is_outlier: bool = False


class ComingRelease(Result):
    """`usual_effect` is that of a surprise of one standard deviation."""

    series: str
    period: str
    unit: str
    expected: float
    weight: float
    usual_effect: float


class News(Result):
    """The releases' effects and the three other parts add up to `after` less `before`. `outliers`
    is from earlier values that no longer stand alone, or now do."""

    period: str
    before: float
    after: float
    is_outturn: bool
    releases: list[Release]
    revisions: float
    outliers: float
    re_estimation: float


class NowcastVariable(Result):
    """The first of `quarters` is the next to be published, and the details are of that one.
    `set_aside` has the reason for each indicator that is not used."""

    label: str
    unit: str
    last_outturn: float
    quarters: list[NowcastQuarter]
    models: dict[str, NowcastModel]
    past_errors: list[PastErrors]
    indicators: list[RankedIndicator]
    to_come: list[ComingRelease]
    set_aside: dict[str, str]
    warnings: list[str]
    news: News | None = None


class Nowcast(Result):
    variables: dict[str, NowcastVariable]


class NowcastStep(Result):
    """What the data that came out by `label` did."""

    label: str
    news: News


class NowcastHistory(Result):
    """How a quarter's nowcast has moved, at one estimation's parameters. If it `is_replayed`, there
    are no vintages, and each series is taken to have always been as far behind as it is now."""

    label: str
    unit: str
    period: str
    first_label: str
    steps: list[NowcastStep]
    is_replayed: bool
