"""All the checks of one explorer in Python, along a walk through its states."""

from typing import Any

import numpy as np

from easylocal.model import NeighborhoodExplorer, overrides
from easylocal.objects import clone, difference
from easylocal.testing.failure import StateGuard, method_name
from easylocal.testing.listing import MOST_MOVES, check_cursor, draw_moves, list_moves
from easylocal.testing.prices import PriceChecker
from easylocal.testing.tolerance import move_key

__all__ = ["Inspector"]

_STRIDE = 5  # the moves from one inspected state to the next


class Inspector:
    """Inspects the states it is given, and keeps the counts for the report."""

    def __init__(
        self,
        explorer: NeighborhoodExplorer[Any, Any],
        rng: np.random.Generator,
        count: int,
        precision: float,
    ) -> None:
        self.explorer = explorer
        self.moves_checked = 0
        self.largest = 0
        self._rng = rng
        self._count = count
        self._precision = precision
        self._has_changed_a_state = False
        self._repeated: Any = None

    def inspect(self, state: Any) -> bool:
        """Check the moves of `state`, and say whether it has any."""
        explorer, at = self.explorer, StateGuard(state)
        prices = PriceChecker(explorer, at, self._precision)
        sample = self._listed_moves(at) if explorer.can_scan else self._drawn_moves(at)
        for move in {move_key(move): move for move in sample}.values():
            if (after := prices.check(move)) is not None:
                self.moves_checked += 1
                self._has_changed_a_state |= difference(state, after) is not None
        prices.check_cost_unchanged()
        return bool(sample)

    def walk(self, state: Any) -> Any:
        """Return the state after a few random moves, each of which is checked."""
        explorer = self.explorer
        previous = None
        for _ in range(_STRIDE):
            at = StateGuard(state)
            with at.watching(method_name(explorer, "random_move")):
                is_empty = explorer.can_scan and explorer.first_move(state) is None
                move = None if is_empty else explorer.random_move(state, self._rng)
            if move is None:
                break
            if previous is not None and overrides(explorer, "related"):
                with at.watching(method_name(explorer, "related"), move):
                    explorer.related(state, previous, move)
            if (after := PriceChecker(explorer, at, self._precision).check(move)) is not None:
                self.moves_checked += 1
                state, previous = after, move
        return state

    def lacking_delta(self) -> tuple[str, ...]:
        explorer = self.explorer
        if overrides(explorer, "price") or not explorer.can_scan:
            return ()
        priced = {id(delta.component) for delta in explorer.deltas}
        return tuple(type(c).__name__ for c in explorer.manager.components if id(c) not in priced)

    def notes(self) -> tuple[str, ...]:
        explorer = self.explorer
        remarks = {
            "no state had an allowed move, so none was checked.": not self.moves_checked,
            "its moves can only be drawn, so none was scanned.": not explorer.can_scan,
            "no move changed its state.": self.moves_checked and not self._has_changed_a_state,
            f"only the first {MOST_MOVES:,} moves were listed.": self.largest >= MOST_MOVES,
            f"moves yields {self._repeated} twice.": self._repeated is not None,
            "exact_cutoff is False: price may give up on a good move.": not explorer.exact_cutoff,
            "no random_move, so each draw walks all moves.": not overrides(explorer, "random_move"),
        }
        return tuple(remark for remark, applies in remarks.items() if applies)

    def _listed_moves(self, at: StateGuard) -> list[Any]:
        explorer = self.explorer
        listed = list_moves(explorer, at)
        check_cursor(explorer, at, listed)
        self._note_listing(listed)
        sample = self._sample(listed)
        if listed and overrides(explorer, "random_move"):
            drawn = draw_moves(explorer, at, listed, self._rng, 4 * self._count)
            sample += drawn[: self._count // 4]  # these reach the rare kinds of move
        return sample

    def _drawn_moves(self, at: StateGuard) -> list[Any]:
        """Return a few moves of destroy and repair, having checked that each repeats."""
        explorer = self.explorer
        drawn = [explorer.random_move(at.state, self._rng) for _ in range(1 + self._count // 10)]
        for move in drawn:
            first, second = clone(at.state), clone(at.state)
            with at.watching(method_name(explorer, "apply"), move):
                explorer.apply(first, move)
                explorer.apply(second, move)
            if change := difference(first, second):
                raise at.failure(
                    "The operators lead to another state the second time. "
                    "Let them depend on the state and on rng alone.",
                    move,
                    change=change,
                )
        return drawn

    def _sample(self, listed: list[Any]) -> list[Any]:
        """Pick moves at random, and always the first and the last, where faults gather."""
        if len(listed) <= self._count:
            return list(listed)
        picks = self._rng.choice(len(listed), self._count, replace=False).tolist()
        return [listed[position] for position in (0, -1, *picks)]

    def _note_listing(self, listed: list[Any]) -> None:
        self.largest = max(self.largest, len(listed))
        last = {move_key(move): position for position, move in enumerate(listed)}
        if len(last) < len(listed):
            self._repeated = next(m for n, m in enumerate(listed) if last[move_key(m)] != n)
