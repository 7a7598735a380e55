"""On a server of its own, as users change how the others sign in."""

import os

import pytest
from playwright.sync_api import expect

from tests.browser.pages import button, confirm, downloaded, drawn, field, link, visit
from tests.deployment.cluster import free_port
from tests.directory import Directory
from tests.examples import OIL_MODEL, OIL_RECIPE
from tests.server import Server
from tests.service.desk import BVAR, CHEAP, DATA, ok, upload

PASSWORD = "a long enough password"


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    port = str(free_port())
    with Directory() as directory:
        settings = directory.settings(f"http://127.0.0.1:{port}")
        env = os.environ | {f"MACRODESK_{name.upper()}": value for name, value in settings.items()}
        options = "--no-example", "--workers", "1", "--port", port
        with Server(tmp_path_factory.mktemp("bank"), *options, env=env) as server:
            api = server.api
            model = {"name": "oil", "text": OIL_MODEL, "recipe": OIL_RECIPE}
            server.model = ok(api.post("/models", json=model))["id"]
            data = {"vintage_id": upload(api, DATA)}
            request = {"kind": "estimation", "model_version_id": server.model, "form": BVAR}
            server.finished(ok(api.post("/runs", json=data | request))["id"])
            entries = [{"estimation_id": 1, "forecast": {"draws": 100, "scenarios": [CHEAP]}}]
            for name in ("March", "Secret draft"):
                ok(api.post("/rounds", json=data | {"name": name, "entries": entries}))
            server.finished(2)
            ok(api.post("/rounds/1/publish"))
            yield server


def test_an_administrator_adds_a_viewer_who_sees_only_the_published_round(server, page, audit):
    visit(page, server)
    link(page, "Admin").click()
    field(page, "Name").fill("Committee")
    field(page, "Role").select_option("analyst")
    field(page, "First password").fill(PASSWORD)
    button(page, "Add the user").click()
    field(page, "Role of committee").select_option("viewer")
    audit("users")
    link(page, "Tokens").click()
    field(page, "What it is for").fill("Risk system")
    button(page, "Make a token").click()
    bearer = {"Authorization": f"Bearer {page.get_by_role('dialog').locator('pre').inner_text()}"}
    button(page, "I have copied it").click()
    assert [server.api.get(a, headers=bearer).status_code for a in ("/rounds", "/runs")] == [
        200,
        403,
    ]
    audit("tokens")
    confirm(page, "Revoke")
    expect(page.get_by_role("table")).to_have_count(0)
    assert server.api.get("/rounds", headers=bearer).status_code == 401
    link(page, "Webhook hosts").click()
    field(page, "Scheme, host and port").fill("https://risk.bank.example")
    button(page, "Allow").click()
    expect(page.get_by_text("https://risk.bank.example:443")).to_be_visible()
    link(page, "Audit log").click()
    expect(page.get_by_role("row", name="user changed")).to_contain_text("from analyst to viewer")
    audit("audit")

    confirm(page, "Sign out")
    field(page, "Name").fill("committee")
    field(page, "Password").fill(PASSWORD)
    audit("sign_in_ways")
    refused = []
    button(page, "Sign in").click()
    page.on("response", lambda answer: answer.status < 400 or refused.append(answer.url))
    drawn(page, "GDP growth: Baseline")
    expect(page.get_by_role("navigation", name="Main").get_by_role("link")).to_have_count(2)
    audit("viewer")
    link(page, "Rounds").click()
    expect(page.get_by_role("table", name="Rounds").locator("tbody tr")).to_have_count(1)
    link(page, "March").click()
    link(page, "Differences").click()
    drawn(page, "cheap: difference")
    assert downloaded(page, link(page, "Download the pack")).suggested_filename == "round-1.pdf"
    page.get_by_label("Language").select_option("ru")
    expect(page.get_by_role("heading", name="Основное о прогнозе")).to_be_visible()
    drawn(page, "Рост ВВП")
    audit("round_in_russian")
    page.get_by_label("Язык").select_option("az")
    link(page, "Raundlar").first.click()
    expect(page.get_by_role("heading", name="Proqnoz raundları")).to_be_visible()
    audit("rounds_in_azerbaijani")
    page.get_by_label("Dil").select_option("en")
    link(page, "committee").click()
    field(page, "Old password").fill(PASSWORD)
    field(page, "New password").fill(PASSWORD[::-1])
    button(page, "Change the password").click()
    expect(page.get_by_text("It is changed")).to_be_visible()
    audit("account")
    assert refused == []
    page.goto(f"{server.address}/runs/1")
    expect(page.get_by_role("heading", name="Not for your role")).to_be_visible()
    page.goto(f"{server.address}/rounds/2")
    expect(page.get_by_role("alert")).to_contain_text("There is no round 2.")


def test_an_analyst_comes_through_the_directory_and_meets_anothers_edit(server, page):
    page.goto(f"{server.address}/models/{server.model}")
    link(page, "Sign in with the bank's directory").click()
    field(page, "Model file").fill(f"// Mine{OIL_MODEL}")
    expect(link(page, "desk.analyst")).to_be_visible()
    ok(server.api.post("/models", json={"name": "oil", "text": f"// Theirs{OIL_MODEL}"}))
    button(page, "Save as version 2").click()
    button(page, "Keep mine").click()
    button(page, "Save as version 3").click()
    expect(page.get_by_text("Version 3, saved")).to_be_visible()
    assert ok(server.api.get("/audit?limit=1"))[0]["actor"] == "desk.analyst"

    page.goto(f"{server.address}/scenarios?run=1&scenario=brent_40")
    page.get_by_label("Values from").fill("45")
    ok(server.api.put("/scenarios/brent_40", json=CHEAP | {"name": "brent_40"}))
    page.get_by_role("button", name="Save over").click()
    button(page, "Discard mine").click()
    expect(page.get_by_label("Values from")).to_have_value("50")
