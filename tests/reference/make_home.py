"""Stores a small home as a release wrote it, with that release's answers about it.

`PYTHONPATH=RELEASE/backend python -m tests.reference.make_home`, where RELEASE is its checkout.
"""

import json
import sqlite3
import tempfile
import zipfile
from pathlib import Path

from fastapi.testclient import TestClient

from macrodesk.service.accounts.credentials import issue_token
from macrodesk.service.app import create_app
from tests.country.economy import by_quarter
from tests.service.conftest import HandWorkedHome
from tests.service.desk import upload
from tests.service.requests import store_example

FOLDER = Path(__file__).parent / "homes"
PASSWORD = "of a stored home"
_RESULTS = ("summary", "legend", "responses", "decomposition", "forecast")
_CHEAP_OIL = {"name": "cheap", "conditions": [{"variable": "brent", "values": [40], "hold": True}]}


def fill(api, home):
    """An estimation, a forecast from it, one that has only its mode, a round, a schedule
    and a country."""
    api.post("/scenarios", json=_CHEAP_OIL)
    request = store_example(api)
    api.post("/runs", json=request)
    home.work()
    api.post("/runs", json={"kind": "forecast", "estimation_id": 1, "forecast": {"draws": 100}})
    home.work()
    api.post("/runs", json=request)
    home.work(most=1)
    home.sent.clear()
    api.put("/scenarios/cheap", json=_CHEAP_OIL | {"title": "Ucuz neft"})
    entry = {"estimation_id": 1, "saved": ["cheap"], "forecast": {"draws": 100}}
    api.post("/rounds", json={"name": "Mart", "vintage_id": 1, "entries": [entry]})
    home.work()
    api.put("/bank", json={"name": "Mərkəzi Bank"})
    api.put("/rounds/1/sections", json={"sections": [{"key": "outlook", "text": "Neft ucuzdur."}]})
    api.post("/rounds/1/publish", json={"accept_unconverged": True})
    api.post("/schedules", json=entry | {"name": "On new data", "on_vintage_of": 1})
    api.post("/users", json={"name": "committee", "role": "viewer", "password": PASSWORD})
    upload(api, by_quarter(), "economy")
    found = api.post("/countries/proposal", json={"datasets": ["economy"]}).json()
    series = [each["entry"] for each in found["candidates"]]
    api.post("/countries", json={"name": "Xəzər", "series": series})
    routes = ["/countries", "/datasets/1/vintages/1", "/models/1/versions/1", "/scenarios", "/runs"]
    routes += ["/rounds", "/rounds/latest/forecast", "/schedules", "/scenarios/cheap/versions"]
    routes += ["/users", "/audit?action=round", "/bank", "/rounds/1/pack?language=az"]
    routes += [f"/runs/{run}/{result}" for run in (1, 2) for result in _RESULTS]
    return {route: api.get(route).raise_for_status().json() for route in routes}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        home = HandWorkedHome(Path(scratch))
        with home.database.writing() as session:
            headers = {
                "Authorization": f"Bearer {(token := issue_token(session, 'maker', 'admin'))}"
            }
        with TestClient(create_app(home), "http://testserver/api/v1", headers=headers) as api:
            answers = fill(api, home)
        database = sqlite3.connect(Path(scratch, "macrodesk.db"))
        (version,) = database.execute("SELECT version_num FROM alembic_version").fetchone()
        FOLDER.mkdir(exist_ok=True)
        with zipfile.ZipFile(FOLDER / f"{version}.zip", "x", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("answers.json", json.dumps(answers))
            archive.writestr("token.txt", token)
            archive.writestr("database.sql", "\n".join(database.iterdump()))
            for path in Path(scratch).glob("artifacts/*/*"):
                archive.write(path, path.relative_to(scratch))
