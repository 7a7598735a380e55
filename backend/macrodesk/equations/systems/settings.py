"""What a user can ask of an equation system."""

from typing import Literal, Self

from pydantic import Field, model_validator

from macrodesk.equations.systems.roots import Solver
from macrodesk.specification import Specification

MOST_PERIODS = 4_000
_MOST_PATHS = 200


class AddFactor(Specification):
    """Added to the right side of the equation for `variable`, so in the units of its left side.

    It begins in `start`, by default the simulation's. None leaves a period alone, and `hold`
    keeps the last value to the end.
    """

    variable: str
    values: tuple[float | None, ...] = Field(min_length=1, max_length=MOST_PERIODS)
    start: str | None = None
    hold: bool = False


class Path(AddFactor):
    """The values of `variable`: its level, or what to add to the baseline, or per cent of that."""

    how: Literal["level", "add", "percent"] = "level"


class Target(Path):
    """`instrument` is an exogenous variable, or another equation's variable for its add-factor."""

    instrument: str


class Changes(Specification):
    """`paths` are exogenous, and `fixed` endogenous. `growth` replaces the text's, in the baseline
    too."""

    paths: tuple[Path, ...] = Field(default=(), max_length=_MOST_PATHS)
    add_factors: tuple[AddFactor, ...] = Field(default=(), max_length=_MOST_PATHS)
    fixed: tuple[Path, ...] = Field(default=(), max_length=_MOST_PATHS)
    targets: tuple[Target, ...] = Field(default=(), max_length=20)
    growth: dict[str, float] = Field(default_factory=dict)

    @property
    def is_baseline(self) -> bool:
        return not (self.paths or self.add_factors or self.fixed or self.targets)


class Uncertainty(Specification):
    """Shocks are normal with the residuals' covariance, or their own periods drawn again."""

    shocks: Literal["normal", "bootstrap", "none"] = "normal"
    coefficients: bool = True
    seed: int = Field(default=1, ge=0, lt=2**32)


class SimulationSettings(Changes, Uncertainty):
    """By default it covers the history. With `periods`, or an `end` past the data, a dynamic one
    starts where the data ends. `replications` above zero add bands.

    `contributions` splits the difference from the baseline by exogenous variable and residual.
    """

    kind: Literal["dynamic", "static"] = "dynamic"
    start: str | None = None
    end: str | None = None
    periods: int | None = Field(default=None, ge=1, le=MOST_PERIODS)
    residuals: Literal["zero", "historical"] = "zero"
    replications: int = Field(default=0, ge=0, le=100_000)
    variables: tuple[str, ...] = Field(default=(), max_length=1_000)
    contributions: bool = False
    solver: Solver = Solver()

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        if self.end and self.periods:
            raise ValueError("give either 'end' or 'periods'")
        if 0 < self.replications < 20:
            raise ValueError("'replications' is 0 for none, or at least 20")
        if self.replications and self.shocks == "none" and not self.coefficients:
            raise ValueError("replications need 'shocks' or 'coefficients' to vary")
        if self.contributions and self.is_baseline:
            raise ValueError(
                "'contributions' are those of changes to the baseline, and there is none"
            )
        return self


class ConvergenceSettings(Changes):
    """A variable has settled once its growth stays within `tolerance` points of where it ends."""

    periods: int = Field(default=2_000, ge=40, le=MOST_PERIODS)
    tolerance: float = Field(default=0.05, gt=0, le=10)
    solver: Solver = Solver()
