"""A small linear economy, whose solution has a closed form."""

import numpy as np
import pandas as pd

from macrodesk.equations.systems.reader import read_system
from macrodesk.families.equation_system.model import SystemModel

TEXT = """
title 'A small economy';
equation consumption ~ 1 + consumption(-1) + [income ~ spending + income(-1) + rate(-1)];
equation investment ~ 1 + income(-1) + rate(-1);
identity income = consumption + investment + spending;
identity growth = 100 * (income / income(-1) - 1);
variable spending with growth=0;
variable rate with growth=0, unit='% a year';
"""
TRUTH = {"consumption": (20, 0.3, 0.4), "investment": (10, 0.1, -2)}


def next_of(consumption, income, rate, spending, truth=TRUTH, shocks=(0, 0)):
    """Consumption, investment and income, from the last period's first three."""
    (a, habit, share), (b, accelerator, cost) = truth.values()
    investment = b + accelerator * income + cost * rate + shocks[1]
    fixed = a + habit * consumption + shocks[0]
    income = (fixed + investment + spending) / (1 - share)
    return fixed + share * income, investment, income


def economy(count=120, seed=3):
    random, rows = np.random.default_rng(seed), [(200.0, 35.0, 295.0, 60.0, 3.0)]
    for _ in range(count - 1):
        consumption, _, income, _, rate = rows[-1]
        spending, shocks = 60 + 6 * random.standard_normal(), random.standard_normal(2)
        solved = next_of(consumption, income, rate, spending, shocks=(2 * shocks[0], shocks[1]))
        rows.append((*solved, spending, 3 + random.uniform(-1, 1)))
    columns = ["consumption", "investment", "income", "spending", "rate"]
    return pd.DataFrame(rows, pd.period_range("1990Q1", periods=count, freq="Q"), columns)


def system(text=TEXT):
    return SystemModel(read_system(text, "test.eqs"))
