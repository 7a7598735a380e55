from typing import Literal

from macrodesk.families.time_series.settings import CountryForm


class Arima(CountryForm):
    """A seasonal ARIMA for each of GDP and consumer prices, on months where there are any."""

    kind: Literal["arima"] = "arima"

    roles = ("real_gdp", "real_non_oil_gdp", "cpi")
    needs = (("cpi", "real_gdp", "real_non_oil_gdp"),)
