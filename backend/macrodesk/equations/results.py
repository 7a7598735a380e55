"""What a regression reports."""

from macrodesk.results import Result, Values

LEVEL = 0.05


class HypothesisTest(Result):
    """`meaning` is a plain sentence on this outcome at the 5% level, and `is_concern` says
    whether that speaks against the equation."""

    title: str
    statistic: float
    p_value: float
    distribution: str
    meaning: str
    is_concern: bool

    @classmethod
    def of(
        cls,
        title: str,
        statistic: float,
        p_value: float,
        distribution: str,
        if_rejected: str,
        if_not: str,
        good_if_rejected: bool | None = False,
    ) -> "HypothesisTest":
        rejects = bool(p_value < LEVEL)
        return cls(
            title=title,
            statistic=statistic,
            p_value=p_value,
            distribution=distribution,
            meaning=if_rejected if rejects else if_not,
            is_concern=good_if_rejected is not None and rejects != good_if_rejected,
        )


class FirstStage(Result):
    """How well the outside instruments explain one regressor. Shea's R² discounts what they
    also explain of the other endogenous regressors."""

    f: float
    p_value: float
    partial_r_squared: float
    shea_r_squared: float


class ReductionStep(Result):
    """The term dropped with its p-value, and the equation that is left. The first drops none."""

    dropped: str | None
    p_value: float | None
    terms: int
    sigma: float
    bic: float


class Regression(Result):
    """`given` has the coefficients that were not estimated. `rows` names the periods or labels
    of `actual`, `fitted` and `residuals`. R² is of the left side, given terms included in the fit.
    `intervals` are of 95%.
    """

    formula: str
    dependent: str
    method: str
    errors: str
    bandwidth: int | None
    observations: int
    coefficients: dict[str, float]
    std_errors: dict[str, float]
    t_statistics: dict[str, float | None]
    p_values: dict[str, float | None]
    intervals: dict[str, list[float]]
    covariance: list[list[float]]
    given: dict[str, float]
    r_squared: float | None
    adjusted_r_squared: float | None
    sigma: float
    long_run_variance: float | None
    durbin_watson: float | None
    tests: dict[str, HypothesisTest]
    first_stage: dict[str, FirstStage]
    reduction: list[ReductionStep]
    is_dated: bool
    rows: list[str]
    actual: Values
    fitted: Values
    residuals: Values
    facts: list[str]
    warnings: list[str]
