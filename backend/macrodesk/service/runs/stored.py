"""The results of a finished run."""

from collections.abc import Iterable
from typing import Annotated, TypeVar

from fastapi import Depends

from macrodesk.errors import suggestion
from macrodesk.forecasting.results import Result
from macrodesk.service.lookup import ConflictError, NotFoundError, find
from macrodesk.service.runs.schemas import Provenance
from macrodesk.service.runs.tables import Run
from macrodesk.service.web import CurrentHome, Reading

Kind = TypeVar("Kind", bound=Result)


class StoredResults:
    def __init__(self, run_id: int, session: Reading, home: CurrentHome) -> None:
        run = find(session, Run, run_id)
        if run.status != "succeeded":
            reason = f"it failed: {run.error}" if run.error else f"it is {run.status}."
            raise ConflictError(f"Run {run_id} has no results, as {reason}")
        self._store, self._keys = home.artifacts, run.artifacts
        self.provenance = Provenance(
            run_id=run.id,
            model=run.model_version.name,
            model_version=run.model_version.number,
            dataset=run.vintage.dataset_name,
            vintage=run.vintage.number,
            simulated=run.vintage.simulated,
            converged=bool(run.converged),
        )

    def load(self, kind: type[Kind]) -> Kind:
        return kind.model_validate_json(self._store.get(self._keys[kind.__name__.lower()]))


Results = Annotated[StoredResults, Depends()]


def require_known(noun: str, name: str, known: Iterable[str]) -> str:
    if name not in known:
        raise NotFoundError(f"This run has no {noun} '{name}'.{suggestion(name, known)}")
    return name
