"""The results of a finished run."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Annotated, TypeVar

from fastapi import Depends, Response

from macrodesk.bayes.metropolis import Chain
from macrodesk.charts.style import caveat
from macrodesk.errors import EstimationError, suggestion
from macrodesk.families.interface import (
    FittedModel,
)
from macrodesk.families.registry import DEFAULT_KIND, titles
from macrodesk.families.stages import stored_chains
from macrodesk.results import Result
from macrodesk.service.artifacts import StoredArrays
from macrodesk.service.datasets.tables import Vintage, named_vintages
from macrodesk.service.lookup import ConflictError, NotFoundError, find
from macrodesk.service.runs.estimates import restored
from macrodesk.service.runs.inputs import RunInputs
from macrodesk.service.runs.schemas import Provenance, RunSettings
from macrodesk.service.runs.tables import Run
from macrodesk.service.web import CurrentHome, Figure, Reading, download

if TYPE_CHECKING:
    import plotly.graph_objects as go

Kind = TypeVar("Kind", bound=Result)


def provenance_of(run: Run) -> Provenance:
    settings = RunSettings.model_validate(run.settings)
    return Provenance(
        run_id=run.id,
        model=run.model_version.name,
        model_version=run.model_version.number,
        dataset=run.vintage.dataset_name,
        vintage=run.vintage.number,
        joined={each.dataset_name: each.number for each in run.joined.values()},
        simulated=run.simulated,
        converged=bool(run.converged),
        form=None if settings.model_kind == DEFAULT_KIND else settings.model_kind,
        looks_ahead=bool(settings.evaluation and settings.evaluation.looks_ahead),
    )


def source_of(run: Run, vintages: Sequence[Vintage] = ()) -> str:
    """The line under a chart. `vintages` stand in for the run's own."""
    version, kind = run.model_version, run.settings.get("model_kind")
    is_other = kind in titles() and kind != version.outline.get("kind")
    model = f"{titles()[kind]} on " if kind and is_other else ""
    data = named_vintages(vintages or [run.vintage, *run.joined.values()])
    return f"Run {run.id}: {model}{version.title}, version {version.number}; {data}"


class StoredResults:
    def __init__(self, run_id: int, session: Reading, home: CurrentHome) -> None:
        run = find(session, Run, run_id)
        if run.status != "succeeded":
            reason = f"it failed: {run.error}" if run.error else f"it is {run.status}."
            raise ConflictError(f"Run {run_id} has no results, as {reason}")
        self._home, self._run, self._keys = home, run, run.artifacts
        self.settings = RunSettings.model_validate(run.settings)
        self._family = self.settings.family
        self.provenance, self.estimation_id = provenance_of(run), run.estimation_id

    @property
    def note(self) -> str:
        source = self.provenance
        return caveat(source.simulated, source.converged, source.looks_ahead)

    @property
    def source(self) -> str:
        return source_of(self._run)

    def figure(self, figure: "go.Figure") -> Figure:
        return Figure.of(figure, self.source)

    def has(self, kind: type[Result]) -> bool:
        return kind.__name__.lower() in self._keys

    def load(self, kind: type[Kind]) -> Kind:
        """One that an earlier release did not store is worked out from the draws."""
        name = kind.__name__.lower()
        if name in self._keys:
            return kind.model_validate_json(self._home.artifacts.get(self._keys[name]))
        is_excused = name in self._family.optional_results
        if name in self._family.results and not is_excused and "observables" in self._keys:
            found: Kind = self._estimation().result(name)
            return found
        form = self.settings.form
        what = self._run.kind + (f" of a {titles().get(form.kind, form.kind)}" if form else "")
        hint = " The warnings of its summary say why." * is_excused
        raise NotFoundError(f"Run {self._run.id} ({what}) has no {name}.{hint}")

    def chains(self) -> Sequence[Chain]:
        if "chain_0" in self._keys:
            stored = StoredArrays(self._home.artifacts, self._keys)
            return stored_chains(stored, self.settings.sampling.chains)
        try:
            self._family.require("draws")
        except EstimationError as error:
            raise NotFoundError(f"Run {self._run.id}: {error}") from None
        return self._estimation().chains

    def as_csv(self, name: str, content: bytes) -> Response:
        return download(content, f"{self.file_stem(name)}.csv")

    def file_stem(self, name: str) -> str:
        source = self.provenance
        caveats = "-simulated" * source.simulated + "-unconverged" * (not source.converged)
        return f"run-{source.run_id}-{name}{caveats}" + "-looks-ahead" * source.looks_ahead

    def _estimation(self) -> FittedModel:
        with self._home.database.reading() as session:
            run = find(session, Run, self.estimation_id or self._run.id)
            problem = RunInputs.of(run).problem(self._home)
        return restored(
            self._home, run.artifacts, problem, RunSettings.model_validate(run.settings)
        )


Results = Annotated[StoredResults, Depends()]


def require_known(noun: str, name: str, known: Iterable[str]) -> str:
    if name not in known:
        raise NotFoundError(f"This run has no {noun} '{name}'.{suggestion(name, known)}")
    return name
