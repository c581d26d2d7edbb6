"""Noting the calls of a plug-in that compile, but that its author should know more about."""

import operator
from collections.abc import Sequence
from typing import Any

from easylocal.backend import layout
from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.values import Value
from easylocal.backend.types import TEXT, Member, Node, Type, reachable

__all__ = ["remark_on_call"]

_IN_ORDER = (iter, list, tuple, enumerate, zip, map, filter, operator.iadd)


def remark_on_call(e: Emitter, target: Any, arguments: Sequence[Value]) -> None:
    if type(target).__module__.startswith("numba."):
        e.remark(
            f"{target.__name__} is compiled from its Python code, and numba's version of it may "
            "give another result. Drop the decorator"
        )
    takes_order = (
        any(target is one for one in _IN_ORDER) or getattr(target, "__name__", "") == "_pop"
    )
    if takes_order and any(_has_no_lasting_order(m) for v in arguments for m in v.type.members):
        e.remark(
            "the order of a set of strings, enums or objects changes from one process to the next. "
            "If it matters here, a seed does not repeat its search: use sorted() or a dict"
        )


def _has_no_lasting_order(type_: Type) -> bool:
    if not isinstance(type_, Node) or type_.cls not in layout.SETS:
        return False
    return any(
        part is TEXT
        or (isinstance(part, Member) and not issubclass(part.cls, int))
        or (isinstance(part, Node) and part.cls.__hash__ is object.__hash__)
        for part in reachable(type_.field("item"))
    )
