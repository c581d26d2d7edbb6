"""The functions and methods of Python's that have a compiled version. All others are declined.

A version is either an `Intrinsic`, which writes LLVM instructions, or a function of the library,
which is plain Python that the compiler compiles like a plug-in's.
"""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

__all__ = [
    "Intrinsic",
    "Syntax",
    "find_function",
    "find_method",
    "intrinsic",
    "is_runtime",
    "method",
    "on_unions",
    "per_call_site",
    "replaces",
]

F = TypeVar("F")

_functions: dict[int, tuple[object, Any]] = {}
_methods: dict[tuple[type, str], Any] = {}


class Syntax:
    """Names for what the compiler needs of the library, where Python has no function for it."""

    ALLOCATE = object()
    BUILD_LIST = object()
    CALL_OTHER = object()
    CALL_STARRED = object()
    COUNT_ITERATION = object()
    JOIN_TEXT = object()
    LOOP_OVER = object()
    MATCH_CLASS = object()
    NEW_CELL = object()
    READ_CELL = object()
    UNPACK = object()
    WRITE_CELL = object()


class Intrinsic:
    """Compiles a call by calling `emit` with the emitter and the arguments' values.

    Unless it `takes_unions`, that happens once for each member of a union among the arguments.
    """

    def __init__(self, emit: Callable[..., Any], *, takes_unions: bool) -> None:
        self.emit = emit
        self.takes_unions = takes_unions
        self.__name__ = emit.__name__.strip("_")


def intrinsic(emit: Callable[..., Any]) -> Any:
    return Intrinsic(emit, takes_unions=False)


def on_unions(emit: Callable[..., Any]) -> Any:
    """Make an intrinsic that takes unions as they are."""
    return Intrinsic(emit, takes_unions=True)


def replaces(*originals: object) -> Callable[[F], F]:
    """Register the compiled version of functions or classes."""

    def register(version: F) -> F:
        _functions.update({id(original): (original, version) for original in originals})
        return version

    return register


def method(classes: type | Iterable[type], *names: str) -> Callable[[F], F]:
    """Register the compiled version of a method, under each of `names` in each of `classes`."""

    def register(version: F) -> F:
        for cls in [classes] if isinstance(classes, type) else classes:
            _methods.update({(cls, name): version for name in names})
        return version

    return register


def per_call_site(function: F) -> F:
    """Mark a function of the library that returns a new container.

    Each call gets its own copy, so that what is stored in one result widens no other's type.
    """
    function.is_per_call_site = True  # type: ignore[attr-defined]
    return function


def find_function(original: object) -> Any:
    return _functions.get(id(original), (None, None))[1]


def find_method(cls: type, name: str) -> Any:
    return _methods.get((cls, name))


def is_runtime(function: object) -> bool:
    """Say whether `function` is part of the library, whose lines no message should show."""
    return str(getattr(function, "__module__", "")).startswith("easylocal.backend.library")
