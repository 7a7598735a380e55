"""Reads a MATLAB `.m` file that only lists numbers."""

import re

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import DataError

_VECTOR = re.compile(r"([A-Za-z]\w*)\s*=\s*(?:\[([^\]]*)\]'?|([^\s;\[]+))[\s;]*")
_DATING = re.compile(r"^\s*\w+__\s*=.*$", re.MULTILINE)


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
