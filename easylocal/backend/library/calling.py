"""Calls of what is not a plain function: classes, callable objects, and functions of libraries."""

import functools
import inspect
import itertools
import operator
import random
import typing
from enum import Enum
from types import MethodType, UnionType
from typing import Any

import numpy as np

from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import (
    Syntax,
    find_method,
    intrinsic,
    method,
    on_unions,
    replaces,
)
from easylocal.backend.compiler.sharing import shareable
from easylocal.backend.compiler.values import Closure, Declined, Value, built_in, is_tuple, record
from easylocal.backend.library.enums import member_with_value
from easylocal.backend.library.iterator_tools import chain_from_iterable, product_of, transposed
from easylocal.backend.library.objects import create
from easylocal.backend.library.operators import special
from easylocal.backend.library.python_calls import call_python, is_pure
from easylocal.backend.library.sets import union_of
from easylocal.backend.library.tuples import named_tuple
from easylocal.backend.program import plain_function
from easylocal.backend.types import Constant, Partial, Record
from easylocal.objects.inspection import is_named_tuple, is_plain

__all__: list[str] = []

_OF_ONE_ITERABLE = {id(zip): transposed, id(itertools.chain): chain_from_iterable, id(max): max}
_OF_ONE_ITERABLE |= {id(min): min, id(itertools.product): product_of}


@replaces(Syntax.CALL_OTHER)
@on_unions
def _call(e: Emitter, callee: Value, /, *arguments: Value, **keywords: Value) -> Value:
    if not isinstance(callee.type, Constant):
        if not (call := special(callee, "call")):
            raise Declined(f"{callee.type} cannot be called. Check the name")
        return e.call(call, callee, *arguments, **keywords)
    target = callee.constant
    if isinstance(target, MethodType) and isinstance(target.__self__, type):
        return e.call(target.__func__, target.__self__, *arguments, **keywords)
    if isinstance(target, operator.itemgetter | operator.attrgetter):
        return e.call(e.call(type(target), *target.__reduce__()[1]), *arguments)
    if isinstance(target, type):
        if issubclass(target, BaseException) and not keywords:
            return record(target, *arguments)
        if issubclass(target, Enum):
            return e.call(member_with_value, target, *arguments)
        if is_named_tuple(target):
            return named_tuple(e, target, arguments, keywords)
        if is_plain(target):
            return create(e, target, *arguments, **keywords)
    if is_pure(target):
        return e.call(call_python, callee, *arguments, **keywords)
    raise Declined(_advice(target))


def _advice(target: Any) -> str:
    name = getattr(target, "__qualname__", Constant(target))
    owner = getattr(target, "__self__", None)
    if isinstance(owner, random.Random | np.random.RandomState) or target is np.random.default_rng:
        return "a global random generator ignores the seed. Draw from the rng passed in"
    if hasattr(target, "cache_info"):
        return f"{name} is cached by functools. Drop the decorator, or remember results in a dict"
    module = getattr(target, "__module__", None) or type(target).__module__
    name = name if module == "builtins" else f"{module}.{name}"
    return f"compiled code has no {name}. Write it in plain Python, or call it in __init__"


@replaces(Syntax.CALL_STARRED)
@intrinsic
def _call_starred(e: Emitter, callee: Value, arguments: Value) -> Value:
    if is_tuple(arguments.type):
        return e.call(callee, *arguments.items)
    if version := _OF_ONE_ITERABLE.get(id(callee.constant)):
        return e.call(version, arguments)
    is_method = isinstance(callee.type, Record) and callee.type.label is MethodType
    if is_method and callee.items[0].constant is find_method(set, "union"):
        return e.call(union_of, callee.items[1], arguments)
    count = _parameter_count(callee)
    if count is None:
        raise Declined("* needs a tuple of a known length here. Unpack first, as in i, j = pair")
    items = e.call(tuple, arguments)
    is_right = e.call(operator.eq, e.call(len, items), count)
    return e.choose(
        is_right,
        lambda: e.call(callee, *e.call(Syntax.UNPACK, items, count, None).items),
        lambda: e.give_up("* gives more or fewer arguments than there are parameters"),
    )


def _parameter_count(callee: Value) -> int | None:
    """Return how many arguments a call takes, or None if that is not one certain number."""
    type_ = callee.type
    if isinstance(type_, Record) and type_.label is MethodType:
        count = _parameter_count(callee.items[0])
        return None if count is None else count - 1
    if isinstance(type_, Record) and isinstance(type_.label, Closure):
        code = type_.label.routine.code
        return None if code.co_flags & inspect.CO_VARARGS else code.co_argcount
    target = callee.constant
    is_class = isinstance(target, type) and (is_plain(target) or is_named_tuple(target))
    if not (is_class or plain_function(target)):
        return None
    parameters = inspect.signature(target).parameters.values()
    is_plain_list = all(p.kind <= p.POSITIONAL_OR_KEYWORD for p in parameters)
    return len(parameters) if is_plain_list else None


@replaces(functools.partial)
@on_unions
def _partial(e: Emitter, function: Value, /, *arguments: Value, **keywords: Value) -> Value:
    values = (function, *arguments, *keywords.values())
    return record(Partial(tuple(keywords)), *(shareable(e, value) for value in values))


@method(functools.partial, "__call__")
@on_unions
def _call_partial(e: Emitter, partial: Value, /, *arguments: Value, **keywords: Value) -> Value:
    names, items = partial.type.label.names, partial.items
    given = dict(zip(names, items[len(items) - len(names) :], strict=True))
    return e.call(*items[: len(items) - len(names)], *arguments, **given | keywords)


@replaces(operator.itemgetter)
@intrinsic
def _itemgetter(e: Emitter, *indexes: Value) -> Value:
    """A constant index stays one, so that it picks the right type from a tuple."""
    keys = (built_in(i.constant) if type(i.constant) is int else i for i in indexes)
    return record(
        Partial(()), built_in(_get_each), built_in(operator.getitem), record(tuple, *keys)
    )


@replaces(operator.attrgetter)
@intrinsic
def _attrgetter(e: Emitter, *names: Value) -> Value:
    keys = record(tuple, *(built_in(name.constant) for name in names))
    return record(Partial(()), built_in(_get_each), built_in(_follow), keys)


@intrinsic
def _follow(e: Emitter, owner: Value, path: Value) -> Value:
    """Read an attribute, or a chain of them such as "plan.order"."""
    if not isinstance(path.constant, str):
        raise Declined("an attribute's name is computed. Write it out, or use a dict")
    for name in path.constant.split("."):
        owner = e.call(getattr, owner, built_in(name))
    return owner


@intrinsic
def _get_each(e: Emitter, get: Value, keys: Value, owner: Value) -> Value:
    found = [e.call(get, owner, key.constant if not key.words else key) for key in keys.items]
    return found[0] if len(found) == 1 else record(tuple, *found)


@replaces(typing.cast)
@on_unions
def _cast(e: Emitter, _: Value, value: Value) -> Value:
    return value


@method((type, UnionType), "__or__", "__ror__")
@intrinsic
def _either_class(e: Emitter, a: Value, b: Value) -> Value:
    if not isinstance(b.type, Constant):
        raise Declined(f"there is no | of a class and {b.type}")
    return built_in(_either(a.constant, b.constant))


_either = functools.cache(operator.or_)


@method(type, "__getitem__")
@intrinsic
def _generic_class(e: Emitter, cls: Value, _: Value) -> Value:
    """Python evaluates the annotations of an inner function, such as `list[int]`."""
    return cls
