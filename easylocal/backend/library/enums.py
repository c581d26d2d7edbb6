"""Enums. A member is its position in the class, and its attributes are looked up by that."""

from collections.abc import Callable
from enum import Enum, EnumType
from functools import partial
from typing import Any

from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import intrinsic, method
from easylocal.backend.compiler.values import UNSET, Declined, Value
from easylocal.backend.library.memory import give_up
from easylocal.backend.program import is_constant
from easylocal.backend.types import INT, Member

__all__ = ["by_member", "member_with_value", "plain"]


def by_member(e: Emitter, member: Value, find: Callable[[Any], Any]) -> Value:
    """Return the constant that `find` gives for the member."""
    members = list(member.type.cls) if member.constant is UNSET else [member.constant]
    found = list(map(find, members))
    if not all(map(is_constant, found)):
        raise Declined(f"a member of {member.type} holds data that can change. Use a tuple")
    if member.constant is not UNSET:
        return e.value(found[0])
    if all(type(one) is int and one == found[0] + n for n, one in enumerate(found)):
        return Value(INT, [e.emit(f"add nsw i64 {member.word}, {found[0]}")])
    return e.cases(member.word, [partial(e.value, one) for one in found])


def plain(e: Emitter, value: Value) -> Value:
    """Return the number or string that a member of an IntEnum or its like is, or else `value`."""
    if isinstance(value.type, Member) and issubclass(value.type.cls, int | float | str):
        return by_member(e, value, lambda member: member.value)
    return value


@method(Enum, "__getattr__")
@intrinsic
def _attribute(e: Emitter, member: Value, name: Value) -> Value:
    wanted = name.constant
    if not all(wanted in ("name", "value") or wanted in vars(one) for one in member.type.cls):
        return e.call(getattr, _plain_only(e, member, wanted), name)
    return by_member(e, member, lambda one: getattr(one, wanted))


def _plain_only(e: Emitter, member: Value, name: str) -> Value:
    if (value := plain(e, member)) is member:
        raise Declined(f"{member.type} has no attribute {name!r}. Check its spelling")
    return value


@method(EnumType, "__iter__")
@intrinsic
def _members(e: Emitter, cls: Value) -> Value:
    return e.call(iter, tuple(cls.constant))


@method(EnumType, "__len__")
@intrinsic
def _count(e: Emitter, cls: Value) -> int:
    return len(cls.constant)


@method(EnumType, "__contains__")
@intrinsic
def _contains(e: Emitter, cls: Value, item: Value) -> bool:
    if not isinstance(item.type, Member):
        raise Declined(f"it looks for {item.type} in an enum. Compare with each member's value")
    return bool(item.type.cls is cls.constant)


@method(EnumType, "__getitem__")
@intrinsic
def _by_name(e: Emitter, cls: Value, name: Value) -> Value:
    return e.call(_named, tuple(cls.constant.__members__.items()), name)


def _named(pairs: Any, wanted: str) -> Any:
    for name, member in pairs:
        if name == wanted:
            return member
    raise KeyError(wanted)


def member_with_value(cls: Any, value: Any) -> Any:
    for member in cls:
        if member.value == value or member == value:
            return member
    if _has_own_default(cls):
        give_up("the enum's _missing_ would be called. Look the value up in a dict")
    raise ValueError("no member of the enum has the value")


@intrinsic
def _has_own_default(e: Emitter, cls: Value) -> bool:
    return bool(cls.constant._missing_.__func__ is not vars(Enum)["_missing_"].__func__)
