"""Takes the pictures of docs/tour.md: `python -m scripts.photograph_guide`."""

import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, expect, sync_playwright

from macrodesk.resources import SEED_DATA
from tests.browser.conftest import QUIET, UNSETTLED
from tests.server import Server

_FOLDER = Path(__file__).parents[1] / "docs/pictures"
_FIRST_START = {"overview": ("/", 930), "country": ("/countries/1", 930)}
_SIMULATED = {
    "estimation": ("/runs/1/diagnostics", 805),
    "studio": ("/scenarios?run=1&scenario=brent_40", 890),
    "changes": ("/rounds/2/changes", 700),
}


def _fill(server: Server) -> None:
    """Two published rounds, half a year apart."""

    def post(route: str, **request: Any) -> Any:
        answer = server.api.post(route, **request)
        assert answer.is_success, answer.text
        return answer.json()

    def publish(name: str, vintage: int, brent: float) -> None:
        oil = {"variable": "brent", "ramp": {"to": brent, "periods": 4}, "hold": True}
        entry = {"estimation_id": 1, "saved": ["brent_40", "brent_120"]}
        entries = [entry | {"forecast": {"baseline": {"conditions": [oil]}}}]
        made = post("/rounds", json={"name": name, "vintage_id": vintage, "entries": entries})
        server.finished(made["entries"][0]["run_id"])
        post(f"/rounds/{made['id']}/publish", json={})

    def upload(rows: list[str]) -> int:
        files, details = {"file": ("quarterly.csv", "\n".join(rows))}, {"simulated": "true"}
        return int(post("/datasets", files=files, data=details | {"name": "quarterly"})["id"])

    rows = (SEED_DATA / "data/azerbaijan_simulated.csv").read_text().splitlines()
    first = upload(rows[:-2])
    request = {"kind": "estimation", "model_version_id": 1, "vintage_id": first}
    server.finished(post("/runs", json=request)["id"])
    publish("March", first, 90)
    publish("September", upload(rows), 70)


def _photograph(browser: Browser, server: Server, pages: Mapping[str, tuple[str, int]]) -> None:
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(server.link)
        for name, (address, height) in pages.items():
            page.set_viewport_size({"width": 1440, "height": height})
            page.goto(server.address + address, wait_until="networkidle")
            expect(page.locator(UNSETTLED)).to_have_count(0, timeout=60_000)
            page.screenshot(
                path=_FOLDER / f"{name}.png", clip={"x": 0, "y": 0, "width": 1425, "height": height}
            )


def main() -> None:
    with tempfile.TemporaryDirectory() as homes, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        with Server(Path(homes, "first")) as server:
            for example in (1, 2):
                assert server.finished(example)["status"] == "succeeded"
            _photograph(browser, server, _FIRST_START)
        with Server(Path(homes, "simulated"), "--no-example") as server:
            _fill(server)
            _photograph(browser, server, _SIMULATED)


if __name__ == "__main__":
    main()
