"""`macrodesk forecast` from start to exit on one core, and how it grows with the data.

`python -m benchmarks.country_forecast FILE...`, with a country's quarterly and monthly CSV files.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

_TIMES = 10


def measure(files: Sequence[Path]) -> tuple[float, float]:
    """Seconds and megabytes."""
    core, began = {min(os.sched_getaffinity(0))}, time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "macrodesk", "forecast", *files, "--json"],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: os.sched_setaffinity(0, core),
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("The forecast failed.")
    return time.perf_counter() - began, usage.ru_maxrss / 1024


def more_series(table: pd.DataFrame) -> pd.DataFrame:
    copies = [np.tile(table.to_numpy(), _TIMES - 1), table.index]
    return table.join(pd.DataFrame(*copies).add_prefix("series "))


def more_periods(table: pd.DataFrame) -> pd.DataFrame:
    """Its first year, again and again before it."""
    last = pd.Period(table.index[-1])
    year = 4 if "Q" in table.index[-1] else 12
    earlier = np.resize(table.to_numpy()[:year], ((_TIMES - 1) * len(table), table.shape[1]))
    periods = pd.period_range(end=last, periods=_TIMES * len(table), name="period")
    longer = pd.DataFrame(np.vstack([earlier, table]), periods, table.columns)
    return longer[periods.year > 1800]


def changed(
    files: Sequence[Path], change: Callable[[pd.DataFrame], pd.DataFrame]
) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        for file in files:
            change(pd.read_csv(file, index_col=0)).to_csv(Path(folder, file.name))
        return measure([Path(folder, file.name) for file in files])


if __name__ == "__main__":
    given = [Path(each) for each in sys.argv[1:]]
    measure(given)
    seconds, megabytes = measure(given)
    print(f"As given: {seconds:.1f} s, {megabytes:.0f} MB")
    for title, grow in (("series", more_series), ("periods", more_periods)):
        longer, larger = changed(given, grow)
        ratios = f"time x {longer / seconds:.2f}, memory x {larger / megabytes:.2f}"
        print(f"{_TIMES} times the {title}: {ratios}")
