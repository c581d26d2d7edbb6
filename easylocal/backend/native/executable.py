"""A program's machine code: calling it, and moving it to and from the cache."""

import pickle
import traceback
from ctypes import c_int64
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.core.runtime import nrt, rtsys

from easylocal.backend import cache
from easylocal.backend.mirror import Mirror

__all__ = ["Executable", "OutOfRangeError", "bad_index_symbol", "environment_symbol"]


class OutOfRangeError(Exception):
    """Raised by machine code, which leaves the index and the size at `bad_index_symbol`."""


def bad_index_symbol(key: str) -> str:
    return f"easylocal_bad_index_{key}"


def environment_symbol(key: str) -> str:
    return f"easylocal_environment_{key}"


class Executable:
    """Machine code whose one argument is the address of a `Mirror`."""

    def __init__(self, key: str, result: CompileResult) -> None:
        self._key = key
        self._result = result
        result.library.codegen.set_env(environment_symbol(key), result.environment)

    @classmethod
    def load(cls, key: str) -> "Executable | None":
        """Return the cached code of the program with `key`, if there is any that works."""
        if (code := cache.read(_file(key))) is None:
            return None
        with global_compiler_lock:
            rtsys.initialize(cpu_target.target_context)
            try:
                parts = pickle.loads(code)
            except (AttributeError, ImportError):  # it returns a class that has moved
                return None
            return cls(key, CompileResult._rebuild(cpu_target.target_context, *parts))

    def store(self) -> None:
        if not self._result.library.has_dynamic_globals:  # those are addresses in this process
            cache.write(_file(self._key), numba.core.serialize.dumps(self._result._reduce()))

    def call(self, mirror: Mirror) -> Any:
        try:
            return _owned(self._result.entry_point(mirror.address))
        except OutOfRangeError as error:
            raise self._index_error(error).with_traceback(error.__traceback__) from None
        finally:
            mirror.read_back()

    @staticmethod
    def release(owner: int) -> None:
        """Give up one reference to memory that machine code allocated."""
        nrt.MemInfo(owner)  # takes the reference over, and dies at once

    def _index_error(self, error: OutOfRangeError) -> IndexError:
        engine = self._result.library.codegen._engine
        address = engine.get_global_value_address(bad_index_symbol(self._key))
        index, size = (c_int64 * 2).from_address(address)
        place = traceback.extract_tb(error.__traceback__)[-1]
        return IndexError(
            f"index {index} is out of bounds for size {size}, "
            f"in {error} ({place.filename}, line {place.lineno})"
        )


def _file(key: str) -> Path:
    processor = cpu_target.target_context.codegen().magic_tuple()
    return cache.cache_file(
        key, f"{numba.__version__} {llvmlite.__version__} {np.__version__} {processor}"
    )


def _owned(result: Any) -> Any:
    """Copy the arrays in a result, since one may be a view that keeps nothing alive."""
    if isinstance(result, tuple):
        return tuple.__new__(type(result), map(_owned, result))
    return result.copy() if isinstance(result, np.ndarray) else result
