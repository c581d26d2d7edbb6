"""Strings. Machine code compares, hashes and indexes them, and leaves making new ones to Python."""

import operator
from typing import Any

from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import Syntax, intrinsic, method, on_unions, replaces
from easylocal.backend.compiler.values import UNSET, Declined, Value, boolean, record
from easylocal.backend.library.enums import plain
from easylocal.backend.library.memory import item_at
from easylocal.backend.library.python_calls import call_python, call_typed
from easylocal.backend.library.sequences import checked
from easylocal.backend.types import TEXT

__all__: list[str] = []

_BY_PYTHON = (
    *("capitalize", "center", "count", "endswith", "find", "index", "isalnum", "isalpha"),
    *("isdigit", "islower", "isupper", "ljust", "lower", "lstrip", "partition", "removeprefix"),
    *("removesuffix", "replace", "rfind", "rjust", "rstrip", "split", "strip", "title", "upper"),
    "zfill",
)


def _register_comparison(name: str) -> None:
    @method(str, f"__{name}__")
    @intrinsic
    def compare(e: Emitter, a: Value, b: Value) -> Any:
        function = getattr(operator, name)
        if b.type is not TEXT:
            return NotImplemented
        if a.constant is not UNSET and b.constant is not UNSET:
            return function(a.constant, b.constant)
        if name in ("eq", "ne"):
            return boolean(e.emit(f"icmp {name} ptr {a.word}, {b.word}"))
        return e.call(function, e.call(_order, a, b), 0)


def _order(a: Any, b: Any) -> int:
    for position in range(min(len(a), len(b))):
        if a[position] != b[position]:
            return int(a[position].ordinal - b[position].ordinal)
    return len(a) - len(b)


def _register_by_python(name: str) -> None:
    @method(str, name)
    @on_unions
    def call(e: Emitter, *arguments: Value, **keywords: Value) -> Value:
        return e.call(call_python, getattr(str, name), *arguments, **keywords)


for _name in ("eq", "ne", "lt", "le", "gt", "ge"):
    _register_comparison(_name)
for _name in _BY_PYTHON:
    _register_by_python(_name)


@method(str, "__getitem__")
@intrinsic
def _get(e: Emitter, text: Value, index: Value) -> Value:
    if index.type.cls is slice:
        return call_typed(e, operator.getitem, TEXT, text, index)
    return e.call(item_at, text, e.call(checked, index, e.call(len, text)))


def _stands_at(text: str, part: str, start: int) -> bool:
    for offset in range(len(part)):  # noqa: SIM110
        if text[start + offset] != part[offset]:
            return False
    return True


@method(str, "__contains__")
@intrinsic
def _contains(e: Emitter, text: Value, part: Value) -> Value:
    if (part := plain(e, part)).type is not TEXT:
        raise Declined(f"it looks for {part.type} in a string. Use a tuple of strings")
    return e.call(_has_part, text, part)


def _has_part(text: str, part: str) -> bool:
    for start in range(len(text) - len(part) + 1):  # noqa: SIM110
        if _stands_at(text, part, start):
            return True
    return False


@method(str, "startswith")
def _starts_with(text: str, start: Any) -> bool:
    if isinstance(start, tuple):
        return any(text.startswith(one) for one in start)
    return len(start) <= len(text) and _stands_at(text, start, 0)


@replaces(ord)
def _ord(text: Any) -> Any:
    if len(text) != 1:
        raise TypeError("ord() expected a character")
    return text.ordinal


def _making_text(function: Any) -> Any:
    @on_unions
    def make(e: Emitter, *arguments: Value, **keywords: Value) -> Value:
        if function in (str, format) and [value.type for value in arguments] == [TEXT]:
            return arguments[0]
        return call_typed(e, function, TEXT, *arguments, **keywords)

    return make


_function: Any
for _function in (bin, chr, format, hex, repr, str):
    replaces(_function)(_making_text(_function))
for _function in (str.format, str.__mod__, str.__mul__, str.__rmul__, str.__add__):
    method(str, _function.__name__)(_making_text(_function))


@method(str, "join")
@intrinsic
def _join(e: Emitter, separator: Value, parts: Value) -> Value:
    return call_typed(e, str.join, TEXT, separator, e.call(list, parts))


@replaces(Syntax.JOIN_TEXT)
@on_unions
def _join_parts(e: Emitter, *parts: Value) -> Value:
    return call_typed(e, str.join, TEXT, e.value(""), record(tuple, *parts))
