"""Several estimations beside each other."""

from typing import Annotated, Literal

import plotly.graph_objects as go
from fastapi import APIRouter, Depends, Query

from macrodesk.charts.dynamics import dynamics_chart
from macrodesk.charts.overlays import Responding, counterpart, forecasts_overlay, responses_overlay
from macrodesk.charts.style import caveat
from macrodesk.errors import MacrodeskError
from macrodesk.families.registry import titles
from macrodesk.forecasting import results
from macrodesk.forecasting.comparison import compare_models
from macrodesk.service.runs.schemas import Provenance
from macrodesk.service.runs.stored import StoredResults, require_known
from macrodesk.service.web import CurrentHome, Figure, Reading

router = APIRouter(prefix="/comparison", tags=["results"])


class RunComparison(results.Comparison):
    """`runs` are in the order of `models`."""

    runs: list[Provenance]


def _compared(
    session: Reading, home: CurrentHome, run: Annotated[list[int], Query(max_length=20)]
) -> list[StoredResults]:
    return [StoredResults(run_id, session, home) for run_id in run]


Compared = Annotated[list[StoredResults], Depends(_compared)]


@router.get("")
def compare_runs(
    runs: Compared,
    odds: Annotated[list[float] | None, Query()] = None,
    estimator: Literal["smc", "harmonic_mean", "laplace"] | None = None,
) -> RunComparison:
    """Marginal likelihoods and model probabilities, for runs on the same observables."""
    if odds and len(odds) != len(runs):
        raise MacrodeskError("Give 'odds' once for each run, or not at all.")
    if len({each.estimation_id or each.provenance.run_id for each in runs}) < len(runs):
        raise MacrodeskError("Name each run once. A forecast counts as its estimation.")
    summaries = {f"Run {each.provenance.run_id}": each.load(results.Summary) for each in runs}
    odds_by_name = dict(zip(summaries, odds or [], strict=False))
    comparison = compare_models(summaries, odds_by_name, estimator)
    return RunComparison(**dict(comparison), runs=[each.provenance for each in runs])


@router.get("/charts/dynamics", tags=["charts"])
def chart_dynamics(runs: Compared, shock: str | None = None) -> Figure:
    """The runs' times to settle after `shock` or, with none named, their volatilities."""
    legend = runs[0].load(results.Legend)
    if shock is not None:
        require_known("shock", shock, legend.shocks)
    models = {_title(each): each.load(results.Dynamics) for each in runs}
    return _figure(dynamics_chart(models, legend, legend.main_variables, shock, _note(runs)), runs)


@router.get("/charts/responses", tags=["charts"])
def chart_overlaid_responses(
    runs: Compared,
    shock: Annotated[list[str], Query(max_length=20)],
    variable: Annotated[list[str] | None, Query(max_length=60)] = None,
    bands: bool = True,
) -> Figure:
    """Give a `shock` for each run, or one that the others know by its name or label."""
    if len(shock) not in (1, len(runs)):
        raise MacrodeskError("Give 'shock' once, or once for each run.")
    models: list[Responding] = []
    for place, run in enumerate(runs):
        legend, responses = run.load(results.Legend), run.load(results.Responses)
        own = shock[place % len(shock)]
        if place >= len(shock):
            own = counterpart(own, models[0].legend.shocks[own], legend.shocks) or own
        if own not in responses.bands:
            raise MacrodeskError(
                f"Run {run.provenance.run_id} has no shock '{own}'. Name one for each run."
            )
        models.append(Responding(_title(run), legend, responses, own))
    first = models[0].responses.bands[models[0].shock]
    names = [require_known("response of", name, first) for name in variable or []]
    return _figure(responses_overlay(models, names, bands, _note(runs)), runs)


@router.get("/charts/forecast", tags=["charts"])
def chart_overlaid_forecasts(runs: Compared) -> Figure:
    """The baselines of the outputs that the runs share."""
    forecasts = {_title(each): each.load(results.Forecast) for each in runs}
    for each in forecasts.values():
        require_known("scenario", "baseline", each.scenarios)
    return _figure(forecasts_overlay(forecasts, _note(runs)), runs)


def _title(run: StoredResults) -> str:
    source = run.provenance
    form = f" ({titles()[source.form]})" if source.form in titles() else ""
    return f"Run {source.run_id}: {source.model}{form}"


def _note(runs: list[StoredResults]) -> str:
    sources = [each.provenance for each in runs]
    return caveat(any(s.simulated for s in sources), all(s.converged for s in sources))


def _figure(figure: go.Figure, runs: list[StoredResults]) -> Figure:
    return Figure.of(figure, ". ".join(each.source for each in runs))
