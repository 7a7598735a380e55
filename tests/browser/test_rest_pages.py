"""The API's docs and the committee's pack need nothing from elsewhere."""

from playwright.sync_api import expect

from tests.examples import OIL_MODEL, OIL_RECIPE
from tests.server import Server
from tests.service.desk import BVAR, CHEAP, DATA, ok, upload


def test_the_api_docs_are_served_locally(page, server):
    page.goto(f"{server.address}/docs")
    page.get_by_role("link", name="rounds", exact=True).click()
    expect(page.get_by_text("Publish Round")).to_be_visible()


def test_the_pack_draws_its_charts_and_fits_the_printed_page(page, tmp_path, photograph):
    with Server(tmp_path, "--no-example", "--workers", "1") as server:
        api = server.api
        model = ok(
            api.post("/models", json={"name": "oil", "text": OIL_MODEL, "recipe": OIL_RECIPE})
        )
        data = {"vintage_id": upload(api, DATA)}
        ok(
            api.post(
                "/runs",
                json=data | {"kind": "estimation", "model_version_id": model["id"], "form": BVAR},
            )
        )
        server.finished(1)
        scenario = CHEAP | {"title": "<i>Cheap</i>"}
        forecast = {"draws": 100, "scenarios": [scenario], "sweep": {"values": [40, 80]}}
        ok(
            api.post(
                "/rounds",
                json=data | {"name": "A", "entries": [{"estimation_id": 1, "forecast": forecast}]},
            )
        )
        server.finished(2)
        (tmp_path / "pack.html").write_bytes(api.get("/rounds/1/pack.html").content)
    page.goto((tmp_path / "pack.html").as_uri())
    expect(page.locator(".chart .plot-container")).to_have_count(page.locator(".chart").count())
    expect(page.get_by_role("heading", name="<i>Cheap</i>")).to_be_visible()
    photograph("pack")
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    widths = page.locator(".chart .main-svg").evaluate_all("all => all.map(e => e.clientWidth)")
    assert set(widths) == {340}
