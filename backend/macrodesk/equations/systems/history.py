"""A system's past: its data, and what the identities and long-run relations make of it."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pandas as pd

from macrodesk.arrays import Floats
from macrodesk.equations import calendar
from macrodesk.equations.systems.engine import Engine, Scene
from macrodesk.equations.systems.system import Equation, System
from macrodesk.equations.table import Table
from macrodesk.errors import DataError, suggestion


class History:
    """`constructed` are the variables that rest on an equation for which there is no data."""

    def __init__(self, system: System, frame: pd.DataFrame, coefficients: Floats) -> None:
        held = [name for name in system.series if name in frame and frame[name].notna().any()]
        self.system, self._spare = system, [str(name) for name in frame if name not in held]
        self.table = Table(frame.reindex(columns=held or ["none"]), coefficients)
        self.known: set[str] = set(held)
        self.constructed: list[str] = []
        self._waiting = [each for each in system.equations.values() if each.kind != "equation"]
        for name in system.residuals:
            self.table.put(name, np.zeros(len(frame)))

    def require_exogenous(self) -> None:
        for name in (name for name in self.system.exogenous if name not in self.known):
            raise self.lacking(self.system.users_of(name)[0], name)

    def lacking(self, equation: Equation, name: str) -> DataError:
        hint = suggestion(name, {*self._spare, *self.known} - {name})
        if name == equation.variable and not hint:
            hint = f" To have it worked out, give it first values, as in 'start {name} = 100;'."
        return DataError(f"{equation.title} needs '{name}', and the data has none.{hint}")

    def derive(self, settle: Callable[[Equation], Equation] | None = None) -> None:
        """Works out each definition that it can. For a long-run relation, that takes `settle`."""
        while True:
            waiting = len(self._waiting)
            for equation in list(self._waiting):
                self._start_stock(equation)
                if (settle or equation.kind == "identity") and (name := self._derivable(equation)):
                    self._waiting.remove(equation)
                    self._fill(settle(equation) if settle else equation, name)
            if len(self._waiting) == waiting:
                return

    def start_unobserved(self) -> None:
        """Until their equations take over, such variables follow their `start` formulas."""
        system, before = self.system, set(self.known)
        for equation in (e for e in system.of_kind("equation") if e.variable not in before):
            if (node := system.starts.get(equation.variable)) is None:
                raise self.lacking(equation, equation.variable)
            for name in self._unknown_among(n for n, _ in system.algebra.uses(node)):
                raise DataError(
                    f"The start of {equation.variable} needs '{name}', which has no data."
                )
            self.table.put(equation.variable, self.table.evaluate(system.algebra, node).values)
            self.known.add(equation.variable)
        self.constructed = [name for name in system.equations if name not in before]

    def require_complete(self) -> None:
        for equation in (each for each in self._waiting if each.variable not in self.known):
            raise self.lacking(equation, self._lacks(equation)[0])

    def construct(self, system: System) -> None:
        """Simulates the variables that have no data, with the others at theirs."""
        values = self.values()
        residuals = [self.residuals(system.equations[name]) for name in self.constructed]
        start, stop = last_stretch(residuals)
        engine = Engine(system, self.table.coefficients, only=self.constructed)
        solved = engine.solve(Scene(self.table.index[:stop], values[:, :stop], start))
        for name in self.constructed:
            path = solved[system.algebra.slots[name]]
            self.table.put(name, np.pad(path, (0, len(self.table) - stop), constant_values=np.nan))

    def residuals(self, equation: Equation) -> Floats:
        return self.table.evaluate(self.system.algebra, equation.node).values

    def values(self) -> Floats:
        """`[slot, period]`, with every residual at zero."""
        names, nothing = self.system.algebra.names, np.full(len(self.table), np.nan)
        return np.array(
            [nothing if self._unknown_among([n]) else self.table.column(n) for n in names]
        )

    def _unknown_among(self, names: Iterable[str]) -> list[str]:
        given = self.known | self.system.residuals.keys()
        return [name for name in names if name not in given and not calendar.kind_of(name)]

    def _lacks(self, equation: Equation) -> list[str]:
        algebra, own = self.system.algebra, (equation.variable, 0)
        needs = [use[0] for use in algebra.uses(equation.node) if use != own]
        needs += equation.formula.series() if equation.formula else []
        is_given = algebra.isolated(equation.node, equation.variable) is not None
        return self._unknown_among([*needs, *[equation.variable] * (not is_given)])

    def _derivable(self, equation: Equation) -> str | None:
        """Its own variable or, where the data has that, the one behavioural variable it lacks."""
        if not (lacking := self._lacks(equation)):
            return equation.variable
        name, algebra = lacking[0], self.system.algebra
        is_alone = lacking == [name] and equation.variable in self.known
        is_behavioural = any(each.variable == name for each in self.system.of_kind("equation"))
        is_given = is_alone and is_behavioural and algebra.isolated(equation.node, name) is not None
        return name if is_given and equation.kind == "identity" else None

    def _fill(self, equation: Equation, name: str) -> None:
        """The data's own values stand, and the equation fills their gaps."""
        algebra, table = self.system.algebra, self.table
        if (node := algebra.isolated(equation.node, name)) is None:
            return
        own = table.column(name) if name in self.known else np.full(len(table), np.nan)
        while True:
            found, gaps = table.evaluate(algebra, node), np.isnan(own)
            for row in np.flatnonzero(found.is_fault & gaps)[:1]:
                raise DataError(f"{equation.title} {table.explain(algebra, node, int(row))}.")
            table.put(name, own := np.where(gaps, found.values, own))
            # A stock builds on its own last value, a period at a time.
            if name not in dict(algebra.uses(node)) or (np.isnan(own) == gaps).all():
                break
        self.known.add(name)

    def _start_stock(self, equation: Equation) -> None:
        """Its `start` gives the first periods, as many as its identity looks back."""
        algebra, name = self.system.algebra, equation.variable
        node = self.system.starts.get(name)
        if node is None or name in self.known or self._unknown_among(dict(algebra.uses(node))):
            return
        lags = max(-shift for used, shift in algebra.uses(equation.node) if used == name)
        values = self.table.evaluate(algebra, node).values
        self.table.put(name, np.where(np.arange(len(values)) < lags, values, np.nan))
        self.known.add(name)


def last_stretch(rows: Sequence[Floats]) -> tuple[int, int]:
    """The start and stop of the last run of periods without a gap. If none, they are equal."""
    is_good = np.isfinite(np.sum(rows, axis=0))
    stop = len(is_good) - int(is_good[::-1].argmax()) if is_good.any() else len(is_good)
    bad = np.flatnonzero(~is_good[:stop])
    return (int(bad[-1]) + 1 if len(bad) else 0), stop
