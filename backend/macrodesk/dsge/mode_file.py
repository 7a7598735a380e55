"""Dynare's mode files: the estimated parameters' values, by name."""

from collections.abc import Sequence

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import DataError
from macrodesk.language.model import Estimated, Model
from macrodesk.series.mat_file import read_variables


def stored_mode(model: Model, initial: Floats) -> tuple[Floats, list[str]]:
    """The point in the `mode_file` of the estimation, and remarks. Without one it is `initial`."""
    task = model.estimation
    name = task.options.get("mode_file")
    if not name:
        return initial, []
    name = name if name.lower().endswith(".mat") else f"{name}.mat"
    content = model.companions.read(name)
    if content is None:
        raise model.source.error(model.companions.missing(name), task.position)
    variables = read_variables(content, name)
    values = variables.get("xparam1")
    if not isinstance(values, np.ndarray) or not np.isfinite(values).all():
        raise DataError(f"{name} is not a mode file: it has no vector of numbers 'xparam1'.")
    ours = [_stored_name(row, model) for row in model.estimated]
    in_order = [ours[i] for i in dynare_order(model.estimated, model)]
    names = variables.get("parameter_names", in_order)
    if not isinstance(names, list):
        raise DataError(f"{name} is not a mode file: its 'parameter_names' are not texts.")
    if len(names) != values.size:
        raise DataError(f"{name} holds {values.size} values for {len(names)} estimated parameters.")
    stored = dict(zip(names, values.ravel().tolist(), strict=True))
    point, absent = initial.copy(), []
    for i, row in enumerate(model.estimated):
        # Earlier releases of Dynare name a shock's size by the shock alone.
        spellings = (
            ours[i],
            row.names[0] if row.kind == "stderr" else "",
            ours[i].replace("EOBS_", ""),
        )
        if found := [stored[spelling] for spelling in spellings if spelling in stored]:
            point[i] = found[0]
        else:
            absent.append(row.name)
    remark = f"{name} has no value for {', '.join(absent)}, so the initial value is used."
    return point, [remark] * bool(absent)


def _stored_name(row: Estimated, model: Model) -> str:
    if row.kind in ("parameter", "weight"):
        return row.names[0]
    if row.kind == "corr":
        return f"corr {', '.join(row.names)}"
    return f"SE_{row.names[0]}" if row.names[0] in model.shocks else f"SE_EOBS_{row.names[0]}"


def dynare_order(rows: Sequence[Estimated], model: Model) -> list[int]:
    """Sizes, then correlations, each of shocks before errors, and then the parameters."""
    places = {"stderr": 0, "corr": 1, "parameter": 2, "weight": 2}
    return sorted(
        range(len(rows)),
        key=lambda i: (places[rows[i].kind], rows[i].names[0] in model.observables),
    )
