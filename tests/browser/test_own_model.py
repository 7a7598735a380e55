from playwright.sync_api import expect

from macrodesk.charts.curves import DIAGNOSTICS
from macrodesk.language.reader import read_model
from tests.browser.pages import button, drawn, field, link, visit
from tests.command import macrodesk
from tests.examples import OIL_MODEL, simulated_observables
from tests.reference.make_commands import FOLDER


def file(name, content):
    return {"name": name, "mimeType": "text/plain", "buffer": content}


def test_a_model_in_two_files_is_checked_tempered_diagnosed_and_compared(
    server, page, audit, photograph
):
    visit(page, server, "/models")
    page.get_by_role("link", name="+ DSGE model").click()
    main = '% Modèle\n@#include "body.inc"\n'.encode("cp1252")
    page.get_by_label("Open a .mod or .eqs file").set_input_files(file("two_files.mod", main))
    expect(field(page, "Model file")).to_have_text(main.decode("cp1252"), use_inner_text=True)
    button(page, "Save as a new model").click()
    expect(page.get_by_role("alert")).to_contain_text("'body.inc' is not among the files")
    page.get_by_label("Add files").set_input_files(file("body.inc", OIL_MODEL.encode()))
    expect(page.get_by_label("Name of file 1")).to_have_value("body.inc")
    button(page, "Save as a new model").click()
    expect(page.get_by_text("Version 1, saved")).to_be_visible()
    expect(page.get_by_text("2 variables, 2 shocks")).to_be_visible()
    audit("model_files")

    page.get_by_role("link", name="Estimate this version").click()
    data = simulated_observables(read_model(OIL_MODEL), 60).to_csv().encode()
    page.get_by_label("Upload a data file").set_input_files(file("simulated_gaps.csv", data))
    expect(page.get_by_label("Data", exact=True).locator(":checked")).to_contain_text("gaps")
    page.get_by_text("More settings").click()
    field(page, "Sampler").select_option("smc")
    page.get_by_label("Particles").fill("200")
    page.get_by_role("button", name="Check first").click()
    expect(page.get_by_text("Of 500 prior draws")).to_be_visible()
    audit("checks")
    page.get_by_role("button", name="Start estimation").click()

    page.get_by_role("link", name="Diagnostics").click()
    expect(page.get_by_text("2 populations of 200 particles")).to_be_visible()
    for kind, (title, _) in DIAGNOSTICS.items():
        page.get_by_label("Chart", exact=True).select_option(kind)
        assert len(drawn(page, title)) >= 8
        photograph(kind)

    run = server.api.get("/runs?limit=1").json()[0]
    rival = {"model_version_id": run["model_version"]["id"], "vintage_id": run["vintage"]["id"]}
    rival |= {"kind": "estimation", "sampling": {"draws": 4000}}
    rival_id = server.finished(server.api.post("/runs", json=rival).json()["id"])["id"]
    link(page, "Fit").click()
    expect(page.get_by_role("row", name="Sequential Monte Carlo")).to_be_visible()
    audit("fit")
    link(page, "Compare with other estimations").click()
    field(page, "Add an estimation…").select_option(str(rival_id))
    expect(page.get_by_role("table", name="Comparison").locator("tbody tr")).to_have_count(2)
    audit("comparison")


def test_the_report_of_a_run_draws_every_chart(page, photograph, tmp_path):
    macrodesk("run", FOLDER / "estimated.mod", "--out", tmp_path)
    page.goto((tmp_path / "report.html").as_uri())
    assert page.locator(".chart").count() > 2
    expect(page.locator(".chart:visible:not(.js-plotly-plot)")).to_have_count(0)
    photograph("run_report")
