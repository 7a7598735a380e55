import base64
from datetime import datetime
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from macrodesk.families.outline import Outline
from macrodesk.language.companions import plain_name
from macrodesk.language.source import MAX_CHARACTERS
from macrodesk.service.lookup import FromRow, Name
from macrodesk.specification import Specification

MAX_FILES = 200


class ModelFile(Specification):
    """A file that the model names, as by `@#include`. Send a binary one as base64."""

    name: Name
    content: str
    encoding: Literal["text", "base64"] = "text"

    @model_validator(mode="after")
    def _can_be_decoded(self) -> Self:
        try:
            self.decoded()
        except ValueError:
            raise ValueError(f"the content of '{self.name}' is not valid {self.encoding}") from None
        return self

    def decoded(self) -> bytes:
        if self.encoding == "base64":
            return base64.b64decode(self.content, validate=True)
        return self.content.encode()


class NewVersion(Specification):
    """`text` is a Dynare model file, an equation system or an autoregression's TOML."""

    name: Name
    text: str = Field(max_length=MAX_CHARACTERS)
    recipe: str | None = Field(default=None, max_length=MAX_CHARACTERS)
    files: list[ModelFile] = Field(default_factory=list, max_length=MAX_FILES)

    @field_validator("files")
    @classmethod
    def _names_differ(cls, files: list[ModelFile]) -> list[ModelFile]:
        names = [plain_name(file.name) for file in files]
        for name in names:
            if names.count(name) > 1:
                raise ValueError(f"two files are named '{name}'")
        return sorted(files, key=lambda file: file.name)


class VersionBrief(FromRow):
    id: int
    model_id: int
    name: str
    title: str
    number: int
    created_at: datetime
    outline: Outline


class VersionDetail(VersionBrief):
    text: str
    recipe: str | None
    files: list[ModelFile]


class ModelDetail(FromRow):
    id: int
    name: str
    title: str
    is_shipped: bool
    versions: list[VersionBrief]
