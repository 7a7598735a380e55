"""The commands and their options. Each imports its heavy libraries only when it runs."""

import os
import sys
import warnings
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from macrodesk import __version__
from macrodesk.cli.options import data as data_commands
from macrodesk.cli.options import forecast, models, operations, regression, simulation
from macrodesk.cli.options.shared import (
    DefineOption,
    EndOption,
    JoinOption,
    JsonOption,
    StartOption,
    macros_of,
)
from macrodesk.errors import MacrodeskError

app = typer.Typer(
    help=f"Macrodesk {__version__}: forecasting for the central banks of oil exporters.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)
app.add_typer(data_commands.app, name="data")
for group in (forecast, operations, models, regression, simulation):
    app.add_typer(group.app)

ModelArgument = Annotated[
    str, typer.Argument(metavar="MODEL", help="A model file, or a shipped model's name.")
]


class Sampler(StrEnum):
    metropolis = "metropolis"
    smc = "smc"


@app.command()
def run(
    model: ModelArgument,
    out: Annotated[Path, typer.Option(help="The folder for report.html and the tables.")],
    data: Annotated[
        Path | None, typer.Option(help="CSV, Excel or .mat, in place of the file's datafile.")
    ] = None,
    define: DefineOption = None,
    start: StartOption = None,
    end: EndOption = None,
    draws: Annotated[
        int | None,
        typer.Option(min=0, max=10_000_000, help="Over all chains, in place of mh_replic."),
    ] = None,
    sampler: Annotated[Sampler | None, typer.Option(help="smc needs no mode.")] = None,
    particles: Annotated[
        int, typer.Option(min=200, max=100_000, help="In each population of smc.")
    ] = 1_000,
    seed: Annotated[int | None, typer.Option(min=0, max=2**32 - 1)] = None,
    join: JoinOption = None,
) -> None:
    """Carry out a Dynare file's commands, and write tables and a report."""
    from macrodesk.cli.run import run_file
    from macrodesk.dynare.context import Choices

    choices = Choices(
        data, start, end, draws, sampler and sampler.value, particles, seed, join or ()
    )
    run_file(model, out, macros_of(define), choices)


@app.command()
def compare(
    folders: Annotated[list[Path], typer.Argument(help="Folders of 'run' or 'estimate'.")],
    odds: Annotated[list[float] | None, typer.Option(help="Prior odds, once a folder.")] = None,
    estimator: Annotated[str | None, typer.Option(help="smc, harmonic_mean or laplace.")] = None,
    as_json: JsonOption = False,
) -> None:
    """Compare estimations by marginal likelihood, volatility and time to settle."""
    from macrodesk.cli.compare import print_comparison

    print_comparison(folders, odds or [], estimator, as_json)


@app.command()
def irf(
    model: ModelArgument,
    periods: Annotated[
        int | None, typer.Option(min=1, max=10_000, help="By default the file's, or 40.")
    ] = None,
    as_json: JsonOption = False,
    define: DefineOption = None,
    data: Annotated[Path | None, typer.Option(help="To estimate an equation system on.")] = None,
    end: EndOption = None,
) -> None:
    """A DSGE model's responses to one standard deviation, or an equation system's to its shocks."""
    from macrodesk.cli.irf import print_responses

    print_responses(model, periods, as_json, macros_of(define), data, end)


@app.command()
def loglik(
    model: ModelArgument,
    data: Annotated[Path, typer.Option(help="A CSV, Excel or .mat file.")],
    repeat: Annotated[int, typer.Option(min=1, help="Evaluations to time.")] = 1,
    start: StartOption = None,
    end: EndOption = None,
    as_json: JsonOption = False,
    define: DefineOption = None,
    join: JoinOption = None,
) -> None:
    """The log likelihood, prior and posterior at the initial values of estimated_params."""
    from macrodesk.cli.loglik import print_log_likelihood

    print_log_likelihood(model, data, start, end, repeat, as_json, macros_of(define), join or ())


@app.command()
def replicate(
    model: Annotated[str, typer.Argument(metavar="MODEL", help="A shipped model's name.")],
    out: Annotated[Path, typer.Option(help="The folder for report.html and the tables.")],
    data: Annotated[Path | None, typer.Option(help="By default, the simulated sample.")] = None,
    quick: Annotated[bool, typer.Option("--quick", help="Fewer draws than the paper.")] = False,
    seed: Annotated[int, typer.Option(min=0, max=2**32 - 1)] = 1,
    join: JoinOption = None,
) -> None:
    """Repeat a paper's estimation and exercises, and write a report."""
    from macrodesk.cli.replicate import replicate_paper

    replicate_paper(model, data, out, quick, seed, join or ())


def main() -> None:
    # The matrices are too small to gain from BLAS threads, which would fight the chains for cores.
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ[variable] = "1"
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    try:
        app()
    except (MacrodeskError, OSError) as error:
        sys.exit(f"error: {error}")
    except Exception as error:
        # By its module, so that a command without a database need not load SQLAlchemy.
        if not (type(error).__module__ == "sqlalchemy.exc" and hasattr(error, "orig")):
            raise
        sys.exit(f"error: the database failed: {error.orig}")
