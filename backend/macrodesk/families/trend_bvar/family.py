from macrodesk.families.time_series.family import time_series_family
from macrodesk.families.trend_bvar.problem import TrendBvarProblem
from macrodesk.families.trend_bvar.settings import TrendBvar

FAMILIES = [
    time_series_family(
        "trend_bvar",
        "BVAR with moving means",
        "Growth, inflation and rates about slowly moving means, with the world outside.",
        TrendBvarProblem,
        TrendBvar,
    )
]
