"""The numbers that MATLAB's `load` would take from a file beside the model."""

import re
from pathlib import PurePosixPath

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import ModelError
from macrodesk.language.companions import Companions, plain_name
from macrodesk.series.mat_file import read_arrays

_PLAIN_LOAD = re.compile(
    r"""\s*load(?:\s*\(\s*['"](?P<quoted>[^'"]+)['"]\s*\)|\s+'?(?P<bare>[^\s'(]+)'?)\s*"""
)


def load_values(code: str, companions: Companions, target: str) -> dict[str, Floats | None]:
    """By name, or by `target.field`. None stands for anything but an array of numbers."""
    found = _PLAIN_LOAD.fullmatch(code)
    if found is None:
        raise ModelError("only the plain form, with one file name, is followed.")
    name = found["quoted"] or found["bare"]
    path = PurePosixPath(plain_name(name))
    name = name if path.suffix else f"{name}.mat"
    content = companions.read(name)
    if content is None:
        raise ModelError(companions.missing(name))
    if name.lower().endswith(".mat"):
        prefix = f"{target}." if target else ""
        return {prefix + key: array for key, array in read_arrays(content, name).items()}
    lines = (line.partition("%")[0] for line in content.decode(errors="replace").splitlines())
    rows = [row for line in lines if (row := re.findall(r"[^\s,;]+", line))]
    try:
        return {target or path.stem: np.array(rows, dtype=np.float64, ndmin=2)}
    except ValueError:
        raise ModelError(f"{name} is not a table of numbers.") from None
