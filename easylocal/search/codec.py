"""Plain objects as JSON and arrays. Decoding imports nothing and runs no constructor."""

import collections
import sys
from collections.abc import Iterator, Sequence
from enum import Enum
from typing import Any

import numpy as np

from easylocal.backend.objects import attributes, is_named_tuple, is_plain
from easylocal.errors import InputError

__all__ = ["Decoder", "Encoder", "classes_in"]

Arrays = dict[str, np.ndarray[Any, Any]]

_COLLECTIONS: dict[str, Any] = {
    cls.__name__: cls for cls in (list, tuple, set, frozenset, bytes, bytearray)
}
_MAPPINGS: dict[str, Any] = {
    cls.__name__: cls for cls in (dict, collections.Counter, collections.OrderedDict)
}
_FACTORIES: dict[str, Any] = {cls.__name__: cls for cls in (int, float, list, set, dict)}


def _name(cls: type) -> str:
    return f"{cls.__module__}:{cls.__qualname__}"


def classes_in(value: Any, seen: set[int] | None = None) -> Iterator[type]:
    """Yield the classes of `value` and of all that it holds."""
    seen = set() if seen is None else seen
    if id(value) not in seen and not isinstance(value, int | float | str):
        seen.add(id(value))
        yield type(value)
        if is_plain(type(value)):
            value = attributes(value)
        if isinstance(value, dict | list | tuple | set | frozenset | collections.deque):
            for item in [*value, *value.values()] if isinstance(value, dict) else value:
                yield from classes_in(item, seen)


class Encoder:
    """Encodes values into `arrays` and JSON. The `shared` objects are only referred to."""

    def __init__(self, arrays: Arrays, shared: Sequence[object]) -> None:
        self._arrays = arrays
        self._shared = {id(thing): number for number, thing in enumerate(shared)}
        self._seen: dict[int, tuple[int, object]] = {}

    def encode(self, value: Any) -> Any:
        if value is None or type(value) in (bool, int, float, str):
            return value
        if id(value) in self._shared:
            return ["shared", self._shared[id(value)]]
        if id(value) in self._seen:
            return ["again", self._seen[id(value)][0]]
        self._seen[id(value)] = len(self._seen), value
        return self._encode_new(value)

    def _encode_new(self, value: Any) -> Any:
        cls = type(value)
        if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
            name = str(len(self._arrays))
            self._arrays[name] = np.array(value)
            return [
                "number" if isinstance(value, np.generic) else "array",
                name,
                value.flags.writeable,
            ]
        if isinstance(value, Enum):
            return ["enum", _name(cls), value.name]
        if is_named_tuple(cls):
            return ["named", _name(cls), self._each(value)]
        if cls in _COLLECTIONS.values():
            return [cls.__name__, self._each(value)]
        if cls in _MAPPINGS.values():
            return [cls.__name__, self._each(value), self._each(value.values())]
        if cls is collections.defaultdict and value.default_factory in _FACTORIES.values():
            factory = value.default_factory.__name__
            return ["defaultdict", self._each(value), self._each(value.values()), factory]
        if cls is collections.deque:
            return ["deque", self._each(value), value.maxlen]
        if cls is range:
            return ["range", value.start, value.stop, value.step]
        if is_plain(cls):
            return ["object", _name(cls), {k: self.encode(v) for k, v in attributes(value).items()}]
        raise InputError(
            f"A checkpoint cannot hold a {cls.__name__}. Keep states, and what runners remember, "
            "to numbers, text, arrays, lists, dicts, sets and plain objects of those."
        )

    def _each(self, values: Any) -> list[Any]:
        return [self.encode(value) for value in values]


class Decoder:
    """The inverse of `Encoder`. Classes are those seen in `examples`, or are already imported."""

    def __init__(self, arrays: Arrays, shared: Sequence[object], examples: object) -> None:
        self._arrays = arrays
        self._shared = shared
        self._classes = {_name(cls): cls for cls in classes_in(examples, set(map(id, shared)))}
        self._seen: list[Any] = []

    def decode(self, code: Any) -> Any:
        match code:
            case ["shared", number]:
                return self._shared[number]
            case ["again", number]:
                return self._seen[number]
            case list():
                number = len(self._seen)
                self._seen.append(None)
                self._seen[number] = self._decode_new(code, number)
                return self._seen[number]
        return code

    def _decode_new(self, code: list[Any], number: int) -> Any:
        match code:
            case ["number", name, _]:
                return self._arrays[name][()]
            case ["array", name, writeable]:
                array = self._arrays[name].copy()
                array.flags.writeable = writeable
                return array
            case ["enum", name, member]:
                return self._class(name)[member]
            case ["named", name, items]:
                return tuple.__new__(self._class(name), self._each(items))
            case ["object", name, values]:
                cls = self._class(name)
                thing = self._seen[number] = cls.__new__(cls)  # it may hold itself
                for key, value in values.items():
                    object.__setattr__(thing, key, self.decode(value))
                return thing
            case ["deque", items, longest]:
                return collections.deque(self._each(items), longest)
            case ["range", *bounds]:
                return range(*bounds)
            case [kind, keys, values, *factory]:
                pairs = dict(zip(self._each(keys), self._each(values), strict=True))
                if factory:
                    return collections.defaultdict(_FACTORIES[factory[0]], pairs)
                return _MAPPINGS[kind](pairs)
        kind, items = code
        return _COLLECTIONS[kind](self._each(items))

    def _each(self, codes: list[Any]) -> list[Any]:
        return [self.decode(code) for code in codes]

    def _class(self, name: str) -> Any:
        if name in self._classes:
            return self._classes[name]
        module, _, path = name.partition(":")
        found: Any = sys.modules.get(module)
        for part in path.split("."):
            found = getattr(found, "__dict__", {}).get(part)
        is_data = isinstance(found, type) and (
            is_plain(found) or is_named_tuple(found) or issubclass(found, Enum)
        )
        if not is_data or hasattr(found, "__del__"):
            raise InputError(f"it holds a {name}, which this program does not define")
        return found
