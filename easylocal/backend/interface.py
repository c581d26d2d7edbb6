"""What Python must know of a program's machine code in order to call it."""

from typing import Any, NamedTuple

import numpy as np

from easylocal.backend.failures import Failure, Place
from easylocal.backend.types import Record, Type

__all__ = ["Callback", "Interface", "as_result", "shares_memory"]


class Callback(NamedTuple):
    """A call that machine code leaves to Python. The last arguments are passed by `names`."""

    function: Any
    arguments: Record
    names: tuple[str, ...]
    result: Type


class Interface(NamedTuple):
    """The types that the compiler settled on, and the tables that the code refers to by number."""

    root: Record
    """The arguments, followed by the global data."""
    used: frozenset[int]
    """The positions in `root` that the code reads."""
    result: Type
    literals: list[tuple[Any, Type]]
    callbacks: list[Callback]
    failures: list[Failure]
    places: list[Place]
    remarks: list[str]
    """What the move tester says about single lines."""
    catches: bool
    """Whether any of the code is within a try statement."""


def as_result(result: Any) -> Any:
    """Return the result of a callback with its arrays writeable and contiguous.

    Only a table of floats keeps its order in memory, which decides how a later sum rounds.
    """
    if type(result) is tuple:
        return tuple(map(as_result, result))
    if not isinstance(result, np.ndarray):
        return result
    return np.require(
        result, requirements=["W"] if result.dtype.kind == "f" and result.ndim > 1 else ["C", "W"]
    )


def shares_memory(result: Any, arguments: Any) -> bool:
    """Say whether the result of a callback is, or holds, a view of one of its arguments."""
    if isinstance(result, tuple | list):
        return any(shares_memory(item, arguments) for item in result)
    if isinstance(arguments, tuple | list):
        return any(shares_memory(result, argument) for argument in arguments)
    are_arrays = isinstance(result, np.ndarray) and isinstance(arguments, np.ndarray)
    return are_arrays and np.may_share_memory(result, arguments)
