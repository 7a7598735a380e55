import tomllib

import pytest
from playwright.sync_api import expect

from tests.browser.pages import button, drawn, field, link, visit
from tests.examples import OIL_MODEL

SLID = "Responses at the sliders' values"


def test_a_model_is_edited_typeset_tuned_and_compared_with_its_past(server, page, audit):
    visit(page, server, "/models")
    expect(page.get_by_role("table", name="Shipped with Macrodesk")).to_contain_text("FORSAZ")
    audit("library")
    page.get_by_role("link", name="+ DSGE model").click()
    field(page, "Name").fill("Neft modeli")
    editor = field(page, "Model file")
    editor.fill(OIL_MODEL.replace("pass*oil", "pas*oil"))
    expect(page.locator(".cm-lintRange-error")).to_have_text("pas")
    expect(page.get_by_text("Did you mean 'pass'?")).to_be_visible()
    assert editor.get_by_text("varexo").evaluate("e => getComputedStyle(e).fontWeight") == "700"
    audit("editor")
    button(page, "Go to line 8").click()
    page.keyboard.press("Control+ArrowRight")
    page.keyboard.type("s")
    expect(page.get_by_text("No problem found.")).to_be_visible()
    button(page, "Save as a new model").click()
    expect(page.get_by_text("Version 1, saved")).to_be_visible()

    link(page, "Equations").click()
    expect(page.locator(".katex-html").first).to_contain_text("ρ")
    expect(page.locator(".katex")).to_have_count(2)
    audit("equations")
    link(page, "Priors").click()
    expect(page.get_by_role("row", name="rho")).to_contain_text("beta0.50.2")
    audit("priors")
    button(page, "Plots").click()
    assert len(drawn(page, "Priors")) == 4
    audit("prior_plots")

    link(page, "Sliders").click()
    assert drawn(page, SLID)[1]["y"][:2] == pytest.approx([0.1, 0.07])
    page.get_by_role("slider", name="rho").press("ArrowLeft")
    expect(page.get_by_role("figure")).to_contain_text("with rho = 0.69")
    before, after, *_ = drawn(page, SLID)
    assert (before["y"][1], after["y"][1]) == pytest.approx((0.07, 0.069))
    audit("sliders")
    field(page, "Value of rho").fill("1.5")
    expect(page.get_by_role("alert")).to_contain_text("stable")
    expect(button(page, "PNG")).to_be_disabled()

    link(page, "Model").click()
    editor.fill(OIL_MODEL.replace("0.4*gap(-1)", "0.45*gap(-1)"))
    page.reload()
    button(page, "Save as version 2").click()
    expect(page.get_by_text("Version 2, saved")).to_be_visible()
    link(page, "Versions").click()
    expect(page.locator(".cm-changedLine")).to_contain_text(["0.4*gap(-1)", "0.45*gap(-1)"])
    audit("versions")


def test_every_shipped_model_is_typeset(server, page):
    page.goto(server.link)
    for model in server.api.get("/models").json():
        if model["name"] in ("azerbaijan_dsge", "forsaz"):
            version = model["versions"][0]
            page.goto(f"{server.address}/models/{version['id']}/equations")
            expect(page.locator(".katex").nth(version["outline"]["variables"] - 1)).to_be_attached()
            expect(page.locator(".katex-error")).to_have_count(0)


def test_a_var_is_written_in_a_form(server, page, audit, oil):
    visit(page, server, "/models/new?kind=bvar")
    field(page, "Name").fill("small var")
    field(page, "Kind").select_option("var")
    field(page, "Choose among the series of").select_option(str(oil[0]["vintage"]["id"]))
    for name in ("gdp", "brent"):
        page.get_by_label("Variables, in their recursive order").select_option(name)
    button(page, "Move brent earlier").click()
    field(page, "Lags").fill("2")
    audit("var_form")
    button(page, "Save as a new model").click()
    expect(link(page, "Estimate this version")).to_be_visible()
    model = server.api.get("/models?name=small var").json()[0]
    text = server.api.get(f"/models/{model['id']}/versions/1").json()["text"]
    assert tomllib.loads(text) == {"kind": "var", "variables": ["brent", "gdp"], "lags": 2}


def test_a_dsge_var_chooses_its_weight(server, page, audit, oil):
    subject = f"model={oil[0]['model_version']['id']}&vintage={oil[0]['vintage']['id']}"
    visit(page, server, f"/?{subject}&form=dsge_var")
    field(page, "Weight of the DSGE prior").fill("grid")
    field(page, "Weights to try").fill("1 inf")
    field(page, "Draws").select_option(label="Trial only: 10,000")
    audit("dsge_var_form")
    button(page, "Start estimation").click()
    link(page, "Parameters").click()
    assert drawn(page, "The weight of the DSGE prior")[0]["x"] == ["1", "∞"]


def test_a_regression_is_built_and_kept_in_the_address(server, page, audit, oil):
    visit(page, server, "/regressions")
    vintage = oil[0]["vintage"]["id"]
    field(page, "Data").select_option(str(vintage))
    field(page, "Series").select_option("gdp")
    field(page, "As").select_option("dlog")
    button(page, "Explain this").click()
    field(page, "Series").select_option("brent")
    field(page, "Lags, as a regressor").select_option("0 to -4")
    button(page, "Add as a regressor").click()
    field(page, "Standard errors").select_option("hac")
    button(page, "Estimate").click()
    page.reload()
    formula = "dlog(gdp) ~ 1 + dlog(brent)(0 to -4)"
    expect(field(page, "Equation")).to_have_value(formula)
    asked = {"formula": formula, "errors": "hac", "vintage_id": vintage}
    error = server.api.post("/regressions", json=asked).json()["std_errors"]["dlog(brent)"]
    row = page.get_by_role("table", name="Coefficients").locator("tbody tr").nth(1)
    assert float(row.get_by_role("cell").nth(1).inner_text()) == pytest.approx(error, rel=5e-3)
    expect(page.get_by_role("table", name="Tests")).to_be_visible()
    drawn(page, "The regression")
    audit("regression")
