"""Limits on jobs, and edits that meet."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from macrodesk.errors import MacrodeskError
from macrodesk.service.accounts.credentials import issue_token
from macrodesk.service.runs.execute import Host, execute_job
from macrodesk.service.settings import Settings
from tests.examples import OIL_MODEL, OIL_RECIPE
from tests.service.desk import BVAR, CHEAP, estimated, ok


@pytest.mark.parametrize(
    ("limit", "message"), [({"job_seconds": 0.1}, "0.1 seconds"), ({"job_megabytes": 1}, "1 MB")]
)
def test_a_job_past_its_limit_fails_and_its_process_is_given_up(
    api, home, estimation_request, limit, message
):
    ok(api.post("/runs", json=estimation_request | {"sampling": {"draws": 10_000_000}}))
    home.work(most=1)
    home.set(**limit)
    abandoned = []
    execute_job(home, home.sent.pop(0), Host(abandon=lambda: abandoned.append(True)))
    run = ok(api.get("/runs/1"))
    assert (run["status"], abandoned) == ("failed", [True])
    assert f"limit of {message}" in run["error"]


def test_draws_and_each_users_queue_are_limited(api, home, estimation_request):
    home.set(most_draws=5_000, most_queued=2)
    refused = api.post("/runs", json=estimation_request | {"sampling": {"draws": 6_000}})
    assert "6,000 draws, and the limit here is 5,000" in refused.json()["detail"]
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda _: api.post("/runs", json=estimation_request), range(4)))
    assert sorted(each.status_code for each in answers) == [202, 202, 429, 429]
    assert api.post("/runs/1/repeat").status_code == 429
    with home.database.writing() as session:
        other = {"Authorization": f"Bearer {issue_token(session, 'other')}"}
    ok(api.post("/runs", json=estimation_request, headers=other))
    ok(api.post("/runs/1/cancel"))
    ok(api.post("/runs/2/repeat"))
    assert api.post("/runs/1/resume").status_code == 429


def test_of_edits_from_one_version_only_the_first_is_saved(api, home):
    estimated(api, home, BVAR)
    schedule = {"name": "s", "estimation_id": 1, "on_vintage_of": 1}
    edits = {
        "POST /models": lambda n: {"name": "oil", "text": f"// {n}{OIL_MODEL}"},
        "POST /recipes": lambda n: {"name": "r", "text": f"# {n}{OIL_RECIPE}"},
        "PUT /scenarios/cheap": lambda n: CHEAP | {"title": str(n)},
        "PUT /schedules/1": lambda n: schedule | {"name": str(n)},
    }
    for address, body in (
        ("/recipes", edits["POST /recipes"](9)),
        ("/scenarios", CHEAP),
        ("/schedules", schedule),
    ):
        ok(api.post(address, json=body))
    for request, edit in edits.items():

        def save(number, after=1, request=request, edit=edit):
            return api.request(*request.split(), json=edit(number), params={"after": after})

        with ThreadPoolExecutor(3) as pool:
            first, *others = sorted(pool.map(save, range(3)), key=lambda each: each.status_code)
        assert first.is_success, request
        assert [each.status_code for each in others] == [409, 409]
        assert "Someone saved version 2" in others[0].json()["detail"]
        assert save(4, after=2).is_success


def test_text_with_any_character_is_kept(api):
    text = f"// \0 \uffff0 \uffff{OIL_MODEL}"
    ok(api.post("/models", json={"name": "m", "text": text}))
    assert ok(api.get("/models/1/versions/1"))["text"] == text
    assert ok(api.get("/models", params={"name": "\0"})) in ([], ok(api.get("/models")))


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("MOST_QUEUED", "many", "MACRODESK_MOST_QUEUED: Input should be a valid integer"),
        ("OIDC_ISSUER", "https://id.bank.example", "needs MACRODESK_OIDC_CLIENT_ID"),
    ],
)
def test_a_wrong_setting_is_named(monkeypatch, name, value, message):
    monkeypatch.setenv(f"MACRODESK_{name}", value)
    with pytest.raises(MacrodeskError, match=message):
        Settings.from_environment()
