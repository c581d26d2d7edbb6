"""A program's machine code: making it, and moving it to and from the cache."""

import io
import json
import pickle
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import MethodType
from typing import Any, NamedTuple

import numpy as np

from easylocal.backend import cache
from easylocal.backend.interface import Interface
from easylocal.backend.native import llvm
from easylocal.backend.program import Program
from easylocal.errors import CompileError

__all__ = [
    "Executable",
    "compile_into_cache",
    "compile_program",
    "file_of",
    "find_executable",
    "no_other_compiling",
    "preload",
]

_Entry = Callable[[int, int], None]
_loaded: dict[str, tuple[_Entry, bytes]] = {}
_declined: dict[str, tuple[str, ...]] = {}  # the causes, by key
_compiling = threading.Lock()
_METHOD_TYPE = -1  # the number of that class, which pickle cannot find by its name


class Executable(NamedTuple):
    """Machine code, with an interface that refers to the classes and functions of `program`."""

    program: Program
    interface: Interface
    entry: _Entry


class _CompilerFaultError(CompileError):
    """The compiler itself has failed, which another attempt may not."""


def file_of(key: str) -> Path | None:
    """Return the cache file of the program with `key`, or None if there is no cache."""
    return cache.cache_file(key, f"{llvm.toolchain()} {np.__version__}")


def preload(key: str) -> bool:
    """Load the machine code with `key` from the cache, and say whether there is any."""
    if key not in _loaded and (content := cache.read(file_of(key))):
        code, interface = pickle.loads(content)
        _loaded[key] = llvm.load(code), interface
    return key in _loaded


def find_executable(program: Program) -> Executable | None:
    """Return the program's machine code from memory or from the cache, if it is there.

    Raise a CompileError if it is known not to compile.
    """
    if preload(program.key):
        entry, interface = _loaded[program.key]
        unpickler = _Unpickler(io.BytesIO(interface))
        unpickler.program = program
        return Executable(program, unpickler.load(), entry)
    if (file := file_of(program.key)) and (causes := cache.read(cache.causes_file(file))):
        _declined[program.key] = json.loads(causes)
    if program.key in _declined:
        raise CompileError(*_declined[program.key])
    return None


def compile_program(program: Program) -> Executable:
    """Compile `program`, cache the result and load it, or raise a CompileError."""
    code, interface, pickled = compile_into_cache(program)
    entry = llvm.load(code)
    if pickled:
        _loaded[program.key] = entry, pickled
    return Executable(program, interface, entry)


def compile_into_cache(
    program: Program, on_translated: Callable[[], object] = lambda: None
) -> tuple[bytes, Interface, bytes | None]:
    """Return the object file of `program`, and its interface, also pickled if that is possible.

    `on_translated` is called once it is known to compile.
    """
    file = file_of(program.key)
    try:
        code, interface = _compile(program, on_translated)
    except CompileError as error:
        _declined[program.key] = error.args
        if file and not isinstance(error, _CompilerFaultError):
            cache.write(cache.causes_file(file), json.dumps(error.args).encode())
        raise
    pickler = _Pickler(pickled := io.BytesIO())
    pickler.program = program
    try:
        pickler.dump(interface)
    except (pickle.PicklingError, AttributeError, TypeError):  # then it serves this search alone
        return code, interface, None
    cache.write(file, pickle.dumps((code, pickled.getvalue())))
    return code, interface, pickled.getvalue()


@contextmanager
def no_other_compiling() -> Iterator[None]:
    """Keep other threads out of the compiler and of LLVM meanwhile."""
    with _compiling, llvm.LOCK:
        yield


def _compile(program: Program, on_translated: Callable[[], object]) -> tuple[bytes, Interface]:
    try:
        with _compiling:
            import easylocal.backend.library  # noqa: F401 - registers what compiles
            from easylocal.backend.compiler.entry import translate

            text, interface = translate(program)
        on_translated()
        return llvm.assemble(text), interface
    except (CompileError, MemoryError):
        raise
    except Exception as error:  # Python can still run the search
        raise _CompilerFaultError(
            f"Cannot compile {program.name}: the compiler failed with {error!r:.300}. "
            "That is a fault of easylocal's, so please report it."
        ) from error


class _Pickler(pickle.Pickler):
    """Stores a plug-in's classes and functions by number, as they may have no name to import."""

    program: Program

    def persistent_id(self, thing: Any) -> int | None:
        return _METHOD_TYPE if thing is MethodType else self.program.number_of(thing)


class _Unpickler(pickle.Unpickler):
    program: Program

    def persistent_load(self, number: int) -> Any:
        return MethodType if number == _METHOD_TYPE else self.program.met[number]
