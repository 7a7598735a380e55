"""The other files that a model file may name: those in its folder, or those uploaded with it."""

import posixpath
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from macrodesk.errors import ModelError

MAX_BYTES = 20_000_000


@dataclass(frozen=True)
class Uploads:
    """A name is only ever a key, so it cannot reach the disk."""

    files: Mapping[str, bytes] = field(default_factory=dict)

    def read(self, name: str) -> bytes | None:
        return self.files.get(plain_name(name))

    def missing(self, name: str) -> str:
        return f"'{name[:200]}' is not among the files uploaded with the model."


@dataclass(frozen=True)
class Folder:
    path: Path

    def read(self, name: str) -> bytes | None:
        path = self.path / plain_name(name)
        try:
            if not path.is_file():
                return None
            if path.stat().st_size > MAX_BYTES:
                raise ModelError(f"{name} is larger than the limit of {MAX_BYTES // 10**6} MB.")
            return path.read_bytes()
        except OSError as error:
            raise ModelError(f"Cannot read {name[:200]}: {error.strerror}.") from None

    def missing(self, name: str) -> str:
        return f"there is no file '{name[:200]}' in the model's folder."


Companions = Uploads | Folder


def plain_name(name: str) -> str:
    """Files written on Windows use backslashes."""
    return posixpath.normpath(name.replace("\\", "/"))
