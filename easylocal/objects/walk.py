"""The one walk over all that an object holds."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from easylocal.objects.inspection import (
    ATOMS,
    attributes,
    is_library,
    is_plain,
    is_shared_by_copies,
)

__all__ = ["Parts", "Place", "is_flat", "parts", "parts_of_state", "walk"]

Parts = Callable[[Any], dict[str, Any] | None]
"""A function like `parts`, through which a caller of `walk` leaves some parts out."""


class Place(NamedTuple):
    """The way to a value: the place of its owner, and a last step such as `.rows` or `[3]`."""

    owner: "Place | None"
    step: str

    def steps(self) -> tuple[str, ...]:
        """Return the steps from the root to here."""
        place, found = self, []
        while place.owner is not None:
            found.append(place.step)
            place = place.owner
        return tuple(reversed(found))


def parts(value: Any) -> dict[str, Any] | None:
    """Return the attributes or the items of `value` by their steps, or None if it has neither.

    A set has no steps, and neither has an array or an object of a library.
    """
    cls: type = type(value)
    if isinstance(value, Mapping) and all(map(_has_fixed_text, value)):
        found = {f"[{key!r}]": item for key, item in value.items()}
    elif isinstance(value, Mapping | list | tuple | deque):
        items = value.items() if isinstance(value, Mapping) else value
        found = {f"[{position}]": item for position, item in enumerate(items)}
    else:
        return _attribute_parts(value) if is_plain(cls) else None
    return found | _attribute_parts(value) if _has_own_attributes(value) else found


def _attribute_parts(value: Any) -> dict[str, Any]:
    return {f".{name}": item for name, item in attributes(value).items()}


def _has_own_attributes(value: Any) -> bool:
    """Say whether `value` is a user's kind of list or dict, with attributes beside its items."""
    has_some = isinstance(value, list | dict) and bool(getattr(value, "__dict__", None))
    return has_some and not is_library(type(value))


def _has_fixed_text(key: Any) -> bool:
    """Say whether the text of `key` holds no address, and no items in the order of their hashes."""
    if type(key) in ATOMS:
        return True
    if isinstance(key, tuple):
        return all(map(_has_fixed_text, key))
    return not (is_plain(type(key)) or isinstance(key, frozenset) or callable(key))


def parts_of_state(value: Any) -> dict[str, Any] | None:
    """Return the `parts`, but none of a manager or a component, to which a state only refers."""
    return {} if is_shared_by_copies(type(value)) else parts(value)


def walk(root: Any, parts_of: Parts = parts) -> Iterator[tuple[Place, Any]]:
    """Yield `root` and all that it holds, nearest first, each with its place.

    An object that occurs in several places is yielded at each, and entered at the first. A
    container of nothing but numbers and text is not entered, as it may be long.
    """
    pending = deque([(Place(None, ""), root)])
    entered: dict[int, object] = {}  # it keeps them alive, so that no address is used again
    while pending:
        place, value = pending.popleft()
        yield place, value
        if type(value) not in ATOMS and id(value) not in entered and not is_flat(value):
            if not isinstance(value, tuple):  # whether equal tuples are one object is chance
                entered[id(value)] = value
            inner = parts_of(value) or {}
            pending.extend((Place(place, step), item) for step, item in inner.items())


def is_flat(value: Any) -> bool:
    """Say whether `value` is a container of nothing but numbers and text."""
    items: Iterable[Any] = [*value, *value.values()] if isinstance(value, dict) else value
    is_container = isinstance(value, list | tuple | deque | dict | set | frozenset)
    return is_container and ATOMS.issuperset(map(type, items)) and not _has_own_attributes(value)
