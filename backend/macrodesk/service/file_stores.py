"""Where stored files lie: in a folder, or at an address that fsspec opens, such as s3://."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Protocol

from macrodesk.errors import MacrodeskError
from macrodesk.files import is_full, write_together


class StoreAwayError(OSError):
    """Any failure but a full disk. It may pass."""


class FileStore(Protocol):
    """A file appears whole or not at all. Every failure is an `OSError`."""

    def read(self, name: str) -> bytes | None: ...
    def write(self, name: str, content: bytes) -> None: ...
    def holds(self, name: str) -> bool: ...
    def remove(self, name: str) -> None: ...


def file_store_at(address: str) -> FileStore:
    if "://" in address and not address.startswith("file://"):
        return Remote(address)
    return Folder(Path(address.removeprefix("file://")).expanduser().absolute())


class Folder:
    def __init__(self, root: Path) -> None:
        self._root = root

    def read(self, name: str) -> bytes | None:
        with _explaining(), suppress(FileNotFoundError):
            return (self._root / name).read_bytes()
        return None

    def write(self, name: str, content: bytes) -> None:
        path = self._root / name
        with _explaining():
            write_together(path.parent, {path.name: content})

    def holds(self, name: str) -> bool:
        return (self._root / name).exists()

    def remove(self, name: str) -> None:
        (self._root / name).unlink(missing_ok=True)


class Remote:
    """An object store, where an upload counts only once it is complete."""

    def __init__(self, address: str) -> None:
        import fsspec

        self._address = address.rstrip("/")
        self._opened: dict[int, Any] = {}
        try:
            fsspec.get_filesystem_class(address.partition("://")[0])
        except (ImportError, ValueError) as error:
            raise MacrodeskError(
                f"MACRODESK_ARTIFACTS_URL cannot be opened: {error}. For s3://, install Macrodesk "
                "with its 's3' extra."
            ) from None

    def read(self, name: str) -> bytes | None:
        with self._at(name) as (store, path), suppress(FileNotFoundError):
            return bytes(store.cat_file(path))
        return None

    def write(self, name: str, content: bytes) -> None:
        with self._at(name) as (store, path):
            store.pipe_file(path, content)

    def holds(self, name: str) -> bool:
        with self._at(name) as (store, path):
            return bool(store.exists(path))

    def remove(self, name: str) -> None:
        with self._at(name) as (store, path), suppress(FileNotFoundError):
            store.rm_file(path)

    @contextmanager
    def _at(self, name: str) -> Iterator[tuple[Any, str]]:
        import fsspec

        with _explaining():
            # No connection survives a fork, and other processes' writes would outdate a cache.
            if os.getpid() not in self._opened:
                self._opened[os.getpid()] = fsspec.url_to_fs(
                    self._address, use_listings_cache=False, skip_instance_cache=True
                )
            store, root = self._opened[os.getpid()]
            yield store, f"{root}/{name}"


@contextmanager
def _explaining() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if is_full(error):
            raise
        raise StoreAwayError(f"The store of files failed: {error}") from error
