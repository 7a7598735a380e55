from pathlib import PureWindowsPath
from typing import Annotated

from fastapi import APIRouter, Form, Response, UploadFile
from sqlalchemy import select

from macrodesk.service.datasets.schemas import DatasetDetail, VintageDetail
from macrodesk.service.datasets.tables import Dataset, Vintage
from macrodesk.service.datasets.vintages import import_vintage
from macrodesk.service.lookup import Name, NotFoundError, find
from macrodesk.service.web import CurrentHome, Reading, download

router = APIRouter(prefix="/datasets", tags=["datasets"])


@router.get("")
def list_datasets(session: Reading) -> list[DatasetDetail]:
    datasets = session.scalars(select(Dataset).order_by(Dataset.id.desc()))
    return [DatasetDetail.model_validate(dataset) for dataset in datasets]


@router.post("", status_code=201)
def upload_vintage(
    home: CurrentHome,
    response: Response,
    file: UploadFile,
    name: Annotated[Name | None, Form()] = None,
    simulated: Annotated[bool, Form()] = False,
) -> VintageDetail:
    """Adds a CSV file as the next vintage of the dataset `name`, by default the file's own name.

    A repeat of the latest vintage answers 200 with that vintage.
    """
    path = PureWindowsPath(file.filename or "data.csv")
    vintage, is_new = import_vintage(
        home, name or path.stem[:120] or "data", path.name[:200], file.file.read(), simulated
    )
    if not is_new:
        response.status_code = 200
    return VintageDetail.model_validate(vintage)


@router.get("/{dataset_id}")
def get_dataset(dataset_id: int, session: Reading) -> DatasetDetail:
    return DatasetDetail.model_validate(find(session, Dataset, dataset_id))


@router.get("/{dataset_id}/vintages/{number}")
def get_vintage(dataset_id: int, number: int, session: Reading) -> VintageDetail:
    return VintageDetail.model_validate(_vintage(session, dataset_id, number))


@router.get("/{dataset_id}/vintages/{number}/file", response_class=Response)
def get_original_file(
    dataset_id: int, number: int, session: Reading, home: CurrentHome
) -> Response:
    vintage = _vintage(session, dataset_id, number)
    content = home.artifacts.get(vintage.file_key)
    return download(content, vintage.file_name, "application/octet-stream")


def _vintage(session: Reading, dataset_id: int, number: int) -> Vintage:
    for vintage in find(session, Dataset, dataset_id).vintages:
        if vintage.number == number:
            return vintage
    raise NotFoundError(f"Dataset {dataset_id} has no vintage {number}.")
