from typing import Literal

from macrodesk.families.time_series.settings import CountryForm


class TrendInflation(CountryForm):
    """Trend inflation with stochastic volatility and outliers, on months where there are any."""

    kind: Literal["trend_inflation"] = "trend_inflation"

    roles = ("brent", "food_price_index", "exchange_rate", "cpi")
    needs = (("cpi",),)
