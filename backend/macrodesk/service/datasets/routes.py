from pathlib import PureWindowsPath
from typing import Annotated

from fastapi import APIRouter, Form, Response
from sqlalchemy import select
from sqlalchemy.orm import selectinload

from macrodesk.series.published.options import ReadOptions
from macrodesk.service.accounts.access import Author
from macrodesk.service.accounts.scopes import READ
from macrodesk.service.datasets import timeline
from macrodesk.service.datasets.deletion import delete_vintage
from macrodesk.service.datasets.drafts import Upload
from macrodesk.service.datasets.previews import preview_of
from macrodesk.service.datasets.schemas import (
    DatasetDetail,
    ImportDetails,
    ImportForm,
    Preview,
    VintageDetail,
)
from macrodesk.service.datasets.tables import Dataset
from macrodesk.service.datasets.vintages import store, upload_of
from macrodesk.service.idempotency.keys import IDEMPOTENT
from macrodesk.service.lookup import find
from macrodesk.service.paging import WholeByDefault
from macrodesk.service.web import CurrentHome, Reading, download

router = APIRouter(prefix="/datasets", tags=["datasets"])

FormData = Annotated[ImportForm, Form(media_type="multipart/form-data")]


@router.get("")
def list_datasets(session: Reading, page: WholeByDefault, name: str = "") -> list[DatasetDetail]:
    """Newest first, and then the real samples. `name` keeps those whose name holds it."""
    query = select(Dataset).where(Dataset.name.icontains(name, autoescape=True))
    query = query.order_by(Dataset.is_sample, Dataset.id.desc())
    datasets = session.scalars(query.options(selectinload(Dataset.vintages)))
    held = page.of_list([dataset for dataset in datasets if dataset.vintages])
    return [DatasetDetail.model_validate(dataset) for dataset in held]


@router.post("", status_code=201, dependencies=IDEMPOTENT)
def upload_vintage(
    form: FormData, home: CurrentHome, author: Author, response: Response
) -> VintageDetail:
    """Adds a published table as the next vintage of the dataset `name`. Check its `warnings`.

    A real-time matrix adds as many vintages as `Vintages-Added` says, and answers with the latest.
    A repeat answers 200 with the vintage that holds it. An ambiguous file answers 422 with the
    `option` to set and its `choices`.
    """
    vintage, added, warnings = store(home, *_upload(form, author))
    if not added:
        response.status_code = 200
    response.headers["Vintages-Added"] = str(added)
    return VintageDetail.model_validate(vintage).model_copy(update={"warnings": warnings})


@router.post("/preview", openapi_extra=READ)
def preview_upload(form: FormData, home: CurrentHome, session: Reading) -> Preview:
    """What the same upload would read, how, and what it would change. Nothing is stored."""
    return preview_of(home, session, *_upload(form, ""))


@router.get("/{dataset_id}")
def get_dataset(dataset_id: int, session: Reading) -> DatasetDetail:
    return DatasetDetail.model_validate(find(session, Dataset, dataset_id))


@router.get("/{dataset_id}/vintages/{number}")
def get_vintage(dataset_id: int, number: int, session: Reading) -> VintageDetail:
    vintage = timeline.numbered(session, find(session, Dataset, dataset_id), number)
    return VintageDetail.model_validate(vintage)


@router.delete("/{dataset_id}/vintages/{number}", status_code=204)
def remove_vintage(dataset_id: int, number: int, home: CurrentHome) -> None:
    """Answers 409 if a run uses it, or a later vintage keeps its values."""
    delete_vintage(home, dataset_id, number)


@router.get("/{dataset_id}/vintages/{number}/file", response_class=Response)
def get_original_file(
    dataset_id: int, number: int, session: Reading, home: CurrentHome
) -> Response:
    vintage = timeline.numbered(session, find(session, Dataset, dataset_id), number)
    content = home.artifacts.get(vintage.file_key)
    return download(content, vintage.file_name, "application/octet-stream")


def _upload(form: ImportForm, author: str) -> tuple[str, Upload]:
    path, fields = PureWindowsPath(form.file.filename or "data.csv"), dict(form)
    fields["author"] = form.author or author
    options = ReadOptions(**{name: fields[name] for name in ReadOptions.model_fields})
    details = ImportDetails(**{name: fields[name] for name in ImportDetails.model_fields})
    upload = upload_of(path.name[:200], form.file.file.read(), details, options)
    return form.name or path.stem[:120] or "data", upload
