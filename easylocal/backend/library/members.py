"""Finding what a name means in a class: a compiled version, or what a plug-in has written."""

from functools import cache
from typing import Any

from easylocal.backend.compiler.registry import find_method
from easylocal.objects.inspection import is_library

__all__ = ["MISSING", "find_member", "of_library", "own_method"]

MISSING: Any = object()
_OF_NAMED_TUPLES = ("_replace", "_asdict", "_make", "__new__", "__repr__", "__getnewargs__")


def find_member(bases: tuple[type, ...], name: str) -> tuple[Any, Any]:
    """Return the first of `bases` that has `name`, and what it has. Skip Python's own code."""
    for base in bases:
        if (version := find_method(base, name)) is not None:
            return None, version
        is_generated = name in _OF_NAMED_TUPLES and "_fields" in vars(base)
        if name in vars(base) and not is_library(base) and not is_generated:
            return base, vars(base)[name]
    return None, MISSING


def own_method(cls: type, name: str) -> Any:
    """Return the method if a plug-in has written it, and else None."""
    base, member = find_member(cls.__mro__, name)
    return member if base and callable(member) and not is_library(member) else None


@cache
def of_library(owner: Any, name: str) -> Any:
    """Return an attribute as the same object each time, which a class method by itself is not."""
    return getattr(owner, name)
