import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.pages import button, drawn, link, median, visit
from tests.examples import OIL_MODEL, OIL_RECIPE
from tests.service.desk import BVAR, DATA, ok, upload


@pytest.mark.parametrize(
    ("frequency", "last", "future"),
    [("monthly", "2014-12", ["2015-01", "2015-02"]), ("annual", "2014", ["2015", "2016"])],
)
def test_a_model_that_is_not_quarterly_has_its_own_periods(
    server, page, audit, frequency, last, future
):
    name = f"simulated_national_accounts_{frequency}"
    recipe = OIL_RECIPE.replace("quarterly", frequency)
    model = ok(server.api.post("/models", json={"name": name, "text": OIL_MODEL, "recipe": recipe}))
    table = DATA.set_axis(pd.period_range(end=pd.Period(last), periods=len(DATA), name="period"))
    request = {"kind": "estimation", "model_version_id": model["id"], "form": BVAR}
    request |= {"vintage_id": upload(server.api, table, name), "forecast": {"draws": 100}}
    run = server.finished(ok(server.api.post("/runs", json=request))["id"])["id"]

    visit(page, server)
    dataset = page.get_by_role("listitem").get_by_role("link", name=name, exact=True)
    expect(dataset).to_be_visible()
    audit(f"overview_{frequency}")
    page.goto(f"{server.address}/runs/{run}")
    assert list(median(page, "Brent: Baseline"))[1:3] == future

    link(page, "Try other assumptions").click()
    button(page, "Set a path for Brent").click()
    page.get_by_label(f"Values from {future[0]}").fill("70 60")
    preview = [each for each in drawn(page, "Preview") if each["name"] == "Baseline"][1]
    assert (preview["x"][1:3], preview["y"][1:3]) == (future, pytest.approx([70, 60]))
    audit(f"studio_{frequency}")
