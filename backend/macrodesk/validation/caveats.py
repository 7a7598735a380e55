"""What a reader must know before trusting an evaluation's scores."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import counted, listed
from macrodesk.validation.contest import Contest, Forecasts
from macrodesk.validation.origins import recipe_of
from macrodesk.validation.results import EvaluatedVariable, Failure

LOOKS_AHEAD = (
    "This evaluation looks ahead: seasonal factors and trends come from the full sample, so every "
    "forecast has seen part of its outturn. Its errors are not those that could have been had."
)
_ADJUSTED = re.compile(r"[_ ]sa$|seasonally adjusted", re.IGNORECASE)
_FEW = 20
# A revision of this many typical changes is a new base or definition, and no error of forecast.
_REBASED = 5.0


def caveats_of(
    contest: Contest,
    made: Forecasts,
    outturns: Floats,
    variables: Mapping[str, EvaluatedVariable],
    failures: Sequence[Failure],
) -> list[str]:
    warnings = [LOOKS_AHEAD] if contest.settings.looks_ahead else _of_the_data(contest)
    for j, name in enumerate(contest.models):
        if mine := [failure for failure in failures if failure.model == name]:
            warnings.append(
                f"'{name}' failed at {listed([each.origin for each in mine])}, which its scores "
                f"and the pool leave out. At {mine[0].origin}: {mine[0].message}"
            )
        if rough := int((~made.converged[:, j]).sum()):
            warnings.append(
                f"The chains of '{name}' had not converged at {counted(rough, 'origin')}."
            )
    counts = [s.count for each in variables.values() for row in each.scores.values() for s in row]
    if 0 < max(counts, default=0) < _FEW:
        warnings.append(
            f"Each score rests on at most {counted(max(counts), 'forecast')}, so differences "
            "between the models may be chance."
        )
    if contest.vintages:
        warnings += _rebased(contest, made.known, outturns)
    return warnings


def _of_the_data(contest: Contest) -> list[str]:
    cut = [str(sample[-1]) for sample in contest.samples[:-1] if not contest.vintage_at(sample)]
    warnings = []
    if cut and contest.vintages:
        warnings.append(
            f"No vintage came out in the period after {listed(cut)}. There the latest data is cut "
            "off instead, with its revisions."
        )
    sources = [s for m in contest.models.values() for s in recipe_of(m, contest.data).sources()]
    adjusted = list(dict.fromkeys(each.name for each in sources if _ADJUSTED.search(each.name)))
    if cut and adjusted:
        warnings.append(
            f"These series seem to be seasonally adjusted at source: {listed(adjusted)}. That "
            "used later data, and cannot be redone at each origin. Give the recipe the unadjusted "
            "series and an x11 step."
        )
    return warnings


def _rebased(contest: Contest, known: Floats, outturns: Floats) -> list[str]:
    warnings = []
    for i, name in enumerate(contest.outputs):
        changes, revisions = np.abs(np.diff(outturns[i])), np.abs(known[:, i] - outturns[i])
        by_origin = [
            np.median(row[np.isfinite(row)]) for row in revisions if np.isfinite(row).any()
        ]
        if np.isfinite(changes).any() and max(by_origin, default=0) > _REBASED * np.nanmean(
            changes
        ):
            warnings.append(
                f"In some vintages '{name}' lies far from its outturns throughout, as after a "
                "change of base. Its errors measure that, and not the models. Score its growth."
            )
    return warnings
