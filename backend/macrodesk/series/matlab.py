"""Reads MATLAB's files: `.mat` arrays, and `.m` files that only list numbers."""

import io
import re
import warnings
from typing import Any

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import DataError

_VECTOR = re.compile(r"([A-Za-z]\w*)\s*=\s*(?:\[([^\]]*)\]'?|([^\s;\[]+))[\s;]*")
_DATING = re.compile(r"^\s*\w+__\s*=.*$", re.MULTILINE)


def read_variables(content: bytes, name: str) -> dict[str, Any]:
    from scipy.io import loadmat

    if content.startswith((b"MATLAB 7.3", b"# Created by Octave", b"Octave-1", b"\x1f\x8b")):
        raise DataError(f"{name} is in HDF5 or Octave's own format. Save it with the option -v7.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            variables = loadmat(io.BytesIO(content))
    # SciPy has no one kind of error for a damaged file.
    except Exception:
        raise DataError(f"{name} is not a MATLAB .mat file, or is damaged.") from None
    return {key: value for key, value in variables.items() if not key.startswith("__")}


def numbers_of(value: Any) -> Floats | None:
    """None for anything but a matrix of real numbers."""
    is_matrix = isinstance(value, np.ndarray) and value.dtype.kind in "fiub" and value.ndim == 2
    return value.astype(np.float64) if is_matrix else None


def read_arrays(content: bytes, name: str) -> dict[str, Floats | None]:
    return {key: numbers_of(value) for key, value in read_variables(content, name).items()}


def read_listed_vectors(content: bytes, name: str) -> dict[str, Floats | None]:
    """`NAME = [1; 2; ...];` and nothing else."""
    text = re.sub(r"%.*|\.\.\.", "", "\n".join(content.decode("latin-1").splitlines()))
    text = _DATING.sub("", text.removeprefix("\xef\xbb\xbf"))
    arrays: dict[str, Floats | None] = {}
    position = len(text) - len(text.lstrip())
    while position < len(text):
        found = _VECTOR.match(text, position)
        try:
            if found is None:
                raise ValueError
            lines = re.split(r"[;\n]", found[2] or found[3] or "")
            rows = [row for line in lines if (row := line.replace(",", " ").split())]
            arrays[found[1]] = np.array(rows, dtype=np.float64, ndmin=2)
        except ValueError:
            line = text.count("\n", 0, position) + 1
            raise DataError(
                f"{name}, line {line}: this is MATLAB code, which is not run. Only lists of "
                "numbers are read. Save the series as CSV, Excel or .mat."
            ) from None
        position = found.end()
    return arrays
