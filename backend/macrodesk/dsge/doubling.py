"""The quick first-order solution: doubling on the state and forward-looking blocks.

With x the states and z the forward-looking variables, the equations give

    x[t+N-1] = E x[t-1] + Y z[t+N]
    z[t]     = X x[t-1] + F z[t+N]

for N = 1, and each round doubles N. E vanishes if the solution is stable and F if it is unique,
which leaves X as the rule for z. Whatever fails here goes to `schur`, which says why.

This is the structure-preserving doubling algorithm. See Huber, Meyer-Gohde and Saecker (2023),
"Solving linear DSGE models with structure-preserving doubling methods".
"""

import math

import numpy as np

from macrodesk.arrays import Floats, Indices
from macrodesk.compiled import dense
from macrodesk.compiled.jit import inner_kernel, kernel

# Roots within about 1e-4 of the unit circle need more, and are left to the Schur method.
_ROUNDS = 18
_RESIDUAL = 1e-10


@kernel
def solve_by_doubling(
    rows: Indices,
    columns: Indices,
    coefficients: Floats,
    states: Indices,
    forward: Indices,
    transition: Floats,
    impact: Floats,
) -> bool:
    """Fill in `transition[variable, state]` and `impact[variable, shock]`, from the equations'
    nonzero `coefficients`. It gives False if the result cannot be vouched for."""
    tilt = dense.padded(len(forward), len(states))
    if _solve(rows, columns, coefficients, states, forward, transition, impact, tilt):
        return True
    # Where only an expectation pins a state down, the equations are singular for a given z[t+1].
    # For a given z[t+1] - tilt @ x[t] they are not, and almost any tilt will do.
    for i in range(len(forward)):
        for j in range(len(states)):
            tilt[i, j] = 0.1 * math.sin((i + 1.3) * (j + 2.7))
    return _solve(rows, columns, coefficients, states, forward, transition, impact, tilt)


@kernel
def _solve(
    rows: Indices,
    columns: Indices,
    coefficients: Floats,
    states: Indices,
    forward: Indices,
    transition: Floats,
    impact: Floats,
    tilt: Floats,
) -> bool:
    n, s, f, k = len(impact), len(states), len(forward), impact.shape[1]
    # y[t] = reduced @ [x[t-1]; z[t+1]; shock[t]]
    current, reduced = dense.padded(n, n), dense.padded(n, s + f + k)
    for cell in range(len(rows)):
        if columns[cell] < n:
            current[rows[cell], columns[cell]] += coefficients[cell]
        else:
            reduced[rows[cell], columns[cell] - n] = -coefficients[cell]
            lead = columns[cell] - n - s
            if 0 <= lead < f:
                for j in range(s):
                    current[rows[cell], states[j]] += coefficients[cell] * tilt[lead, j]
    if not dense.solve_in_place(current, reduced, n):
        return False

    rule = dense.padded(f, s)
    if not _double(reduced, states, forward, tilt, rule):
        return False

    # z[t+1] = X x[t] and x[t] depends on z[t+1]: solve for z[t+1] given x[t-1] and the shocks.
    state_rows, expected = dense.padded(s, s + f + k), dense.padded(f, s + f + k)
    for i in range(s):
        dense.add_row(state_rows, i, 1.0, reduced, states[i])
    dense.add_product(expected, rule, state_rows)
    feedback = dense.padded(f, f)
    for i in range(f):
        for j in range(f):
            feedback[i, j] = (1.0 if i == j else 0.0) - expected[i, s + j]
    if not dense.solve_in_place(feedback, expected, f):
        return False
    policy, on_expected = dense.padded(n, s + f + k), dense.padded(n, f)
    for i in range(n):
        for j in range(f):
            on_expected[i, j] = reduced[i, s + j]
    dense.copy(policy, reduced)
    dense.add_product(policy, on_expected, expected)
    for i in range(n):
        for j in range(s):
            transition[i, j] = policy[i, j]
        for j in range(k):
            impact[i, j] = policy[i, s + f + j]
    return _satisfies_equations(rows, columns, coefficients, states, forward, transition, impact)


@kernel
def _double(reduced: Floats, states: Indices, forward: Indices, tilt: Floats, rule: Floats) -> bool:
    s, f = len(states), len(forward)
    carry, next_carry, middle = dense.padded(s, s), dense.padded(s, s), dense.padded(s, s)  # E
    anticipation, pushed = dense.padded(s, f), dense.padded(s, f)  # Y
    discount, next_discount = dense.padded(f, f), dense.padded(f, f)  # F
    feedback, inverse, ahead = dense.padded(f, f), dense.padded(f, f), dense.padded(f, f)
    carried, behind = dense.padded(f, s), dense.padded(f, s)
    _split(reduced, states, s, f, carry, anticipation)
    _split(reduced, forward, s, f, rule, discount)
    for i in range(f):
        dense.add_row(rule, i, -1.0, tilt, i)

    for _ in range(_ROUNDS):
        stable, unique = dense.squared_norm(carry), dense.squared_norm(discount)
        if stable < 1e-4 and unique < 1e-4 and stable * unique < 1e-30:
            return True
        # Half-way, z = behind @ x[t-1] + ahead @ z[t+2N].
        dense.multiply(feedback, rule, anticipation)
        dense.clear(inverse)
        for i in range(f):
            dense.scale_row(feedback, i, -1.0)
            feedback[i, i] += 1.0
            inverse[i, i] = 1.0
        if not dense.solve_in_place(feedback, inverse, f):
            return False
        dense.multiply(carried, rule, carry)
        dense.multiply(behind, inverse, carried)
        dense.multiply(ahead, inverse, discount)

        dense.copy(middle, carry)
        dense.add_product(middle, anticipation, behind)
        dense.multiply(next_carry, carry, middle)
        dense.multiply(pushed, anticipation, ahead)
        dense.add_product(anticipation, carry, pushed)
        dense.add_product(rule, discount, behind)
        dense.multiply(next_discount, discount, ahead)
        carry, next_carry = next_carry, carry
        discount, next_discount = next_discount, discount
    return False


@inner_kernel
def _split(
    reduced: Floats, chosen: Indices, s: int, f: int, on_states: Floats, on_forward: Floats
) -> None:
    for i in range(len(chosen)):
        for j in range(s):
            on_states[i, j] = reduced[chosen[i], j]
        for j in range(f):
            on_forward[i, j] = reduced[chosen[i], s + j]


@kernel
def _satisfies_equations(
    rows: Indices,
    columns: Indices,
    coefficients: Floats,
    states: Indices,
    forward: Indices,
    transition: Floats,
    impact: Floats,
) -> bool:
    n, s, f, k = len(impact), len(states), len(forward), impact.shape[1]
    # Every column of the equations, as a function of last period's states and the shocks.
    terms = dense.padded(n + s + f + k, s + k)
    for i in range(n):
        for j in range(s):
            terms[i, j] = transition[i, j]
        for j in range(k):
            terms[i, s + j] = impact[i, j]
    for j in range(s):
        terms[n + j, j] = 1.0
        for i in range(f):
            dense.add_row(terms, n + s + i, transition[forward[i], j], terms, states[j])
    for j in range(k):
        terms[n + s + f + j, s + j] = 1.0

    residuals, sizes = dense.padded(n, s + k), np.zeros(n)
    for cell in range(len(rows)):
        dense.add_row(residuals, rows[cell], coefficients[cell], terms, columns[cell])
        sizes[rows[cell]] += abs(coefficients[cell])
    for i in range(n):
        dense.scale_row(residuals, i, 1.0 / sizes[i])
    return dense.squared_norm(residuals) < _RESIDUAL**2
