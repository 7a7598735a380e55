"""`pack`: a stored round's pack, as a file."""

from pathlib import Path

from sqlalchemy import select

from macrodesk.cli.home import opened, require_stored
from macrodesk.errors import MacrodeskError, suggestion
from macrodesk.files import write_together
from macrodesk.service.packs.files import RoundPack
from macrodesk.service.rounds.states import last_published
from macrodesk.service.rounds.tables import Round


def write_round_pack(
    folder: Path, name: str, language: str, suffixes: list[str], out: Path
) -> None:
    require_stored(folder)
    with opened(folder) as home, home.database.reading() as session:
        rounds = list(session.scalars(select(Round)))
        known = {str(row.id): row for row in rounds} | {row.name: row for row in rounds}
        if (row := (known | {"latest": last_published(session)}).get(name)) is None:
            hint = " None is published yet." if name == "latest" else suggestion(name, known)
            raise MacrodeskError(f"There is no round '{name}'.{hint}")
        pack = RoundPack(home, session, row)
        files = {pack.file_name(language, each): pack.file(language, each) for each in suffixes}
    write_together(out, files)
    print("\n".join(str(out / each) for each in files))
