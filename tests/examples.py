"""Small models and data that several tests use."""

import numpy as np
import pandas as pd

from macrodesk.dsge.calibrated import calibrated_system
from macrodesk.families.dsge.model import DsgeModel
from macrodesk.language.reader import read_model
from macrodesk.resources import SEED_DATA
from macrodesk.series.recipe import Recipe
from macrodesk.statespace.smoother import simulate

SIMULATED_AZERBAIJAN = SEED_DATA / "data/azerbaijan_simulated.csv"

OIL_MODEL = """
var oil (long_name='Oil price') gap (long_name='Output gap');
varexo e_oil e_gap;
parameters rho pass;
rho = 0.7; pass = 0.2;
model(linear);
    oil = rho*oil(-1) + e_oil;
    gap = 0.3*gap(+1) + 0.4*gap(-1) + pass*oil + e_gap;
end;
shocks; var e_oil; stderr 0.1; var e_gap; stderr 0.01; end;
varobs oil gap;
estimated_params;
    rho, beta_pdf, 0.5, 0.2;
    pass, normal_pdf, 0, 0.5;
    stderr e_oil, inv_gamma_pdf, 0.05, inf;
    stderr e_gap, inv_gamma_pdf, 0.02, inf;
end;
"""

OIL_RECIPE = """
frequency = "quarterly"
[observables.oil]
series = "brent"
steps = [{ step = "log" }, { step = "hp_gap", smoothing = 1600, trend = "flat" }]
[observables.gap]
series = "gdp"
steps = [{ step = "log" }, { step = "hp_gap", smoothing = 1600, trend = "drift" }]
[outputs.growth]
label = "GDP growth"
unit = "% on a year earlier"
observable = "gap"
measure = "year_on_year"
[outputs.brent]
label = "Brent"
unit = "US dollars a barrel"
observable = "oil"
shock = "e_oil"
[outputs.gdp]
label = "GDP"
unit = "Index"
observable = "gap"
"""


def simulated_observables(model, periods, seed=0):
    system = calibrated_system(model)
    values = simulate(system, periods, np.random.default_rng(seed)).observables(system)
    index = pd.period_range("2000Q1", periods=periods, freq="Q", name="period")
    return pd.DataFrame(values, index, list(model.observables))


def oil_table():
    """Simulated levels for 2000Q1 to 2014Q4."""
    gaps = simulated_observables(read_model(OIL_MODEL), 60)
    growth = 0.01 * np.arange(len(gaps))
    return pd.DataFrame({"brent": 80 * np.exp(gaps.oil), "gdp": 100 * np.exp(growth + gaps.gap)})


def var_table(periods=120, seed=0):
    """A VAR(2) in which nothing moves oil."""
    first = np.array([[0.6, 0, 0], [0.2, 0.5, -0.1], [0.1, 0.2, 0.3]])
    second = np.diag([0.0, -0.35, 0.3])
    impact = np.array([[2.0, 0, 0], [0.5, 1.0, 0], [0.2, 0.3, 0.5]])
    shocks = np.random.default_rng(seed).normal(size=(periods + 50, 3)) @ impact.T
    values = np.zeros_like(shocks)
    for t in range(2, len(values)):
        values[t] = [20, -3, -4] + first @ values[t - 1] + second @ values[t - 2] + shocks[t]
    index = pd.period_range("1980Q1", periods=periods, freq="Q", name="period")
    return pd.DataFrame(values[50:], index, ["oil", "growth", "inflation"])


def oil_model(recipe=OIL_RECIPE):
    return DsgeModel(read_model(OIL_MODEL), Recipe.from_toml(recipe, "recipe"))
