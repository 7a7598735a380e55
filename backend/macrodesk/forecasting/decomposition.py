"""The historical decomposition, averaged over parameter draws."""

from collections.abc import Sequence

import numpy as np

from macrodesk.forecasting import results
from macrodesk.forecasting.model_data import ModelData
from macrodesk.series.periods import labels_of
from macrodesk.statespace.responses import decompose
from macrodesk.statespace.smoother import smooth
from macrodesk.statespace.system import StateSpace


def decomposition_of(
    problem: ModelData, systems: Sequence[StateSpace], first: int = 0
) -> results.Decomposition:
    """From period `first`. Each draw's parts add up to the data, and so do their means."""
    model, data = problem.model, problem.data[first:]
    shape = (len(data), len(systems[0].steady_state))
    total, initial, errors, trend = np.zeros((4, *shape))
    by_shock, steady = np.zeros((shape[0], len(model.shocks), shape[1])), np.zeros(shape[1])
    weight = 1 / len(systems)
    for system in systems:
        smoothed = smooth(system, data)
        parts = decompose(system, smoothed)
        by_shock += weight * parts.by_shock
        initial += weight * parts.initial
        steady += weight * system.steady_state
        errors[:, system.observed] += weight * smoothed.errors
        if system.trend is not None or system.growth is not None:
            trend += weight * (system.levels(0 * smoothed.variables) - system.steady_state)
        total += weight * (smoothed.variables + system.steady_state)
    return results.Decomposition(
        periods=labels_of(problem.sample[first:]),
        variables={
            name: results.VariableDecomposition(
                total=(total + errors + trend)[:, i].tolist(),
                shocks=dict(zip(model.shocks, by_shock[..., i].T.tolist(), strict=True)),
                initial_conditions=initial[:, i].tolist(),
                measurement_error=errors[:, i].tolist(),
                steady_state=steady[i],
                trend=trend[:, i].tolist() if trend[:, i].any() else [],
            )
            for i, name in enumerate(model.variables)
        },
    )
