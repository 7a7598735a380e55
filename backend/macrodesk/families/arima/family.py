from macrodesk.families.arima.problem import ArimaProblem
from macrodesk.families.arima.settings import Arima
from macrodesk.families.time_series.family import time_series_family

FAMILIES = [
    time_series_family(
        "arima", "Seasonal ARIMA", "GDP and prices, each from its own past.", ArimaProblem, Arima
    )
]
