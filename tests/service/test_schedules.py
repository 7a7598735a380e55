import base64
import hashlib
import hmac
import json
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from itertools import islice

import pytest

from macrodesk.cli.administration import manage_webhooks
from macrodesk.service.schedules import firing, webhooks
from macrodesk.service.schedules.clock import times_after
from macrodesk.service.schedules.firing import advance
from tests.server import Server, wait_until
from tests.service.desk import BVAR, CHEAP, DATA, estimated, ok, upload

DAY = timedelta(days=1)
BASE = {"name": "Mornings", "estimation_id": 1, "forecast": {"draws": 100, "scenarios": [CHEAP]}}
DAILY = BASE | {"cron": "0 7 * * *", "time_zone": "Asia/Baku"}
WATCHING = BASE | {"on_vintage_of": 1}


@pytest.fixture
def desk(api, home):
    estimated(api, home, BVAR)
    return api


@pytest.fixture
def receiver():
    """A mock on loopback, which answers with its `statuses` in turn and then with 204."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            server.calls.append(
                (self.headers, self.rfile.read(int(self.headers["content-length"])))
            )
            self.send_response(server.statuses.pop(0) if server.statuses else 204)
            self.send_header("Location", "/elsewhere")
            self.end_headers()

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.calls, server.statuses = [], []
        server.url = f"http://127.0.0.1:{server.server_port}/hook"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def first_due(api, definition=DAILY):
    return datetime.fromisoformat(ok(api.post("/schedules", json=definition))["next_times"][0])


def statuses(api):
    return [each["status"] for each in reversed(ok(api.get("/schedules/1/history")))]


def test_times_follow_the_zone_through_its_clock_changes():
    def times(line, moment, count):
        found = times_after(
            line, "Europe/London", datetime.fromisoformat(moment).replace(tzinfo=UTC)
        )
        return [f"{each:%d %H:%M}" for each in islice(found, count)]

    # 01:30 does not exist on 28 March 2027, and comes twice on 31 October.
    assert times("30 1 * * *", "2027-03-27", 3) == ["27 01:30", "28 01:00", "29 00:30"]
    assert times("30 1 * * *", "2027-10-30", 3) == ["30 00:30", "31 00:30", "01 01:30"]
    assert times("30 1 * * *", "2027-10-31T01:10", 1) == ["01 01:30"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"cron": "0 25 * * *"}, "bad hour"),
        ({"cron": "every day"}, "five fields"),
        ({"cron": "0 0 31 2 *"}, "bad day-of-month"),
        ({"time_zone": "Baku"}, "Did you mean 'Asia/Baku'"),
        ({"time_zone": None}, "go together"),
        ({"saved": ["absent"]}, "no saved scenario 'absent'"),
        ({"on_vintage_of": 9}, "no dataset 9"),
        ({"webhook": "ftp://receiver.invalid/"}, "not a web address"),
        ({"webhook": "https://receiver.invalid/"}, "may not call https://receiver.invalid:443"),
    ],
)
def test_a_bad_schedule_is_refused_when_saved(desk, change, message):
    assert message in desk.post("/schedules", json=DAILY | change).json()["detail"]
    assert ok(desk.get("/schedules")) == []


def test_a_due_time_fires_once_under_several_schedulers(desk, home):
    due = first_due(desk)
    assert (due.hour, due.utcoffset()) == (7, timedelta(hours=4))
    due = due.astimezone(UTC)
    advance(home, due - timedelta(seconds=1))
    assert statuses(desk) == []
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: advance(home, due), range(8)))
    home.work()
    advance(home, due + timedelta(hours=1))
    assert (statuses(desk), len(ok(desk.get("/runs")))) == (["succeeded"], 2)
    assert "cheap" in ok(desk.get("/runs/2/forecast"))["scenarios"]


def test_a_scheduler_that_dies_after_booking_a_firing_loses_nothing(desk, home, monkeypatch):
    due = first_due(desk).astimezone(UTC)
    with monkeypatch.context() as patch:
        patch.setattr(firing, "_start", lambda *_: None)
        advance(home, due)
    assert statuses(desk) == ["waiting"]
    advance(home, due)
    assert (statuses(desk), len(ok(desk.get("/runs")))) == (["running"], 2)


def test_missed_and_overlapping_times_follow_the_rule(desk, home):
    due = first_due(desk).astimezone(UTC)
    advance(home, due + 3 * DAY + timedelta(hours=1))
    advance(home, due + 4 * DAY)
    assert statuses(desk) == ["missed", "running", "skipped"]
    _, latest, missed = ok(desk.get("/schedules/1/history"))
    assert "3 due times" in missed["note"]
    assert datetime.fromisoformat(latest["due_at"]) == due + 3 * DAY


def test_a_paused_schedule_fires_only_by_hand(desk, home):
    due = first_due(desk).astimezone(UTC)
    assert ok(desk.post("/schedules/1/pause"))["next_times"] == []
    advance(home, due + DAY)
    assert ok(desk.post("/schedules/1/run"))["run_id"] == 2
    assert desk.post("/schedules/1/run").status_code == 409
    assert statuses(desk) == ["running"]
    assert len(ok(desk.post("/schedules/1/resume"))["next_times"]) == 5
    assert desk.delete("/schedules/1").status_code == 204


@pytest.mark.parametrize("reestimate", [False, True])
def test_a_new_vintage_fires_and_waits_for_the_firing_before(desk, home, reestimate):
    ok(desk.post("/schedules", json=WATCHING | {"reestimate": reestimate}))
    advance(home)
    for end in ("2014Q1", "2014Q2", "2014Q3"):
        upload(desk, DATA[:end])
        advance(home)
    assert statuses(desk) == ["running"]
    ok(
        desk.put(
            "/schedules/1", json=WATCHING | DAILY | {"reestimate": reestimate, "cron": "0 0 29 2 *"}
        )
    )
    for _ in range(3):
        home.work()
        advance(home)
    assert statuses(desk) == ["succeeded"] * 2
    run = ok(desk.get("/runs/3"))
    assert (run["kind"] == "estimation", run["settings"]["end"]) == (reestimate, "2014Q3")


def test_a_dated_condition_keeps_its_dates_and_loses_those_that_have_passed(desk, home):
    path = {"variable": "brent", "start": "2014Q1", "values": [70, 60, 50, 40]}
    forecast = {"draws": 100, "scenarios": [CHEAP | {"conditions": [path]}]}
    ok(desk.post("/schedules", json=WATCHING | {"forecast": forecast}))
    upload(desk, DATA[:"2014Q2"])
    advance(home)
    home.work()
    found = ok(desk.get("/runs/2/forecast"))["scenarios"]["cheap"]["bands"]["brent"]
    assert found["median"][:2] == pytest.approx([50, 40])


def hooked(api, home, receiver):
    with home.database.writing() as session:
        webhooks.allow(session, receiver.url)
    secret = ok(api.post("/schedules", json=WATCHING | {"webhook": receiver.url}))["secret"]
    ok(api.post("/schedules/1/run"))
    home.work()
    advance(home)
    return secret


def calls(api, home, days):
    for day in days:
        webhooks.call_due(home, datetime.now(UTC) + day * DAY)
    last = ok(api.get("/schedules/1"))["last_firing"]
    return last["call"], last["call_attempts"], last["call_note"]


def test_a_webhook_is_signed_and_retried_and_follows_no_redirect(desk, home, receiver):
    secret, receiver.statuses = hooked(desk, home, receiver), [500, 307]
    assert calls(desk, home, [0, 0]) == ("pending", 1, "It answered with the status 500.")
    assert calls(desk, home, [1, 2, 3]) == ("delivered", 3, "")
    assert len(receiver.calls) == 3
    assert len({headers["webhook-id"] for headers, _ in receiver.calls}) == 1
    headers, body = receiver.calls[-1]
    signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + body
    digest = hmac.new(base64.b64decode(secret[6:]), signed, hashlib.sha256).digest()
    assert headers["webhook-signature"] == "v1," + base64.b64encode(digest).decode()
    assert json.loads(body)["data"]["forecast"] == "/api/v1/runs/2/forecast"
    assert secret not in desk.get("/schedules").text


def test_a_host_that_is_withdrawn_is_not_called_and_retries_end(desk, home, receiver):
    hooked(desk, home, receiver)
    with home.database.writing() as session:
        webhooks.forbid(session, receiver.url)
    state, attempts, note = calls(desk, home, range(9))
    assert (state, attempts, "may not call" in note, receiver.calls) == ("failed", 6, True, [])


@pytest.mark.slow
def test_the_real_beat_fires_what_fell_due_while_the_server_was_down(
    desk, home, receiver, environment
):
    with home.database.writing() as session:
        webhooks.allow(session, receiver.url)
    first_due(desk, DAILY | {"webhook": receiver.url})
    with home.database.writing() as session:
        session.get(firing.Schedule, 1).next_due -= DAY
    with Server(home.folder, "--no-example", "--workers", "1") as server:
        wait_until(lambda: receiver.calls)
        with server.api.stream("GET", "/runs/2/events") as stream:
            assert next(stream.iter_lines()) == "event: end"
    assert json.loads(receiver.calls[0][1])["type"] == "firing.succeeded"
    advance(home)
    assert statuses(desk) == ["succeeded"]


def test_an_administrator_allows_hosts_by_command(api, home, capsys, environment):
    manage_webhooks(home.folder, ["https://A.example/x", "http://b.example:81"], [])
    manage_webhooks(home.folder, [], ["http://b.example:81/y"])
    assert capsys.readouterr().out.splitlines()[-1] == "https://a.example:443"
    assert ok(api.get("/schedules/webhook-hosts")) == ["https://a.example:443"]
