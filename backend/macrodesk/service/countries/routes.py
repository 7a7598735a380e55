from fastapi import APIRouter, Response

from macrodesk.country.definition import FORM_TITLES, Country
from macrodesk.country.proposal import Proposal, propose
from macrodesk.country.roles import NEEDED, ROLES, SHARED
from macrodesk.service.accounts.access import Author
from macrodesk.service.accounts.scopes import READ
from macrodesk.service.countries import versions
from macrodesk.service.countries.schemas import CountryDetail, ProposalRequest, Vocabulary
from macrodesk.service.countries.tables import CountryVersion
from macrodesk.service.idempotency.keys import IDEMPOTENT
from macrodesk.service.lookup import find
from macrodesk.service.paging import WholeByDefault
from macrodesk.service.web import After, CurrentHome, Reading

router = APIRouter(prefix="/countries", tags=["countries"])


@router.get("")
def list_countries(session: Reading, page: WholeByDefault) -> list[CountryDetail]:
    """The latest version of each, the last saved first."""
    rows = page.of_list(versions.latest_versions(session))
    return [versions.describe(session, row) for row in rows]


@router.post("", status_code=201, dependencies=IDEMPOTENT)
def save_country(
    country: Country, home: CurrentHome, author: Author, response: Response, after: After = None
) -> CountryDetail:
    """Adds the next version of the country `name`, and of each model that its series allow.

    A repeat of the latest answers 200 with it.
    """
    row, is_new = versions.save_country(home, country, author, after)
    if not is_new:
        response.status_code = 200
    with home.database.reading() as session:
        return versions.describe(session, row)


@router.get("/roles")
def list_roles() -> Vocabulary:
    return Vocabulary(
        roles={name: role.title for name, role in ROLES.items()},
        needed=list(NEEDED),
        shared=list(SHARED),
        seasonal=[name for name, role in ROLES.items() if role.kind in ("flow", "index", "stock")],
        forms={str(name): title for name, title in FORM_TITLES.items()},
    )


@router.post("/proposal", openapi_extra=READ)
def propose_roles(asked: ProposalRequest, home: CurrentHome, session: Reading) -> Proposal:
    """Each series' likely role and form, and a question for each doubt. Nothing is stored.

    The candidates' entries are the `series` of a country.
    """
    return propose(versions.latest_series(home, session, asked.datasets), asked.roles, asked.forms)


@router.get("/{version_id}")
def get_country(version_id: int, session: Reading) -> CountryDetail:
    return versions.describe(session, find(session, CountryVersion, version_id))


@router.get("/{version_id}/versions")
def list_country_versions(version_id: int, session: Reading) -> list[CountryDetail]:
    """Every version of the same country, the latest first."""
    rows = versions.versions_of(session, find(session, CountryVersion, version_id).name)
    return [versions.describe(session, row) for row in rows]
