"""Agreement and speed beside Dynare, on one core: `python -m benchmarks.against_dynare`.

Needs Dynare and Octave. Takes MODEL and DATA, by default the Azerbaijan model and its simulated
sample, and optionally the sample's last period.
"""

import sys
import timeit
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from macrodesk.families.dsge.model import load_model
from macrodesk.families.dsge.problem import posterior_of
from macrodesk.forecasting.library import simulated_samples
from macrodesk.series.table import read_content, read_table
from scripts.dynare import ESTIMATION, differences, run_dynare


def compare(name: str = "azerbaijan_dsge", data: str = "", end: str | None = None) -> None:
    path = Path(data or simulated_samples()[0])
    table = read_table(read_content(path), path.name, allow_undated=True)
    posterior = posterior_of(load_model(name), table, end=end)
    model = posterior.model
    if any(task.name == "estimation" for task in model.tasks):
        sys.exit("Give a file with no 'estimation' command: this script adds its own.")
    observables = pd.DataFrame(posterior.data, columns=model.observables)
    dynare = run_dynare(model.source.text + ESTIMATION, observables, repeats=200)

    print(f"{model.source.name} on {path.name}, {len(observables)} periods")
    for kind, difference in differences(posterior, dynare).items():
        print(f"  largest difference, {kind:<18} {difference:.1e}")
    with threadpool_limits(1):
        ours = timeit.timeit(lambda: posterior.evaluate(posterior.initial), number=5000) / 5000
    theirs = np.min(dynare["seconds"])
    print(f"  one log posterior: {1e3 * ours:.3f} ms, and {1e3 * theirs:.1f} ms in Dynare")
    print(f"  ratio: {theirs / ours:.0f}")


if __name__ == "__main__":
    compare(*sys.argv[1:])
