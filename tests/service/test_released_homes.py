"""What a release stored opens whole. The homes come from `tests/reference/make_home.py`."""

import json
import sqlite3
import zipfile
from contextlib import closing

import pytest

from macrodesk.service.runs import jobs
from tests.reference.make_home import FOLDER
from tests.service.conftest import HandWorkedHome


@pytest.fixture(params=sorted(FOLDER.glob("*.zip")), ids=lambda path: path.stem)
def home(request, tmp_path):
    with zipfile.ZipFile(request.param) as archive:
        archive.extractall(tmp_path)
    with closing(sqlite3.connect(tmp_path / "macrodesk.db")) as database:
        database.executescript((tmp_path / "database.sql").read_text())
    home = HandWorkedHome(tmp_path)
    yield home
    home.database.engine.dispose()


def cut_to(now, then):
    """Without the fields that were added since."""
    if isinstance(then, dict):
        return {key: cut_to(now[key], value) for key, value in then.items()}
    if isinstance(then, list):
        return [cut_to(*pair) for pair in zip(now, then, strict=True)]
    return now


def test_every_answer_still_holds(api, home):
    for route, then in json.loads((home.folder / "answers.json").read_text()).items():
        assert cut_to(api.get(route).json(), then) == then, route


def test_old_draws_are_diagnosed_exported_and_forecast_from(api, home):
    assert "rho" in api.get("/runs/1/diagnostics").json()["parameters"]
    assert api.get("/runs/2/draws.nc").content.startswith(b"\x89HDF")
    api.post("/runs", json={"kind": "forecast", "estimation_id": 1, "forecast": {"draws": 100}})
    home.work()
    before, after = (api.get(f"/runs/{i}/forecast").json()["scenarios"]["cheap"] for i in (2, 4))
    assert after["bands"]["growth"]["median"] == pytest.approx(before["bands"]["growth"]["median"])


def test_a_run_that_an_upgrade_interrupted_finishes(api, home):
    jobs.requeue_all(home)
    jobs.send_waiting(home)
    home.work()
    assert api.get("/runs/3").json()["status"] == "succeeded"
    assert api.get("/runs/3/summary").json()["evidence"]["harmonic_mean"] is not None
