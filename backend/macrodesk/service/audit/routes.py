from typing import Annotated

from fastapi import APIRouter, Depends, Response

from macrodesk.service.accounts.scopes import ADMIN
from macrodesk.service.audit.search import AuditFilter, Logged, entries_csv
from macrodesk.service.paging import Paged
from macrodesk.service.web import Reading, download

router = APIRouter(tags=["administration"])

Asked = Annotated[AuditFilter, Depends()]


@router.get("/audit", openapi_extra=ADMIN)
def list_entries(session: Reading, page: Paged, sought: Asked) -> list[Logged]:
    """Who imported, changed, ran and published what. Newest first."""
    return [Logged.model_validate(each) for each in page.of(session, sought.query())]


@router.get("/audit.csv", response_class=Response, openapi_extra=ADMIN)
def download_entries(session: Reading, sought: Asked) -> Response:
    return download(entries_csv(session.scalars(sought.query())), "audit.csv")
