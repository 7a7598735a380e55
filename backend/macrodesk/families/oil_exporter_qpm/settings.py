from typing import Annotated, Literal

from pydantic import Field

from macrodesk.country.recipes import FORECAST_ROLES
from macrodesk.families.form import Shown
from macrodesk.families.time_series.settings import CountryForm

_FROM_DATA = "from the data"
_MAIN_PARAMETERS = {
    "pass_through": "Direct pass-through",
    "food_share": "Share of food in the basket",
    "gap_fiscal": "Fiscal impulse on demand",
    "gap_rate": "Real rate on demand",
    "gap_oil": "Oil price on demand",
    "premium_oil": "Oil price on the premium",
    "rule_inflation": "Rule: expected inflation",
    "smoothing": "Rule: smoothing",
}


class OilExporterQpm(CountryForm):
    """A long-run value that is not given is the median of the country's last ten years.

    `parameters` sets any other of the model file's, by name.
    """

    kind: Literal["oil_exporter_qpm"] = "oil_exporter_qpm"
    long_run_growth: Annotated[float | None, Shown("Long-run growth, % a year", _FROM_DATA)] = (
        Field(default=None, ge=-10, le=20)
    )
    neutral_real_rate: Annotated[float | None, Shown("Long-run real rate, %", _FROM_DATA)] = Field(
        default=None, ge=-10, le=30
    )
    near_term_quarters: Annotated[int, Shown("Quarters taken from the pool")] = Field(
        default=2, ge=0, le=8
    )
    currency_sales: Annotated[
        float,
        Shown("Sales for a point of pressure, % of reserves", hint="In a quarter, of today's"),
    ] = Field(default=6.0, ge=0, le=100)
    estimate: Annotated[
        bool, Shown("Estimate the main coefficients", hint="At the mode, under the file's priors")
    ] = False
    parameters: Annotated[
        dict[str, Annotated[float, Field(gt=-1e3, lt=1e3)]],
        Shown(
            "Other parameters",
            "as calibrated",
            "Each replaces the model file's value.",
            labels=_MAIN_PARAMETERS,
        ),
    ] = Field(default_factory=dict, max_length=100)

    roles = FORECAST_ROLES
    needs = (("cpi",), ("real_gdp", "real_non_oil_gdp"))
