"""A pack's sections in the analysts' order, with any text of their own."""

import hashlib
from collections.abc import Callable, Mapping

from babel.numbers import get_decimal_symbol, get_group_symbol
from pydantic import Field

from macrodesk.pack import outlook, risks
from macrodesk.pack.document import Document, Grid, PackSection, Text
from macrodesk.pack.inputs import PackInputs
from macrodesk.pack.language import ENGLISH, Language
from macrodesk.pack.writer import Writer
from macrodesk.specification import Specification


def _notes(w: Writer) -> PackSection | None:
    text = paragraphs(w.inputs.notes)
    return PackSection(key="notes", title=w.say("Notes"), text=text) if text else None


SECTIONS: dict[str, Callable[[Writer], PackSection | None]] = {
    "outlook": outlook.outlook,
    "notes": _notes,
    "starting_point": outlook.starting_point,
    "assumptions": outlook.assumptions,
    "baseline": outlook.baseline,
    "changes": outlook.changes,
    "scenarios": risks.scenarios,
    "judgement": risks.judgement,
    "track_record": risks.track_record,
    "annex": risks.annex,
}


class EditedText(Specification):
    """`figures` is the digest of its section as it was when this was written."""

    text: Text = Field(max_length=20_000)
    figures: str


class Layout(Specification):
    """`texts` are by language and section."""

    order: tuple[str, ...] = tuple(SECTIONS)
    hidden: tuple[str, ...] = ()
    texts: dict[str, dict[str, EditedText]] = Field(default_factory=dict)


def sections_of(inputs: PackInputs, say: Language) -> dict[str, PackSection]:
    """As the rules make them. One with nothing to say is missing."""
    writer = Writer(inputs, say)
    return {key: found for key, make in SECTIONS.items() if (found := make(writer))}


def digests_of(inputs: PackInputs) -> dict[str, str]:
    """Of each section's figures as they are printed, so that rounding alone changes none."""
    found = {}
    for key, section in sections_of(inputs, Language(ENGLISH, {})).items():
        tables = [each.rows for each in section.parts if isinstance(each, Grid)]
        found[key] = hashlib.sha256(repr((section.text, tables)).encode()).hexdigest()[:16]
    return found


def outdated(layout: Layout, digests: Mapping[str, str]) -> list[tuple[str, str]]:
    """The language and section of each text that is shown, and whose figures have changed."""
    return [
        (language, key)
        for language, texts in layout.texts.items()
        for key, each in texts.items()
        if key in digests and key not in layout.hidden and each.figures != digests[key]
    ]


def document_of(inputs: PackInputs, say: Language, layout: Layout | None = None) -> Document:
    layout, made = layout or Layout(), sections_of(inputs, say)
    texts = layout.texts.get(say.code, {})
    stale = outdated(layout, digests_of(inputs)) if texts else []
    sections = []
    for key in (
        k for k in dict.fromkeys([*layout.order, *made]) if k in made and k not in layout.hidden
    ):
        section = made[key]
        if key in texts:
            flag = [say("This text was written for figures that have since changed.")] * (
                (say.code, key) in stale
            )
            section = section.model_copy(
                update={"text": paragraphs(texts[key].text), "caveats": flag + section.caveats}
            )
        sections.append(section)
    marks = {
        "Draft": inputs.is_draft,
        "Simulated data": inputs.is_simulated,
        "Not converged": not inputs.is_converged,
    }
    subtitle = say("Forecast for the policy committee")
    return Document(
        language=say.code,
        bank=inputs.bank.model_copy(
            update={"name": inputs.bank.names.get(say.code) or inputs.bank.name}
        ),
        title=inputs.name,
        subtitle=f"{subtitle} · {say.date(inputs.published)}" if inputs.published else subtitle,
        mark=" · ".join(say(mark) for mark, holds in marks.items() if holds),
        contents=say("Contents"),
        decimal=get_decimal_symbol(say.code),
        thousands=get_group_symbol(say.code),
        sections=sections,
    )


def paragraphs(text: str) -> list[str]:
    return [line.strip() for line in text.splitlines() if line.strip()]
