"""Runs a model file in Dynare on Octave, and compares the results with Macrodesk's."""

import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from macrodesk.dsge.calibrated import calibrated_responses
from macrodesk.dsge.posterior import Posterior
from macrodesk.statespace.responses import decompose
from macrodesk.statespace.smoother import smooth

# For a file that has no command of its own: evaluate at the initial values, and smooth.
ESTIMATION = """
estimation(datafile='data.csv', mode_compute=0, mh_replic=0, plot_priors=0, nograph, smoother,
    consider_all_endogenous);
"""

_DECOMPOSITION = "shock_decomposition(parameter_set=calibration, nograph);\n"

_REPORT = """
report.responses = oo_.irfs;
report.smoothed_shocks = oo_.SmoothedShocks;
options_.qz_criterium = 1 + merge(options_.lik_init == 1, -1e-6, 1e-6);
point = get_all_parameters(estim_params_, M_);
bounds = prior_bounds(bayestopt_, options_.prior_trunc);
evaluate = @(chosen) -dsge_likelihood(point, dataset_, dataset_info, chosen, M_, ...
    estim_params_, bayestopt_, bounds, oo_);
report.log_posterior = evaluate(options_);
report.log_prior = priordens(point, bayestopt_.pshape, bayestopt_.p6, bayestopt_.p7, ...
    bayestopt_.p3, bayestopt_.p4);
report.seconds = [];
for fast = 0:double(!dataset_info.missing.state && options_.lik_init == 1)
    options_.fast_kalman_filter = fast;
    tic; for repeat = 1:REPEATS, evaluate(options_); end; report.seconds(end + 1) = toc / REPEATS;
end
for i = 1:M_.orig_endo_nbr
    report.decomposition.(M_.endo_names{i}) = squeeze(oo_.shock_decomposition(i, 1:end - 1, :));
end
file = fopen('report.json', 'w'); fputs(file, jsonencode(report)); fclose(file);
"""


def octave(code: str, folder: Path, seconds: float | None = None) -> str:
    """What Octave prints, on one core."""
    return subprocess.run(
        ["octave-cli", "--no-history", "--eval", code],
        cwd=folder,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        timeout=seconds,
    ).stdout


def run_dynare(text: str, data: pd.DataFrame, repeats: int = 1) -> dict[str, Any]:
    """`text` runs `stoch_simul`, and then `estimation` on `data.csv` at the initial values."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "subject.mod").write_text(text + _DECOMPOSITION)
        Path(folder, "write_report.m").write_text(_REPORT.replace("REPEATS", str(repeats)))
        data.to_csv(Path(folder, "data.csv"), index=False, na_rep="NaN")
        printed = octave("dynare subject nolog; write_report", Path(folder))
        report = Path(folder, "report.json")
        if not report.exists():
            raise RuntimeError(f"Dynare failed:\n{printed[-4000:]}")
        return dict(json.loads(report.read_text()))


def differences(posterior: Posterior, dynare: dict[str, Any]) -> dict[str, float]:
    """The largest absolute difference in each kind of result that Dynare reported."""
    model, responses = posterior.model, dynare["responses"]
    ours = {
        f"{variable}_{shock}": path
        for shock, paths in calibrated_responses(model).items()
        for variable, path in paths.items()
    }
    evaluation = posterior.evaluate(posterior.initial)
    system = posterior.system(posterior.initial)
    smoothed = smooth(system, posterior.data)
    parts = decompose(system, smoothed)
    stacked = np.concatenate([parts.by_shock, parts.initial[:, None]], axis=1).T
    pairs: dict[str, list[tuple[Any, Any]]] = {
        "impulse responses": [(ours[key][: len(path)], path) for key, path in responses.items()],
        "smoothed shocks": [
            (smoothed.shocks[:, j], dynare["smoothed_shocks"][shock])
            for j, shock in enumerate(model.shocks)
        ],
        "decomposition": [
            (stacked[model.slot(name)], rows) for name, rows in dynare["decomposition"].items()
        ],
        "log prior": [(evaluation.log_prior, dynare["log_prior"])],
        "log posterior": [(evaluation.log_posterior, dynare["log_posterior"])],
    }
    return {
        kind: float(np.max([np.abs(np.subtract(mine, theirs)).max() for mine, theirs in compared]))
        for kind, compared in pairs.items()
    }
