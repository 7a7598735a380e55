"""What the browser tests do on many pages."""

import csv

from playwright.sync_api import expect

from tests.examples import OIL_MODEL, OIL_RECIPE
from tests.service.desk import BVAR, DATA, ok, upload


def visit(page, server, address=""):
    page.goto(server.link)
    if address:
        page.goto(server.address + address)


def link(page, name):
    return page.get_by_role("link", name=name, exact=True)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def field(page, name):
    return page.get_by_label(name, exact=True)


def confirm(page, name):
    button(page, name).click()
    button(page.get_by_role("dialog"), name).click()


def drawn(page, name):
    """The traces of a chart, once Plotly has drawn its latest."""
    figure = page.get_by_role("figure", name=name, exact=True)
    expect(figure).not_to_have_attribute("aria-busy", "true")
    plot = figure.locator(".js-plotly-plot")
    expect(plot.locator(".trace").first).to_be_attached()
    return plot.evaluate("plot => plot.data.map(({name, type, x, y}) => ({name, type, x, y}))")


def median(page, name):
    trace = next(trace for trace in drawn(page, name) if trace["name"] == "Median")
    return dict(zip(trace["x"], trace["y"], strict=True))


def downloaded(page, control):
    with page.expect_download() as download:
        control.click()
    return download.value


def rows_of(download):
    return list(csv.DictReader(download.path().read_text("utf-8-sig").splitlines()))


def paste(control, text):
    control.evaluate(
        """(input, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            const options = {clipboardData, bubbles: true, cancelable: true};
            input.dispatchEvent(new ClipboardEvent("paste", options));
        }""",
        text,
    )


def estimate_oil(server, name):
    api = server.api
    model = ok(api.post("/models", json={"name": name, "text": OIL_MODEL, "recipe": OIL_RECIPE}))
    request = {
        "kind": "estimation",
        "model_version_id": model["id"],
        "vintage_id": upload(api, DATA[:"2013Q4"], name),
        "sampling": {"draws": 6000},
        "forecast": {"draws": 200},
    }
    runs = [ok(api.post("/runs", json=request | {"form": form})) for form in (None, BVAR)]
    return [server.finished(run["id"]) for run in runs]
