"""The results of evaluations, checks of stability and comparisons of moments."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response

from macrodesk.charts.validation import (
    accuracy_chart,
    moments_chart,
    past_forecasts_chart,
    stability_chart,
)
from macrodesk.errors import MacrodeskError
from macrodesk.service.runs.schemas import Provenance
from macrodesk.service.runs.stored import Results, require_known
from macrodesk.service.web import Figure
from macrodesk.validation import export
from macrodesk.validation.results import Evaluation, Moments, Stability

router = APIRouter(prefix="/runs/{run_id}", tags=["validation"])


class RunEvaluation(Evaluation):
    provenance: Provenance


class RunStability(Stability):
    provenance: Provenance


class RunMoments(Moments):
    provenance: Provenance


@router.get("/evaluation")
def get_evaluation(run: Results) -> RunEvaluation:
    """Scores, past forecasts and failures. The pooled forecast is also the run's `forecast`."""
    return RunEvaluation(**dict(run.load(Evaluation)), provenance=run.provenance)


@router.get("/stability")
def get_stability(run: Results) -> RunStability:
    return RunStability(**dict(run.load(Stability)), provenance=run.provenance)


@router.get("/moments")
def get_moments(run: Results) -> RunMoments:
    return RunMoments(**dict(run.load(Moments)), provenance=run.provenance)


@router.get("/scores.csv", response_class=Response)
def download_scores(run: Results) -> Response:
    return run.as_csv("scores", export.scores_csv(run.load(Evaluation)))


@router.get("/past_forecasts.csv", response_class=Response)
def download_past_forecasts(run: Results) -> Response:
    return run.as_csv("past-forecasts", export.past_forecasts_csv(run.load(Evaluation)))


@router.get("/stability.csv", response_class=Response)
def download_stability(run: Results) -> Response:
    return run.as_csv("stability", export.stability_csv(run.load(Stability)))


@router.get("/moments.csv", response_class=Response)
def download_moments(run: Results) -> Response:
    return run.as_csv("moments", export.moments_csv(run.load(Moments)))


@router.get("/charts/accuracy")
def chart_accuracy(run: Results) -> Figure:
    return run.figure(accuracy_chart(run.load(Evaluation), run.note))


@router.get("/charts/past_forecasts")
def chart_past_forecasts(
    run: Results, variable: str, horizon: Annotated[int | None, Query(ge=1)] = None
) -> Figure:
    """Each origin's whole forecast or, at one `horizon`, the medians with their band."""
    evaluation = run.load(Evaluation)
    require_known("forecast of", variable, evaluation.variables)
    if (horizon or 0) > (longest := max(evaluation.settings.horizons)):
        raise MacrodeskError(f"The forecasts reach {longest} periods ahead.")
    return run.figure(past_forecasts_chart(evaluation, variable, horizon, run.note))


@router.get("/charts/stability")
def chart_stability(
    run: Results, parameter: Annotated[list[str] | None, Query(max_length=60)] = None
) -> Figure:
    """By default 24 parameters, with those that drift first."""
    stability = run.load(Stability)
    names = [require_known("parameter", name, stability.parameters) for name in parameter or []]
    return run.figure(stability_chart(stability, names, run.note))


@router.get("/charts/moments")
def chart_moments(
    run: Results, kind: Literal["deviation", "autocorrelation", "correlation"] = "deviation"
) -> Figure:
    moments = run.load(Moments)
    require_known("moment", kind, [name for name, found in moments.moments.items() if found])
    return run.figure(moments_chart(moments, kind, run.note))
