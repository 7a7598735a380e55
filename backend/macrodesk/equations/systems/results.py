"""What an equation system reports."""

from typing import Literal

from macrodesk.equations.results import Regression
from macrodesk.results import Bands, Result, Values


class Coefficient(Result):
    """`published` is the text's own figure, if it has one. One that was left out is zero."""

    term: str
    value: float
    std_error: float | None
    source: Literal["estimated", "published", "imposed", "left out"]
    published: float | None
    published_error: float | None


class EquationEstimate(Result):
    variable: str
    label: str
    kind: str
    text: str
    coefficients: list[Coefficient]
    sigma: float | None
    regression: Regression | None


class SolvedBlock(Result):
    """Only its `feedback` variables are iterated on. Without any, it is recursive."""

    variables: list[str]
    feedback: list[str]


class Equations(Result):
    """`constructed` are the variables whose history is simulated, for want of data."""

    title: str
    equations: list[EquationEstimate]
    blocks: list[SolvedBlock]
    exogenous: dict[str, str]
    constructed: list[str]
    warnings: list[str]


class SimulatedVariable(Result):
    """`path` has the changes and no shocks, and `baseline` neither. `deviation` is their
    difference, in per cent if `in_percent`. Its bands pair each replication with its baseline.

    `contributions` and `interaction` add up to `deviation`. `rmse` is of the path against `actual`.
    """

    label: str
    unit: str
    role: Literal["endogenous", "exogenous", "residual"]
    in_percent: bool
    history: Values
    actual: Values
    path: list[float]
    rmse: float | None
    baseline: Values | None
    deviation: Values | None
    bands: Bands | None
    deviation_bands: Bands | None
    contributions: dict[str, list[float]]
    interaction: list[float]


class Simulation(Result):
    """Besides the endogenous variables, it has each input that changed or was solved for.
    `history_periods` are those just before it. `replications` counts those that were solved.
    `inputs` has the label of every exogenous variable, dummy and residual."""

    kind: str
    periods: list[str]
    history_periods: list[str]
    replications: int
    variables: dict[str, SimulatedVariable]
    main_variables: list[str]
    inputs: dict[str, str]
    facts: list[str]
    warnings: list[str]


class Settling(Result):
    """`path` is growth on a year earlier, in per cent, or the level. `settles_after` counts the
    periods until it stays near `long_run`, and is None if it does not."""

    label: str
    measure: Literal["growth", "level"]
    long_run: float
    settles_after: int | None
    remembers_shocks: bool
    path: Values


class Convergence(Result):
    converged: bool
    verdict: str
    periods: list[str]
    variables: dict[str, Settling]
    main_variables: list[str]
    facts: list[str]
    warnings: list[str]
