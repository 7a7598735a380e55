"""A deployment under load, on loopback: `python -m benchmarks.load [PART...]`.

It runs the commands of docker-compose.yml, and needs the PostgreSQL and Redis that the tests do.
The parts are named in `PARTS`.
"""

import http.client
import random
import statistics
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import psutil
import psycopg

from benchmarks.scenarios import seconds
from tests import backends
from tests.deployment.cluster import DUTIES, Cluster, free_port
from tests.server import wait_until

_AZERBAIJAN = {"kind": "estimation", "model_version_id": 1, "vintage_id": 1}
_READERS, _READING_SECONDS, _SCENARIOS, _RUNS = 50, 20, 200, 10_000
_LISTS = ("/overview", "/runs?limit=50", "/runs?kind=estimation&status=succeeded", "/models")
_PAGES = (
    *_LISTS,
    "/datasets",
    "/rounds",
    "/runs/1",
    "/runs/1/summary",
    "/runs/1/forecast",
    "/runs/1/charts/forecast?variable=cpi_inflation",
    "/runs/1/forecast.csv",
)


def _start(cluster: Cluster, request: dict[str, Any]) -> int:
    return int(cluster.api.post("/runs", json=request).raise_for_status().json()["id"])


def _scenario(price: float) -> dict[str, Any]:
    held = {"variable": "brent", "values": [price], "hold": True}
    forecast = {"horizon": 12, "scenarios": [{"name": "held", "conditions": [held]}]}
    return {"kind": "forecast", "estimation_id": 1, "forecast": forecast}


def _finish(cluster: Cluster, runs: list[int], pause: float = 0.5) -> Counter[str]:
    """It asks seldom, since the asking takes a share of the same cores."""
    for run in reversed(runs):
        while not cluster.run(run)["finished_at"]:
            time.sleep(pause)
    return Counter(cluster.run(run)["status"] for run in runs)


def _read(cluster: Cluster, hosts: list[str], pause: float, seed: int) -> list[tuple[float, int]]:
    """Each answer's time and status. The standard library's client takes the least of the cores."""
    connection = http.client.HTTPConnection(hosts[seed % len(hosts)])
    chance, end, answers = random.Random(seed), time.monotonic() + _READING_SECONDS, []
    headers = {"Authorization": f"Bearer {cluster.token}"}
    while time.monotonic() < end:
        time.sleep(chance.uniform(0, 2 * pause))
        began = time.perf_counter()
        connection.request("GET", "/api/v1" + chance.choice(_PAGES), headers=headers)
        (answer := connection.getresponse()).read()
        answers.append((time.perf_counter() - began, answer.status))
    return answers


def _add(cluster: Cluster, name: str, like: str, *words: str) -> None:
    cluster.services[name] = cluster.services[like] | {"command": ["macrodesk", *words]}
    cluster.start(name)


def readers(cluster: Cluster) -> None:
    hosts = [cluster.address.removeprefix("http://"), f"127.0.0.1:{(port := free_port())}"]
    _add(cluster, "api2", "api", "api", "--port", str(port))
    wait_until(lambda: "API is at" in (cluster.folder / "api2.log").read_text())
    for page in _PAGES:
        cluster.api.get(f"http://{hosts[1]}/api/v1{page}")
    run = _start(cluster, _AZERBAIJAN | {"sampling": {"draws": 5_000_000}})
    wait_until(lambda: len(cluster.logged(run_id=run, message="Job started", stage="chain")) == 2)
    alone = statistics.mean(seconds(partial(cluster.api.get, page)) for page in _PAGES)
    print(f"One reader, with both cores estimating: {1000 * alone:.1f} ms a request")
    for pause, count in ((1.0, 1), (0.0, 1), (0.0, 2)):
        read = partial(_read, cluster, hosts[:count], pause)
        with ThreadPoolExecutor(_READERS) as pool:
            answers = list(chain(*pool.map(read, range(_READERS))))
        cuts = statistics.quantiles([taken for taken, _ in answers], n=20)
        print(
            f"{_READERS} readers who pause {pause} s, {count} API processes: "
            f"{len(answers) / _READING_SECONDS:.0f} a second, "
            f"statuses {dict(Counter(status for _, status in answers))}, median "
            f"{1000 * cuts[9]:.0f} ms, 95th percentile {1000 * cuts[18]:.0f} ms, "
            f"ratio {cuts[18] / alone:.1f}"
        )
    assert cluster.api.post(f"/runs/{run}/cancel").json()["status"] == "cancelled"
    cluster.kill("api2")


def scenarios(cluster: Cluster) -> None:
    def stored() -> int:
        return sum(path.stat().st_size for path in cluster.folder.glob("artifacts/??/*"))

    alone = seconds(lambda: cluster.finished(_start(cluster, _scenario(40))), 3)
    before, began = stored(), time.perf_counter()
    with ThreadPoolExecutor(_SCENARIOS) as pool:
        requests = [_scenario(30 + place / 2) for place in range(_SCENARIOS)]
        runs = sorted(pool.map(partial(_start, cluster), requests))
    accepted, statuses = time.perf_counter() - began, _finish(cluster, runs)
    taken = time.perf_counter() - began
    print(
        f"{_SCENARIOS} scenarios at once: accepted in {accepted:.1f} s, {dict(statuses)} in "
        f"{taken:.0f} s; ratio {taken / alone:.0f} to one alone, {alone:.2f} s. "
        f"Each stores {(stored() - before) / _SCENARIOS / 1e6:.2f} MB"
    )


def workers(cluster: Cluster) -> None:
    """One, two and one again, so that a drift in the machine's speed cancels."""

    def add(name: str, at_once: int) -> None:
        _add(cluster, name, "estimations", "worker", "estimations", "--processes", "1")
        # So that it has loaded its kernels.
        _finish(cluster, [_start(cluster, request) for _ in range(at_once)])

    def timed(count: int) -> float:
        began = datetime.now(UTC)
        runs = [_start(cluster, request) for _ in range(count)]
        assert _finish(cluster, runs, pause=3) == {"succeeded": count}
        ends = (datetime.fromisoformat(cluster.run(run)["finished_at"]) for run in runs)
        taken = (max(ends) - began).total_seconds()
        jobs = (each for run in runs for each in cluster.logged(run_id=run, message="Job done"))
        print(f"Jobs running, on average: {sum(job['seconds'] for job in jobs) / taken:.2f}")
        return taken

    request = _AZERBAIJAN | {"sampling": {"draws": 20_000}}
    cluster.kill("estimations")
    add("first", 1)
    one = timed(4)
    add("second", 3)
    two = timed(8)
    cluster.kill("second")
    one += timed(4)
    print(f"Eight estimations: one worker {one:.0f} s, two {two:.0f} s; ratio {one / two:.2f}")


def lists(cluster: Cluster) -> None:
    """The rows of one forecast and its job are copied, since so many real runs take hours."""

    def timed() -> list[float]:
        return [seconds(partial(cluster.api.get, page), 300) for page in _LISTS]

    def copy(count: int) -> None:
        url = cluster.environment()["MACRODESK_DATABASE_URL"]
        with psycopg.connect(url, autocommit=True) as database:
            database.execute(
                """WITH added AS (
                    INSERT INTO runs SELECT (json_populate_record(runs,
                        json_build_object('id', nextval('runs_id_seq')))).*
                    FROM runs, generate_series(1, %(count)s) WHERE id = %(run)s RETURNING id)
                INSERT INTO jobs SELECT (json_populate_record(jobs,
                    json_build_object('id', nextval('jobs_id_seq'), 'run_id', added.id))).*
                FROM jobs, added WHERE run_id = %(run)s""",
                {"count": count, "run": run},
            )
            database.execute("VACUUM ANALYZE")

    _finish(cluster, [run := _start(cluster, _scenario(40))])
    copy(100)
    few = timed()
    copy(_RUNS)
    for page, before, after in zip(_LISTS, few, timed(), strict=True):
        print(
            f"{page}: {1000 * before:.1f} ms; with {_RUNS:,} more runs {after / before:.2f} times"
        )


def costs(cluster: Cluster) -> None:
    """Of an estimation at the default settings."""

    def family(duty: str) -> list[psutil.Process]:
        parent = psutil.Process(cluster.processes[duty].pid)
        return [parent, *parent.children()]

    def used() -> tuple[float, int]:
        busy = sum(sum(each.cpu_times()[:2]) for each in family("estimations"))
        return busy, sum(path.stat().st_size for path in cluster.folder.glob("artifacts/??/*"))

    before, peaks = used(), dict.fromkeys(DUTIES, 0)
    run = _start(cluster, _AZERBAIJAN)
    while not cluster.run(run)["finished_at"]:
        for duty in DUTIES:
            peaks[duty] = max(peaks[duty], *(each.memory_info().rss for each in family(duty)))
        time.sleep(0.2)
    busy, size = (new - old for new, old in zip(used(), before, strict=True))
    draws = cluster.run(run)["settings"]["sampling"]["draws"]
    print(f"An estimation of {draws:,} draws: {busy:.0f} core-seconds, {size / 1e6:.1f} MB stored")
    print("Largest process, MB:", {duty: round(peak / 1e6) for duty, peak in peaks.items()})


PARTS = {each.__name__: each for each in (readers, scenarios, costs, lists, workers)}


def main(names: list[str]) -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        backends.database() as url,
        Cluster(Path(folder), url, {}, relayed=False, processes=("2", "2")) as cluster,
    ):
        _finish(cluster, [_start(cluster, _AZERBAIJAN | {"sampling": {"draws": 4_000}})])
        for name in names or PARTS:
            PARTS[name](cluster)


if __name__ == "__main__":
    main(sys.argv[1:])
