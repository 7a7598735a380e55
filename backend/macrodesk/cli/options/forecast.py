"""The options of `forecast` and `nowcast`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from macrodesk.cli.options.models import Seed
from macrodesk.cli.options.shared import InsistOption, JsonOption
from macrodesk.errors import DataError

app = typer.Typer()


class Regime(StrEnum):
    float = "float"
    managed = "managed"
    peg = "peg"


Roles = Annotated[
    list[str] | None,
    typer.Option(metavar="ROLE=SERIES", help="Such as cpi='Headline index', or brent=none."),
]
Forms = Annotated[
    list[str] | None,
    typer.Option(metavar="ROLE=FORM", help="Such as cpi=change_on_year, or real_gdp=level."),
]
Files = Annotated[list[Path], typer.Argument(metavar="FILE...", help="Tables of any frequencies.")]


@app.command()
def forecast(
    files: Files,
    role: Roles = None,
    form: Forms = None,
    model: Annotated[
        str, typer.Option(help="pool, oil_exporter_qpm, trend_bvar, arima, or any other MODEL.")
    ] = "pool",
    add: Annotated[list[str] | None, typer.Option(help="A further member of the pool.")] = None,
    regime: Annotated[Regime | None, typer.Option(help="By default, as the data shows.")] = None,
    inflation_target: Annotated[float | None, typer.Option(help="In per cent.")] = None,
    scenario: Annotated[
        list[str] | None, typer.Option(help="A TOML file or a shipped name, such as brent_40.")
    ] = None,
    horizon: Annotated[int, typer.Option(help="Quarters to forecast.")] = 12,
    long_run: Annotated[
        list[str] | None,
        typer.Option(
            metavar="OBSERVABLE=RATE", help="For a paper's model: a trend's growth, % a year."
        ),
    ] = None,
    accept_jumps: Annotated[
        bool, typer.Option("--accept-jumps", help="Take a move that looks like a new base as real.")
    ] = False,
    insist: InsistOption = False,
    seed: Seed = 1,
    as_json: JsonOption = False,
    out: Annotated[
        Path | None, typer.Option(help="A folder for report.html and the tables.")
    ] = None,
) -> None:
    """Forecast growth and inflation from a country's own files, with no recipe."""
    from macrodesk.cli.forecast import forecast_files
    from macrodesk.families.from_files import ForecastRequest

    request = ForecastRequest(
        roles=_roles(role),
        forms=dict(_pairs(form, "--form", "cpi=change_on_year")),
        model=model,
        add=add or (),
        regime=regime and regime.value,
        inflation_target=inflation_target,
        scenarios=scenario or (),
        horizon=horizon,
        seed=seed,
        insist=insist,
        accept_jumps=accept_jumps,
        long_run={n: _rate(text) for n, text in _pairs(long_run, "--long-run", "output=3")},
    )
    forecast_files(files, request, as_json, out)


@app.command()
def nowcast(
    files: Files,
    before: Annotated[
        list[Path] | None, typer.Option(help="An earlier vintage of a file, for the news since.")
    ] = None,
    role: Roles = None,
    form: Forms = None,
    model: Annotated[
        str, typer.Option(help="nowcast, factor_model, bridge, or a file of settings.")
    ] = "nowcast",
    as_json: JsonOption = False,
) -> None:
    """Nowcast GDP from monthly indicators, and say what each release changed."""
    from macrodesk.cli.nowcast import nowcast_files
    from macrodesk.families.from_files import ForecastRequest

    forms = dict(_pairs(form, "--form", "cpi=change_on_year"))
    nowcast_files(files, before or [], ForecastRequest(_roles(role), forms, model), as_json)


def _roles(texts: list[str] | None) -> dict[str, list[str]]:
    roles: dict[str, list[str]] = {}
    for name, series in _pairs(texts, "--role", "cpi=Headline"):
        roles.setdefault(name, []).append(series)
    return roles


def _rate(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise DataError(f"--long-run takes a number of per cent a year, not '{text}'.") from None


def _pairs(texts: list[str] | None, flag: str, example: str) -> list[tuple[str, str]]:
    for text in (text for text in texts or () if "=" not in text):
        raise DataError(f"{flag} is written like {example}, not '{text}'.")
    return [
        (name.strip(), rest.strip()) for name, _, rest in (t.partition("=") for t in texts or ())
    ]
