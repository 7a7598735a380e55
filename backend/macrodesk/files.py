"""Writing files so that a reader sees all of one, or none of it."""

import errno
import os
import secrets
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path


def write_together(folder: Path, files: Mapping[str, bytes]) -> None:
    """No file takes its name until every one is on disk."""
    folder.mkdir(parents=True, exist_ok=True)
    drafts = {name: folder / f".{name}.{secrets.token_hex(4)}.partial" for name in files}
    try:
        for name, draft in drafts.items():
            with draft.open("xb") as file:
                file.write(files[name])
                file.flush()
                os.fsync(file.fileno())
        for name, draft in drafts.items():
            draft.replace(folder / name)
        _keep_names(folder)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def _keep_names(folder: Path) -> None:
    """Or a power cut could undo the renaming. Not every file system lets a folder be synced."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def is_full(error: BaseException) -> bool:
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
