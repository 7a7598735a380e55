import pytest
from playwright.sync_api import expect

from tests.browser.pages import button, confirm, drawn, field, link, median, visit
from tests.examples import OIL_MODEL, SIMULATED_AZERBAIJAN

SCENARIOS = ("Baseline", "Brent at $40", "Brent at $120")


def test_a_papers_example_has_results_on_labelled_simulated_data(server, page, audit):
    visit(page, server, "/runs")
    link(page, "Estimation 1").click()
    assert server.finished(1)["status"] == "succeeded"
    for scenario in SCENARIOS:
        drawn(page, f"CPI inflation: {scenario}")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Simulated data")
    expect(page.get_by_role("figure").first).to_contain_text("Simulated data.")
    audit("example")
    link(page, "Diagnostics").click()
    expect(page.get_by_text("The chains have converged: R-hat")).to_be_visible()


def test_from_upload_to_fan_charts(request, server, page, audit, photograph):
    """On the published data where it is at hand, and on the simulated sample if not."""
    published = request.config.rootpath.parent / "shared/data/azerbaijan_quarterly.csv"
    data, file = (
        ("published", published) if published.exists() else ("simulated", SIMULATED_AZERBAIJAN)
    )
    visit(page, server, "/runs/new")
    upload = {"name": f"{data}.csv", "mimeType": "text/csv", "buffer": file.read_bytes()}
    page.get_by_label("Upload a data file").set_input_files(upload)
    expect(page.get_by_label("Data", exact=True).locator(":checked")).to_contain_text(
        f"{data}, vintage 1"
    )
    field(page, "Model").select_option(label="Azerbaijan DSGE, version 1")
    page.get_by_role("button", name="The paper's sample").click()
    page.get_by_label("Draws").select_option(label="Trial only: 10,000")
    audit("start")
    page.get_by_role("button", name="Start estimation").click()

    expect(page.get_by_role("progressbar", name="Sampling, chain 2")).to_be_visible()
    page.wait_for_function("() => document.querySelectorAll('progress')[1].value > 0")
    audit("progress", settled=False)
    heading = page.get_by_role("heading", level=1)
    expect(heading).to_contain_text("Not converged")
    assert ("Simulated data" in heading.inner_text()) == (data == "simulated")

    for variable in ("Non-oil GDP growth", "CPI inflation"):
        baseline, low, high = (median(page, f"{variable}: {name}") for name in SCENARIOS)
        assert low["2015Q2"] < baseline["2015Q2"] < high["2015Q2"]
    expect(page.get_by_role("figure").first).to_contain_text("% on a year earlier")
    expect(page.get_by_role("figure").first).to_contain_text("Chains not converged.")
    audit("forecast")

    link(page, "Parameters").click()
    expect(page.get_by_role("table").locator("tbody tr")).to_have_count(54)
    expect(page.get_by_role("row", name="Habit")).to_contain_text("beta")
    audit("parameters")

    link(page, "Responses").click()
    low, high, *_ = drawn(page, "Impulse responses")
    assert 0 < low["y"][0] < high["y"][0]
    audit("responses")
    field(page, "Shock").select_option(label="Technology")
    page.reload()
    expect(page.get_by_role("figure")).to_contain_text("one standard deviation: Technology")

    link(page, "Decomposition").click()
    *bars, line = drawn(page, "Historical decomposition")
    assert line["name"] == "Non-oil GDP"
    assert list(map(sum, zip(*(bar["y"] for bar in bars), strict=True))) == pytest.approx(line["y"])
    audit("decomposition")

    page.get_by_role("link", name="Observables").click()
    assert len(drawn(page, "Observables")) == 14
    audit("observables")

    page.get_by_role("link", name="Diagnostics").click()
    assert len(drawn(page, "Prior and posterior")) == 2 * 54
    expect(page.get_by_role("figure")).to_contain_text("Chains not converged.")
    expect(page.get_by_role("heading", name="do not rely on these results")).to_be_visible()
    photograph("densities", full_page=False)

    page.get_by_role("link", name="Forecast", exact=True).click()
    before = median(page, "Non-oil GDP growth: Baseline")
    link(page, "Try other assumptions").click()
    button(page, "New scenario").click()
    field(page, "Title").fill("Brent at 90, 60")
    page.get_by_label("Values from 2014Q3 (US dollars a barrel)").fill("90 60")
    page.get_by_text("Trends past the sample").click()
    page.get_by_label("Real non-oil GDP, % a year").fill("0")
    audit("studio_azerbaijan")
    button(page, "Run the full bands").click()
    drawn(page, "Non-oil GDP growth: Brent at 90, 60")
    assert median(page, "Non-oil GDP growth: Baseline")["2016Q2"] < before["2016Q2"] - 3
    field(page, "Variable").select_option(label="Brent")
    expect(page.get_by_role("row", name="Brent at 90, 60")).to_contain_text("60.0no spread")
    audit("own_scenario")


def test_bad_input_is_explained_and_nothing_typed_is_lost(server, page, audit):
    visit(page, server, "/runs/new")
    table = {"name": "t.csv", "mimeType": "text/csv", "buffer": b"period,brent\n2003Q1,abc\n"}
    page.get_by_label("Upload a data file").set_input_files(table)
    expect(page.get_by_role("alert")).to_contain_text("line 2, column 2 ('brent')")
    page.get_by_label("Dataset", exact=True).fill("<img src=x> Şəki")
    page.get_by_label("Choose a file").set_input_files(table | {"buffer": b",brent\n2003Q1,1"})
    page.get_by_role("button", name="Import").click()
    expect(page.get_by_role("figure")).to_contain_text("<img src=x> Şəki, vintage 1")
    expect(page.get_by_label("Dataset").locator(":checked")).to_have_text("<img src=x> Şəki")
    expect(page.get_by_role("button", name="brent")).to_contain_text("2003Q1")

    page.get_by_role("link", name="Estimate on this vintage").click()
    field(page, "Model").select_option(label="Azerbaijan DSGE, version 1")
    page.get_by_role("button", name="Start estimation").click()
    expect(page.get_by_role("alert")).to_contain_text("real_non_oil_gdp_sa")

    link(page, "Models").click()
    link(page, "Azerbaijan DSGE").click()
    broken = OIL_MODEL.replace("rho*oil(-1)", "rho*/oil(-1)")
    field(page, "Model file").fill(broken)
    button(page, "Save as version 2").click()
    expect(page.get_by_role("alert")).to_contain_text("line 7, column 15")
    expect(field(page, "Model file")).to_have_text(broken, use_inner_text=True)
    audit("models")


def test_nothing_shows_without_signing_in(server, page, audit):
    page.goto(f"{server.address}/sign-in?token=wrong")
    expect(page.get_by_role("alert")).to_contain_text("not valid")
    audit("sign_in")
    page.get_by_label("Token").fill(server.token)
    page.get_by_role("button", name="Sign in").click()
    confirm(page, "Sign out")
    expect(page.get_by_role("heading", name="Sign in to Macrodesk")).to_be_visible()
