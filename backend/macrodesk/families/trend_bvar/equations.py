"""The BVAR's equations, in the order in which its shocks are identified.

Each is of a quarter's change, in per cent or points. Its regressors have normal priors that shrink
them towards small effects of the usual sign, and more so at longer lags. The world's series are
not among each other's regressors, nor do the country's enter theirs.
"""

import numpy as np

from macrodesk.country.roles import PARTNER
from macrodesk.families.time_series.block import Block, filled
from macrodesk.families.time_series.inflation import inflation_scale, long_run_inflation
from macrodesk.statistical.components import Component, Known, Regression
from macrodesk.statistical.system import Term, differences, robust_scale

_OUTPUTS = ("real_gdp", "real_non_oil_gdp")
# In per cent a year: the prior of long-run growth, and how far its trend usually strays from it.
_GROWTH, _GROWTH_DEVIATION, _TREND = 3.0, 1.0, 1.0
_HALF_LIFE = 5.0
_RECENT = 40


def add_economy(block: Block) -> None:
    partners = [name for name in block.series if name.startswith(PARTNER)]
    outputs = [name for name in _OUTPUTS if name in block]
    block.take("fed_funds_rate", "cpi", "policy_rate")
    for name in (*partners, *outputs):
        # Large and moving seasons swamp a quarter's change, and leave the year's alone.
        block.take(name, lag=4 if block.is_seasonal(name) else 1)
    if "fed_funds_rate" in block:
        momentum = [Term("fed_funds_rate", 1, 1, 0.4, 0.15)]
        block.add("fed_funds_rate", Regression(block.changes("fed_funds_rate"), 4, momentum))
    for name in partners:
        block.add(name, _output(block, name, _usual(block, name), []))
    for name in outputs:
        growth = _GROWTH / 4 * block.variables[name].lag
        block.add(
            name,
            _output(block, name, growth, _drivers(block, name, partners), _bridge(block, name)),
        )
    block.add("cpi", _inflation(block, outputs[-1]))
    if "policy_rate" in block:
        block.add("policy_rate", _policy_rate(block))


def _usual(block: Block, name: str) -> float:
    return float(np.median(block.variables[name].changes[-_RECENT:]))


def _output(
    block: Block, name: str, growth: float, drivers: list[Term], bridge: tuple[Known, ...] = ()
) -> Regression:
    if block.variables[name].lag == 1:
        own = [Term(name, 1, 1, 0.2, 0.15, growth), Term(name, 2, 2, 0.05, 0.1, growth)]
        known, size = [_collapse(block, name), *bridge], 1 / 4
    else:
        own = [Term(name, 1, 1, 0.7, 0.1, growth), Term(name, 4, 4, -0.15, 0.1, growth)]
        known, size = list(bridge), 1.5 / 4
    constant, trend = (
        (growth, _GROWTH_DEVIATION * size),
        Component("trend", _HALF_LIFE, _TREND * size),
    )
    # Output's outliers are collapses, such as 2020's, which no band of use could hold.
    terms = [*own, *drivers]
    return Regression(block.changes(name), 4, terms, constant, [trend], known, is_ordinary=True)


def _drivers(block: Block, name: str, partners: list[str]) -> list[Term]:
    abroad = (
        Term(each, 0, 0, 0.4 / len(partners) / block.variables[each].lag, 0.15, _usual(block, each))
        for each in partners
    )
    total = (
        [Term("real_gdp", 0, 0, 0.5, 0.3, _usual(block, "real_gdp"))]
        if name != "real_gdp" and "real_gdp" in block
        else []
    )
    return block.terms(
        Term("brent", 0, 0, 0.01, 0.01),
        Term("brent", 1, 1, 0.008, 0.008),
        Term("brent", 2, 4, 0.005, 0.008),
        Term("exchange_rate", 0, 1, -0.02, 0.03),
        Term("policy_rate", 1, 4, -0.15, 0.15),
        Term("cpi", 1, 2, -0.05, 0.05, _usual(block, "cpi")),
        *abroad,
        *total,
    )


def _collapse(block: Block, name: str) -> Known:
    """The fall in output beyond its usual range, less what has come back. Part of it is made up."""
    variable = block.variables[name]
    beyond, lost = np.nan_to_num(differences(variable.levels, 1) - variable.changes), [0.0]
    for each in beyond:
        lost.append(min(0.5 * lost[-1] + each, 0.0))
    return Known("collapse", np.array(lost), -0.45, 0.1)


def _bridge(block: Block, name: str) -> tuple[Known, ...]:
    """Industrial production's growth in each quarter, as it looked with as many of its months
    known as the next quarter has now. With none, that is what the last month carries over."""
    months, past = block.panel.indicators.get("industrial_production"), len(block.series[name])
    if months is None or len(months) < 3 * past:
        return ()
    known = min(len(months) - 3 * past, 3)
    count = (len(months) - known) // 3 + 1
    places = 3 * np.arange(1, count)[:, None] + np.arange(3)
    levels = filled(months, 1)
    seen = levels[np.minimum(places, places[:, :1] + known - 1)].mean(axis=1)
    growth = np.append(np.nan, seen - levels[places - 3].mean(axis=1))
    growth = np.nan_to_num(growth - np.nanmedian(growth))
    return (Known("industrial production", growth, 0.2, 0.12, robust_scale(growth[-_RECENT:])),)


def _inflation(block: Block, output: str) -> Regression:
    (mean, deviation), lag = long_run_inflation(block), block.variables[output].lag
    terms = block.terms(
        Term("cpi", 1, 1, 0.4, 0.15, mean),
        Term("cpi", 2, 4, 0.1, 0.12, mean),
        Term("exchange_rate", 0, 0, 0.04, 0.04),
        Term("exchange_rate", 1, 2, 0.03, 0.03),
        Term("brent", 0, 0, 0.007, 0.007),
        Term("food_price_index", 0, 1, 0.03, 0.025),
        Term(output, 1, 4, 0.05 / lag, 0.05 / lag, _usual(block, output)),
    )
    trend = Component("trend", _HALF_LIFE, 0.2 * inflation_scale(block))
    return Regression(
        block.changes("cpi"), 4, terms, (mean, 0.6 * deviation), [trend], is_seasonal=True
    )


def _policy_rate(block: Block) -> Regression:
    """It moves with inflation on a year earlier, and under a peg with the dollar's rate."""
    is_pegged = "exchange_rate" in block and block.panel.regime_in_force == "peg"
    usual = _usual(block, "cpi")
    terms = block.terms(
        Term("policy_rate", 1, 1, 0.3, 0.15),
        Term("fed_funds_rate", 0, 0, 0.5 if is_pegged else 0.15, 0.2),
        Term("exchange_rate", 0, 1, 0.03, 0.03),
        Term("cpi", 0, 1, 0.25, 0.05, usual),
        Term("cpi", 4, 5, -0.25, 0.05, usual),
    )
    return Regression(block.changes("policy_rate"), 4, terms)
