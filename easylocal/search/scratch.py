"""What explorers and their deltas remember outside the state, which a picture must hold too."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from easylocal.backend.objects import attributes, clone, is_plain
from easylocal.model import NeighborhoodExplorer, StateManager

__all__ = ["collect_scratch", "restore_scratch"]

_Explorers = Sequence[NeighborhoodExplorer[Any, Any]]


def collect_scratch(manager: StateManager[Any], explorers: _Explorers) -> dict[str, Any]:
    """Return each attribute that could have changed, by its path. The manager's data cannot."""
    of_manager = {
        id(value)
        for _, owner in _owners({"manager": manager}, skipping=NeighborhoodExplorer)
        for value in attributes(owner).values()
        if isinstance(value, np.ndarray | list | dict)
    }
    return {
        f"{path}.{name}": value
        for path, owner in _owners(_numbered(explorers), skipping=StateManager)
        for name, value in attributes(owner).items()
        if id(value) not in of_manager and _is_changeable(value)
    }


def restore_scratch(explorers: _Explorers, scratch: dict[str, Any]) -> None:
    owners = dict(_owners(_numbered(explorers), skipping=StateManager))
    for key, value in scratch.items():
        path, _, name = key.rpartition(".")
        if path in owners:
            old = getattr(owners[path], name, None)
            if isinstance(old, np.ndarray) and old.shape == np.shape(value):
                old[...] = value  # others may share it
            else:
                object.__setattr__(owners[path], name, clone(value))


def _numbered(explorers: _Explorers) -> dict[str, object]:
    return {str(number): explorer for number, explorer in enumerate(explorers)}


def _owners(roots: dict[str, object], skipping: type) -> Iterator[tuple[str, object]]:
    """Yield the plain objects within `roots`, each once, with the shortest path to it."""
    pending, seen = list(roots.items()), set()
    for path, thing in pending:  # grows on the way
        if is_plain(type(thing)) and id(thing) not in seen and not isinstance(thing, skipping):
            seen.add(id(thing))
            yield path, thing
            for name, value in sorted(attributes(thing).items()):
                if name in ("components", "deltas") and isinstance(value, list):
                    pending += [(f"{path}.{name}{n}", item) for n, item in enumerate(value)]
                else:
                    pending.append((f"{path}.{name}", value))


def _is_changeable(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return bool(value.flags.writeable) and not value.dtype.hasobject
    if isinstance(value, tuple | list | set | dict):
        items = value.items() if isinstance(value, dict) else value
        return all(isinstance(item, str) or _is_changeable(item) for item in items)
    return isinstance(value, int | float | np.number | np.bool)
