"""The oil fund, the reserves and the budget. In each draw they follow from the model's variables:

    revenue  = share * Brent * oil production
    fund     = fund(-1) * (1 + US rate / 400) + revenue - transfers / exchange rate
    sales    = rate of sales * today's reserves * pressure on the currency
    reserves = reserves(-1) * (1 + US rate / 400) - sales
    balance  = non-oil revenue + oil taxes + transfers - spending

The shares are those that make the identities hold over the last three years of data. No stock feeds
back into the model, so a path below zero shows a policy that cannot last.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.families.oil_exporter_qpm.calibration import Columns
from macrodesk.families.oil_exporter_qpm.model import FLOW_UNIT

INPUTS = (
    "brent",
    "oil_production",
    "exchange_rate",
    "us_rate",
    "pressure",
    "transfers",
    "spending",
    "cpi",
    "output",
)
_DOLLARS, _QUARTERS = "US dollars, in the data's unit", 12
# Of the budget's revenue beside transfers, with a fund that takes most of the oil's and with none.
_OIL_TAXES = {True: 0.15, False: 0.4}

# By the name of one of `INPUTS`, `[..., period]` in the model's units.
Paths = Mapping[str, Floats]


class Account(NamedTuple):
    """`data` is its own over the sample, or None if its past is an estimate too."""

    label: str
    unit: str
    path: Callable[[Paths], Floats]
    data: Floats | None = None


def accounts_of(
    levels: Columns, observed: Columns, past: Paths, sales: float
) -> dict[str, Account]:
    """A block is left out where its data is. `past` is the model's own, with no gap."""
    found: dict[str, Account] = {}
    if {"brent", "exchange_rate", "transfers"} <= observed.keys() and "oil_fund" in levels:
        found |= _fund(levels["oil_fund"], past)
    if "reserves" in levels:
        found |= _reserves("Foreign reserves", levels["reserves"], sales)
    elif "net_foreign_assets" in levels and "exchange_rate" in observed:
        dollars = levels["net_foreign_assets"] / np.exp(observed["exchange_rate"] / 100)
        found |= _reserves("Reserves: net foreign assets", dollars, sales)
    if "budget_balance" in levels and "spending" in observed:
        found |= _budget(levels["budget_balance"], past, "transfers" in observed)
    return found


def _level(paths: Paths, *names: str) -> Floats:
    return np.asarray(np.exp(sum(paths[name] for name in names) / 100))


def _stock(data: Floats, paths: Paths, flow: Floats) -> Floats:
    last, stock = int(np.flatnonzero(np.isfinite(data))[-1]), np.zeros_like(flow)
    stock[..., : last + 1] = data[: last + 1]
    for t in range(last + 1, flow.shape[-1]):
        stock[..., t] = stock[..., t - 1] * (1 + paths["us_rate"][..., t] / 400) + flow[..., t]
    return stock


def _recent(values: Floats) -> np.typing.NDArray[np.intp]:
    return np.flatnonzero(np.isfinite(values))[-_QUARTERS:]


def _fund(fund: Floats, past: Paths) -> dict[str, Account]:
    def paid(paths: Paths) -> Floats:
        return _level(paths, "transfers") / _level(paths, "exchange_rate")

    before = np.append(np.nan, fund[:-1]) * (1 + past["us_rate"] / 400)
    inflows = fund - before + paid(past)
    if not len(known := _recent(inflows)):
        return {}
    share = max(inflows[known].sum() / _level(past, "brent", "oil_production")[known].sum(), 0.0)

    def revenue(paths: Paths) -> Floats:
        return np.asarray(share * _level(paths, "brent", "oil_production"))

    return {
        "oil_fund": Account(
            "Oil fund's assets", _DOLLARS, lambda p: _stock(fund, p, revenue(p) - paid(p)), fund
        ),
        "oil_revenue": Account("Oil fund's revenue", f"{_DOLLARS}, a quarter", revenue),
    }


def _reserves(label: str, reserves: Floats, rate: float) -> dict[str, Account]:
    if not len(known := _recent(reserves)):
        return {}

    def sales(paths: Paths) -> Floats:
        return np.asarray(rate / 100 * abs(reserves[known[-1]]) * paths["pressure"].round(9))

    return {
        "reserves": Account(label, _DOLLARS, lambda p: _stock(reserves, p, -sales(p)), reserves),
        "currency_sales": Account("Currency sales", f"{_DOLLARS}, a quarter", sales),
    }


def _budget(quarters: Floats, past: Paths, has_transfers: bool) -> dict[str, Account]:
    balance = np.append(np.full(3, np.nan), np.convolve(quarters, np.ones(4) / 4, "valid"))

    def net_spending(paths: Paths) -> Floats:
        return _level(paths, "spending") - _level(paths, "transfers") * has_transfers

    if not len(known := _recent(balance)):
        return {}
    taxes, oil_share = (balance + net_spending(past))[known].sum(), _OIL_TAXES[has_transfers]
    bases = {
        ("cpi", "output"): 1 - oil_share,
        ("brent", "oil_production", "exchange_rate"): oil_share,
    }
    rates = {base: part * taxes / _level(past, *base)[known].sum() for base, part in bases.items()}

    def path(paths: Paths) -> Floats:
        made = sum(rate * _level(paths, *base) for base, rate in rates.items()) - net_spending(
            paths
        )
        made[..., : known[-1] + 1] = balance[: known[-1] + 1]
        return np.asarray(made)

    return {"budget_balance": Account("Budget balance", FLOW_UNIT, path, balance)}
