import os
import re
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.pages import estimate_oil
from tests.server import Server

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
# Each new window would otherwise load these pages of the browser's own.
QUIET += ["--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,PreloadTopChromeWebUI"]
NARROWEST = 1024
# In milliseconds. Workers yield the processor to the other tests, so a job can wait long.
PATIENCE = int(os.environ.get("MACRODESK_PATIENCE", 180_000))
AXE = Path(__file__).parents[2] / "frontend/node_modules/axe-core/axe.min.js"
# Chromium logs each request that fails, as some do on purpose.
REFUSAL = re.compile("status of 4|ERR_CONNECTION_REFUSED")
OVERFLOWING = "all => all.filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.textContent)"
UNSETTLED = "[aria-busy=true], .loading, .plot [role=img]:not(:has(.main-svg))"


@pytest.fixture(scope="package")
def browser():
    names = (os.environ.get("MACRODESK_CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "Chromium is not on PATH or in MACRODESK_CHROMIUM"
        )
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("home")) as server:
        yield server


@pytest.fixture
def page(browser):
    """Fails the test on a script error, or on a request that leaves this machine."""
    width = int(os.environ.get("MACRODESK_WIDTH", NARROWEST))
    context = browser.new_context(viewport={"width": width, "height": 900})
    context.set_default_timeout(PATIENCE)
    page, faults = context.new_page(), []

    def check_message(message):
        if message.type == "error" and not REFUSAL.search(message.text):
            faults.append(message.text)

    def check_request(request):
        if not request.url.startswith(("http://127.0.0.1:", "file:", "data:", "blob:")):
            faults.append(request.url)

    page.on("pageerror", faults.append)
    page.on("console", check_message)
    page.on("request", check_request)
    yield page
    context.close()
    assert faults == []


@pytest.fixture
def photograph(page):
    """Saves a screenshot, if MACRODESK_SCREENSHOTS names a folder."""

    def save(name, full_page=True):
        if folder := os.environ.get("MACRODESK_SCREENSHOTS"):
            page.screenshot(path=Path(folder, f"{name}.png"), full_page=full_page)

    return save


@pytest.fixture
def audit(page, photograph):
    """Holds a page to axe's rules and to the window's width, once it has settled."""

    def check(name, settled=True):
        if settled:
            expect(page.locator(UNSETTLED)).to_have_count(0)
        if not page.evaluate("'axe' in window"):
            page.evaluate(AXE.read_text())
        found = page.evaluate("axe.run({resultTypes: ['violations']}).then(r => r.violations)")
        serious = [each for each in found if each["impact"] in ("serious", "critical")]
        photograph(name)
        assert [(each["id"], each["nodes"][0]["html"]) for each in serious] == []
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        assert page.locator("button, .button").evaluate_all(OVERFLOWING) == []

    return check


@pytest.fixture(scope="package")
def oil(server):
    """A small DSGE model's estimation, and a BVAR's on the same data."""
    return estimate_oil(server, "oil")
