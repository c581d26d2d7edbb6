"""The move of shift-set search."""

from typing import NamedTuple

__all__ = ["STAMPS", "SetChange", "next_stamp"]

STAMPS = 2**31 - 1


class SetChange(NamedTuple):
    """Up to two shifts to add and two to drop, or a new place for a cut or a pin.

    A field that plays no part is NONE. `add` takes over from `drop`, and `also_add` from
    `also_drop`.
    """

    add: int
    drop: int
    also_add: int
    also_drop: int
    cut: int  # the slot to which the cut of that stretch of the horizon moves
    pin: int  # the `Grid.pin_number` of a required shift and the day on which it keeps a worker


def next_stamp(stamp: int, move: SetChange) -> int:
    """Mix a move into the stamp of a state. The result is never 0."""
    for number in move:
        stamp = (stamp * 48271 + number + 1) % STAMPS
    return stamp + 1
