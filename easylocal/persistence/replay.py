"""The log from which a solver, which is ordinary Python, gets back to where it was.

To resume, solvers run again from the top. Each call that they make to the search finds its
answer here and returns at once, until the log runs out. The log stays short, because a finished
solver leaves one entry, and a round replaces the round before.
"""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from easylocal.errors import InputError
from easylocal.model import StateManager
from easylocal.objects import clone, stored
from easylocal.search.hooks import Log
from easylocal.search.state import set_weights, weights_of

__all__ = ["Entry", "ReplayLog"]

T = TypeVar("T")


@stored("Entry", "kind", "value", "rng", "weights")
class Entry(NamedTuple):
    """One answer, with the state of the random generator and the weights that it left."""

    kind: str
    value: Any
    rng: Any
    weights: list[float] | None


class ReplayLog(Log):
    """Gives the answers in `entries` again, and records those that follow."""

    def __init__(
        self, manager: StateManager[Any], rng: np.random.Generator, entries: Iterable[Entry] = ()
    ) -> None:
        self.entries = list(entries)
        self._manager = manager
        self._rng = rng

    @property
    def is_replaying(self) -> bool:
        return self.position < len(self.entries)

    def answer(self, kind: str, compute: Callable[[], T], replacing_from: int | None = None) -> T:
        first = self.position if replacing_from is None else replacing_from
        if self.is_replaying and (entry := self.entries[self.position]).kind == kind:
            self.position += 1
            self._rng.bit_generator.state = entry.rng
            if entry.weights is not None:
                set_weights(self._manager, entry.weights)
            return _detached(kind, entry.value)  # type: ignore[no-any-return]
        value = compute()
        if self.is_replaying:
            raise InputError(
                "The checkpoint does not fit the solver, which now takes another path. "
                "Name another file to start afresh."
            )
        self.entries[first:] = [self.entry(kind, _detached(kind, value))]
        self.position = len(self.entries)
        return value

    def entry(self, kind: str, value: Any) -> Entry:
        """Return the entry for an answer that is given now."""
        return Entry(kind, value, self._rng.bit_generator.state, weights_of(self._manager))


def _detached(kind: str, value: Any) -> Any:
    """Copy the notes of a round, which may change them but is resumed from its beginning."""
    if kind != "round":
        return value
    return value | {"notes": clone(value["notes"])}
