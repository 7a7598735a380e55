"""The tables of moments and variance shares of `stoch_simul`."""

import re

import numpy as np
from scipy import stats

from macrodesk.arrays import Floats
from macrodesk.charts.document import Section
from macrodesk.dsge.calibrated import checked_responses
from macrodesk.dynare.context import chosen
from macrodesk.dynare.options import periods_in
from macrodesk.dynare.tables import matrix_table
from macrodesk.errors import listed
from macrodesk.language.model import Model
from macrodesk.series.filters import hodrick_prescott_trend
from macrodesk.statespace.moments import (
    Gain,
    band_gain,
    filtered_moments,
    hodrick_prescott_gain,
    theoretical_moments,
)
from macrodesk.statespace.system import StateSpace

_MOST_LAGS = 200
# A variable with a smaller standard deviation is constant, and has no correlations.
_CONSTANT = 1e-10


def add_theoretical(model: Model, system: StateSpace, section: Section) -> None:
    (names, slots), task = chosen(model), model.simulation
    if _is_one_sided(model, section):
        return
    lags, (gain, filtered) = model.integer_option(task, "ar", 5, _MOST_LAGS), _filter(model)
    if gain:
        option = "hp_ngrid" if "hp_ngrid" in task.options else "filtered_theoretical_moments_grid"
        points = max(model.integer_option(task, option, 512, 65_536), 16)
        moments = filtered_moments(system, slots, lags, gain, points)
    else:
        moments = theoretical_moments(system, slots, lags)
    deviations = moments.deviations
    if drifting := [name for name, d in zip(names, deviations, strict=True) if np.isnan(d)]:
        section.facts.append(f"With a unit root, these have no moments: {listed(drifting, 12)}.")
    summary = np.column_stack(
        [system.steady_state[slots] + 0 * deviations, deviations, deviations**2]
    )
    header = ["variable", "mean", "deviation", "variance"]
    section.tables.append(
        matrix_table("moments", f"Theoretical moments{filtered}", header, names, summary)
    )
    active = np.flatnonzero(system.shock_covariance.diagonal())
    shocks = [model.shocks[j] for j in active]
    note = "Shocks are orthogonalised in the order of their declaration."
    section.tables.append(
        matrix_table(
            "variance_decomposition",
            f"Variance decomposition, per cent{filtered}",
            ["variable", *shocks],
            names,
            _shares(moments.by_shock[active].T),
            note,
        )
    )
    if horizons := periods_in(model, "conditional_variance_decomposition"):
        squares = checked_responses(system, max(horizons))[:, active][..., slots] ** 2
        parts = squares.cumsum(axis=0)[np.array(horizons) - 1].transpose(0, 2, 1)
        section.tables.append(
            matrix_table(
                "conditional_variance_decomposition",
                "Forecast error variance decomposition, per cent",
                ["horizon", "variable", *shocks],
                [(horizon, name) for horizon in horizons for name in names],
                _shares(parts.reshape(-1, len(shocks))),
            )
        )
    _add_correlations(names, moments.autocovariances, "", filtered, section)


def add_simulated(model: Model, levels: Floats, section: Section) -> None:
    names, task = chosen(model)[0], model.simulation
    lags = model.integer_option(task, "ar", 5, _MOST_LAGS)
    kept = levels[model.integer_option(task, "drop", 100) :]
    if _is_one_sided(model, section):
        return
    if len(kept) < lags + 4 or _band(model):
        cause = "'bandpass_filter' is set" if _band(model) else "too few periods follow 'drop'"
        section.warnings.append(f"The simulation's own moments are left out, since {cause}.")
        return
    cycles, filtered = kept - kept.mean(axis=0), _filter(model)[1]
    if smoothing := model.real_option(task, "hp_filter", 0):
        cycles -= np.array([hodrick_prescott_trend(column, smoothing) for column in cycles.T]).T
    deviations = cycles.std(axis=0)
    shape = np.full((2, len(names)), np.nan)
    if (moving := deviations > _CONSTANT).any():
        shape[:, moving] = stats.skew(cycles[:, moving]), stats.kurtosis(cycles[:, moving])
    section.tables.append(
        matrix_table(
            "simulated_moments",
            f"Moments of the simulation{filtered}",
            ["variable", "mean", "deviation", "variance", "skewness", "excess_kurtosis"],
            names,
            np.column_stack([kept.mean(axis=0), deviations, deviations**2, *shape]),
        )
    )
    products = [cycles[lag:].T @ cycles[: len(cycles) - lag] for lag in range(lags + 1)]
    autocovariances = np.array(products) / len(cycles)
    _add_correlations(
        names, autocovariances, "simulated_", f" in the simulation{filtered}", section
    )


def _add_correlations(
    names: list[str], autocovariances: Floats, prefix: str, suffix: str, section: Section
) -> None:
    variances = autocovariances[0].diagonal()
    deviations = np.sqrt(np.where(variances > _CONSTANT**2, variances, np.nan))
    correlations = autocovariances / np.outer(deviations, deviations)
    section.tables.append(
        matrix_table(
            f"{prefix}correlations",
            f"Correlations{suffix}",
            ["variable", *names],
            names,
            correlations[0],
            shown=len(names) <= 16,
        )
    )
    if len(correlations) > 1:
        header = ["variable", *(f"lag_{lag}" for lag in range(1, len(correlations)))]
        own = correlations[1:].diagonal(axis1=1, axis2=2).T
        title = f"Autocorrelations{suffix}"
        section.tables.append(matrix_table(f"{prefix}autocorrelations", title, header, names, own))


def _shares(variances: Floats) -> Floats:
    totals = variances.sum(axis=1, keepdims=True)
    return np.asarray(100 * variances / np.where(totals > _CONSTANT**2, totals, np.nan))


def _filter(model: Model) -> tuple[Gain | None, str]:
    """Its gain, and the words for a table's title."""
    smoothing, band = model.real_option(model.simulation, "hp_filter", 0), _band(model)
    if smoothing and band:
        message = "'hp_filter' and 'bandpass_filter' are both in force. Keep one."
        raise model.source.error(message, model.simulation.position)
    if band:
        return band_gain(*band), f" (cycles of {band[0]:g} to {band[1]:g} periods)"
    if smoothing:
        return hodrick_prescott_gain(smoothing), f" (HP filter, {smoothing:g})"
    return None, ""


def _band(model: Model) -> tuple[float, float] | None:
    text = model.simulation.options.get("bandpass_filter")
    if text is None:
        return None
    found = re.fullmatch(r"\[\s*([0-9]{1,6})[\s,]+([0-9]{1,6})\s*\]", text or "[6 32]")
    if not found or not 0 < int(found[1]) < int(found[2]):
        message = "'bandpass_filter' takes the shortest and longest cycle, such as [6 32]."
        raise model.source.error(message, model.simulation.position)
    return float(found[1]), float(found[2])


def _is_one_sided(model: Model, section: Section) -> bool:
    is_set = bool(model.real_option(model.simulation, "one_sided_hp_filter", 0))
    if is_set:
        section.warnings.append("'one_sided_hp_filter' is not supported, so moments are left out.")
    return is_set
