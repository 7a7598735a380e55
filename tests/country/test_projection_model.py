import numpy as np
import pytest

import macrodesk as md
from macrodesk.country.proposal import propose
from macrodesk.errors import DataError, ScenarioError
from macrodesk.families.from_files import ForecastRequest
from macrodesk.series.databank import OWN, Databank
from tests.command import macrodesk
from tests.country.economy import by_quarter, with_accounts

QPM = "oil_exporter_qpm"
SHIPPED = ["brent_40", "brent_120", "devaluation_20", "rate_up_1", "transfers_down_20"]
CHEAP = [{"variable": "brent", "values": [40], "hold": True}]


def fitted(table, model=QPM, **more):
    request, datasets = ForecastRequest(model=model, **more), {"": Databank.of(table).dataset(OWN)}
    return request.estimate(request.country(propose(datasets)), datasets)


@pytest.fixture(scope="module")
def floating():
    return fitted(with_accounts())


def previewed(model, *scenarios, **more):
    settings = ForecastRequest(
        scenarios=[each if isinstance(each, str) else md.Scenario(**each) for each in scenarios]
    ).settings()
    return model.preview(settings.model_copy(update=more))


def test_the_shipped_scenarios_have_the_usual_signs(floating):
    found = previewed(floating, *SHIPPED).scenarios
    signs = {
        "brent_40": {"gdp_growth": -1, "cpi_inflation": 1, "exchange_rate": 1, "oil_fund": -1},
        "brent_120": {"gdp_growth": 1, "exchange_rate": -1, "oil_fund": 1},
        "devaluation_20": {"cpi_inflation": 1, "policy_rate": 1, "budget_balance": 1},
        "rate_up_1": {"output_gap": -1, "cpi_inflation": -1, "exchange_rate": -1},
        "transfers_down_20": {"gdp_growth": -1, "government_spending": -1, "oil_fund": 1},
    }
    assert {
        s: {n: np.sign(found[s].difference[n][3]) for n in own} for s, own in signs.items()
    } == signs


def test_the_accounts_identities_hold():
    found = previewed(fitted(with_accounts(), regime="peg"), "brent_40", near_term=())
    paths = {name: np.array(path) for name, path in found.scenarios["brent_40"].paths.items()}
    fund, reserves = (
        np.append(found.variables[n].history[-1], paths[n]) for n in ("oil_fund", "reserves")
    )
    flow = paths["oil_revenue"] - paths["oil_fund_transfers"] / paths["exchange_rate"]
    interest = (fund[1:] - flow) / fund[:-1]
    assert interest == pytest.approx((reserves[1:] + paths["currency_sales"]) / reserves[:-1])
    assert 400 * (interest - 1) == pytest.approx(2.2, abs=0.3)
    assert np.ptp(paths["oil_revenue"] / paths["brent"] / paths["oil_production"]) < 1e-12


def test_a_peg_from_a_date_holds_the_rate_and_costs_reserves(floating):
    pegged = {"name": "peg", "conditions": CHEAP, "regime": {"to": "peg", "start": "2025Q3"}}
    same = {"name": "same", "conditions": CHEAP, "regime": {"to": "float", "start": "2025Q3"}}
    floor = {"variable": "reserves", "below": 20_000}
    settings = md.ForecastSettings(
        horizon=12,
        draws=200,
        events=[floor],
        scenarios=[pegged, same, {"name": "oil", "conditions": CHEAP}],
    )
    found = floating.forecast(settings).scenarios
    peg, oil = found["peg"].bands, found["oil"].bands
    for name, bands in oil.items():
        assert found["same"].bands[name].p95 == pytest.approx(bands.p95, rel=1e-6, abs=1e-6)
        assert peg[name].median[:2] == pytest.approx(bands.median[:2], rel=1e-6, abs=1e-6)
    assert peg["exchange_rate"].p95[1:] == pytest.approx([peg["exchange_rate"].p95[1]] * 11)
    assert peg["cpi_inflation"].median[-1] < oil["cpi_inflation"].median[-1]
    assert found["oil"].chances[0].at_any_time == 0 and found["peg"].chances[0].at_any_time > 0.5


def test_its_first_quarters_are_the_pools_and_its_long_run_the_analysts():
    table = by_quarter()
    pool, qpm = (
        md.forecast(table, model=name, inflation_target=4, horizon=60) for name in ("pool", QPM)
    )
    ours, theirs = (each.scenarios["baseline"].bands for each in (qpm, pool))
    for name in ("gdp_growth", "cpi_inflation"):
        assert ours[name].median[:2] == pytest.approx(theirs[name].median[:2], abs=0.1)
    assert ours["cpi_inflation"].median[-1] == pytest.approx(4, abs=0.3)


def test_a_block_drops_out_with_its_data():
    model = fitted(by_quarter()[["real_gdp", "cpi"]])
    found = previewed(model)
    assert {
        "gdp_growth",
        "output_gap",
    } <= found.variables.keys() and "reserves" not in found.variables
    with pytest.raises(ScenarioError, match="no series has the role exchange_rate"):
        previewed(model, {"name": "peg", "regime": {"to": "peg"}})
    with pytest.raises(ScenarioError, match="a series in that role"):
        previewed(model, "transfers_down_20")


def test_a_poor_harvest_raises_headline_inflation_by_the_share_of_food():
    table = by_quarter()
    noise = np.random.default_rng(1).normal(0, 0.01, len(table))
    model = fitted(table.assign(food_cpi=table.cpi * np.exp(noise.cumsum())))
    dear = {"variable": "food_inflation", "how": "add", "values": [5]}
    change = previewed(model, {"name": "dear", "conditions": [dear]}).scenarios["dear"].difference
    assert change["cpi_inflation"][0] == pytest.approx(0.4 * 5, abs=0.4)


def test_its_coefficients_can_be_estimated_but_for_those_that_are_set():
    form = md.OilExporterQpm(estimate=True, parameters={"smoothing": 0.7})
    rows = {
        each.name: each for each in md.estimate(md.load_var(form), by_quarter()).summary.parameters
    }
    assert rows["smoothing"].mean == 0.7 and "estimated" not in rows["smoothing"].label
    # The economy was simulated with a pass-through of 0.1, and the prior's mean is 0.14.
    assert "estimated" in rows["pass_through"].label and 0.05 < rows["pass_through"].mean < 0.13


def test_what_it_cannot_take_is_named():
    with pytest.raises(DataError, match=r"no parameter 'smothing'\. Did you mean 'smoothing'"):
        md.load_var(md.OilExporterQpm(parameters={"smothing": 0.5}))
    with pytest.raises(ScenarioError, match="oil_exporter_qpm, does"):
        md.forecast(
            by_quarter(), model="arima", scenarios=[md.Scenario(name="x", regime={"to": "peg"})]
        )


def test_the_commands_take_it_by_name(tmp_path):
    with_accounts().to_csv(tmp_path / "data.csv")
    ran = macrodesk(
        "forecast",
        tmp_path / "data.csv",
        "--model",
        QPM,
        "--regime",
        "managed",
        "--scenario",
        "rate_up_1",
        "--out",
        tmp_path,
    )
    assert "Budget balance" in ran.stdout and "Output gap" in (tmp_path / "report.html").read_text()
    assert "e_devaluation" in macrodesk("irf", QPM, "--json").stdout


def test_azerbaijans_answers_are_of_a_credible_size(shared_data):
    model = fitted(md.read_data(shared_data / "azerbaijan_quarterly.csv"))
    found = {name: each.difference for name, each in previewed(model, *SHIPPED).scenarios.items()}
    assert 3 < found["devaluation_20"]["cpi_inflation"][3] < 8
    assert -4 < found["transfers_down_20"]["non_oil_gdp_growth"][3] < -0.5
    assert found["brent_40"]["reserves"][3] < 0 and found["brent_40"]["exchange_rate"][
        3
    ] == pytest.approx(0, abs=1e-6)
