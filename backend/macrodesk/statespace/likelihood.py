"""The Gaussian likelihood of data under a state space."""

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import SolutionError
from macrodesk.statespace.chandrasekhar import run_chandrasekhar
from macrodesk.statespace.kalman import run_filter
from macrodesk.statespace.stacked import Stacked, stack
from macrodesk.statespace.system import StateSpace

_NO_FACTORS = np.zeros((0, 0, 0))


class SingularError(SolutionError):
    """The model ties one observable exactly to the others and the past."""

    def __init__(self, observable: int) -> None:
        super().__init__(f"The other observables determine observable {observable + 1} exactly.")
        self.observable = observable


def log_likelihood(system: StateSpace, data: Floats, presample: int = 0) -> float:
    """`data` is periods by observables, with NaN for a gap. The presample only trains."""
    deviations = deviations_of(system, data)
    stacked = stack(system)
    densities = np.empty(len(data))
    suits = system.initial_variance is None and not np.isnan(deviations).any()
    if not suits or not run_chandrasekhar(
        stacked.loading_transposed, stacked.first_covariance, deviations, densities
    ):
        _, densities = filter_deviations(stacked, deviations)
    return float(densities[presample:].sum())


def deviations_of(system: StateSpace, data: Floats) -> Floats:
    if data.ndim != 2 or data.shape[1] != len(system.observed) or not len(data):
        raise ValueError(f"Data for {len(system.observed)} observables cannot be {data.shape}.")
    return np.subtract(data, system.steady_state[system.observed], order="C")


def filter_deviations(
    stacked: Stacked, deviations: Floats, factors: Floats = _NO_FACTORS
) -> tuple[Floats, Floats]:
    """Standardised surprises, and each period's log density."""
    surprises, densities = np.zeros(deviations.shape), np.empty(len(deviations))
    redundant = run_filter(*stacked[:4], deviations, factors, surprises, densities)
    if redundant >= 0:
        raise SingularError(redundant)
    return surprises, densities
