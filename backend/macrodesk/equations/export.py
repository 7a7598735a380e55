"""Regressions and simulations as rows of tables."""

from collections.abc import Sequence

from macrodesk.equations.results import Regression
from macrodesk.equations.systems.results import Convergence, Equations, Simulation

# A header, and then the rows.
Rows = tuple[Sequence[str], list[Sequence[object]]]


def coefficient_rows(regression: Regression) -> Rows:
    columns = (regression.std_errors, regression.t_statistics, regression.p_values)
    rows: list[Sequence[object]] = [
        (name, value, *(column[name] for column in columns), "estimated")
        for name, value in regression.coefficients.items()
    ]
    rows += [(name, value, None, None, None, "given") for name, value in regression.given.items()]
    return ("term", "coefficient", "std_error", "t", "p_value", "source"), rows


def residual_rows(regression: Regression) -> Rows:
    columns = (regression.rows, regression.actual, regression.fitted, regression.residuals)
    header = ("period" if regression.is_dated else "row", "actual", "fitted", "residual")
    return header, list(zip(*columns, strict=True))


def equation_rows(equations: Equations) -> Rows:
    header = ("equation", "term", "value", "std_error", "source", "published", "published_error")
    return header, [
        (equation.variable, *each.model_dump().values())
        for equation in equations.equations
        for each in equation.coefficients
    ]


def simulation_rows(simulation: Simulation) -> Rows:
    header = ("variable", "period", "actual", "path", "baseline", "deviation", "deviation_unit")
    rows: list[Sequence[object]] = []
    for name, each in simulation.variables.items():
        bands = (each.bands.median, each.bands.p05, each.bands.p95) if each.bands else [None] * 3
        unit = ("%" if each.in_percent else "difference") if each.deviation else None
        for t, period in enumerate(simulation.periods):
            paths = (each.actual, each.path, each.baseline, each.deviation, *bands)
            cells = [path[t] if path else None for path in paths]
            rows.append((name, period, *cells[:4], unit, *cells[4:]))
    return (*header, "median", "p05", "p95"), rows


def contribution_rows(simulation: Simulation) -> Rows:
    return ("variable", "input", "period", "contribution"), [
        (name, key, period, value)
        for name, each in simulation.variables.items()
        for key, path in (each.contributions | {"interaction": each.interaction}).items()
        for period, value in zip(simulation.periods, path, strict=False)
    ]


def convergence_rows(convergence: Convergence) -> Rows:
    return ("variable", "measure", "long_run", "settles_after", "remembers_shocks"), [
        (name, each.measure, each.long_run, each.settles_after, each.remembers_shocks)
        for name, each in convergence.variables.items()
    ]
