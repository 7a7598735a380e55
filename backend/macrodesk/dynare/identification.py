"""`identification`."""

from dataclasses import replace

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.charts.document import Section, Table
from macrodesk.dsge.calibrated import calibrate
from macrodesk.dsge.identification import Criterion, identify
from macrodesk.dsge.parameters import calibrated_value
from macrodesk.dsge.state_space import ParameterisedStateSpace
from macrodesk.dynare.context import Context
from macrodesk.errors import listed
from macrodesk.language.model import Estimated, Model, Task

_MEANINGS = {
    "solution": "the model's solution",
    "moments": "the observables' means and autocovariances",
    "spectrum": "the observables' means and spectrum",
}


def identification(task: Task, context: Context, section: Section) -> None:
    model = context.at_parameter_set(
        task, section, "prior_mean" if task.estimated else "calibration"
    )
    if model.integer_option(task, "order", 1) != 1:
        section.warnings.append("Higher orders are not supported. The results are of first order.")
    # It names what is wrong with the model itself, before any parameter moves.
    system = calibrate(model).system
    if not task.estimated:
        rows = _every_parameter(model, system.shock_covariance)
        model = model.at(replace(model.estimation, estimated=rows))
        if unused := [name for name in model.parameters if name not in model.needed_parameters]:
            section.facts.append(f"Left out, as no equation depends on them: {listed(unused, 12)}.")
    rows = tuple(row for row in model.estimated if row.kind != "weight")
    model, names = model.at(replace(model.estimation, estimated=rows)), [row.name for row in rows]
    if not names or not system.shock_covariance.any():
        raise model.source.error("there must be a shock with a variance.", task.position)
    if not model.observables:
        section.warnings.append("Without 'varobs', only the solution is checked.")
    point = np.nan_to_num([calibrated_value(model, row) for row in model.estimated])
    lags = model.integer_option(task, "ar", 1, 100)
    periods = model.integer_option(task, "periods", 300) or 300
    found = identify(ParameterisedStateSpace(model, point), point, lags, periods)

    for kind, criterion in found.criteria.items():
        _add_verdict(criterion, _MEANINGS[kind], names, section)
    failing = [
        {*c.idle, *(i for each in c.confounded for i in each)} for c in found.criteria.values()
    ]
    strengths = np.abs(point) / found.deviations
    section.tables.append(
        Table(
            "identification",
            "Local identification",
            [
                "parameter",
                "value",
                *(f"by_{kind}" for kind in found.criteria),
                "least_error",
                "strength",
            ],
            [
                [
                    names[i],
                    point[i],
                    *(i not in each for each in failing),
                    found.deviations[i],
                    strengths[i],
                ]
                for i in np.argsort(strengths, kind="stable").tolist()
            ],
            f"Autocovariances run to lag {found.lags}. The least error is the asymptotic standard "
            f"error in {periods} periods of data. Strength is the value over that error: below 2, "
            "the data could hardly tell the parameter from zero. Neither exists with more "
            "observables than shocks.",
            flagged=[
                rank
                for rank, i in enumerate(np.argsort(strengths, kind="stable").tolist())
                if any(i in each for each in failing)
            ],
        )
    )


def _add_verdict(criterion: Criterion, source: str, names: list[str], section: Section) -> None:
    if criterion.rank == len(names):
        section.facts.append(f"All {len(names)} parameters are identified by {source}.")
        return
    faults = [
        f"{listed([names[i] for i in each], 12)} offset each other" for each in criterion.confounded
    ]
    if criterion.idle:
        faults.insert(0, f"there is no effect of {listed([names[i] for i in criterion.idle], 12)}")
    section.warnings.append(
        f"Not identified by {source}, with rank {criterion.rank} of {len(names)}: "
        f"{'; '.join(faults)}."
    )


def _every_parameter(model: Model, covariance: Floats) -> tuple[Estimated, ...]:
    sized = [name for name, size in zip(model.shocks, covariance.diagonal(), strict=True) if size]
    kinds = dict.fromkeys(sized, "stderr") | dict.fromkeys(model.needed_parameters, "parameter")
    return tuple(
        Estimated(kind, (name,), np.nan, np.nan, np.nan, None, (), model.simulation.position)
        for name, kind in kinds.items()
    )
