"""Decorators that compile a function with Numba and keep the result on disk."""

import hashlib
import os
import tempfile
import threading
import warnings
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

_configuring = threading.Lock()


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays."""
    return _compile(function)


def inner_kernel(function: Function) -> Function:
    """Compile a function that allocates nothing, so calls skip reference counting."""
    return _compile(function, _nrt=False)


def _compile(function: Function, **options: Any) -> Function:
    with _configuring:
        shared_folder = numba.config.CACHE_DIR
        folder = numba.config.CACHE_DIR = _cache_folder(shared_folder)
        try:
            # Fused multiply-add is the only liberty taken: NaN and infinity keep their meaning.
            compiled = numba.njit(
                cache=_is_writable(folder), error_model="numpy", fastmath={"contract"}, **options
            )(function)
        finally:
            numba.config.CACHE_DIR = shared_folder
    return cast(Function, compiled)


@cache
def _cache_folder(chosen: str) -> str:
    """A folder named after the source of all kernels.

    Numba notices only changes to a kernel's own file. After an upgrade it would go on running
    the old code of the kernels that this one calls.
    """
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        source = path.read_bytes()
        if path.parent.name == "compiled" or b"compiled.jit import" in source:
            digest.update(source)
    user_cache = os.environ.get("XDG_CACHE_HOME") or Path("~/.cache").expanduser()
    return str(Path(chosen or user_cache) / "macrodesk" / digest.hexdigest()[:16])


@cache
def _is_writable(folder: str) -> bool:
    """Numba would otherwise turn to folders that outlive an upgrade, or refuse to compile."""
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        warnings.warn(
            f"Compiled code cannot be kept in {folder} ({error.strerror}), so every start "
            "compiles it again. Set XDG_CACHE_HOME to a folder that can be written.",
            stacklevel=1,
        )
        return False
    return True
