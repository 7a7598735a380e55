"""What the validations report. Runs store these as JSON, and the API serves them."""

from macrodesk.forecasting.results import Curves, Forecast, Spread
from macrodesk.results import Result, Values
from macrodesk.validation.settings import EvaluationSettings


class Failure(Result):
    origin: str
    model: str
    message: str


class Origin(Result):
    """`vintage` names the real one that was used. Without one, the latest data was cut off."""

    period: str
    first_period: str
    vintage: str | None


class Score(Result):
    """Of `count` forecasts at one horizon. An error is the outturn less the median.

    The relative figure and the test are against the benchmark, on the `paired` origins that both
    have. A negative statistic favours this model. A test is None where there are too few.
    """

    horizon: int
    count: int
    paired: int
    rmsfe: float | None
    relative_rmsfe: float | None
    diebold_mariano: float | None
    diebold_mariano_p: float | None
    bias: float | None
    bias_p: float | None
    log_score: float | None
    crps: float | None
    coverage_90: float | None
    coverage_60: float | None


class PastForecast(Result):
    """From one period after its origin. `last` is the value at the origin, as it was known."""

    origin: str
    last: float | None
    median: list[float]
    p05: list[float]
    p95: list[float]


class EvaluatedVariable(Result):
    """`outturns` run over the evaluation's `periods`. The rest is by model.

    `weights[model][origin]` are the pool's, by horizon from one.
    """

    label: str
    unit: str
    outturns: Values
    scores: dict[str, list[Score]]
    forecasts: dict[str, list[PastForecast]]
    weights: dict[str, dict[str, list[float]]]


class Evaluation(Result):
    """`forecast` is each model's and the pool's from the end of the data, as its scenarios."""

    settings: EvaluationSettings
    looks_ahead: bool
    titles: dict[str, str]
    pooled: list[str]
    periods: list[str]
    origins: list[Origin]
    variables: dict[str, EvaluatedVariable]
    failures: list[Failure]
    warnings: list[str]
    has_dsge: bool = True
    forecast: Forecast | None


class ParameterPath(Result):
    """By origin. It `drifts` if the last estimate lies outside an earlier 90% band."""

    label: str
    estimate: Values
    p05: Values
    p95: Values
    drifts: bool


class Stability(Result):
    origins: list[Origin]
    parameters: dict[str, ParameterPath]
    failures: list[Failure]
    warnings: list[str]


class Moment(Result):
    """`overlap` is the area that the densities share. They are `apart` if their 90% bands are."""

    data: Spread
    model: Spread
    overlap: float
    apart: bool
    densities: Curves


class Moments(Result):
    """`moments[kind][variable]`, for the kinds deviation, autocorrelation and correlation."""

    first_period: str
    last_period: str
    labels: dict[str, str]
    reference: str
    lags: int
    replications: int
    moments: dict[str, dict[str, Moment]]
    warnings: list[str]
