from macrodesk.families.trend_bvar.problem import TrendBvarProblem
from macrodesk.nowcasting.nowcaster import Method


class CombinedProblem(TrendBvarProblem):
    """It nowcasts even a quarter of which no month is known."""

    nowcast_method: Method | None = "both"
    always_nowcasts = True


class FactorProblem(CombinedProblem):
    nowcast_method = "factor_model"


class BridgeProblem(CombinedProblem):
    nowcast_method = "bridge"
