import errno
import threading
from contextlib import contextmanager

import pytest

from macrodesk.errors import MacrodeskError
from macrodesk.service.operations.store import require_own_store
from macrodesk.service.runs import jobs
from tests.server import wait_until
from tests.service.desk import BVAR, DATA, estimated, ok, upload


@contextmanager
def store_away(monkeypatch):
    def fail(*_):
        raise OSError(errno.ESTALE, "Stale file handle")

    with monkeypatch.context() as patched:
        patched.setattr("macrodesk.service.file_stores.write_together", fail)
        yield


def test_a_job_waits_for_the_store_of_files(api, home, monkeypatch, caplog):
    caplog.set_level("WARNING")
    estimated(api, home, BVAR)
    ok(api.post("/runs", json={"kind": "forecast", "estimation_id": 1}))
    with store_away(monkeypatch):
        (working := threading.Thread(target=home.work)).start()
        wait_until(lambda: "waits for the store" in caplog.text, seconds=30)
    working.join()
    assert ok(api.get("/runs/2"))["status"] == "succeeded"


def test_a_key_is_free_again_after_a_failure_that_changed_nothing(api, monkeypatch):
    request = {"files": {"file": ("a.csv", DATA.to_csv())}, "headers": {"Idempotency-Key": "k"}}
    with store_away(monkeypatch):
        assert api.post("/datasets", **request).status_code == 503
    assert api.post("/datasets", **request).status_code == 201


def test_an_empty_folder_does_not_pass_for_the_store(api, home):
    upload(api, DATA)
    require_own_store(home)
    (home.folder / "artifacts").rename(home.folder / "unmounted")
    with pytest.raises(MacrodeskError, match="mounted"):
        require_own_store(home)
    answer = api.get("http://testserver/readyz")
    assert (answer.status_code, answer.json()["parts"]["artifacts"]) == (503, False)


def test_only_as_many_jobs_are_sent_again_as_messages_are_lacking(
    api, home, estimation_request, monkeypatch
):
    for _ in range(3):
        ok(api.post("/runs", json=estimation_request))
    home.set(lost_seconds=0)
    for length, again in ((3, []), (1, [1, 2])):
        home.sent.clear()
        monkeypatch.setattr(home.broker, "length_of", lambda _, length=length: length)
        jobs.send_waiting(home)
        assert home.sent == again
