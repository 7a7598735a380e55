"""Scoring forecast distributions, each held as the same evenly spaced quantiles."""

import math

import numpy as np
from scipy import special

from macrodesk.arrays import Floats
from macrodesk.results import finite_or_none
from macrodesk.validation.results import Score

# An odd count, so that the median is among them.
LEVELS = (np.arange(401) + 0.5) / 401
_FEWEST_FOR_A_TEST = 5


def quantiles_of(draws: Floats) -> Floats:
    """`[..., level]` from `[draw, ...]`."""
    return np.moveaxis(np.quantile(draws, LEVELS, axis=0), 0, -1)


def percentile(quantiles: Floats, per_cent: float) -> Floats:
    place, share = divmod(per_cent / 100 * len(LEVELS) - 0.5, 1)
    return np.asarray(
        (1 - share) * quantiles[..., int(place)] + share * quantiles[..., int(place) + 1]
    )


def log_density(quantiles: Floats, outturns: Floats) -> Floats:
    """Under the normal with the same median and 90% band, since draws say little of far tails."""
    deviation = (percentile(quantiles, 95) - percentile(quantiles, 5)) / (2 * special.ndtri(0.95))
    with np.errstate(divide="ignore", invalid="ignore"):
        surprise = (outturns - percentile(quantiles, 50)) / deviation
        return np.asarray(-(surprise**2) / 2 - np.log(deviation * math.sqrt(2 * math.pi)))


def crps(quantiles: Floats, outturns: Floats) -> Floats:
    """Twice the mean quantile loss, which is the continuous ranked probability score."""
    misses = outturns[..., None] - quantiles
    return np.asarray(2 * (misses * (LEVELS - (misses < 0))).mean(axis=-1))


def mean_test(values: Floats, overlap: int) -> tuple[float, float]:
    """The t statistic and two-sided p-value for a mean of zero, or NaN with too few values.

    Values up to `overlap` - 1 apart may be correlated. This is the test of Diebold and Mariano
    with the small-sample correction of Harvey, Leybourne and Newbold (1997). A gap is NaN.
    """
    count = int(np.isfinite(values).sum())
    if count < max(_FEWEST_FOR_A_TEST, 2 * overlap):
        return math.nan, math.nan
    mean = float(np.nanmean(values))
    centred = np.nan_to_num(values - mean)
    covariances = np.array(
        [centred[lag:] @ centred[: len(centred) - lag] for lag in range(overlap)]
    )
    variance = 2 * covariances.sum() - covariances[0]
    if variance <= 0:
        # Bartlett's weights cannot give a negative variance.
        variance = 2 * covariances @ (1 - np.arange(overlap) / overlap) - covariances[0]
    if variance <= 1e-20 * np.nansum(values**2):
        return math.nan, math.nan
    statistic = mean * math.sqrt((count - overlap) * (count - overlap + 1) / variance)
    return statistic, float(2 * special.stdtr(count - 1, -abs(statistic)))


def score(
    horizon: int, step: int, quantiles: Floats, densities: Floats, outturns: Floats, rival: Floats
) -> Score:
    """Each array has a row for each origin, `step` periods apart. `rival` is the benchmark's."""
    errors, rival_errors = (outturns - percentile(each, 50) for each in (quantiles, rival))
    known, paired = np.isfinite(errors), np.isfinite(errors + rival_errors)
    overlap = math.ceil(horizon / step)

    def mean(values: Floats, among: np.typing.NDArray[np.bool_] = known) -> float:
        return float(values[among].mean()) if among.any() else math.nan

    def covered(low: float) -> float:
        inside = (percentile(quantiles, low) <= outturns) & (
            outturns <= percentile(quantiles, 100 - low)
        )
        return mean(inside.astype(float))

    statistic, p_value = mean_test(errors**2 - rival_errors**2, overlap)
    figures = {
        "rmsfe": math.sqrt(mean(errors**2)),
        "relative_rmsfe": math.sqrt(
            mean(errors**2, paired) / (mean(rival_errors**2, paired) or math.nan)
        ),
        "diebold_mariano": statistic,
        "diebold_mariano_p": p_value,
        "bias": mean(errors),
        "bias_p": mean_test(errors, overlap)[1],
        "log_score": mean(densities),
        "crps": mean(crps(quantiles, outturns)),
        "coverage_90": covered(5),
        "coverage_60": covered(20),
    }
    return Score(
        horizon=horizon,
        count=int(known.sum()),
        paired=int(paired.sum()),
        **{name: finite_or_none(value) for name, value in figures.items()},
    )
