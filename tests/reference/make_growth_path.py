"""Dynare's smoothed states of a model with drift, which it takes only with `observation_trends`.

`python -m tests.reference.make_growth_path`
"""

import json
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from scripts.dynare import octave

FILE = Path(__file__).parent / "results/growth_path.json"
GROWTH, TARGET = 0.5, 7.0
NAMES = ("y", "potential", "g", "gap", "p", "pi", "i")

_MODEL = """
var y potential g gap p pi i; varexo e_potential e_g e_gap e_pi e_i;
parameters drift target; drift = {growth}; target = {target};
model(linear);
    y = potential + gap;
    potential = potential(-1) + g + e_potential;
    g = 0.8*g(-1) + 0.2*drift + e_g;
    gap = 0.6*gap(-1) + 0.1*gap(+1) - 0.1*(i - pi(+1)) + e_gap;
    pi = 0.5*pi(-1) + 0.4*pi(+1) + 0.1*target + 0.2*gap + e_pi;
    p = p(-1) + pi/4;
    i = 0.7*i(-1) + 0.3*(target + 1.5*((p(+2) - p(-2)) - target)) + e_i;
end;
shocks;
    var e_potential; stderr 0.3; var e_g; stderr 0.1; var e_gap; stderr 0.6;
    var e_pi; stderr 1; var e_i; stderr 0.5;
end;
varobs y p i;
"""
WITH_DRIFT = _MODEL.format(growth=GROWTH, target=TARGET)


def data():
    random = np.random.default_rng(0)
    columns = {
        "y": 400 + random.normal(GROWTH, 0.7, 40).cumsum(),
        "p": 460 + random.normal(TARGET / 4, 0.4, 40).cumsum(),
        "i": random.normal(TARGET, 0.6, 40),
    }
    return pd.DataFrame(columns, pd.period_range("2015Q1", periods=40, freq="Q", name="period"))


if __name__ == "__main__":
    text = _MODEL.format(growth=0, target=0) + (
        f"observation_trends; y ({GROWTH}); p ({TARGET / 4}); end;\n"
        "calib_smoother(datafile='data.csv', diffuse_filter);\n"
    )
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "subject.mod").write_text(text)
        table = data()
        table.assign(i=table.i - TARGET).to_csv(Path(folder, "data.csv"), index=False)
        printed = octave(
            "dynare subject nolog; disp(jsonencode(oo_.SmoothedVariables))", Path(folder)
        )
    FILE.write_text(json.dumps(json.loads(printed.splitlines()[-1])) + "\n")
