"""What every kind of result is built from. A result holds no NaN: a gap is None."""

import math
from typing import Self

import numpy as np
from pydantic import BaseModel, ConfigDict

from macrodesk.arrays import Floats

Values = list[float | None]

PERCENTILES = {"p05": 5, "p20": 20, "p35": 35, "median": 50, "p65": 65, "p80": 80, "p95": 95}
# A normal's 90% band reaches so many standard deviations from its mean.
Z_90 = 1.6448536269514722


def finite_or_none(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def with_gaps(values: Floats) -> Values:
    return [finite_or_none(value) for value in values]


class Result(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Bands(Result):
    """Percentiles across draws, period by period."""

    p05: list[float]
    p20: list[float]
    p35: list[float]
    median: list[float]
    p65: list[float]
    p80: list[float]
    p95: list[float]

    @classmethod
    def of(cls, draws: Floats) -> Self:
        # One sort is several times quicker than NumPy's selection of each percentile.
        ordered = np.sort(draws.T)
        places = (len(draws) - 1) * np.array(list(PERCENTILES.values())) / 100
        low, high = (
            ordered[:, np.floor(places).astype(int)],
            ordered[:, np.ceil(places).astype(int)],
        )
        # NaN sorts last, and must not pass as a high value.
        gaps = np.where(np.isnan(ordered[:, -1:]), np.nan, 0.0)
        levels = (low + (high - low) * (places % 1) + gaps).T.tolist()
        return cls(**dict(zip(PERCENTILES, levels, strict=True)))
