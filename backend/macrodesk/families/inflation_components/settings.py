from typing import Annotated, Literal

from pydantic import Field, field_validator

from macrodesk.families.form import Shown
from macrodesk.families.time_series.settings import CountryForm
from macrodesk.families.trend_inflation.settings import TrendInflation
from macrodesk.forecasting.scenarios import Said
from macrodesk.series.periods import match_period
from macrodesk.specification import Specification

Component = Literal["food_cpi", "non_food_cpi", "services_cpi"]
_LABELS = {"food_cpi": "Food", "non_food_cpi": "Non-food goods", "services_cpi": "Services"}


class Tariff(Specification):
    """An announced `change` in per cent, in the `month`, of a price that has this per cent `share`
    of the whole basket."""

    month: str
    change: float = Field(gt=-100, le=1_000)
    share: float = Field(gt=0, le=100)
    component: Component = "services_cpi"
    author: Said
    reason: Said

    @field_validator("month")
    @classmethod
    def _is_a_month(cls, month: str) -> str:
        if (period := match_period(month)) is None or period.freqstr != "M":
            raise ValueError(f"'{month}' is not a month such as 2025-07")
        return str(period)


class InflationComponents(CountryForm):
    """Without `weights`, they are those that best give the headline index over five years."""

    kind: Literal["inflation_components"] = "inflation_components"
    weights: Annotated[
        dict[Component, Annotated[float, Field(gt=0, le=100)]],
        Shown("Weights in the basket, %", "from the data", labels=_LABELS),
    ] = Field(default_factory=dict)
    tariffs: Annotated[tuple[Tariff, ...], Shown("Tariffs", in_text=True)] = Field(
        default=(), max_length=50
    )

    roles = TrendInflation.roles
    needs = TrendInflation.needs
