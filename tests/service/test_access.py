"""Every route, with each role and with none. The lists here are written apart from the routes."""

import re
import threading

import pytest
from fastapi.testclient import TestClient

from macrodesk.service.accounts import credentials, users
from macrodesk.service.runs import routes
from tests.service.desk import BVAR, CHEAP, estimated, finished, ok

PUBLIC = {"GET /healthz", "GET /readyz", "POST /sign-in", "GET /sign-in/ways"}
OWN = {"GET /session", "DELETE /session", "GET /session/me", "PUT /session/password"}
OWN |= {"GET /languages", "GET /tokens", "POST /tokens", "DELETE /tokens/{}"}
PUBLISHED = {
    "GET /nowcasts/latest",
    "GET /runs/{}/nowcast",
    "GET /overview",
    "GET /rounds",
    "GET /rounds/{}",
}
PUBLISHED |= {
    f"GET /rounds/{{}}/{end}" for end in ("forecast", "forecast.csv", "changes", "pack.{}", "pack")
}
PUBLISHED |= {
    f"GET /runs/{{}}/{end}" for end in ("summary", "forecast", "forecast.csv", "revision")
}
PUBLISHED |= {
    f"GET /runs/{{}}/charts/{end}" for end in ("forecast", "scenario", "sweep", "revision")
}
ADMIN = {"GET /users", "POST /users", "PATCH /users/{}", "GET /audit", "GET /audit.csv"}
ADMIN |= {"PUT /bank", "POST /schedules/webhook-hosts", "DELETE /schedules/webhook-hosts"}
STATELESS = re.compile(
    r"POST /((datasets|scenarios)/preview|regressions.*|recipes/.+|models/.+|countries/proposal)"
)
SECRET = "Secret draft"


def operations(app):
    for path, methods in app.openapi()["paths"].items():
        for method in map(str.upper, methods):
            yield method, path, f"{method} {re.sub(r'{[^}]+}', '{}', path.removeprefix('/api/v1'))}"


def may(scope, name):
    if name in PUBLIC or scope is None:
        return name in PUBLIC
    is_reading = name not in ADMIN and (name.startswith("GET") or bool(STATELESS.fullmatch(name)))
    allowed = {
        "metrics": name == "GET /metrics",
        "published": name in PUBLISHED,
        "read": is_reading,
        "write": name not in ADMIN,
        "admin": True,
    }
    return name in OWN or allowed[scope]


@pytest.fixture
def client_of(home, serving):
    """A role signs in with its password, and a scope is a system's token."""

    def make(who):
        client = TestClient(serving(home), headers={"X-Requested-With": "tests"})
        if who in ("viewer", "analyst", "administrator"):
            users.add_user(home, users.NewUser(name=who, role=who, password="a long password"))
            client.post("/sign-in", json={"name": who, "password": "a long password"})
        elif who:
            with home.database.writing() as session:
                client.headers["Authorization"] = (
                    f"Bearer {credentials.issue_token(session, who, who)}"
                )
        return client

    return make


@pytest.mark.parametrize(
    ("who", "scope"),
    [
        (None, None),
        ("viewer", "published"),
        ("analyst", "write"),
        ("administrator", "admin"),
        ("read", "read"),
        ("metrics", "metrics"),
    ],
)
def test_every_route_admits_just_those_that_it_should(client_of, who, scope):
    client = client_of(who)
    walk = sorted(operations(client.app), key=lambda each: each[2] == "DELETE /session")
    assert len(walk) > 120
    assert {name for *_, name in walk} >= PUBLIC | OWN | PUBLISHED | ADMIN
    wrong = {}
    for method, path, name in walk:
        status = client.request(method, re.sub(r"\{\w+\}", "999", path)).status_code
        if may(scope, name) != (status not in (401, 403)) or status >= 500:
            wrong[name] = status
        assert may(scope, name) or status == (403 if who else 401), name
    assert wrong == {}


def test_a_viewer_sees_nothing_of_a_draft_on_any_route(api, home, client_of):
    estimated(api, home, BVAR)
    for name in ("Published", SECRET):
        forecast = {
            "draws": 100,
            "scenarios": [CHEAP | {"title": name}],
            "sweep": {"values": [40, 80]},
        }
        entries = [{"estimation_id": 1, "forecast": forecast}]
        ok(api.post("/rounds", json={"name": name, "vintage_id": 1, "entries": entries}))
        home.work()
        api.post("/rounds/1/publish")
    viewer, query = client_of("viewer"), {"variable": "growth", "scenario": "cheap"}
    readable = [
        path
        for method, path, name in operations(viewer.app)
        if method == "GET" and name not in PUBLIC
    ]
    opened = {1: set(), 2: set(), 3: set()}
    for path in readable:
        for number in opened if re.search("run_id|round_id", path) else [1]:
            address = re.sub(r"\{\w+\}", str(number), path.replace("{suffix}", "xlsx"))
            if "run_id" in path:
                # So that the server has the answer in its memory.
                api.get(f"http://testserver{address}", params=query)
            answer = viewer.get(address, params=query)
            assert SECRET not in answer.text, address
            opened[number] |= {address.split("/")[3]} if answer.is_success else set()
    # Round 1 is published, with run 2. Round 2 and run 3 are the draft, and run 1 its estimation.
    assert opened == {
        1: {"session", "tokens", "overview", "rounds", "languages"},
        2: {"runs"},
        3: set(),
    }
    listed = viewer.get("/api/v1/rounds")
    assert (len(listed.json()), listed.headers["x-total-count"]) == (1, "1")
    assert viewer.get("/api/v1/rounds?status=draft").json() == []
    draft, absent = (viewer.get(f"/api/v1/runs/{run}/forecast").json() for run in (3, 99))
    assert draft == absent


def test_a_stream_ends_when_its_token_is_revoked(api, home, monkeypatch):
    estimated(api, home, BVAR)
    finished(api, home, {"kind": "forecast", "estimation_id": 1, "forecast": {"draws": 100}})
    ok(api.post("/runs/2/repeat"))
    monkeypatch.setattr(routes, "STREAM_SECONDS", 60)
    looks, describe = [], routes.describe

    def revoke():
        with home.database.writing() as session:
            credentials.revoke_token(session, "tests")

    def look_and_revoke(run):
        looks.append(run.id)
        (thread := threading.Thread(target=revoke)).start()
        thread.join()
        return describe(run)

    monkeypatch.setattr(routes, "describe", look_and_revoke)
    assert api.get("/runs/3/events").text.count("event: progress") == 1
    assert looks == [3]
