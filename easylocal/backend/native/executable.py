"""A program's machine code: making it, and moving it to and from the cache."""

import io
import pickle
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from easylocal.backend import cache
from easylocal.backend.interface import Interface
from easylocal.backend.native import llvm
from easylocal.backend.program import Program
from easylocal.errors import CompileError

__all__ = ["Executable", "compile_program", "find_executable", "preload"]

_Entry = Callable[[int, int], None]
_loaded: dict[str, tuple[_Entry, bytes]] = {}
_declined: dict[str, tuple[str, ...]] = {}  # the causes, by key
_compiling = threading.Lock()


class Executable(NamedTuple):
    """Machine code, with an interface that refers to the classes and functions of `program`."""

    program: Program
    interface: Interface
    entry: _Entry


def _file(key: str) -> Path | None:
    return cache.cache_file(key, f"{llvm.toolchain()} {np.__version__}")


def preload(key: str) -> bool:
    """Load the machine code with `key` from the cache, and say whether there is any."""
    if key not in _loaded and (content := cache.read(_file(key))):
        code, interface = pickle.loads(content)
        _loaded[key] = llvm.load(code), interface
    return key in _loaded


def find_executable(program: Program) -> Executable | None:
    """Return the program's machine code from memory or from the cache, if it is there."""
    if not preload(program.key):
        return None
    entry, interface = _loaded[program.key]
    unpickler = _Unpickler(io.BytesIO(interface))
    unpickler.program = program
    return Executable(program, unpickler.load(), entry)


def compile_program(program: Program) -> Executable:
    """Compile `program` and cache the result, or raise a CompileError."""
    if program.key in _declined:
        raise CompileError(*_declined[program.key])
    try:
        code, interface = _compile(program)
    except CompileError as error:
        _declined[program.key] = error.args
        raise
    pickled = io.BytesIO()
    entry, pickler = llvm.load(code), _Pickler(pickled)
    pickler.program = program
    try:
        pickler.dump(interface)
    except (pickle.PicklingError, AttributeError, TypeError):  # then it serves this search alone
        return Executable(program, interface, entry)
    _loaded[program.key] = entry, pickled.getvalue()
    cache.write(_file(program.key), pickle.dumps((code, pickled.getvalue())))
    return Executable(program, interface, entry)


def _compile(program: Program) -> tuple[bytes, Interface]:
    import easylocal.backend.library  # noqa: F401 - registers what compiles
    from easylocal.backend.compiler.entry import translate

    try:
        with _compiling:
            text, interface = translate(program)
        return llvm.assemble(text), interface
    except (CompileError, MemoryError):
        raise
    except Exception as error:  # Python can still run the search
        raise CompileError(
            f"Cannot compile {program.name}: the compiler failed with {error!r:.300}. "
            "That is a fault of easylocal's, so please report it."
        ) from error


class _Pickler(pickle.Pickler):
    """Stores a plug-in's classes and functions by number, as they may have no name to import."""

    program: Program

    def persistent_id(self, thing: Any) -> int | None:
        return self.program.number_of(thing)


class _Unpickler(pickle.Unpickler):
    program: Program

    def persistent_load(self, number: int) -> Any:
        return self.program.met[number]
