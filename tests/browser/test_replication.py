import json

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.command import macrodesk

# Every exercise is done, with three samples for stability and two estimates in each evaluation.
FEWER_ESTIMATES = """
from macrodesk.replication import dsge
paper = dsge.replication_of("azerbaijan_dsge")
fewer = {"stability": paper.stability.model_copy(update={"step": 7})}
dsge.replication_of = lambda _: paper.model_copy(update=fewer)
dsge._QUICK_REESTIMATION = 6
"""


@pytest.fixture(scope="module")
def out(request, tmp_path_factory):
    """Replicates on the published data where it is at hand, and on the simulated sample if not."""
    published = request.config.rootpath.parent / "shared/data/azerbaijan_quarterly.csv"
    folder = tmp_path_factory.mktemp("replication")
    data = ["--data", published] if published.exists() else []
    command = ["replicate", "azerbaijan_dsge", *data, "--quick", "--out", folder]
    macrodesk(*command, one_search=True, prelude=FEWER_ESTIMATES, fresh=True)
    return folder


def test_the_forecast_table(out):
    table = pd.read_csv(out / "forecast.csv")
    assert list(table.columns) == ["scenario", "variable", "period", "median", "p05", "p95"]
    assert list(table.period.unique()) == ["2014Q3", "2014Q4", *(f"2015Q{q}" for q in range(1, 5))]
    table = table.set_index(["scenario", "variable", "period"]).sort_index()
    for price in (40, 120):
        brent = table.loc[(f"brent_{price}", "brent")].to_numpy().T
        np.testing.assert_allclose(brent, [[114, 114, *[price] * 4]] * 3, rtol=1e-10)
    for variable in ("non_oil_gdp_growth", "cpi_inflation"):
        low, high = (table.loc[(name, variable, "2015Q4")] for name in ("brent_40", "brent_120"))
        assert low.p05 < low["median"] < high["median"] < high.p95


def test_the_exported_observables_are_a_data_file(out):
    ran = macrodesk("loglik", "azerbaijan_dsge", "--data", out / "observables.csv", "--json")
    assert np.isfinite(json.loads(ran.stdout)["log_posterior"])
    assert len(pd.read_csv(out / "observables.csv")) == 46


def test_the_report_draws_every_chart_with_no_network(out, page, photograph):
    page.goto((out / "report.html").as_uri())
    expect(page.locator(":not(details) > .chart.js-plotly-plot")).to_have_count(30)
    titles = ["stability", "Moments to 2014Q2", "Moments to 2010Q4", "Single series", "as in the"]
    for title in (*titles, "without looking ahead"):
        expect(page.get_by_role("heading", name=title)).to_be_visible()
    expect(page.get_by_role("row", name="Real reserve money, as modelled DSGE")).to_contain_text(
        "(4.15)"
    )
    page.get_by_text("Around the mode", exact=True).click()
    expect(page.locator("details[open] .js-plotly-plot")).to_be_visible()
    expect(page.get_by_text("2003Q1 to 2014Q2")).to_be_visible()
    expect(page.get_by_role("row", name="Habit")).to_contain_text("0.06 to 0.33")
    photograph("report")
