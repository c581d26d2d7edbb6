"""When the move tester takes two costs, or two moves, for the same."""

from collections.abc import Hashable

import numpy as np

from easylocal.objects import state_text
from easylocal.objects.walk import walk

__all__ = ["is_close", "move_key", "precision_of"]

_DOUBLE, _SINGLE = 1e-10, 1e-5


def is_close(one: float, other: float, size: float, precision: float) -> bool:
    """Say whether two results agree, given the `size` of the numbers that they came from."""
    return one == other or abs(one - other) <= precision * size + 1e-14


def move_key(move: object) -> Hashable:
    """Return something by which equal moves are found in a set."""
    if isinstance(move, tuple | int | np.integer):
        try:
            hash(move)
        except TypeError:
            return state_text(move)
        return move
    return state_text(move)


def precision_of(*things: object) -> float:
    """Return the relative error to allow, which is larger where any data is in single precision."""
    dtypes = (getattr(value, "dtype", None) for _, value in walk(things))
    return _SINGLE if any(dtype in (np.float16, np.float32) for dtype in dtypes) else _DOUBLE
