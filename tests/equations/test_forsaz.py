import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import fsolve

import macrodesk as md
from macrodesk.resources import SEED_DATA
from scripts import simulate_forsaz

SAMPLE = SEED_DATA / "data/forsaz_simulated.csv"


@pytest.fixture(scope="module")
def fit():
    return md.estimate(md.load_system("forsaz"), md.read_file(SAMPLE))


def misses(v, b):
    """The paper's equations in its own logs, at the last row of `v`. `b` has our estimates."""
    p, star, e, y = (np.log(v[n]) for n in ("cpi", "partner_cpi", "azn_per_usd", "gdp"))
    t, im, m, neer = (np.log(v[n]) for n in ("taxes", "imports", "money", "neer"))
    budget, g = np.log(v["budget"]) - p, np.log(v["gov_consumption"]) - p
    gap, rer, hundred = (
        np.log(v["non_oil_gdp"] / v["potential_output"]),
        p + neer - star,
        np.log(100),
    )

    def d(x, lag=0):
        return x[-1 - lag] - x[-2 - lag]

    mu_m = m[-2] - p[-2] + hundred - b["money_gap"][0] - 2.1 * y[-2] + 4 * 1.9 * d(p, 1)
    mu_g = budget + hundred - b["budget_gap"][0] - 1.6 * y
    mu_t, mu_p = t - b["tax_gap"][0] - 1.4 * y, rer - b["real_exchange_gap"][0]
    mu_im = im - star + hundred - b["import_gap"][0] - 0.4 * y - 0.9 * rer
    nfa, trade = np.log(v["net_foreign_assets"]) - e, np.log(v["exports"]) - im
    non_oil_t = np.log(v["non_oil_taxes"]) - p
    now = {name: path[-1] for name, path in v.items()}
    oil_taxes = now["oil_taxes"] / (now["brent"] * now["azn_per_usd"]) * 54.4 * 0.95
    return [
        now["gdp"] - now["non_oil_gdp"] - now["oil_production"] * 7.33 / 1000 * 54.4 * 0.95,
        now["taxes"] - now["non_oil_taxes"] / now["cpi"] * 100 - oil_taxes,
        now["budget"] - now["gov_consumption"] - now["budget_investment"],
        now["neer"] - now["neer_others"] ** 0.94 * (0.913 / now["azn_per_usd"] * 100) ** 0.06,
        now["money"] - now["net_foreign_assets"] - now["net_domestic_assets"],
        d(nfa) - np.dot(b["net_foreign_assets"][:5], [1, d(nfa, 1), d(trade), mu_m, mu_p[-2]]),
        gap[-1] - np.dot(b["output_gap"], [1, gap[-2], mu_m, mu_p[-2], d(budget), d(non_oil_t)]),
        d(g) - np.dot(b["gov_consumption"], [1, d(y, 1), d(t, 3), mu_g[-2], 0, d(y)]),
        0.42 * d(t, 3)
        + 0.19 * d(t, 4)
        + 0.61 * d(y, 1)
        + 0.73 * d(y, 2)
        + 0.81 * d(y, 3)
        - 1.26 * d(y, 4)
        - 0.25 * d(budget)
        + 0.59 * d(budget, 4)
        - 0.42 * mu_t[-2]
        - d(t),
        0.23 * d(p, 1)
        + 0.017 * d(np.log(v["budget_investment"]) - p)
        + 0.86 * d(star, 2)
        - 0.59 * d(star, 4)
        - 0.24 * d(neer)
        + 0.09 * d(m, 1)
        - 0.025 * mu_p[-4]
        - d(p),
        0.18 * d(im - star, 4)
        + 0.98 * d(rer, 3)
        - 0.96 * d(rer, 4)
        + 0.07 * d(budget, 2)
        + 0.11 * d(budget, 3)
        + 0.39 * d(np.log(v["brent"] / v["us_cpi"]), 1)
        - 0.19 * mu_im[-2]
        - d(im - star),
    ]


def test_the_solution_is_that_of_the_papers_equations_written_out(fit):
    system = fit.fitted.system
    b = {e.variable: [c.value for c in e.coefficients] for e in fit.equations.equations}
    unknown = [n for n in system.equations if not n.endswith(("_gap", "_growth", "_inflation"))]
    v = {name: fit.fitted.row(name) for name in (*unknown, *system.exogenous)}
    for _ in range(8):
        v = {
            n: np.append(x, x[-1] * (1 + (system.describe(n).growth or 0) / 100) ** 0.25)
            for n, x in v.items()
        }

        def at(point, v=v):
            for name, value in zip(unknown, point, strict=True):
                v[name][-1] = value
            return misses(v, b)

        at(fsolve(at, [v[name][-1] for name in unknown], xtol=1e-12))
    found = fit.simulate(md.SimulationSettings(periods=8)).variables
    for name in unknown:
        assert_allclose(found[name].path, v[name][-8:], rtol=1e-9, err_msg=name)


@pytest.mark.parametrize("method", ["newton", "broyden"])
def test_the_historical_residuals_return_the_data(fit, method):
    found = fit.simulate(md.SimulationSettings(residuals="historical", solver={"method": method}))
    assert (found.periods[0], found.periods[-1]) == ("2000Q2", "2016Q2")
    for name, each in found.variables.items():
        assert_allclose(each.path, each.actual, rtol=0, atol=1e-8, err_msg=name)


@pytest.mark.parametrize(
    ("change", "doubt"),
    [
        ({"variable": "oil_production", "values": [9000, 0]}, "is set to 0 in 2016Q4"),
        ({"variable": "oil_taxes", "values": [-150], "how": "percent"}, "Oil taxes is set to -"),
        ({"variable": "oil_production", "values": [-50], "how": "percent"}, None),
    ],
)
def test_a_positive_series_that_is_set_to_zero_or_less_gets_a_warning(fit, change, doubt):
    found = fit.simulate(md.SimulationSettings(periods=2, paths=[change]))
    doubts = [each for each in found.warnings if "positive throughout" in each]
    assert [doubt in each for each in doubts] == [True] * bool(doubt)


def test_a_forecast_warns_of_a_halt_in_that_scenario_alone(fit):
    halt = {"name": "halt", "conditions": [{"variable": "oil_production", "values": [0]}]}
    found = fit.forecast(md.ForecastSettings(horizon=2, draws=100, scenarios=[halt])).scenarios
    assert [n for n, each in found.items() if "set to 0" in str(each.warnings)] == ["halt"]


def test_a_condition_at_the_ragged_edge_holds_in_every_draw():
    table = md.read_data(SAMPLE)
    table.loc[table.index[-1], [name for name in table if name.startswith("cpi")]] = np.nan
    fit, last = md.estimate(md.load_system("forsaz"), table), str(table.index[-1])
    dear = {"variable": "cpi_inflation", "start": last, "values": [9, 10]}
    settings = md.ForecastSettings(draws=100, scenarios=[{"name": "dear", "conditions": [dear]}])
    found = fit.forecast(settings)
    assert found.variables["cpi_inflation"].periods[0] == last
    bands = found.scenarios["dear"].bands["cpi_inflation"]
    assert_allclose([bands.p05[:2], bands.p95[:2]], [[9, 10]] * 2)


def test_brent_alone_leads_to_the_projection_model_and_a_weak_instrument_is_refused(fit):
    weak = {"variable": "cpi_inflation", "values": [25], "shocks": ["budget_investment"]}
    scenarios = [
        {"name": "oil", "conditions": [{"variable": "brent", "values": [40]}]},
        {"name": "weak", "conditions": [weak]},
    ]
    found = fit.preview(md.ForecastSettings(scenarios=scenarios))
    assert "oil_exporter_qpm is the one to ask" in found.scenarios["oil"].warnings[0]
    assert "(Budget investment) that is too weak" in found.scenarios["weak"].refusal
    assert found.conditionable["brent"].unit == "US dollars a barrel"


def test_each_coefficient_says_where_it_comes_from(fit):
    sources = {e.variable: {c.source for c in e.coefficients} for e in fit.equations.equations}
    assert sources["cpi"] == {"published", "imposed"}
    assert sources["taxes"] == sources["imports"] == {"published"}
    assert sources["money_gap"] == {"published", "estimated"}
    assert sources["output_gap"] == sources["net_foreign_assets"] == {"estimated"}


def test_the_long_run_follows_from_the_elasticities(fit):
    found = fit.convergence(md.ConvergenceSettings(periods=1200))
    growth = {name: found.variables[name].long_run for name in ("cpi", "gdp", "money", "imports")}
    expected = {
        "cpi": 4,
        "gdp": 2,
        "money": 104 * 1.02**2.1 - 100,
        "imports": 104 * 1.02**0.4 - 100,
    }
    assert growth == pytest.approx(expected, abs=0.01)
    assert found.converged


def test_estimation_recovers_the_coefficients_that_made_the_data():
    """The output gap is left out: the paper's instrument for taxes holds the gap itself."""
    system = md.load_system("forsaz").system
    true = simulate_forsaz.simulated_variables("2150Q4", seed=7)
    model = type(md.load_system("forsaz"))(system)
    found = {e.variable: e.coefficients for e in md.estimate(model, true).equations.equations}
    for name in ("net_foreign_assets", "gov_consumption"):
        for each, value in list(zip(found[name], simulate_forsaz.UNPUBLISHED[name], strict=True))[
            1:
        ]:
            assert abs(each.value - value) < 3 * each.std_error, (name, each.term)


def test_the_shipped_sample_is_the_scripts():
    made = simulate_forsaz.as_published(simulate_forsaz.simulated_variables())
    assert_allclose(pd.read_csv(SAMPLE, index_col=0), made, rtol=1e-5)


def test_without_taxes_the_published_equation_stands_and_says_so():
    data = md.read_data(SAMPLE).drop(columns=["non_oil_taxes", "oil_taxes"])
    data = data.rename(columns={"budget_investment": "oil_fund_transfers"})
    estimation = md.estimate(md.load_system("forsaz", coefficients="estimated"), data)
    found = {e.variable: e.coefficients for e in estimation.equations.equations}
    assert {each.source for each in (*found["taxes"], *found["tax_gap"])} == {"published"}
    assert [c.term for c in found["gov_consumption"] if c.source == "left out"] == [
        "dlog(taxes(-3))"
    ]
    told = " ".join(estimation.summary.warnings)
    assert all(words in told for words in ("no 'budget_investment'", "no taxes", "is not data"))
    assert_allclose(estimation.fitted.row("e_taxes")[5:], 0, atol=1e-12)
    assert "non_oil_tax_growth" not in estimation.forecast(md.ForecastSettings(draws=100)).variables


def test_the_published_series_are_tracked_and_pooled_with_the_dsge_models_recipe(shared_data):
    data, model = md.read_file(shared_data / "azerbaijan_quarterly.csv"), md.load_system("forsaz")
    found = md.estimate(model, data).simulate(md.SimulationSettings(residuals="historical"))
    assert max(each.rmse for each in found.variables.values() if each.rmse is not None) < 1e-9
    rival = md.load_var(md.Bvar(variables=["output", "inflation"]), "azerbaijan_dsge")
    asked = md.EvaluationSettings(
        first_origin="2019Q3", horizons=[1], paths=200, variables=["cpi_inflation"]
    )
    evaluation = md.evaluate({"forsaz": model, "bvar": rival}, data, asked, end="2019Q4")
    assert evaluation.variables["cpi_inflation"].scores["pool"][0].count == 1
    assert "keeps its published coefficients" in " ".join(evaluation.warnings)
