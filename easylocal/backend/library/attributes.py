"""What `thing.name` means: a field, a method, a property, or a constant of a class or module."""

import sys
from dataclasses import dataclass
from enum import Enum
from functools import cached_property, partial
from types import FunctionType, MemberDescriptorType, ModuleType
from typing import Any

import numpy as np

from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import Syntax, intrinsic, on_unions, replaces
from easylocal.backend.compiler.values import (
    UNSET,
    Declined,
    Value,
    boolean,
    bound,
    built_in,
    is_tuple,
    record,
)
from easylocal.backend.library.enums import plain
from easylocal.backend.library.members import MISSING, find_member, of_library, own_method
from easylocal.backend.library.objects import has_field, is_object, read_field, write_field
from easylocal.backend.library.operators import special
from easylocal.backend.program import is_constant
from easylocal.backend.types import Constant, Record
from easylocal.objects.inspection import is_library, is_plain

__all__: list[str] = []


@dataclass(frozen=True)
class _Super:
    """Labels what `super()` returns. The one item is the object."""

    after: type
    cls = super


@replaces(super)
@intrinsic
def _super(e: Emitter, cls: Value, instance: Value) -> Value:
    return record(_Super(cls.constant), instance)


def _name_of(name: Value) -> str:
    if not isinstance(name.constant, str):
        raise Declined("an attribute's name is computed. Write it out, or use a dict")
    return name.constant


@replaces(getattr)
@on_unions
def _getattr(e: Emitter, owner: Value, name: Value, default: Value | None = None) -> Value:
    def read(one: Value) -> Value:
        if default is None:
            return _attribute(e, one, _name_of(name))
        has_it = e.call(hasattr, one, name)
        return e.choose(has_it, partial(_attribute, e, one, _name_of(name)), lambda: default)

    return e.dispatch(owner, read)


@replaces(hasattr)
@intrinsic
def _hasattr(e: Emitter, owner: Value, name: Value) -> Value:
    if not (is_object(owner) or is_tuple(owner.type) or owner.constant is None):
        raise Declined(f"compiled code has no hasattr of {owner.type}. Use isinstance")
    member = getattr(owner.type.cls, _name_of(name), MISSING)
    if isinstance(member, property | cached_property) or own_method(owner.type.cls, "__getattr__"):
        raise Declined("hasattr would run a property or __getattr__. Use isinstance")
    if member is MISSING or isinstance(member, MemberDescriptorType):
        return has_field(e, owner, name.constant) if is_object(owner) else boolean(False)
    return boolean(True)


def _attribute(e: Emitter, owner: Value, name: str) -> Value:
    type_, cls = owner.type, owner.type.cls
    if isinstance(type_, Constant) and not special(owner, "getattr"):
        return _of_constant(e, owner.constant, name)
    if cls is super:
        instance = owner.items[0]
        bases = instance.type.cls.__mro__
        if type_.label.after not in bases:
            raise Declined(
                "compiled code has super() in ordinary methods only. Name the base class"
            )
        base, member = find_member(bases[bases.index(type_.label.after) + 1 :], name)
        if member is MISSING and name == "__init__":
            return built_in(_do_nothing)
        return _of_class(e, instance, base, name, member)
    if name == "__class__":
        return e.call(type, owner)
    hook = special(owner, "getattr")
    base, member = find_member(cls.__mro__, name)
    if is_tuple(type_) and name in getattr(cls, "_fields", ()) and not isinstance(member, property):
        return owner.items[int(cls._fields.index(name))]
    if isinstance(type_, Record) and cls in (range, slice) and name in ("start", "stop", "step"):
        return owner.items[("start", "stop", "step").index(name)]
    if is_object(owner) and not isinstance(member, property):
        return _of_object(e, owner, base, name, member)
    if member is MISSING and hook and not own_method(cls, "__getattr__"):
        return e.call(hook, owner, built_in(name))
    return _of_class(e, owner, base, name, member)


def _do_nothing() -> None:
    return None


def _of_object(e: Emitter, owner: Value, base: Any, name: str, member: Any) -> Value:
    cls = owner.type.cls
    has_hook = own_method(cls, "__getattr__") and member is MISSING
    if own_method(cls, "__getattribute__") or (has_hook and name not in owner.type.fields):
        raise Declined(f"{cls.__name__} computes its attributes in __getattr__. Use a property")

    def otherwise() -> Value:
        if isinstance(member, cached_property):
            value = e.call(member.func, owner)
            write_field(e, owner, name, value)
            return read_field(e, owner, name, lambda: value)
        is_missing = member is MISSING or isinstance(member, MemberDescriptorType)
        if is_missing and has_hook:
            e.give_up(f"{cls.__name__}.__getattr__ would be called. Use a property")
        if is_missing and name in owner.type.fields:
            e.raise_(AttributeError, f"{cls.__name__!r} object has no attribute {name!r}")
        return _of_class(e, owner, base, name, MISSING if is_missing else member)

    return read_field(e, owner, name, otherwise)


def _of_class(e: Emitter, instance: Value, base: Any, name: str, member: Any) -> Value:
    """Return what an instance gets from a member of its class."""
    if member is MISSING:
        advice = "Set it in __init__" if is_object(instance) else "Check the type and the spelling"
        raise Declined(f"{instance.type} has no attribute {name!r} in compiled code. {advice}")
    if base is None or isinstance(member, FunctionType):
        return bound(member, instance if base else plain(e, instance))
    if isinstance(member, property):
        return e.call(member.fget, instance)
    return _of_class_itself(e, instance.type.cls, base, name, member)


def _of_class_itself(e: Emitter, cls: type, base: type, name: str, member: Any) -> Value:
    if isinstance(member, staticmethod):
        return built_in(member.__func__)
    if isinstance(member, classmethod):
        return bound(member.__func__, built_in(cls))
    if hasattr(member, "__get__") and not isinstance(member, FunctionType):
        raise Declined(
            f"{cls.__name__}.{name} is a {type(member).__name__}. Make it a method or a property, "
            "and keep what it remembers in a dict"
        )
    return e.global_value(base, name)


def _of_constant(e: Emitter, owner: Any, name: str) -> Value:
    if isinstance(owner, type):
        if issubclass(owner, Enum) and name in owner.__members__:
            return e.value(owner[name])
        if name in ("__name__", "_fields") and hasattr(owner, name):
            return e.value(getattr(owner, name))
        base, member = find_member(owner.__mro__, name)
        if base:
            return _of_class_itself(e, owner, base, name, member)
        if member is not MISSING or (name == "__new__" and is_plain(owner)):
            return built_in(object.__new__ if member is MISSING else member)
    elif isinstance(owner, ModuleType) and not is_library(owner) and name in vars(owner):
        return e.global_value(vars(owner), name)
    is_fixed = isinstance(owner, np.ufunc | np.dtype | np.iinfo | np.finfo | type(sys.float_info))
    if (is_fixed or (isinstance(owner, type | ModuleType) and is_library(owner))) and hasattr(
        owner, name
    ):
        value = of_library(owner, name)
        if is_constant(value) or callable(value) or value is sys.float_info:
            return e.value(value)
    raise Declined(f"{Constant(owner)} has no attribute {name!r} in compiled code. Check the type")


@replaces(setattr)
@on_unions
def _setattr(e: Emitter, owner: Value, name: Value, value: Value) -> Value:
    return e.dispatch(owner, lambda one: e.call(_set, one, built_in(_name_of(name)), value))


@on_unions
def _set(e: Emitter, owner: Value, attribute: Value, value: Value) -> None:
    cls, name = owner.type.cls, attribute.constant
    member = find_member(cls.__mro__, name)[1]
    if own_method(cls, "__setattr__"):
        raise Declined(
            f"{cls.__name__} is frozen, or has __setattr__. Build a new one, or drop that"
        )
    if hook := special(owner, "setattr"):
        e.call(hook, owner, built_in(name), value)
    elif isinstance(member, property) and member.fset:
        e.call(member.fset, owner, value)
    elif not is_object(owner):
        raise Declined(f"it sets {owner.type}.{name}. Keep what changes in a plain object")
    elif isinstance(member, MemberDescriptorType) or (
        cls.__dictoffset__ and not hasattr(member, "__set__")
    ):
        write_field(e, owner, name, value)
    else:
        raise Declined(f"{cls.__name__}.{name} cannot be set. Make it an ordinary attribute")


@replaces(Syntax.MATCH_CLASS)
@intrinsic
def _match_class(e: Emitter, subject: Value, cls: Value, names: Value, count: Value) -> Any:
    """Return the attributes that a class pattern looks at, or None if the class is another."""
    if not e.call(isinstance, subject, cls).constant:
        return None
    if count.constant and is_library(cls.constant):
        return record(tuple, subject)
    positional = getattr(cls.constant, "__match_args__", ())[: count.constant]
    if len(positional) < count.constant or names.constant is UNSET:
        raise Declined(f"the pattern has too many parts for {cls.type}. Name the attributes")
    return record(tuple, *(_attribute(e, subject, name) for name in positional + names.constant))
