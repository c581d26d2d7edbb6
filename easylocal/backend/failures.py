"""How machine code says that it ended with an error.

A call leaves a status, which is 0 if all went well. Otherwise it has three numbers: that of the
exception's class, that of the `Failure`, and that of the `Place`.
"""

import linecache
from typing import NamedTuple

from easylocal.backend.types import Type
from easylocal.errors import CompileError

__all__ = [
    "CLASS_BITS",
    "HEAP_IS_FULL",
    "OVERFLOW",
    "PLACE_SHIFT",
    "PYTHON_RAISED",
    "Failure",
    "GaveUpError",
    "Place",
]

CLASS_BITS = 8
PLACE_SHIFT = 32


class Failure(NamedTuple):
    """An exception that Python raises too or, with no `cls`, a reason to leave the call to Python.

    `message` is a format string for the values of the `payload` types. Without a message, those
    values are the exception's arguments.
    """

    cls: type[BaseException] | None
    message: str | None
    payload: tuple[Type, ...] = ()


OVERFLOW = Failure(
    None, "an integer would overflow 64 bits. Keep it smaller, or hold the bits in np.uint64"
)
HEAP_IS_FULL = Failure(None, "it ran out of memory")
PYTHON_RAISED = Failure(None, "Python raised an exception")


class GaveUpError(Exception):
    """Machine code could not be sure of Python's answer, and all that it did is undone."""

    def __init__(self, reason: CompileError) -> None:
        super().__init__(reason)
        self.reason = reason


class Place(NamedTuple):
    """A line of a plug-in."""

    function: str
    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.function} ({self.file}, line {self.line})"

    def explain(self, cause: str) -> str:
        """Return the place with `cause`, and under them the line's text if it can be found."""
        source = linecache.getline(self.file, self.line).strip()
        return f"{self}: {cause.rstrip('.')}." + (f"\n    {source}" if source else "")
