"""len, indexing, `in` and loops, for mirrored lists and for objects that define them."""

import operator
from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.datamodel import models
from numba.core.errors import TypingError
from numba.core.imputils import RefType, iternext_impl
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, overload, register_model

from easylocal.backend.native import kinds
from easylocal.backend.native.bounds import checked_index
from easylocal.backend.native.members import find_member
from easylocal.backend.native.memory import WORD, Words, fits, is_storable

__all__ = ["item_words", "length", "mark_changed"]

_HEADER = 2  # words: the length, and whether an item was assigned


def length(context: Any, builder: Any, sequence: Any) -> Any:
    return Words(context, builder, sequence, constant=True).word()


def mark_changed(context: Any, builder: Any, sequence: Any) -> None:
    builder.store(WORD(1), Words(context, builder, sequence, 1).pointer())


def item_words(
    context: Any, builder: Any, kind: kinds.Sequence, sequence: Any, index: Any
) -> Words:
    offset = builder.add(builder.mul(index, WORD(len(kind.shape.item.format))), WORD(_HEADER))
    return Words(context, builder, sequence, offset)


def _type_sequence_call(function: Any, kind: kinds.Sequence, rest: tuple[Any, ...]) -> Any:
    if function is len:
        return types.int64(kind)
    if not isinstance(rest[0], types.Integer):
        raise TypingError("a list can only be indexed by an integer here. Use a NumPy array")
    if function is operator.getitem:
        return kind.item(kind, types.int64)
    if not (kind.shape.writeable and is_storable(kind.shape.item) and fits(rest[1], kind.item)):
        raise TypingError(f"cannot store {rest[1]} in a {kind}. Use a NumPy array")
    return types.none(kind, types.int64, types.unliteral(rest[1]))


def _register(function: Any, method: str) -> None:
    @infer_global(function)
    class Template(AbstractTemplate):
        def generic(self, args: tuple[Any, ...], kws: Any) -> Any:
            if isinstance(args[0], kinds.Sequence):
                return _type_sequence_call(function, args[0], args[1:])
            if isinstance(args[0], kinds.Record) and (callee := find_member(args[0], method)):
                compiled = kinds.compilation.get().specialize(callee.function, args)  # type: ignore[union-attr]
                return compiled.signature
            return None

    @lower_builtin(function, kinds.Record, types.VarArg(types.Any))
    def call_method(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        callee: Any = find_member(signature.args[0], method)
        compiled = kinds.compilation.get().specialize(callee.function, signature.args)
        return context.call_internal(builder, compiled.fndesc, compiled.signature, args)


_register(len, "__len__")
_register(operator.getitem, "__getitem__")
_register(operator.setitem, "__setitem__")


@lower_builtin(len, kinds.Sequence)
def _length(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return length(context, builder, args[0])


def _indexed(context: Any, builder: Any, kind: kinds.Sequence, args: Any) -> Words:
    index = checked_index(context, builder, args[1], length(context, builder, args[0]))
    return item_words(context, builder, kind, args[0], index)


@lower_builtin(operator.getitem, kinds.Sequence, types.Integer)
def _get(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind = signature.args[0]
    return _indexed(context, builder, kind, args).load(kind.shape.item)


@lower_builtin(operator.setitem, kinds.Sequence, types.Integer, types.Any)
def _set(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind = signature.args[0]
    _indexed(context, builder, kind, args).store(kind.shape.item, args[2], signature.args[2])
    mark_changed(context, builder, args[0])
    return context.get_dummy_value()


@overload(operator.contains)
def _contains(sequence: Any, wanted: Any) -> Any:
    def contains(sequence: Any, wanted: Any) -> bool:
        for item in sequence:  # noqa: SIM110 - numba has no generator expressions
            if item == wanted:
                return True
        return False

    return contains if isinstance(sequence, kinds.Sequence) else None


@register_model(kinds.SequenceIterator)
class _IteratorModel(models.StructModel):
    def __init__(self, manager: Any, kind: kinds.SequenceIterator) -> None:
        members = [("sequence", kind.sequence), ("index", types.EphemeralPointer(types.int64))]
        super().__init__(manager, kind, members)


@lower_builtin("getiter", kinds.Sequence)
def _iterate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    iterator = context.make_helper(builder, signature.return_type)
    iterator.sequence = args[0]
    iterator.index = cgutils.alloca_once_value(builder, WORD(0))
    return iterator._getvalue()


@lower_builtin("iternext", kinds.SequenceIterator)
@iternext_impl(RefType.NEW)
def _next(context: Any, builder: Any, signature: Any, args: Any, result: Any) -> None:
    kind = signature.args[0].sequence
    iterator = context.make_helper(builder, signature.args[0], args[0])
    index = builder.load(iterator.index)
    has_more = builder.icmp_signed("<", index, length(context, builder, iterator.sequence))
    result.set_valid(has_more)
    with builder.if_then(has_more):
        words = item_words(context, builder, kind, iterator.sequence, index)
        result.yield_(words.load(kind.shape.item))
        builder.store(builder.add(index, WORD(1)), iterator.index)
