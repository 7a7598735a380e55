"""How soon the browser draws, on loopback: `python -m benchmarks.browser`. It needs Chromium."""

import shutil
import statistics
import tempfile
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

from tests.browser.conftest import QUIET
from tests.server import Server

_REPEATS = 15
# From the start of the navigation until a frame has shown three fans.
_WATCH_OVERVIEW = """
window.drawn = new Promise(resolve => {
    const look = () => document.querySelectorAll(".plot .scatterlayer:has(.trace)").length < 3
        ? requestAnimationFrame(look) : setTimeout(() => resolve(performance.now()));
    look();
});
"""
# From the pointer's next move until a frame has shown the chart's next drawing.
_WATCH_REDRAW = """() => {
    window.drawn = new Promise(resolve => addEventListener("pointermove", ({timeStamp}) =>
        document.querySelector(".js-plotly-plot").once("plotly_afterplot", () =>
            requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp)))),
        {once: true, capture: true}));
}"""


def _opened(browser: Browser, server: Server) -> Page:
    """Signed in, with nothing in its cache."""
    context = browser.new_context(viewport={"width": 1440, "height": 900})
    context.request.post(f"{server.address}/sign-in", data={"token": server.token})
    return context.new_page()


def overview(browser: Browser, server: Server) -> float:
    page = _opened(browser, server)
    page.add_init_script(_WATCH_OVERVIEW)
    page.goto(server.address)
    taken = float(page.evaluate("drawn"))
    page.context.close()
    return taken


def dragging(page: Page, address: str, name: str, way: tuple[int, int]) -> Callable[[], float]:
    page.goto(address)
    page.wait_for_selector(".chart[aria-busy=false] .trace")
    box = page.get_by_role("slider", name=name).bounding_box()
    assert box is not None
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    steps = iter(range(1, 1000))

    def move() -> float:
        page.wait_for_timeout(400)
        page.evaluate(_WATCH_REDRAW)
        step = next(steps)
        page.mouse.move(x + step * way[0], y + step * way[1])
        return float(page.evaluate("drawn"))

    return move


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as home,
        Server(Path(home), "--no-example") as server,
        sync_playwright() as playwright,
    ):
        request = {"kind": "estimation", "model_version_id": 1, "vintage_id": 1}
        server.api.post("/runs", json=request | {"sampling": {"draws": 4_000}}).raise_for_status()
        server.finished(1)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        times = {"The overview, with an empty cache": [overview(browser, server) for _ in range(5)]}
        for title, address, name, way in (
            ("A slider", "/models/1/responses", "Habit", (3, 0)),
            ("A dragged path", "/scenarios?run=1&scenario=brent_40", "Brent in 2015Q2", (0, -3)),
        ):
            move = dragging(_opened(browser, server), server.address + address, name, way)
            times[title] = [move() for _ in range(_REPEATS)]
        first = statistics.median(next(iter(times.values())))
        for title, taken in times.items():
            usual = statistics.median(taken)
            print(f"{title}: {usual:.0f} ms, at most {max(taken):.0f}; ratio {usual / first:.2f}")


if __name__ == "__main__":
    main()
