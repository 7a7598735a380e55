"""A nowcast as it is reported: its bands, its models, its past errors and its indicators."""

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import listed
from macrodesk.nowcasting import results
from macrodesk.nowcasting.news import coming_releases
from macrodesk.nowcasting.nowcaster import Reading, Replay, ordinary_size, stage_of
from macrodesk.nowcasting.preparation import TRANSFORMATIONS
from macrodesk.results import Z_90
from macrodesk.series.periods import label_of

# An outlier is worth a warning for so many months.
_RECENT = 6


def summary_of(reading: Reading, label: str, unit: str) -> results.NowcastVariable:
    nowcaster, table, first = reading.nowcaster, reading.table, int(reading.open_quarters[0])
    selection, growth = nowcaster.selection, reading.growth(reading.target)
    reaches = Z_90 * np.sqrt(np.cumsum(reading.deviations**2))
    quarters = [
        results.NowcastQuarter(
            period=label_of(selection.start + quarter, "quarterly"),
            median=growth[quarter],
            p05=(100 + growth[quarter]) * np.exp(-reach / 100) - 100,
            p95=(100 + growth[quarter]) * np.exp(reach / 100) - 100,
            months_known=reading.months_known(quarter),
        )
        for quarter, reach in zip(reading.open_quarters.tolist(), reaches, strict=True)
    ]
    by_factors, by_equations = (each[2::3, 0] for each in nowcaster.expected(table))
    share = float(nowcaster.shares(by_equations)[first])
    models = {
        title: results.NowcastModel(weight=weight, median=reading.growth(target)[first])
        for title, weight, target in (
            ("Factor model", share, by_factors),
            ("Bridge and MIDAS equations", 1 - share, by_equations),
        )
        if weight
    }
    stages = {
        months: nowcaster.replayed(table, stage_of(months, table.shape[1])) for months in range(4)
    }
    replays: dict[int | None, Replay] = {None: reading.replays[0], **stages}  # type: ignore[dict-item]
    return results.NowcastVariable(
        label=label,
        unit=unit,
        last_outturn=growth[first - 1],
        quarters=quarters,
        models=models,
        past_errors=[
            _past_errors(reading, months, each)
            for months, each in replays.items()
            if len(each.quarters)
        ],
        indicators=_ranked(reading, [stages[months] for months in (1, 2, 3)]),
        to_come=coming_releases(reading, first),
        set_aside=dict(selection.set_aside),
        warnings=_warnings(reading),
    )


def _past_errors(reading: Reading, months: int | None, replay: Replay) -> results.PastErrors:
    scale = reading.nowcaster.selection.preparations[0].scale
    errors, changes = reading.nowcaster.errors(replay), reading.changes(reading.target)
    return results.PastErrors(
        months_known=months,
        count=len(errors),
        rmsfe=scale * _size(errors),
        ordinary=scale * min(ordinary_size(errors), _size(errors)),
        no_change_rmsfe=_size(changes[replay.quarters] - changes[replay.quarters - 4]),
    )


def _size(errors: Floats) -> float:
    return float(np.sqrt(np.mean(errors**2)))


def _ranked(reading: Reading, replays: list[Replay]) -> list[results.RankedIndicator]:
    nowcaster, found = reading.nowcaster, []
    errors = np.vstack([each.outturns[:, None] - each.equations for each in replays])
    sizes = np.sqrt((errors.clip(-4, 4) ** 2).sum(axis=0) + 1e-12)
    for i, name in enumerate(nowcaster.selection.names[1:], 1):
        if np.isfinite(reading.table[:, i]).any():
            prepared, own = nowcaster.selection.preparations[i], reading.found.indicators[name]
            loads = nowcaster.factors.loadings[i, :: nowcaster.design.factors] != 0
            found.append(
                results.RankedIndicator(
                    name=name,
                    last_period=own.series.label(own.series.known()[-1]),
                    transformation=TRANSFORMATIONS[prepared.transformation],
                    is_year_to_date=prepared.is_year_to_date,
                    is_seasonal=bool(prepared.seasons.any()),
                    calendar=prepared.effects,
                    blocks=np.array(nowcaster.blocks)[loads].tolist(),
                    gain=100 * (1 - sizes[i - 1] / sizes[-1]),
                )
            )
    return sorted(found, key=lambda each: -each.gain)


def _warnings(reading: Reading) -> list[str]:
    selection, first = reading.nowcaster.selection, 3 * int(reading.open_quarters[0]) - _RECENT + 3
    # A peg is no fault of the data.
    markets = {name for name, each in reading.found.indicators.items() if each.is_market}
    reasons = [(n, why) for n, why in selection.set_aside.items() if n not in markets]
    is_gone = np.isnan(reading.table).all(axis=0)
    reasons += [
        (selection.names[i], "is no longer in the data") for i in np.flatnonzero(is_gone).tolist()
    ]
    warnings = [f"The nowcast leaves out '{name}', which {reason}." for name, reason in reasons]
    cut = [
        f"'{selection.names[i]}' in {selection.period(first + month, i)}"
        for month, i in np.argwhere(np.abs(reading.raw - reading.table)[first:] > 1).tolist()
        if not selection.is_market[i]
    ]
    remark = (
        f"The nowcast gives little weight to the size of the move in {listed(cut)}, which the "
        "other indicators do not share. Check the data."
    )
    return warnings + [remark] * bool(cut)
