from typing import Literal

from macrodesk.families.time_series.settings import CountryForm
from macrodesk.families.trend_bvar.settings import TrendBvar


class _NowcastForm(CountryForm):
    roles = TrendBvar.roles
    needs = TrendBvar.needs


class CombinedNowcast(_NowcastForm):
    """The factor model and the equations, weighted by their past errors."""

    kind: Literal["nowcast"] = "nowcast"


class DynamicFactorModel(_NowcastForm):
    """A mixed-frequency dynamic factor model."""

    kind: Literal["factor_model"] = "factor_model"


class BridgeEquations(_NowcastForm):
    """Bridge and MIDAS equations, weighted by their past errors."""

    kind: Literal["bridge"] = "bridge"
