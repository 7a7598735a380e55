from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response, UploadFile
from pydantic import BaseModel

from macrodesk.forecasting.results import Forecast
from macrodesk.pack.document import Bank, Document
from macrodesk.pack.formats import with_plain_logo
from macrodesk.pack.language import ENGLISH
from macrodesk.reports.assumptions import (
    Change,
    assumptions_workbook,
    changes_between,
    read_assumptions,
)
from macrodesk.series.export import MEDIA_TYPES
from macrodesk.series.periods import parse_period
from macrodesk.service.accounts.scopes import ADMIN, ANY, PUBLISHED
from macrodesk.service.audit.log import record
from macrodesk.service.lookup import find
from macrodesk.service.packs import texts
from macrodesk.service.packs.files import RoundPack, language_in, languages
from macrodesk.service.packs.inputs import bank_of
from macrodesk.service.packs.tables import BankVersion
from macrodesk.service.rounds import drafts, states
from macrodesk.service.rounds.routes import Chosen
from macrodesk.service.rounds.tables import Round
from macrodesk.service.runs.schemas import RunSettings
from macrodesk.service.runs.stored import StoredResults
from macrodesk.service.runs.tables import Run
from macrodesk.service.web import CurrentHome, Reading, download

router = APIRouter(tags=["packs"])

Code = Annotated[str, Query(max_length=20, description="One of /languages.")]
Suffix = Literal["pdf", "docx", "pptx", "html", "xlsx", "zip"]
_OFFICE = "application/vnd.openxmlformats-officedocument"
_MEDIA_TYPES = MEDIA_TYPES | {
    "html": "text/html",
    "zip": "application/zip",
    "pdf": "application/pdf",
    "docx": f"{_OFFICE}.wordprocessingml.document",
    "pptx": f"{_OFFICE}.presentationml.presentation",
}


class Catalogue(BaseModel):
    """`languages` has the name of each, in itself."""

    languages: dict[str, str]
    texts: dict[str, str]


class Upload(BaseModel):
    """To carry the changes out, send the file again with `apply`, and with these `edits`."""

    changes: list[Change]
    edits: int
    is_applied: bool


@router.get("/rounds/{round_id}/pack.{suffix}", response_class=Response, openapi_extra=PUBLISHED)
def download_pack(
    row: Chosen, suffix: Suffix, home: CurrentHome, session: Reading, language: Code = ENGLISH
) -> Response:
    """The committee's pack, the workbook of every number, or the HTML and the workbook in a zip."""
    pack = RoundPack(home, session, row)
    return download(
        pack.file(language, suffix), pack.file_name(language, suffix), _MEDIA_TYPES[suffix]
    )


@router.get("/rounds/{round_id}/pack", openapi_extra=PUBLISHED)
def get_pack(
    row: Chosen, home: CurrentHome, session: Reading, language: Code = ENGLISH
) -> Document:
    """Its text, tables and charts, as every format has them."""
    return RoundPack(home, session, row).document(language)


@router.get("/rounds/{round_id}/sections")
def list_sections(
    row: Chosen, home: CurrentHome, session: Reading, language: Code = ENGLISH
) -> list[texts.SectionText]:
    return texts.texts_of(home, session, row, language)


@router.put("/rounds/{round_id}/sections")
def edit_sections(
    row: Chosen, edit: texts.LayoutEdit, home: CurrentHome, language: Code = ENGLISH
) -> list[texts.SectionText]:
    """The order and choice are for all languages, and the text for this one. The next round keeps
    them all."""
    texts.edit_layout(home, row.id, language, edit)
    with home.database.reading() as session:
        return texts.texts_of(home, session, find(session, Round, row.id), language)


@router.get("/rounds/{round_id}/assumptions.xlsx", response_class=Response)
def download_assumptions(
    row: Chosen, home: CurrentHome, session: Reading, entry: str | None = None
) -> Response:
    """An entry's conditions and judgement, to be edited and sent back."""
    run = StoredResults(states.entry_named(row, entry).run_id, session, home)
    content = assumptions_workbook(run.settings.forecast, run.load(Forecast))
    return download(content, f"round-{row.id}-assumptions.xlsx", MEDIA_TYPES["xlsx"])


@router.post("/rounds/{round_id}/assumptions.xlsx")
def upload_assumptions(
    row: Chosen,
    file: UploadFile,
    home: CurrentHome,
    session: Reading,
    entry: str | None = None,
    apply: bool = False,
    edits: int | None = None,
) -> Upload:
    """Says what the workbook would change, having checked it as a run would. Nothing is stored
    without `apply`."""
    stored = states.entry_named(states.require_draft(row, edits), entry)
    settings = RunSettings.model_validate(find(session, Run, stored.run_id).settings)
    first = parse_period(settings.end) + 1
    found = read_assumptions(file.file.read(), settings.forecast, first)
    if changes := changes_between(settings.forecast, found, first):
        drafts.change_assumptions(home, session, row, stored, found, apply)
    return Upload(changes=changes, edits=row.edits, is_applied=apply and bool(changes))


@router.get("/languages", openapi_extra=ANY)
def get_catalogue(home: CurrentHome, language: Code = ENGLISH) -> Catalogue:
    names = {code: language_in(home, code).title for code in languages(home)}
    return Catalogue(languages=names, texts=dict(language_in(home, language).texts))


@router.get("/bank")
def get_bank(session: Reading) -> Bank:
    return bank_of(session)


@router.put("/bank", openapi_extra=ADMIN)
def set_bank(bank: Bank, home: CurrentHome) -> Bank:
    """For drafts and later rounds. Published packs stay as they are."""
    bank = with_plain_logo(bank)
    with home.database.writing() as session:
        session.add(BankVersion(definition=bank.model_dump(mode="json")))
        record(session, "bank.saved", bank.name)
    return bank
