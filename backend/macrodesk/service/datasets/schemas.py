from datetime import datetime

from pydantic import BaseModel

from macrodesk.service.lookup import FromRow


class SeriesSpan(BaseModel):
    name: str
    first_period: str | None
    last_period: str | None
    observations: int


class VintageBrief(FromRow):
    id: int
    dataset_id: int
    dataset_name: str
    number: int
    created_at: datetime
    file_name: str
    simulated: bool
    frequency: str
    first_period: str
    last_period: str


class VintageDetail(VintageBrief):
    series: list[SeriesSpan]


class DatasetDetail(FromRow):
    id: int
    name: str
    vintages: list[VintageBrief]
