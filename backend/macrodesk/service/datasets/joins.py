"""Gathering the data that a recipe needs, with the other datasets that it names."""

from collections.abc import Mapping, Sequence

import pandas as pd
from sqlalchemy import select
from sqlalchemy.orm import Session

from macrodesk.errors import DataError, suggestion
from macrodesk.forecasting.joins import SIMULATED
from macrodesk.series.databank import OWN, Databank
from macrodesk.series.recipe import Recipe
from macrodesk.series.series import table_of
from macrodesk.service.datasets import timeline
from macrodesk.service.datasets.stored import entries_of
from macrodesk.service.datasets.tables import Dataset, Vintage
from macrodesk.service.datasets.vintages import series_of
from macrodesk.service.home import Home
from macrodesk.service.lookup import find


def joined_vintages(
    session: Session, names: Sequence[str], chosen: Mapping[str, int], simulated: bool = False
) -> dict[str, Vintage]:
    """Those that are `chosen` by id, and the latest by date for the rest.

    Data that is `simulated` joins a dataset's simulated twin, where there is one.
    """
    for name in chosen.keys() - names:
        raise DataError(f"The recipe joins no dataset '{name}'.{suggestion(name, names)}")
    return {
        name: find(session, Vintage, chosen[name])
        if name in chosen
        else _latest(session, name, simulated)
        for name in names
    }


def databank_of(home: Home, vintage: Vintage, joined: Mapping[str, Vintage]) -> Databank:
    return Databank(
        {name: series_of(home, each) for name, each in {**joined, OWN: vintage}.items()}
    )


def data_for(
    home: Home,
    recipe: Recipe,
    vintage: Vintage,
    joined: Mapping[str, Vintage],
    data: Databank | None = None,
) -> pd.DataFrame | Databank:
    """A table where one will do, so that empty first rows count for `first_obs` as in Dynare."""
    data, needed = data or databank_of(home, vintage, joined), set(recipe.needs())
    needed |= {each.name for each in data.dataset(OWN)} & set(recipe.twins())
    series = [each for each in data.dataset(OWN) if each.name in needed]
    if recipe.frequency is None:
        # Of a name at several frequencies, a recipe that states none means the newest.
        newest = {
            each.name: each.frequency
            for each in sorted(entries_of(vintage), key=lambda e: e.vintage)
        }
        own = {each.identity for each in entries_of(vintage) if each.vintage == vintage.number}
        series = [each for each in series if each.key in own or newest[each.name] == each.frequency]
    frequencies = {each.frequency for each in series} | ({recipe.frequency} - {None})
    is_whole = {each.name for each in series} == needed
    return table_of(series) if is_whole and len(frequencies) == 1 and not joined else data


def _latest(session: Session, name: str, simulated: bool) -> Vintage:
    for wanted in [name + SIMULATED] * simulated + [name]:
        dataset = session.scalar(select(Dataset).filter_by(name=wanted))
        if dataset and (vintage := timeline.latest(session, dataset)):
            return vintage
    others = set(session.scalars(select(Dataset.name))) - {name, name + SIMULATED}
    raise DataError(
        f"The recipe joins the dataset '{name}', which is not stored.{suggestion(name, others)}"
    )
