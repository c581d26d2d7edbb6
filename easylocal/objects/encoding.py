"""Plain objects as a tree of JSON values and arrays, and back.

A number, a text and None stand for themselves. All else is a list that starts with its kind.
Decoding imports nothing and runs no constructor.
"""

import collections
import sys
from collections.abc import Sequence
from enum import Enum
from typing import Any

import numpy as np

from easylocal.errors import InputError
from easylocal.model import Cost
from easylocal.objects.declared import (
    DECLARED,
    declared_attributes,
    set_stored,
    stored,
    stored_values,
)
from easylocal.objects.inspection import attributes, is_named_tuple, is_plain, is_shared_by_copies
from easylocal.objects.walk import parts, walk

__all__ = ["Decoder", "Encoder"]

_COLLECTIONS: dict[str, Any] = {
    cls.__name__: cls for cls in (list, tuple, set, frozenset, bytes, bytearray)
}
_MAPPINGS: dict[str, Any] = {
    cls.__name__: cls for cls in (dict, collections.Counter, collections.OrderedDict)
}
_FACTORIES: dict[str, Any] = {cls.__name__: cls for cls in (int, float, list, set, dict)}

stored("Cost", "violations", "soft")(Cost)


def _name(cls: type) -> str:
    return DECLARED[cls].name if cls in DECLARED else f"{cls.__module__}:{cls.__qualname__}"


class Encoder:
    """Encodes values. The `shared` objects are stored as their positions alone.

    If `convert_state` is given, what it returns is stored in place of each declared key `state`.
    """

    def __init__(self, shared: Sequence[object] = (), convert_state: Any = None) -> None:
        self._shared = {id(thing): number for number, thing in enumerate(shared)}
        self._convert_state = convert_state
        self._seen: dict[int, tuple[int, object]] = {}

    def encode(self, value: Any, *, is_state: bool = False) -> Any:
        """Return the tree of `value`. Objects that were encoded before are referred to."""
        if value is None or type(value) in (bool, int, float, str):
            return value
        if id(value) in self._shared:
            return ["shared", self._shared[id(value)]]
        if id(value) in self._seen:
            return ["again", self._seen[id(value)][0]]
        self._seen[id(value)] = len(self._seen), value
        if is_state and self._convert_state:
            return ["state", self.encode(self._convert_state(value))]
        return self._encode_new(value)

    def _encode_new(self, value: Any) -> Any:
        cls = type(value)
        if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
            kind = "number" if isinstance(value, np.generic) else "array"
            return [kind, np.array(value), value.flags.writeable]
        if isinstance(value, Enum):
            return ["enum", _name(cls), value.name]
        if cls in DECLARED:
            values = stored_values(value).items()
            codes = {key: self.encode(item, is_state=key == "state") for key, item in values}
            declared = DECLARED[cls].attributes.values()
            added = {k: self.encode(v) for k, v in attributes(value).items() if k not in declared}
            return ["declared", _name(cls), codes, *[added] * bool(added)]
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
            "to numbers, text, arrays, lists, dicts, sets and plain objects of those. "
            "Or give the manager the methods save_state and load_state."
        )

    def _each(self, values: Any) -> list[Any]:
        return [self.encode(value) for value in values]


class Decoder:
    """The inverse of `Encoder`, as `convert_state` is of the encoder's.

    A class must be declared, or that of something in `examples`, or already imported.
    """

    def __init__(
        self, shared: Sequence[object] = (), convert_state: Any = None, examples: object = None
    ) -> None:
        self._shared = dict(enumerate(shared))
        self._convert_state = convert_state
        classes = {type(value) for _, value in walk(examples, _parts_and_keys)}
        self._classes = {_name(cls): cls for cls in (*DECLARED, *classes)}
        self._by_bare_name = {cls.__qualname__: cls for cls in classes}  # a script may be renamed
        self._seen: list[Any] = []

    def decode(self, code: Any) -> Any:
        """Return the value of a tree."""
        match code:
            case ["shared", number]:
                return self._shared.get(number)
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
            case ["number", array, _]:
                return array[()]
            case ["array", array, writeable]:
                array = array.copy()
                array.flags.writeable = writeable
                return array
            case ["state", data]:
                if not self._convert_state:
                    raise InputError("it needs the manager's load_state, which is gone")
                return self._convert_state(self.decode(data))
            case ["enum", name, member]:
                return self._class(name)[member]
            case ["named", name, items]:
                return tuple.__new__(self._class(name), self._each(items))
            case ["declared", name, codes, *added]:
                cls, values = self._class(name), {k: self.decode(v) for k, v in codes.items()}
                if is_named_tuple(cls):
                    return cls(**{DECLARED[cls].attributes[k]: v for k, v in values.items()})
                set_stored(thing := cls.__new__(cls), values)
                vars(thing).update({k: self.decode(v) for one in added for k, v in one.items()})
                return thing
            case ["object", name, codes]:
                cls = self._class(name)
                thing = self._seen[number] = cls.__new__(cls)  # it may hold itself
                values = {key: self.decode(value) for key, value in codes.items()}
                names = declared_attributes(cls)  # format 1 stored declared classes this way
                if names and hasattr(thing, "from_version_1"):
                    values = thing.from_version_1(values)
                    values = {names.get(key, key): value for key, value in values.items()}
                for key, value in values.items():
                    object.__setattr__(thing, key, value)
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
        found = found or self._by_bare_name.get(path)
        is_data = isinstance(found, type) and (
            is_plain(found) or is_named_tuple(found) or issubclass(found, Enum)
        )
        if not is_data or hasattr(found, "__del__"):
            raise InputError(f"it holds a {name}, which this program does not define")
        return found


def _parts_and_keys(value: Any) -> dict[str, Any] | None:
    if isinstance(value, dict | set | frozenset):
        return parts([*value, *value.values()] if isinstance(value, dict) else list(value))
    return None if is_shared_by_copies(type(value)) else parts(value)
