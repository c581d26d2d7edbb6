"""Finding what a state keeps for its cost, and ready-made moves leave out of date."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise, product
from time import monotonic
from typing import Any

import numpy as np

from easylocal.backend.program import is_framework
from easylocal.model import NeighborhoodExplorer, StateManager
from easylocal.moves.ready_made import ReadyMadeMoves
from easylocal.moves.replaying import replay
from easylocal.objects import clone, difference
from easylocal.objects.inspection import attributes, is_plain, is_shared_by_copies

__all__ = ["changes_its_list_alone", "stale_totals"]

_Path = tuple[Any, ...]
_RANDOM_STATES = 3
_DRAWS = 30  # of each explorer in each state
_MOST_SECONDS = 1.0
_DEEPEST = 3
_ROUNDING = 1e-4  # totals in single precision depend on the order of their updates


def changes_its_list_alone(explorer: NeighborhoodExplorer[Any, Any]) -> bool:
    return isinstance(explorer, ReadyMadeMoves) and is_framework(type(explorer).apply)


def stale_totals(
    explorers: Sequence[NeighborhoodExplorer[Any, Any]], start: Any, end: Any
) -> Iterator[str]:
    """Yield warnings about all the `explorers` of a search. A run has led from `start` to `end`."""
    ready = [one for one in explorers if isinstance(one, ReadyMadeMoves)]
    for plain, extended in product(ready, ready):
        is_mixed = changes_its_list_alone(plain) and not changes_its_list_alone(extended)
        if is_mixed and plain.attribute == extended.attribute:
            with suppress(Exception):  # the subclass need not cope with the states on the way
                yield from _left_out(clone(plain), clone(extended), start)
    yield from _never_changed(explorers, start, end)


def _left_out(
    plain: ReadyMadeMoves[Any, Any], extended: ReadyMadeMoves[Any, Any], start: Any
) -> Iterator[str]:
    """Yield a warning if both can lead to the same list, and then the costs differ."""
    manager, rng, deadline = plain.manager, np.random.default_rng(0), _deadline()
    for _ in range(_DRAWS):
        moved, replayed = clone(start), clone(start)
        if monotonic() > deadline or (move := plain.random_move(moved, rng)) is None:
            return
        plain.apply(moved, move)
        if not replay(extended, replayed, plain.items(moved)):
            continue
        costs = zip(manager.evaluate(moved), manager.evaluate(replayed), strict=True)
        if not all(math.isclose(*pair, rel_tol=_ROUNDING, abs_tol=_ROUNDING) for pair in costs):
            name = type(plain).__name__
            yield (
                f"{name} and {type(extended).__name__} lead to the same list at different costs, "
                f"so the result may be wrong: {difference(moved, replayed)}. "
                f"Update that in a subclass of {name} too."
            )


def _never_changed(
    explorers: Sequence[NeighborhoodExplorer[Any, Any]], start: Any, end: Any
) -> Iterator[str]:
    """Yield a warning if the cost reads a part of the state that varies, and no move changes.

    What differs between `start` and `end` needs no probe.
    """
    if not (suspects := list(_unchanged(start, end))):
        return
    manager, rng, deadline = explorers[0].manager, np.random.default_rng(0), _deadline()
    states = [start]
    while len(states) <= _RANDOM_STATES and monotonic() < deadline:
        states.append(clone(manager.random_state(rng)))
    deadline = _deadline()
    suspects = [p for p in suspects if monotonic() < deadline and _is_read(manager, p, states)]
    has_moved, deadline = False, _deadline()
    for before, after in _steps(explorers, states, rng) if suspects else ():
        has_moved = True
        suspects = [p for p in suspects if not difference(_at(before, p), _at(after, p))]
        if not suspects or monotonic() > deadline:
            return
    if has_moved:
        names = " and ".join(_name(start, path) for path in suspects)
        yield (
            f"The cost reads {names}, which no move seems to change, so the result may be wrong. "
            "Ready-made moves change their list and nothing else. Compute what follows from the "
            "list in cost, or update it in a subclass's apply."
        )


def _deadline() -> float:
    return monotonic() + _MOST_SECONDS


def _fields(value: Any) -> dict[Any, Any]:
    if isinstance(value, dict):
        return value if all(isinstance(key, str) for key in value) else {}
    is_own = is_plain(type(value)) and not is_shared_by_copies(type(value))
    return attributes(value) if is_own else {}


def _unchanged(start: Any, end: Any, path: _Path = ()) -> Iterator[_Path]:
    """Yield the way to each field that is the same in both, unless it is an empty list."""
    others = _fields(end)
    for name, value in _fields(start).items():
        if name not in others or (isinstance(value, list) and not value):
            continue
        if not difference(value, others[name]):
            yield (*path, name)
        elif len(path) < _DEEPEST and not isinstance(value, dict):  # whose items change one by one
            yield from _unchanged(value, others[name], (*path, name))


def _at(state: Any, path: _Path) -> Any:
    for name in path:
        state = _fields(state).get(name)
    return state


def _name(state: Any, path: _Path) -> str:
    is_key = [isinstance(_at(state, path[:depth]), dict) for depth in range(len(path))]
    steps = (f"[{name!r}]" if key else f".{name}" for name, key in zip(path, is_key, strict=True))
    return "state" + "".join(steps)


def _is_read(manager: StateManager[Any], path: _Path, states: list[Any]) -> bool:
    """Say whether the cost of one state changes if it gets this field from the next."""
    for state, other in pairwise(states):
        if difference(_at(state, path), _at(other, path)):
            mixed = clone(state)
            owner, value = _at(mixed, path[:-1]), clone(_at(other, path))
            with suppress(Exception):  # the cost need not cope with such a state
                if isinstance(owner, dict):
                    owner[path[-1]] = value
                else:
                    object.__setattr__(owner, path[-1], value)
                if manager.evaluate(mixed) != manager.evaluate(clone(state)):
                    return True
    return False


def _steps(
    explorers: Sequence[NeighborhoodExplorer[Any, Any]], states: list[Any], rng: np.random.Generator
) -> Iterator[tuple[Any, Any]]:
    """Yield each state with what a random move makes of it, taking the explorers in turn."""
    twins = [clone(explorer) for explorer in explorers]
    for _ in range(_DRAWS):
        for twin in twins:
            for state in states:
                twin.prepare(after := clone(state), rng)
                if (move := twin.random_move(after, rng)) is not None:
                    twin.apply(after, move)
                    yield state, after
