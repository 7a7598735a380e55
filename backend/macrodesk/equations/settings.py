"""How an equation is estimated."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from macrodesk.specification import Specification

Method = Literal["ols", "2sls", "fmols"]
Errors = Literal["classical", "robust", "hac"]
Kernel = Literal["bartlett", "parzen", "quadratic_spectral"]
Text = Annotated[str, Field(max_length=10_000)]


class RegressionSettings(Specification):
    """`method` defaults to 2SLS if the formula has instruments, and to OLS if not.

    `bandwidth` is the last lag that has weight, or a rule that chooses it from the data. Lags may
    reach back before `start`. `where` keeps the rows that meet a condition. `reduce` is the level
    at which general-to-specific reduction keeps a term. It always keeps those in `protect`, and
    the constant unless `drop_constant`.
    """

    method: Method | None = None
    errors: Errors = "classical"
    kernel: Kernel = "bartlett"
    bandwidth: Annotated[int, Field(ge=0, le=10_000)] | Literal["newey_west", "andrews"] | None = (
        None
    )
    start: str | None = None
    end: str | None = None
    where: Text | None = None
    test_lags: int | None = Field(default=None, ge=1, le=100)
    cointegration: bool = False
    reduce: float | None = Field(default=None, gt=0, lt=1)
    rule: Literal["least_significant", "longest_lag"] = "least_significant"
    protect: tuple[Text, ...] = Field(default=(), max_length=100)
    drop_constant: bool = False

    @field_validator("start", "end", mode="before")
    @classmethod
    def _as_text(cls, period: object) -> str | None:
        return None if period is None else str(period)

    @field_validator("protect", mode="before")
    @classmethod
    def _as_list(cls, terms: object) -> object:
        return [terms] if isinstance(terms, str) else terms

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        if self.method == "fmols" and self.errors != "classical":
            raise ValueError("FMOLS has its own standard errors, so leave out 'errors'")
        has_kernel = self.method == "fmols" or self.errors == "hac" or self.cointegration
        if (self.bandwidth is not None or self.kernel != "bartlett") and not has_kernel:
            raise ValueError("'kernel' and 'bandwidth' are for FMOLS, or for 'hac' errors")
        if not self.reduce and (
            self.protect or self.drop_constant or self.rule != "least_significant"
        ):
            raise ValueError("'protect', 'rule' and 'drop_constant' need a level in 'reduce'")
        return self
