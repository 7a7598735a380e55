"""What a reader must know before trusting an evaluation's scores."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import counted, listed
from macrodesk.validation.recursive_forecasts import Forecasts, RecursiveForecasts
from macrodesk.validation.results import EvaluatedVariable, Failure

LOOKS_AHEAD = (
    "This evaluation looks ahead: seasonal factors and trends come from the full sample, so every "
    "forecast has seen part of its outturn. Its errors are not those that could have been had."
)
_ADJUSTED = re.compile(r"[_ ]sa$|seasonally adjusted", re.IGNORECASE)
_FEW = 20
# A revision of this many typical changes is a new base or definition, and no error of forecast.
_REBASED, _REFILTERED = 5.0, 0.1


def caveats_of(
    exercise: RecursiveForecasts,
    made: Forecasts,
    outturns: Floats,
    variables: Mapping[str, EvaluatedVariable],
    failures: Sequence[Failure],
) -> list[str]:
    warnings = [LOOKS_AHEAD] if exercise.settings.looks_ahead else _of_the_data(exercise)
    for j, (name, model) in enumerate(exercise.models.items()):
        if mine := [failure for failure in failures if failure.model == name]:
            warnings.append(
                f"'{name}' failed at {listed([each.origin for each in mine])}, which its scores "
                f"and the pool leave out. At {mine[0].origin}: {mine[0].message}"
            )
        if len(warned := np.flatnonzero(made.warnings[:, j] != "")):
            warnings.append(
                f"'{name}' has warnings at {counted(len(warned), 'origin')}. At "
                f"{exercise.samples[warned[-1]][-1]}: {made.warnings[warned[-1], j]}"
            )
        if rough := int((~made.converged[:, j]).sum()):
            warnings.append(
                f"The chains of '{name}' had not converged at {counted(rough, 'origin')}."
            )
        warnings += model.evaluation_warnings(name, exercise.settings.looks_ahead)
    counts = [s.count for each in variables.values() for row in each.scores.values() for s in row]
    if 0 < max(counts, default=0) < _FEW:
        warnings.append(
            f"Each score rests on at most {counted(max(counts), 'forecast')}, so differences "
            "between the models may be chance."
        )
    return warnings + _revised(exercise, made.known, outturns) + _idle_settings(exercise)


def _of_the_data(exercise: RecursiveForecasts) -> list[str]:
    cut = [str(sample[-1]) for sample in exercise.samples[:-1] if not exercise.vintage_at(sample)]
    warnings = []
    if cut and exercise.vintages:
        warnings.append(
            f"No vintage came out in the period after {listed(cut)}. There the latest data is cut "
            "off instead, with its revisions."
        )
    partly = [(str(s[-1]), real.cut) for s in exercise.samples if (real := exercise.vintage_at(s))]
    for name in dict.fromkeys(name for _, names in partly for name in names):
        periods = listed([period for period, names in partly if name in names])
        dataset = f"The joined dataset '{name}'" if name else "The run's own dataset"
        warnings.append(
            f"{dataset} has no vintage for {periods}, though another has. There its latest data is "
            "cut off instead, with its revisions."
        )
    sources = [s for m in exercise.models.values() for s in m.recipe_on(exercise.data).sources()]
    adjusted = list(dict.fromkeys(each.name for each in sources if _ADJUSTED.search(each.name)))
    if cut and adjusted:
        warnings.append(
            f"These series seem to be seasonally adjusted at source: {listed(adjusted)}. That "
            "used later data, and cannot be redone at each origin. Give the recipe the unadjusted "
            "series and an x11 step."
        )
    return warnings


def _revised(exercise: RecursiveForecasts, known: Floats, outturns: Floats) -> list[str]:
    """Where an output's history, as it was known, is not that of its outturns."""
    warnings, is_real = [], [bool(exercise.vintage_at(sample)) for sample in exercise.samples]
    for i, name in enumerate(exercise.outputs):
        changes = np.abs(np.diff(outturns[i]))
        usual = np.nanmean(changes) if np.isfinite(changes).any() else np.inf
        revisions = [row[np.isfinite(row)] for row in np.abs(known[:, i] - outturns[i])]
        by_kind = [(row, real) for row, real in zip(revisions, is_real, strict=True) if len(row)]
        if any(real and np.median(row) > _REBASED * usual for row, real in by_kind):
            warnings.append(
                f"In some vintages '{name}' lies far from its outturns throughout, as after a "
                "change of base. Its errors measure that, and not the models. Score its growth."
            )
        moved = max((row[-1] for row, real in by_kind if not real), default=0.0)
        if moved > _REFILTERED * usual:
            warnings.append(
                f"The recipe's [series] make '{name}' depend on the sample: later data moves its "
                f"value at an origin by up to {moved:.3g}. Its errors include that."
            )
    return warnings


def _idle_settings(exercise: RecursiveForecasts) -> list[str]:
    settings, warnings = exercise.settings, []
    if settings.pool not in ("equal", "none") and not exercise.pooled:
        warnings.append("There is no pool, as that takes two models.")
    if not exercise.has_chains and (
        settings.draws or settings.thorough or settings.reestimate_every > 1
    ):
        warnings.append(
            "'draws', 'thorough' and 'reestimate_every' are for DSGE models, and there is none."
        )
    return warnings
