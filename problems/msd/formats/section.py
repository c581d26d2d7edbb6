"""Typed access to a TOML table or a JSON object, with errors that name the key."""

from collections.abc import Collection
from typing import Any, TypeVar

from easylocal.errors import InputError, suggest

__all__ = ["Section"]

T = TypeVar("T")

_NAMES: dict[type, str] = {
    str: "text in quotes",
    int: "a whole number",
    bool: "true or false",
    list: "a list in [brackets]",
    dict: "a table of keys and values",
}


class Section:
    """A mapping from a file. With `known`, any other key is an error."""

    def __init__(self, values: object, place: str, known: Collection[str] | None = None) -> None:
        if not isinstance(values, dict):
            raise InputError(f"{place or 'it'} is {repr(values)[:40]}. Give {_NAMES[dict]}.")
        self.values: dict[str, Any] = values
        self._prefix = f"{place}." if place else ""
        if known is not None and (unknown := [key for key in values if key not in known]):
            key = unknown[0][:40]
            raise InputError(f"the key {self._prefix + key!r} is unknown. {suggest(key, known)}")

    def get(self, key: str, cls: type[T]) -> T | None:
        """Return the value of `key`, or None if it is absent."""
        return self.require(key, cls) if key in self.values else None

    def require(self, key: str, cls: type[T]) -> T:
        """Return the value of `key`, which must be there."""
        if key not in self.values:
            raise InputError(f"{self._prefix}{key} is missing. Add it as {_NAMES[cls]}.")
        if type(value := self.values[key]) is not cls:
            raise InputError(f"{self._prefix}{key} is {repr(value)[:40]}. Give {_NAMES[cls]}.")
        return value

    def section(self, key: str, known: Collection[str] | None = None) -> "Section":
        """Return the table under `key`, which is empty if it is absent."""
        return Section(self.values.get(key, {}), self._prefix + key, known)
