from fastapi import APIRouter, Response
from sqlalchemy import select

from macrodesk.service.idempotency.keys import IDEMPOTENT
from macrodesk.service.lookup import NotFoundError, find
from macrodesk.service.models.schemas import ModelDetail, NewVersion, VersionDetail
from macrodesk.service.models.tables import StoredModel
from macrodesk.service.models.versions import add_version
from macrodesk.service.paging import WholeByDefault
from macrodesk.service.web import CurrentHome, Reading

router = APIRouter(prefix="/models", tags=["models"])


@router.get("")
def list_models(session: Reading, page: WholeByDefault, name: str = "") -> list[ModelDetail]:
    query = select(StoredModel).where(StoredModel.name.icontains(name, autoescape=True))
    models = page.of(session, query.order_by(StoredModel.id))
    return [ModelDetail.model_validate(model) for model in models]


@router.post("", status_code=201, dependencies=IDEMPOTENT)
def save_version(new: NewVersion, home: CurrentHome, response: Response) -> VersionDetail:
    """Adds the next version of the model `name`. A repeat of the latest answers 200 with it."""
    version, is_new = add_version(home, new)
    if not is_new:
        response.status_code = 200
    return VersionDetail.model_validate(version)


@router.get("/{model_id}")
def get_model(model_id: int, session: Reading) -> ModelDetail:
    return ModelDetail.model_validate(find(session, StoredModel, model_id))


@router.get("/{model_id}/versions/{number}")
def get_version(model_id: int, number: int, session: Reading) -> VersionDetail:
    for version in find(session, StoredModel, model_id).versions:
        if version.number == number:
            return VersionDetail.model_validate(version)
    raise NotFoundError(f"Model {model_id} has no version {number}.")
