"""Writing the instructions for values of any type: branches, conversions, memory and errors."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import partial
from typing import Any, NoReturn, Protocol

import numpy as np

from easylocal.backend import layout
from easylocal.backend.compiler.builder import Block, Builder, double
from easylocal.backend.compiler.registry import Syntax
from easylocal.backend.compiler.values import (
    UNSET,
    Declined,
    Routine,
    Unreachable,
    Value,
    boolean,
    built_in,
    integer,
    zeros,
)
from easylocal.backend.failures import PLACE_SHIFT, Failure
from easylocal.backend.program import Program, read_global
from easylocal.backend.types import (
    INT,
    NEVER,
    TEXT,
    UNKNOWN,
    Array,
    Constant,
    Mark,
    Member,
    Node,
    Record,
    Type,
    Union,
    VarTuple,
    join_all,
    number,
)
from easylocal.objects.inspection import is_plain_tuple

__all__ = ["Cause", "Emitter", "Outcome", "Position", "Unit"]

Cause = tuple[int, str]
"""The number of a place, or 0 within the library, and why the code there does not compile."""
Outcome = tuple[Block, Value]
"""An open block, and the value that control has at its end."""

# As a store, LLVM would merge these, and have the hot path keep each status ready in a register.
_SET_STATUS = f"""
define internal void @set_status(ptr %context, i64 %status) cold noinline nomerge nounwind {{
  %place = getelementptr i64, ptr %context, i64 {layout.CONTEXT["status"]}
  store i64 %status, ptr %place
  ret void
}}"""
_LONGEST_RECORD = 8  # a longer constant tuple of like items is kept in memory


class Unit(Protocol):
    """What an emitter needs of the compilation that it is part of."""

    program: Program
    is_diagnosing: bool
    remarks: dict[Cause, None]

    def call(
        self, e: "Emitter", callee: Value, arguments: Sequence[Value], keywords: dict[str, Value]
    ) -> Value: ...
    def call_routine(self, e: "Emitter", routine: Routine, arguments: Sequence[Value]) -> Value: ...
    def as_in_outer_call(
        self, e: "Emitter", routine: Routine, given: Sequence[Value]
    ) -> Sequence[Value]: ...
    def resumer(self, e: "Emitter", generator: Record, node: Node) -> tuple[str, int]: ...
    def status(self, failure: Failure) -> int: ...
    def literal(self, value: Any, type_: Type) -> int: ...
    def callback(
        self, function: Any, arguments: Record, names: tuple[str, ...], to: Type
    ) -> int: ...
    def alias_tag(self, name: str) -> str: ...
    def declare(self, declaration: str) -> None: ...
    def use_cell(self, routine: Routine, name: str) -> None: ...
    def stop_iteration_class(self) -> int: ...
    def classes_under(self, bases: Any) -> list[int]: ...


@dataclass
class Position:
    """The step that is being compiled."""

    place: int = 0
    step: int = 0
    is_library: bool = True
    is_wrapping: bool = False
    is_doomed: bool = False
    """Whether it can only lead to a `raise`."""
    sites: dict[object, Any] = field(default_factory=dict)
    """What each step has created, which stays the same when it is compiled again."""
    created: int = 0
    handler: Callable[[str], None] | None = None
    """Emits the jump to the `except` that is in force, given the status."""


class Emitter(Builder):
    """A builder that knows values and types."""

    def __init__(self, unit: Unit, *, has_frame: bool = False) -> None:
        super().__init__(has_frame=has_frame)
        self.unit = unit
        self.position = Position()
        self.causes: list[Cause] = []
        self.failures: list[Block] = []
        """Each open block at which the function returns an error."""
        self.known: dict[object, Value] = {}
        """Results that have been computed on every path to here, and need not be again."""
        self.loops = False
        self.inlined_lines = 0
        self._exits: dict[str, Block] = {}

    def call(self, function: Any, /, *arguments: Any, **keywords: Any) -> Value:
        """Compile a call. The function and the arguments are values, or constants of Python's."""
        named = {name: self.value(argument) for name, argument in keywords.items()}
        return self.unit.call(self, self.value(function), list(map(self.value, arguments)), named)

    def external(self, name: str, returns: str, *arguments: str, flags: str = "") -> str:
        """Call a function of LLVM's, C's or CPython's. Each argument is a type and an operand."""
        words = ", ".join(argument.split()[0] for argument in arguments)
        self.unit.declare(f"declare {returns} @{name}({words}) {flags}")
        call = f"call {returns} @{name}({', '.join(arguments)})"
        if returns != "void":
            return self.emit(call)
        self.do(call)
        return ""

    def site(self, create: Callable[[], Any], key: object = None) -> Any:
        """Return what `create` returned when this step was first compiled."""
        position = self.position
        position.created += 1
        key = position.step, position.created, key
        if key not in position.sites:
            position.sites[key] = create()
        return position.sites[key]

    def new_node(self, cls: type) -> Node:
        """Return the node of the objects that this step creates."""
        node: Node = self.site(partial(Node, cls), cls)
        node.mark(Mark.ALLOCATED)
        return node

    # Constants

    def value(self, thing: Any) -> Value:
        """Return a constant of Python's as a value. A value stays as it is."""
        cls: Any = type(thing)
        if cls is Value:
            return thing  # type: ignore[no-any-return]
        if cls is int and not -(2**63) <= thing < 2**63:
            return built_in(thing)
        if cls in (bool, np.bool):
            return Value(number(cls), ["true" if thing else "false"], thing)
        if cls is int or isinstance(thing, np.integer):
            return Value(number(cls), [str((int(thing) + 2**63) % 2**64 - 2**63)], thing)
        if cls in (float, np.float64, np.float32):
            return Value(number(cls), [double(thing)], thing)
        if isinstance(thing, Enum) and thing in list(cls):
            return Value(Member(cls), [str(list(cls).index(thing))], thing)
        if cls in (str, np.str_):
            return self.literal(str(thing), TEXT)
        if cls in (range, slice):
            return Value.of_items(cls, list(map(self.value, (thing.start, thing.stop, thing.step))))
        return self._tuple(thing) if is_plain_tuple(cls) else built_in(thing)

    def _tuple(self, items: tuple[Any, ...]) -> Value:
        classes = set(map(type, items))
        if type(items) is tuple and len(items) > _LONGEST_RECORD and classes in ({int}, {float}):
            return self.literal(items, VarTuple(number(*classes)))
        value = Value.of_items(type(items), list(map(self.value, items)))
        value.constant = items
        return value

    def global_value(self, owner: Any, name: str | int) -> Value:
        """Read what a module, class, cell or tuple of defaults holds: a constant, or else data."""
        program = self.unit.program
        position = program.position_of(owner, name)
        if position is None:
            return self.value(read_global(owner, name))
        offset = sum(len(item.words) for item in program.root.items[:position])
        pointer = self.context_pointer("arguments")
        return self.load(program.root.items[position], pointer, offset, is_fixed=True)

    def literal(self, thing: Any, type_: Type) -> Value:
        """Return a constant that takes one word, which the mirror provides."""
        offset = self.unit.literal(thing, type_)
        value = self.load(type_, self.context_pointer("literals"), offset, is_fixed=True)
        value.constant = thing
        return value

    # Errors

    def fail(self, failure: Failure, *payload: Value) -> NoReturn:
        """End with an error, which reports the values in `payload`."""
        failure = failure._replace(payload=tuple(value.type for value in payload))
        report = Value.of_items(tuple, payload)
        if len(report.words) > layout.PAYLOAD_WORDS:
            self.give_up("the exception has too many arguments")
        self.store(report, "%context", layout.CONTEXT["payload"], "context")
        self.leave(str(self.unit.status(failure) | self.position.place << PLACE_SHIFT))

    def raise_(self, cls: type[BaseException], message: str | None, *payload: Value) -> NoReturn:
        """Raise what Python raises."""
        self.fail(Failure(cls, message), *payload)

    def give_up(self, reason: str) -> NoReturn:
        """Have Python make the whole call again, as machine code could differ from here on."""
        self.fail(Failure(None, reason))

    def leave(self, status: str | None) -> NoReturn:
        """Pass an error on to the `except` in force, or else to the caller.

        The status is left in the context. With None, it is there already.
        """
        if status is not None:
            self.unit.declare(_SET_STATUS)
            self.do(f"call void @set_status(ptr %context, i64 {status})")
        if self.position.handler:
            self.position.handler(status or self._status())
        else:
            self.failures.append(self.block)
        raise Unreachable

    def _status(self) -> str:
        return self.load(INT, "%context", layout.CONTEXT["status"]).word

    def fail_if(self, condition: str, failure: Failure, *payload: Value) -> None:
        """End with an error if `condition` holds, which is rare."""
        if condition == "false":
            return
        key = f"{self.position.place} {failure}"
        is_shared = not payload and self.position.handler is None
        exit_ = self._exits.get(key) if is_shared else None
        if exit_ is None:
            exit_ = self.new_block()
            with self.at(exit_):
                self.attempt(partial(self.fail, failure, *payload))
            if is_shared:
                self._exits[key] = exit_
        following = self.new_block()
        self.branch(condition, exit_, following, likely=False)
        self.block = following

    def check_call(self, has_failed: str, *, needs_place: bool) -> None:
        """Pass on the error of a function that was called."""
        failed, following, status = self.new_block(), self.new_block(), None
        self.branch(has_failed, failed, following, likely=False)
        self.block = failed
        if needs_place and self.position.place:
            status = self._status()
            placed = self.emit(f"or i64 {status}, {self.position.place << PLACE_SHIFT}")
            has_none = self.emit(f"icmp ult i64 {status}, {1 << PLACE_SHIFT}")
            status = self.select(has_none, "i64", placed, status)
        self.attempt(partial(self.leave, status))
        self.block = following

    def decline(self, cause: str) -> Value:
        """Note why this step does not compile. If that is forgiven, the step gives up."""
        self.causes.append((self.position.place, cause))
        if not self.unit.is_diagnosing:
            self.give_up(cause)
        return Value(UNKNOWN)

    def remark(self, text: str) -> None:
        """Note something for the move tester to say about this line of a plug-in."""
        if not (self.position.is_library or self.position.is_doomed):
            self.unit.remarks[self.position.place, text] = None

    # Branches

    def attempt(self, compile_: Callable[[], Value]) -> list[Outcome]:
        """Compile one branch, and return its outcome unless control never gets to its end."""
        known, self.known = self.known, dict(self.known)
        try:
            try:
                value = compile_()
            except Declined as declined:
                value = self.decline(str(declined))
        except Unreachable:
            return []
        finally:
            self.known = known
        return [(self.block, value)]

    def merge(self, outcomes: Sequence[Outcome]) -> Value:
        """Bring branches together, and return a value that is that of the one taken."""
        if not outcomes:
            raise Unreachable
        if len(outcomes) == 1:
            self.block, value = outcomes[0]
            return value
        type_, after, ends = join_all(value.type for _, value in outcomes), self.new_block(), []
        for self.block, value in outcomes:
            ends.append((self.convert(value, type_).words, self.block))
            self.jump(after)
        self.block = after
        merged = [
            self.phi(word, [(words[n], block) for words, block in ends])
            for n, word in enumerate(type_.words)
        ]
        first = outcomes[0][1].constant
        return Value(
            type_, merged, first if all(v.constant is first for _, v in outcomes) else UNSET
        )

    def repeat(self, count: str, body: Callable[[str], object]) -> None:
        known, self.known = self.known, dict(self.known)
        super().repeat(count, body)
        self.known, self.loops = known, True

    def choose(
        self,
        condition: Value,
        yes: Callable[[], Value],
        no: Callable[[], Value],
        *,
        likely: bool | None = None,
    ) -> Value:
        """Compile `yes() if condition else no()`, for a condition that is a bool."""
        if condition.type is UNKNOWN:
            return condition
        if condition.constant is not UNSET:
            return yes() if condition.constant else no()
        blocks = self.new_block(), self.new_block()
        self.branch(condition.word, *blocks, likely=likely)
        return self.merge(self._each(blocks, (yes, no)))

    def cases(self, position: str, branches: Sequence[Callable[[], Value]]) -> Value:
        """Compile the branch at `position`, which is known to be one of them."""
        blocks = [self.new_block() for _ in branches]
        self.switch(position, blocks)
        return self.merge(self._each(blocks, branches))

    def _each(self, blocks: Any, branches: Sequence[Callable[[], Value]]) -> list[Outcome]:
        outcomes = []
        for self.block, branch in zip(blocks, branches, strict=True):
            outcomes += self.attempt(branch)
        return outcomes

    def dispatch(self, value: Value, use: Callable[[Value], Value]) -> Value:
        """Compile `use` for each type that `value` may have.

        Code often rules a type out by means that are not followed here, as when it tests one
        attribute for None and then reads it again. So it is enough that one type compiles.
        """
        if not isinstance(value.type, Union):
            return use(value)
        blocks = [self.new_block() for _ in value.items]
        self.switch(value.word, blocks)
        outcomes, known, compiles = [], len(self.causes), False
        for self.block, member in zip(blocks, value.items, strict=True):
            before = len(self.causes)
            outcome = self.attempt(partial(use, member))
            outcomes.append((len(self.causes) == before, outcome))
            compiles |= len(self.causes) == before and member.constant is not None
        if compiles:
            del self.causes[known:]
        kept = [one for _, outcome in outcomes for one in outcome]
        return self.merge([o for o in kept if not (compiles and o[1].type is UNKNOWN)])

    def is_one_of(self, value: Value, holds: Callable[[Type], bool]) -> Value:
        """Test which type `value` has, in a way that lets a branch narrow it."""
        yes = [member for member in value.type.members if holds(member)]
        no = [member for member in value.type.members if member not in yes]
        if not yes or not no:
            return boolean(bool(yes))
        tests = [f"icmp eq i64 {value.word}, {value.type.members.index(one)}" for one in yes]
        result = self.emit(tests[0])
        for test in tests[1:]:
            result = self.emit(f"or i1 {result}, {self.emit(test)}")
        answer = boolean(result)
        answer.narrows = value, yes, no
        return answer

    # Conversions

    def convert(self, value: Value, target: Type) -> Value:
        """Return `value` with another type. Members of a union that `target` lacks cannot occur."""
        source = value.type
        if source is target or source == target:
            return value
        if source is UNKNOWN or target is UNKNOWN:
            return zeros(target)
        if isinstance(source, Union) or isinstance(target, Union):
            return self._convert_union(value, target)
        if source.key != target.key:
            return zeros(target)  # types are still widening, and this code will be dropped
        if isinstance(target, Record):
            items = zip(value.items, target.items, strict=False)
            words = [word for item, to in items for word in self.convert(item, to).words]
            return Value(target, words) if len(words) == len(target.words) else zeros(target)
        if isinstance(target, VarTuple):
            return self._to_var_tuple(value, target)
        if isinstance(target, Array) and source.contiguous and not target.contiguous:
            return Value(target, [*value.words, *self.strides(value)])
        return Value(target, value.words[: len(target.words)], value.constant)

    def _convert_union(self, value: Value, target: Type) -> Value:
        is_union = isinstance(value.type, Union)
        given = {v.type.key: (n, v) for n, v in enumerate(value.items if is_union else [value])}
        if is_union and any(_allocates(given.get(t.key), t) for t in target.members):
            members = [partial(self.convert, member, target) for member in value.items]
            return self.cases(value.word, members)
        tag = None
        words: list[str] = []
        for position, member in enumerate(target.members):
            if member.key not in given:
                words += zeros(member).words
                continue
            old, one = given[member.key]
            words += self.convert(one, member).words
            is_it = tag and self.emit(f"icmp eq i64 {value.word}, {old}")
            tag = self.select(is_it, "i64", str(position), tag) if is_it and tag else str(position)
        return Value(target, [tag or "0", *words] if isinstance(target, Union) else words)

    def _to_var_tuple(self, value: Value, target: VarTuple) -> Value:
        size = len(target.item.words)
        is_fixed = isinstance(value.type, Record)
        length = str(len(value.items)) if is_fixed else self.header(value, "length")
        total = self.emit(f"add i64 {self.emit(f'mul i64 {length}, {8 * size}')}, 16")
        address = self.allocate(total, has_pointers=True)
        data = self.offset(address, 2)
        self.do(f"store i64 {length}, ptr {address}")
        self.do(f"store ptr {data}, ptr {self.offset(address, 1)}")

        def copy(position: str) -> None:
            old = value.type.item
            at = self.emit(f"mul i64 {position}, {len(old.words)}")
            item = self.convert(self.load(old, self.offset(source, at)), target.item)
            self.store(item, self.offset(data, self.emit(f"mul i64 {position}, {size}")))

        if is_fixed:
            for n, item in enumerate(value.items):
                self.store(self.convert(item, target.item), data, n * size)
        elif value.type.item is not NEVER:
            source = self.header(value, "data", "ptr")
            self.repeat(length, copy)
        return Value(target, [address])

    def strides(self, array: Value) -> list[str]:
        """Return the bytes from one item of an array to the next, along each axis."""
        type_ = array.type
        if not type_.contiguous:
            return list(array.words[1 + type_.ndim :])
        strides = [str(type_.dtype.itemsize)]
        for size in array.words[:1:-1]:
            strides.append(self.emit(f"mul nsw i64 {strides[-1]}, {size}"))
        return strides[::-1]

    # Memory

    def allocate(self, size: str | int, *, has_pointers: bool) -> str:
        """Return the address of so many bytes of zeros, which are freed once nothing uses them."""
        address = self.call(Syntax.ALLOCATE, integer(size), has_pointers)
        return self.emit(f"inttoptr i64 {address.word} to ptr")

    def load(
        self, type_: Type, pointer: str, offset: int = 0, tag: str = "", *, is_fixed: bool = False
    ) -> Value:
        """Read a value. Only a store with the same `tag` can change it, and none if `is_fixed`."""
        if type_ is NEVER:
            self.give_up("it reads from a container that is always empty")
        notes = ", !invariant.load !{}" if is_fixed else self._alias_note(tag)
        words = []
        for n, (word, fact) in enumerate(zip(type_.words, _facts(type_), strict=True)):
            address = self.offset(pointer, offset + n)
            stored = "i64" if word == "i1" else word
            loaded = self.emit(f"load {stored}, ptr {address}{notes}{fact}")
            words.append(self.emit(f"trunc i64 {loaded} to i1") if word == "i1" else loaded)
        return self.value(type_.value) if type(type_) is Constant else Value(type_, words)

    def store(self, value: Value, pointer: str, offset: int = 0, tag: str = "") -> None:
        notes = self._alias_note(tag)
        for n, (word, operand) in enumerate(zip(value.type.words, value.words, strict=True)):
            if word == "i1":
                word, operand = "i64", self.emit(f"zext i1 {operand} to i64")
            self.do(f"store {word} {operand}, ptr {self.offset(pointer, offset + n)}{notes}")

    def header(self, owner: Value, name: str, word: str = "i64") -> str:
        """Read a word of the header of a container, a string, an object or a generator."""
        type_, notes = owner.type, ""
        if isinstance(type_, Node):
            notes = self._alias_note(f"{type_.serial} header {layout.HEADER[name]}")
            is_fixed = not (type_.has(Mark.CHANGED) or type_.has(Mark.ALLOCATED))
        else:
            is_fixed = not isinstance(type_, VarTuple)
        if is_fixed and (type_ is TEXT or name not in ("stamp", "forward")):
            notes = ", !invariant.load !{}"
        notes += _IS_SIZE if name == "length" else ""
        return self.emit(f"load {word}, ptr {self.offset(owner.word, layout.HEADER[name])}{notes}")

    def set_header(self, owner: Value, name: str, operand: str, word: str = "i64") -> None:
        notes = self._alias_note(f"{owner.type.serial} header {layout.HEADER[name]}")
        address = self.offset(owner.word, layout.HEADER[name])
        self.do(f"store {word} {operand}, ptr {address}{notes}")

    def context_pointer(self, name: str) -> str:
        """Read an address that stays the same throughout a call."""
        address = self.offset("%context", layout.CONTEXT[name])
        return self.emit(f"load ptr, ptr {address}, !invariant.load !{{}}{_is_readable(1 << 20)}")

    def _alias_note(self, tag: str) -> str:
        return f", !tbaa {self.unit.alias_tag(tag)}" if tag else ""


_IS_SIZE = f", !range !{{i64 0, i64 {2**48}}}"


def _is_readable(size: int) -> str:
    return f", !dereferenceable !{{i64 {size}}}, !align !{{i64 8}}"


def _facts(type_: Type) -> list[str]:
    """Tell the optimizer what it may assume of each word, so that it can lift loads from loops."""
    if isinstance(type_, Array):
        return ["", *[_IS_SIZE] * type_.ndim, *[""] * (len(type_.words) - type_.ndim - 1)]
    if isinstance(type_, Node) and not type_.has(Mark.ALLOCATED) and not type_.has(Mark.PARTIAL):
        is_container = type_.cls in layout.CONTAINERS
        return [_is_readable(8 * (5 if is_container else layout.object_words(type_)))]
    return [""] * len(type_.words)


def _allocates(given: tuple[int, Value] | None, target: Type) -> bool:
    """Say whether a conversion builds a tuple in memory, which only a valid value allows."""

    def has_var_tuple(type_: Type) -> bool:
        return isinstance(type_, VarTuple) or any(map(has_var_tuple, type_.parts))

    return given is not None and given[1].type != target and has_var_tuple(target)
