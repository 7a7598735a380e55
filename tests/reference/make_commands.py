"""Stores Dynare's results for `commands/`: `python -m tests.reference.make_commands`.

Needs Dynare and Octave. Each file gathers its results in `kept`. All the data is simulated here.
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from macrodesk.dsge.calibrated import calibrated_system
from macrodesk.language.reader import read_model
from macrodesk.statespace.conditioning import draw_future
from scripts.dynare import octave

FOLDER = Path(__file__).parent / "commands"
_SAVE = "file = fopen('kept.json', 'w'); fputs(file, jsonencode(kept)); fclose(file);"


def simulated_data(path):
    model = read_model(path.read_text().partition("estimated_params;")[0])
    system = calibrated_system(model)
    future = draw_future(system, 0 * system.steady_state, 70, np.random.default_rng(3))
    data = pd.DataFrame(future.observables(system), columns=model.observables)
    if "level" in data:
        data["level"] += 5 + 0.5 * np.arange(1, len(data) + 1)
        data.loc[[20, 69], "prices"] = np.nan
    return data.round(5)


def store(path):
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copy(path, scratch)
        if "varobs" in path.read_text():
            data = FOLDER / f"{path.stem}_data.csv"
            simulated_data(path).to_csv(data, index=False, na_rep="NaN")
            shutil.copy(data, scratch)
        printed = octave(f"dynare {path.stem} nolog; {_SAVE}", Path(scratch))
        if not Path(scratch, "kept.json").exists():
            sys.exit(printed[-3000:])
        text = Path(scratch, "kept.json").read_text()
        kept = json.loads(text, parse_float=lambda number: float(f"{float(number):.10g}"))
        path.with_suffix(".json").write_text(json.dumps(kept, separators=(",", ":")) + "\n")
        for mode in Path(scratch).glob("likelihood/Output/likelihood_mode.mat"):
            shutil.copy(mode, FOLDER)


if __name__ == "__main__":
    for name in sys.argv[1:] or [path.stem for path in FOLDER.glob("*.mod")]:
        store(FOLDER / f"{name}.mod")
