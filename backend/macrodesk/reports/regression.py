"""A regression, as tables and as a section of a report."""

from macrodesk.charts.document import Section, Table
from macrodesk.charts.regression import regression_chart
from macrodesk.equations import export
from macrodesk.equations.results import Regression
from macrodesk.forecasting.export import csv_table
from macrodesk.reports.cells import DASH, figure
from macrodesk.reports.estimation import as_file


def coefficient_table(regression: Regression) -> Table:
    rows = [
        [
            name,
            figure(value, "#.6g"),
            figure(regression.std_errors[name], "#.6g"),
            figure(regression.t_statistics[name], ".2f"),
            figure(regression.p_values[name], ".4f"),
        ]
        for name, value in regression.coefficients.items()
    ]
    rows += [[name, f"{value:g}", "given", DASH, DASH] for name, value in regression.given.items()]
    header = [
        "Term",
        "Coefficient",
        "Std. error",
        "z" if regression.method == "fmols" else "t",
        "p",
    ]
    return Table("", "", header, rows, fit_text(regression), labels=1)


def fit_text(regression: Regression) -> str:
    figures = {
        "R²": regression.r_squared,
        "adjusted R²": regression.adjusted_r_squared,
        "standard error of the equation": regression.sigma,
        "long-run variance": regression.long_run_variance,
        "Durbin-Watson": regression.durbin_watson,
    }
    parts = (
        f"{name} {figure(value, '#.4g')}" for name, value in figures.items() if value is not None
    )
    text = ", ".join(parts)
    return f"{text[0].upper()}{text[1:]}."


def tests_table(regression: Regression) -> Table:
    tests = list(regression.tests.values())
    rows = [
        [
            test.title,
            test.meaning,
            figure(test.statistic, "#.4g"),
            f"{test.p_value:.3f}",
            test.distribution,
        ]
        for test in tests
    ]
    header = ["Test", "What it means, at the 5% level", "Statistic", "p", "Distribution"]
    flagged = [place for place, test in enumerate(tests) if test.is_concern]
    return Table("", "", header, rows, flagged=flagged, labels=2, wraps=True, shown=bool(rows))


def first_stage_table(regression: Regression) -> Table:
    rows = [
        [name, figure(each.f, ".2f"), f"{each.partial_r_squared:.4f}", f"{each.shea_r_squared:.4f}"]
        for name, each in regression.first_stage.items()
    ]
    header = ["First stage of", "F", "Partial R²", "Shea's R²"]
    return Table("", "", header, rows, labels=1, shown=bool(rows))


def reduction_table(regression: Regression) -> Table:
    rows = [
        [
            step.dropped or "The general equation",
            figure(step.p_value, ".3f"),
            str(step.terms),
            figure(step.sigma, "#.4g"),
            f"{step.bic:.3f}",
        ]
        for step in regression.reduction
    ]
    header = ["Dropped", "p", "Terms left", "Std. error of the equation", "BIC"]
    return Table("", "", header, rows, labels=1, shown=bool(rows))


def regression_section(regression: Regression, note: str) -> Section:
    section = Section(
        "Regression",
        facts=[regression.formula, " ".join(regression.facts)],
        warnings=list(regression.warnings),
        parts=[
            coefficient_table(regression),
            first_stage_table(regression),
            tests_table(regression),
        ],
        files=as_file(regression)
        | {
            "coefficients.csv": csv_table(*export.coefficient_rows(regression)),
            "residuals.csv": csv_table(*export.residual_rows(regression)),
        },
    )
    section.charts.append(regression_chart(regression, "fit", note))
    if regression.coefficients:
        section.charts.append(regression_chart(regression, "coefficients", note))
    if regression.reduction:
        section.parts.append(reduction_table(regression))
        section.charts.append(regression_chart(regression, "reduction", note))
    return section
