"""Files too large for the database, each named after its content and never changed."""

import hashlib
import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from macrodesk.errors import MacrodeskError
from macrodesk.files import write_together


class ArtifactStore:
    """A file counts only once a committed row holds its key, so none is seen half-written."""

    def __init__(self, root: Path) -> None:
        self._root = root

    def put(self, content: bytes) -> str:
        key = hashlib.sha256(content).hexdigest()
        write_together(self._root / key[:2], {key: content})
        return key

    def get(self, key: str) -> bytes:
        try:
            content = (self._root / key[:2] / key).read_bytes()
        except FileNotFoundError:
            content = b""
        if hashlib.sha256(content).hexdigest() != key:
            raise MacrodeskError(f"The stored file {key} is missing or damaged. Restore it.")
        return content

    def put_arrays(self, arrays: Mapping[str, Any]) -> str:
        buffer = io.BytesIO()
        np.savez(buffer, allow_pickle=False, **arrays)
        return self.put(buffer.getvalue())

    def get_arrays(self, key: str) -> dict[str, Any]:
        with np.load(io.BytesIO(self.get(key)), allow_pickle=False) as archive:
            return dict(archive)
