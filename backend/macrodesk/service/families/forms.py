"""A family's settings as the fields of a form, from their JSON schema."""

from collections.abc import Iterator
from typing import Any

from macrodesk.families.form import Form, Shown
from macrodesk.service.families.schemas import FormField


def fields_of(form: type[Form]) -> list[FormField]:
    schemas, fields = form.model_json_schema()["properties"], []
    for key, field in form.model_fields.items():
        if key == "kind":
            continue
        plain = Shown(key.replace("_", " ").capitalize(), hint=field.description or "")
        shown = next((each for each in field.metadata if isinstance(each, Shown)), plain)
        if shown.in_text:
            continue
        parts = list(_parts(schemas[key]))
        words = [word for part in parts for word in part.get("enum", [part.get("const")]) if word]
        kind = _control({part.get("type") for part in parts}, bool(words), shown)
        fields.append(
            FormField.model_validate(
                {
                    "key": key,
                    "label": shown.label,
                    "kind": kind,
                    "usual": shown.usual or _usual(field.default),
                    "hint": shown.hint,
                    "options": shown.labels or {w: w if kind == "choice" else "" for w in words},
                    "ordered": shown.ordered,
                    "when": shown.when,
                }
            )
        )
    return fields


def _parts(schema: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """It, its alternatives, and those of its items."""
    yield schema
    for part in (*schema.get("anyOf", ()), *filter(None, [schema.get("items")])):
        yield from _parts(part)


def _control(types: set[str | None], has_words: bool, shown: Shown) -> str:
    if "array" in types:
        return "models" if shown.models else "names" if shown.series else "list"
    for name, control in (("object", "by_name"), ("boolean", "flag")):
        if name in types:
            return control
    if types & {"number", "integer"}:
        return "number"
    return "choice" if has_words else "text"


def _usual(default: object) -> str | bool:
    if isinstance(default, tuple):
        return " ".join(str(getattr(each, "name", each)) for each in default)
    if isinstance(default, bool | str):
        return default
    return f"{default:g}" if isinstance(default, int | float) else ""
