"""`macrodesk irf` beside Dynare, from start to exit: `python -m benchmarks.whole_process`.

Needs Dynare and Octave. No compiled kernel is at hand, as on a first use.
"""

import os
import subprocess
import sys
import tempfile
import timeit
from pathlib import Path

from scripts.dynare import octave

# Nonlinear economies of five variables each, in a ring, with the steady state left to be found.
_RING = """
@#for i in 1:REGIONS
var c@{i} k@{i} y@{i} a@{i} r@{i};
varexo e@{i};
@#endfor
model;
@#for i in 1:REGIONS
    1/c@{i} = 0.99*(1 + r@{i}(+1))/c@{i}(+1);
    y@{i} = exp(a@{i})*k@{i}(-1)^0.33;
    r@{i} = 0.33*y@{i}/k@{i}(-1) - 0.025;
    k@{i} = 0.975*k@{i}(-1) + y@{i} - c@{i};
    a@{i} = 0.8*a@{i}(-1) + 0.1*a@{mod(i, REGIONS) + 1}(-1) + e@{i};
@#endfor
end;
initval;
@#for i in 1:REGIONS
    c@{i} = 2; k@{i} = 20; y@{i} = 3; r@{i} = 0.01;
@#endfor
end;
shocks;
@#for i in 1:min(REGIONS, 10)
    var e@{i}; stderr 0.01;
@#endfor
end;
stoch_simul(order=1, irf=20, nograph, nomoments, noprint);
"""


def compare(regions: int, folder: Path) -> None:
    (folder / "ring.mod").write_text(f"@#define REGIONS = {regions}{_RING}")
    command = [sys.executable, "-m", "macrodesk", "irf", str(folder / "ring.mod"), "--json"]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "kernels")}

    def run_dynare() -> None:
        if "solved" not in octave("dynare ring nolog; oo_.irfs; disp('solved')", folder):
            sys.exit("Dynare failed.")

    ours = timeit.timeit(lambda: subprocess.check_output(command, env=environment), number=3) / 3
    theirs = timeit.timeit(run_dynare, number=3) / 3
    print(
        f"{5 * regions} variables: {ours:.2f} s, Dynare {theirs:.2f} s, ratio {theirs / ours:.1f}"
    )


if __name__ == "__main__":
    for size in (1, 60):
        with tempfile.TemporaryDirectory() as scratch:
            compare(size, Path(scratch))
