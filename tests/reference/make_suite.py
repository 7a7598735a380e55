"""Stores Dynare's DSGE-VAR results and its view of the shipped Kazakh and Iranian models.

`python -m tests.reference.make_suite` needs Dynare and Octave. All the data is simulated here.
"""

import json
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from macrodesk.dsge.calibrated import calibrated_system
from macrodesk.forecasting.library import model_path
from macrodesk.language.reader import read_model
from macrodesk.statespace.smoother import simulate
from scripts.dynare import octave
from tests.reference.make_reference import HERE, rounded

STORED = HERE / "results/suite.json"
_AT_THE_START = "datafile='data.csv', mode_compute=0, mh_replic=0, plot_priors=0, nograph"
_HYBRID = (HERE / "models/hybrid.mod").read_text()
_REPORT = """
options_.qz_criterium = 1 + merge(options_.lik_init == 1, -1e-6, 1e-6);
point = get_all_parameters(estim_params_, M_);
given = {point, dataset_, dataset_info, options_, M_, estim_params_, bayestopt_, ...
    prior_bounds(bayestopt_, options_.prior_trunc), oo_};
if options_.dsge_var
    [cost, ~, ~, ~, ~, ~, ~, report.coefficients, report.covariance] = ...
        dsge_var_likelihood(given{:});
else
    cost = dsge_likelihood(given{:});
end
report.log_posterior = -cost;
if isfield(oo_, 'irfs')
    report.responses = structfun(@(path) path(1:4), oo_.irfs, 'UniformOutput', false);
end
file = fopen('report.json', 'w'); fputs(file, jsonencode(report)); fclose(file);
"""


def _estimation(options=""):
    return f"estimation({_AT_THE_START}{', ' * bool(options)}{options});\n"


def _shipped(name, options="", **defines):
    lines = "".join(f"@#define {key} = {value}\n" for key, value in defines.items())
    return lines + model_path(name).read_text() + _estimation(options)


CASES = {
    "fixed": _HYBRID + _estimation("dsge_var=0.8, first_obs=5"),
    "two_lags": _HYBRID + _estimation("dsge_var=2, dsge_varlag=2, first_obs=11, nobs=40"),
    "infinite": _HYBRID + _estimation("dsge_var=Inf, dsge_varlag=3, first_obs=4"),
    "estimated": _HYBRID.replace("// WEIGHT", "dsge_prior_weight, uniform_pdf, , , 0, 3;")
    + _estimation("dsge_var, dsge_varlag=1, first_obs=2"),
    "kazakhstan": _shipped("kazakhstan_dsge"),
    "kazakhstan_oil": _shipped("kazakhstan_dsge", oil_link=1),
    "iran_current": _shipped("iran_dsge_current"),
    "iran_current_spending": _shipped("iran_dsge_current", closure='"spending"'),
    "iran_forward": _shipped("iran_dsge_forward"),
    "iran_forward_hybrid": _shipped("iran_dsge_forward", "dsge_var=1, first_obs=5, prefilter=1"),
}


def data_for(model):
    system = calibrated_system(model)
    # The Kazakh unit root has no stationary distribution to start from.
    system = replace(system, initial_variance=1e-4)
    values = simulate(system, 60, np.random.default_rng(7)).observables(system)
    return pd.DataFrame(values.round(6), columns=model.observables)


def in_dynare(text):
    data = data_for(read_model(text))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "subject.mod").write_text(text)
        Path(folder, "write_report.m").write_text(_REPORT)
        data.to_csv(Path(folder, "data.csv"), index=False)
        printed = octave("dynare subject nolog; write_report", Path(folder))
        if not Path(folder, "report.json").exists():
            raise RuntimeError(f"Dynare failed:\n{printed[-3000:]}")
        report = json.loads(Path(folder, "report.json").read_text())
    return rounded(report) | {"data": data.to_dict("list")}


if __name__ == "__main__":
    found = {case: in_dynare(text) for case, text in CASES.items()}
    STORED.write_text(json.dumps(found, separators=(",", ":")) + "\n")
