"""Scenarios, a sweep and previews, timed: `python -m benchmarks.scenarios`."""

import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

import macrodesk as md
from macrodesk.resources import SEED_DATA
from tests.server import Server

_DRAWS = 4_000
_HELD = {"variable": "brent", "values": [40], "hold": True}
_CASES: dict[str, dict[str, Any]] = {
    "exact": _HELD,
    "foreseen": _HELD | {"foreseen": True},
    "within a range": {"variable": "brent", "low": [35], "high": [45], "hold": True},
    "yearly averages": {"variable": "brent", "values": [60, 40], "annual": True, "start": "2015"},
}


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The median, after one call to warm up."""
    times = []
    for _ in range(repeats + 1):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return statistics.median(times[1:])


def _with(condition: dict[str, Any]) -> dict[str, Any]:
    return {"horizon": 12, "scenarios": [{"name": "cheap", "conditions": [condition]}]}


def computing() -> None:
    data = md.read_file(SEED_DATA / "data/azerbaijan_simulated.csv")
    estimation = md.estimate(md.load_model("azerbaijan_dsge"), data, draws=_DRAWS)
    cases = {name: _with(each) for name, each in _CASES.items()}
    cases["a sweep of 20 prices"] = {"horizon": 12, "sweep": {"values": list(range(30, 130, 5))}}
    times = {
        name: seconds(partial(estimation.forecast, md.ForecastSettings(**each, draws=1_000)))
        for name, each in cases.items()
    }
    for name, taken in times.items():
        print(f"1,000 draws, {name}: {taken:.2f} s; ratio {taken / times['exact']:.1f}")


def previews() -> None:
    with tempfile.TemporaryDirectory() as home, Server(Path(home), "--no-example") as server:
        request = {"kind": "estimation", "model_version_id": 1, "vintage_id": 1}
        server.api.post("/runs", json=request | {"sampling": {"draws": _DRAWS}}).raise_for_status()
        server.finished(1)

        def ask() -> None:
            asked = {"estimation_id": 1, "forecast": _with(_HELD)}
            server.api.post("/scenarios/preview", json=asked).raise_for_status()

        began = time.perf_counter()
        ask()
        first, usual = time.perf_counter() - began, seconds(ask, 20)
        print(f"preview over HTTP: {1000 * usual:.0f} ms; the first, ratio {first / usual:.1f}")


def projection_model() -> None:
    """On the Kazakh sample."""
    with tempfile.TemporaryDirectory() as home, Server(Path(home), "--no-example") as server:
        (country,) = server.api.get("/countries").json()
        model = next(each for each in country["models"] if each["name"] == "oil_exporter_qpm")
        request = {"model_version_id": model["version_id"], "vintage_id": country["vintage_id"]}
        server.api.post("/runs", json={"kind": "estimation"} | request).raise_for_status()
        server.finished(1)
        gap = {"variable": "output_gap", "start": "2025Q1", "author": "Unit", "reason": "Trial"}

        def preview(judged: bool) -> None:
            history = [gap | {"values": [time.perf_counter() % 1]}] * judged
            asked = {"estimation_id": 1, "forecast": _with(_HELD) | {"history": history}}
            server.api.post("/scenarios/preview", json=asked).raise_for_status()

        def bands() -> None:
            asked = {"kind": "forecast", "estimation_id": 1, "forecast": _with(_HELD)}
            server.finished(server.api.post("/runs", json=asked).json()["id"])

        plain, judged = (seconds(partial(preview, each), 10) for each in (False, True))
        print(f"projection model, preview over HTTP: {1000 * plain:.0f} ms")
        print(f"with new judgement on history: ratio {judged / plain:.1f}")
        print(f"2,000 paths, from request to stored run: ratio {seconds(bands) / plain:.1f}")


if __name__ == "__main__":
    with threadpool_limits(1):
        computing()
    previews()
    projection_model()
