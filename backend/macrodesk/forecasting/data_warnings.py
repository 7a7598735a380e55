"""Warnings of the newest data, on which a forecast leans most and which fewest eyes have seen."""

import numpy as np
import pandas as pd

from macrodesk.series.databank import OWN, Databank
from macrodesk.series.periods import periods_a_year
from macrodesk.series.prepared import Prepared
from macrodesk.series.recipe import Recipe

_TIMES_THE_RECORD, _FEWEST_CHANGES = 4.0, 12


def jumps(recipe: Recipe, prepared: Prepared) -> list[str]:
    """Of changes in the sample's last year that dwarf every earlier one."""
    warnings, year = [], periods_a_year(prepared.sample)
    for name, series in prepared.series.items():
        values = series.natural[: len(prepared.sample)]
        changes = np.abs(np.diff(values if (values <= 0).any() else np.log(values)))
        earlier = changes[:-year][np.isfinite(changes[:-year])]
        if len(earlier) < _FEWEST_CHANGES or not earlier.any():
            continue
        is_jump = changes[-year:] > _TIMES_THE_RECORD * earlier.max()
        warnings += [
            f"{recipe.observables[name].label or name} goes from {values[place - 1]:.5g} to "
            f"{values[place]:.5g} in {prepared.sample[place]}, far more than ever before. The "
            "forecast builds on that, so check the data."
            for place in np.flatnonzero(is_jump)[:1] + len(values) - year
        ]
    return warnings


def unused_data(recipe: Recipe, data: Databank, last: pd.Period) -> list[str]:
    """Of joined series that run past a sample that ends with the own dataset."""
    ends = {
        source: series.trimmed().periods()[-1]
        for source in recipe.sources()
        for series in data.datasets.get(source.dataset, ())
        if series.name == source.name and series.known()
    }
    later = {source: end for source, end in ends.items() if end.start_time > last.end_time}
    if any(source.dataset == OWN for source in later):
        return []
    return [
        f"'{source.name}' of {source.dataset} has data to {end}, and the forecast uses none after "
        f"{last}. To use it, set a condition that follows that stored series."
        for source, end in later.items()
    ]
