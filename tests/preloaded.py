"""What the fork server of `tests.command` loads, once for all the processes that it starts.

Only other people's libraries belong here. Each process imports Macrodesk for itself, so that a
command still fails if its own imports are missing or circular.
"""

import gc
from importlib import import_module

import numba
from plotly.subplots import make_subplots

for library in (
    "arch.unitroot",
    "arviz_stats.base",
    "h5netcdf",
    "jinja2",
    "linearmodels.iv",
    "pandas",
    "pydantic.main",
    "rich.progress",
    "scipy.optimize",
    "scipy.stats",
    "statsmodels.stats.diagnostic",
    "statsmodels.tsa.stattools",
    "typer",
    "xlsxwriter",
):
    import_module(library)

# Both load most of themselves on first use.
numba.njit(lambda: 0)()
make_subplots().add_scatter().add_bar().to_json()
gc.freeze()
gc.set_threshold(50_000)
