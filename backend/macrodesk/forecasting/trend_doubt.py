"""What a recipe's trends add to a model's paths of the gaps: their doubt, and "no change"."""

from collections.abc import Callable, Sequence

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.series.prepared import Prepared

UNCERTAINTY = (
    "The bands hold uncertainty about the parameters, the current state, future shocks and "
    "measurement errors, and swings in the trends like those of the last ten years."
)


def trend_shifts(
    prepared: Prepared,
    columns: Sequence[str],
    paths: Floats,
    expected: Callable[[], Floats],
    random: np.random.Generator | None,
) -> tuple[Floats, Floats]:
    """Two `[draw, period, column]` to add to the `paths`: what is known, and the swings of trends.

    `expected` gives the horizon of the paths, were there no shocks.
    """
    (known, swings), past = np.zeros((2, *paths.shape)), len(prepared.sample)
    for column, name in enumerate(columns):
        if not (name in prepared.series and (trend := prepared.series[name].trend)):
            continue
        if trend.no_change:
            known[:, past:, column] = paths[:, [past - 1], column] - expected()[..., column]
        if trend.doubt and random:
            swings[:, past:, column] = trend.doubt.draws(len(paths), len(prepared.future), random)
    return known, swings


def with_trends(
    prepared: Prepared, observables: Sequence[str], paths: Floats, random: np.random.Generator
) -> Floats:
    """For many paths with no assumptions, whose mean is what is expected."""
    mean = paths[:, len(prepared.sample) :].mean(axis=0)
    known, swings = trend_shifts(prepared, observables, paths, lambda: mean, random)
    return paths + known + swings
