"""Scenarios that the bank keeps for reuse. A run holds its own copy of each that it uses."""

from collections.abc import Sequence
from datetime import datetime

from pydantic import BaseModel
from sqlalchemy import select
from sqlalchemy.orm import Session

from macrodesk.errors import suggestion
from macrodesk.forecasting.library import scenario_named, shipped_scenarios
from macrodesk.forecasting.scenarios import BASELINE, Scenario
from macrodesk.service.audit.log import record
from macrodesk.service.lookup import ConflictError, NotFoundError, require_latest
from macrodesk.service.scenarios.tables import SavedScenario, ScenarioEdit
from macrodesk.service.tables import now


class ScenarioVersion(BaseModel):
    number: int
    created_at: datetime
    author: str
    scenario: Scenario


def versions_of(row: SavedScenario) -> list[ScenarioVersion]:
    rows: list[SavedScenario | ScenarioEdit] = [row, *row.edits]
    return [
        ScenarioVersion(
            number=number,
            created_at=each.created_at,
            author=each.author,
            scenario=Scenario.model_validate(each.definition),
        )
        for number, each in enumerate(rows, 1)
    ]


def latest_versions(session: Session) -> list[ScenarioVersion]:
    rows = session.scalars(select(SavedScenario).order_by(SavedScenario.id))
    return [versions_of(row)[-1] for row in rows]


def saved_scenarios(session: Session) -> list[Scenario]:
    return [each.scenario for each in latest_versions(session)]


def named(session: Session, name: str) -> SavedScenario:
    if (row := session.scalar(select(SavedScenario).filter_by(name=name))) is None:
        hint = suggestion(name, session.scalars(select(SavedScenario.name)))
        raise NotFoundError(f"There is no saved scenario '{name}'.{hint}")
    return row


def version_of(session: Session, name: str, number: int | None = None) -> ScenarioVersion:
    """A shipped scenario that was never saved has one version."""
    is_saved = session.scalar(select(SavedScenario.id).filter_by(name=name))
    if name in shipped_scenarios() and not is_saved:
        versions = [
            ScenarioVersion(number=1, created_at=now(), author="", scenario=scenario_named(name))
        ]
    else:
        versions = versions_of(named(session, name))
    if number is not None and not 1 <= number <= len(versions):
        raise NotFoundError(f"The scenario '{name}' has no version {number}.")
    return versions[(number or len(versions)) - 1]


def referred_to(session: Session, references: Sequence[str]) -> list[ScenarioVersion]:
    """Each is a name, or a name and a version as in `cheap@2`."""
    parts = (reference.partition("@") for reference in references)
    return [version_of(session, name, int(number) if number else None) for name, _, number in parts]


def save_scenario(session: Session, scenario: Scenario, author: str = "") -> None:
    taken = session.scalar(select(SavedScenario.id).filter_by(name=scenario.name))
    if taken or scenario.name == BASELINE.name:
        raise ConflictError(f"A scenario named '{scenario.name}' exists. Choose another name.")
    definition = scenario.model_dump(mode="json")
    session.add(SavedScenario(name=scenario.name, definition=definition, author=author))
    record(session, "scenario.saved", f"{scenario.name}, version 1")


def edit_scenario(
    session: Session, scenario: Scenario, author: str, after: int | None = None
) -> tuple[ScenarioVersion, bool]:
    """The version, and whether it is new: a repeat of the latest changes nothing."""
    row = named(session, scenario.name)
    if is_new := versions_of(row)[-1].scenario != scenario:
        require_latest(f"the scenario '{scenario.name}'", len(row.edits) + 1, after)
        definition, number = scenario.model_dump(mode="json"), len(row.edits) + 2
        row.edits.append(ScenarioEdit(number=number, definition=definition, author=author))
        session.flush()
        record(session, "scenario.saved", f"{scenario.name}, version {number}")
    return versions_of(row)[-1], is_new
