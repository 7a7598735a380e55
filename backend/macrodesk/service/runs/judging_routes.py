"""Judging a model against data: the checks before an estimation, and comparison after it."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query

from macrodesk.charts.dynamics import dynamics_chart
from macrodesk.charts.style import caveat
from macrodesk.errors import MacrodeskError
from macrodesk.forecasting import results
from macrodesk.forecasting.checks import check_before_sampling
from macrodesk.forecasting.comparison import compare_models
from macrodesk.forecasting.problem import Problem
from macrodesk.service.datasets.joining import joined_vintages
from macrodesk.service.datasets.tables import Vintage
from macrodesk.service.lookup import Id, find
from macrodesk.service.models.tables import ModelVersion
from macrodesk.service.models.versions import linked_version
from macrodesk.service.runs.schemas import Provenance
from macrodesk.service.runs.stored import StoredResults, require_known
from macrodesk.service.runs.subjects import problem_of
from macrodesk.service.web import CurrentHome, Figure, Reading

router = APIRouter(tags=["results"])


class RunComparison(results.Comparison):
    """`runs` are in the order of `models`."""

    runs: list[Provenance]


@router.get("/checks")
def check_estimation(
    session: Reading,
    home: CurrentHome,
    model_version_id: Id,
    vintage_id: Id,
    start: str | None = None,
    end: str | None = None,
    joined: Annotated[list[int] | None, Query(description="Ids of the other vintages.")] = None,
) -> results.Checks:
    """The data's scale and mean beside the model's, and the prior's share with no solution."""
    version = find(session, ModelVersion, model_version_id)
    chosen = {
        each.dataset_name: each.id for each in (find(session, Vintage, n) for n in joined or [])
    }
    vintage, linked = find(session, Vintage, vintage_id), linked_version(version)
    others = joined_vintages(session, linked.joins(), chosen, vintage.simulated)
    problem = problem_of(home, version, vintage, start, end, others)
    if not isinstance(problem, Problem):
        raise MacrodeskError("The checks before sampling are for DSGE models.")
    return check_before_sampling(problem.posterior)


@router.get("/comparison")
def compare_runs(
    session: Reading,
    home: CurrentHome,
    run: Annotated[list[int], Query(max_length=20)],
    odds: Annotated[list[float] | None, Query()] = None,
    estimator: Literal["smc", "harmonic_mean", "laplace"] | None = None,
) -> RunComparison:
    """Marginal likelihoods and model probabilities, for runs on the same observables."""
    if odds and len(odds) != len(run):
        raise MacrodeskError("Give 'odds' once for each run, or not at all.")
    stored = {f"Run {run_id}": StoredResults(run_id, session, home) for run_id in run}
    if len(stored) < len(run):
        raise MacrodeskError("Name each run once.")
    comparison = compare_models(
        {name: each.load(results.Summary) for name, each in stored.items()},
        dict(zip(stored, odds or [], strict=False)),
        estimator,
    )
    return RunComparison(**dict(comparison), runs=[each.provenance for each in stored.values()])


@router.get("/comparison/charts/dynamics", tags=["charts"])
def chart_dynamics(
    session: Reading,
    home: CurrentHome,
    run: Annotated[list[int], Query(max_length=20)],
    shock: str | None = None,
) -> Figure:
    """The runs' times to settle after `shock` or, with none named, their volatilities."""
    stored = [StoredResults(run_id, session, home) for run_id in run]
    legend, sources = stored[0].load(results.Legend), [each.provenance for each in stored]
    if shock is not None:
        require_known("shock", shock, legend.shocks)
    models = {
        f"Run {source.run_id}: {source.model}": each.load(results.Dynamics)
        for source, each in zip(sources, stored, strict=True)
    }
    note = caveat(any(s.simulated for s in sources), all(s.converged for s in sources))
    return Figure.of(dynamics_chart(models, legend, legend.main_variables, shock, note))
