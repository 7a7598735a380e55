from macrodesk.families.inflation_components.problem import ComponentsProblem
from macrodesk.families.inflation_components.settings import InflationComponents
from macrodesk.families.time_series.family import time_series_family

FAMILIES = [
    time_series_family(
        "inflation_components",
        "Inflation from components",
        "Food, non-food goods and services by month, with announced changes of tariffs.",
        ComponentsProblem,
        InflationComponents,
    )
]
