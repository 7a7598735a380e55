"""The real server, Celery worker and SQLite broker."""

import os
import signal
import socket
import subprocess
import sys

import pytest

from tests.command import python
from tests.server import Server, wait_until
from tests.service.desk import BVAR
from tests.service.requests import store_example


def processes():
    """Each living process, as its id, its parent's and its group's."""
    table = subprocess.check_output(["ps", "-A", "-o", "pid=,ppid=,pgid=,stat="], text=True)
    rows = [line.split() for line in table.splitlines()]
    return [tuple(map(int, row[:3])) for row in rows if not row[3].startswith("Z")]


def sampling(server, run_id):
    return all(step["progress"] > 0 for step in server.run(run_id)["steps"][1:3])


def leaves_no_process(server, ending):
    (worker,) = (pid for pid, parent, _ in processes() if parent == server.process.pid)
    server.process.send_signal(ending)
    server.process.wait(30)
    return wait_until(lambda: all(group != worker for *_, group in processes()), seconds=20)


@pytest.mark.slow
def test_runs_survive_a_killed_or_interrupted_server_and_can_be_cancelled(tmp_path):
    settings = os.environ | {"MACRODESK_CHECKPOINT_SECONDS": "0.2", "MACRODESK_LOG_LEVEL": "info"}
    with Server(tmp_path, "--no-example", "--workers", "2", env=settings) as server:
        request = store_example(server.api)
        server.api.post("/runs", json=request | {"sampling": {"draws": 10_000_000}})
        wait_until(lambda: sampling(server, 1))
        # Both workers of the long queue are busy.
        server.api.post("/runs", json=request | {"form": BVAR})
        server.finished(2)
        server.api.post("/runs", json={"kind": "forecast", "estimation_id": 2})
        assert server.finished(3)["status"] == "succeeded"
        assert server.api.post("/runs/1/cancel").json()["status"] == "cancelled"

        request["sampling"] = {"draws": 60_000}
        server.api.post("/runs", json=request)
        wait_until(lambda: sampling(server, 4))
        assert leaves_no_process(server, signal.SIGKILL)

    with Server(tmp_path, "--no-example", "--workers", "2", env=settings) as server:
        wait_until(lambda: "goes on from its checkpoint" in server.log.read_text())
        assert leaves_no_process(server, signal.SIGINT)
        assert "Traceback" not in server.log.read_text()

    with Server(tmp_path, "--no-example") as server:
        server.api.post("/runs", json=request)
        assert [server.finished(i)["status"] for i in (4, 5)] == ["succeeded"] * 2
        resumed, undisturbed = (server.api.get(f"/runs/{i}/forecast.csv").text for i in (4, 5))
        assert resumed == undisturbed
        assert "already serving" in failed_start(tmp_path, 0)


def test_a_port_in_use_is_explained(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "Choose another with --port" in failed_start(tmp_path, taken.getsockname()[1])


def failed_start(home, port):
    command = [sys.executable, "-m", "macrodesk", "serve", "--home", home, "--port", str(port)]
    ran = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert ran.returncode == 1
    assert "Traceback" not in ran.stderr
    return ran.stderr


@pytest.mark.parametrize("home", ["sqlite"], indirect=True)
def test_the_workers_task_carries_out_a_job(api, home, estimation_request, environment):
    api.post("/runs", json=estimation_request | {"form": {"kind": "var"}})
    python(f"from macrodesk_worker.app import run_job; run_job({home.sent[0]})", home.folder)
    assert api.get("/runs/1").json()["status"] == "succeeded"
