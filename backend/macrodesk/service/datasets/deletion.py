"""Deleting a vintage that nothing depends on."""

from sqlalchemy import select, union, update

from macrodesk.errors import listed
from macrodesk.service.audit.log import record
from macrodesk.service.datasets import timeline
from macrodesk.service.datasets.tables import Dataset, Vintage
from macrodesk.service.home import Home
from macrodesk.service.lookup import ConflictError, find
from macrodesk.service.runs.schemas import RunSettings
from macrodesk.service.runs.tables import Join, Run
from macrodesk.service.tables import now


def delete_vintage(home: Home, dataset_id: int, number: int) -> None:
    with home.database.writing() as session:
        dataset = find(session, Dataset, dataset_id)
        vintage = timeline.numbered(session, dataset, number)
        using = union(
            select(Run.id).filter_by(vintage_id=vintage.id),
            select(Join.run_id).filter_by(vintage_id=vintage.id),
        )
        evaluations = session.execute(select(Run.id, Run.settings).filter_by(kind="evaluation"))
        users = set(session.scalars(using)) | {
            run
            for run, settings in evaluations
            if vintage.id in RunSettings.model_validate(settings).vintage_ids()
        }
        if runs := [str(run) for run in sorted(users)]:
            raise ConflictError(
                f"Vintage {number} cannot be deleted, as these runs use it: {listed(runs)}."
            )
        if later := [str(each.number) for each in dataset.vintages if number in each.builds_on]:
            raise ConflictError(
                f"Vintage {number} cannot be deleted, as these vintages keep its values: "
                f"{listed(later)}."
            )
        # Past the guard on sealed rows, which is there to stop edits.
        emptied = {"deleted_at": now(), "series": [], "reading": {}, "warnings": []}
        session.execute(update(Vintage).filter_by(id=vintage.id).values(emptied))
        record(session, "data.deleted", f"{dataset.name}, vintage {number}", vintage.file_name)
    # Once that is committed, and while no import can be storing the same content.
    with home.database.writing() as session:
        for column, key in (
            (Vintage.file_key, vintage.file_key),
            (Vintage.values_key, vintage.values_key),
        ):
            if not session.scalar(
                select(Vintage.id).filter_by(deleted_at=None).where(column == key).limit(1)
            ):
                home.artifacts.discard(key)
