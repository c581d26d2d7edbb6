"""Reaching a given list by the moves of one ready-made neighborhood."""

from typing import Any

from easylocal.moves.nested import Relocation, Relocations
from easylocal.moves.ready_made import ReadyMadeMoves
from easylocal.moves.reassignments import Reassignment, Reassignments
from easylocal.moves.sequences import Insert, Inserts, Reversal, Reversals, Swap, Swaps
from easylocal.objects import difference

__all__ = ["replay"]

_MOST_MOVES = 50


def replay(explorer: ReadyMadeMoves[Any, Any], state: Any, goal: Any) -> bool:
    """Make moves in `state`, whatever the filter says, and say whether its list becomes `goal`."""
    next_move = _next_relocation if isinstance(explorer, Relocations) else _next_in_one_list
    for _ in range(_MOST_MOVES):
        if (move := next_move(explorer, explorer.items(state), goal)) is None:
            break
        explorer.apply(state, move)
    return difference(explorer.items(state), goal) is None


def _next_in_one_list(explorer: object, items: Any, goal: Any) -> Any:
    i = next((i for i in range(len(goal)) if items[i] != goal[i]), None)
    if i is None:
        return None
    if isinstance(explorer, Reassignments):
        return Reassignment(i, goal[i])
    j = next((j for j in range(i + 1, len(items)) if items[j] == goal[i]), None)
    if j is None:
        return None
    moves = {Swaps: Swap(i, j), Inserts: Insert(j, i), Reversals: Reversal(i, j)}
    return next((move for kind, move in moves.items() if isinstance(explorer, kind)), None)


def _next_relocation(explorer: object, lists: Any, goal: Any) -> Relocation | None:
    """Fetch the item for the first place that lacks it, from a place that is not right yet."""
    missing = [place for place in _places(goal) if not _is_right(lists, goal, *place)]
    for target, j in missing[:1]:
        for source, i in _places(lists):
            is_free = (source, i) > (target, j) or not _is_right(lists, goal, source, i)
            if is_free and lists[source][i] == goal[target][j]:
                return Relocation(source, i, target, j)
    return None


def _places(lists: Any) -> list[tuple[int, int]]:
    return [(within, i) for within, inner in enumerate(lists) for i in range(len(inner))]


def _is_right(lists: Any, goal: Any, within: int, i: int) -> bool:
    is_inside = i < min(len(lists[within]), len(goal[within]))
    return is_inside and bool(lists[within][i] == goal[within][i])
