"""The steps that only work on the stack and the variables, and then go on to the next."""

import builtins
import operator
from collections import deque
from types import CellType, CodeType
from typing import Any, NamedTuple

from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.flow import Flow
from easylocal.backend.compiler.registry import Syntax
from easylocal.backend.compiler.sharing import labels_in, shareable
from easylocal.backend.compiler.values import Closure, Declined, Routine, Value, built_in, record
from easylocal.backend.failures import Failure
from easylocal.backend.types import UNBOUND, UNKNOWN, Node, Type, join_all

__all__ = ["StackMachine", "Variable"]

_NULL = built_in(object())
_ARITHMETIC = {"+": "add", "-": "sub", "*": "mul", "/": "truediv", "//": "floordiv", "%": "mod"}
_ARITHMETIC |= {"**": "pow", "@": "matmul", "<<": "lshift", ">>": "rshift"}
_ARITHMETIC |= {"&": "and", "|": "or", "^": "xor"}
_OPERATORS = {"<": "lt", "<=": "le", "==": "eq", "!=": "ne", ">": "gt", ">=": "ge", **_ARITHMETIC}
_OPERATORS |= {f"{symbol}=": f"i{name}" for symbol, name in _ARITHMETIC.items()}
_DEFAULTS, _KEYWORD_DEFAULTS, _ANNOTATIONS, _CLOSURE = 1, 2, 4, 8


class Variable(NamedTuple):
    """A variable's content, which is at hand as a `value`, or in its slots, or both."""

    type: Type
    value: Value | None
    is_stored: bool


class StackMachine:
    """Runs steps on values that stand for what Python would have, and so emits their code.

    The method `do_name` compiles the steps called `name`.
    """

    def __init__(self, e: Emitter, routine: Routine, flow: Flow, cells: frozenset[str]) -> None:
        self.e = e
        self.routine = routine
        self.flow = flow
        self.at = 0
        self.stack: list[Value] = []
        self.variables: dict[Any, Variable] = {}
        self.running: dict[int, Type] = {}
        """The generators of the loops, by the number that stands for each on the stack."""
        self._cells = cells
        self._slots: dict[tuple[Any, Type], list[str]] = {}
        self._names: tuple[str, ...] = ()

    def slots(self, name: Any, type_: Type) -> list[tuple[str, str]]:
        """Return each word and address at which a variable lies while it has this type."""
        if (name, type_) not in self._slots:
            self._slots[name, type_] = list(map(self.e.slot, type_.words))
        return list(zip(type_.words, self._slots[name, type_], strict=True))

    def fetch(self, name: Any, variable: Variable) -> Value:
        if variable.value is not None:
            return variable.value
        slots = self.slots(name, variable.type)
        return Value(variable.type, [self.e.emit(f"load {word}, ptr {at}") for word, at in slots])

    def assign(self, name: str, value: Value) -> None:
        self.variables[name] = Variable(value.type, value, False)

    def pop(self, count: int) -> list[Value]:
        values = self.stack[len(self.stack) - count :]
        del self.stack[len(self.stack) - count :]
        return values

    def apply(self, function: Any, /, *arguments: Any, **keywords: Any) -> Value:
        """Compile a call, and note the cause if that fails."""
        try:
            return self.e.call(function, *arguments, **keywords)
        except Declined as declined:
            return self.e.decline(str(declined))

    def _push_call(self, function: Any, count: int, *more: Any) -> None:
        self.stack.append(self.apply(function, *self.pop(count), *more))

    def _call_method(self, owner: Value, name: str, *arguments: Value) -> None:
        self.apply(self.apply(getattr, owner, built_in(name)), *arguments)

    # The stack

    def do_pop_top(self, _: None) -> None:
        self.stack.pop()

    def do_push_null(self, _: None) -> None:
        self.stack.append(_NULL)

    def do_copy(self, depth: int) -> None:
        self.stack[-depth] = shareable(self.e, self.stack[-depth])
        self.stack.append(self.stack[-depth])

    def do_swap(self, depth: int) -> None:
        self.stack[-1], self.stack[-depth] = self.stack[-depth], self.stack[-1]

    def do_load_const(self, constant: Any) -> None:
        if isinstance(constant, frozenset):
            constants = self.flow.code.co_consts
            self.stack.append(self.e.global_value(constants, constants.index(constant)))
        else:
            self.stack.append(self.e.value(constant))

    # Variables

    def _read(self, name: str) -> Value:
        variable = self.variables.get(name, Variable(UNBOUND, None, True))
        loaded = value = self.fetch(name, variable)
        if name in self.flow.live[self.at + 1]:
            value = shareable(self.e, loaded)
        self.variables[name] = Variable(value.type, value, variable.is_stored and value is loaded)
        return value

    def do_load_raw(self, name: str) -> None:
        self.stack.append(self._read(name))

    def do_load_fast(self, name: str) -> None:
        value = self._read(name)
        if UNBOUND in value.type.members:
            message = f"cannot access local variable {name!r} where it has no value"
            if value.type == UNBOUND:
                self.e.raise_(UnboundLocalError, message)
            test = self.e.is_one_of(value, UNBOUND.__eq__)
            self.e.fail_if(test.word, Failure(UnboundLocalError, message))
            value = self.e.convert(value, join_all(m for m in value.type.members if m != UNBOUND))
            self.assign(name, value)
        self.stack.append(value)

    def do_store_fast(self, name: str) -> None:
        self.assign(name, self.stack.pop())

    def do_delete_fast(self, name: str) -> None:
        self.assign(name, Value(UNBOUND))

    def _is_cell(self, name: str) -> bool:
        type_ = self.variables[name].type if name in self.variables else None
        return isinstance(type_, Node) and type_.cls is CellType

    def do_make_cell(self, name: str) -> None:
        if name in self._cells:
            self.assign(name, self.apply(Syntax.NEW_CELL, self._read(name)))

    def do_load_deref(self, name: str) -> None:
        if self._is_cell(name):
            is_own = name not in self.flow.code.co_freevars
            error = UnboundLocalError if is_own else NameError
            self.stack.append(self.apply(Syntax.READ_CELL, self._read(name), error))
        else:
            self.do_load_fast(name)

    def do_store_deref(self, name: str) -> None:
        if self._is_cell(name):
            self.apply(Syntax.WRITE_CELL, self._read(name), self.stack.pop())
            return
        if name in self.flow.code.co_freevars:
            raise Declined(f"it assigns the outer variable {name}. Keep that in an attribute")
        alive = [
            self.variables[n].type for n in self.flow.live[self.at + 1] & self.variables.keys()
        ]
        alive += [value.type for value in self.stack]
        alive += [self.running[v.constant] for v in self.stack if self._is_loop(v)]
        if any(name in label.assigned_later for type_ in alive for label in labels_in(type_)):
            self.e.unit.use_cell(self.routine, name)
        self.do_store_fast(name)

    def _is_loop(self, value: Value) -> bool:
        return not value.words and type(value.constant) is int and value.constant in self.running

    def do_load_global(self, name: str) -> None:
        namespace = self.routine.function.__globals__
        if name in namespace:
            self.stack.append(self.e.global_value(namespace, name))
        elif hasattr(builtins, name):
            self.stack.append(built_in(getattr(builtins, name)))
        else:
            self.stack.append(self.e.decline(f"the name {name} is not defined. Define it first"))

    def do_store_global(self, name: str) -> None:
        self.stack.pop()
        self.e.decline(f"it assigns the global {name}. Keep that in an attribute")

    # Attributes, items and operators

    def do_load_attr(self, name: str) -> None:
        self._push_call(getattr, 1, built_in(name))

    def do_store_attr(self, name: str) -> None:
        value, owner = self.pop(2)
        self.apply(setattr, owner, built_in(name), value)

    def do_binary_op(self, symbol: str) -> None:
        self._push_call(getattr(operator, f"__{_OPERATORS[symbol]}__"), 2)

    def do_binary_subscr(self, _: None) -> None:
        self._push_call(operator.getitem, 2)

    def do_store_subscr(self, _: None) -> None:
        value, owner, index = self.pop(3)
        self.apply(operator.setitem, owner, index, value)

    def do_delete_subscr(self, _: None) -> None:
        self.apply(operator.delitem, *self.pop(2))

    def do_build_slice(self, count: int) -> None:
        self._push_call(slice, count)

    def do_binary_slice(self, _: None) -> None:
        self.do_build_slice(2)
        self.do_binary_subscr(None)

    def do_store_slice(self, _: None) -> None:
        self.do_build_slice(2)
        self.do_store_subscr(None)

    def do_is_op(self, is_negated: int) -> None:
        self._push_call(operator.is_not if is_negated else operator.is_, 2)

    def do_contains_op(self, is_negated: int) -> None:
        self.do_swap(2)
        self._push_call(operator.contains, 2)
        if is_negated:
            self.do_unary_not(None)

    def do_to_bool(self, _: None) -> None:
        self._push_call(bool, 1)

    def do_unary_not(self, _: None) -> None:
        self._push_call(operator.not_, 1)

    def do_unary_negative(self, _: None) -> None:
        self._push_call(operator.neg, 1)

    def do_unary_positive(self, _: None) -> None:
        self._push_call(operator.pos, 1)

    def do_unary_invert(self, _: None) -> None:
        self._push_call(operator.invert, 1)

    def do_get_iter(self, _: None) -> None:
        self._push_call(iter, 1)

    # Building and unpacking containers

    def do_build_tuple(self, count: int) -> None:
        self.stack.append(record(tuple, *self.pop(count)))

    def do_build_list(self, count: int) -> None:
        self._push_call(Syntax.BUILD_LIST, count)

    def do_build_set(self, count: int) -> None:
        items = self.pop(count)
        self._push_call(set, 0)
        for item in items:
            self._call_method(self.stack[-1], "add", item)

    def do_build_map(self, count: int) -> None:
        parts = self.pop(2 * count)
        self._push_call(dict, 0)
        for key, value in zip(parts[::2], parts[1::2], strict=True):
            self.apply(operator.setitem, self.stack[-1], key, value)

    def do_build_const_key_map(self, count: int) -> None:
        keys, values = self.stack.pop().constant, self.pop(count)
        for key, value in zip(keys, values, strict=True):
            self.stack += [self.e.value(key), value]
        self.do_build_map(count)

    def do_list_append(self, depth: int) -> None:
        item = self.stack.pop()
        if self.stack[-depth].type.cls is tuple:
            self.stack[-depth] = self.apply(operator.add, self.stack[-depth], record(tuple, item))
        else:
            self._call_method(self.stack[-depth], "append", item)

    def do_list_extend(self, depth: int) -> None:
        items = self.stack.pop()
        if self.stack[-depth].type.cls is tuple:
            items = self.apply(tuple, items)
            self.stack[-depth] = self.apply(operator.add, self.stack[-depth], items)
        else:
            self._call_method(self.stack[-depth], "extend", items)

    def do_list_to_tuple(self, _: None) -> None:
        self._push_call(tuple, 1)

    def do_set_add(self, depth: int) -> None:
        self._call_method(self.stack[-depth - 1], "add", self.stack.pop())

    def do_set_update(self, depth: int) -> None:
        self._call_method(self.stack[-depth - 1], "update", self.stack.pop())

    do_dict_update = do_set_update

    def do_map_add(self, depth: int) -> None:
        key, value = self.pop(2)
        self.apply(operator.setitem, self.stack[-depth], key, value)

    def do_unpack_sequence(self, count: int) -> None:
        self._unpack(count, None)

    def do_unpack_ex(self, counts: int) -> None:
        self._unpack(counts & 0xFF, counts >> 8)

    def _unpack(self, before: int, after: int | None) -> None:
        items = self.apply(Syntax.UNPACK, self.stack.pop(), before, after)
        count = before if after is None else before + 1 + after
        self.stack += [items] * count if items.type is UNKNOWN else items.items[::-1]

    # Text

    def do_format_value(self, options: Any) -> None:
        conversion, has_spec = options or (None, False)
        spec = self.pop(has_spec)
        if conversion:
            self._push_call(conversion, 1)
        self._push_call(format, 1, *spec)

    def do_build_string(self, count: int) -> None:
        self._push_call(Syntax.JOIN_TEXT, count)

    # Calls and closures

    def do_name_arguments(self, names: tuple[str, ...]) -> None:
        self._names = names

    def do_call_with_names(self, count: int) -> None:
        self._names = self.stack.pop().constant
        self.do_call(count)

    def do_call(self, count: int) -> None:
        names, self._names = self._names, ()
        keywords = dict(zip(names, self.pop(len(names)), strict=True))
        values = [v for v in self.pop(count - len(names) + 2) if v.constant is not _NULL.constant]
        label = getattr(values[0].type, "label", None)
        if isinstance(label, Closure) and label.routine.code.co_name == "<genexpr>":
            values[1] = self.apply(iter, values[1])  # Python does this before the first item
        self.stack.append(self.apply(*values, **keywords))

    def do_call_function_ex(self, may_have_keywords: bool) -> None:
        values = [v for v in self.pop(3 + may_have_keywords) if v.constant is not _NULL.constant]
        if len(values) > 2:
            self.do_dict_merge(0)
        self.stack.append(self.apply(Syntax.CALL_STARRED, *values))

    def do_dict_merge(self, _: int) -> None:
        raise Declined("it has ** in a call, or keywords after *. Pass each argument by itself")

    def do_make_function(self, flags: int) -> None:
        code: CodeType = self.stack.pop().constant
        later = self.flow.assigned_after(self.at)
        if self.flow.code is not self.routine.function.__code__:
            later |= {*self.flow.code.co_freevars}
        label = Closure(Routine(self.routine.function, code), later & {*code.co_freevars})
        self.stack.append(record(label))
        for flag in (_CLOSURE, _ANNOTATIONS, _KEYWORD_DEFAULTS, _DEFAULTS):
            if flags & flag:
                self.do_set_function_attribute(flag)

    def do_set_function_attribute(self, flag: int) -> None:
        attribute, function = self.pop(2)
        label, items = function.type.label, function.items
        if flag == _KEYWORD_DEFAULTS:
            raise Declined("an inner function has a keyword-only default. Make it an ordinary one")
        if flag == _CLOSURE:
            for name, taken in zip(label.routine.code.co_freevars, attribute.items, strict=True):
                if UNBOUND in taken.type.members and name not in self._cells:
                    self.e.unit.use_cell(self.routine, name)
        if flag in (_CLOSURE, _DEFAULTS):
            items = items + attribute.items
        self.stack.append(record(label, *items))

    # match

    def do_match_class(self, count: int) -> None:
        self._push_call(Syntax.MATCH_CLASS, 3, count)

    def do_match_sequence(self, _: None) -> None:
        self.stack.append(self.apply(isinstance, self.stack[-1], (list, tuple, deque, range)))

    def do_get_len(self, _: None) -> None:
        self.stack.append(self.apply(len, self.stack[-1]))
