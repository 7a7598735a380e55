"""The type of a field that holds the settings of any family."""

from functools import lru_cache, reduce
from operator import or_
from typing import Annotated, Any

from pydantic import Field, GetCoreSchemaHandler, GetPydanticSchema, TypeAdapter
from pydantic_core import core_schema

from macrodesk.families.form import Form
from macrodesk.families.registry import families


def _every_form() -> tuple[type[Form], ...]:
    return tuple(family.form for family in families() if family.form)


def _union(forms: tuple[type[Form], ...]) -> Any:
    return Annotated[reduce(or_, forms), Field(discriminator="kind")]


@lru_cache(maxsize=4)
def _adapter(forms: tuple[type[Form], ...]) -> TypeAdapter[Form]:
    return TypeAdapter(_union(forms))


def _any_form_schema(_: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
    """It is described by the families known at import, and checked against those known now."""
    return core_schema.no_info_wrap_validator_function(
        lambda value, _: _adapter(_every_form()).validate_python(value),
        handler.generate_schema(_union(_every_form())),
        serialization=core_schema.simple_ser_schema("any"),
    )


AnyForm = Annotated[Form, GetPydanticSchema(_any_form_schema)]
