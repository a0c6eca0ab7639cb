"""How kernels are compiled and cached."""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered so that they vectorise, but a NaN must still come out as a NaN.
FAST_MATH = {"reassoc", "contract", "nsz", "arcp"}
_OPTIONS = {"error_model": "numpy", "fastmath": FAST_MATH, "forceinline": True, "_nrt": False}


def inlined(function: Function) -> Function:
    """A part of a kernel. It compiles far sooner than a kernel of its own, as Python needs no way into it."""
    return cast(Function, register_jitable(no_cfunc_wrapper=True, **_OPTIONS)(function))


def kernel(function: Function) -> Function:
    """Compile on first use: serial, free of the GIL, and with no reference counting on array views."""
    compiled = numba.njit(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(function)
    users_folder = numba.config.CACHE_DIR
    # With nowhere to write, compile in every process.
    with suppress(OSError, RuntimeError):
        numba.config.CACHE_DIR = _cache_folder(users_folder, Path(function.__code__.co_filename).parent)
        if os.access(numba.config.CACHE_DIR, os.W_OK):
            compiled.enable_caching()
    numba.config.CACHE_DIR = users_folder
    return cast(Function, compiled)


@cache
def _cache_folder(users_folder: str, package: Path) -> str:
    """A folder named after all of a package's sources, as Numba misses a change to a callee in another file.

    A kernel may therefore call only kernels of its own package, or of this one.
    """
    digest = hashlib.sha256()
    for source in sorted({*Path(__file__).parent.glob("*.py"), *package.glob("*.py")}):
        digest.update(source.read_bytes())
    folder = Path(users_folder or platformdirs.user_cache_dir("cfsverify")) / digest.hexdigest()[:16]
    folder.mkdir(parents=True, exist_ok=True)
    return str(folder)
