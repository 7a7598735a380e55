"""Writes the simulated Azerbaijani sample: `python scripts/simulate_azerbaijan.py`.

The cycles are a draw from the shipped model at its calibration. Levels, trends and seasons are
invented. Series that the model does not observe are simple functions of those that it does.
"""

import numpy as np
import pandas as pd

from macrodesk.arrays import Floats
from macrodesk.dsge.calibrated import calibrated_system
from macrodesk.families.dsge.model import load_model
from macrodesk.resources import SEED_DATA
from macrodesk.statespace.smoother import simulate

PERIODS = pd.period_range("2003Q1", "2014Q2", freq="Q", name="period")
SEED = 2003


def trend(first: float, percent_a_year: float) -> Floats:
    return first * (1 + percent_a_year / 100) ** (np.arange(len(PERIODS)) / 4)


def season(*factors: float) -> Floats:
    return np.resize(factors, len(PERIODS))


def simulated_sample() -> pd.DataFrame:
    model = load_model("azerbaijan_dsge").model
    system = calibrated_system(model)
    path = simulate(system, len(PERIODS), np.random.default_rng(SEED))
    gaps: dict[str, Floats] = dict(zip(model.variables, path.variables.T, strict=True))
    gaps |= zip(model.observables, path.observables(system).T, strict=True)

    def level(gap: str, first: float, percent_a_year: float) -> Floats:
        return trend(first, percent_a_year) * np.exp(gaps[gap])

    def price(rate: str, first: float, percent_a_year: float) -> Floats:
        return trend(first, percent_a_year) * np.exp(np.cumsum(gaps[rate]))

    cpi, deflator = price("inflation", 100, 6), price("home_inflation", 1, 6)
    manat, us_cpi = price("depreciation", 1, -2), price("foreign_inflation", 180, 2)
    non_oil, oil, brent = (
        level("output", 1200, 8),
        level("oil_output", 5000, 6),
        level("oil_price", 45, 8),
    )
    exports = 0.006 * oil * brent * manat
    harvest, spending = season(0.8, 0.97, 1.17, 1.06), season(0.93, 0.98, 1.02, 1.07)
    adjusted = {
        "real_gdp": (non_oil + 0.25 * oil, season(0.9, 0.98, 1.09, 1.03)),
        "real_non_oil_gdp": (non_oil, harvest),
        "real_tradable_gdp": (0.3 * non_oil, harvest),
        "real_non_tradable_gdp": (0.7 * non_oil, harvest),
        "nominal_gdp": (non_oil * deflator + exports, season(0.9, 0.98, 1.09, 1.03)),
        "nominal_non_oil_gdp": (non_oil * deflator, harvest),
        "consumption": (level("consumption", 10, 8) * cpi, spending),
        "investment": (level("total_investment", 6, 8) * cpi, spending),
        "government_spending": (level("gov_consumption", 2.5, 8) * cpi, spending),
        "exports": (exports, season(1.0)),
        "imports": (level("imports", 7, 8) * cpi, spending),
        "cpi": (cpi, season(1.015, 1.005, 0.985, 0.995)),
        "reserve_money": (level("money", 8, 14) * cpi, season(0.97, 0.99, 1.0, 1.04)),
    }
    columns: dict[str, Floats] = {}
    for name, (values, factors) in adjusted.items():
        columns |= {name: values * factors, f"{name}_sa": values}
    lending_rate = 18 + 400 * gaps["interest_rate"]
    columns |= {
        "oil_production": oil * season(1.0, 1.02, 1.0, 0.98),
        "nominal_wage": level("real_wage", 0.9, 8) * cpi * season(1.02, 1.0, 0.99, 0.99),
        "labour_force": trend(3800, 1.5),
        "net_foreign_assets": level("foreign_assets", 8, 14) * cpi,
        "government_deposits": -level("gov_deposits", 2, 14) * cpi,
        "oil_fund_assets": 700 + np.cumsum(0.2 * exports / manat),
        "oil_fund_transfers": level("fund_transfers", 3, 8) * cpi,
        "azn_per_usd": manat,
        # It starts late, as in the published data, so that the sample has a gap.
        "lending_rate": np.where(PERIODS.year < 2005, np.nan, lending_rate),
        "neer": 100 / manat,
        "neer_non_oil_imports": trend(100, 1) / manat,
        "partner_cpi": us_cpi * trend(0.7, 4),
        "brent": brent,
        "us_cpi": us_cpi,
        "policy_rate": lending_rate - 11,
    }
    return pd.DataFrame(columns, index=PERIODS)


if __name__ == "__main__":
    simulated_sample().to_csv(SEED_DATA / "data" / "azerbaijan_simulated.csv", float_format="%.6g")
