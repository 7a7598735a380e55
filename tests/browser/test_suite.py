from playwright.sync_api import expect

from tests.browser.pages import button, drawn, field, link, visit


def test_a_bvar_and_its_validations(server, page, audit):
    visit(page, server, "/runs/new")
    field(page, "Model").select_option(label="Kazakhstan DSGE, with the oil link, version 1")
    field(page, "Data").select_option(
        label="kazakhstan_simulated, vintage 1 (simulated, 2010Q1 to 2024Q4)"
    )
    field(page, "Estimate as").select_option(label="BVAR")
    audit("bvar_form")
    button(page, "Start estimation").click()
    drawn(page, "GDP growth: Brent at $40")
    audit("bvar_forecast")
    estimation = page.url
    link(page, "Variances").click()
    assert sum(bar["y"][0] for bar in drawn(page, "Variance decomposition")[:7]) == 100
    audit("bvar_variances")
    link(page, "Parameters").click()
    expect(page.get_by_text("The prior's settings: tightness")).to_be_visible()

    def shows(chart):
        drawn(page, chart)
        expect(page.get_by_role("figure").first).to_contain_text("Simulated data.")
        audit(chart.split()[0].strip(":").lower())

    link(page, "Fit").click()
    button(page, "Compare moments").click()
    shows("Moments: correlation")

    page.goto(f"{estimation}/evidence")
    link(page, "Check that its parameters are stable").click()
    field(page, "Estimate as").select_option(label="VAR")
    field(page, "Lags").fill("1")
    button(page, "Start the check").click()
    shows("Parameter stability")

    page.goto(f"{estimation}/evidence")
    link(page, "Score its past forecasts").click()
    field(page, "Periods between origins").fill("3")
    rival = page.get_by_role("group", name="Rival 1")
    field(rival, "Estimate as").select_option(label="VAR")
    audit("evaluation_form")
    button(page, "Start evaluation").click()
    shows("Past forecasts")
    scores = page.get_by_role("table", name="Scores")
    expect(scores.get_by_role("row", name="Pool")).to_have_count(4)
    link(page, "From the end of the data").click()
    drawn(page, "GDP growth: Pool")


def test_forsaz_from_its_forecast_to_its_simulations(server, page, audit):
    visit(page, server, "/models")
    link(page, "Estimate FORSAZ").click()
    field(page, "Data").select_option(
        label="forsaz_simulated, vintage 1 (simulated, 1999Q1 to 2016Q2)"
    )
    button(page, "Start estimation").click()
    drawn(page, "CPI inflation: Brent at $40")
    expect(page.get_by_text("Brent acts only on imports").first).to_be_visible()
    for tab, chart in (
        ("Responses", "Impulse responses"),
        ("Decomposition", "Historical decomposition"),
        ("Equations", "The equation's fit"),
    ):
        link(page, tab).click()
        drawn(page, chart)
    field(page, "Equation").select_option(label="Consumer prices")
    expect(page.get_by_role("row", name="real_exchange_gap(-3)")).to_contain_text("imposed")
    audit("forsaz_equations")

    link(page, "Simulate").click()
    field(page, "Add a change to the baseline…").select_option("paths")
    field(page, "Variable").select_option("budget_investment")
    field(page, "Values").fill("10")
    field(page, "The values are").select_option("percent")
    audit("forsaz_simulate")
    button(page, "Start simulation").click()
    drawn(page, "Difference from the baseline")
    expect(page.get_by_role("figure").first).to_contain_text("Simulated data.")
    audit("forsaz_simulation")
    run = server.run(int(page.url.split("/")[-1]))
    assert run["settings"]["simulation"]["paths"][0]["how"] == "percent"

    page.go_back()
    button(page.get_by_role("group", name="Exogenous path"), "Remove").click()
    button(page, "Its long run").click()
    button(page, "Check the long run").click()
    drawn(page, "The way to the long run")
    expect(page.get_by_role("figure").first).to_contain_text("Simulated data.")
    audit("forsaz_long_run")
