"""What other systems rely on: paging, idempotency, events, and no server error."""

import json
import re
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis import GenerationMode

from macrodesk.service.runs import routes
from tests.service.desk import BVAR, CHEAP, DATA, estimated, ok

FORECAST = {"kind": "forecast", "estimation_id": 1, "forecast": {"draws": 100}}
KEY = {"Idempotency-Key": "march-1"}


def test_lists_come_in_pages_and_are_filtered(api, home):
    estimated(api, home, BVAR)
    for _ in range(4):
        ok(api.post("/runs", json=FORECAST))
    ids, address = [], "/runs?limit=3&kind=forecast"
    while address:
        answer = api.get(address.removeprefix("/api/v1"))
        ids += [run["id"] for run in answer.json()]
        address = answer.links.get("next", {}).get("url")
    assert (ids, answer.headers["x-total-count"]) == ([5, 4, 3, 2], "4")
    assert [run["id"] for run in ok(api.get("/runs?status=succeeded"))] == [1]
    assert ok(api.get("/runs?since=2999-01-01T00:00:00Z")) == []
    assert [len(ok(api.get("/datasets", params={"name": n}))) for n in ("OI", "%")] == [1, 0]


def test_a_key_creates_once(api, home):
    estimated(api, home, BVAR)
    assert api.post("/runs", json=FORECAST | {"estimation_id": 9}, headers=KEY).status_code == 404
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda _: api.post("/runs", json=FORECAST, headers=KEY), range(4)))
    assert {each.status_code for each in answers} - {409} == {202}
    again = api.post("/runs", json=FORECAST, headers=KEY)
    assert (again.status_code, again.headers["location"]) == (202, "/api/v1/runs/2")
    assert (again.headers["idempotent-replayed"], len(ok(api.get("/runs")))) == ("true", 2)
    assert "another request" in api.post("/scenarios", json=CHEAP, headers=KEY).text
    assert (
        api.post("/runs", json=FORECAST, headers=KEY | {"Authorization": "Bearer x"}).status_code
        == 401
    )


def test_an_upload_with_a_key_is_told_apart_by_its_content(api):
    first, again, other = (
        api.post("/datasets", files={"file": ("a.csv", table.to_csv())}, headers=KEY)
        for table in (DATA, DATA, 2 * DATA)
    )
    assert [each.status_code for each in (first, again, other)] == [201, 201, 422]
    assert first.json() == again.json()


def test_events_follow_a_run_to_its_end(api, home):
    estimated(api, home, BVAR)
    ok(api.post("/runs", json=FORECAST))
    (worker := threading.Timer(0.5, home.work)).start()
    answer = api.get("/runs/2/events")
    worker.join()
    events = re.findall(r"event: (\w+)\ndata: (.*)\n\n", answer.text)
    assert answer.headers["content-type"].startswith("text/event-stream")
    assert [name for name, _ in events].index("end") == len(events) - 1
    assert json.loads(events[-1][1])["status"] == "succeeded"


def test_the_examples_in_the_schema_work(api, home):
    estimated(api, home, BVAR)
    ok(api.post("/scenarios", json=CHEAP | {"name": "brent_40"}))
    schemas = api.get("http://testserver/openapi.json").json()["components"]["schemas"]
    examples = {
        name.split("-")[0]: s["examples"][0] for name, s in schemas.items() if "examples" in s
    }
    addresses = {"NewForecast": "/runs", "NewEstimation": "/runs", "NewRound": "/rounds"}
    addresses |= {"NewPreview": "/scenarios/preview", "ScheduleDefinition": "/schedules"}
    for name, address in (addresses | {"Review": "/rounds/1/review"}).items():
        ok(api.post(address, json=examples[name]))


@pytest.mark.slow
def test_schemathesis_finds_no_server_error(api, home, token, monkeypatch, request):
    """The app runs in this process, with no scheduler and no allowed host, so it calls nothing."""
    monkeypatch.setattr(routes, "STREAM_SECONDS", 0)
    estimated(api, home, BVAR)
    ok(api.post("/scenarios", json=CHEAP))
    ok(api.post("/rounds", json={"name": "A", "vintage_id": 1, "entries": [{"estimation_id": 1}]}))
    ok(api.post("/schedules", json={"name": "A", "estimation_id": 1, "on_vintage_of": 1}))
    home.work()
    schema, tried = schemathesis.openapi.from_asgi("/openapi.json", api.app), set()
    count, failures = request.config.getoption("--api-examples"), []
    for operation in (each.ok() for each in schema.get_all_operations()):
        # Stored ids, or nearly every request would end at a 404.
        ids = dict.fromkeys(re.findall(r"\{(\w+_id)\}", operation.path), 1)
        is_deleting = operation.method.upper() == "DELETE"
        cases = operation.as_strategy()
        if ids and not is_deleting:
            cases |= operation.as_strategy(path_parameters=ids)
        cases |= (
            operation.as_strategy(generation_mode=GenerationMode.NEGATIVE)
            if operation.body
            else cases
        )

        @settings(
            max_examples=count, suppress_health_check=list(HealthCheck), phases=[Phase.generate]
        )
        @given(cases)
        def check(case):
            if case.method.upper() == "DELETE" and 1 in (case.path_parameters or {}).values():
                return
            tried.add(case.operation.label)
            assert case.call(headers={"Authorization": f"Bearer {token}"}).status_code < 500

        try:
            check()
        except Exception as error:
            failures.append(f"{operation.label}: {error!r} {getattr(error, '__notes__', '')}")
    if failures:
        pytest.fail("\n".join(failures))
    assert len(tried) > 90
