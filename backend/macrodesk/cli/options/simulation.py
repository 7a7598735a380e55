"""The options of `simulate` and `converge`, which take an equation system."""

from pathlib import Path
from typing import Annotated, Any

import typer

from macrodesk.cli.options.models import given, with_request
from macrodesk.cli.options.shared import JsonOption

app = typer.Typer()

_CHANGES = "Changes to the baseline"
_OPTIONS = ("data", "join", "recipe", "start", "end", "coefficients", "actual_exogenous")

Out = Annotated[Path | None, typer.Option(help="The folder for report.html and the tables.")]
Settings = Annotated[
    Path | None, typer.Option(help="A TOML file of settings, for what flags lack.")
]
SolverName = Annotated[str | None, typer.Option("--solver", help="newton or broyden.")]


def _paths(flag: str, text: str) -> Any:
    return typer.Option(flag, metavar="NAME=VALUES", help=text, rich_help_panel=_CHANGES)


Set = Annotated[
    list[str] | None,
    _paths(
        "--set", "A path, such as brent=60,50. Its last value holds. An endogenous one is fixed."
    ),
]
Add = Annotated[
    list[str] | None,
    _paths("--add-factor", "Added to the equation for NAME, in these periods only."),
]
Aim = Annotated[
    list[str] | None,
    _paths("--target", "A path for an endogenous variable, met by the matching --instrument."),
]
Instrument = Annotated[
    list[str] | None, typer.Option(help="Once for each target.", rich_help_panel=_CHANGES)
]
Growth = Annotated[
    list[str] | None, _paths("--growth", "Of an exogenous variable past its data, in % a year.")
]


@app.command()
@with_request(_OPTIONS)
def simulate(
    request: Any,
    out: Out = None,
    periods: Annotated[
        int | None, typer.Option(help="Past the data. By default, the history.")
    ] = None,
    first: Annotated[str | None, typer.Option("--from", help="The first period to solve.")] = None,
    last: Annotated[str | None, typer.Option("--to", help="The last.")] = None,
    static: Annotated[bool, typer.Option("--static", help="Take every lag from the data.")] = False,
    residuals: Annotated[str | None, typer.Option(help="zero or historical.")] = None,
    replications: Annotated[int | None, typer.Option(help="For bands; by default none.")] = None,
    shocks: Annotated[str | None, typer.Option(help="normal, bootstrap or none.")] = None,
    known_coefficients: Annotated[
        bool, typer.Option("--known-coefficients", help="Do not draw them.")
    ] = False,
    solver: SolverName = None,
    paths: Set = None,
    add_factors: Add = None,
    targets: Aim = None,
    instrument: Instrument = None,
    growth: Growth = None,
    contributions: Annotated[
        bool, typer.Option("--contributions", help="Split their effect.", rich_help_panel=_CHANGES)
    ] = False,
    settings: Settings = None,
    seed: int | None = None,
    as_json: JsonOption = False,
) -> None:
    """Simulate an equation system: statically or dynamically, with or without shocks."""
    from macrodesk.cli.simulate import Flags, simulate_system

    asked = given(
        periods=periods,
        start=first,
        end=last,
        kind="static" if static else None,
        residuals=residuals,
        replications=replications,
        shocks=shocks,
        seed=seed,
        coefficients=False if known_coefficients else None,
        contributions=contributions or None,
    )
    flags = Flags(
        paths or [], add_factors or [], targets or [], instrument or [], growth or [], solver
    )
    simulate_system(request, asked, flags, settings, out, as_json)


@app.command()
@with_request(_OPTIONS)
def converge(
    request: Any,
    out: Out = None,
    periods: Annotated[int | None, typer.Option(help="By default 2,000.")] = None,
    tolerance: Annotated[float | None, typer.Option(help="In points of growth; 0.05.")] = None,
    solver: SolverName = None,
    paths: Set = None,
    growth: Growth = None,
    settings: Settings = None,
    as_json: JsonOption = False,
) -> None:
    """Check whether, and when, an equation system settles on a steady path."""
    from macrodesk.cli.simulate import Flags, check_convergence

    flags = Flags(paths or [], [], [], [], growth or [], solver)
    check_convergence(
        request, given(periods=periods, tolerance=tolerance), flags, settings, out, as_json
    )
