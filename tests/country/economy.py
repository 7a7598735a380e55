"""A simulated oil exporter, from 2005 to some months into 2025."""

import numpy as np
import pandas as pd

MONTHS = pd.period_range("2005-01", "2025-02", freq="M", name="period")
# In per cent a year.
_GROWTH, INFLATION = 3.0, 6.0


def months(seed=0, inflation=INFLATION):
    random, count = np.random.default_rng(seed), len(MONTHS)
    oil = np.diff(_persistent(random, count + 1, 0.97, 8.0))
    currency = 0.1 - 0.2 * oil + random.normal(0, 1.2, count)
    prices = 100 * np.log1p(inflation / 100) / 12 + 0.1 * (currency - 0.1)
    prices += 0.3 * np.cos(2 * np.pi * MONTHS.month / 12) + _persistent(random, count, 0.4, 0.15)
    output = _GROWTH / 12 + 0.02 * oil + random.normal(0, 0.35, count)
    changes = {"brent": oil, "exchange_rate": currency, "cpi": prices, "real_gdp": output}
    table = np.exp(pd.DataFrame(changes, MONTHS).cumsum() / 100)
    table *= [75 / table.brent.iloc[-1], 150, 100, 1000]
    return table.assign(policy_rate=8 + _persistent(random, count, 0.97, 0.25))


def tables(seed=0, inflation=INFLATION):
    """GDP by quarter to 2024Q4, prices to January, and the markets to February."""
    monthly = months(seed, inflation)
    gdp = monthly.pop("real_gdp")[:"2024-12"]
    monthly.loc["2025-02", "cpi"] = np.nan
    return gdp.groupby(gdp.index.asfreq("Q")).sum().to_frame(), monthly


def by_quarter(seed=0):
    monthly = months(seed)[:"2024-12"]
    return monthly.groupby(monthly.index.asfreq("Q")).mean()


def with_accounts():
    table, random = by_quarter(), np.random.default_rng(0)
    nominal = table.real_gdp * table.cpi * 15
    noise = np.exp(random.normal(0, 0.02, (3, len(table))))
    table = table.assign(
        nominal_gdp=nominal,
        oil_production=900 * noise[0],
        government_spending=0.25 * nominal * noise[1],
        oil_fund_transfers=0.1 * nominal * noise[2],
        budget_balance=-0.01 * nominal,
        fed_funds_rate=2.0,
        reserves=20_000.0 + 50 * np.arange(len(table)),
    )
    inflow = (
        0.04 * table.brent * table.oil_production - table.oil_fund_transfers / table.exchange_rate
    )
    return table.assign(oil_fund=50_000 + inflow.cumsum())


def _persistent(random, count, root, deviation):
    values = random.normal(0, deviation, count)
    for t in range(1, count):
        values[t] += root * values[t - 1]
    return values
