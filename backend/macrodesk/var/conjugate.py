"""The normal-inverse-Wishart distribution of a regression's coefficients and covariance."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special
from scipy.linalg import solve_triangular

from macrodesk.arrays import Floats
from macrodesk.var.regression import triangle


@dataclass(frozen=True)
class Conjugate:
    """`root` is the triangular factor of the cross products of rows [regressors, equations].

    With R = [[A, C], [0, U]], the covariance S is inverse Wishart with scale U'U and `degrees`,
    and the coefficients are normal around inv(A) C, with covariance S (x) inv(A'A).
    """

    root: Floats
    regressors: int
    degrees: float

    def after(self, rows: Floats) -> "Conjugate":
        root = triangle(np.vstack([self.root, rows]))
        return Conjugate(root, self.regressors, self.degrees + len(rows))

    def log_evidence(self, prior: "Conjugate") -> float:
        """The log density, under the prior, of the rows that led from it to this."""
        return self._log_volume() - prior._log_volume()

    def mean(self) -> Floats:
        k = self.regressors
        return np.asarray(solve_triangular(self.root[:k, :k], self.root[:k, k:]))

    def draw(self, count: int, random: np.random.Generator) -> tuple[Floats, Floats]:
        """Coefficients, and lower Cholesky factors of the covariance, by Bartlett's method."""
        k, size = self.regressors, len(self.root) - self.regressors
        bartlett = np.triu(random.standard_normal((count, size, size)), 1)
        squares = random.chisquare(self.degrees - np.arange(size)[::-1], (count, size))
        bartlett[:, np.arange(size), np.arange(size)] = np.sqrt(squares)
        upper = np.triu(np.linalg.solve(bartlett, self.root[k:, k:]))
        spread = solve_triangular(self.root[:k, :k], np.eye(k))
        return self.mean() + spread @ random.standard_normal((count, k, size)) @ upper, upper.mT

    def _log_volume(self) -> float:
        logs, k = np.log(self.root.diagonal()), self.regressors
        size = len(logs) - k
        gammas = special.gammaln((self.degrees - np.arange(size)) / 2).sum()
        per_degree = logs[k:].sum() + size * math.log(math.pi) / 2
        return float(gammas - size * logs[:k].sum() - self.degrees * per_degree)
