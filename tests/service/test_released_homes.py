"""What a release stored opens whole. The homes come from `tests/reference/make_home.py`."""

import json
import sqlite3
import zipfile
from contextlib import closing

import pytest
from fastapi.testclient import TestClient

from macrodesk.service.accounts.credentials import issue_token
from macrodesk.service.home import Home
from macrodesk.service.operations.backups import back_up, restore
from macrodesk.service.runs import jobs
from macrodesk.service.settings import Settings
from tests import backends
from tests.reference.make_home import FOLDER, PASSWORD
from tests.series.published.reading import seen
from tests.service.conftest import HandWorkedHome
from tests.service.test_vintages import upload


@pytest.fixture(params=sorted(FOLDER.glob("*.zip")), ids=lambda path: path.stem)
def released(request, tmp_path):
    with zipfile.ZipFile(request.param) as archive:
        archive.extractall(tmp_path)
    with closing(sqlite3.connect(tmp_path / "macrodesk.db")) as database:
        database.executescript((tmp_path / "database.sql").read_text())
    return tmp_path


@pytest.fixture
def home(released):
    yield (home := HandWorkedHome(released))
    home.database.engine.dispose()


def token_for(home, released):
    """The stored one, where the home has it."""
    if (released / "token.txt").exists():
        return (released / "token.txt").read_text()
    with home.database.writing() as session:
        return issue_token(session, "tests")


@pytest.fixture
def token(home, released):
    return token_for(home, released)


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
    if "committee" in api.get("/users").text:
        signing = {"name": "committee", "password": PASSWORD}
        assert api.post("http://testserver/sign-in", json=signing).status_code == 204


@pytest.mark.slow
def test_a_backup_made_before_the_upgrade_opens_on_postgresql(released, serving):
    back_up(Home(released, Settings()), released / "backup.zip")
    with backends.database() as url:
        moved = Home(released / "moved", Settings(database_url=url))
        restore(moved, released / "backup.zip")
        headers = {"Authorization": f"Bearer {token_for(moved, released)}"}
        api = TestClient(serving(moved), "http://testserver/api/v1", headers=headers)
        for route, then in json.loads((released / "answers.json").read_text()).items():
            assert cut_to(api.get(route).json(), then) == then, route
        assert api.post("/runs/1/repeat").status_code == 202
        moved.database.engine.dispose()


def test_old_draws_are_diagnosed_exported_and_forecast_from(api, home):
    assert "rho" in api.get("/runs/1/diagnostics").json()["parameters"]
    assert api.get("/runs/2/draws.nc").content.startswith(b"\x89HDF")
    request = {"kind": "forecast", "estimation_id": 1, "forecast": {"draws": 100}}
    runs = 2, api.post("/runs", json=request).json()["id"]
    home.work()
    before, after = (api.get(f"/runs/{i}/forecast").json()["scenarios"]["cheap"] for i in runs)
    assert after["bands"]["growth"]["median"] == pytest.approx(before["bands"]["growth"]["median"])


def test_a_run_that_an_upgrade_interrupted_finishes(api, home):
    jobs.requeue_all(home)
    jobs.send_waiting(home)
    home.work()
    assert api.get("/runs/3").json()["status"] == "succeeded"
    assert api.get("/runs/3/summary").json()["evidence"]["harmonic_mean"] is not None


def test_an_old_vintage_is_exported_repeated_and_updated(api):
    original = api.get("/datasets/1/vintages/1/file").content
    assert seen(api.get("/datasets/1/values.csv").content) == seen(original)
    assert upload(api, original, name="oil").status_code == 200
    upload(api, "period,gdp\n2015Q1,180", name="oil", update="periods")
    found = api.get("/datasets/1/differences?old=1&new=2").json()
    assert (found["revised"], found["added"], found["removed"]) == (0, 1, 0)


def test_old_runs_repeat_to_the_same_numbers(api, home, request):
    stored_format = request.node.callspec.params["released"].stem
    repeats = [api.post(f"/runs/{run}/repeat").json()["id"] for run in (1, 2)]
    home.work()
    for run in repeats:
        found = api.get(f"/runs/{run}/repetition").json()
        # The kernels before format 0004 rounded otherwise, which moves the mode by about 1e-8.
        assert found["largest_difference"] < (1e-6 if stored_format < "0004" else 1e-9)
