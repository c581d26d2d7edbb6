"""What can go wrong, each with a message that names the place, the value and a fix."""

from collections.abc import Iterable
from difflib import get_close_matches

__all__ = [
    "CompileError",
    "CostError",
    "CostTooLargeError",
    "FallbackWarning",
    "InputError",
    "IntegerOverflowError",
    "suggest",
]


class InputError(ValueError):
    """A file, flag or argument is wrong. Commands print the message and exit 2."""


class CostError(ArithmeticError):
    """A plug-in's cost is not a usable number, or its deltas do not add up to it."""


class CostTooLargeError(CostError):
    """Costs or weights are so large that their sums overflow or round."""


class CompileError(Exception):
    """Plug-in code cannot become machine code. Each argument is one cause."""

    def __str__(self) -> str:
        return "\n".join(map(str, self.args))


class IntegerOverflowError(OverflowError, CostError, CompileError):
    """An integer has left the 64 bits of machine code, and the search may not turn to Python."""


class FallbackWarning(UserWarning):
    """Plug-in code cannot become machine code, so it runs in Python."""


def suggest(word: str, known: Iterable[str]) -> str:
    """Return a sentence that points from a mistyped `word` to the `known` ones."""
    choices = sorted(known)
    if close := get_close_matches(word, choices, n=1):
        return f"Did you mean {close[0]!r}?"
    return f"Choose from: {', '.join(choices)}." if choices else "There is none to choose from."
