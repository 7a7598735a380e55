import numpy as np
from playwright.sync_api import expect

from tests.browser.pages import button, drawn, field, link, median, visit
from tests.country.economy import by_quarter, tables, with_accounts
from tests.nowcasting.panels import economy

RUSSIAN = {
    "real_gdp": "ВВП в постоянных ценах",
    "cpi": "ИПЦ к предыдущему месяцу",
    "brent": "Нефть Brent, долл. за баррель",
    "exchange_rate": "Курс доллара",
    "policy_rate": "Ключевая ставка",
}


def file(name, table):
    return {"name": name, "mimeType": "text/csv", "buffer": table.to_csv().encode()}


def test_the_first_start_shows_a_real_oil_exporter(server, page, audit):
    assert server.finished(2)["status"] == "succeeded"
    visit(page, server, "/runs/2")
    expect(page.get_by_role("link", name="kazakhstan_ardfm, vintage 1")).to_be_visible()
    expect(page.get_by_role("heading", level=1)).not_to_contain_text("Simulated")
    low, high = (median(page, f"GDP growth: Brent at ${price}") for price in (40, 120))
    assert low["2025Q4"] < high["2025Q4"] - 1
    expect(page.get_by_role("row", name="Trend inflation")).to_contain_text("33%")
    expect(page.get_by_role("table", name="Track record")).to_be_visible()
    audit("real_example")
    for tab, chart in (
        ("Responses", "Impulse responses"),
        ("Decomposition", "Historical decomposition"),
    ):
        link(page, tab).click()
        drawn(page, chart)
        audit(f"pool_{tab.lower()}")


def test_from_own_files_to_oil_scenarios_in_three_clicks(server, page, audit):
    gdp, monthly = tables()
    monthly["cpi"] = 100 * monthly.cpi / monthly.cpi.shift()
    files = [
        file("счета.csv", gdp.rename(columns=RUSSIAN)),
        file("цены.csv", monthly.rename(columns=RUSSIAN)),
    ]
    visit(page, server)
    link(page, "Set up your country").click()
    with page.expect_file_chooser() as chooser:
        page.get_by_text("Choose files").click()
    chooser.value.set_files(files)
    expect(field(page, f"Form of the monthly {RUSSIAN['cpi']}")).to_have_value("change_on_period")
    audit("country")
    button(page, "Save and forecast").click()
    for variable in ("GDP growth", "CPI inflation"):
        for scenario in ("Baseline", "Brent at $40", "Brent at $120"):
            assert 0 < median(page, f"{variable}: {scenario}")["2027Q4"] < 8
    audit("country_forecast")

    link(page, "Overview").click()
    assert len(drawn(page, "GDP growth: all scenarios")) >= 3
    audit("overview_scenarios")
    link(page, "New run").click()
    expect(field(page, "Model").locator(":checked")).to_contain_text("Our country: pool")
    expect(field(page, "Data").locator(":checked")).to_contain_text("счета, vintage 1")
    field(page, "Estimate as").select_option(label="Pool")
    page.get_by_text("Members (3)").click()
    field(page, "Add a member…").select_option(label="BVAR")
    audit("pool_members")
    button(page, "Start estimation").click()
    expect(page.get_by_role("row", name="CPI inflation BVAR 25%")).to_be_visible()


def test_a_doubt_is_asked_about_and_a_country_is_changed(server, page, audit):
    table = by_quarter().rename(columns={"real_gdp": "GDP", "policy_rate": "Interest rate"})
    table["cpi"] *= np.where(table.index.year < 2020, 1, 0.4)
    visit(page, server, "/countries/new")
    unreadable = {"name": "notes.csv", "mimeType": "text/csv", "buffer": b"no table"}
    page.get_by_label("Choose files").set_input_files(
        [file("aral_quarterly.csv", table), unreadable]
    )
    expect(page.get_by_role("alert")).to_contain_text("notes.csv")
    expect(button(page, "Save and forecast")).to_be_disabled()
    expect(page.get_by_label("New base in 2020Q1")).to_be_checked()
    audit("country_questions")
    button(page, "GDP").click()
    button(page, "Leave it out").click()
    button(page, "Save only").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Aral")
    expect(page.get_by_role("row", name="us_oil")).to_contain_text("policy_rate")
    page.get_by_text("Other series (1)").click()
    field(page, "Role of the quarterly Interest rate").select_option(label="Policy rate")
    expect(field(page, "Form of the quarterly Interest rate")).to_be_visible()
    button(page, "Save only").click()
    expect(link(page, "Estimate us_oil")).to_be_visible()
    expect(page.get_by_role("table", name="Versions").locator("tbody tr")).to_have_count(2)
    audit("country_saved")


def test_the_projection_model_answers_a_policy_question_in_one_click(server, page, audit):
    visit(page, server, "/countries/new")
    page.get_by_label("Choose files").set_input_files(
        [file("caspia_quarterly.csv", with_accounts())]
    )
    field(page, "Name").fill("Caspia")
    button(page, "Save only").click()
    link(page, "Estimate oil_exporter_qpm").click()
    button(page, "Start estimation").click()
    link(page, "Why?").click()
    assert "Its own past" in [each["name"] for each in drawn(page, "Equations, term by term")]
    audit("why")
    link(page, "Calibration").click()
    expect(page.get_by_role("row", name="Long-run growth, % a year")).to_be_visible()
    link(page, "Try other assumptions").click()
    button(page, "Cheap oil, and a peg").click()
    expect(page.get_by_role("figure", name="Preview")).to_contain_text("Foreign reserves")
    page.get_by_text("Judgement on history").click()
    button(page, "Judge the past").click()
    field(page, "Values (% of potential)").fill("-2")
    field(page, "Author").fill("Forecasting unit")
    field(page, "Reason").fill("Surveys show slack")
    audit("policy_question")

    button(page, "Devaluation").click()
    page.get_by_label("(% from the baseline)").fill("400")
    expect(page.get_by_role("alert")).to_contain_text("takes a shock (Devaluation)")
    page.get_by_label("Insist").check()
    expect(page.get_by_role("alert")).to_have_count(0)
    button(page, "Remove scenario").click()
    button(page, "Run the full bands").click()
    link(page, "Differences").click()
    expect(page.get_by_role("table", name="Foreign reserves below")).to_contain_text("%")
    audit("cost_of_a_peg")


def test_a_refused_question_goes_to_the_projection_model(server, page, audit):
    visit(page, server, "/countries/new")
    page.get_by_label("Choose files").set_input_files([file("urmia.csv", by_quarter(3))])
    field(page, "Name").fill("Urmia")
    button(page, "Save only").click()
    country = link(page, "Estimate oil_exporter_qpm")
    expect(country).to_be_visible()
    address = page.url
    for name in ("oil_exporter_qpm", "pool"):
        page.goto(address)
        link(page, f"Estimate {name}").click()
        button(page, "Start estimation").click()
        link(page, "Try other assumptions").click()
    page.get_by_text("Policy questions").click()
    button(page, "Devaluation").click()
    page.get_by_label("(% from the baseline)").fill("150")
    expect(page.get_by_role("alert")).to_contain_text("standard deviations")
    audit("refused_question", settled=False)
    button(page, "Ask the projection model").click()
    expect(field(page, "Exchange-rate regime")).to_be_visible()
    expect(page.get_by_label("(% from the baseline)")).to_have_value("150")
    page.get_by_label("(% from the baseline)").fill("20")
    page.get_by_text("First periods from another model").click()
    field(page, "Take them from…").select_option(index=1)
    expect(page.get_by_text("CPI inflation from 2025Q1")).to_be_visible()
    expect(page.get_by_role("alert")).to_have_count(0)
    audit("near_term")


def test_a_nowcast_shows_its_news_and_is_scheduled(server, page, audit):
    gdp, monthly = economy()
    visit(page, server, "/countries/new")
    files = [file("balkhash.csv", gdp), file("balkhash_months.csv", monthly[:-1])]
    page.get_by_label("Choose files").set_input_files(files)
    expect(page.get_by_role("row", name="cpi")).to_be_visible()
    expect(page.get_by_role("row", name="real_gdp")).to_be_visible()
    field(page, "Name").fill("Balkhash")
    button(page, "Save and forecast").click()
    link(page, "Nowcast").click()
    expect(page.get_by_text("GDP growth in 2025Q1 is nowcast at")).to_be_visible()
    assert "industry" in [each["name"] for each in drawn(page, "How the nowcast has moved")]
    expect(page.get_by_role("table", name="What each release changed")).to_contain_text("2025-02")
    expect(page.get_by_role("table", name="Releases to come")).to_contain_text("2025-03")
    audit("nowcast")
    link(page, "Update it on each new vintage").click()
    expect(field(page, "On each new vintage of")).to_have_value("any")
