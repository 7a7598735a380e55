"""Dynare's conditional forecast and its perfect-foresight paths, for a small model with leads.

`python -m tests.reference.make_scenarios`
"""

import json
import tempfile
from pathlib import Path

from scripts.dynare import octave

FILE = Path(__file__).parent / "results/scenarios.json"
NAMES = ("oil", "gap", "inflation", "rate")
LAST = dict(zip(NAMES, (0.3, -0.4, 0.2, 0.5), strict=True))
PATHS = {"oil": [0.1, -0.5, -1.0, -1.0], "rate": [1.0, 1.0, 0.5, 0.5]}
HORIZON = 8

_SHOCKS = ("e_oil", "e_gap", "e_inflation", "e_rate")
_RULES = {
    "oil": "oil - 0.8*oil(-1) - e_oil",
    "gap": "gap - 0.5*gap(+1) - 0.3*gap(-1) + 0.2*(rate - inflation(+1)) - 0.1*oil(+2) - e_gap",
    "inflation": "inflation - 0.6*inflation(+1) - 0.3*inflation(-1) - 0.1*gap - e_inflation",
    "rate": "rate - pace*rate(-1) - (1 - pace)*(1.5*inflation + 0.5*gap) - e_rate",
}


def _model(rules, more="", kind="(linear)"):
    equations = " ".join(f"{rule} = 0;" for rule in rules.values())
    return (
        f"var {' '.join(NAMES)}; varexo {' '.join(_SHOCKS)} {more}; parameters pace; pace = 0.6;\n"
        f"model{kind}; {equations} end;\n"
    )


MODEL = _model(_RULES) + f"shocks; {' '.join(f'var {e}; stderr 0.5;' for e in _SHOCKS)} end;\n"
_START = f"histval; {' '.join(f'{name}(0) = {value};' for name, value in LAST.items())} end;\n"


def _block(prefix):
    return " ".join(
        f"var {prefix}{name}; periods 1, 2, 3, 4; values {', '.join(f'({v})' for v in path)};"
        for name, path in PATHS.items()
    )


def _run(text, paths):
    report = "".join(f"r.{name} = {paths.format(name=name)};" for name in NAMES)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "subject.mod").write_text(text)
        printed = octave(f"dynare subject nolog; {report} disp(jsonencode(r))", Path(folder))
    assert printed.rstrip().endswith("}"), printed
    return json.loads(printed.splitlines()[-1])


def surprises():
    text = MODEL + "stoch_simul(order=1, irf=0, noprint);\n" + _START
    text += f"conditional_forecast_paths; {_block('')} end;\n"
    text += "conditional_forecast(parameter_set=calibration, controlled_varexo=(e_oil, e_rate), "
    text += f"periods={HORIZON}, replic=100);"
    # Without random shocks, the mean over its replications is the path itself.
    text = text.replace("stderr 0.5", "stderr 1e-10")
    return _run(text, "oo_.conditional_forecast.cond.Mean.{name}(2:end)")


def foreseen():
    """While `held` is one, each conditioned variable's equation gives way to its path."""
    rules = _RULES | {n: f"(1 - held)*({_RULES[n]}) + held*({n} - at_{n})" for n in PATHS}
    text = _model(rules, "held at_oil at_rate", "") + _START
    text += f"shocks; var held; periods 1:4; values 1; {_block('at_')} end;\n"
    text += "perfect_foresight_setup(periods=300); perfect_foresight_solver(tolf=1e-12);"
    return _run(text, f"oo_.endo_simul(strcmp(M_.endo_names, '{{name}}'), 2:{HORIZON + 1})")


if __name__ == "__main__":
    FILE.write_text(json.dumps({"surprises": surprises(), "foreseen": foreseen()}) + "\n")
