import tomllib

import pytest
from playwright.sync_api import expect

from macrodesk.resources import SEED_DATA
from tests.browser.pages import button, confirm, downloaded, drawn, field, link, rows_of, visit
from tests.command import macrodesk
from tests.series.published.reading import seen

PASTED = (
    "Показатель\tI кв. 2015\tII кв. 2015\tIII кв. 2015\nВВП\t1,234\t1,310\t1,402\nتورم\t7\t8\t9"
)
UPDATE = "Year;Quarter;ВВП\n2015;2;1315\n;3;1402\n;4;1 480 000"


def test_from_pasted_cells_to_revisions(server, page, audit):
    page.goto(server.link)
    page.get_by_role("link", name="Data", exact=True).click()
    page.get_by_role("link", name="Import a file or paste cells").click()
    audit("import_empty")
    page.get_by_label("Or paste cells").fill(PASTED)
    expect(page.get_by_role("alert")).to_contain_text("'1,234' may hold a decimal mark")
    expect(page.get_by_role("button", name="Import")).to_be_disabled()
    audit("import_question")
    page.reload()
    page.get_by_role("button", name="it is 1234").click()
    expect(page.get_by_role("row", name="ВВП")).to_contain_text("1\u202f234")
    expect(page.get_by_label("Periods run").locator(":checked")).to_have_text("Across (found)")
    page.get_by_label("Dataset", exact=True).fill("accounts")
    page.get_by_label("Published on").fill("2015-11-20")
    page.get_by_label("Source").fill("Made up <b>here</b>")
    page.get_by_role("button", name="Import").click()
    assert drawn(page, "ВВП")[0]["y"] == [1234, 1310, 1402]
    expect(page.get_by_text("Source: Made up <b>here</b>")).to_be_visible()

    page.get_by_role("link", name="Import a file or paste cells").click()
    page.get_by_label("Dataset", exact=True).fill("accounts")
    update = {"name": "update.csv", "mimeType": "text/csv", "buffer": UPDATE.encode("cp1251")}
    page.get_by_label("Choose a file").set_input_files(update)
    expect(page.get_by_text("loses its value for 2015Q1")).to_be_visible()
    audit("import_warnings")
    page.get_by_label("The file replaces").select_option("periods")
    expect(page.get_by_text("1 revised, 1 new and 0 removed")).to_be_visible()
    page.get_by_role("button", name="Import").click()
    expect(page.get_by_role("table", name="Differences").locator("tbody tr")).to_have_count(2)
    expect(page.get_by_text("jumps about a thousandfold")).to_be_visible()
    page.get_by_role("button", name="Revisions").click()
    assert len(drawn(page, "Revisions")) == 2
    expect(page.get_by_role("table", name="History of one period")).to_contain_text("1\u202f315")
    audit("revisions")

    page.get_by_label("Or as it stood on").fill("2016-01-01")
    page.get_by_label("Or as it stood on").press("Enter")
    expect(page.get_by_label("Vintage", exact=True).locator(":checked")).to_contain_text(
        "1, of 20 Nov"
    )
    page.reload()
    with page.expect_download() as download:
        page.get_by_role("link", name="Excel", exact=True).click()
    assert seen(download.value.path().read_bytes()) == seen(PASTED, decimal="point")

    confirm(page, "Delete")
    expect(page.get_by_role("alert")).to_contain_text("keep its values: 2")
    page.get_by_label("Vintage", exact=True).select_option(index=0)
    confirm(page, "Delete")
    expect(page.get_by_label("Vintage", exact=True).locator("option")).to_have_count(1)


def test_real_series_are_searched_diagnosed_and_prepared(server, page, audit):
    page.goto(server.link)
    page.get_by_role("link", name="Data", exact=True).click()
    page.get_by_label("Dataset", exact=True).select_option(label="us_quarterly")
    page.get_by_label("Search 10 series").fill("gdp")
    page.reload()
    expect(page.get_by_role("list", name="Series").get_by_role("button")).to_have_count(1)
    page.get_by_label("Search 10 series").fill("")
    assert len(drawn(page, "real_gdp")[0]["y"]) == 203
    audit("data")
    page.get_by_role("button", name="Diagnostics").click()
    expect(page.get_by_text("point to a unit root")).to_be_visible()
    page.get_by_label("Test its").select_option("log_difference")
    expect(page.get_by_text("GARCH(1,1): omega")).to_be_visible()
    assert len(drawn(page, "Diagnostics")) == 6
    audit("series_diagnostics")

    page.get_by_role("link", name="Recipes").click()
    field(page, "Recipe").select_option(label="us_examples, version 1")
    field(page, "Series").select_option("output_gap")
    expect(page.get_by_role("figure")).to_contain_text("One-sided Hodrick-Prescott")
    drawn(page, "Steps")
    audit("recipe")
    button(page, "Text").click()
    editor, text = field(page, "Definitions"), (SEED_DATA / "recipes/us_examples.toml").read_text()
    editor.fill(text.replace('"log"', '"lgo"'))
    expect(page.get_by_role("alert")).to_contain_text("series.output_gap.steps.0")
    expect(page.locator(".cm-lintRange-error").first).to_contain_text("[series.output_gap]")
    editor.fill(text.replace('"hp_gap", smoothing = 1600, one_sided = true', '"hamilton_gap"'))
    page.get_by_role("button", name="Save as a new version").click()
    expect(page.get_by_label("Recipe", exact=True).locator(":checked")).to_contain_text("version 2")
    expect(page.get_by_role("figure")).to_contain_text("Hamilton's trend")
    with page.expect_download() as download:
        page.get_by_role("button", name="All as CSV").click()
    assert len(seen(download.value.path().read_bytes())) == 4


def test_a_recipe_is_built_in_a_form_while_each_step_is_drawn(server, page, audit):
    visit(page, server, "/recipes?recipe=new")
    field(page, "Run on").select_option(label="us_quarterly, vintage 1 (1959Q1 to 2009Q3)")
    field(page, "Add a series…").select_option("cpi")
    (prices,) = drawn(page, "Steps")
    field(page, "Label").fill("İnflyasiya")
    field(page, "Add a step…").select_option(label="Growth in %")
    field(page, "Over").select_option("year")
    expect(page.get_by_role("figure")).to_contain_text("Growth in % on a year earlier")
    assert drawn(page, "Steps")[-1]["y"][-1] == pytest.approx(
        100 * (prices["y"][-1] / prices["y"][-5] - 1)
    )
    audit("recipe_form")
    last = rows_of(downloaded(page, button(page, "Data")))[-1]
    assert (last["panel"][:9], last["x"]) == ("2. Growth", "2009Q3")

    field(page, "Name").fill("prices")
    button(page, "Save as a new version").click()
    expect(field(page, "Recipe").locator(":checked")).to_have_text("prices, version 1")
    saved = tomllib.loads(server.api.get("/recipes?name=prices").json()[0]["versions"][0]["text"])
    steps = [{"step": "growth", "over": "year"}]
    assert saved["series"] == {"cpi": {"series": "cpi", "label": "İnflyasiya", "steps": steps}}


def test_a_dropped_file_is_previewed(server, page):
    visit(page, server, "/data")
    link(page, "Import").click()
    dropped = page.evaluate_handle(
        """() => {
            const held = new DataTransfer();
            held.items.add(new File(["period,تورم\\n2020Q1,7.5"], "dropped.csv"));
            return held;
        }"""
    )
    page.locator(".target").dispatch_event("drop", {"dataTransfer": dropped})
    expect(page.get_by_role("row", name="تورم")).to_contain_text("7.5")


def test_the_report_of_a_recipe_draws_every_chart(page, photograph, tmp_path):
    data = SEED_DATA / "data/azerbaijan_simulated.csv"
    macrodesk("data", "prepare", "azerbaijan_dsge", "--data", data, "--out", tmp_path)
    page.goto((tmp_path / "report.html").as_uri())
    # Fourteen observables, and the eight series that the recipe extends.
    expect(page.locator(".chart.js-plotly-plot")).to_have_count(22)
    expect(page.locator(".chart").first).to_contain_text("Simulated data.")
    photograph("recipe_report", full_page=False)
