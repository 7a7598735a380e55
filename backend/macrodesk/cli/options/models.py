"""The options of `estimate`, `evaluate`, `stability` and `moments`."""

import functools
import inspect
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from macrodesk.cli.options.shared import (
    DefineOption,
    EndOption,
    InsistOption,
    JoinOption,
    StartOption,
    macros_of,
)

app = typer.Typer()

_KINDS = "var, bvar, random_walk, best_ar"
_AUTOREGRESSION = {
    "variables": "Observables in their recursive order, with commas. By default, all.",
    "exogenous": "Those that never respond to the others, such as the oil price.",
    "lags": "A number or, for a VAR, aic, bic or hq.",
    "tightness": "Of a BVAR: a number, or auto.",
    "weight": "Of a DSGE-VAR: a number, inf, estimate or grid.",
    "grid": "Weights to choose from, with commas.",
}
_SYSTEMS = "Equation systems"
_LISTS = ("variables", "exogenous", "grid")
_SHARED: dict[str, Any] = {
    "data": Annotated[Path | None, typer.Option(help="By default, a shipped simulated sample.")],
    "join": JoinOption,
    "recipe": Annotated[str | None, typer.Option(help="A TOML file or a shipped name.")],
    "form": Annotated[
        str | None,
        typer.Option("--as", help=f"Use MODEL's recipe for dsge_var, {_KINDS} or a TOML file."),
    ],
    "define": DefineOption,
    "start": StartOption,
    "end": EndOption,
    "coefficients": Annotated[
        str | None,
        typer.Option(help="published, or estimated anew.", rich_help_panel=_SYSTEMS),
    ],
    "actual_exogenous": Annotated[
        bool | None,
        typer.Option(
            "--actual-exogenous", help="Use their data past --end.", rich_help_panel=_SYSTEMS
        ),
    ],
} | {
    name: Annotated[str | None, typer.Option(help=text, rich_help_panel="Autoregressions")]
    for name, text in _AUTOREGRESSION.items()
}
_MODEL = Annotated[
    str,
    typer.Argument(
        metavar="MODEL", help=f"A .mod, .eqs or TOML file, a shipped name, or {_KINDS}."
    ),
]

Command = Callable[..., None]
Out = Annotated[Path, typer.Option(help="The folder for report.html and the tables.")]
Seed = Annotated[int, typer.Option(min=0, max=2**32 - 1)]
Draws = Annotated[int | None, typer.Option(help="80,000; or 10,000 of a BVAR and 2,000 of a VAR.")]
FirstOrigin = Annotated[str | None, typer.Option(help="The last period of the first sample.")]
Rolling = Annotated[int | None, typer.Option(help="A rolling window of so many periods.")]
Step = Annotated[int, typer.Option(help="Periods between origins.")]
Thorough = Annotated[bool, typer.Option("--thorough", help="Seek each mode from four starts.")]


def with_request(options: Sequence[str] = ()) -> Callable[[Command], Command]:
    """Gives a command MODEL and these shared options, by default all, as its `request`."""
    return functools.partial(_with_options, {name: _SHARED[name] for name in options or _SHARED})


def _with_options(options: dict[str, Any], command: Command) -> Command:
    @functools.wraps(command)
    def wrapped(model: str, **arguments: Any) -> None:
        from macrodesk.cli.inputs import Request

        shared = {name: arguments.pop(name) if name in options else None for name in _SHARED}
        settings = given(
            **{n: _words(shared[n]) if n in _LISTS else shared[n] for n in _AUTOREGRESSION}
        )
        system = given(
            coefficients=shared["coefficients"],
            exogenous="data" if shared["actual_exogenous"] else None,
        )
        request = Request(
            model,
            shared["data"],
            joins=shared["join"] or (),
            recipe=shared["recipe"],
            form=shared["form"],
            defines=macros_of(shared["define"]),
            settings=settings,
            start=shared["start"],
            end=shared["end"],
            system=system,
        )
        command(request=request, **arguments)

    keyword = inspect.Parameter.KEYWORD_ONLY
    own = [p.replace(kind=keyword) for p in inspect.signature(command).parameters.values()][1:]
    added = [inspect.Parameter(n, keyword, default=None, annotation=a) for n, a in options.items()]
    every = [inspect.Parameter("model", keyword, annotation=_MODEL), *own[:1], *added, *own[1:]]
    wrapped.__signature__ = inspect.Signature(every)  # type: ignore[attr-defined]
    wrapped.__annotations__ = {each.name: each.annotation for each in every}
    return wrapped


def _words(text: str | None) -> list[str] | None:
    return None if text is None else text.replace(",", " ").split()


def given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


@app.command()
@with_request()
def estimate(
    request: Any,
    out: Out,
    draws: Draws = None,
    horizon: Annotated[int, typer.Option(help="Periods to forecast.")] = 8,
    scenario: Annotated[
        list[str] | None, typer.Option(help="A TOML file or a shipped name, such as brent_40.")
    ] = None,
    seed: Seed = 1,
    insist: InsistOption = False,
) -> None:
    """Estimate any kind of model, and report its forecasts, responses and decompositions."""
    from macrodesk.cli.estimate import estimate_model

    estimate_model(request, out, given(draws=draws, seed=seed), horizon, scenario or [], insist)


@app.command()
@with_request()
def evaluate(
    request: Any,
    out: Out,
    against: Annotated[
        list[str] | None, typer.Option(help="Another MODEL, or dsge_var; may be repeated.")
    ] = None,
    first_origin: FirstOrigin = None,
    window: Rolling = None,
    step: Step = 1,
    horizons: Annotated[str, typer.Option(help="Periods ahead, with commas.")] = "1,2,4,6",
    score: Annotated[
        str | None, typer.Option(help="Outputs, with commas. By default, all.")
    ] = None,
    benchmark: Annotated[
        str, typer.Option(help="random_walk, best_ar or a model.")
    ] = "random_walk",
    pool: Annotated[str, typer.Option(help="equal, inverse_mse, log_score or none.")] = "equal",
    pooled: Annotated[
        str | None, typer.Option(help="Its models; by default, no benchmark.")
    ] = None,
    real_vintages: Annotated[bool, typer.Option(help="Use those of a real-time matrix.")] = True,
    vintage: Annotated[
        list[str] | None, typer.Option(metavar="DATE=FILE", help="An earlier release of the data.")
    ] = None,
    outturns: Annotated[str, typer.Option(help="latest, or first releases.")] = "latest",
    look_ahead: Annotated[
        bool, typer.Option("--look-ahead", help="Filter the full sample once, as papers do.")
    ] = False,
    units: Annotated[str, typer.Option(help="natural or, looking ahead, model.")] = "natural",
    draws: Annotated[int, typer.Option(help="Of a DSGE model at each origin; 0 for the mode.")] = 0,
    months_after: Annotated[
        int | None,
        typer.Option(help="Forecast so many months after each origin, as data came out."),
    ] = None,
    reestimate_every: Annotated[int, typer.Option(help="Origins that share an estimate.")] = 1,
    thorough: Thorough = False,
    seed: Seed = 1,
) -> None:
    """Forecast from past origins, score the forecasts against a benchmark, and pool them."""
    from macrodesk.cli.validate import evaluate_models

    asked = given(
        first_origin=first_origin,
        window=window,
        step=step,
        horizons=_words(horizons),
        variables=_words(score),
        benchmark=benchmark,
        pool=pool,
        pooled=_words(pooled),
        use_vintages=real_vintages,
        outturns=outturns,
        units=units,
        filtering="full_sample" if look_ahead else "real_time",
        draws=draws,
        reestimate_every=reestimate_every,
        months_after=months_after,
        thorough=thorough,
        seed=seed,
    )
    evaluate_models(request, out, against or [], vintage or [], asked)


@app.command()
@with_request()
def stability(
    request: Any,
    out: Out,
    first_origin: FirstOrigin = None,
    window: Rolling = None,
    step: Step = 4,
    thorough: Thorough = False,
    seed: Seed = 1,
) -> None:
    """Estimate a model on ever later samples, and follow each parameter."""
    from macrodesk.cli.validate import follow_parameters

    asked = given(first_origin=first_origin, window=window, step=step, thorough=thorough, seed=seed)
    follow_parameters(request, out, asked)


@app.command()
@with_request()
def moments(
    request: Any,
    out: Out,
    of: Annotated[str | None, typer.Option(help="Observables, with commas; GDP first.")] = None,
    var_lags: Annotated[int | None, typer.Option(help="By default, BIC's choice.")] = None,
    replications: int = 1_000,
    draws: Draws = None,
    seed: Seed = 1,
) -> None:
    """Estimate a model, and set its moments beside those of a bootstrapped VAR."""
    from macrodesk.cli.validate import compare_with_var

    asked = given(variables=_words(of), lags=var_lags, replications=replications, seed=seed)
    compare_with_var(request, out, given(draws=draws, seed=seed), asked)
