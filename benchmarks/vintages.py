"""Importing a real-time matrix and querying it, at its own size and at ten times that.

`python -m benchmarks.vintages MATRIX.csv`. Requests pass through the whole application, in process.
"""

import datetime
import statistics
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
from fastapi.testclient import TestClient

from macrodesk.errors import DataError, MacrodeskError
from macrodesk.series.limits import MAX_BYTES, MAX_CELLS
from macrodesk.series.series import table_of
from macrodesk.series.table import read_file
from macrodesk.service.accounts.credentials import issue_token
from macrodesk.service.app import create_app
from macrodesk.service.home import Home


@contextmanager
def empty_service() -> Iterator[TestClient]:
    with tempfile.TemporaryDirectory() as folder:
        home = Home(Path(folder))
        home.database.migrate()
        with home.database.writing() as session:
            headers = {"Authorization": f"Bearer {issue_token(session, 'benchmark')}"}
        with TestClient(create_app(home), "http://testserver/api/v1", headers=headers) as api:
            # The first request builds the routes.
            api.get("/datasets")
            yield api


def timed(api: TestClient, method: str, route: str, **request: Any) -> tuple[float, Any]:
    start = time.perf_counter()
    answer = api.request(method, route, **request)
    return time.perf_counter() - start, answer


def enlarged(path: Path) -> dict[str, bytes]:
    reading = read_file(path)
    if len(reading.releases) < 2:
        raise DataError(f"{path.name} is no real-time matrix, with a column for each vintage.")
    table = table_of([release.series[0] for release in reading.releases])
    days = [release.date for release in reading.releases]
    copies = {
        "Ten times the vintages": (
            table.set_axis([f"y_{day + datetime.timedelta(4 * copy)}" for day in days], axis=1)
            for copy in range(10)
        ),
        "Ten times the series": (
            table.set_axis([f"{name}_{day}" for day in days], axis=1) + index
            for index, name in enumerate("abcdefghij")
        ),
    }
    return {"The file": path.read_bytes()} | {
        name: pd.concat(parts, axis=1).round(3).to_csv().encode() for name, parts in copies.items()
    }


def measure(content: bytes) -> tuple[int, list[float]]:
    upload = {"file": ("matrix.csv", content)}
    with empty_service() as api:
        importing, answer = timed(api, "POST", "/datasets", files=upload)
        name = answer.raise_for_status().json()["series"][0]["name"]
        queries = [
            timed(api, "GET", f"/datasets/1/values?as_of={year}-06-30")
            for year in range(1970, 2024)
        ]
        assert all(query.is_success for _, query in queries)
        seconds = [each for each, _ in queries]
        history = timed(api, "GET", "/datasets/1/history", params={"series": name})[0]
    with empty_service() as api:
        tracemalloc.start()
        api.post("/datasets", files=upload)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    figures = [importing, 1e3 * statistics.median(seconds), 1e3 * max(seconds), history, peak / 1e6]
    return int(answer.headers["vintages-added"]), figures


def main(path: Path) -> None:
    files = enlarged(path)
    print(
        "| Data | Vintages | Import, s | As of: median, ms | Slowest, ms | History, s | Peak, MB |"
    )
    first: list[float] = []
    for name, content in files.items():
        vintages, figures = measure(content)
        cells = [
            f"{each:.3g} ({each / base:.1f}x)" for each, base in zip(figures, first, strict=False)
        ]
        print(
            f"| {name} | {vintages:,} | {' | '.join(cells or [f'{each:.3g}' for each in figures])} "
            "|"
        )
        first = first or figures
    with empty_service() as api:
        for name, content in (
            ("bytes", b"1" * (MAX_BYTES + 1)),
            ("cells", b"year,y\n" + b"2005,1\n" * (MAX_CELLS // 2 + 1)),
        ):
            seconds, answer = timed(
                api, "POST", "/datasets", files={"file": ("large.csv", content)}
            )
            print(f"Too many {name}: {answer.status_code} in {seconds:.2f} s")


if __name__ == "__main__":
    try:
        main(Path(sys.argv[1]))
    except (MacrodeskError, OSError) as error:
        sys.exit(f"error: {error}")
