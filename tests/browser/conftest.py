import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.server import Server

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="package")
def browser():
    names = (os.environ.get("MACRODESK_CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "Chromium is not on PATH or in MACRODESK_CHROMIUM"
        )
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("home")) as server:
        yield server


@pytest.fixture
def page(browser):
    """Fails the test on a script error, or on a request that leaves this machine."""
    context = browser.new_context(viewport={"width": 1360, "height": 900})
    page, faults = context.new_page(), []

    def check_message(message):
        if message.type == "error" and "status of 4" not in message.text:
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
