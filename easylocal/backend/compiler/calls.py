"""Compiling a call: finding what is called, and matching arguments to parameters."""

import inspect
from collections.abc import Callable, Sequence
from functools import partial
from types import FunctionType, MethodType
from typing import Any

from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import Intrinsic, Syntax, find_function, is_runtime
from easylocal.backend.compiler.remarks import remark_on_call
from easylocal.backend.compiler.values import (
    Closure,
    Declined,
    Routine,
    Unstarted,
    Value,
    built_in,
    record,
)
from easylocal.backend.program import plain_function
from easylocal.backend.types import UNKNOWN, Constant, Record, Type, Union

__all__ = ["call", "parameters_of"]

Keywords = dict[str, Value]


def parameters_of(routine: Routine) -> tuple[str, ...]:
    """Return the variables that a call sets: the parameters, and what a closure has taken along."""
    code = routine.code
    count = code.co_argcount + code.co_kwonlyargcount + bool(code.co_flags & inspect.CO_VARARGS)
    is_nested = code is not routine.function.__code__
    return code.co_varnames[:count] + (code.co_freevars if is_nested else ())


def call(e: Emitter, callee: Value, arguments: Sequence[Value], keywords: Keywords) -> Value:
    """Compile `callee(*arguments, **keywords)`."""
    type_ = callee.type
    if isinstance(type_, Union):
        return e.dispatch(callee, lambda member: call(e, member, arguments, keywords))
    if isinstance(type_, Record) and type_.label is MethodType:
        unbound, receiver = callee.items
        return call(e, unbound, [receiver, *arguments], keywords)
    if isinstance(type_, Record) and isinstance(type_.label, Closure):
        return _call_closure(e, callee, arguments, keywords)
    target = type_.value if isinstance(type_, Constant) else None
    if not e.position.is_library:
        remark_on_call(e, target, arguments)
    target = find_function(target) or target
    function = plain_function(target)
    if function is None or is_runtime(function):
        values = (callee, *arguments, *keywords.values())
        if e.unit.is_diagnosing and any(_is_unknown(value.type) for value in values):
            return Value(UNKNOWN)
    if isinstance(target, Intrinsic):
        return _call_intrinsic(e, target, list(arguments), keywords)
    if function:
        return _call_function(e, function, arguments, keywords)
    return call(e, built_in(Syntax.CALL_OTHER), [callee, *arguments], keywords)


def _is_unknown(type_: Type) -> bool:
    is_plain_data = isinstance(type_, Record) and type_.label in (tuple, slice)
    return type_ is UNKNOWN or (is_plain_data and any(map(_is_unknown, type_.parts)))


def _call_intrinsic(e: Emitter, target: Intrinsic, given: list[Value], keywords: Keywords) -> Value:
    if not target.takes_unions:
        for n, argument in enumerate(given):
            if isinstance(argument.type, Union):
                before, after = given[:n], given[n + 1 :]
                return e.dispatch(
                    argument,
                    lambda one: _call_intrinsic(e, target, [*before, one, *after], keywords),  # noqa: B023
                )
    try:
        return e.value(target.emit(e, *given, **keywords))
    except TypeError as error:
        if error.__traceback__ and error.__traceback__.tb_next:
            raise
        form = ", ".join([*(str(value.type) for value in given), *(f"{k}=" for k in keywords)])
        raise Declined(
            f"compiled code has no {target.__name__}({form}). Use its plainest form"
        ) from None


def _call_function(
    e: Emitter, function: FunctionType, arguments: Sequence[Value], keywords: Keywords
) -> Value:
    if not (is_runtime(function) or e.unit.program.covers(function)):
        raise Declined(
            f"{function.__qualname__} is reached in a way that the cache cannot follow. "
            "Call it, or its class, by name"
        )
    code, last = function.__code__, function.__defaults__ or ()
    names = code.co_varnames[code.co_argcount - len(last) : code.co_argcount]
    defaults = {name: partial(e.global_value, last, n) for n, name in enumerate(names)}
    for name in function.__kwdefaults__ or ():
        defaults[name] = partial(e.global_value, function.__kwdefaults__, name)
    routine = Routine(function, code)
    return _enter(e, routine, _bind(routine, arguments, keywords, defaults), frozenset())


def _call_closure(
    e: Emitter, closure: Value, arguments: Sequence[Value], keywords: Keywords
) -> Value:
    label = closure.type.label
    code = label.routine.code
    taken, last = closure.items[: len(code.co_freevars)], closure.items[len(code.co_freevars) :]
    names = code.co_varnames[code.co_argcount - len(last) : code.co_argcount]
    defaults = {name: partial(e.value, value) for name, value in zip(names, last, strict=True)}
    values = _bind(label.routine, arguments, keywords, defaults)
    return _enter(e, label.routine, values + taken, label.assigned_later)


def _enter(e: Emitter, routine: Routine, values: list[Value], later: frozenset[str]) -> Value:
    values = list(e.unit.as_in_outer_call(e, routine, values))
    if routine.code.co_flags & inspect.CO_GENERATOR:
        return Value.of_items(Unstarted(routine, later), values)
    return e.unit.call_routine(e, routine, values)


def _bind(
    routine: Routine,
    arguments: Sequence[Value],
    keywords: Keywords,
    defaults: dict[str, Callable[[], Value]] | Any,
) -> list[Value]:
    """Return a value for each parameter."""
    code = routine.code
    names = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    name = code.co_qualname.lstrip("_") if is_runtime(routine.function) else code.co_qualname
    if code.co_flags & (inspect.CO_VARKEYWORDS | inspect.CO_COROUTINE | inspect.CO_ASYNC_GENERATOR):
        raise Declined(f"{name} takes **keywords or is async. Give it plain, named parameters")
    given = dict(zip(names[: code.co_argcount], arguments, strict=False))
    rest = arguments[code.co_argcount :]
    takes_rest = bool(code.co_flags & inspect.CO_VARARGS)
    unexpected = keywords.keys() - (set(names[code.co_posonlyargcount :]) - given.keys())
    missing = set(names) - given.keys() - keywords.keys() - defaults.keys()
    if unexpected or missing or (rest and not takes_rest):
        raise Declined(f"the arguments do not fit {name}({', '.join(names)}). Pass those alone")
    given |= keywords
    values = [given[name] if name in given else defaults[name]() for name in names]
    return [*values, record(tuple, *rest)] if takes_rest else values
