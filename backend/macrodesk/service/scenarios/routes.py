from fastapi import APIRouter

from macrodesk.forecasting.scenarios import Scenario
from macrodesk.service.scenarios.saved import save_scenario, saved_scenarios
from macrodesk.service.web import CurrentHome, Reading

router = APIRouter(prefix="/scenarios", tags=["scenarios"])


@router.get("")
def list_scenarios(session: Reading) -> list[Scenario]:
    return saved_scenarios(session)


@router.post("", status_code=201)
def add_scenario(scenario: Scenario, home: CurrentHome) -> Scenario:
    with home.database.writing() as session:
        save_scenario(session, scenario)
    return scenario
