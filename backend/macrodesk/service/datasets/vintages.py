"""Storing a file as a vintage, and getting its table back."""

import pandas as pd
from sqlalchemy import select

from macrodesk.forecasting.library import is_simulated_sample
from macrodesk.series.periods import frequency_name, parse_period
from macrodesk.series.table import read_table
from macrodesk.service.datasets.schemas import SeriesSpan
from macrodesk.service.datasets.tables import Dataset, Vintage
from macrodesk.service.home import Home


def import_vintage(
    home: Home, dataset_name: str, file_name: str, content: bytes, simulated: bool = False
) -> tuple[Vintage, bool]:
    """The vintage, and whether it is new: a repeat of the latest one changes nothing."""
    table = read_table(content, file_name)
    vintage = Vintage(
        file_name=file_name,
        simulated=simulated or is_simulated_sample(content),
        frequency=frequency_name(table.index),
        first_period=str(table.index[0]),
        last_period=str(table.index[-1]),
        series=[_span(name, table[name].dropna().index).model_dump() for name in table.columns],
        file_key=home.artifacts.put(content),
        values_key=home.artifacts.put_arrays({"values": table.to_numpy()}),
    )
    with home.database.writing() as session:
        dataset = session.scalar(select(Dataset).filter_by(name=dataset_name))
        if dataset is None:
            dataset = Dataset(name=dataset_name)
        for latest in dataset.vintages[:1]:
            if (latest.file_key, latest.simulated) == (vintage.file_key, vintage.simulated):
                session.refresh(latest, ["dataset"])
                return latest, False
        vintage.number = len(dataset.vintages) + 1
        vintage.dataset = dataset
        session.add(vintage)
    return vintage, True


def table_of(home: Home, vintage: Vintage) -> pd.DataFrame:
    values = home.artifacts.get_arrays(vintage.values_key)["values"]
    index = pd.period_range(parse_period(vintage.first_period), periods=len(values), name="period")
    return pd.DataFrame(values, index, [series["name"] for series in vintage.series])


def _span(name: str, periods: pd.PeriodIndex) -> SeriesSpan:
    first, last = (str(periods[0]), str(periods[-1])) if len(periods) else (None, None)
    return SeriesSpan(name=name, first_period=first, last_period=last, observations=len(periods))
