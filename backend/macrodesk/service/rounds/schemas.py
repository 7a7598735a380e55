from datetime import datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator

from macrodesk.forecasting.results import Forecast
from macrodesk.forecasting.scenarios import Judgement
from macrodesk.service.datasets.schemas import VintageBrief
from macrodesk.service.lookup import Id, Name
from macrodesk.service.runs.outlooks import Outlook
from macrodesk.service.runs.schemas import Provenance, RunDetail
from macrodesk.specification import Specification
from macrodesk.validation.track_record import Accuracy, Outturn


class Entry(Outlook):
    """One model's forecast. It is set against the previous round's entry of the same `name`."""

    name: Name = "main"


class RoundDraft(Specification):
    """The first of `entries` is the round's headline. `joined` and `end` are as for a run."""

    name: Name
    notes: str = Field(default="", max_length=20_000)
    vintage_id: Id
    joined: dict[str, Id] = Field(default_factory=dict)
    end: str | None = None
    entries: tuple[Entry, ...] = Field(default=(), max_length=8)

    @field_validator("entries")
    @classmethod
    def _have_own_names(cls, entries: tuple[Entry, ...]) -> tuple[Entry, ...]:
        if len({each.name for each in entries}) < len(entries):
            raise ValueError("give each entry a 'name' of its own")
        return entries


class NewRound(RoundDraft):
    """With no `entries`, it takes those of the previous round, by default the last published.

    With `entries`, a `previous_id` of null compares it with none.
    """

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"name": "March", "vintage_id": 1, "entries": [{"estimation_id": 1}]}]
        }
    )

    previous_id: Id | None = None
    reestimate: bool = Field(default=True, description="For the entries that are carried over.")


class RoundEdit(RoundDraft):
    edits: int | None = Field(
        default=None, description="As last read. If outdated, it answers 409."
    )


class CarriedJudgement(BaseModel):
    """It waits for review until it has a `reviewer`, or is removed."""

    scenario: str
    judgement: Judgement
    reviewer: str | None = None
    reviewed_at: datetime | None = None


class StoredEntry(BaseModel):
    """`remarks` say what was left behind as it was carried over."""

    entry: Entry
    run_id: int
    carried: list[CarriedJudgement] = []
    remarks: list[str] = []


class EntryDetail(StoredEntry):
    run: RunDetail


class RoundDetail(BaseModel):
    """`obstacles` say what stands between a draft and its publication."""

    id: int
    name: str
    notes: str
    status: Literal["draft", "published"]
    created_at: datetime
    published_at: datetime | None
    published_by: str
    previous_id: int | None
    vintage: VintageBrief
    joined: dict[str, int]
    end: str | None
    edits: int
    entries: list[EntryDetail]
    obstacles: list[str]


class Review(Specification):
    """Keeps the judgement at these `places` of an entry's `carried`, counted from 0."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"reviewer": "Forecasting unit"}]})

    reviewer: Name
    entry: str | None = Field(default=None, description="By default, the first.")
    places: tuple[int, ...] | None = Field(default=None, description="By default, all.")


class Publication(Specification):
    accept_unconverged: bool = False
    edits: int | None = Field(
        default=None, description="As last read. If outdated, it answers 409."
    )


class RoundForecast(Forecast):
    round_id: int
    round: str
    entry: str
    status: Literal["draft", "published"]
    published_at: datetime | None
    provenance: Provenance


class EntryScores(BaseModel):
    """`origin` ends the sample. `vintage` has the outturns, or else `failure` says why not."""

    round_id: int
    round: str
    entry: str
    origin: str
    vintage: VintageBrief
    outturns: list[Outturn]
    failure: str | None = None


class TrackRecord(BaseModel):
    """`accuracy` is by entry name, over each origin's last round. Simulated ones count apart."""

    accuracy: dict[str, list[Accuracy]]
    rounds: list[EntryScores]
