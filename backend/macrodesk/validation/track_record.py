"""Scoring a forecast that was really made, against the outturns that have come since."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import pandas as pd

from macrodesk.forecasting.results import Forecast, ForecastVariable
from macrodesk.results import PERCENTILES, Result
from macrodesk.series.periods import parse_period

# Of an outturn's size: a path that is held has a band of no width.
_ROUNDING = 1e-9
# So many periods in a row that have all moved by so much mean a new base or unit.
_OVERLAP, _REBASED = 8, 0.03


class Outturn(Result):
    """`error` is the outturn less the baseline's median. A `horizon` of 1 is the first period past
    the sample. `quantile_loss` is twice the mean over the seven percentiles, a coarse CRPS.

    If the series has been rebased since, the outturn is the data's times `rescaled_by`.
    """

    variable: str
    label: str
    period: str
    horizon: int
    median: float
    p05: float
    p95: float
    outturn: float
    error: float
    within_60: bool
    within_90: bool
    quantile_loss: float
    rescaled_by: float


class Accuracy(Result):
    """Over `count` forecasts. A handful says little."""

    variable: str
    horizon: int
    count: int
    bias: float
    rmsfe: float
    coverage_60: float
    coverage_90: float
    quantile_loss: float


def outturns_of(forecast: Forecast, outputs: pd.DataFrame) -> list[Outturn]:
    """`outputs` has the outturns, with a column for each variable."""
    scored, shares = [], np.array(list(PERCENTILES.values())) / 100
    first = parse_period(forecast.periods[0])
    for name, bands in forecast.scenarios["baseline"].bands.items():
        variable, data = forecast.variables[name], outputs.get(name, pd.Series(dtype=float))
        scale = _rebasing(variable, data)
        rows = zip(variable.periods, *(getattr(bands, each) for each in PERCENTILES), strict=True)
        for label, *quantiles in rows:
            period = parse_period(label)
            if not np.isfinite(outturn := scale * data.get(period, np.nan)):
                continue
            misses, slack = outturn - np.array(quantiles), _ROUNDING * abs(outturn)
            scored.append(
                Outturn(
                    variable=name,
                    label=variable.label,
                    period=label,
                    horizon=period.ordinal - first.ordinal + 1,
                    median=quantiles[3],
                    p05=quantiles[0],
                    p95=quantiles[-1],
                    outturn=outturn,
                    error=misses[3],
                    within_60=bool(misses[1] >= -slack and misses[-2] <= slack),
                    within_90=bool(misses[0] >= -slack and misses[-1] <= slack),
                    quantile_loss=2 * (misses * (shares - (misses < 0))).mean(),
                    rescaled_by=scale,
                )
            )
    return scored


def _rebasing(variable: ForecastVariable, data: pd.Series) -> float:
    then = np.array(variable.history[-_OVERLAP:], float)
    now = np.array(
        [data.get(parse_period(p), np.nan) for p in variable.history_periods[-_OVERLAP:]]
    )
    if variable.unit.startswith("%") or not ((then > 0) & (now > 0)).all():
        return 1.0
    shifts = np.log(then / now)
    is_rebased = (shifts > _REBASED).all() or (shifts < -_REBASED).all()
    return float(np.exp(np.median(shifts))) if is_rebased else 1.0


def accuracy_of(outturns: Iterable[Outturn]) -> list[Accuracy]:
    groups = defaultdict(list)
    for each in outturns:
        figures = each.error, each.error**2, each.within_60, each.within_90, each.quantile_loss
        groups[each.variable, each.horizon].append(figures)
    return [
        Accuracy(
            variable=variable,
            horizon=horizon,
            count=len(rows),
            bias=bias,
            rmsfe=square**0.5,
            coverage_60=narrow,
            coverage_90=wide,
            quantile_loss=loss,
        )
        for (variable, horizon), rows in sorted(groups.items())
        for bias, square, narrow, wide, loss in [np.mean(rows, axis=0)]
    ]
