"""A dataset's values: as of a date, exported, compared, diagnosed and charted."""

import datetime
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Query, Response

from macrodesk.charts.series import diagnostics_chart, history_chart, series_chart
from macrodesk.charts.style import caveat
from macrodesk.errors import DataError
from macrodesk.series.diagnostics import Deterministic, Transform, diagnose
from macrodesk.series.export import MEDIA_TYPES
from macrodesk.series.periods import Frequency
from macrodesk.series.series import Series, pick
from macrodesk.service.datasets import changes, schemas
from macrodesk.service.datasets.snapshots import Snapshot, snapshot_of
from macrodesk.service.datasets.tables import Dataset
from macrodesk.service.lookup import find
from macrodesk.service.web import CurrentHome, Figure, Reading, download

router = APIRouter(prefix="/datasets/{dataset_id}", tags=["datasets"])

ModelNames = Annotated[list[str] | None, Query()]


def _snapshot(
    dataset_id: int,
    home: CurrentHome,
    session: Reading,
    vintage: Annotated[int | None, Query(description="Its number in the dataset.")] = None,
    as_of: datetime.date | None = None,
    series: ModelNames = None,
    frequency: Frequency | None = None,
) -> Snapshot:
    dataset = find(session, Dataset, dataset_id)
    return snapshot_of(home, session, dataset, vintage, as_of, series or (), frequency)


def _versions(
    dataset_id: int,
    home: CurrentHome,
    session: Reading,
    series: str,
    frequency: Frequency | None = None,
) -> changes.Versions:
    return changes.versions_of(home, session, find(session, Dataset, dataset_id), series, frequency)


Chosen = Annotated[Snapshot, Depends(_snapshot)]
Versions = Annotated[changes.Versions, Depends(_versions)]


@router.get("/values")
def get_values(chosen: Chosen) -> schemas.Values:
    """At a `vintage`, `as_of` a date, or by default as they stand now."""
    return schemas.Values(
        dataset=chosen.vintage.dataset_name,
        vintage=chosen.vintage.number,
        simulated=chosen.simulated,
        series=[
            schemas.StoredValues(
                **dict(schemas.SeriesValues.of(series)), vintage=entry.vintage, date=entry.date
            )
            for series, entry in zip(chosen.series, chosen.entries, strict=True)
        ],
    )


@router.get("/values.{suffix}", response_class=Response)
def export_values(chosen: Chosen, suffix: Literal["csv", "xlsx"]) -> Response:
    return download(chosen.exported(suffix), chosen.file_name(suffix), MEDIA_TYPES[suffix])


@router.get("/differences")
def get_differences(
    dataset_id: int,
    home: CurrentHome,
    session: Reading,
    old: int,
    new: int,
    series: ModelNames = None,
    limit: Annotated[int, Query(ge=0, le=1_000_000)] = 10_000,
) -> schemas.Differences:
    """The revised, added and removed observations from one vintage's number to another's."""
    dataset = find(session, Dataset, dataset_id)
    before, after = (snapshot_of(home, session, dataset, number) for number in (old, new))
    return changes.differences_between(before, after, series or [], limit)


@router.get("/history")
def get_history(versions: Versions) -> schemas.History:
    return changes.history_of(versions)


@router.get("/diagnostics")
def get_diagnostics(
    chosen: Chosen, transform: Transform = "level", deterministic: Deterministic = "constant"
) -> schemas.Diagnosed:
    """Autocorrelations, unit-root tests and GARCH volatility of one `series`."""
    return diagnosed(_one(chosen), transform, deterministic, chosen.simulated, chosen.title)


@router.get("/charts/series")
def chart_series(chosen: Chosen) -> Figure:
    return Figure.of(series_chart(_one(chosen), chosen.title, caveat(chosen.simulated, True)))


@router.get("/charts/history")
def chart_history(versions: Versions) -> Figure:
    named = [
        (f"{vintage.number}: {vintage.date}", series) for vintage, series in versions if series
    ]
    simulated = any(vintage.simulated for vintage, _ in versions)
    return Figure.of(history_chart(named, caveat(simulated, True)), versions[0][0].dataset_name)


def diagnosed(
    series: Series, transform: Transform, deterministic: Deterministic, simulated: bool, source: str
) -> schemas.Diagnosed:
    found = diagnose(series, transform, deterministic)
    figure = Figure.of(diagnostics_chart(found, series, caveat(simulated, True)), source)
    return schemas.Diagnosed(**dict(found), simulated=simulated, chart=figure)


def _one(chosen: Snapshot) -> Series:
    if len({each.name for each in chosen.series}) > 1:
        raise DataError("Name one series.")
    return pick(chosen.series, chosen.series[0].name)
