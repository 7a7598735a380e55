"""Speed of an evaluation and of a BVAR: `python -m benchmarks.model_suite AZERBAIJAN.csv`."""

import re
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import httpx

import macrodesk as md
from benchmarks.forecast_accuracy import PAPERS_SEVEN
from macrodesk.charts.fans import fan_chart
from macrodesk.forecasting.library import model_path, named_recipe


def evaluation(data: Path, workers: int) -> float:
    """Seconds from posting the paper's evaluation to a server until it has succeeded."""
    with tempfile.TemporaryDirectory() as home:
        command = [sys.executable, "-m", "macrodesk", "serve", "--port", "0", "--home", home]
        command += ["--no-example", "--workers", str(workers)]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                links = (
                    re.search(r"(http:\S+)/sign-in\?token=(\w+)", s) for s in server.stdout or ()
                )
                address, token = next(filter(None, links)).groups()
                headers = {"Authorization": f"Bearer {token}"}
                with httpx.Client(
                    base_url=f"{address}/api/v1", headers=headers, timeout=120, trust_env=False
                ) as api:
                    return _timed(api, data)
            finally:
                server.terminate()


def _timed(api: httpx.Client, data: Path) -> float:
    vintage = api.post("/datasets", files={"file": (data.name, data.read_bytes())}).json()
    texts = {"text": model_path("azerbaijan_dsge"), "recipe": named_recipe("azerbaijan_unadjusted")}
    model = {"name": "unadjusted"} | {key: path.read_text() for key, path in texts.items()}
    rivals = [{"form": {"kind": kind, "variables": PAPERS_SEVEN}} for kind in ("var", "bvar")]
    request = {
        "kind": "evaluation",
        "model_version_id": api.post("/models", json=model).json()["id"],
        "vintage_id": vintage["id"],
        "end": "2014Q2",
        "models": [{"name": "dsge"}, *rivals],
        "evaluation": {"first_origin": "2011Q4"},
    }
    began = time.perf_counter()
    run = api.post("/runs", json=request).raise_for_status().json()
    while not run["finished_at"]:
        time.sleep(0.2)
        run = api.get(f"/runs/{run['id']}").json()
    seconds = time.perf_counter() - began
    if api.get(f"/runs/{run['id']}/evaluation").raise_for_status().json()["failures"]:
        sys.exit("An origin failed.")
    return seconds


def bvar(data: Path, draws: int, end: str = "2020Q4") -> float:
    """Seconds from the file to a fan chart of each output, as JSON, with a path for every draw."""
    began = time.perf_counter()
    model = md.load_var(md.Bvar(variables=PAPERS_SEVEN), "azerbaijan_dsge")
    estimation = md.estimate(model, md.read_file(data), end=end, draws=draws)
    forecast = estimation.forecast(md.ForecastSettings(horizon=12, draws=draws))
    for name in forecast.variables:
        fan_chart(forecast, name, "baseline").to_json()
    return time.perf_counter() - began


if __name__ == "__main__":
    file = Path(sys.argv[1])
    first, again, fewer = bvar(file, 10_000), bvar(file, 10_000), bvar(file, 1_000)
    print(f"BVAR, 10,000 draws and fans: {first:.2f} s, and {again:.2f} s the second time")
    print(f"that is {again / fewer:.1f} times 1,000 draws")
    print(f"with a series that ends early: {bvar(file, 10_000, '2021Q1'):.2f} s")
    tracemalloc.start()
    bvar(file, 10_000)
    print(f"peak allocated: {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")
    tracemalloc.stop()
    two, one = evaluation(file, 2), evaluation(file, 1)
    print(f"evaluation: {two:.0f} s on two workers, and {one / two:.2f} times that on one")
