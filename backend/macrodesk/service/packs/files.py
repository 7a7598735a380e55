"""A round's pack. A draft's is made anew each time, and a published one's only once."""

import io
import zipfile
from collections.abc import Callable
from functools import cached_property

from sqlalchemy import select
from sqlalchemy.orm import Session

from macrodesk.pack.contents import document_of
from macrodesk.pack.document import Document
from macrodesk.pack.formats import rendered
from macrodesk.pack.inputs import PackInputs
from macrodesk.pack.language import ENGLISH, Language, language_codes, language_of
from macrodesk.service.home import Home
from macrodesk.service.packs.inputs import inputs_of, layout_of
from macrodesk.service.packs.tables import PackFile
from macrodesk.service.rounds.pack import Pack
from macrodesk.service.rounds.tables import Round


def languages(home: Home) -> list[str]:
    return language_codes(home.folder / "locales")


def language_in(home: Home, code: str) -> Language:
    return language_of(code, home.folder / "locales")


class RoundPack:
    def __init__(self, home: Home, session: Session, row: Round) -> None:
        self._home, self._session, self._row = home, session, row
        self._numbers = Pack(home, session, row)

    def file_name(self, language: str, suffix: str) -> str:
        is_translated = language != ENGLISH and suffix != "xlsx"
        return self._numbers.file_stem + f"-{language}" * is_translated + f".{suffix}"

    def document(self, language: str) -> Document:
        def make() -> bytes:
            say = language_in(self._home, language)
            return document_of(self._inputs, say, layout_of(self._row)).model_dump_json().encode()

        return Document.model_validate_json(self._kept(language, "json", make))

    def file(self, language: str, suffix: str) -> bytes:
        language_in(self._home, language)
        if suffix == "xlsx":
            return self._kept(ENGLISH, suffix, self._numbers.xlsx)
        if suffix == "zip":
            return self._kept(language, suffix, lambda: self._archive(language))
        # It was published before packs had a layout, and its report stays as it was.
        if (
            (language, suffix) == (ENGLISH, "html")
            and self._row.published_at
            and self._row.layout is None
        ):
            return self._kept(language, suffix, self._numbers.html)
        return self._kept(language, suffix, lambda: rendered(self.document(language), suffix))

    @cached_property
    def _inputs(self) -> PackInputs:
        return inputs_of(self._home, self._session, self._row)

    def _archive(self, language: str) -> bytes:
        with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for suffix in ("html", "xlsx"):
                archive.writestr(self.file_name(language, suffix), self.file(language, suffix))
        return buffer.getvalue()

    def _kept(self, language: str, suffix: str, make: Callable[[], bytes]) -> bytes:
        if not self._row.published_at:
            return make()
        home, which = self._home, {"round_id": self._row.id, "language": language, "suffix": suffix}
        query = select(PackFile.artifact).filter_by(**which)
        with home.database.reading() as session:
            key = session.scalar(query)
        if key is None:
            made = home.artifacts.put(make())
            with home.database.writing() as session:
                if (key := session.scalar(query)) is None:
                    session.add(PackFile(**which, artifact=(key := made)))
        return home.artifacts.get(key)
