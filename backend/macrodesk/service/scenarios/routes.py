from typing import Annotated

from fastapi import APIRouter, Query, Response

from macrodesk.errors import MacrodeskError
from macrodesk.forecasting.scenarios import Scenario
from macrodesk.service.accounts.access import Author
from macrodesk.service.accounts.scopes import READ
from macrodesk.service.idempotency.keys import IDEMPOTENT
from macrodesk.service.paging import WholeByDefault
from macrodesk.service.scenarios import saved
from macrodesk.service.scenarios.previews import NewPreview, RunPreview, preview_of
from macrodesk.service.web import After, CurrentHome, Reading

router = APIRouter(prefix="/scenarios", tags=["scenarios"])


@router.get("")
def list_scenarios(session: Reading, page: WholeByDefault, name: str = "") -> list[Scenario]:
    """The latest version of each whose name holds `name`."""
    return page.of_list([each for each in saved.saved_scenarios(session) if name in each.name])


@router.post("", status_code=201, dependencies=IDEMPOTENT)
def add_scenario(scenario: Scenario, home: CurrentHome, author: Author) -> Scenario:
    with home.database.writing() as session:
        saved.save_scenario(session, scenario, author)
    return scenario


@router.post("/preview", openapi_extra=READ)
def preview_scenarios(new: NewPreview, home: CurrentHome, session: Reading) -> RunPreview:
    """Answers at once with one path for each scenario, and no bands. Nothing is stored."""
    return preview_of(home, session, new)


@router.get("/{name}")
def get_scenario(
    name: str, session: Reading, version: Annotated[int | None, Query(ge=1)] = None
) -> saved.ScenarioVersion:
    return saved.version_of(session, name, version)


@router.put("/{name}", status_code=201)
def edit_scenario(
    name: str,
    scenario: Scenario,
    home: CurrentHome,
    author: Author,
    response: Response,
    after: After = None,
) -> saved.ScenarioVersion:
    """Adds the next version. A repeat of the latest answers 200 with it."""
    if scenario.name != name:
        raise MacrodeskError(f"The address names '{name}', and the body '{scenario.name}'.")
    with home.database.writing() as session:
        version, is_new = saved.edit_scenario(session, scenario, author, after)
    response.status_code = 201 if is_new else 200
    return version


@router.get("/{name}/versions")
def list_scenario_versions(name: str, session: Reading) -> list[saved.ScenarioVersion]:
    """Oldest first."""
    return saved.versions_of(saved.named(session, name))
