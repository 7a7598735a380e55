"""Random shocks and coefficients, for stochastic simulation."""

import numpy as np
import pandas as pd

from macrodesk.arrays import Floats
from macrodesk.equations.systems.engine import Replications
from macrodesk.equations.systems.fitting import Fitted
from macrodesk.equations.systems.history_warnings import FEWEST_FOR_CORRELATIONS
from macrodesk.equations.systems.settings import Uncertainty
from macrodesk.errors import SolutionError, counted
from macrodesk.statespace.system import symmetric_root


class Draws:
    """A variation for `Engine.replicate`. One seed gives every scenario the same draws.

    The long-run relations stay at their estimates, which converge far faster than the others.
    """

    def __init__(self, fitted: Fitted, uncertainty: Uncertainty) -> None:
        fitted = fitted.estimated_on or fitted
        self._fitted, self._uncertainty = fitted, uncertainty
        names = list(fitted.sigmas)
        self._slots = [fitted.system.algebra.slots[name] for name in names]
        self._sigmas = np.array([fitted.sigmas[name] for name in names])
        observed = _observed_residuals(fitted, names)
        self._observed, common = observed.columns.tolist(), observed.dropna()
        self._pool = ((common - common.mean()) / common.std(ddof=0)).fillna(0.0).to_numpy()
        if uncertainty.shocks == "bootstrap" and len(common) < FEWEST_FOR_CORRELATIONS:
            raise SolutionError(
                f"The equations have residuals for {counted(len(common), 'period')} in common, "
                "which is too few to bootstrap. Draw normal shocks."
            )
        pairs = observed.corr(min_periods=FEWEST_FOR_CORRELATIONS)
        correlations = pairs.reindex(index=range(len(names)), columns=range(len(names)))
        # Correlations over different periods need not fit together, so each row is rescaled.
        root = symmetric_root(np.where(np.eye(len(names)), 1.0, correlations.fillna(0.0)))
        self._root = root / np.linalg.norm(root, axis=1, keepdims=True)
        self._loadings = _coefficient_loadings(fitted)

    def __call__(self, paths: Floats, lanes: slice) -> Floats | None:
        asked, (_, length, count) = self._uncertainty, paths.shape
        shocks, coefficients = np.random.default_rng([asked.seed, lanes.start]).spawn(2)
        if asked.shocks != "none":
            drawn = _mirrored(shocks, (length, len(self._slots)), count)
            drawn = np.tensordot(self._root, drawn, (1, 1))
            if asked.shocks == "bootstrap":
                picks = shocks.integers(len(self._pool), size=(length, count))
                drawn[self._observed] = self._pool.T[:, picks]
            paths[self._slots] += self._sigmas[:, None, None] * drawn
        if not asked.coefficients:
            return None
        noise = _mirrored(coefficients, (self._loadings.shape[1],), count)
        return np.asarray(self._fitted.coefficients[:, None] + self._loadings @ noise)


def survivors(*runs: Replications) -> tuple[list[Floats], list[str]]:
    """The lanes that were solved in all these runs, and a warning of the others."""
    is_solved = np.all([np.isfinite(run.paths[0, 0]) for run in runs], axis=0)
    if is_solved.all():
        return [run.paths for run in runs], []
    reason = next(run.first_failure for run in runs if run.first_failure)
    lost = f"{np.count_nonzero(~is_solved):,} of {len(is_solved):,} replications have no solution"
    if is_solved.mean() < 0.5:
        raise SolutionError(f"{lost}. The first: {reason}")
    warning = f"{lost} and are left out, so the bands are too narrow. The first: {reason}"
    return [run.paths[..., is_solved] for run in runs], [warning]


def _mirrored(random: np.random.Generator, shape: tuple[int, ...], count: int) -> Floats:
    """Each draw comes with its opposite, which steadies the median."""
    half = random.standard_normal((*shape, -(-count // 2)))
    return np.concatenate([half, -half], axis=-1)[..., :count]


def _observed_residuals(fitted: Fitted, names: list[str]) -> pd.DataFrame:
    """Those that the data gives, each under its place among the names."""
    rows = {}
    for place, name in enumerate(names):
        variable, row = fitted.system.residuals[name].variable, fitted.row(name).copy()
        if variable in fitted.estimates:
            row[~np.isin(np.arange(len(row)), fitted.estimates[variable].design.rows)] = np.nan
        if variable not in fitted.constructed and np.isfinite(row).any() and np.nanstd(row):
            rows[place] = row
    return pd.DataFrame(rows, range(len(fitted.periods)), dtype=float)


def _coefficient_loadings(fitted: Fitted) -> Floats:
    """`[slot, source]`, for independent normal sources.

    A paper prints no covariances, so published coefficients are drawn independently. The
    estimated ones of their equation then move as least squares would move them.
    """
    places = fitted.system.places
    loadings = np.zeros((len(places), len(places)))
    for equation in fitted.system.of_kind("equation"):
        if (formula := equation.formula) is None:
            continue
        free = [places[equation.variable, term.node] for term in formula.free]
        if estimate := fitted.estimates.get(equation.variable):
            scale = np.where(estimate.fit.errors > 0, estimate.fit.errors, 1.0)
            root = symmetric_root(estimate.fit.covariance / np.outer(scale, scale))
            loadings[np.ix_(free, free)] = scale[:, None] * root
        for term in (term for term in formula.terms if term.given is not None and term.error):
            place = places[equation.variable, term.node]
            loadings[place, place] = term.error
            if estimate and free:
                design = estimate.design
                moves = np.linalg.lstsq(design.matrix(formula.free), design.columns[term.node])[0]
                loadings[free, place] = -moves * loadings[place, place]
    return loadings
