"""Stores gretl's regressions and tests: `python -m tests.reference.make_regressions`."""

import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from macrodesk import read_data
from macrodesk.resources import SEED_DATA

RESULTS = Path(__file__).parent / "results/regressions.json"
US = SEED_DATA / "data/us_quarterly.csv"
_SCRIPT = """
open us.csv --quiet
setobs 4 1959:1
series c = ldiff(real_consumption)
series y = ldiff(real_income)
series r = diff(treasury_bill_rate)
series lc = log(real_consumption)
series ly = log(real_income)
series dummy = obs == 1980:2
list X = const c(-1) y r(-1) dummy
ols c X --quiet
mwrite($coeff ~ $stderr, "ols.out")
mwrite({$rsq, $sigma, $dw}, "fit.out")
series u = $uhat
normtest u --jbera --quiet
mwrite({$test}, "jarque_bera.out")
modtest 4 --arch --silent
mwrite({$test}, "arch.out")
modtest --breusch-pagan --robust --silent
mwrite({$test}, "breusch_pagan_godfrey.out")
set force_hc on
set hc_version 1
ols c X --robust --quiet
mwrite($stderr, "robust.out")
set force_hc off
set hac_lag 5
ols c X --robust --quiet
mwrite($stderr * sqrt($T / $df), "hac.out")
tsls c const c(-1) y r ; const c(-1) y(-1 to -2) r(-1 to -2) --quiet
mwrite($coeff ~ $stderr, "tsls.out")
mwrite($sargan[1], "sargan.out")
ols lc const ly --quiet
series u = $uhat
adf 0 u --nc --quiet
mwrite({$test}, "unaugmented.out")
loop i = 1..4
    adf i u --nc --quiet
    mwrite({$test}, sprintf("augmented_%d.out", i))
endloop
"""

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        read_data(US).to_csv(Path(scratch, "us.csv"), index=False)
        Path(scratch, "run.inp").write_text(f'set workdir "{scratch}"\n{_SCRIPT}')
        subprocess.run(["gretlcli", "-b", "run.inp"], cwd=scratch, check=True)
        found = {p.stem: np.loadtxt(p, skiprows=1).tolist() for p in Path(scratch).glob("*.out")}
    RESULTS.write_text(json.dumps(found, sort_keys=True) + "\n")
