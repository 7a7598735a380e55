"""The stages of a Bayesian estimation. Workers run them apart; `sample` runs the chains here."""

import math
import os
import threading
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

import numpy as np

from macrodesk.bayes.metropolis import Chain, Sampling, run_chain
from macrodesk.bayes.mode import Mode, find_mode
from macrodesk.dsge.posterior import Posterior
from macrodesk.errors import EstimationError, SolutionError


def require_estimable(posterior: Posterior) -> None:
    if not any(parameter.prior for parameter in posterior.parameters):
        raise EstimationError(
            f"{posterior.model.source.name} has no 'estimated_params' block with priors."
        )
    try:
        posterior.evaluate(posterior.initial)
    except SolutionError as error:
        raise EstimationError(f"At the initial values of 'estimated_params': {error}") from None


def posterior_mode(
    posterior: Posterior, on_progress: Callable[[float], None] = lambda _: None
) -> Mode:
    """Searches from the initial values and, if they differ and are allowed, the calibration."""
    require_estimable(posterior)
    calibrated = np.array([parameter.calibrated for parameter in posterior.parameters])
    calibrated = np.where(np.isnan(calibrated), posterior.initial, calibrated)
    starts = [posterior.initial]
    if (calibrated != posterior.initial).any() and math.isfinite(posterior.log_density(calibrated)):
        starts.append(calibrated)
    return find_mode(posterior.log_density, posterior.space, starts, on_progress)


def sample(
    posterior: Posterior,
    mode: Mode,
    sampling: Sampling,
    on_progress: Callable[[float], None] = lambda _: None,
) -> list[Chain]:
    """All chains, on threads: the kernels release the interpreter's lock."""
    shares = [0.0] * sampling.chains
    abandoned = threading.Event()

    def run(index: int) -> Chain:
        def note(share: float) -> None:
            if abandoned.is_set():
                raise EstimationError("The estimation was interrupted.")
            shares[index] = share

        return run_chain(posterior.log_density, posterior.space, mode, sampling, index, note)

    with ThreadPoolExecutor(min(sampling.chains, os.cpu_count() or 1)) as pool:
        chains = [pool.submit(run, index) for index in range(sampling.chains)]
        try:
            while True:
                done, pending = wait(chains, timeout=0.2, return_when=FIRST_EXCEPTION)
                for chain in done:
                    chain.result()
                if not pending:
                    return [chain.result() for chain in chains]
                on_progress(sum(shares) / len(shares))
        finally:
            abandoned.set()
