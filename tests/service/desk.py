"""A home with one small estimation, and the means to give it later data."""

import io

import openpyxl

from tests.examples import OIL_MODEL, OIL_RECIPE, oil_table

DATA = oil_table()
SIGNED = {"author": "Forecasting unit", "reason": "A strike at the refinery"}
CHEAP = {"name": "cheap", "conditions": [{"variable": "brent", "values": [50], "hold": True}]}


def ok(answer):
    assert answer.is_success, answer.text
    return answer.json()


def upload(api, table, name="oil"):
    files = {"file": ("data.csv", table.to_csv())}
    return ok(api.post("/datasets", files=files, data={"name": name}))["id"]


def estimated(api, home, form=None, text=OIL_MODEL, recipe=OIL_RECIPE):
    """Run 1, on the data to 2013Q4. A BVAR is the quickest to estimate."""
    version = ok(api.post("/models", json={"name": "oil", "text": text, "recipe": recipe}))
    request = {
        "kind": "estimation",
        "vintage_id": upload(api, DATA[:"2013Q4"]),
        "model_version_id": version["id"],
        "form": form,
        "sampling": {"draws": 1000},
        "forecast": {"draws": 100},
    }
    return finished(api, home, request)


def finished(api, home, request):
    run = ok(api.post("/runs", json=request))["id"]
    home.work()
    assert ok(api.get(f"/runs/{run}"))["error"] is None
    return run


BVAR = {"kind": "bvar", "lags": 1}


def with_cell(book, sheet, row, column, value):
    """A workbook after one edit in a spreadsheet program."""
    opened = openpyxl.load_workbook(io.BytesIO(book))
    header = [each.value for each in opened[sheet][1]]
    opened[sheet].cell(row, header.index(column) + 1, value)
    opened.save(file := io.BytesIO())
    return file.getvalue()
