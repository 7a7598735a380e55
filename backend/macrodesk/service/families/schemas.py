from typing import Literal, Self

from pydantic import BaseModel, Field

from macrodesk.families.family import Family


class FamilyBrief(BaseModel):
    """`results` are stored with each estimation, and `analyses` are worked out on request."""

    kind: str
    title: str
    suffix: str = Field(description="Of its model files. Without one, it is asked for by `form`.")
    sampling: Literal["chains", "draws", "none"]
    results: list[str]
    analyses: list[str]
    conditioning: Literal["shocks", "instruments"]
    looks_forward: bool
    supports: list[str] = Field(description="Among history, near_term and regime.")

    @classmethod
    def of(cls, family: Family) -> Self:
        return cls.model_validate(family, from_attributes=True)


class FormField(BaseModel):
    """One setting, with the control that suits it. `options` are a choice's, or the words that may
    stand for a number. It applies only `when` other settings have one of these values."""

    key: str
    label: str
    kind: Literal["number", "list", "text", "choice", "flag", "names", "by_name", "models"]
    usual: str | bool
    hint: str
    options: dict[str, str]
    ordered: bool
    when: dict[str, list[str | None]]


class FamilyDetail(FamilyBrief):
    description: str
    base: str = Field(description="The kind of model that it must be built on, if any.")
    is_benchmark: bool
    usual_horizon: int
    has_form: bool
    fields: list[FormField]
    suggested: dict[str, int | float | str]
