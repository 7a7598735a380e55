"""A whole deployment of real processes, and what it does under faults."""

import os
import resource
import shutil
import signal
import threading
import time
from collections import Counter
from contextlib import contextmanager, suppress

import httpx
import psutil
import psycopg
import pytest
from prometheus_client.parser import text_string_to_metric_families

from macrodesk.service.artifacts import key_of
from macrodesk.service.broker import Broker
from macrodesk.service.settings import Settings
from tests import backends
from tests.deployment.cluster import DUTIES, Cluster
from tests.server import wait_until
from tests.service.desk import CHEAP, ok
from tests.service.requests import store_example

FORECAST = {
    "kind": "forecast",
    "estimation_id": 1,
    "forecast": {"draws": 100, "scenarios": [CHEAP]},
}


@pytest.fixture(scope="module")
def database():
    with backends.database() as url:
        yield url


@pytest.fixture(scope="module")
def cluster(tmp_path_factory, database):
    """Run 1 is an undisturbed estimation, and run 2 a forecast from it."""
    if not shutil.which("redis-server"):
        backends.lacking("needs redis-server, to start one of its own")
    settings = {"lost_seconds": 4, "checkpoint_seconds": 0.2}
    with Cluster(tmp_path_factory.mktemp("cluster"), database, settings) as cluster:
        cluster.request = store_example(cluster.api) | {"sampling": {"draws": 40_000}}
        for request in (cluster.request, FORECAST):
            assert cluster.finished(started(cluster, request))["status"] == "succeeded"
        yield cluster


def started(cluster, request):
    return ok(cluster.api.post("/runs", json=request))["id"]


def sampling(cluster, request=None):
    """Starts a run, and waits until both its chains have left a checkpoint."""
    before = set(cluster.folder.glob("artifacts/checkpoints/[0-9]*"))
    run = started(cluster, request or cluster.request)
    wait_until(lambda: len(set(cluster.folder.glob("artifacts/checkpoints/[0-9]*")) - before) == 2)
    return run


def assert_ended_once(cluster, run, like):
    """With the numbers of the undisturbed run, and with every stored file whole."""
    found = cluster.finished(run)
    assert (found["status"], found["error"]) == ("succeeded", None)
    for table in ("forecast.csv", "parameters.csv"):
        ours, theirs = (cluster.api.get(f"/runs/{each}/{table}").content for each in (run, like))
        assert ours == theirs

    def endings():
        return Counter(each["job_id"] for each in cluster.logged(run_id=run, message="Job done"))

    wait_until(lambda: len(endings()) == len(found["steps"]), seconds=10)
    assert set(endings().values()) == {1}
    assert all(key_of(p.read_bytes()) == p.name for p in cluster.folder.glob("artifacts/??/[!.]*"))


@contextmanager
def frozen(cluster, service):
    cluster.signal(service, signal.SIGSTOP)
    try:
        yield
    finally:
        cluster.signal(service, signal.SIGCONT)


def test_the_files_health_checks_pass_and_the_metrics_count(cluster):
    assert [service for service in ("redis", *DUTIES) if not cluster.is_healthy(service)] == []
    families = text_string_to_metric_families(cluster.api.get(f"{cluster.address}/metrics").text)
    found = {(s.name, *s.labels.values()): s.value for each in families for s in each.samples}
    assert found["macrodesk_runs", "estimation", "succeeded"] == 1
    assert found["macrodesk_hosts", "scenarios"] == found["macrodesk_hosts", "beat"] == 1
    assert found["macrodesk_request_seconds_count", "start_run", "202"] == 2
    assert cluster.logged(run_id=1, actor="tests", status=200)
    assert cluster.token not in (cluster.folder / "api.log").read_text()


def test_a_scenario_does_not_wait_behind_chains(cluster):
    long = sampling(cluster, cluster.request | {"sampling": {"draws": 10_000_000}})
    assert_ended_once(cluster, started(cluster, FORECAST), like=2)
    assert ok(cluster.api.post(f"/runs/{long}/cancel"))["status"] == "cancelled"


def test_a_killed_workers_chain_goes_on_from_its_checkpoint(cluster):
    run = sampling(cluster)
    first, *_ = cluster.logged(run_id=run, message="Job started", stage="chain")
    os.kill(first["process"], signal.SIGKILL)
    assert_ended_once(cluster, run, like=1)
    assert cluster.logged(job_id=first["job_id"], message="Job goes on from its checkpoint")


def test_a_message_that_is_delivered_twice_does_its_work_once(cluster):
    url = cluster.environment()["MACRODESK_BROKER_URL"]
    with frozen(cluster, "scenarios"):
        run = started(cluster, FORECAST)
        last = max(each["job_id"] for each in cluster.logged(message="Job started"))
        for job_id in (last, last + 1, last + 1):
            for queue in ("scenarios", "estimations"):
                Broker(Settings(broker_url=url), cluster.folder).send(job_id, queue)
    assert_ended_once(cluster, run, like=2)
    assert len(cluster.logged(run_id=run, message="Job started")) == 1


def test_redis_restarts_empty(cluster):
    with frozen(cluster, "scenarios"):
        runs = [started(cluster, FORECAST) for _ in range(3)]
        cluster.kill("redis")
        runs.append(started(cluster, FORECAST))
        ready = f"{cluster.address}/readyz"
        wait_until(lambda: cluster.api.get(ready).json()["status"] == "degraded")
        cluster.start("redis")
    for run in runs:
        assert_ended_once(cluster, run, like=2)


def test_the_database_is_briefly_away(cluster):
    run = sampling(cluster)
    cluster.relay.is_cut = True
    try:
        wait_until(lambda: cluster.api.get(f"{cluster.address}/readyz").status_code == 503)
        refused = cluster.api.post("/runs", json=FORECAST)
        assert (refused.status_code, refused.headers["retry-after"]) == (503, "5")
        # Until a chain has ended, and cannot say so.
        wait_until(lambda: "Job waits for the database" in str(cluster.logged(run_id=run)))
    finally:
        cluster.relay.is_cut = False
    time.sleep(0.3)
    assert_ended_once(cluster, run, like=1)
    assert ok(cluster.api.get("/runs?limit=1"))[0]["id"] == run


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="needs Linux, to limit a process")
def test_the_disk_fills_during_a_write(cluster):
    """Under a limit on a file's size, a write stops half-way, as on a full disk."""
    pool = psutil.Process(cluster.processes["estimations"].pid).children()
    limited = [cluster.processes["api"].pid, *(each.pid for each in pool)]
    table = "period,x\n" + "".join(f"{year},{'0' * 200}1\n" for year in range(1900, 2100))
    upload = {"files": {"file": ("large.csv", table)}}
    try:
        for pid in limited:
            most = 30_000 if pid == limited[0] else 200_000
            resource.prlimit(pid, resource.RLIMIT_FSIZE, (most, resource.RLIM_INFINITY))
        assert cluster.api.post("/datasets", **upload).status_code == 507
        failed = cluster.finished(run := started(cluster, cluster.request))
    finally:
        for pid in limited:
            resource.prlimit(pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
    assert "The disk is full" in failed["error"]
    assert ok(cluster.api.get("/datasets?name=large")) == []
    ok(cluster.api.post("/datasets", **upload))
    ok(cluster.api.post(f"/runs/{run}/resume"))
    assert_ended_once(cluster, run, like=1)
    assert list(cluster.folder.glob("artifacts/??/.*")) == []


def test_the_api_is_killed_between_commit_and_send(cluster, database):
    def submit():
        with suppress(httpx.TransportError):
            answers.append(cluster.api.post("/runs", json=FORECAST))

    run, answers = ok(cluster.api.get("/runs?limit=1"))[0]["id"] + 1, []
    with frozen(cluster, "redis"), psycopg.connect(database, autocommit=True) as connection:
        (sender := threading.Thread(target=submit)).start()
        wait_until(lambda: connection.execute("SELECT 1 FROM runs WHERE id = %s", [run]).fetchone())
        cluster.kill("api")
    sender.join()
    cluster.start("api")
    cluster.wait_until_ready()
    assert answers == []
    assert_ended_once(cluster, run, like=2)


def test_each_process_stops_when_it_is_told_to_and_hands_back_its_jobs(cluster, database):
    run = sampling(cluster, cluster.request | {"sampling": {"draws": 10_000_000}})
    for service in DUTIES:
        cluster.processes[service].terminate()
    assert [cluster.processes[service].wait(60) for service in DUTIES] == [0] * len(DUTIES)
    with psycopg.connect(database) as connection:
        chains = "SELECT status, losses FROM jobs WHERE run_id = %s AND stage = 'chain'"
        assert connection.execute(chains, [run]).fetchall() == [("queued", 0)] * 2
