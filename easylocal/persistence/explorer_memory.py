"""What explorers and their deltas remember outside the state, which a checkpoint must hold too."""

from collections import deque
from collections.abc import Sequence
from functools import partial
from types import MethodType
from typing import Any

import numpy as np

from easylocal.model import NeighborhoodExplorer, StateManager
from easylocal.objects import clone
from easylocal.objects.declared import DECLARED
from easylocal.objects.inspection import is_plain
from easylocal.objects.walk import parts, walk

__all__ = ["Memory", "collect_memory", "restore_memory"]

Memory = dict[tuple[str, ...], Any]
"""The value of each attribute, by the steps that lead to it from the list of explorers."""

_Explorers = Sequence[NeighborhoodExplorer[Any, Any]]


def collect_memory(manager: StateManager[Any], explorers: _Explorers) -> Memory:
    """Return each attribute that a search could have changed. The instance's data cannot be."""
    of_manager = {
        id(value)
        for _, value in walk(manager, _not_of_explorers)
        if isinstance(value, np.ndarray | list | dict)
    }

    def own_parts(value: Any) -> dict[str, Any] | None:
        is_fixed = isinstance(value, StateManager) or id(value) in of_manager
        return None if is_fixed else _parts(value)

    return {
        place.steps(): value
        for place, value in walk(list(explorers), own_parts)
        if place.step.startswith(".") and id(value) not in of_manager and _can_change(value)
    }


def restore_memory(explorers: _Explorers, memory: Memory) -> None:
    """Set the attributes that `collect_memory` found, as far as their owners still exist."""
    known: dict[tuple[str, ...], dict[str, Any]] = {}
    for steps, value in memory.items():
        owner: Any = explorers
        for depth, step in enumerate(steps[:-1]):
            if steps[:depth] not in known:
                known[steps[:depth]] = _parts(owner) or {}
            owner = known[steps[:depth]].get(step)
        if is_plain(type(owner)) and type(owner) not in DECLARED:
            old = getattr(owner, steps[-1][1:], None)
            if isinstance(old, np.ndarray) and old.shape == np.shape(value):
                old[...] = value  # others may share it
            else:
                object.__setattr__(owner, steps[-1][1:], clone(value))


def _not_of_explorers(value: Any) -> dict[str, Any] | None:
    """Return the parts of all but explorers, which a manager may hold for its construction."""
    return None if isinstance(value, NeighborhoodExplorer) else _parts(value)


def _parts(value: Any) -> dict[str, Any] | None:
    """Enter objects, lists, and what an operator is bound to.

    An explorer whose class is declared keeps nothing between steps.
    """
    if isinstance(value, MethodType):
        return {".__self__": value.__self__}
    if isinstance(value, partial):
        return {".func": value.func}
    is_entered = isinstance(value, list) or (is_plain(type(value)) and type(value) not in DECLARED)
    return parts(value) if is_entered else None


def _can_change(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return bool(value.flags.writeable) and not value.dtype.hasobject
    if isinstance(value, tuple | list | deque | set | dict):
        items = value.items() if isinstance(value, dict) else value
        return all(isinstance(item, str) or _can_change(item) for item in items)
    return isinstance(value, int | float | np.number | np.bool)
