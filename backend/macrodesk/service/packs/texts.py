"""The analysts' choice of sections, and their own text for any of them."""

from pydantic import BaseModel, Field
from sqlalchemy.orm import Session

from macrodesk.errors import MacrodeskError, suggestion
from macrodesk.pack.contents import SECTIONS, EditedText, Layout, digests_of, outdated, sections_of
from macrodesk.service.audit.log import record
from macrodesk.service.home import Home
from macrodesk.service.lookup import find
from macrodesk.service.packs.files import language_in
from macrodesk.service.packs.inputs import inputs_of, layout_of
from macrodesk.service.rounds.states import entries_of, require_draft
from macrodesk.service.rounds.tables import Round
from macrodesk.service.runs.tables import Run
from macrodesk.specification import Specification


class SectionText(BaseModel):
    """`made` is by the rules, and `text` the analysts' own. That `is_outdated` once the section's
    figures have changed."""

    key: str
    title: str
    is_shown: bool
    made: str
    text: str | None
    is_outdated: bool


class SectionEdit(Specification):
    """With no `text` it is made by the rules. Text that is sent unchanged stays outdated, if it is,
    until it `is_checked`."""

    key: str
    is_shown: bool = True
    text: str | None = Field(default=None, max_length=20_000)
    is_checked: bool = False


class LayoutEdit(Specification):
    """In their order. Those that are not listed follow, as they were."""

    sections: tuple[SectionEdit, ...] = Field(max_length=len(SECTIONS))
    edits: int | None = Field(
        default=None, description="As last read. If outdated, it answers 409."
    )


def texts_of(home: Home, session: Session, row: Round, language: str) -> list[SectionText]:
    inputs, layout = inputs_of(home, session, row), layout_of(row)
    made, own = sections_of(inputs, language_in(home, language)), layout.texts.get(language, {})
    stale = outdated(layout, digests_of(inputs)) if own else []
    return [
        SectionText(
            key=key,
            title=made[key].title,
            is_shown=key not in layout.hidden,
            made="\n".join(made[key].text),
            text=own[key].text if key in own else None,
            is_outdated=(language, key) in stale,
        )
        for key in dict.fromkeys([*layout.order, *made])
        if key in made
    ]


def edit_layout(home: Home, round_id: int, language: str, edit: LayoutEdit) -> None:
    language_in(home, language)
    for key in (each.key for each in edit.sections if each.key not in SECTIONS):
        raise MacrodeskError(f"A pack has no section '{key}'.{suggestion(key, SECTIONS)}")
    with home.database.reading() as session:
        row = require_draft(find(session, Round, round_id), edit.edits)
        seen, before, digests = row.edits, layout_of(row), digests_of(inputs_of(home, session, row))
    texts, listed = dict(before.texts.get(language, {})), [each.key for each in edit.sections]
    for each in edit.sections:
        earlier = texts.pop(each.key, None)
        if each.text is not None:
            fresh = EditedText(text=each.text, figures=digests.get(each.key, ""))
            texts[each.key] = (
                earlier if earlier and earlier.text == fresh.text and not each.is_checked else fresh
            )
    hidden = [e.key for e in edit.sections if not e.is_shown] + [
        k for k in before.hidden if k not in listed
    ]
    # A section that this round lacks keeps its place, for a round that has it.
    places = iter(dict.fromkeys([*listed, *(key for key in before.order if key in digests)]))
    order = [next(places) if key in digests or key in listed else key for key in before.order]
    layout = Layout(
        order=tuple(order), hidden=tuple(hidden), texts=before.texts | {language: texts}
    )
    with home.database.writing() as session:
        row = require_draft(find(session, Round, round_id), seen)
        row.layout, row.edits = layout.model_dump(mode="json"), seen + 1
        record(session, "round.changed", row.name, f"the pack of round {row.id}")


def text_obstacles(home: Home, session: Session, row: Round) -> list[str]:
    layout = layout_of(row)
    is_ready = all(
        "forecast" in find(session, Run, each.run_id).artifacts for each in entries_of(row)
    )
    if row.published_at or not (is_ready and any(layout.texts.values())):
        return []
    return [
        f"The figures of the pack's section '{key}' have changed since its text was edited "
        f"({language}). Check that text."
        for language, key in outdated(layout, digests_of(inputs_of(home, session, row)))
    ]
