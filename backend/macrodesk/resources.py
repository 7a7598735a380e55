"""Folders that ship with the package: inside it in a wheel, at the top of a checkout otherwise."""

from pathlib import Path


def _shipped(name: str) -> Path:
    package = Path(__file__).parent
    return package / name if (package / name).is_dir() else package.parents[1] / name


SEED_DATA = _shipped("seed_data")
MIGRATIONS = _shipped("migrations")
DOCS = _shipped("docs")
