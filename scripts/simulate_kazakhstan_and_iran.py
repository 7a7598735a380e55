"""Writes two countries' simulated samples: `python -m scripts.simulate_kazakhstan_and_iran`.

The cycles are draws from the shipped models at the initial values of their estimation, with the
shock sizes below. Levels, trends and seasons are invented.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from macrodesk.arrays import Floats
from macrodesk.dsge.parameters import estimated_parameters
from macrodesk.dsge.state_space import ParameterisedStateSpace
from macrodesk.families.dsge.model import load_model
from macrodesk.resources import SEED_DATA
from macrodesk.statespace.conditioning import draw_future

_BURN_IN = 20


class Economy:
    """`unit` turns a model variable into a log deviation."""

    def __init__(
        self,
        name: str,
        defines: Mapping[str, str],
        span: tuple[str, str],
        unit: float,
        **sizes: float,
    ) -> None:
        model = load_model(name, defines=defines).model
        point = np.array([parameter.initial for parameter in estimated_parameters(model)])
        system = ParameterisedStateSpace(model, point).at(point)[0]
        deviations = np.array([sizes.get(shock, 0.0) for shock in model.shocks])
        system = replace(system, shock_covariance=np.diag(deviations**2))
        self.periods = pd.period_range(*span, freq="Q", name="period")
        random, rest = np.random.default_rng(self.periods[0].year), 0 * system.steady_state
        path = draw_future(system, rest, _BURN_IN + len(self.periods), random).variables
        self.gaps: dict[str, Floats] = dict(
            zip(model.variables, unit * path[_BURN_IN:].T, strict=False)
        )

    def level(self, gap: Floats, first: float, percent_a_year: float, *season: float) -> Floats:
        trend = first * (1 + percent_a_year / 100) ** (np.arange(len(gap)) / 4)
        return np.asarray(trend * np.exp(gap) * np.resize(season or (1.0,), len(gap)))

    def write(self, name: str, quarterly: dict[str, Floats], monthly: dict[str, Floats]) -> None:
        months = pd.period_range(
            self.periods[0].start_time, periods=3 * len(self.periods), freq="M"
        )
        # Each quarter's mean is its value.
        spread = {key: np.outer(v, [0.997, 1.0, 1.003]).ravel() for key, v in monthly.items()}
        for stem, table in (
            (name, pd.DataFrame(quarterly, self.periods)),
            (f"{name}_monthly", pd.DataFrame(spread, months.rename("period"))),
        ):
            table.to_csv(SEED_DATA / "data" / f"{stem}_simulated.csv", float_format="%.6g")


def kazakhstan() -> None:
    economy = Economy(
        "kazakhstan_dsge",
        {"oil_link": "1"},
        ("2010Q1", "2024Q4"),
        0.01,
        e_demand=0.008,
        e_consumption=0.005,
        e_productivity=0.006,
        e_foreign_inflation=0.4,
        e_foreign_demand=1.0,
        e_policy=0.08,
        e_foreign_rate=0.06,
        e_price=0.3,
        e_oil_price=12.0,
    )
    gaps, level = economy.gaps, economy.level
    quarterly = {
        "real_gdp": level(gaps["output"], 2500, 3.5, 0.88, 0.92, 1.0, 1.2),
        "real_household_spending": level(gaps["consumption"], 40, 3, 0.96, 0.98, 1.02, 1.04),
        "cpi": level(gaps["inflation"].cumsum(), 150, 7, 1.004, 1.002, 0.995, 0.999),
        "tonia": 12 + 400 * gaps["policy_rate"],
        "brent": level(gaps["oil_price"], 75, 0),
        "fed_funds_rate": 2.5 + 400 * gaps["foreign_rate"],
    }
    economy.write("kazakhstan", quarterly, {"reer": level(-gaps["real_exchange_rate"], 110, -1)})


def iran() -> None:
    economy = Economy(
        "iran_dsge_current",
        {},
        ("2004Q2", "2015Q4"),
        1.0,
        e_oil=0.1,
        e_exchange_rate=0.02,
        e_money=0.015,
        e_technology=0.02,
        e_public_investment=0.05,
        e_target=0.005,
        e_current_spending=0.05,
    )
    gaps, level = economy.gaps, economy.level
    quarterly = {
        "real_gdp_sa": level(gaps["output"], 95_000, 2),
        "goods_exports_sa": level(gaps["oil_revenue"], 15_000, 4),
    }
    monthly = {
        "cpi": level(gaps["inflation"].cumsum(), 20, 18, 1.006, 1.0, 0.994, 1.0),
        "irr_per_usd_official": level(gaps["exchange_rate"], 8_500, 11),
    }
    economy.write("iran", quarterly, monthly)


if __name__ == "__main__":
    kazakhstan()
    iran()
