"""The curves by which an analyst judges an estimation, for each parameter."""

from collections.abc import Sequence

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.bayes.metropolis import Chain
from macrodesk.bayes.priors import JointPrior
from macrodesk.dsge.parameters import Parameter
from macrodesk.dsge.posterior import Posterior
from macrodesk.forecasting.results import Curves, Diagnostics, ParameterDiagnostics
from macrodesk.results import with_gaps

_TRACE_POINTS, _STAGES, _DENSITY_POINTS, _SLICE_POINTS = 250, 25, 80, 21


def diagnose(posterior: Posterior, mode: Floats, chains: Sequence[Chain]) -> Diagnostics:
    parameters = {}
    for i, parameter in enumerate(posterior.parameters):
        draws = np.array([chain.draws[:, i] for chain in chains])
        length = draws.shape[1]
        shown = np.unique(np.linspace(0, length - 1, _TRACE_POINTS).astype(int))
        means = draws.cumsum(axis=1)[:, shown] / (shown + 1)
        parameters[parameter.name] = ParameterDiagnostics(
            trace=_by_chain(shown + 1, draws[:, shown]),
            running_mean=_by_chain(shown + 1, means),
            brooks_gelman=_brooks_gelman(draws),
            density=_densities(parameter, draws.ravel()),
            neighbourhood=neighbourhood(posterior, mode, i, 2 * draws.std()),
        )
    heights = np.array([chain.log_densities for chain in chains])
    measures = {"80% interval": 0, "Second moment": 2, "Third moment": 3} if heights.size else {}
    overall = {name: _brooks_gelman(heights, power) for name, power in measures.items()}
    return Diagnostics(parameters=parameters, overall=overall)


def neighbourhood(posterior: Posterior, mode: Floats, index: int, reach: float) -> Curves:
    """The log posterior and likelihood along one axis, less their values at the mode."""
    parameter = posterior.parameters[index]
    values = mode[index] + (reach or 1e-3) * np.linspace(-1, 1, _SLICE_POINTS)
    values = np.unique(np.clip(values, parameter.lower, parameter.upper))
    points = np.tile(mode, (len(values), 1))
    points[:, index] = values
    parts = np.array([posterior.log_parts(point) for point in points]) - posterior.log_parts(mode)
    lines = {"Log posterior": parts.sum(axis=1), "Log likelihood": parts[:, 0]}
    if not posterior.has_priors:
        del lines["Log posterior"]
    return _curves(values, lines, mark=mode[index])


def _by_chain(x: np.typing.NDArray[np.int64], rows: Floats) -> Curves:
    return _curves(x.astype(float), {f"Chain {i + 1}": row for i, row in enumerate(rows)})


def _brooks_gelman(draws: Floats, power: int = 0) -> Curves:
    """Over the later half of ever more draws: the 80% interval's width, or an absolute moment."""

    def spread(rows: Floats) -> float:
        if power:
            return float((np.abs(rows - rows.mean(axis=1, keepdims=True)) ** power).mean())
        return float(np.ptp(np.percentile(rows, [10, 90], axis=1), axis=0).mean())

    ends = np.unique(np.linspace(0, draws.shape[1], _STAGES + 1)[1:].astype(int))
    halves = [draws[:, end // 2 : end] for end in ends]
    lines = {
        "All chains pooled": np.array([spread(half.reshape(1, -1)) for half in halves]),
        "Within chains": np.array([spread(half) for half in halves]),
    }
    return _curves(ends.astype(float), lines)


def _densities(parameter: Parameter, draws: Floats) -> Curves:
    assert parameter.prior is not None
    width = 0.9 * draws.std() * min(len(draws), 2000) ** -0.2 or 1e-9
    near = np.percentile(draws, [0.1, 99.9]) + np.array([-3, 3]) * width
    far = parameter.prior_quantiles(np.array([0.02, 0.9]))
    spans = ((near[0], near[1]), (min(*near, *far), max(*near, *far)))
    grids = [np.linspace(low, high, _DENSITY_POINTS) for low, high in spans]
    x = np.unique(np.concatenate(grids))
    x = x[(x > parameter.lower) & (x < parameter.upper)]
    counts, edges = np.histogram(draws, 400, (near[0], near[1] + 1e-12))
    centres = (edges[1:] + edges[:-1]) / 2
    # Mirrored at the bounds, so that no mass leaks past them.
    images = (centres, 2 * parameter.lower - centres, 2 * parameter.upper - centres)
    bells = sum(np.exp(-0.5 * ((x[:, None] - image) / width) ** 2) for image in images)
    prior = JointPrior([parameter.prior])
    lines = {
        "Posterior": bells @ counts / (len(draws) * width * np.sqrt(2 * np.pi)),
        "Prior": np.exp([prior.log_density(np.array([value])) for value in x]),
    }
    return _curves(x, lines)


def _curves(x: Floats, lines: dict[str, Floats], mark: float | None = None) -> Curves:
    return Curves(x=x.tolist(), lines={name: with_gaps(y) for name, y in lines.items()}, mark=mark)
