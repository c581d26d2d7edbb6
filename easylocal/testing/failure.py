"""What the move tester raises, and the guard around each call of a plug-in's code."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from easylocal.errors import CompileError
from easylocal.objects import clone, difference, state_text
from easylocal.tracebacks import user_line

__all__ = ["MoveError", "StateGuard", "failure", "method_name"]

_MOST_ITEMS = 200
_MOST_CHARACTERS = 1500


class MoveError(AssertionError):
    """The move tester found a fault. `state` and `move` are there to reproduce it."""

    state: Any = None
    move: Any = None


def failure(fault: str, state: object, move: object = None, **facts: object) -> MoveError:
    """Return the error for `fault`, with a line for the state, the move and each fact."""
    move_text, text = (None if x is None else state_text(x, _MOST_ITEMS) for x in (move, state))
    facts = {"move": move_text, **facts, "state": text}  # the state last, as it may be long
    lines = {key.replace("_", " "): str(fact) for key, fact in facts.items() if fact is not None}
    width = max(map(len, lines), default=0) + 1
    table = (f"\n  {key + ':':{width}} {_shorten(text)}" for key, text in lines.items())
    error = MoveError(fault + "".join(table))
    error.state, error.move = state, move
    return error


def method_name(owner: object, method: str) -> str:
    return f"{type(owner).__name__}.{method}"


class StateGuard:
    """Holds a state and a copy of it, to tell whether some code has changed it."""

    def __init__(self, state: Any) -> None:
        self.state = state
        self.original = clone(state)

    def failure(self, fault: str, move: object = None, **facts: object) -> MoveError:
        return failure(fault, self.original, move, **facts)

    @contextmanager
    def watching(self, culprit: str, move: object = None) -> Iterator[None]:
        """Fail if the code within raises, overflows or changes the state."""
        try:
            with np.errstate(over="raise"):
                yield
        except (CompileError, MoveError):
            raise
        except Exception as error:
            fault = f"{culprit} raised {type(error).__name__}: {error}"
            raise self.failure(fault, move, place=user_line(error)) from error
        if change := difference(self.original, self.state):
            raise self.failure(f"{culprit} changed the state, and must not.", move, change=change)


def _shorten(text: str) -> str:
    return text if len(text) <= _MOST_CHARACTERS else f"{text[:_MOST_CHARACTERS]} ..."
