"""Declaring how a class is stored, so that a new name in the code changes no stored file."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

__all__ = [
    "DECLARED",
    "Declaration",
    "declared_attributes",
    "set_stored",
    "stored",
    "stored_values",
]

T = TypeVar("T", bound=type)


class Declaration(NamedTuple):
    """The name under which a class is stored, and the attribute behind each stored key."""

    name: str
    attributes: dict[str, str]


DECLARED: dict[type, Declaration] = {}


def stored(name: str, /, *attributes: str, **renamed: str) -> Callable[[T], T]:
    """Declare that a class is stored as `name`, with these attributes under fixed keys.

    The key of one of `attributes` is its name without a leading underscore. To rename an
    attribute, pass it as `old_key="new_name"`. A test pins all names and keys.
    """

    def declare(cls: T) -> T:
        keys = {attribute.removeprefix("_"): attribute for attribute in attributes}
        DECLARED[cls] = Declaration(name, keys | renamed)
        return cls

    return declare


def declared_attributes(cls: type) -> dict[str, str]:
    """Return the attribute behind each key that `cls` or one of its bases declares."""
    declarations = (DECLARED[base] for base in reversed(cls.__mro__) if base in DECLARED)
    return {key: name for one in declarations for key, name in one.attributes.items()}


def stored_values(thing: object) -> dict[str, Any]:
    """Return the value of each declared attribute that `thing` has, by its key."""
    names = declared_attributes(type(thing))
    return {key: getattr(thing, name) for key, name in names.items() if hasattr(thing, name)}


def set_stored(thing: object, values: dict[str, Any]) -> None:
    """Give `thing` the `values` that `stored_values` returned."""
    names = declared_attributes(type(thing))
    for key, value in values.items():
        object.__setattr__(thing, names[key], value)
