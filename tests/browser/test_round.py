"""A desk from its first start to its second round. Each test goes on from the one before."""

import pytest
from playwright.sync_api import expect

from tests.browser.pages import (
    button,
    confirm,
    downloaded,
    drawn,
    estimate_oil,
    field,
    link,
    median,
    visit,
)
from tests.server import Server
from tests.service.desk import DATA, upload, with_cell


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("desk"), "--no-example", "--workers", "1") as server:
        yield server


def test_the_first_start_leads_to_a_run_that_is_cancelled_and_resumed(server, page, audit):
    for address, advice in (
        ("/scenarios", "Scenarios need a finished estimation."),
        ("/rounds", "No round yet."),
        ("/schedules", "No schedule yet."),
        ("/", "Welcome to Macrodesk"),
    ):
        visit(page, server, address)
        expect(page.get_by_text(advice)).to_be_visible()
    audit("welcome")
    link(page, "Estimate the example").click()
    expect(field(page, "Data").locator(":checked")).to_contain_text("kazakhstan_ardfm")
    field(page, "Model").select_option(label="United States and oil, version 1")
    field(page, "Draws").select_option(label="Long: 1,000,000")
    button(page, "Start estimation").click()
    expect(page.get_by_role("timer")).to_contain_text("Sampling: about")
    button(page, "Cancel run").click()
    expect(page.get_by_role("heading", name="This run was cancelled")).to_be_visible()
    audit("cancelled")
    button(page, "Resume").click()
    link(page, "Overview").click()
    expect(page.get_by_role("progressbar", name="Progress of run 1")).to_be_visible()
    link(page, "Watch it run").click()
    expect(page.locator(".step").first).to_contain_text("Finding the modeDone")
    button(page, "Cancel run").click()
    expect(button(page, "Resume")).to_be_visible()


def test_a_round_is_assembled_published_and_printed(server, page, audit, photograph, tmp_path):
    dsge, bvar = estimate_oil(server, "oil")
    visit(page, server, f"/runs/{dsge['id']}")
    link(page, "Use in a round").click()
    field(page, "Name").fill("March")
    field(page, "Notes for the committee").fill("Нефть <b>дешевеет</b>")
    button(page, "Add another model's forecast").click()
    second = page.get_by_role("group", name="Forecast 2")
    field(second, "Estimates and assumptions of").select_option(str(bvar["id"]))
    audit("new_round")
    button(page, "Make the draft").click()

    link(page, "Edit assumptions").click()
    button(page, "Set a path for Brent").click()
    page.get_by_label("Values from").fill("75")
    for amounts, reason in (("0.3 0.3 0.3 0.3 0.3 0.3", "A new pipeline"), ("_ _ _ _ _ 1", "Rain")):
        button(page, "Add judgement").click()
        page.get_by_label("Amounts").last.fill(amounts)
        field(page, "Author").last.fill("Forecasting unit")
        field(page, "Reason").last.fill(reason)
    audit("round_assumptions")
    button(page, "Brent at $40").click()
    field(page, "Title").fill("<i>Cheap</i>")
    page.get_by_text("Sweep", exact=True).click()
    page.get_by_label("Show the outcomes at several levels").check()
    button(page, "Save, and run the full bands").click()
    assert median(page, "Brent: Baseline")["2015Q4"] == pytest.approx(75)
    expect(page.get_by_text("Нефть <b>дешевеет</b>")).to_be_visible()
    audit("draft")
    link(page, "Edit the report").click()
    page.get_by_role("textbox").first.fill("Oil is <b>cheap</b>.")
    audit("report_text")
    with page.expect_response(lambda answer: answer.request.method == "PUT"):
        page.get_by_role("button", name="Save").click()

    link(page, "Judgement").click()
    book = downloaded(page, page.get_by_role("link", name="Download the assumptions")).path()
    edited = with_cell(book.read_bytes(), "judgement", 2, "author", "Head of unit")
    file = {"name": "edited.xlsx", "mimeType": "application/octet-stream", "buffer": edited}
    page.locator("input[type=file]").set_input_files(file)
    expect(page.get_by_role("cell", name="Head of unit")).to_be_visible()
    audit("in_excel")
    confirm(page, "Publish")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Published")
    expect(link(page, "Edit assumptions")).to_have_count(0)

    assert downloaded(page, link(page, "Download the pack")).suggested_filename == "round-1.pdf"
    link(page, "Report").click()
    drawn(page, "GDP growth")
    expect(page.get_by_text("Oil is <b>cheap</b>.")).to_be_visible()
    audit("report")
    downloaded(page, link(page, "HTML")).save_as(report := tmp_path / "pack.html")
    page.goto(f"file://{report}")
    expect(page.get_by_role("cell", name="<i>Cheap</i>").first).to_be_visible()
    assert page.evaluate("[...document.images].every(each => each.naturalWidth > 0)")
    photograph("pack")


def test_the_next_round_reviews_its_judgement_and_shows_what_changed(server, page, audit):
    upload(server.api, DATA[:"2014Q2"])
    visit(page, server)
    expect(page.get_by_role("heading", name="March")).to_be_visible()
    expect(page.get_by_text("Brent is 75.0 in 2014Q1")).to_be_visible()
    expect(page.get_by_text("Newer than the forecast")).to_be_visible()
    drawn(page, "GDP growth: Baseline")
    audit("overview")
    link(page, "New round").click()
    field(page, "Name").fill("September")
    field(page, "Estimate afresh on this data").uncheck()
    button(page, "Make the draft").click()
    link(page, "Review the judgement").click()
    expect(button(page, "Publish")).to_be_disabled()
    field(page, "Reviewer").fill("Head of forecasting")
    audit("judgement")
    button(page.get_by_role("row", name="A new pipeline"), "Keep").click()
    expect(page.get_by_text("Kept by Head of forecasting")).to_be_visible()
    button(page.get_by_role("row", name="Rain"), "Remove").click()
    button(page.get_by_role("dialog"), "Remove").click()
    expect(page.get_by_role("row", name="Rain")).to_have_count(0)

    link(page, "What changed").click()
    *parts, total = drawn(page, "What changed")
    assert "New data: Oil price" in [part["name"] for part in parts]
    assert [sum(each) for each in zip(*(p["y"] for p in parts), strict=True)] == pytest.approx(
        total["y"]
    )
    audit("changes")

    # The last round's own text was written for other figures.
    link(page, "Edit the report").click()
    button(page, "Use the automatic text").first.click()
    with page.expect_response(lambda answer: answer.request.method == "PUT"):
        button(page, "Save the report").click()
    expect(page.get_by_role("heading", name="Ready to publish")).to_be_visible()

    link(page, "Edit data and models").click()
    field(page, "Notes for the committee").fill("Mine")
    assert server.api.post("/rounds/2/review", json={"reviewer": "Another"}).is_success
    button(page, "Save, and run what changed").click()
    button(page, "Keep mine").click()
    button(page, "Save, and run what changed").click()
    expect(page.get_by_role("heading", name="Ready to publish")).to_be_visible()
    confirm(page, "Publish")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Published")
    assert server.api.get("/rounds/latest").json()["notes"] == "Mine"

    link(page, "The round before").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("March")
    link(page, "Outturns").click()
    expect(page.get_by_role("table", name="Outturns").locator("tbody tr")).to_have_count(6)
    audit("outturns")
    link(page, "Rounds").click()
    audit("rounds")
    link(page, "Track record").click()
    expect(page.get_by_role("table", name="Accuracy of main")).to_be_visible()
    audit("record")


def test_a_schedule_is_written_in_plain_words(server, page, audit):
    visit(page, server, "/schedules/new")
    field(page, "Name").fill("Rüblük")
    field(page, "It runs").select_option("quarter")
    field(page, "On the").select_option("15")
    field(page, "At").fill("08:30")
    field(page, "Time zone").fill("Asia/Bak")
    expect(page.get_by_role("alert")).to_contain_text("Did you mean 'Asia/Baku'?")
    field(page, "Time zone").fill("Asia/Baku")
    expect(page.get_by_text("15th of January, April, July and October at 08:30")).to_be_visible()
    expect(page.get_by_role("list", name="Next times").locator("li")).to_contain_text(["08:30"] * 5)
    button(page, "Save the schedule").click()
    button(page, "Run now").click()
    expect(page.get_by_role("table", name="History")).to_contain_text("Succeeded")
    definition = server.api.get("/schedules/1").json()["definition"]
    assert (definition["cron"], definition["time_zone"]) == ("30 8 15 1,4,7,10 *", "Asia/Baku")
    button(page, "Edit the assumptions").click()
    drawn(page, "Preview")
    audit("schedule")
    link(page, "Overview").click()
    expect(page.get_by_role("listitem").filter(has_text="Rüblük")).to_contain_text("08:30")
    link(page, "Rüblük").click()
    button(page, "Pause").click()
    expect(button(page, "Resume")).to_be_visible()
    link(page, "Schedules").click()
    expect(page.get_by_role("row", name="Rüblük")).to_contain_text("Paused")
    audit("schedules")
