"""Files too large for the database, each named after its content and never changed."""

import hashlib
import io
import secrets
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from macrodesk.errors import MacrodeskError
from macrodesk.service.file_stores import file_store_at

_KEY_LENGTH = 64


def key_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def pack_arrays(arrays: Mapping[str, Any]) -> bytes:
    buffer = io.BytesIO()
    np.savez(buffer, allow_pickle=False, **arrays)
    return buffer.getvalue()


def unpack_fields(content: bytes) -> dict[str, Any]:
    """What `pack_arrays` took, with single values as Python's own."""
    with np.load(io.BytesIO(content), allow_pickle=False) as archive:
        return {name: value if value.ndim else value.item() for name, value in archive.items()}


class ArtifactStore:
    """A file counts only once a committed row holds its key, so none is seen half-written."""

    def __init__(self, root: Path | str) -> None:
        self._files = file_store_at(str(root))

    def put(self, content: bytes) -> str:
        key = key_of(content)
        self._files.write(_name(key), content)
        return key

    def put_undoably(self, content: bytes, undoing: ExitStack) -> str:
        """If it is new, it is discarded as `undoing` unwinds."""
        key = key_of(content)
        if not self.holds(key):
            undoing.callback(self.discard, key)
        return self.put(content)

    def discard(self, key: str) -> None:
        self._files.remove(_name(key))

    def get(self, key: str) -> bytes:
        content = self._files.read(_name(key)) or b""
        if key_of(content) != key:
            raise MacrodeskError(f"The stored file {key} is missing or damaged. Restore it.")
        return content

    def put_arrays(self, arrays: Mapping[str, Any]) -> str:
        return self.put(pack_arrays(arrays))

    def get_arrays(self, key: str) -> dict[str, Any]:
        with np.load(io.BytesIO(self.get(key)), allow_pickle=False) as archive:
            return dict(archive)

    def put_checkpoint(self, name: str, content: bytes) -> None:
        """Unlike an artifact, it replaces the last of its name, and may be deleted at any time."""
        self._files.write(f"checkpoints/{name}", key_of(content).encode() + content)

    def get_checkpoint(self, name: str) -> bytes | None:
        stored = self._files.read(f"checkpoints/{name}") or b""
        key, content = stored[:_KEY_LENGTH], stored[_KEY_LENGTH:]
        return content if key == key_of(content).encode() else None

    def discard_checkpoint(self, name: str) -> None:
        self._files.remove(f"checkpoints/{name}")

    def holds(self, key: str) -> bool:
        return self._files.holds(_name(key))

    def require_writable(self) -> None:
        self._files.write(name := f"checkpoints/probe-{secrets.token_hex(4)}", b"")
        self._files.remove(name)


class StoredArrays(Mapping[str, Mapping[str, Any]]):
    """Sets of arrays by their names in `keys`. Each is read only when it is asked for."""

    def __init__(self, store: ArtifactStore, keys: Mapping[str, str]) -> None:
        self._store, self._keys = store, keys

    def __getitem__(self, name: str) -> dict[str, Any]:
        return unpack_fields(self._store.get(self._keys[name]))

    def __contains__(self, name: object) -> bool:
        return name in self._keys

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)


def _name(key: str) -> str:
    return f"{key[:2]}/{key}"
