"""Reads the matrices and texts of a MATLAB `.mat` file, of versions 4 to 7.

SciPy's reader is not used, because one damaged byte can crash the process that calls it.
"""

import struct
import zlib
from collections.abc import Iterator

import numpy as np

from macrodesk.arrays import Floats
from macrodesk.errors import DataError

MAX_UNPACKED_BYTES = 100_000_000
MAX_NUMBERS = 20_000_000
MAX_ELEMENTS = 200_000

# A matrix of real numbers, rows or cells of text, or None for anything else.
Variable = Floats | list[str] | None

_MATRIX, _COMPRESSED = 14, 15
_CELL, _CHARACTERS, _NUMERIC, _OPAQUE = 1, 4, range(6, 16), 17
_COMPLEX = 0x800
_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
    16: "u1",
    17: "u2",
    18: "u4",
}
_TYPES_OF_VERSION_4 = ("f8", "f4", "i4", "i2", "u2", "u1")
_OTHER_FORMATS = (b"MATLAB 7.3", b"# Created by Octave", b"Octave-1", b"\x1f\x8b", b"\x89HDF")


def read_variables(content: bytes, name: str) -> dict[str, Variable]:
    if content.startswith(_OTHER_FORMATS):
        raise DataError(f"{name} is in HDF5 or Octave's own format. Save it with the option -v7.")
    try:
        if 0 in content[:4]:
            return dict(_Reader(name, "<" if content[2:4] == b"\0\0" else ">").version_4(content))
        return dict(_Reader(name, {b"IM": "<", b"MI": ">"}[content[126:128]]).version_5(content))
    except (ValueError, LookupError, OverflowError, StopIteration, struct.error, zlib.error):
        raise DataError(f"{name} is not a MATLAB .mat file, or is damaged.") from None


def read_arrays(content: bytes, name: str) -> dict[str, Floats | None]:
    """None stands for anything but a matrix of real numbers."""
    variables = read_variables(content, name)
    return {key: None if isinstance(value, list) else value for key, value in variables.items()}


class _Reader:
    def __init__(self, name: str, byte_order: str) -> None:
        self._name, self._order = name, byte_order
        self._spare = {"bytes": MAX_UNPACKED_BYTES, "numbers": MAX_NUMBERS, "items": MAX_ELEMENTS}

    def version_4(self, content: bytes) -> list[tuple[str, Variable]]:
        variables: list[tuple[str, Variable]] = []
        at = 0
        while at < len(content):
            self._spend("items", 1)
            kind, rows, columns, imaginary, length = struct.unpack_from(
                f"{self._order}5I", content, at
            )
            start, dtype = at + 20 + length, self._order + _TYPES_OF_VERSION_4[kind // 10 % 10]
            numbers = np.frombuffer(content, dtype, rows * columns * (1 + imaginary), start)
            is_real = not (imaginary or kind % 10)
            name = content[at + 20 : start - 1].decode("ascii")
            variables.append((name, self._matrix(numbers, [rows, columns]) if is_real else None))
            at = start + numbers.nbytes
        return variables

    def version_5(self, content: bytes) -> list[tuple[str, Variable]]:
        variables = []
        for kind, body in self._elements(memoryview(content)[128:]):
            if kind == _COMPRESSED:
                stream = zlib.decompressobj()
                unpacked = stream.decompress(body, self._spare["bytes"] + 1)
                self._spend("bytes", len(unpacked))
                if not stream.eof:
                    raise ValueError
                kind, body = next(self._elements(memoryview(unpacked)))
            if kind != _MATRIX:
                raise ValueError
            variables.append(self._variable(body, opens_cells=True))
        return [(name, value) for name, value in variables if name]

    def _elements(self, data: memoryview) -> Iterator[tuple[int, memoryview]]:
        at = 0
        while at < len(data):
            self._spend("items", 1)
            kind, size = struct.unpack_from(f"{self._order}2I", data, at)
            start, step = at + 8, 8 + size + (-size % 8 if kind != _COMPRESSED else 0)
            # Up to four bytes fit in the tag itself.
            if kind >> 16:
                kind, size, start, step = kind & 0xFFFF, kind >> 16, at + 4, 8
            # Octave overstates the size of some texts, by less than their padding.
            if start + size > min(len(data) + 7 * (kind == _MATRIX), at + step):
                raise ValueError
            yield kind, data[start : start + size]
            at += step

    def _variable(self, body: memoryview, opens_cells: bool) -> tuple[str, Variable]:
        if not body:
            return "", None
        parts = self._elements(body)
        flags = int(self._numbers(*next(parts))[0])
        kind = flags & 0xFF
        shape = [] if kind == _OPAQUE else self._numbers(*next(parts))[:3].astype(int).tolist()
        name = bytes(next(parts)[1]).decode("ascii")
        if len(shape) != 2 or flags & _COMPLEX:
            return name, None
        if kind in _NUMERIC:
            return name, self._matrix(self._numbers(*next(parts)), shape)
        if kind == _CHARACTERS:
            codes = self._numbers(*next(parts))
            # Only names are wanted of texts, and those are short and in ASCII.
            if not 0 < codes.size == shape[0] * shape[1] <= MAX_ELEMENTS:
                return name, None
            rows = self._matrix(codes, shape).clip(0, 127).astype(np.uint8)
            self._spend("items", len(rows))
            return name, [row.tobytes().decode().strip() for row in rows]
        if kind == _CELL and opens_cells:
            cells = [self._variable(cell, opens_cells=False)[1] for _, cell in parts]
            texts = ["".join(cell) for cell in cells if isinstance(cell, list)]
            return name, texts if len(texts) == len(cells) else None
        return name, None

    def _numbers(self, kind: int, data: memoryview) -> Floats:
        return np.frombuffer(data, self._order + _TYPES[kind])

    def _matrix(self, numbers: Floats, shape: list[int]) -> Floats:
        self._spend("numbers", numbers.size)
        if numbers.size != shape[0] * shape[1]:
            raise ValueError
        with np.errstate(invalid="ignore"):
            return numbers.astype(np.float64).reshape(shape, order="F")

    def _spend(self, what: str, count: int) -> None:
        self._spare[what] -= count
        if self._spare[what] < 0:
            raise DataError(
                f"{self._name} is past the limit of {MAX_UNPACKED_BYTES // 10**6} MB unpacked, "
                f"{MAX_NUMBERS:,} numbers or {MAX_ELEMENTS:,} items. Save only what is needed."
            )
