import pytest
from sqlalchemy import text
from sqlalchemy.exc import DBAPIError

from macrodesk.service.accounts.credentials import issue_token
from tests.examples import OIL_RECIPE
from tests.service.desk import BVAR, CHEAP, DATA, estimated, ok, upload
from tests.service.test_access import STATELESS, operations

SCHEDULE = {"name": "=Daily", "estimation_id": 1, "on_vintage_of": 1, "forecast": {"draws": 100}}
ROUND = {
    "name": "A",
    "vintage_id": 1,
    "entries": [{"estimation_id": 1, "forecast": {"draws": 100}}],
}
CHANGES = [
    ("POST /recipes", {"name": "r", "text": OIL_RECIPE}, "recipe.saved"),
    ("POST /scenarios", CHEAP, "scenario.saved"),
    ("PUT /scenarios/cheap", CHEAP | {"title": "New"}, "scenario.saved"),
    ("DELETE /datasets/1/vintages/2", None, "data.deleted"),
    ("POST /runs/1/repeat", None, "run.started"),
    ("POST /runs/2/cancel", None, "run.cancelled"),
    ("POST /runs/2/resume", None, "run.resumed"),
    ("POST /rounds", ROUND, "round.drafted"),
    ("PUT /rounds/1", ROUND | {"notes": "New"}, "round.changed"),
    ("POST /rounds/1/review", {"reviewer": "Unit"}, "round.reviewed"),
    ("PUT /bank", {"name": "Bank"}, "bank.saved"),
    ("PUT /rounds/1/sections", {"sections": []}, "round.changed"),
    ("POST /rounds/1/publish", None, "round.published"),
    ("POST /rounds", ROUND | {"name": "B"}, "round.drafted"),
    ("DELETE /rounds/2", None, "round.discarded"),
    ("POST /schedules", SCHEDULE, "schedule.saved"),
    ("PUT /schedules/1", SCHEDULE, "schedule.saved"),
    ("POST /schedules/1/pause", None, "schedule.paused"),
    ("POST /schedules/1/resume", None, "schedule.resumed"),
    ("POST /schedules/1/secret", None, "schedule.secret_renewed"),
    ("POST /schedules/1/run", None, "schedule.fired"),
    ("DELETE /schedules/1", None, "schedule.deleted"),
    ("POST /schedules/webhook-hosts?url=https://a.example", None, "webhook.allowed"),
    ("DELETE /schedules/webhook-hosts?url=https://a.example", None, "webhook.forbidden"),
    ("POST /users", {"name": "u", "role": "viewer", "password": "x" * 12}, "user.added"),
    ("PATCH /users/1", {"password": "y" * 12}, "user.changed"),
    ("POST /tokens", {"name": "t", "scope": "read"}, "token.issued"),
    ("DELETE /tokens/2", None, "token.revoked"),
]


@pytest.fixture
def token(home):
    with home.database.writing() as session:
        return issue_token(session, "it", "admin")


def test_every_change_is_recorded_with_who_made_it(api, home):
    estimated(api, home, BVAR)
    upload(api, DATA)
    first = [(each["action"], each["subject"]) for each in ok(api.get("/audit?actor=it"))]
    assert first[1:] == [
        ("run.started", "estimation 1"),
        ("data.imported", "oil, vintage 1"),
        ("model.saved", "oil, version 1"),
    ]
    for request, body, action in CHANGES:
        if "sections" in request:
            home.work()
        assert api.request(*request.split(), json=body).is_success, request
        newest = ok(api.get("/audit?actor=it&limit=1"))[0]
        assert (newest["action"], newest["means"]) == (action, "token 'it'"), request
    names = {name for *_, name in operations(api.app) if not name.startswith("GET")}
    # One for each route, less the three above, a session's three, a country's and a workbook's,
    # which have tests of their own, and with a second draft.
    assert len([name for name in names if not STATELESS.fullmatch(name)]) == len(CHANGES) + 7

    assert ok(api.get("/audit?action=run.started"))[0]["actor"] == "schedule '=Daily'"
    assert ok(api.get("/runs/1"))["started_by"] == "it"
    whole = api.get("/audit.csv").text
    assert ("'=Daily" in whole, "y" * 12 in whole) == (True, False)
    assert ok(api.get("/audit?until=2001-01-01")) == []


def test_a_refused_change_leaves_no_entry(api):
    before = ok(api.get("/audit"))
    assert api.post("/models", json={"name": "m", "text": "var ;;;"}).status_code == 422
    assert ok(api.get("/audit")) == before


def test_the_database_itself_refuses_to_change_the_log(api, home):
    changes = ["UPDATE audit_entries SET actor = 'x'", "DELETE FROM audit_entries"]
    for change in changes + ["TRUNCATE audit_entries"] * (not home.database.is_sqlite):
        with pytest.raises(DBAPIError, match="append-only"), home.database.writing() as session:
            session.execute(text(change))
    assert len(ok(api.get("/audit"))) == 1
