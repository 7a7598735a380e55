"""Bridge and MIDAS equations for a quarterly target, which is the data's first series.

An autoregression fills each indicator's missing months. Then the target is regressed on its own
last quarter, and on

- one indicator's growth in this quarter and the last (a bridge equation);
- that growth, and an Almon polynomial over the indicator's last nine months (MIDAS);
- the growth of all indicators together.

The slopes have normal priors. Growth beyond its usual range has a slope of its own, whose prior is
steeper, since little of so large a move is noise. Each quarter has the coefficients that the
quarters before it give, so past errors are out of sample.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from macrodesk.arrays import Flags, Floats
from macrodesk.nowcasting.factor_model import QUARTER

# An equation sees so many months, which end with its quarter.
WINDOW = 12
_AR_LAGS, _AR_PRIOR = 3, 30.0
_USUAL_RANGE, _STEEPEST, _HALF_LIFE = 2.5, 2.0, 40
_POSITIONS = np.linspace(1, -1, 9)
_ALMON = np.array([_POSITIONS, _POSITIONS**2 - np.mean(_POSITIONS**2)]) / 2
# Of the target's last quarter: within its usual range, and any collapse beyond that.
_OWN_MEANS, _OWN_DEVIATIONS = [0.1, -0.2], [0.2, 0.15]
_NOISE = 0.65
KINDS = ("Bridge", "MIDAS")


class Design(NamedTuple):
    """`values[quarter, equation, regressor]`, with the priors of the slopes. The regressors are two
    of the target's, the growth of so many `indicators`, its part beyond the usual, and others."""

    values: Floats
    means: Floats
    deviations: Floats
    indicators: int


@dataclass(frozen=True)
class Equations:
    """`autoregressions[lag, series]`. `slopes[quarter, equation, regressor]`, for each kind of
    equation, are from the quarters before. `spreads` are those of the indicators' growth."""

    is_quarterly: Flags
    autoregressions: Floats
    spreads: Floats
    slopes: tuple[Floats, ...] = ()

    @classmethod
    def estimated(cls, data: Floats, is_quarterly: Flags) -> Self:
        windows = windows_of(data)
        sums = np.einsum("qmi,m->qi", windows[:, -5:], QUARTER)
        sums = np.where(is_quarterly, windows[:, -1], sums)
        sizes = np.nanmedian(np.vstack([np.abs(sums), np.full(len(is_quarterly), 2.0)]), axis=0)
        parts = is_quarterly, _autoregressions(data) * ~is_quarterly, (1.4826 * sizes).clip(0.3)
        bridge, midas, joint, alone = cls(*parts)._designs(cls(*parts).filled(windows))
        target = windows[:, -1, 0]
        singly = _recursive(bridge, target)
        # Together, each indicator has the more room the more it does alone.
        room = singly[..., 2] ** 4 + 1e-3
        room = np.sqrt(room / room.sum(axis=1, keepdims=True))
        scales = np.hstack([np.ones((len(room), 2)), room, room, room])
        others = (
            _recursive(midas, target),
            _recursive(joint, target, scales),
            _recursive(alone, target),
        )
        return cls(*parts, (singly, *others))

    def filled(self, windows: Floats) -> Floats:
        """`[..., month, series]` with the autoregressions' forecasts in the gaps."""
        whole, is_open = np.nan_to_num(windows), np.isnan(windows) & ~self.is_quarterly
        for t in np.flatnonzero(is_open.any(axis=(0, 2))):
            before = whole[:, max(t - _AR_LAGS, 0) : t][:, ::-1]
            expected = (before * self.autoregressions[: before.shape[1]]).sum(axis=1)
            whole[:, t] = np.where(is_open[:, t], expected, whole[:, t])
        return whole

    def predicted(self, windows: Floats, quarters: np.typing.ArrayLike) -> Floats:
        """`[window, equation]`, each with the coefficients of one of `quarters`. The equations are
        each kind's for each indicator, then the joint one, and last the target's past alone."""
        pairs = zip(self._designs(self.filled(windows)), self.slopes, strict=True)
        chosen = np.minimum(quarters, len(self.slopes[0]) - 1)
        return np.hstack([(design.values * slopes[chosen]).sum(-1) for design, slopes in pairs])

    def _designs(self, whole: Floats) -> list[Design]:
        count, months = whole.shape[2] - 1, whole[..., 1:]

        def growth(last: int) -> Floats:
            sums = QUARTER @ months[:, last - 5 : last]
            return np.where(self.is_quarterly[1:], months[:, last - 1], sums) / self.spreads[1:]

        (now, beyond), (before, lost) = _split(growth(WINDOW)), _split(growth(WINDOW - 3))
        previous, fall = _split(whole[:, -4, 0])
        own = np.column_stack([previous, np.minimum(fall, 0.0)])[:, None]
        almon = _ALMON @ months[:, -9:].clip(-3, 3) * ~self.is_quarterly[1:]
        main, lagged = now + beyond, before + np.minimum(lost, 0.0)

        def design(columns: Floats, deviations: list[float], indicators: int = 1) -> Design:
            values = np.dstack([np.repeat(own, columns.shape[1], axis=1), columns])
            means = np.array(_OWN_MEANS + [0.0] * len(deviations))
            return Design(values, means, np.array(_OWN_DEVIATIONS + deviations), indicators)

        together = np.hstack([main, beyond, lagged])[:, None]
        return [
            design(np.dstack([main, beyond, lagged]), [0.5, 0.3, 0.15]),
            design(np.dstack([main, beyond, *almon.swapaxes(0, 1)]), [0.5, 0.3, 0.2, 0.2]),
            design(together, np.repeat([0.5, 0.3, 0.15], count).tolist(), count),
            design(together[..., :0], [], 0),
        ]


def windows_of(data: Floats) -> Floats:
    """`[quarter, month, series]` for data that ends with a quarter."""
    padded = np.pad(data, ((WINDOW - 3, 0), (0, 0)), constant_values=np.nan)
    return np.lib.stride_tricks.sliding_window_view(padded, WINDOW, axis=0)[::3].mT


def _split(values: Floats) -> tuple[Floats, Floats]:
    inside = values.clip(-_USUAL_RANGE, _USUAL_RANGE)
    return inside, values - inside


def _autoregressions(data: Floats) -> Floats:
    lagged = np.lib.stride_tricks.sliding_window_view(data.clip(-3, 3), _AR_LAGS + 1, axis=0)
    rows = np.where(np.isnan(lagged).any(axis=-1, keepdims=True), 0.0, lagged)[..., ::-1]
    moments = np.einsum("tia,tib->iab", rows, rows)
    prior = np.diag(_AR_PRIOR * np.arange(1.0, _AR_LAGS + 1) / 2)
    return np.linalg.solve(moments[:, 1:, 1:] + prior, moments[:, 1:, :1])[..., 0].T


def _recursive(design: Design, target: Floats, scales: Floats | float = 1.0) -> Floats:
    """A quarter counts less as it ages, and as its error may be larger. `scales[quarter,
    regressor]` multiply the priors' deviations."""
    x, y, count = design.values, np.nan_to_num(target), design.indicators
    main, beyond = slice(2, 2 + count), slice(2 + count, 2 + 2 * count)
    excess = _split(y)[1][:, None] ** 2 + (x[..., beyond] ** 2).sum(axis=-1) / max(count, 1)
    weights = np.isfinite(target)[:, None] / (1 + excess / 4) / _NOISE**2
    precisions = np.broadcast_to((design.deviations * scales) ** -2.0, (len(x) + 1, x.shape[2]))
    squares, crossed = np.zeros((*x.shape[1:], x.shape[2])), np.zeros(x.shape[1:])
    means, total = np.tile(design.means, (x.shape[1], 1)), np.ones(x.shape[1])
    slopes, decay = np.empty((len(x) + 1, *x.shape[1:])), 0.5 ** (1 / _HALF_LIFE)
    for q, precision in enumerate(precisions):
        given = (crossed + precision * means)[..., None]
        slopes[q] = np.linalg.solve(squares + np.diag(precision), given)[..., 0]
        # Noise in an indicator flattens its slope, by about the equation's correlation.
        fit = np.sqrt(((slopes[q] * crossed).sum(axis=1) / total).clip(_STEEPEST**-2, 1))
        means[:, beyond] = slopes[q, :, main] * (1 / fit[:, None] - 1)
        if q < len(x) and weights[q].any():
            weighted = weights[q, :, None] * x[q]
            squares = decay * squares + weighted[..., None] * x[q, :, None]
            crossed, total = (
                decay * crossed + weighted * y[q],
                decay * total + weights[q] * y[q] ** 2,
            )
    return slopes
