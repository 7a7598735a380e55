"""Scenarios that the bank keeps for reuse. A run holds its own copy of each that it uses."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from macrodesk.forecasting.scenarios import BASELINE, Scenario
from macrodesk.service.lookup import ConflictError
from macrodesk.service.scenarios.tables import SavedScenario


def saved_scenarios(session: Session) -> list[Scenario]:
    rows = session.scalars(select(SavedScenario).order_by(SavedScenario.id))
    return [Scenario.model_validate(row.definition) for row in rows]


def save_scenario(session: Session, scenario: Scenario) -> None:
    if scenario.name in {saved.name for saved in (BASELINE, *saved_scenarios(session))}:
        raise ConflictError(f"A scenario named '{scenario.name}' exists. Choose another name.")
    session.add(SavedScenario(name=scenario.name, definition=scenario.model_dump(mode="json")))
