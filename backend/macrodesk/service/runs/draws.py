"""Reads back a stored mode and chains. A field that the file lacks takes its default."""

from collections.abc import Mapping
from typing import Any

from macrodesk.bayes.metropolis import Chain
from macrodesk.bayes.mode import Mode
from macrodesk.service.artifacts import ArtifactStore


def load_mode(store: ArtifactStore, keys: Mapping[str, str]) -> Mode:
    fields = _fields(store, keys["mode"])
    return Mode(**fields | {"warnings": tuple(fields["warnings"].tolist())})


def load_chains(store: ArtifactStore, keys: Mapping[str, str], count: int) -> list[Chain]:
    return [Chain(**_fields(store, keys[f"chain_{i}"])) for i in range(count)]


def _fields(store: ArtifactStore, key: str) -> dict[str, Any]:
    stored = store.get_arrays(key)
    return {name: value if value.ndim else float(value) for name, value in stored.items()}
