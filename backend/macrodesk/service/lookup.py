"""Finding stored rows, with errors that name what is missing."""

from typing import Annotated, TypeVar

from pydantic import BaseModel, ConfigDict, Field, StringConstraints
from sqlalchemy.orm import Session

from macrodesk.errors import MacrodeskError
from macrodesk.service.tables import Table

Row = TypeVar("Row", bound=Table)

LARGEST_ID = 2**31 - 1
Id = Annotated[int, Field(ge=1, le=LARGEST_ID)]
Name = Annotated[
    str,
    StringConstraints(
        strip_whitespace=True, min_length=1, max_length=120, pattern=r"^[^\x00-\x1f]*$"
    ),
]


class NotFoundError(MacrodeskError):
    pass


class ConflictError(MacrodeskError):
    pass


class LimitError(MacrodeskError):
    """The same request may succeed after so many `seconds`."""

    def __init__(self, message: str, seconds: int) -> None:
        super().__init__(message)
        self.seconds = seconds


def require_latest(noun: str, latest: int, after: int | None) -> None:
    """`after` is the version that an edit started from, with 0 for none."""
    if after not in (None, latest):
        raise ConflictError(
            f"Someone saved version {latest} of {noun} meanwhile, so yours was not saved. Look at "
            "theirs, and save again after it."
        )


class FromRow(BaseModel):
    """The base of responses that are read off a row."""

    model_config = ConfigDict(from_attributes=True)


def find(session: Session, table: type[Row], row_id: int) -> Row:
    row = session.get(table, row_id) if 0 < row_id <= LARGEST_ID else None
    if row is None or row.is_deleted():
        noun = table.__tablename__.removesuffix("s").replace("_", " ")
        raise NotFoundError(f"There is no {noun} {row_id}.")
    return row
