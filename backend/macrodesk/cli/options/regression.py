"""`regress`, which estimates and tests one equation."""

from pathlib import Path
from typing import Annotated, Any

import typer

from macrodesk.cli.data_files import Overrides, with_overrides
from macrodesk.cli.options.shared import EndOption, JsonOption, StartOption

app = typer.Typer()

_REDUCTION = "General-to-specific reduction"


def _option(text: str, panel: str | None = None, *flags: str) -> Any:
    return typer.Option(*flags, help=text, rich_help_panel=panel)


@app.command()
@with_overrides
def regress(
    formula: Annotated[str, typer.Argument(help="Such as 'y ~ 1 + w + \\[x ~ z1 + z2]'.")],
    data: Annotated[Path, _option("Time series, or a cross-section with a row for each unit.")],
    overrides: Overrides,
    method: Annotated[
        str | None, _option("ols, 2sls or fmols. By default, as the formula.")
    ] = None,
    errors: Annotated[str, _option("classical, robust or hac.")] = "classical",
    kernel: Annotated[str, _option("bartlett, parzen or quadratic_spectral.")] = "bartlett",
    bandwidth: Annotated[
        str | None, _option("The last lag with weight, newey_west or andrews.")
    ] = None,
    start: StartOption = None,
    end: EndOption = None,
    where: Annotated[str | None, _option("A condition on the rows, such as 'x > 0'.")] = None,
    cross_section: Annotated[
        bool,
        _option("The first column holds labels, whatever they look like.", None, "--cross-section"),
    ] = False,
    test_lags: Annotated[
        int | None, _option("Of serial correlation and ARCH; by default a year.")
    ] = None,
    cointegration: Annotated[
        bool, _option("Test for it, as FMOLS does.", None, "--cointegration")
    ] = False,
    reduce: Annotated[
        float | None, _option("Keep terms significant at this level.", _REDUCTION)
    ] = None,
    rule: Annotated[
        str, _option("least_significant or longest_lag goes first.", _REDUCTION)
    ] = "least_significant",
    protect: Annotated[
        list[str] | None, _option("A term to keep; may be repeated.", _REDUCTION)
    ] = None,
    drop_constant: Annotated[
        bool, _option("It may go too.", _REDUCTION, "--drop-constant")
    ] = False,
    as_json: JsonOption = False,
    out: Annotated[Path | None, _option("A folder for report.html, with charts.")] = None,
) -> None:
    """Estimate one equation by OLS, 2SLS or FMOLS, and test it."""
    from macrodesk.cli.regress import print_regression

    settings = {
        "method": method and method.lower().replace("iv", "2sls"),
        "errors": errors.lower(),
        "kernel": kernel.lower().replace("-", "_"),
        "bandwidth": bandwidth,
        "start": start,
        "end": end,
        "where": where,
        "test_lags": test_lags,
        "cointegration": cointegration,
        "reduce": reduce,
        "rule": rule,
        "protect": protect or (),
        "drop_constant": drop_constant,
    }
    print_regression(formula, data, overrides, cross_section, settings, as_json, out)
