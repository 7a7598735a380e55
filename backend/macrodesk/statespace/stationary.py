"""The stationary part of a system that may also have unit roots."""

import numpy as np
import scipy.linalg

from macrodesk.arrays import Floats
from macrodesk.statespace.system import StateSpace

UNIT_ROOT = 1 - 1e-6


def split_unit_roots(system: StateSpace) -> tuple[Floats, Floats]:
    """An orthonormal basis of the states' unit roots, and the covariance of the rest."""
    roots, rest, carry = schur_parts(system)
    impact = rest.T @ system.impact[system.states]
    return roots, rest @ lyapunov(carry, impact @ system.shock_covariance @ impact.T) @ rest.T


def schur_parts(system: StateSpace) -> tuple[Floats, Floats, Floats]:
    """Bases of the unit roots and of the rest, and the transition of the rest."""
    transition = system.transition[system.states]
    if not transition.size:
        return transition, transition, transition
    form, basis, count = scipy.linalg.schur(
        transition, sort=lambda real, imaginary: np.hypot(real, imaginary) > UNIT_ROOT
    )
    return basis[:, :count], basis[:, count:], form[count:, count:]


def lyapunov(transition: Floats, noise: Floats) -> Floats:
    """The P of P = T P T' + Q, by doubling."""
    total, power = noise, transition
    for _ in range(40):
        total, power = total + power @ total @ power.T, power @ power
        if np.abs(power).max(initial=0.0) < 1e-12:
            break
    return (total + total.T) / 2


def is_stationary(system: StateSpace, roots: Floats) -> np.typing.NDArray[np.bool_]:
    """For each variable, whether it is free of the unit roots."""
    reach = np.abs(system.transition @ roots).max(axis=1, initial=0.0)
    return np.asarray(
        reach < 1e-9 * np.maximum(np.abs(system.transition).max(axis=1, initial=0), 1)
    )
