"""Checking that all the ways to get a move agree on what the moves are."""

import copy
from collections.abc import Hashable
from itertools import islice, zip_longest
from typing import Any

import numpy as np

from easylocal.model import NeighborhoodExplorer, overrides
from easylocal.testing.failure import StateGuard, method_name
from easylocal.testing.tolerance import move_key

__all__ = ["MOST_MOVES", "check_cursor", "draw_moves", "list_moves"]

MOST_MOVES = 1_000_000
"""A larger neighborhood is listed only this far."""

Explorer = NeighborhoodExplorer[Any, Any]


def list_moves(explorer: Explorer, at: StateGuard) -> list[Any]:
    """Return the moves, having checked that they come in the same order each time."""
    culprit = method_name(explorer, "moves")
    with at.watching(culprit):
        first, second = (list(islice(explorer.moves(at.state), MOST_MOVES)) for _ in range(2))
    if parting := _parting(first, second):
        fault = f"{culprit} yields other moves the second time. Let them depend on the state alone."
        raise at.failure(fault, first_time=parting[0], second_time=parting[1])
    return first


def check_cursor(explorer: Explorer, at: StateGuard, listed: list[Any]) -> None:
    """Check that `first_move` and `next_move` step through just what `moves` yields."""
    has_next = overrides(explorer, "next_move")
    if not (has_next or overrides(explorer, "first_move")):
        return
    expected = listed if has_next else listed[:1]
    most = min(len(listed) + 1, MOST_MOVES) if has_next else 1
    culprit = f"The cursor of {type(explorer).__name__}"
    stepped: list[Any] = []
    with at.watching(culprit):
        move = explorer.first_move(at.state)
        while move is not None and len(stepped) < most:
            stepped.append(move)
            move = explorer.next_move(at.state, move) if has_next else None
    if parting := _parting(expected, stepped):
        fault = f"{culprit} parts from its moves. Let first_move and next_move keep their order."
        raise at.failure(fault, moves=parting[0], cursor=parting[1])


def draw_moves(
    explorer: Explorer, at: StateGuard, listed: list[Any], rng: np.random.Generator, count: int
) -> list[Any]:
    """Return random moves, having checked that they are listed and depend on `rng` alone."""
    culprit = method_name(explorer, "random_move")
    twin = copy.deepcopy(rng)
    with at.watching(culprit):
        drawn = [explorer.random_move(at.state, rng) for _ in range(count)]
        again = [explorer.random_move(at.state, twin) for _ in range(count)]
    known: set[Hashable] = set(map(move_key, listed))
    for move in drawn:
        if move is None:
            fault = f"{culprit} returned None, which ends a run, although there are moves."
            raise at.failure(fault, such_as=listed[0])
        if move_key(move) not in known and len(listed) < MOST_MOVES:
            raise at.failure(f"{culprit} drew a move that moves does not yield.", move)
    if parting := _parting(drawn, again):
        fault = f"{culprit} draws other moves from the same seed. Take all randomness from rng."
        raise at.failure(fault, first_time=parting[0], second_time=parting[1])
    return drawn


def _parting(ones: list[Any], others: list[Any]) -> tuple[str, str] | None:
    """Return what each list holds at the first position at which they differ."""
    for position, (one, other) in enumerate(zip_longest(ones, others, fillvalue="the end")):
        if move_key(one) != move_key(other):
            return f"{one} at position {position}", f"{other} at position {position}"
    return None
