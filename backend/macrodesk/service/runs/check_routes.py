"""Judging a model against data before an estimation."""

from typing import Annotated

from fastapi import APIRouter, Query

from macrodesk.forecasting import results
from macrodesk.service.datasets.joins import joined_vintages
from macrodesk.service.datasets.tables import Vintage
from macrodesk.service.lookup import Id, find
from macrodesk.service.models.tables import ModelVersion
from macrodesk.service.models.versions import linked_version
from macrodesk.service.runs.inputs import RunInputs
from macrodesk.service.web import CurrentHome, Reading

router = APIRouter(tags=["results"])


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
    problem = RunInputs(version, vintage, others, None, start, end).problem(home)
    return problem.checks_before_sampling()
