"""Simulated data for the nowcasts, and the same model in statsmodels."""

import numpy as np
import pandas as pd

from macrodesk.nowcasting.factor_model import QUARTER, FactorModel

MONTHS = pd.period_range("2008-01", "2025-03", freq="M", name="period")


def factor_data(series, months, seed=0, blocks=1):
    """Monthly series and then a quarterly one. The first block holds all, any other some."""
    random = np.random.default_rng(seed)
    loads = np.ones((series + 1, blocks), bool)
    loads[:-1, 1:] = np.arange(series)[:, None] % max(blocks - 1, 1) == np.arange(blocks - 1)
    loadings = random.uniform(0.3, 0.7, loads.shape) * loads
    roots = np.append(np.full(blocks, 0.6), random.uniform(-0.4, 0.5, series + 1))
    paths = random.normal(0, 0.7, (months + 50, len(roots)))
    for t in range(1, len(paths)):
        paths[t] += roots * paths[t - 1]
    data = paths[:, :blocks] @ loadings.T + paths[:, blocks:]
    data[:, -1] = np.convolve(data[:, -1], QUARTER)[: len(data)] / 5
    data = data[50:]
    data[np.arange(months) % 3 < 2, -1] = np.nan
    return data, loads


def in_statsmodels(data, loads, lags=1, quarterly=1):
    from statsmodels.tsa.statespace.dynamic_factor_mq import DynamicFactorMQ

    table = pd.DataFrame(data, pd.period_range("2000-01", periods=len(data), freq="M"))
    table.columns = [f"s{i}" for i in table]
    factors = {
        n: [f"f{j}" for j in np.flatnonzero(own)] for n, own in zip(table, loads, strict=True)
    }
    count = data.shape[1] - quarterly
    return DynamicFactorMQ(table, count, factors, lags, standardize=False)


def parameters_of(model: FactorModel, theirs):
    r, values = len(model.covariance), {}
    for i, row in enumerate(model.loadings):
        values |= {f"loading.f{j}->s{i}": row[j] for j in range(r)}
        values |= {f"L1.eps_{kind}.s{i}": model.roots[i] for kind in "MQ"}
        values[f"sigma2.s{i}"] = model.variances[i]
    for j in range(r):
        values |= {f"L{k + 1}.f{j}->f{j}": a for k, a in enumerate(model.autoregression[j, j::r])}
    for place, block in enumerate(theirs._s.factor_blocks):
        j = int(block.factor_names[0][1:])
        values[f"fb({place}).cov.chol[1,1]"] = model.covariance[j, j] ** 0.5
    return np.array([values[name] for name in theirs.param_names])


def economy(seed=0, indicators=4):
    """GDP by quarter to 2024Q4, and by month to 2025-03: prices, industry and noisier series."""
    random = np.random.default_rng(seed)
    cycle = random.normal(0, 0.6, len(MONTHS))
    for t in range(1, len(cycle)):
        cycle[t] += 0.4 * cycle[t - 1]
    changes = {"gdp": 0.25 + 0.6 * cycle + random.normal(0, 0.1, len(cycle))}
    changes["cpi"] = random.normal(0.4, 0.2, len(cycle))
    for place in range(indicators):
        name = ("industry", "retail", "freight", "power")[place] if place < 4 else f"x{place}"
        changes[name] = 0.2 + cycle + random.normal(0, 0.25 if not place else 1.0, len(cycle))
    table = 100 * np.exp(pd.DataFrame(changes, MONTHS).cumsum() / 100)
    gdp = table.pop("gdp")
    whole = gdp.groupby(gdp.index.asfreq("Q")).sum().to_frame("real_gdp")
    return whole[:"2024Q4"], table
