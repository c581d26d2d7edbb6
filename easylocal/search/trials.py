"""Making a move on a copy of the current state, in order to price it."""

from typing import Any

from easylocal.backend.primitives import copy_fields
from easylocal.model import NeighborhoodExplorer
from easylocal.moves import DestroyAndRepair, Rebuild
from easylocal.objects import clone
from easylocal.search.snapshot import Snapshot

__all__ = ["KeptTrial", "Trial"]


class Trial:
    """Makes a move on a copy."""

    def __init__(self, explorer: NeighborhoodExplorer[Any, Any], start: Snapshot) -> None:
        self._explorer = explorer
        self._after = Snapshot(clone(start.state), start.cost, start.parts.copy())

    def make(self, at: Snapshot, move: Any) -> None:
        copy_fields(self._after, at)
        self._explorer.apply(self._after.state, move)

    def state_after(self, at: Snapshot) -> Any:
        return self._after.state


class KeptTrial(Trial):
    """Keeps the state that the latest `Rebuild` led to, as making one again would take long."""

    def __init__(self, explorer: DestroyAndRepair[Any], start: Snapshot) -> None:
        super().__init__(explorer, start)
        self._move = Rebuild(-1, -1, -1)

    def make(self, at: Snapshot, move: Any) -> None:
        if move != self._move or at.version != self._after.version:
            super().make(at, move)
            self._move = move

    def apply(self, at: Snapshot, move: Rebuild) -> None:
        """Make `move` on the current state."""
        self.make(at, move)
        self._after.parts[:] = at.parts  # which may have been tallied since
        copy_fields(at, self._after)
