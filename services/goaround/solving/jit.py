"""How kernels are compiled."""

from collections.abc import Callable
from pathlib import Path
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any, TypeVar, cast

import numba

from goaround.solving import store

_F = TypeVar("_F", bound=Callable[..., Any])
_M = TypeVar("_M", bound=ModuleType)


def entry(function: _F) -> _F:
    """A kernel that Python calls. Its machine code is kept between runs."""
    before = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(store.folder(Path(function.__code__.co_filename).parent))
    try:
        return cast(_F, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    finally:
        numba.config.CACHE_DIR = before


def borrowed(module: _M, compiler: Callable[[Any], Any]) -> _M:
    """A module of plain functions that call each other, as copies that compiled code can call."""
    names = dict(vars(module))
    for name, plain in vars(module).items():
        if isinstance(plain, FunctionType) and plain.__module__ == module.__name__:
            copy = FunctionType(plain.__code__, names, name)
            copy.__annotations__ = plain.__annotations__
            names[name] = compiler(copy)
    return cast(_M, SimpleNamespace(**names))


def kernel(function: _F) -> _F:
    """A kernel that only other kernels call. With no wrappers it compiles in half the time."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
    return cast(_F, numba.njit(**options)(function))
