from dataclasses import replace

from macrodesk.families.pool.model import PoolModel
from macrodesk.families.pool.problem import PoolProblem, pool_stages
from macrodesk.families.pool.settings import Pool
from macrodesk.families.time_series.family import time_series_family

_DESCRIPTION = "The mean of several sturdy models' forecasts, with any of the bank's own."

FAMILIES = [
    replace(
        time_series_family("pool", "Pool", _DESCRIPTION, PoolProblem, Pool),
        model=PoolModel,
        stages=pool_stages,
    )
]
