from macrodesk.families.nowcast.problem import BridgeProblem, CombinedProblem, FactorProblem
from macrodesk.families.nowcast.settings import BridgeEquations, CombinedNowcast, DynamicFactorModel
from macrodesk.families.time_series.family import time_series_family

FAMILIES = [
    time_series_family(
        "nowcast",
        "Nowcast",
        "This quarter's GDP from monthly indicators, with the news in each release.",
        CombinedProblem,
        CombinedNowcast,
    ),
    time_series_family(
        "factor_model",
        "Nowcast: factor model",
        "The nowcast by a mixed-frequency dynamic factor model alone.",
        FactorProblem,
        DynamicFactorModel,
    ),
    time_series_family(
        "bridge",
        "Nowcast: bridge and MIDAS",
        "The nowcast by bridge and MIDAS equations alone.",
        BridgeProblem,
        BridgeEquations,
    ),
]
