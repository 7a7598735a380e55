import xml.etree.ElementTree as xml

import pytest
from playwright.sync_api import expect

from tests.browser.pages import button, downloaded, drawn, field, link, rows_of, visit
from tests.service.desk import CHEAP, ok

TITLE = '=1+1 <img src=x onerror="alert(1)"> %{y} Şəki Цены تورم'


def test_a_chart_downloads_with_its_title_and_source_and_text_stays_text(server, page, oil):
    forecast = {"draws": 100, "scenarios": [CHEAP | {"title": TITLE}]}
    request = {"kind": "forecast", "estimation_id": oil[1]["id"], "forecast": forecast}
    run = server.finished(ok(server.api.post("/runs", json=request))["id"])["id"]
    visit(page, server, f"/runs/{run}")
    name = "GDP growth: all scenarios"
    drawn(page, name)
    chart = page.get_by_role("figure", name=name)
    expect(chart.locator(".legendtext").last).to_have_text(TITLE)
    assert rows_of(downloaded(page, button(chart, "Data")))[-1]["series"] == f"'{TITLE}"

    drawn(page, f"GDP growth: {TITLE}")
    fan = page.get_by_role("figure", name=f"GDP growth: {TITLE}")
    words = " ".join(xml.parse(downloaded(page, button(fan, "SVG")).path()).getroot().itertext())
    for text in (TITLE, "% on a year earlier", "2014Q1", "BVAR on oil, version 1; oil, vintage 1"):
        assert text in words
    picture = downloaded(page, button(fan, "PNG")).path().read_bytes()
    assert (picture[1:4], int.from_bytes(picture[16:20])) == (b"PNG", 1440)
    rows = rows_of(downloaded(page, button(fan, "Data")))
    bands = server.api.get(f"/runs/{run}/forecast").json()["scenarios"]["cheap"]["bands"]["growth"]
    for series, key in (("20th percentile", "p20"), ("Median", "median")):
        assert [float(row["y"]) for row in rows if row["series"] == series][1:] == bands[key]
    expect(page.locator("main img")).to_have_count(0)


def test_estimations_are_overlaid_and_compared(server, page, audit, oil):
    dsge, bvar = (run["id"] for run in oil)
    visit(page, server, f"/runs/{dsge}/responses")
    link(page, "Overlay other models").click()
    field(page, "Add an estimation…").select_option(str(bvar))
    page.reload()
    lines = [each for each in drawn(page, "Responses compared") if "," not in each["name"]]
    for line, run in zip(lines[:2], (dsge, bvar), strict=True):
        bands = server.api.get(f"/runs/{run}/responses").json()["bands"]["e_oil"]["oil"]
        assert line["y"] == pytest.approx(bands["median"])
    audit("overlay")
    button(page, "Forecasts").click()
    drawn(page, "Baselines compared")
    audit("baselines")
    button(page, "Volatility and settling").click()
    assert len(drawn(page, "Dynamics compared")) == 2
    audit("dynamics")
    button(page, "Parameters").click()
    expect(page.get_by_text("no parameter of the same name")).to_be_visible()


def test_a_run_is_repeated_and_listed(server, page, audit, oil):
    visit(page, server, f"/runs/{oil[1]['id']}")
    button(page, "Repeat").click()
    expect(page.get_by_text("numbers are the same")).to_be_visible()
    assert downloaded(page, link(page, "Excel")).suggested_filename.endswith("results.xlsx")
    link(page, "Runs").click()
    audit("runs")
    field(page, "Status").select_option("failed")
    expect(page.get_by_text("No run fits these filters.")).to_be_visible()
    page.goto(f"{server.address}/runs/99999")
    expect(page.get_by_role("alert")).to_contain_text("There is no run 99999.")


def test_the_policy_stops_a_request_to_another_origin(server, browser):
    """The other origin is this same server, under another name."""
    page = browser.new_page()
    page.goto(server.link)
    blocked = page.evaluate(
        """other => new Promise(resolve => {
            addEventListener("securitypolicyviolation", event => resolve(event.effectiveDirective));
            fetch(other, {mode: "no-cors"}).then(() => resolve("it went"), () => {});
        })""",
        server.address.replace("127.0.0.1", "localhost") + "/healthz",
    )
    page.close()
    assert blocked == "connect-src"
