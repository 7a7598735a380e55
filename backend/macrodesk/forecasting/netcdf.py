"""Posterior draws as a NetCDF file in ArviZ's layout, which `arviz.from_netcdf` opens."""

import io
import re
from collections.abc import Sequence

import numpy as np

from macrodesk import __version__
from macrodesk.arrays import Floats
from macrodesk.bayes.metropolis import Chain
from macrodesk.forecasting.results import Summary


def draws_netcdf(summary: Summary, chains: Sequence[Chain], simulated: bool = False) -> bytes:
    import h5netcdf

    draws = np.array([chain.draws for chain in chains])
    columns: dict[str, Floats] = {}
    for i, parameter in enumerate(summary.parameters):
        name = re.sub(r"\W+", "_", parameter.name)
        while name in ("chain", "draw", *columns):
            name += "_"
        columns[name] = draws[..., i]
    groups = {"posterior": columns}
    if all(len(chain.log_densities) for chain in chains):
        groups["sample_stats"] = {"lp": np.array([chain.log_densities for chain in chains])}

    content = io.BytesIO()
    with h5netcdf.File(content, "w") as file:
        for title, variables in groups.items():
            group = file.create_group(title)
            group.dimensions = {"chain": draws.shape[0], "draw": draws.shape[1]}
            for axis, size in zip(("chain", "draw"), draws.shape, strict=False):
                group.create_variable(axis, (axis,), data=np.arange(size))
            for name, values in variables.items():
                group.create_variable(name, ("chain", "draw"), data=values)
            group.attrs.update(
                inference_library="macrodesk",
                inference_library_version=__version__,
                converged=int(summary.converged),
                verdict=summary.verdict,
                simulated_data=int(simulated),
            )
    return content.getvalue()
