"""The equations of oil, world food and the exchange rate, which several families share."""

import numpy as np

from macrodesk.country.values import pegged_periods
from macrodesk.families.time_series.block import Block
from macrodesk.statistical.components import Component, Regression
from macrodesk.statistical.system import Term

# The prior's fall in the price of a dollar, in per cent, when oil rises by one per cent.
_OIL_ON_CURRENCY = {"float": 0.15, "managed": 0.08}


def add_oil(block: Block) -> None:
    """No change, which few forecasts of the oil price beat, or else the futures curve."""
    if "brent" not in block:
        return
    block.take("brent")
    block.add("brent", Regression(block.changes("brent"), block.year))
    if (curve := block.panel.futures) is not None:
        known, each = block.variables["brent"].levels, 12 // block.year
        by_period = np.pad(curve, (0, -len(curve) % each), "edge").reshape(-1, each).mean(axis=1)
        path = np.append(known[-1], by_period[len(known) :])
        places = np.flatnonzero(np.isfinite(path))
        block.drifts["brent"] = np.diff(np.interp(np.arange(len(path)), places, path[places]))


def add_markets(block: Block) -> None:
    add_oil(block)
    block.take("food_price_index", "exchange_rate")
    if "food_price_index" in block:
        terms = block.terms(
            block.lags("brent", 0, 0, 0.15, 0.1), Term("food_price_index", 1, 1, 0.2, 0.15)
        )
        block.add(
            "food_price_index", Regression(block.changes("food_price_index"), block.year, terms)
        )
    if "exchange_rate" in block:
        block.add("exchange_rate", _exchange_rate(block))


def _exchange_rate(block: Block) -> Regression:
    """A peg is taken to hold. Any other regime learns nothing from the years of a peg."""
    changes, year = block.changes("exchange_rate"), block.year
    if (regime := block.panel.regime_in_force) == "peg":
        return Regression(
            np.where(np.arange(len(changes)) < len(changes) - 2 * year, np.nan, 0.0), year
        )
    changes = np.where(pegged_periods(changes, year), np.nan, changes)
    effect = _OIL_ON_CURRENCY[regime]
    terms = block.terms(
        Term("brent", 0, 0, -0.7 * effect, 0.07),
        Term("brent", 1, year // 4, -0.3 * effect, 0.05),
        Term("exchange_rate", 1, 1, 0.2, 0.1),
    )
    return Regression(
        changes, year, terms, (1.0 / year, 1.0 / year), [Component("drift", 3.0, 2.0 / year)]
    )
