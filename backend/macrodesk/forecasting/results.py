"""What an estimation and a forecast report. Runs store these as JSON, and the API serves them."""

from typing import Self

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.forecasting.conditional.results import (
    Chance,
    Conditionable,
    Contributions,
    Explanation,
    ImpliedShocks,
    PreviewedScenario,
    Swept,
)
from macrodesk.nowcasting.results import Nowcast
from macrodesk.results import Bands, Result, Values, with_gaps


class ParameterEstimate(Result):
    """`prior_deviation` is None where it is infinite.

    A VAR's draws are independent, so it has no `r_hat`, and its `mode` is the point estimate.
    """

    name: str
    label: str
    prior: str
    prior_mean: float | None
    prior_deviation: float | None
    mode: float
    mean: float
    deviation: float
    median: float
    p05: float
    p95: float
    r_hat: float | None
    ess_bulk: float
    ess_tail: float
    converged: bool


class ObservableCheck(Result):
    """The model's figures are at the initial values, and None under a unit root."""

    name: str
    data_mean: float
    data_deviation: float
    model_mean: float | None
    model_deviation: float | None


class Checks(Result):
    """The shares are of prior draws. Those with no solution include the three named kinds."""

    observables: list[ObservableCheck]
    prior_draws: int
    unsolved_share: float
    explosive_share: float
    indeterminate_share: float
    no_steady_state_share: float
    warnings: list[str]


class Evidence(Result):
    """Estimates of the log marginal likelihood. They compare where `data_key` is the same."""

    laplace: float | None
    harmonic_mean: float | None
    harmonic_mean_error: float | None
    smc: float | None
    smc_error: float | None
    data_key: str
    exact: float | None = None


class WeightTrial(Result):
    """A DSGE-VAR's Laplace estimate at one weight. A weight of None is infinite."""

    weight: float | None
    log_marginal_likelihood: float | None
    chosen: bool


class Autoregression(Result):
    """What is particular to a VAR, BVAR, DSGE-VAR or benchmark.

    `criteria` holds each information criterion by number of lags, from one up. `periods` counts
    those that the regression uses, and `explosive_share` the draws with a root above one.
    """

    kind: str
    title: str
    variables: list[str]
    exogenous: list[str] = []
    lags: int
    periods: int
    facts: list[str]
    explosive_share: float
    criteria: dict[str, list[float]] = {}
    hyperparameters: dict[str, float] = {}
    weights: list[WeightTrial] = []


class Summary(Result):
    """`mode_searches` is how many log points below the best each search ended."""

    first_period: str
    last_period: str
    draws: int
    chains: int
    acceptance: list[float]
    log_posterior_at_mode: float | None
    converged: bool
    verdict: str
    warnings: list[str]
    parameters: list[ParameterEstimate]
    method: str = "metropolis"
    mode_searches: list[float] = []
    weakly_identified: list[str] = []
    checks: Checks | None = None
    evidence: Evidence | None = None
    autoregression: Autoregression | None = None


class Curves(Result):
    """Lines over one axis. `mark` is a place on it, such as the mode."""

    x: list[float]
    lines: dict[str, Values]
    mark: float | None = None


class ParameterDiagnostics(Result):
    trace: Curves
    running_mean: Curves
    brooks_gelman: Curves
    density: Curves
    neighbourhood: Curves


class Diagnostics(Result):
    """`overall` has Brooks and Gelman's three measures of the log posterior."""

    parameters: dict[str, ParameterDiagnostics]
    overall: dict[str, Curves] = {}


class ComparedModel(Result):
    """The Bayes factor is against the model with the highest marginal likelihood."""

    name: str
    log_marginal_likelihood: float
    standard_error: float | None
    log_bayes_factor: float
    prior_probability: float
    probability: float
    converged: bool


class Comparison(Result):
    estimator: str
    models: list[ComparedModel]
    warnings: list[str]


class Legend(Result):
    """Labels by name, and how to show a model variable: times `scale`, it is in `unit`."""

    variables: dict[str, str]
    shocks: dict[str, str]
    shock_groups: dict[str, list[str]]
    main_variables: list[str]
    scale: float
    unit: str
    frequency: str
    # An equation system's responses are to named shocks, and its variables have their own units.
    is_system: bool = False
    units: dict[str, str] = {}
    # The series that it takes as given.
    given: dict[str, str] = {}


class Observables(Result):
    """The data as the model sees it."""

    periods: list[str]
    values: dict[str, Values]


class Responses(Result):
    """`bands[shock][variable]` in model units, after one standard deviation, impact first.

    An equation system's are deviations from its baseline, in the `units` "%" or "difference".
    """

    bands: dict[str, dict[str, Bands]]
    units: dict[str, str] = {}
    warnings: list[str] = []


class Variances(Result):
    """`shares[variable][shock]` is its per cent of the variance of forecast errors.

    They run from one period ahead, as means over draws. None is where there is no variance.
    """

    shares: dict[str, dict[str, Values]]


class Spread(Result):
    """Percentiles across draws. None is infinite, or past the limit."""

    p05: float | None
    median: float | None
    p95: float | None

    @classmethod
    def of(cls, draws: Floats) -> Self:
        ordered = np.nan_to_num(draws, nan=np.inf, posinf=np.inf)
        low, median, high = with_gaps(np.percentile(ordered, [5, 50, 95], method="nearest"))
        return cls(p05=low, median=median, p95=high)


class Dynamics(Result):
    """How volatile each variable is, in model units, and how long it takes to settle.

    `settling[shock][variable]` counts the periods until the response stays within `tolerance` of
    its peak, up to `limit`.
    """

    deviations: dict[str, Spread]
    settling: dict[str, dict[str, Spread]]
    tolerance: float
    limit: int


class VariableDecomposition(Result):
    """The other fields add up to `total`, which is the data wherever there is data."""

    total: list[float]
    shocks: dict[str, list[float]]
    initial_conditions: list[float]
    measurement_error: list[float]
    steady_state: float
    # Empty unless the variable grows, or is in `observation_trends`.
    trend: list[float] = []
    # Empty unless the model is nonlinear.
    interaction: list[float] = []


class Decomposition(Result):
    """Posterior means, in model units."""

    periods: list[str]
    variables: dict[str, VariableDecomposition]


class ForecastVariable(Result):
    """`periods` are those of the bands. At a ragged edge they begin inside the sample.

    `years` are those of the annual figures: a year's average, or its growth on the year before's.
    """

    label: str
    unit: str
    history_periods: list[str]
    history: Values
    periods: list[str]
    history_years: list[str] = []
    annual_history: Values = []
    years: list[str] = []
    # Its history is the model's estimate, and no data.
    is_estimate: bool = False
    # It follows from several variables, and takes no condition.
    is_derived: bool = False
    # That which delivers a condition on it, unless another is named.
    shock: str | None = None


class ScenarioForecast(Result):
    """Differences are from the baseline, draw by draw. The baseline's own, if it has assumptions,
    are from the model alone. With a `refusal`, it is shown only if the analyst insists."""

    title: str
    description: str
    warnings: list[str]
    bands: dict[str, Bands]
    annual: dict[str, Bands] = {}
    difference: dict[str, Bands] = {}
    annual_difference: dict[str, Bands] = {}
    chances: list[Chance] = []
    contributions: dict[str, Contributions] = {}
    shocks: ImpliedShocks | None = None
    refusal: str = ""


class TrendAssumption(Result):
    """`long_run` is the change a year that it moves towards. With `no_change`, the series itself
    stays at its last value."""

    label: str
    change_a_year: float
    unit: str
    chosen: bool
    long_run: float | None = None
    no_change: bool = False

    @property
    def words(self) -> str:
        if self.no_change:
            return f"{self.label} stays at its last value"
        pace = f"{self.label} {self.change_a_year:.1f}{' ' * (self.unit[0] != '%')}{self.unit}"
        return pace + (
            "" if self.long_run is None else f", and {self.long_run:.1f} in the long run"
        )


class PastScore(Result):
    """Of `count` forecasts made so many periods ahead. `coverage_90` is the share of outturns that
    fell inside the 90% band."""

    horizon: int
    count: int
    rmsfe: float
    no_change_rmsfe: float
    coverage_90: float


class PastAccuracy(Result):
    """How the model would have done on this country's past, by output."""

    description: str
    scores: dict[str, list[PastScore]]


class MemberForecast(Result):
    """A member of a pool, with its weight in each output, and its bands over the forecast's
    `periods` with no assumptions."""

    title: str
    weights: dict[str, float]
    bands: dict[str, Bands]


class PriceComponent(Result):
    """A part of consumer prices, with its per cent of the basket and its path in the baseline."""

    label: str
    unit: str
    weight: float
    median: list[float]


class Forecast(Result):
    """`shocks` has the labels of the shocks and other contributions."""

    periods: list[str]
    variables: dict[str, ForecastVariable]
    scenarios: dict[str, ScenarioForecast]
    trends: dict[str, TrendAssumption]
    uncertainty: str = (
        "The bands hold uncertainty about the parameters, the state of the economy, future shocks "
        "and measurement errors, but not about the trends."
    )
    shocks: dict[str, str] = {}
    sweep: Swept | None = None
    explanation: Explanation | None = None
    track_record: PastAccuracy | None = None
    members: dict[str, MemberForecast] = {}
    nowcast: Nowcast | None = None
    components: dict[str, PriceComponent] = {}


class Preview(Result):
    """One path for each scenario, at the mean of the parameters and with no random shocks."""

    periods: list[str]
    variables: dict[str, ForecastVariable]
    scenarios: dict[str, PreviewedScenario]
    trends: dict[str, TrendAssumption]
    shocks: dict[str, str] = {}
    conditionable: dict[str, Conditionable] = {}

    @classmethod
    def of(cls, single: Forecast, conditionable: dict[str, Conditionable] | None = None) -> Self:
        """From a forecast of one draw."""

        def paths(bands: dict[str, Bands]) -> dict[str, Values]:
            return {name: list(each.median) for name, each in bands.items()}

        scenarios = {
            name: PreviewedScenario(
                title=each.title,
                description=each.description,
                warnings=each.warnings,
                paths=paths(each.bands),
                annual=paths(each.annual),
                difference=paths(each.difference),
                shocks=each.shocks,
                refusal=each.refusal,
            )
            for name, each in single.scenarios.items()
        }
        return cls(
            periods=single.periods,
            variables=single.variables,
            scenarios=scenarios,
            trends=single.trends,
            shocks=single.shocks,
            conditionable=conditionable or {},
        )
