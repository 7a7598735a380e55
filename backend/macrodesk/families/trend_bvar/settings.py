from typing import Literal

from macrodesk.country.recipes import FORECAST_ROLES
from macrodesk.country.roles import PARTNER
from macrodesk.families.time_series.settings import CountryForm


class TrendBvar(CountryForm):
    """A BVAR in growth rates about slowly moving means, with oil and the world outside it."""

    kind: Literal["trend_bvar"] = "trend_bvar"

    roles = (*FORECAST_ROLES[:3], PARTNER, *FORECAST_ROLES[3:])
    needs = (("cpi",), ("real_gdp", "real_non_oil_gdp"))
