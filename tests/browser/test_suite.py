from playwright.sync_api import expect

from tests.browser.test_main_job import drawn


def test_a_bvar_and_its_validations(server, page, photograph):
    page.goto(server.link)
    page.get_by_label("Data", exact=True).select_option(
        label="kazakhstan_simulated, vintage 1 (simulated, 2010Q1 to 2024Q4)"
    )
    page.get_by_label("Model").select_option(label="Kazakhstan DSGE, with the oil link, version 1")
    page.get_by_label("Estimate as").select_option(label="BVAR")
    photograph("bvar_form", full_page=False)
    page.get_by_role("button", name="Start estimation").click()
    drawn(page, "GDP growth: Brent at $40")
    photograph("bvar_forecast")
    run = server.run(int(page.url.split("/")[-1]))
    page.get_by_role("link", name="Variances").click()
    assert sum(bar["y"][0] for bar in drawn(page, "Variance decomposition")[:7]) == 100
    photograph("bvar_variances")
    page.get_by_role("link", name="Prior and posterior").click()
    expect(page.get_by_text("The prior's settings: tightness")).to_be_visible()
    photograph("bvar_parameters", full_page=False)

    source = {"model_version_id": run["model_version"]["id"], "vintage_id": run["vintage"]["id"]}
    models = [{"form": {"kind": kind}} for kind in ("bvar", "var")]
    for request, chart in (
        ({"kind": "stability", "form": {"kind": "var", "lags": 1}} | source, "Parameter stability"),
        ({"kind": "moments", "estimation_id": run["id"]}, "Moments: correlation"),
        (
            {"kind": "evaluation", "models": models, "evaluation": {"step": 3}} | source,
            "Past forecasts",
        ),
    ):
        page.goto(f"{server.address}/runs/{server.api.post('/runs', json=request).json()['id']}")
        drawn(page, chart)
        expect(page.get_by_role("figure").first).to_contain_text("Simulated data.")
        photograph(request["kind"])
    expect(page.get_by_role("table", name="Scores").get_by_role("row", name="Pool")).to_have_count(
        4
    )
    page.get_by_role("link", name="From the end of the data").click()
    drawn(page, "GDP growth: Pool")
    photograph("pool")


def test_forsaz_from_its_forecast_to_its_simulations(server, page, photograph):
    page.goto(server.link)
    page.get_by_label("Data", exact=True).select_option(
        label="forsaz_simulated, vintage 1 (simulated, 1999Q1 to 2016Q2)"
    )
    page.get_by_label("Model").select_option(label="FORSAZ, version 1")
    page.get_by_role("button", name="Start estimation").click()
    drawn(page, "CPI inflation: Brent at $40")
    expect(page.get_by_text("Brent acts only on imports").first).to_be_visible()
    photograph("forsaz_forecast")
    for tab, chart in (
        ("Impulse responses", "Impulse responses"),
        ("Historical decomposition", "Historical decomposition"),
        ("Equations", "The equation's fit"),
    ):
        page.get_by_role("link", name=tab).click()
        drawn(page, chart)
        photograph(f"forsaz_{tab.split()[-1].lower()}")
    page.get_by_label("Equation", exact=True).select_option(label="Consumer prices")
    expect(page.get_by_role("row", name="real_exchange_gap(-3)")).to_contain_text("imposed")
    for button, chart in (
        ("40 periods ahead", "Simulation"),
        ("long run", "The way to the long run"),
    ):
        page.get_by_role("button", name=button).click()
        drawn(page, chart)
        expect(page.get_by_role("figure").first).to_contain_text("Simulated data.")
        photograph(f"forsaz_{chart.split()[-1].lower()}")
        page.go_back()
