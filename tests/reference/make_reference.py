"""Stores Dynare's results for the tests: `python -m tests.reference.make_reference`.

Needs Dynare and Octave. All the data is simulated here.
"""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from macrodesk.dsge.calibrated import calibrated_system
from macrodesk.forecasting.library import model_path
from macrodesk.language.reader import read_model_file
from macrodesk.statespace.smoother import simulate
from scripts.dynare import ESTIMATION, run_dynare

HERE = Path(__file__).parent
# Each case: the model, and whether its data has gaps.
CASES = {
    "growth": (HERE / "models/growth.mod", False),
    "growth_with_gaps": (HERE / "models/growth.mod", True),
    "keynesian": (HERE / "models/keynesian.mod", False),
    "keynesian_with_gaps": (HERE / "models/keynesian.mod", True),
    "endowment": (HERE / "models/endowment.mod", False),
    "drifting": (HERE / "models/drifting.mod", True),
    "azerbaijan": (model_path("azerbaijan_dsge"), True),
}
AZERBAIJAN_DECOMPOSED = ("output", "inflation", "money", "public_capital")


def simulated_data(model, with_gaps):
    system = calibrated_system(model)
    if "lik_init" in model.estimation.options:
        system = replace(system, initial_variance=1.0)
    periods = 46 if len(model.observables) > 5 else 60
    data = simulate(system, periods, np.random.default_rng(5)).observables(system)
    if "loglinear" in model.simulation.options:
        data = np.exp(data)
    if with_gaps:
        data[:8, -1] = data[20] = data[30, 0] = data[-2:, 1] = np.nan
    return pd.DataFrame(data.round(6), columns=model.observables)


def rounded(value):
    if isinstance(value, dict):
        return {key: rounded(item) for key, item in value.items()}
    return np.round(value, 10).tolist()


if __name__ == "__main__":
    for case, (path, with_gaps) in CASES.items():
        model = read_model_file(path)
        data = simulated_data(model, with_gaps)
        text = model.source.text + ("" if model.estimation.options else ESTIMATION)
        report = run_dynare(text, data)
        del report["seconds"]
        if case == "azerbaijan":
            report["responses"] = {key: row[:12] for key, row in report["responses"].items()}
            report["decomposition"] = {n: report["decomposition"][n] for n in AZERBAIJAN_DECOMPOSED}
        data.to_csv(HERE / f"results/{case}.csv", index=False, na_rep="NaN")
        stored = json.dumps(rounded(report), separators=(",", ":"))
        (HERE / f"results/{case}.json").write_text(stored + "\n")
