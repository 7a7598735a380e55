"""Options that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

InsistOption = Annotated[
    bool, typer.Option("--insist", help="Show the scenarios, however implausible.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON alone.")]
HomeOption = Annotated[
    Path, typer.Option(envvar="MACRODESK_HOME", help="The folder that holds everything stored.")
]
StartOption = Annotated[str | None, typer.Option(help="First period, such as 2003Q1.")]
EndOption = Annotated[str | None, typer.Option(help="Last period.")]
DefineOption = Annotated[
    list[str] | None,
    typer.Option("-D", "--define", metavar="NAME=VALUE", help="Set a macro variable."),
]
JoinOption = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAME=FILE", help="A dataset that the recipe joins. By default, NAME beside --data."
    ),
]
DEFAULT_HOME = Path("~/.macrodesk")


def macros_of(definitions: list[str] | None) -> dict[str, str]:
    """As in Dynare, a name alone is true."""
    pairs = (definition.partition("=") for definition in definitions or [])
    return {name.strip(): value if sign else "true" for name, sign, value in pairs}
