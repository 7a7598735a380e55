from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from macrodesk.service.lookup import FromRow, Id, Name
from macrodesk.service.runs.outlooks import Outlook
from macrodesk.service.schedules.clock import checked_cron, checked_zone

FiringStatus = Literal[
    "waiting", "running", "succeeded", "failed", "cancelled", "skipped", "missed"
]
_EXAMPLE = {"name": "Mornings", "cron": "0 7 * * MON-FRI", "time_zone": "Asia/Baku"}

Cron = Annotated[str, Field(max_length=200), AfterValidator(checked_cron)]
Zone = Annotated[str, Field(max_length=100), AfterValidator(checked_zone)]


class Clock(BaseModel):
    cron: Cron
    time_zone: Zone


class ScheduleDefinition(Outlook):
    """It fires by `cron`, on a new vintage, or both. It forecasts from the latest vintage of the
    estimation's dataset."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{**_EXAMPLE, "estimation_id": 1, "saved": ["brent_40"]}]}
    )

    name: Name
    cron: Cron | None = None
    time_zone: Zone | None = None
    on_vintage_of: Id | None = Field(default=None, description="The id of the dataset to watch.")
    on_any_vintage: bool = Field(default=False, description="Watch every dataset that it reads.")
    webhook: str | None = Field(default=None, max_length=2_000, description="Called as a run ends.")

    @model_validator(mode="after")
    def _has_a_trigger(self) -> Self:
        if not (self.cron or self.on_vintage_of or self.on_any_vintage):
            raise ValueError("give 'cron', 'on_vintage_of' or both")
        if bool(self.cron) != bool(self.time_zone):
            raise ValueError("'cron' and 'time_zone' go together")
        return self


class FiringDetail(FromRow):
    """`note` says why it failed or did not run. `call` is the state of its webhook."""

    id: int
    schedule_id: int
    trigger: Literal["cron", "vintage", "manual"]
    due_at: datetime
    created_at: datetime
    finished_at: datetime | None
    status: FiringStatus
    note: str
    run_id: int | None
    call: Literal["pending", "delivered", "failed"] | None
    call_attempts: int
    call_due: datetime | None
    call_note: str


class ScheduleDetail(BaseModel):
    id: int
    created_at: datetime
    definition: ScheduleDefinition
    version: int
    paused: bool
    next_times: list[datetime] = Field(description="The next five, in its time zone.")
    last_firing: FiringDetail | None


class ScheduleWithSecret(ScheduleDetail):
    secret: str = Field(description="Signs its webhooks. It is shown only now.")
