"""Functions whose body depends on the types of their arguments."""

from collections.abc import Callable
from typing import Any, TypeVar

__all__ = ["by_type", "is_by_type"]

F = TypeVar("F", bound=Callable[..., Any])


def by_type(choose: F) -> F:
    """Mark a function that is given argument types, and returns the function to compile for them.

    This is numba's `overload`, except that the result is compiled as plug-in code is.
    """
    choose.by_type = True  # type: ignore[attr-defined]
    return choose


def is_by_type(function: object) -> bool:
    return getattr(function, "by_type", False) is True
