"""Covariance matrices of shocks and measurement errors, calibrated or estimated."""

from collections.abc import Sequence

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import SolutionError
from macrodesk.language.model import Estimated, ShockMoment


def calibrated_covariance(names: Sequence[str], moments: Sequence[ShockMoment]) -> Floats:
    covariance = np.zeros((len(names), len(names)))
    for moment in moments:
        if moment.names[0] in names:
            i, j = names.index(moment.names[0]), names.index(moment.names[-1])
            value = moment.value**2 if moment.kind == "stderr" else moment.value
            if moment.kind == "corr":
                value *= np.sqrt(covariance[i, i] * covariance[j, j])
            covariance[i, j] = covariance[j, i] = value
    return covariance


def require_semidefinite(covariance: Floats, names: Sequence[str]) -> None:
    deviations = np.sqrt(np.diag(covariance))
    scale = np.where(deviations > 0, deviations, 1.0)
    values, vectors = np.linalg.eigh(covariance / np.outer(scale, scale))
    if len(values) and values[0] < -1e-12:
        involved = [name for name, w in zip(names, vectors[:, 0], strict=True) if abs(w) > 1e-6]
        raise SolutionError(
            f"The variances and correlations of {', '.join(involved)} contradict each other: "
            "their covariance matrix is not positive semidefinite."
        )


class EstimatedCovariance:
    """As in Dynare, a calibrated correlation or covariance keeps its value as deviations move."""

    def __init__(
        self, names: Sequence[str], moments: Sequence[ShockMoment], estimated: Sequence[Estimated]
    ) -> None:
        self._names = names
        self._calibrated = calibrated_covariance(names, moments)
        mine = [
            (index, row, names.index(row.names[0]), names.index(row.names[-1]))
            for index, row in enumerate(estimated)
            if row.names[0] in names
        ]
        deviations = [(index, i) for index, row, i, _ in mine if row.kind == "stderr"]
        self._sources, self._targets = np.array(deviations, dtype=np.int64).reshape(-1, 2).T
        self._estimated_pairs = [(index, i, j) for index, row, i, j in mine if row.kind == "corr"]
        self._fixed_pairs = [
            (moment.value, names.index(moment.names[0]), names.index(moment.names[1]))
            for moment in moments
            if moment.kind == "corr" and moment.names[0] in names
        ]
        self._correlated = bool(
            self._estimated_pairs or self._fixed_pairs or np.triu(self._calibrated, 1).any()
        )

    def active(self) -> list[str]:
        """The names whose variance is, or may become, positive."""
        return [
            name
            for i, name in enumerate(self._names)
            if self._calibrated[i, i] > 0 or i in self._targets
        ]

    def at(self, point: Floats) -> Floats:
        covariance = self._calibrated.copy()
        covariance[self._targets, self._targets] = point[self._sources] ** 2
        if self._correlated:
            estimated = [(point[index], i, j) for index, i, j in self._estimated_pairs]
            for correlation, i, j in self._fixed_pairs + estimated:
                scale = np.sqrt(covariance[i, i] * covariance[j, j])
                covariance[i, j] = covariance[j, i] = correlation * scale
            require_semidefinite(covariance, self._names)
        return covariance
