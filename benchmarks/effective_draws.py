"""Effective draws a second beside Dynare, and whether the posterior means agree.

`python -m benchmarks.effective_draws MODEL DATA [--end PERIOD]` needs Dynare and Octave, and
about half an hour. Each side runs two chains on one core, and only its processor time in sampling
counts, warm-up included. Dynare starts its mode search at our mode, and uses its own Hessian.
"""

import argparse
import json
import math
import re
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.io import loadmat
from threadpoolctl import threadpool_limits

from macrodesk.arrays import Floats
from macrodesk.bayes.diagnostics import mixing
from macrodesk.bayes.metropolis import Sampling, run_chain
from macrodesk.bayes.mode import Mode
from macrodesk.dsge.estimation import posterior_mode
from macrodesk.dsge.mode_file import dynare_order
from macrodesk.dsge.posterior import Posterior
from macrodesk.families.dsge.model import load_model
from macrodesk.families.dsge.problem import posterior_of
from macrodesk.series.table import read_content, read_table
from scripts.dynare import octave

_COMMANDS = """
estimated_params_init; {start} end;
estimation(datafile='data.csv', mode_compute=4, mh_replic=0, plot_priors=0, nograph,
    consider_only_observed {fast});
began = cputime;
estimation(datafile='data.csv', mode_compute=0, mode_file='subject/Output/subject_mode',
    mh_replic={length}, mh_nblocks=2, mh_jscale={scale}, mh_init_scale={scale}, nodiagnostic,
    plot_priors=0, nograph, consider_only_observed {fast});
file = fopen('seconds.json', 'w'); fputs(file, jsonencode(cputime - began)); fclose(file);
"""


class Sample(NamedTuple):
    """`draws[chain, draw, parameter]` after the warm-up; `steps` counts the warm-up too."""

    draws: Floats
    steps: int
    acceptance: float
    seconds: float

    def sizes(self) -> Floats:
        return np.array([mixing(self.draws[..., i]).ess_bulk for i in range(self.draws.shape[2])])


def sample_ours(posterior: Posterior, mode: Mode, sampling: Sampling) -> Sample:
    began = time.process_time()
    chains = [run_chain(posterior.log_density, posterior.space, mode, sampling, i) for i in (0, 1)]
    seconds, acceptance = time.process_time() - began, np.mean([c.acceptance for c in chains])
    return Sample(np.array([c.draws for c in chains]), sampling.draws, float(acceptance), seconds)


def sample_dynare(posterior: Posterior, mode: Mode, steps: int) -> Sample:
    model = posterior.model
    commands = _COMMANDS.format(
        start=" ".join(
            f"{p.name}, {x!r};"
            for p, x in zip(posterior.parameters, mode.point.tolist(), strict=True)
        ),
        length=steps // 2,
        scale=round(2 / math.sqrt(len(mode.point)), 3),
        fast="" if np.isnan(posterior.data).any() else ", fast_kalman_filter",
    )
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        # Dynare takes no mode file with this option, and every initial value is given anyway.
        text = re.sub(
            r"(?s)estimated_params_init\(use_calibration\);.*?end;", "", model.source.text
        )
        (folder / "subject.mod").write_text(text + commands)
        data = pd.DataFrame(posterior.data, columns=model.observables)
        data.to_csv(folder / "data.csv", index=False, na_rep="NaN")
        printed = octave("dynare subject nolog", folder)
        if not (folder / "seconds.json").exists():
            raise RuntimeError(f"Dynare failed:\n{printed[-4000:]}")
        seconds = json.loads((folder / "seconds.json").read_text())
        parts = [sorted(folder.glob(f"subject/metropolis/*_mh*_blck{i}.mat")) for i in (1, 2)]
        draws = np.array([np.vstack([loadmat(path)["x2"] for path in part]) for part in parts])
    acceptance = float(np.diff(draws, axis=1).any(axis=2).mean())
    ordered = draws[:, steps // 12 :, np.argsort(dynare_order(model.estimated, model))]
    return Sample(ordered, steps, acceptance, seconds)


def compare(names: list[str], ours: Sample, theirs: Sample) -> None:
    rates, errors = [], []
    for title, sample in (("Macrodesk", ours), ("Dynare", theirs)):
        sizes = sample.sizes()
        rates.append(np.array([sizes.min(), np.median(sizes)]) / sample.seconds)
        errors.append(sample.draws.std(axis=(0, 1)) / np.sqrt(sizes))
        print(
            f"  {title}: {sample.steps:,} draws in {sample.seconds:.0f} s, acceptance "
            f"{sample.acceptance:.2f}; slowest {names[sizes.argmin()]}, effective size "
            f"{sizes.min():.0f} or {rates[-1][0]:.3g} a second; median {np.median(sizes):.0f}"
        )
    slowest, median = rates[0] / rates[1]
    print(f"  ratio: {slowest:.0f} for the slowest parameter, {median:.0f} for the median one")
    gaps = np.abs(ours.draws.mean(axis=(0, 1)) - theirs.draws.mean(axis=(0, 1))) / np.hypot(*errors)
    print(
        f"  posterior means, in Monte Carlo errors apart: largest {gaps.max():.1f} "
        f"({names[gaps.argmax()]}), root mean square {np.sqrt(np.mean(gaps**2)):.2f}, "
        f"{(gaps > 2).sum()} of {len(gaps)} above 2"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", help="with no 'estimation' command: this script adds its own")
    parser.add_argument("data", type=Path)
    parser.add_argument("--end")
    parser.add_argument("--draws", type=int, default=600_000)
    parser.add_argument("--dynare-draws", type=int, default=50_000)
    asked = parser.parse_args()
    table = read_table(read_content(asked.data), asked.data.name, allow_undated=True)
    posterior = posterior_of(load_model(asked.model), table, end=asked.end)
    print(f"{asked.model} on {asked.data.name}, {len(posterior.data)} periods", flush=True)
    with threadpool_limits(1):
        mode = posterior_mode(posterior)
        theirs = sample_dynare(posterior, mode, asked.dynare_draws)
        ours = sample_ours(posterior, mode, Sampling(draws=asked.draws))
    compare([parameter.name for parameter in posterior.parameters], ours, theirs)


if __name__ == "__main__":
    main()
