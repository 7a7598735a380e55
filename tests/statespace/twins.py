"""Plain NumPy twins of the kernels: one joint normal distribution, with no recursion."""

import numpy as np
import scipy.linalg

from macrodesk.statespace.system import StateSpace


def random_system(random, variables, states, observed, errors=True):
    chosen = np.sort(random.permutation(variables)[:states])
    transition = random.normal(size=(variables, states))
    if states:
        transition *= (
            random.uniform(0.1, 0.97) / np.abs(np.linalg.eigvals(transition[chosen])).max()
        )
    shock_root = random.normal(size=(observed + 1, observed + 3))
    error_root = random.normal(size=(observed, observed)) * errors
    return StateSpace(
        steady_state=random.normal(size=variables),
        transition=transition,
        impact=random.normal(size=(variables, observed + 1)),
        states=chosen,
        shock_covariance=shock_root @ shock_root.T,
        observed=random.permutation(variables)[:observed],
        error_covariance=error_root @ error_root.T,
    )


class JointNormal:
    """Variables, shocks and data of all periods, as linear maps of independent blocks."""

    def __init__(self, system, periods):
        on_states = system.impact[system.states]
        start = np.zeros((0, 0))
        if len(system.states):
            start = scipy.linalg.solve_discrete_lyapunov(
                system.transition[system.states], on_states @ system.shock_covariance @ on_states.T
            )
        blocks = [start] + [system.shock_covariance] * periods + [system.error_covariance] * periods
        self.covariance = scipy.linalg.block_diag(*blocks)
        state, *rest = np.split(
            np.eye(len(self.covariance)), np.cumsum([len(b) for b in blocks[:-1]])
        )
        self.shocks, errors = np.array(rest[:periods]), np.array(rest[periods:])
        variables = []
        for shock in self.shocks:
            variables.append(system.transition @ state + system.impact @ shock)
            state = variables[-1][system.states]
        self.variables = np.array(variables)
        self.data = self.variables[:, system.observed] + errors
        self._mean = system.steady_state[system.observed]

    def log_density(self, data):
        seen, values = self._seen(data)
        spread = seen @ self.covariance @ seen.T
        return -0.5 * (
            np.linalg.slogdet(2 * np.pi * spread)[1] + values @ np.linalg.solve(spread, values)
        )

    def given(self, data):
        """The mean and covariance of the blocks."""
        seen, values = self._seen(data)
        gain = np.linalg.solve(seen @ self.covariance @ seen.T, seen @ self.covariance).T
        return gain @ values, self.covariance - gain @ seen @ self.covariance

    def _seen(self, data):
        known = ~np.isnan(data)
        return self.data[known], (data - self._mean)[known]
