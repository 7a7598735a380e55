"""Writes FORSAZ's simulated sample: `python -m scripts.simulate_forsaz`.

The published coefficients are the paper's. The others, the shocks' sizes and the exogenous paths
are invented: round figures, with the signs that the paper describes.
"""

import numpy as np
import pandas as pd

from macrodesk.arrays import Floats
from macrodesk.equations import calendar
from macrodesk.equations.systems.engine import Engine, Scene
from macrodesk.equations.systems.history import History
from macrodesk.equations.systems.system import System, residual_of
from macrodesk.families.equation_system.model import load_system
from macrodesk.resources import SEED_DATA

SEED, FIRST, LAST, LEAD_IN = 1999, "1999Q1", "2016Q2", 12
# In the order of each equation's terms without a coefficient.
UNPUBLISHED = {
    "net_foreign_assets": (0.02, 0.2, 0.1, -0.15, -0.1, 0.25, -0.25, -0.25),
    "output_gap": (0.0, 0.5, 0.02, -0.01, 0.04, -0.02),
    "gov_consumption": (0.0, 0.3, 0.1, -0.1, -0.1, 0.5),
}
SIGMAS = {
    "net_foreign_assets": 0.05,
    "output_gap": 0.012,
    "gov_consumption": 0.04,
    "taxes": 0.09,
    "cpi": 0.02,
    "imports": 0.09,
}
AT_FIRST = {
    "output_gap": 0.0,
    "gov_consumption": 150.0,
    "non_oil_taxes": 150.0,
    "cpi": 95.0,
    "net_foreign_assets": 200.0,
    "imports": 450.0,
}


def exogenous_paths(periods: pd.PeriodIndex, random: np.random.Generator) -> pd.DataFrame:
    """An oil boom from 2005, and two devaluations in 2015."""
    years = np.asarray(periods.year + (periods.quarter - 1) / 4)

    def path(knots: dict[float, float], noise: float, persistence: float = 0.7) -> Floats:
        cycle = np.zeros(len(years))
        for t in range(1, len(years)):
            cycle[t] = persistence * cycle[t - 1] + noise * random.standard_normal()
        trend = np.interp(years, list(knots), np.log(list(knots.values())))
        return np.asarray(np.exp(trend + cycle))

    oil = path({1996: 3000, 2004.5: 4000, 2009: 11000, 2017: 10000}, 0.025)
    brent = path({1996: 20, 2003: 28, 2008: 90, 2014.5: 105, 2015.5: 50}, 0.1)
    manat = path({2014.75: 0.85, 2015: 1.05, 2015.5: 1.05, 2015.75: 1.5}, 0.004)
    potential = path({1996: 800, 2003: 1200, 2014: 3400, 2017: 3700}, 0.0)
    table = {
        "potential_output": potential,
        "oil_production": oil,
        "brent": brent,
        "azn_per_usd": manat,
        "neer_others": path({2014.75: 100, 2015: 92, 2015.5: 92, 2015.75: 75}, 0.025, 0.9),
        "partner_cpi": path({1996: 80, 2017: 260}, 0.006, 0.9),
        "us_cpi": path({1996: 90, 2017: 140}, 0.003, 0.9),
        "exports": (0.005 * oil * brent + 0.1 * potential) * path({1996: 1}, 0.05),
        "budget_investment": path({1996: 15, 2003: 40, 2012: 1300, 2017: 1100}, 0.15),
        "oil_taxes": 0.0003 * oil * brent * manat,
        "net_domestic_assets": path({1996: 20, 2017: 600}, 0.1),
    }
    return pd.DataFrame(table, periods)


def true_coefficients(system: System, start: pd.DataFrame) -> tuple[Floats, Floats]:
    """And the values at the start, where each long-run constant puts its gap at zero."""
    coefficients = np.zeros(len(system.places))
    for name, equation in system.equations.items():
        invented = iter(UNPUBLISHED.get(name, ()))
        for term in equation.formula.terms if equation.formula else ():
            value = next(invented, 0.0) if term.given is None else term.given
            coefficients[system.places[name, term.node]] = value
    for _ in range(2):
        history = History(system, start, coefficients)
        history.derive(lambda equation: equation)
        for equation in system.of_kind("long_run"):
            gap = history.table.column(equation.variable)[LEAD_IN - 1]
            coefficients[system.places[equation.variable, system.algebra.one]] += gap
    return coefficients, history.values()


def simulated_variables(last: str = LAST, seed: int = SEED) -> pd.DataFrame:
    system, random = load_system("forsaz").system, np.random.default_rng(seed)
    periods = pd.period_range(pd.Period(FIRST) - LEAD_IN, last, name="period")
    start = exogenous_paths(periods, random).assign(**AT_FIRST)
    coefficients, values = true_coefficients(system, start)
    slots = system.algebra.slots
    for name, sigma in SIGMAS.items():
        values[slots[residual_of(name)]] = sigma * random.standard_normal(len(periods))
    solved = Engine(system, coefficients).solve(Scene(periods, values, LEAD_IN))
    names = [name for name in system.series if not calendar.kind_of(name)]
    return pd.DataFrame({name: solved[slots[name]] for name in names}, periods)[LEAD_IN:]


def as_published(true: pd.DataFrame) -> pd.DataFrame:
    """Under the names and in the units that the recipe expects."""
    adjusted = {
        "real_non_oil_gdp_sa": true.non_oil_gdp,
        "government_spending_sa": true.gov_consumption,
        "cpi_sa": true.cpi,
        "reserve_money_sa": true.money,
        "exports_sa": true.exports * true.azn_per_usd,
        "imports_sa": true.imports * true.azn_per_usd,
        "oil_production": true.oil_production * np.resize([0.98, 1.02, 1.02, 0.98], len(true)),
    }
    same = ["budget_investment", "non_oil_taxes", "oil_taxes", "net_foreign_assets", "azn_per_usd"]
    return pd.DataFrame(adjusted).join(true[[*same, "neer", "partner_cpi", "brent", "us_cpi"]])


if __name__ == "__main__":
    sample = as_published(simulated_variables())
    sample.to_csv(SEED_DATA / "data/forsaz_simulated.csv", float_format="%.6g", lineterminator="\n")
