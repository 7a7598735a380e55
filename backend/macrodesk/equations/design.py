"""A formula's columns on its sample, and whether they can be told apart."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from macrodesk.arrays import Flags, Floats, Indices
from macrodesk.equations.formula import Formula, Term
from macrodesk.equations.table import Table
from macrodesk.errors import DataError, EstimationError, counted, listed

# What is left of a column of length one, once the others are taken out.
_INDEPENDENT = 1e-9


@dataclass(frozen=True)
class Design:
    """`rows` are the table's, and `skipped` those between them that lack a value."""

    formula: Formula
    table: Table
    rows: Indices
    columns: dict[int, Floats]
    skipped: Indices

    @classmethod
    def of(cls, formula: Formula, table: Table, span: slice, where: Term | None = None) -> "Design":
        algebra, every = formula.algebra, [formula.dependent, *formula.terms, *formula.instruments]
        chosen = np.zeros(len(table), bool)
        chosen[span] = True
        is_unknown = np.zeros(len(table), bool)
        if where:
            met = table.evaluate(algebra, where.node)
            for row in np.flatnonzero(chosen & met.is_fault)[:1]:
                raise DataError(f"the condition {table.explain(algebra, where.node, row)}.")
            is_unknown = np.isnan(met.values)
            chosen &= met.values != 0
        if not chosen.any():
            raise DataError(
                f"the sample has no rows. The data runs from {table.index[0]} to {table.index[-1]}."
            )
        found = [table.evaluate(algebra, term.node) for term in every]
        has_data = [np.isfinite(each.values) | each.is_fault for each in found]
        usable = chosen & ~is_unknown & np.all(has_data, axis=0)
        for term, each, has in zip(every, found, has_data, strict=True):
            for row in np.flatnonzero(usable & each.is_fault)[:1]:
                raise DataError(f"{term.name} {table.explain(algebra, term.node, row)}.")
            if not (chosen & has).any():
                last = int(np.flatnonzero(chosen)[-1])
                raise DataError(
                    f"{term.name} has no value in the sample. It "
                    f"{table.explain(algebra, term.node, last)}."
                )
        if not len(rows := np.flatnonzero(usable)):
            raise DataError("its terms have no row of the sample in common.")
        skipped = np.flatnonzero(chosen & ~usable)
        if table.is_dated:
            skipped = skipped[(rows[0] < skipped) & (skipped < rows[-1])]
        columns = {term.node: each.values[rows] for term, each in zip(every, found, strict=True)}
        return cls(formula, table, rows, columns, skipped)

    def with_formula(self, formula: Formula) -> "Design":
        """Some of the same terms, on the same sample."""
        return replace(self, formula=formula)

    def matrix(self, terms: Sequence[Term]) -> Floats:
        return np.array([self.columns[term.node] for term in terms]).reshape(-1, len(self.rows)).T

    @property
    def actual(self) -> Floats:
        return self.columns[self.formula.dependent.node]

    @property
    def target(self) -> Floats:
        """The left side, less the terms whose coefficients are given."""
        given = [term for term in self.formula.terms if term.given is not None]
        return np.asarray(self.actual - self.matrix(given) @ [term.given or 0.0 for term in given])

    @property
    def exogenous(self) -> list[Term]:
        return [term for term in self.formula.free if not term.is_endogenous]

    @property
    def endogenous(self) -> list[Term]:
        return [term for term in self.formula.free if term.is_endogenous]

    @property
    def instruments(self) -> list[Term]:
        """All of them, the exogenous regressors first."""
        return [*self.exogenous, *self.formula.instruments * bool(self.endogenous)]

    @property
    def stochastic(self) -> Flags:
        """Which regressors are. A series that is a constant, a dummy or a trend is not."""
        matrix = self.matrix(free := self.formula.free)
        bends = np.abs(np.diff(matrix, 2, axis=0)).max(axis=0, initial=0.0)
        is_made = (bends <= 1e-12 * np.abs(matrix).max(axis=0)) | np.isin(matrix, (0, 1)).all(
            axis=0
        )
        is_written = np.array([self.formula.is_deterministic(term) for term in free], bool)
        return np.asarray(~(is_made | is_written))

    @property
    def is_consecutive(self) -> bool:
        return bool(self.rows[-1] - self.rows[0] + 1 == len(self.rows))

    @property
    def span(self) -> str:
        first, last = self.table.index[self.rows[[0, -1]]]
        return f"from {first} to {last}" if self.table.is_dated else f"in all {len(self.rows)} rows"

    def require_estimable(self) -> None:
        inside, outside = self.endogenous, self.formula.instruments
        if len(outside) < len(inside):
            raise EstimationError(
                f"it is under-identified: {listed([term.name for term in inside])} "
                f"{'needs' if len(inside) == 1 else 'need'} at least "
                f"{counted(len(inside), 'instrument')} from outside the equation, and it has "
                f"{len(outside)}."
            )
        if len(self.rows) <= (needed := len(self.instruments) + len(inside)):
            raise EstimationError(
                f"it has {counted(len(self.rows), 'observation')} ({self.span}), and needs more "
                f"than {needed}. Use more data, or fewer terms."
            )
        self._require_independent(self.formula.free, "term")
        if not inside:
            return
        self._require_independent(self.instruments, "instrument")
        basis, reach = (basis_of(self.matrix(each)) for each in (self.instruments, self.exogenous))
        own = self.matrix(inside) - reach @ (reach.T @ self.matrix(inside))
        if (place := first_dependent(basis.T @ own, np.linalg.norm(own, axis=0))) is not None:
            raise EstimationError(
                f"it is under-identified: {self.span}, the instruments say nothing of "
                f"{inside[place].name} beyond the other regressors."
            )

    def _require_independent(self, terms: Sequence[Term], noun: str) -> None:
        matrix = self.matrix(terms)
        sizes = np.linalg.norm(matrix, axis=0)
        if (place := first_dependent(matrix, sizes)) is None:
            return
        name = terms[place].name
        if not sizes[place]:
            raise EstimationError(f"the {noun} {name} is zero {self.span}. Leave it out.")
        weights = np.linalg.lstsq(matrix[:, :place] / sizes[:place], matrix[:, place])[0]
        others = [terms[i].name for i in range(place) if abs(weights[i]) > 1e-7 * sizes[place]]
        raise EstimationError(
            f"the {noun} {name} is collinear with {listed(others, 8)} {self.span}. Leave one out."
        )


def basis_of(matrix: Floats) -> Floats:
    """Orthonormal columns with the same span, for columns of any scale and rank."""
    sizes = np.linalg.norm(matrix, axis=0)
    left, values, _ = np.linalg.svd(matrix[:, sizes > 0] / sizes[sizes > 0], full_matrices=False)
    return np.asarray(left[:, values > 1e-13])


def leverage_of(matrix: Floats) -> Floats:
    return np.asarray(np.sum(basis_of(matrix) ** 2, axis=1))


def residuals_on(values: Floats, matrix: Floats) -> Floats:
    basis = basis_of(matrix)
    return np.asarray(values - basis @ (basis.T @ values))


def first_dependent(matrix: Floats, sizes: Floats) -> int | None:
    left = np.abs(np.linalg.qr(matrix / np.where(sizes > 0, sizes, 1.0)).R.diagonal())
    return next((int(place) for place in np.flatnonzero(left < _INDEPENDENT)), None)
