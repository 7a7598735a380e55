"""Impulse responses beside Dynare's, for every `.mod` file under a folder.

`python -m benchmarks.responses_in_folder FOLDER [CACHE]` needs Dynare and Octave. Dynare runs the
files' MATLAB code, so give it only files that you trust. CACHE keeps its results for the next run.
"""

import hashlib
import json
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from macrodesk.dsge.calibrated import responses_and_caveats
from macrodesk.errors import MacrodeskError
from macrodesk.language.reader import read_model_file
from scripts.dynare import octave

PERIODS = 20
TOLERANCE = 1e-4
_SECONDS = 90

# Stands in for the first `stoch_simul`, so that the file itself runs unedited.
_HOOK = f"""function varargout = stoch_simul(M, options, results, ~)
options.order = 1; options.irf = {PERIODS}; options.periods = 0; options.k_order_solver = false;
options.nograph = true; options.nomoments = true; options.noprint = true; options.TeX = false;
options.relative_irf = false; options.irf_shocks = M.exo_names; options.pruning = false;
results.irfs = struct(); global options_; options_ = options;
[info, results] = dynare_stoch_simul(M, options, results, M.endo_names(1:M.orig_endo_nbr));
if info(1), error('Dynare finds no solution: code %d', info(1)); end
file = fopen('report.json', 'w'); fputs(file, jsonencode(results.irfs)); fclose(file);
exit(0);
end
"""
_START = (
    "addpath(fileparts(canonicalize_file_name(which('dynare')))); dynare_config;"
    "copyfile(which('stoch_simul'), 'dynare_stoch_simul.m');"
    "rename('hook.txt', 'stoch_simul.m'); clear stoch_simul; rehash;"
    "dynare subject nolog nograph nostrict; error('the file has no stoch_simul');"
)


def dynare_responses(path: Path) -> dict[str, Any]:
    """`responses` by `variable_shock`, or else `failure`."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(shutil.copytree(path.parent, Path(scratch, "model")))
        (folder / "hook.txt").write_text(_HOOK)
        # Under its own name, Octave would trip over a script that an older Dynare left there.
        for own, copy in ((".mod", "subject.mod"), ("_steadystate.m", "subject_steadystate.m")):
            if (folder / (path.stem + own)).exists():
                shutil.copy(folder / (path.stem + own), folder / copy)
        try:
            printed = octave(_START, folder, _SECONDS)
        except subprocess.TimeoutExpired:
            return {"failure": f"not done in {_SECONDS} s"}
        if (folder / "report.json").exists():
            return {"responses": json.loads((folder / "report.json").read_text())}
    errors = (line for line in printed.splitlines() if line.lower().startswith("error"))
    return {"failure": next(errors, "no result")}


def judge(path: Path, dynare: dict[str, Any]) -> tuple[str, str]:
    """A verdict, and its detail."""
    if not dynare.get("responses"):
        return "not solved by Dynare", dynare.get("failure", "no shock has a variance")
    began = time.perf_counter()
    try:
        model = read_model_file(path)
        responses, caveats = responses_and_caveats(model, PERIODS)
    except MacrodeskError as error:
        return "refused", str(error).splitlines()[0]
    seconds = time.perf_counter() - began
    ours = {f"{v}_{s}": row for s, paths in responses.items() for v, row in paths.items()}
    theirs = {key: np.array(row, dtype=float) for key, row in dynare["responses"].items()}
    pairs = [(ours.get(key, 0.0), theirs.get(key, 0.0)) for key in ours | theirs]
    # Absolute for a response that stays below 1, and relative for a larger one.
    gaps = [np.abs(np.subtract(a, b)).max() / max(1.0, np.abs(b).max()) for a, b in pairs]
    detail = f"{np.max(gaps):.0e}, {len(model.variables)} variables, {seconds:.2f} s"
    if np.max(gaps) <= TOLERANCE:
        return "matches", detail
    return "DIFFERS", " ".join([detail, *caveats])


def compare(folder: Path, cache: Path) -> None:
    cache.mkdir(parents=True, exist_ok=True)
    verdicts: Counter[str] = Counter()
    for path in sorted(folder.rglob("*.mod")):
        name = path.relative_to(folder)
        kept = cache / hashlib.sha256(bytes(name) + path.read_bytes()).hexdigest()
        if not kept.exists():
            kept.write_text(json.dumps(dynare_responses(path)))
        verdict, detail = judge(path, json.loads(kept.read_text()))
        verdicts[verdict] += 1
        print(f"{verdict}: {name}: {detail}", flush=True)
    print(", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common()))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as default:
        compare(Path(sys.argv[1]), Path(sys.argv[2] if len(sys.argv) > 2 else default))
