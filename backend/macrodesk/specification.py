"""The base of settings that users write: immutable, and strict about names and numbers."""

import tomllib
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from macrodesk.errors import DataError


class Specification(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def from_toml(cls, text: str, name: str) -> Self:
        try:
            return cls.checked(name, **tomllib.loads(text))
        except tomllib.TOMLDecodeError as error:
            raise DataError(f"{name}: {error}") from None

    @classmethod
    def checked(cls, name: str, /, **fields: Any) -> Self:
        try:
            return cls.model_validate(fields)
        except ValidationError as error:
            raise DataError(f"{name}: {describe_problems(error.errors())}") from None


def describe_problems(problems: Any) -> str:
    """Pydantic's list of problems as one sentence that names each place."""
    by_place: dict[str, list[str]] = {}
    for problem in problems:
        steps = [str(part) for part in problem["loc"] if part != "body"]
        # The alternatives of a union each report under a name of Pydantic's own.
        place = ".".join(
            step for step in steps if not step.startswith(("constrained-", "literal["))
        )
        by_place.setdefault(place, []).append(problem["msg"].removeprefix("Value error, "))
    parts = [
        f"{place}: " * bool(place) + ", or ".join(messages).replace(", or Input should be", ", or")
        for place, messages in by_place.items()
    ]
    return "; ".join(parts[:5])
