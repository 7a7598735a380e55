"""The families that are known, by their `kind`."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from itertools import chain

from macrodesk.errors import DataError
from macrodesk.families.family import Family

DEFAULT_KIND = "dsge"
# Each has `FAMILIES` in its family.py. They load in turn, so a command imports only what it needs.
_FOLDERS = (
    "dsge",
    "dsge_var",
    "calibrated",
    "autoregression",
    "equation_system",
    "trend_inflation",
    "trend_bvar",
    "arima",
    "pool",
    "oil_exporter_qpm",
    "nowcast",
    "inflation_components",
)
_added: list[Family] = []


def families() -> Iterator[Family]:
    for folder in _FOLDERS:
        yield from _in_folder(folder)
    yield from _added


def _in_folder(folder: str) -> list[Family]:
    return list(import_module(f"macrodesk.families.{folder}.family").FAMILIES)


def family_of(kind: str) -> Family:
    # Most folders have their family's name, which saves loading the others.
    for family in chain(_in_folder(kind) if kind in _FOLDERS else (), families()):
        if family.kind == kind:
            return family
    raise DataError(
        f"'{kind}' is no kind of model. Choose {', '.join(f.kind for f in families())}."
    )


def named_kinds() -> dict[str, Family]:
    """Those that are asked for by name and settings, and have no model file of their own."""
    return {family.kind: family for family in families() if not family.suffix}


def titles() -> dict[str, str]:
    return {kind: family.title for kind, family in named_kinds().items()}


@contextmanager
def registered(family: Family) -> Iterator[Family]:
    """Makes known, in this process, a family that is defined outside the package."""
    if any(family.kind == other.kind for other in families()):
        raise ValueError(f"There is already a family '{family.kind}'.")
    _added.append(family)
    try:
        yield family
    finally:
        _added.remove(family)
