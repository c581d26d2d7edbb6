"""The record from which a solver, which is ordinary Python, finds its way back to where it was.

To resume, solvers run again from the top. Each call that they make to the search finds its
outcome here and returns at once, until the record runs out. The record stays short because
a finished solver collapses into one entry, and a round replaces the round before.
"""

from typing import Any

import numpy as np

from easylocal.errors import InputError

__all__ = ["Entry", "Journal"]

Entry = dict[str, Any]


class Journal:
    def __init__(self, rng: np.random.Generator, *, enabled: bool) -> None:
        self.entries: list[Entry] = []
        self._rng = rng
        self._enabled = enabled
        self._position = 0

    @property
    def is_replaying(self) -> bool:
        return self._position < len(self.entries)

    def mark(self) -> int:
        """Return the place of the next entry."""
        return self._position

    def replay(self, *kinds: str) -> Entry | None:
        """Return the next entry and put the random generator back to it, or None past the end."""
        if not self.is_replaying:
            return None
        entry = self.entries[self._position]
        if entry["kind"] not in kinds:
            raise InputError(
                "The checkpoint does not fit the solver, which now takes another path. "
                "Delete the checkpoint to start afresh."
            )
        self._position += 1
        self._rng.bit_generator.state = entry["rng"]
        return entry

    def forget(self, mark: int) -> None:
        del self.entries[mark:]
        self._position = len(self.entries)

    def record(self, mark: int, kind: str, **facts: Any) -> None:
        """Replace all entries from `mark` on with one."""
        if self._enabled:
            self.forget(mark)
            self.entries.append(self.entry(kind, **facts))
            self._position += 1

    def entry(self, kind: str, **facts: Any) -> Entry:
        return {"kind": kind, "rng": self._rng.bit_generator.state, **facts}
