"""The commands under `macrodesk data`. Each imports its heavy libraries only when it runs."""

import sys
from datetime import datetime
from pathlib import Path
from typing import Annotated, Literal

import typer

from macrodesk.cli.data_files import Overrides, explain, read, with_overrides
from macrodesk.cli.messages import warn
from macrodesk.cli.options.shared import (
    DEFAULT_HOME,
    EndOption,
    HomeOption,
    JsonOption,
    StartOption,
)

app = typer.Typer(help="Read, store, prepare and export data.", no_args_is_help=True)

_DAY = ["%Y-%m-%d"]

FileArgument = Annotated[
    Path, typer.Argument(metavar="FILE", help="CSV, TSV, xlsx, xls or ods; - for standard input.")
]


@app.command()
@with_overrides
def show(file: FileArgument, overrides: Overrides) -> None:
    """Print series,period,value as CSV. How the file was read goes to standard error."""
    from macrodesk.series.export import long_csv
    from macrodesk.series.mistakes import likely_mistakes

    _, reading = read(file, overrides)
    explain(reading)
    warn([*reading.warnings, *likely_mistakes(reading.series)])
    sys.stdout.buffer.write(long_csv(reading.series).encode())


@app.command("import")
@with_overrides
def import_(
    file: FileArgument,
    overrides: Overrides,
    name: Annotated[
        str | None, typer.Option(help="The dataset; by default the file's name.")
    ] = None,
    date: Annotated[datetime | None, typer.Option(formats=_DAY, help="When it came out.")] = None,
    source: Annotated[str, typer.Option(help="Who published it.")] = "",
    author: Annotated[str, typer.Option(help="By default, your user name.")] = "",
    units: Annotated[str, typer.Option(help="One for all, or JSON of units by series.")] = "",
    update: Annotated[
        Literal["series", "periods", "all"], typer.Option(help="What the file replaces.")
    ] = "series",
    simulated: Annotated[bool, typer.Option("--simulated", help="Label it so.")] = False,
    home: HomeOption = DEFAULT_HOME,
) -> None:
    """Store a file as the next vintage of a dataset."""
    from macrodesk.cli.data_vintages import import_file

    import_file(
        home,
        file,
        name,
        overrides,
        date=date and date.date(),
        source=source,
        author=author,
        units=units,
        update=update,
        simulated=simulated,
    )


@app.command()
def export(
    dataset: str,
    out: Annotated[Path, typer.Option(help="A .csv or .xlsx file.")],
    vintage: Annotated[int | None, typer.Option(help="Its number; by default the latest.")] = None,
    as_of: Annotated[datetime | None, typer.Option(formats=_DAY)] = None,
    series: Annotated[list[str] | None, typer.Option(help="May be repeated.")] = None,
    home: HomeOption = DEFAULT_HOME,
) -> None:
    """Write stored series, at a vintage or as of a date."""
    from macrodesk.cli.data_vintages import export_dataset

    export_dataset(home, dataset, out, vintage, as_of.date() if as_of else None, series or ())


@app.command()
@with_overrides
def prepare(
    recipe: Annotated[str, typer.Argument(help="A TOML file, or a shipped model's name.")],
    data: Annotated[Path, typer.Option(help="The file that the recipe is run on.")],
    out: Annotated[Path, typer.Option(help="The folder for report.html and the series.")],
    overrides: Overrides,
    join: Annotated[
        list[str] | None, typer.Option(metavar="NAME=FILE", help="Another dataset.")
    ] = None,
    start: StartOption = None,
    end: EndOption = None,
) -> None:
    """Run a recipe, and chart each of its steps."""
    from macrodesk.cli.data_recipes import prepare_files

    prepare_files(recipe, data, join or (), out, start, end, overrides)


@app.command()
@with_overrides
def diagnose(
    file: FileArgument,
    series: str,
    overrides: Overrides,
    transform: Literal["level", "log", "difference", "log_difference"] = "level",
    deterministic: Literal["constant", "trend"] = "constant",
    as_json: JsonOption = False,
) -> None:
    """Unit-root tests, autocorrelations and GARCH volatility of one series."""
    from macrodesk.cli.data_recipes import print_diagnostics

    print_diagnostics(file, series, transform, deterministic, as_json, overrides)
