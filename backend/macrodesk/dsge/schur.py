"""The first-order solution by ordered QZ, with the Blanchard-Kahn conditions."""

import numpy as np
import scipy.linalg

from macrodesk.arrays import Floats
from macrodesk.dsge.linear_system import LinearSystem
from macrodesk.errors import ExplosiveError, IndeterminateError, SolutionError, counted, listed

# Dynare's qz_criterium: a unit root counts as stable.
STABLE_RADIUS = 1 + 1e-6
_NEGLIGIBLE = 1e-10


def solve_by_schur(
    system: LinearSystem, coefficients: Floats, radius: float = STABLE_RADIUS
) -> tuple[Floats, Floats]:
    """The `[variable, state]` transition and the `[variable, shock]` impact.

    With x the states and z the forward-looking variables among y, the linearised model is

        current y[t] + lag x[t-1] + lead E z[t+1] + shock e[t] = 0

    The generalised Schur form of its pencil, with the stable roots first, gives the rule
    z[t+1] = X x[t]. That exists and is unique if there are as many unstable roots as z has rows.
    Putting it into the equations leaves y[t] = transition x[t-1] + impact e[t]. See Klein (2000),
    "Using the generalized Schur form to solve a multivariate linear rational expectations model".
    """
    current, lag, lead, shock = blocks = _scaled_blocks(system, coefficients)
    combined = current.copy()
    combined[:, system.states] += lead @ _forward_rule(system, blocks, radius)
    if _is_singular(combined):
        raise _singular(system, blocks)
    policy = -np.linalg.solve(combined, np.hstack([lag, shock]))
    transition, impact = np.split(policy, [len(system.states)], axis=1)
    return np.ascontiguousarray(transition), np.ascontiguousarray(impact)


def roots(system: LinearSystem, coefficients: Floats) -> np.typing.NDArray[np.complex128]:
    """The generalised eigenvalues, smallest first. Some may be infinite."""
    if not len(system.states) + len(system.forward):
        return np.zeros(0, np.complex128)
    pencil = _pencil(system, _scaled_blocks(system, coefficients))
    alpha, beta = scipy.linalg.eigvals(*pencil, homogeneous_eigvals=True)
    finite = np.abs(beta) > _NEGLIGIBLE * np.abs(alpha)
    values = np.where(finite, alpha / np.where(finite, beta, 1.0), np.inf)
    return values[np.argsort(np.abs(values), kind="stable")]


def _scaled_blocks(system: LinearSystem, coefficients: Floats) -> list[Floats]:
    blocks = system.blocks(coefficients)
    scale = np.abs(np.hstack(blocks[:3])).max(axis=1, keepdims=True)
    if not scale.all():
        raise _singular(system, blocks)
    return [block / scale for block in blocks]


def _forward_rule(system: LinearSystem, blocks: list[Floats], radius: float) -> Floats:
    """The forward-looking variables as a function of last period's states."""
    states, forward = len(system.states), len(system.forward)
    if states + forward == 0:
        return np.zeros((0, 0))
    today, tomorrow = _pencil(system, blocks)

    def is_stable(alpha: Floats, beta: Floats) -> np.typing.NDArray[np.bool_]:
        return np.abs(alpha) < radius * np.abs(beta)

    try:
        *_, alpha, beta, _, vectors = scipy.linalg.ordqz(today, tomorrow, sort=is_stable)
    except (ValueError, np.linalg.LinAlgError) as error:
        raise _singular(system, blocks) from error
    if np.any((np.abs(alpha) < _NEGLIGIBLE) & (np.abs(beta) < _NEGLIGIBLE)):
        raise _singular(system, blocks)

    explosive = int(np.count_nonzero(~is_stable(alpha, beta)))
    names = listed([system.names[index] for index in system.forward], 20) or "none"
    census = (
        f"{counted(explosive, 'root')} outside the unit circle for "
        f"{counted(forward, 'forward-looking variable')} ({names})"
    )
    if explosive > forward:
        raise ExplosiveError(
            f"The model has no stable solution: the Blanchard-Kahn conditions fail with {census}. "
            "Look for an explosive process, or a stock whose timing is a period late."
        )
    if explosive < forward:
        raise IndeterminateError(
            "The model is indeterminate, with many stable solutions: the Blanchard-Kahn "
            f"conditions fail with {census}. Look for a policy rule that reacts too weakly, or a "
            "lead on a variable that is already decided."
        )
    on_states, on_forward = vectors[:states, :states], vectors[states:, :states]
    if states and np.linalg.svd(on_states, compute_uv=False)[-1] < _NEGLIGIBLE:
        raise SolutionError(
            f"The model has no unique stable solution: it has {census}, but the Blanchard-Kahn "
            "rank condition fails. One part of the model explodes while another is indeterminate."
        )
    rule: Floats = np.linalg.solve(on_states.T, on_forward.T).T
    return rule


def _pencil(system: LinearSystem, blocks: list[Floats]) -> tuple[Floats, Floats]:
    """`tomorrow @ w[t+1] = today @ w[t]`, where w[t] is [y[t-1][states]; y[t][forward]]."""
    current, lag, lead, _ = blocks
    states, forward = system.states, system.forward
    static = np.setdiff1d(np.arange(len(current)), np.union1d(states, forward))
    if len(static):
        if _is_singular(current[:, static]):
            raise _singular(system, blocks)
        without_static = np.linalg.qr(current[:, static], mode="complete")[0][:, len(static) :].T
        current, lag, lead = (without_static @ block for block in (current, lag, lead))
    both, as_state, as_forward = np.intersect1d(states, forward, return_indices=True)
    identity = np.eye(len(states) + len(forward))
    only_forward = current[:, forward] * ~np.isin(forward, both)
    today = np.vstack([-np.hstack([lag, only_forward]), identity[len(states) + as_forward]])
    tomorrow = np.vstack([np.hstack([current[:, states], lead]), identity[as_state]])
    return today, tomorrow


def _is_singular(matrix: Floats) -> bool:
    scale = np.abs(matrix).max(axis=0)
    return not scale.all() or bool(np.linalg.cond(matrix / scale) > 1e14)


def _singular(system: LinearSystem, blocks: list[Floats]) -> SolutionError:
    """Names the variables that stay free, found at a growth rate that is no root by chance."""
    current, lag, lead, _ = blocks
    growth = 0.7310585786
    matrix = current.copy()
    matrix[:, system.states] += lag / growth
    matrix[:, system.forward] += lead * growth
    free = np.abs(np.linalg.svd(matrix)[2][-1])
    names = [system.names[i] for i in np.argsort(-free)[:8] if free[i] > 1e-6]
    return SolutionError(
        f"The model has no unique solution: its equations do not pin down {', '.join(names)}. "
        "Look for an equation that repeats others, or a coefficient that is zero."
    )
