"""The Gaussian likelihood of data under a state space."""

import math

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import SolutionError
from macrodesk.statespace.chandrasekhar import run_chandrasekhar
from macrodesk.statespace.diffuse import diffuse_start, regress_start, start_paths
from macrodesk.statespace.invertible import run_invertible
from macrodesk.statespace.kalman import run_filter
from macrodesk.statespace.stacked import Stacked, stack
from macrodesk.statespace.system import StateSpace

_NO_FACTORS, _NO_MEAN = np.zeros((0, 0, 0)), np.zeros(0)


class SingularError(SolutionError):
    """The model ties one observable exactly to the others and the past."""

    def __init__(self, observable: int) -> None:
        super().__init__(f"The other observables determine observable {observable + 1} exactly.")
        self.observable = observable


def log_likelihood(system: StateSpace, data: Floats, presample: int = 0) -> float:
    """`data` is periods by observables, with NaN for a gap. The presample only trains."""
    deviations = deviations_of(system, data)
    if system.diffuse:
        return _diffuse_likelihood(system, deviations, presample)
    stacked = stack(system)
    if not math.isnan(deviations.sum()) and presample < len(data):
        if not math.isnan(total := run_invertible(*stacked[:4], deviations, presample)):
            return total
        densities = np.empty(len(data))
        if system.initial_variance is None and run_chandrasekhar(
            stacked.loading_transposed, stacked.first_covariance, deviations, densities
        ):
            return float(densities[presample:].sum())
    return float(filter_deviations(stacked, deviations)[1][presample:].sum())


def deviations_of(system: StateSpace, data: Floats) -> Floats:
    if data.ndim != 2 or data.shape[1] != len(system.observed) or not len(data):
        raise ValueError(f"Data for {len(system.observed)} observables cannot be {data.shape}.")
    return np.subtract(data, system.centre(len(data)), order="C")


def filter_deviations(
    stacked: Stacked, deviations: Floats, factors: Floats = _NO_FACTORS, last: Floats = _NO_MEAN
) -> tuple[Floats, Floats]:
    """Standardised surprises, and each period's log density."""
    surprises, densities = np.zeros(deviations.shape), np.empty(len(deviations))
    redundant = run_filter(*stacked[:4], deviations, factors, surprises, densities, last)
    if redundant >= 0:
        raise SingularError(redundant)
    return surprises, densities


def surprises_of_paths(stacked: Stacked, observed: Floats, deviations: Floats) -> Floats:
    """`[period, observable, path]` for `observed[period, path, observable]`, with data's gaps."""
    surprises = np.zeros((*deviations.shape, observed.shape[1]))
    for path in range(observed.shape[1]):
        surprises[..., path] = filter_deviations(
            stacked, np.add(observed[:, path], 0 * deviations, order="C")
        )[0]
    return surprises


def _diffuse_likelihood(system: StateSpace, deviations: Floats, presample: int) -> float:
    start = diffuse_start(system)
    stacked = stack(system, start.covariance)
    surprises, densities = filter_deviations(stacked, deviations)
    paths = start_paths(system, start, len(deviations))[..., system.observed]
    regressors = surprises_of_paths(stacked, paths, deviations)
    whole, training = (
        regress_start(
            regressors[:end].reshape(surprises[:end].size, paths.shape[1]),
            surprises[:end].ravel(),
            start.scale,
        )[1]
        for end in (len(deviations), presample)
    )
    return float(densities[presample:].sum()) + whole - training
