from typing import Annotated

from fastapi import APIRouter, Depends, Response
from sqlalchemy import select

from macrodesk.service.accounts.scopes import READ
from macrodesk.service.idempotency.keys import IDEMPOTENT
from macrodesk.service.lookup import NotFoundError, find
from macrodesk.service.models import inspection
from macrodesk.service.models.schemas import ModelDetail, NewVersion, VersionDetail
from macrodesk.service.models.tables import ModelVersion, StoredModel
from macrodesk.service.models.versions import add_version
from macrodesk.service.paging import WholeByDefault
from macrodesk.service.web import After, CurrentHome, Figure, Reading

router = APIRouter(prefix="/models", tags=["models"])


def _numbered(model_id: int, number: int, session: Reading) -> ModelVersion:
    for version in find(session, StoredModel, model_id).versions:
        if version.number == number:
            return version
    raise NotFoundError(f"Model {model_id} has no version {number}.")


Numbered = Annotated[ModelVersion, Depends(_numbered)]


@router.get("")
def list_models(session: Reading, page: WholeByDefault, name: str = "") -> list[ModelDetail]:
    query = select(StoredModel).where(StoredModel.name.icontains(name, autoescape=True))
    models = page.of(session, query.order_by(StoredModel.id))
    return [ModelDetail.model_validate(model) for model in models]


@router.post("", status_code=201, dependencies=IDEMPOTENT)
def save_version(
    new: NewVersion, home: CurrentHome, response: Response, after: After = None
) -> VersionDetail:
    """Adds the next version of the model `name`. A repeat of the latest answers 200 with it."""
    version, is_new = add_version(home, new, after=after)
    if not is_new:
        response.status_code = 200
    return VersionDetail.model_validate(version)


@router.post("/check", openapi_extra=READ)
def check_draft(draft: NewVersion) -> inspection.Inspection:
    """Its errors and warnings with their places, its equations as LaTeX, and its priors."""
    return inspection.inspect(draft)


@router.post("/responses", openapi_extra=READ)
def try_values(asked: inspection.Tuning) -> inspection.Tuned:
    """A DSGE model's impulse responses at other `values` of its parameters."""
    return inspection.tune(asked)


@router.post("/charts/priors", tags=["charts"], openapi_extra=READ)
def chart_priors(draft: NewVersion) -> Figure:
    return inspection.chart_priors(draft)


@router.get("/{model_id}")
def get_model(model_id: int, session: Reading) -> ModelDetail:
    return ModelDetail.model_validate(find(session, StoredModel, model_id))


@router.get("/{model_id}/versions/{number}")
def get_version(version: Numbered) -> VersionDetail:
    return VersionDetail.model_validate(version)


@router.get("/{model_id}/versions/{number}/labels")
def get_labels(version: Numbered) -> inspection.Labels:
    """What its observables and outputs are called."""
    return inspection.labels_of(version)
