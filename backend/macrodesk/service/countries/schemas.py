from datetime import datetime

from pydantic import BaseModel, Field

from macrodesk.country.definition import Country
from macrodesk.service.lookup import Id, Name
from macrodesk.specification import Specification


class Vocabulary(BaseModel):
    """The title of each role and of each form. Several series may play a `shared` role, and one
    in a `seasonal` role may be adjusted or not."""

    roles: dict[str, str]
    needed: list[str]
    shared: list[str]
    seasonal: list[str]
    forms: dict[str, str]


class ProposalRequest(Specification):
    """For the latest vintages of these datasets. `roles` settles a role's series by name, with
    none for no series. `forms` is by role or by series."""

    datasets: list[Name] = Field(min_length=1, max_length=30)
    roles: dict[str, list[str]] = Field(default_factory=dict)
    forms: dict[str, str] = Field(default_factory=dict)


class CountryModel(BaseModel):
    """A model on the country's series or, with no `version_id`, the `reason` that there is none."""

    name: str
    version_id: Id | None = None
    model_id: Id | None = None
    reason: str = ""


class CountryDetail(BaseModel):
    """To forecast it, estimate the first of its `models` on `vintage_id`, the latest of the dataset
    that has its GDP."""

    id: int
    number: int
    created_at: datetime
    author: str
    country: Country
    models: list[CountryModel]
    vintage_id: int | None
    is_sample: bool
