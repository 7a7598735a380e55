from macrodesk.families.time_series.family import time_series_family
from macrodesk.families.trend_inflation.problem import TrendInflationProblem
from macrodesk.families.trend_inflation.settings import TrendInflation

FAMILIES = [
    time_series_family(
        "trend_inflation",
        "Trend inflation",
        "Inflation about a moving trend, with pass-through from the currency, oil and food.",
        TrendInflationProblem,
        TrendInflation,
    )
]
