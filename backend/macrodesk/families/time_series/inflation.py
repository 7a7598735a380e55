"""The equation of trend inflation, which also gives other families their current quarter."""

import numpy as np

from macrodesk.families.time_series.block import Block
from macrodesk.statistical.components import Component, Regression

# In per cent a year. These priors suit inflation up to `_MODERATE`, and grow with it above that.
LONG_RUN, _LONG_RUN_DEVIATION, _NEAR_A_TARGET, _MODERATE = 3.5, 2.0, 1.0, 6.0
_TREND, _CYCLE = Component("trend", 5.0, 1.8), Component("cycle", 0.35, 2.0)


def inflation_scale(block: Block) -> float:
    """How many times the usual priors this country's last ten years call for."""
    recent = block.year * np.median(block.variables["cpi"].changes[-10 * block.year :])
    return float(max(1.0, recent / _MODERATE) ** 0.75)


def long_run_inflation(block: Block) -> tuple[float, float]:
    """The prior's mean and standard deviation, by period."""
    scale, target = inflation_scale(block), block.panel.inflation_target
    if target is None:
        return LONG_RUN * scale / block.year, _LONG_RUN_DEVIATION * scale / block.year
    return 100 * np.log1p(target / 100) / block.year, _NEAR_A_TARGET * scale / block.year


def add_trend_inflation(block: Block) -> None:
    block.take("cpi")
    terms = block.terms(
        block.lags("exchange_rate", 0, 0, 0.06, 0.05),
        block.lags("exchange_rate", 1, 1, 0.03, 0.03),
        block.lags("exchange_rate", 2, 3, 0.03, 0.03),
        block.lags("brent", 0, 0, 0.005, 0.007),
        block.lags("brent", 1, 3, 0.005, 0.007),
        block.lags("food_price_index", 0, 1, 0.03, 0.025),
        block.lags("food_price_index", 2, 3, 0.02, 0.025),
    )
    scale = inflation_scale(block) / block.year
    components = [each._replace(size=each.size * scale) for each in (_TREND, _CYCLE)]
    constant = long_run_inflation(block)
    block.add(
        "cpi",
        Regression(block.changes("cpi"), block.year, terms, constant, components, is_seasonal=True),
    )
