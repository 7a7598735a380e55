"""All of a scenario's conditioned values side by side, and the least change that meets them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import ScenarioError, counted
from macrodesk.forecasting.conditional.restrictions import Restriction
from macrodesk.statespace.soft_conditions import Targets

_NUDGE, _TOLERANCE, _SEEKING, _ITERATIONS = 1e-4, 1e-10, 6, 40
# Against what all shocks can do, a smaller variance is a rounding error and not an effect.
_NO_EFFECT = 1e-11
# A positive series keeps this share of its baseline value, whatever is subtracted from it.
FLOOR = 0.1


class Instruments(NamedTuple):
    """The shocks that may change: `effects[draw, instrument, period, column]` of a unit of each.

    `spread[draw, column]` is how far all shocks together move a column.
    """

    effects: Floats
    covariance: Floats
    spread: Floats

    def moved(self, paths: Floats, change: Floats) -> Floats:
        count, instruments, *shape = self.effects.shape
        effect = change[:, None] @ self.effects.reshape(count, instruments, -1)
        moved = paths.copy()
        moved[:, -shape[0] :] += effect.reshape(-1, *shape)
        return moved


class StackedRestrictions:
    """All of a plan's restricted values as the rows of one system of equations.

    Paths are `[draw, period, column]`, and rows are read on the scale of their variable's link.
    """

    def __init__(self, restrictions: Sequence[Restriction], columns: Sequence[str]) -> None:
        self.restrictions = restrictions
        self._columns = [columns.index(each.reported.column) for each in restrictions]
        self._horizon = restrictions[0].covers.shape[1]
        self._counts = [len(each.places) for each in restrictions]

    def marking(self, flags: Sequence[bool]) -> np.typing.NDArray[np.bool_]:
        """From a flag for each restriction to one for each row."""
        return np.repeat(flags, self._counts)

    def read(self, paths: Floats) -> Floats:
        pairs = zip(self.restrictions, self._columns, strict=True)
        return np.hstack(
            [each.reported.link(each.read(paths[..., column])) for each, column in pairs]
        )

    def targets_of(self, baseline: Floats) -> tuple[Targets, Floats]:
        """With the share of each row's draws that are stopped at the floor."""
        parts, floored = [], []
        for restriction, column in zip(self.restrictions, self._columns, strict=True):
            condition, reported = restriction.condition, restriction.reported
            values, unit = restriction.values[None], np.ones((len(baseline), 1))
            stopped = np.zeros(len(restriction.places))
            if condition.how != "level":
                base = restriction.read(baseline[..., column])[..., None]
                values = base + values if condition.how == "add" else base * (1 + values / 100)
                unit = np.abs(base[..., 0]) / 100 if condition.how == "percent" else unit
                if condition.how == "add" and reported.is_logged and not reported.is_growth:
                    stopped = (values[..., [0, 2]] < FLOOR * base).any(axis=-1).mean(axis=0)
                    values = np.maximum(values, FLOOR * base)
            noise = (condition.deviation or 0.0) * unit * np.ones(len(restriction.places))
            if condition.deviation:
                noise = noise * reported.link_slope(values[..., 0])
            linked = np.broadcast_to(reported.link(values), (*noise.shape, 3))
            parts.append(np.dstack([linked, noise]))
            floored.append(stopped)
        values, low, high, noise = np.moveaxis(np.hstack(parts), -1, 0)
        for row in np.flatnonzero(np.concatenate(floored) > 0.5)[:1]:
            raise ScenarioError(f"{self._name(row)} takes it to zero, or nearly so.")
        # Under a negative baseline, a percentage turns the bounds round.
        is_turned = low > high
        low, high = np.where(is_turned, high, low), np.where(is_turned, low, high)
        bounds = np.where(np.isnan(low), -np.inf, low), np.where(np.isnan(high), np.inf, high)
        return Targets(values, noise, *bounds), np.concatenate(floored)

    def jacobian(self, paths: Floats, instruments: Instruments) -> Floats:
        """`[draw, row, instrument]`, at the mean path. It refuses rows that cannot be met."""
        slopes = self._slopes(paths.mean(axis=0, keepdims=True))
        jacobian = self._jacobian(slopes, instruments)
        sizes = np.linalg.norm(np.hstack(slopes), axis=-1)
        scale = sizes * instruments.spread[:, np.repeat(self._columns, self._counts)]
        scaled = jacobian / np.where(scale > 0, scale, np.inf)[..., None]
        variance = scaled @ instruments.covariance @ scaled.mT
        try:
            is_sound = np.linalg.cholesky(variance - _NO_EFFECT * np.eye(variance.shape[1])).sum()
        except np.linalg.LinAlgError:
            is_sound = np.nan
        if not np.isfinite(is_sound):
            raise ScenarioError(self._fault(slopes, variance, jacobian))
        return jacobian

    def meet(
        self, paths: Floats, instruments: Instruments, targets: Floats
    ) -> tuple[Floats, Floats]:
        """The paths that meet the targets, and the likeliest change of instruments behind it.

        In each draw, with u the change, S its covariance and g the restricted values, this solves

            minimise u' S^-1 u   subject to   g(paths + effects u) = targets

        Where g is linear, with the Jacobian R, the answer is

            u = S R' (R S R')^-1 (targets - g(paths))

        Added to shocks that were drawn freely, that gives a draw from their distribution given the
        conditions. Otherwise the step is repeated around the new paths (Gauss-Newton).

        `paths` is `[draw, period, column]`, `targets` `[draw, row]`, and the change
        `[draw, instrument]`. See Waggoner and Zha (1999), "Conditional forecasts in dynamic
        multivariate models".
        """
        jacobian = self.jacobian(paths, instruments)
        change, moved = np.zeros(instruments.covariance.shape[:2]), paths
        for iteration in range(_ITERATIONS):
            missed = targets - self.read(moved)
            is_met = (np.abs(missed) <= _TOLERANCE * (1 + np.abs(targets))).all(axis=0)
            # The second step takes out the rounding error of the slopes.
            if is_met.all() and iteration > 1:
                return moved, change
            if not np.isfinite(missed).all():
                break
            if iteration > 1:
                jacobian = self._jacobian(self._slopes(moved), instruments)
            weighted = instruments.covariance @ jacobian.mT
            # Seeking the likeliest converges slowly, so the last steps only close the gap.
            kept = change * (iteration >= _SEEKING)
            wanted = missed[..., None] + jacobian @ (change - kept)[..., None]
            try:
                change = kept + (weighted @ np.linalg.solve(jacobian @ weighted, wanted))[..., 0]
            except np.linalg.LinAlgError:
                break
            moved = instruments.moved(paths, change)
        raise ScenarioError(f"no path was found that meets {self._name(int(is_met.argmin()))}.")

    def own_instruments(self, paths: Floats) -> Instruments:
        """Each conditioned column may change directly, in the periods that its rows span, and in
        proportion to its size."""
        cells = np.zeros((self._horizon, paths.shape[2]), bool)
        for restriction, column in zip(self.restrictions, self._columns, strict=True):
            cells[:, column] |= restriction.covers.any(axis=0)
        when, which = np.nonzero(cells)
        effects = np.zeros((len(when), *cells.shape))
        effects[np.arange(len(when)), when, which] = 1.0
        sizes = np.abs(paths[:, -self._horizon :])
        sizes = sizes + 1e-3 * sizes.max(axis=1, keepdims=True) + 1e-12
        return Instruments(
            np.broadcast_to(effects, (len(paths), *effects.shape)),
            sizes[:, when, which, None] * np.eye(len(when)),
            np.sqrt(sizes.max(axis=1)),
        )

    def _slopes(self, paths: Floats) -> list[Floats]:
        """Each restriction's `[draw, row, period]`, in its own column."""
        slopes, horizon = [], self._horizon
        unit = np.eye(paths.shape[1])[-horizon:]
        for restriction, column in zip(self.restrictions, self._columns, strict=True):
            path = paths[:, None, :, column]
            size = np.abs(path[:, 0, -horizon:, None])
            step = _NUDGE * np.maximum(size, 1e-2 * size.max(axis=1, keepdims=True) + 1e-4)
            up, down = (
                restriction.reported.link(restriction.read(path + s * unit)) for s in (step, -step)
            )
            with np.errstate(invalid="ignore"):
                slopes.append(((up - down) / (2 * step)).mT)
        return slopes

    def _jacobian(self, slopes: list[Floats], instruments: Instruments) -> Floats:
        pairs = zip(slopes, self._columns, strict=True)
        return np.hstack([slope @ instruments.effects[..., column].mT for slope, column in pairs])

    def _fault(self, slopes: list[Floats], variance: Floats, jacobian: Floats) -> str:
        """Names the first row that adds nothing to those before it."""
        own = np.hstack(slopes)[0]
        for row in np.flatnonzero(~np.isfinite(own).all(axis=1))[:1]:
            return f"{self._name(row)} builds on a value that the data lacks."
        columns = np.repeat(self._columns, self._counts)
        own = own / np.linalg.norm(own, axis=1, keepdims=True).clip(1e-300)
        overlap = own @ own.T * (columns[:, None] == columns)
        worst = np.nan_to_num(variance)
        worst = worst[np.linalg.eigvalsh(worst)[:, 0].argmin()]
        for row in range(len(worst)):
            if np.linalg.eigvalsh(worst[: row + 1, : row + 1])[0] <= _NO_EFFECT:
                break
        if np.linalg.eigvalsh(overlap[: row + 1, : row + 1])[0] < 1e-9:
            return (
                f"{self._name(row)} conflicts with others on the same series, which fix it already."
            )
        if worst[row, row] > _NO_EFFECT:
            ends = np.concatenate([each.places for each in self.restrictions])
            due = ends <= ends[row]
            for rows in (due, np.ones_like(due)):
                if rows.sum() > (free := int(jacobian[0, rows].any(axis=0).sum())):
                    return (
                        f"the conditions outnumber the chosen shocks. With {self._name(row)} there "
                        f"are {rows.sum()} values to meet, and {counted(free, 'shock')} to meet "
                        "them, counting one a period. Choose more 'shocks'."
                    )
        return (
            f"the chosen shocks cannot move the series as asked by {self._name(row)}. Choose other "
            "'shocks', or give them a 'lead'."
        )

    def _name(self, row: int | np.integer) -> str:
        names = [(d.condition.variable, label) for d in self.restrictions for label in d.labels]
        return "the condition on '{}' in {}".format(*names[row])
