"""Putting objects back, in place, to what they held earlier."""

import operator
from collections import deque
from collections.abc import Callable, Iterable
from functools import partial
from time import perf_counter
from types import MethodType
from typing import Any

import numpy as np

from easylocal.objects import set_tables
from easylocal.objects.inspection import attributes, is_plain
from easylocal.objects.walk import walk

__all__ = ["prepare_undo"]


def prepare_undo(
    root: object, most_seconds: float, most_bytes: int, sparing: Iterable[object] = ()
) -> Callable[[], None] | None:
    """Return a function that undoes all later changes to what `root` holds, `sparing` some.

    That covers plain objects, containers, arrays and random generators. A container that has not
    changed is left alone, as another thread may be reading it. The result is None if saving would
    take longer than `most_seconds`, or `most_bytes` for the arrays.
    """
    steps: dict[int, Callable[[], object] | None] = dict.fromkeys(map(id, sparing))
    end = perf_counter() + most_seconds
    for _, value in walk(root, _held):
        if id(value) not in steps:
            most_bytes -= value.nbytes if isinstance(value, np.ndarray) else 0
            if most_bytes < 0 or perf_counter() > end:
                return None
            steps[id(value)] = _undo_of(value)

    def undo() -> None:
        for step in filter(None, steps.values()):
            step()

    return undo


def _held(value: Any) -> dict[Any, Any] | None:
    if isinstance(value, dict):
        value = [*value, *value.values()]
    elif isinstance(value, MethodType):
        value = [value.__self__]
    elif isinstance(value, partial):
        value = [value.func, value.args, *value.keywords.values()]
    if isinstance(value, list | tuple | deque | set | frozenset):
        return dict(enumerate(value))
    return attributes(value) if is_plain(type(value)) else None


def _undo_of(value: Any) -> Callable[[], object] | None:
    if isinstance(value, np.ndarray):
        return partial(np.copyto, value, value.copy()) if value.flags.writeable else None
    if isinstance(value, np.random.Generator):
        return partial(setattr, value.bit_generator, "state", value.bit_generator.state)
    if isinstance(value, set):
        return partial(_refill_set, value, set_tables.exact_copy(value))
    if isinstance(value, list | deque | dict):
        return partial(_refill, value, _contents(value))
    return partial(_reset, value, attributes(value)) if is_plain(type(value)) else None


def _contents(container: Any) -> list[Any]:
    return [*container, *container.values()] if isinstance(container, dict) else [*container]


def _holds(container: Any, items: list[Any]) -> bool:
    now = _contents(container)
    return len(now) == len(items) and all(map(operator.is_, now, items))


def _refill(container: Any, items: list[Any]) -> None:
    if _holds(container, items):
        return
    container.clear()
    if isinstance(container, dict):
        for key, item in zip(items, items[len(items) // 2 :], strict=False):
            container[key] = item
    else:
        container.extend(items)


def _refill_set(items: set[Any], earlier: set[Any]) -> None:
    if _has_same_table(items, earlier):
        return
    items.clear()
    if set_tables.is_understood():  # the order of a set depends on its table
        set_tables.write_table(items, set_tables.read_table(earlier))
    else:
        items.update(earlier)


def _has_same_table(items: set[Any], other: set[Any]) -> bool:
    if not _holds(items, [*other]):
        return False
    tables = map(set_tables.read_table, (items, other)) if set_tables.is_understood() else ()
    return len({(table.states.tobytes(), table.finger) for table in tables}) < 2


def _reset(thing: object, earlier: dict[str, Any]) -> None:
    now = attributes(thing)
    for name in now.keys() - earlier.keys():
        object.__delattr__(thing, name)
    for name, value in earlier.items():
        if name not in now or now[name] is not value:
            object.__setattr__(thing, name, value)
