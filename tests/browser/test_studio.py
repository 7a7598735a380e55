import pytest
from playwright.sync_api import expect

from tests.browser.pages import button, drawn, field, link, median, paste, visit


def previewed(page, title):
    """The forecast of Brent, which is the second panel."""
    return [each for each in drawn(page, "Preview") if each["name"] == title][1]["y"][1:]


def test_a_path_is_typed_pasted_dragged_and_run_with_a_sweep(server, page, audit, oil):
    visit(page, server, f"/scenarios?run={oil[0]['id']}")
    button(page, "New scenario").click()
    field(page, "Title").fill("Ucuz neft")
    values = page.get_by_label("Values from")
    values.fill("70 62,5")
    assert previewed(page, "Ucuz neft") == pytest.approx([70, *[62.5] * 7])
    values.fill("70,60")
    expect(page.get_by_text("Write 70 60 for a path, or 70.60 for one number.")).to_be_visible()
    expect(page.get_by_role("figure")).to_have_attribute("aria-busy", "true")

    paste(values, "2014Q2\t66,0\r\n2014Q3\t64,0\r\n")
    assert previewed(page, "Ucuz neft")[1:4] == pytest.approx([66, 64, 64])
    expect(page.get_by_label("Values from 2014Q2")).to_have_value("66 64")

    third, last = (page.get_by_role("slider", name=f"in {each}") for each in ("2014Q3", "2015Q4"))
    third.hover()
    page.mouse.down()
    end = last.bounding_box()
    page.mouse.move(end["x"] + 5, end["y"] + 35, steps=3)
    page.mouse.up()
    last.press("ArrowDown")
    drawn_path = [float(each) for each in values.input_value().split()]
    assert drawn_path == sorted(drawn_path, reverse=True)
    assert drawn_path[-1] < 60
    assert previewed(page, "Ucuz neft")[1:] == pytest.approx(drawn_path)

    page.get_by_text("Sweep", exact=True).click()
    page.get_by_label("Show the outcomes at several levels").check()
    field(page, "Levels").fill("50 80 110")
    page.get_by_text("Probabilities", exact=True).click()
    button(page, "Add an event").click()
    button(page, "Save as a new scenario").click()
    expect(page.get_by_text("Saved as 'ucuz_neft'.")).to_be_visible()
    page.reload()
    audit("studio")
    button(page, "Run the full bands").click()
    assert list(median(page, "Brent: Ucuz neft").values())[2:] == pytest.approx(drawn_path)

    link(page, "Differences").click()
    assert median(page, "Ucuz neft: difference")["2014Q4"] < 0
    assert drawn(page, "Sweep")[0]["x"] == [50, 80, 110]
    expect(page.get_by_role("heading", name="Probabilities")).to_be_visible()
    audit("differences")
    page.goto(f"{server.address}/scenarios/saved?name=ucuz_neft")
    expect(page.get_by_role("table", name="Versions")).to_contain_text("from 2014Q2")
    audit("saved")


def test_each_kind_of_condition_is_previewed(server, page, audit, oil):
    visit(page, server, f"/scenarios?run={oil[0]['id']}")
    button(page, "Set a path for Brent").click()
    field(page, "Follows").select_option("ramp")
    page.get_by_label("To (US dollars").fill("60")
    assert previewed(page, "Baseline")[3:] == pytest.approx([60] * 5)
    field(page, "Follows").select_option("range")
    page.get_by_label("At least").fill("120")
    field(page, "At most").fill("130")
    assert all(120 <= each <= 130 for each in previewed(page, "Baseline"))
    field(page, "Follows").select_option("series")
    field(page, "Dataset").select_option("brent_monthly")
    field(page, "Series").select_option("brent")
    assert previewed(page, "Baseline")[4] == pytest.approx(54, abs=1)
    field(page, "Follows").select_option("values")
    page.get_by_text("Dates, units and shocks").click()
    field(page, "First period").fill("2010Q1")
    expect(page.get_by_role("alert")).to_contain_text("2010Q1")
    audit("studio_refusal", settled=False)


def test_no_number_outlives_its_unit_or_is_lost_to_another_tab(server, page, oil):
    visit(page, server, f"/scenarios?run={oil[0]['id']}&scenario=brent_40")
    other = page.context.new_page()
    other.goto(page.url)
    page.get_by_text("Dates, units and shocks").click()
    field(page, "The values are").select_option("percent")
    expect(other.get_by_label("(% from the baseline)")).to_have_value("0")
    assert previewed(page, "Brent at $40") == pytest.approx(previewed(page, "Baseline"))
    field(page, "Variable").select_option("gdp")
    expect(page.get_by_label("(% from the baseline)")).to_have_count(0)
    last = server.api.get(f"/runs/{oil[0]['id']}/forecast").json()["variables"]["gdp"]["history"][
        -1
    ]
    assert float(page.get_by_label("Values from").input_value()) == pytest.approx(last, rel=0.01)


def test_edits_survive_a_failed_request_and_an_expired_sign_in(server, page, audit, oil):
    visit(page, server, f"/scenarios?run={oil[1]['id']}")
    button(page, "New scenario").click()
    field(page, "Title").fill("Kept")
    drawn(page, "Preview")
    page.route("**/api/v1/runs", lambda route: route.abort("connectionrefused"), times=1)
    button(page, "Run the full bands").click()
    expect(page.get_by_role("alert")).to_contain_text("cannot be reached")

    page.context.clear_cookies()
    page.get_by_label("Values from").fill("55")
    expect(page.get_by_role("dialog")).to_contain_text("Your sign-in has expired")
    audit("expired", settled=False)
    expect(field(page, "Token")).to_be_focused()
    page.keyboard.type(server.token)
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog")).to_have_count(0)
    assert previewed(page, "Kept") == pytest.approx([55] * 8)
    button(page, "Run the full bands").press("Enter")
    assert median(page, "Brent: Kept")["2015Q4"] == pytest.approx(55)
