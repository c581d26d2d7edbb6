"""Compiling the control flow of one function: branches, loops, generators and exceptions.

Types follow the flow. Where paths meet, each variable gets the union of its types, and a loop is
compiled again until its variables have stopped widening.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple, Protocol

from easylocal.backend.bytecode import Step
from easylocal.backend.compiler.builder import Block
from easylocal.backend.compiler.calls import parameters_of
from easylocal.backend.compiler.emitter import Emitter, Outcome, Position
from easylocal.backend.compiler.flow import Flow
from easylocal.backend.compiler.registry import Syntax, is_runtime
from easylocal.backend.compiler.sharing import shareable, storable
from easylocal.backend.compiler.steps import StackMachine, Variable
from easylocal.backend.compiler.values import (
    UNSET,
    Declined,
    Routine,
    Unreachable,
    Value,
    boolean,
    built_in,
)
from easylocal.backend.failures import CLASS_BITS, Failure, Place
from easylocal.backend.program import is_framework
from easylocal.backend.types import (
    NONE,
    UNBOUND,
    UNKNOWN,
    Array,
    Mark,
    Node,
    Opaque,
    Record,
    Type,
    VarTuple,
    join,
    join_all,
)

__all__ = ["Frame", "Inferred", "Sources"]

_State = dict[Any, Variable]  # variables by name, and the stack by depth
_RAISED = Opaque("an exception that was caught")  # its word is the status
_MOST_SPLICED = 24
_STOPPED = Failure(None, "StopIteration leaves a generator. Give next() a default")
_STATEMENTS = {
    "before_with": "a with statement. Move that out of the search's loop",
    "load_special": "a with statement. Move that out of the search's loop",
    "import_name": "an import. Move that to the top of the file",
    "load_build_class": "a class statement. Move that to the top of the file",
    "delete_attr": "del of an attribute. Set it to None",
    "match_mapping": "a mapping pattern. Test the keys with if",
}


class Sources(Protocol):
    """What a frame needs to know of the program's code."""

    def flow(self, routine: Routine) -> Flow: ...
    def cells(self, routine: Routine) -> frozenset[str]: ...
    def place(self, place: Place) -> int: ...
    def within(
        self, routine: Routine, arguments: Sequence[Value]
    ) -> AbstractContextManager[None]: ...


@dataclass
class Inferred:
    """What is kept from one compilation of a frame to the next."""

    at_loop_heads: dict[int, dict[Any, Type]] = field(default_factory=dict)
    sites: dict[object, Any] = field(default_factory=dict)


class _Edge(NamedTuple):
    block: Block
    state: _State


class Frame(StackMachine):
    """One function within an LLVM function: that function itself, or a generator spliced into it.

    After `run`, the open blocks at which it returns or yields are left for its user to finish.
    """

    def __init__(
        self,
        e: Emitter,
        sources: Sources,
        routine: Routine,
        inferred: Inferred,
        outer: Sequence[Type] = (),
    ) -> None:
        super().__init__(e, routine, sources.flow(routine), sources.cells(routine))
        self.returns: list[Outcome] = []
        self.yields: list[Outcome] = []
        self.resumptions: list[Block] = []
        """For each yield, the block at which the generator goes on."""
        self.is_stable = True
        self._sources = sources
        self._inferred = inferred
        self._outer = outer  # the generators that this one is spliced into, and itself
        self._around = e.position
        self._outer_handler = e.position.handler
        if outer and (stops := e.unit.stop_iteration_class()):
            self._outer_handler = partial(self._leave_generator, stops)
        self._has_lines = routine.has_lines
        self._position = Position(
            place=e.position.place if outer else 0,
            is_library=is_runtime(routine.function),
            is_wrapping=hasattr(routine.function, "is_wrapping"),
            sites=inferred.sites,
        )
        self._edges: dict[int, list[_Edge]] = defaultdict(list)
        self._back_edges: list[tuple[int, _Edge]] = []
        self._heads: dict[int, tuple[Block, dict[Any, Type]]] = {}
        self._generators: dict[int, Value] = {}
        self._start = 0

    def run(self, arguments: Sequence[Value]) -> None:
        """Compile the frame, starting in the emitter's block."""
        e, (function, code) = self.e, self.routine
        e.position = self._position
        for name, value in zip(parameters_of(self.routine), arguments, strict=True):
            self.assign(name, value)
        if code is function.__code__:
            for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
                if name in self.flow.live[0]:
                    self.assign(name, e.global_value(cell, 0))
        self._edges[0].append(_Edge(e.block, self._state(0)))
        with self._sources.within(self.routine, arguments):
            for self._start in sorted(self.flow.starts):  # noqa: B020
                if self._enter_block():
                    self._run_block()
        for target, edge in self._back_edges:
            self._close_loop(target, edge)
        e.position = self._around

    def _run_block(self) -> None:
        e, steps, self.at = self.e, self.flow.steps, self._start
        e.known = {}
        try:
            while True:
                self._run_step(steps[self.at])
                self.at += 1
                if self.at in self.flow.starts:
                    self._go_to(self.at)
                    return
        except Unreachable:
            return
        finally:
            e.position = self._position
            e.position.handler = self._outer_handler

    def _run_step(self, step: Step) -> None:
        e, position, known = self.e, self._position, len(self.e.causes)
        position.step, position.created = self.at, 0
        position.handler = self._handler(step) if step.handler else self._outer_handler
        position.is_doomed = self.at in self.flow.doomed
        if self._has_lines:
            position.place = self._sources.place(self.routine.place(step.line))
        try:
            getattr(self, f"do_{step.name}", self._unknown_step)(step.argument)
        except Declined as declined:
            unknown = e.decline(str(declined))  # so that the callers are looked at too
            self.returns.append((e.block, unknown))
            if self._outer:
                self.yields.append((e.new_block(), unknown))
                self.resumptions.append(e.new_block())
            raise Unreachable from None
        finally:
            if position.is_doomed:  # Python can build the error, if it comes to that
                del e.causes[known:]

    def _unknown_step(self, _: Any) -> None:
        step = self.flow.steps[self.at]
        statement = _STATEMENTS.get(step.name, f"the operation {step.name.upper()}. Reword it")
        unknown = self.e.decline(f"compiled code cannot have {statement}")
        depth = len(self.stack) + step.effect
        kept = self.stack[: max(min(len(self.stack), depth) - 1, 0)]
        self.stack = kept + [unknown] * (depth - len(kept))

    # Passing from block to block

    def _state(self, target: int, depth: int | None = None) -> _State:
        unbound = Variable(UNBOUND, None, True)
        state = {name: self.variables.get(name, unbound) for name in sorted(self.flow.live[target])}
        stack = enumerate(self.stack[:depth])
        return state | {n: Variable(value.type, value, False) for n, value in stack}

    def _go_to(self, target: int, state: _State | None = None) -> None:
        edge = _Edge(self.e.block, self._state(target) if state is None else state)
        if target <= self._start:
            self._back_edges.append((target, edge))
        else:
            self._edges[target].append(edge)

    def _enter_block(self) -> bool:
        """Set the state to that at the start of the block, and say whether control gets there."""
        e, start = self.e, self._start
        edges, earlier = self._edges.pop(start, []), self._inferred.at_loop_heads.get(start)
        is_for = start in self._generators
        if start >= len(self.flow.steps) or not (edges or (earlier and not self._is_for(start))):
            return False
        if len(edges) == 1 and not is_for and start not in self.flow.loop_heads:
            e.block, state = edges[0]
        else:
            types = dict(earlier or {})
            for _, incoming in edges:
                types |= {n: join(types.get(n, v.type), v.type) for n, v in incoming.items()}
            head, state = e.new_block(), {n: Variable(t, None, True) for n, t in types.items()}
            self._heads[start] = head, types
            for e.block, incoming in edges:
                if start in self.flow.loop_heads:
                    self._keep_alive(incoming)
                self._store(incoming, types)
                if not is_for:  # whose first item comes from the start of its generator
                    e.jump(head)
            e.block = e.block if is_for else head
        self._resume(state)
        return True

    def _is_for(self, position: int) -> bool:
        return self.flow.steps[position].name == "loop_next"

    def _resume(self, state: _State) -> None:
        self.variables = {name: v for name, v in state.items() if isinstance(name, str)}
        depths = range(len(state) - len(self.variables))
        self.stack = [self.fetch(depth, state[depth]) for depth in depths]

    def _store(self, state: _State, types: dict[Any, Type]) -> None:
        for name, type_ in types.items():
            variable = state[name]
            if type_.words and not (variable.is_stored and variable.type == type_):
                value = self.e.convert(self.fetch(name, variable), type_)
                for (word, at), operand in zip(self.slots(name, type_), value.words, strict=True):
                    self.e.do(f"store {word} {operand}, ptr {at}")

    def _keep_alive(self, state: _State) -> None:
        """Leave pointers where the collector sees them, whatever the optimizer makes of a loop."""
        for name, variable in state.items():
            if _may_be_in_heap(variable.type):
                value = self.fetch(name, variable)
                for word, operand in zip(value.type.words, value.words, strict=True):
                    if word == "ptr":
                        self.e.do(f"store volatile ptr {operand}, ptr {self.e.stack_slot(word)}")

    def _close_loop(self, target: int, edge: _Edge) -> None:
        e = self.e
        head, types = self._heads.get(target, (None, {}))
        known = self._inferred.at_loop_heads.get(target, {})
        wider = {n: join(types.get(n, v.type), v.type) for n, v in edge.state.items()}
        e.block, e.loops = edge.block, True
        if head is None or wider != types:
            merged = {name: join(known.get(name, type_), type_) for name, type_ in wider.items()}
            self._inferred.at_loop_heads[target], self.is_stable = merged, False
        else:
            self._store(edge.state, types)
            if not is_framework(self.routine.function) and self.flow.may_not_end(target):
                self.apply(Syntax.COUNT_ITERATION)  # so that Ctrl-C can end it
            e.jump(head)

    # Branches

    def do_jump(self, _: None) -> None:
        self._go_to(self._target())
        raise Unreachable

    def _target(self) -> int:
        return self.flow.steps[self.at].target or 0

    def do_branch(self, when: str) -> None:
        value = self.stack.pop()
        is_about_none = when.endswith("none")
        test = self.e.is_one_of(value, NONE.__eq__) if is_about_none else self.apply(bool, value)
        test = value if value.type is UNKNOWN else test
        self._branch(test, jumps_if=when in ("true", "none"), kept=[])

    def do_jump_if_true_or_pop(self, _: int) -> None:
        value = shareable(self.e, self.stack.pop())
        self._branch(self.apply(bool, value), jumps_if=True, kept=[value])

    def do_jump_if_false_or_pop(self, _: int) -> None:
        value = shareable(self.e, self.stack.pop())
        self._branch(self.apply(bool, value), jumps_if=False, kept=[value])

    def _branch(self, test: Value, *, jumps_if: bool, kept: list[Value]) -> None:
        e, stack, variables = self.e, self.stack, self.variables
        blocks = {bool(test.constant): e.block}
        if test.constant is UNSET:
            blocks = {True: e.new_block(), False: e.new_block()}
            e.branch("true" if test.type is UNKNOWN else test.word, *blocks.values())
        for outcome, e.block in blocks.items():
            jumps = outcome == jumps_if
            self.stack, self.variables = stack + kept * jumps, dict(variables)
            if test.narrows:
                self._narrow(test.narrows[0], join_all(test.narrows[2 - outcome]))
            self._go_to(self._target() if jumps else self.at + 1)
        raise Unreachable

    def _narrow(self, subject: Value, type_: Type) -> None:
        narrowed = self.e.convert(subject, type_)
        self.stack = [narrowed if value is subject else value for value in self.stack]
        for name, variable in self.variables.items():
            if variable.value is subject:
                self.assign(name, narrowed)

    def do_return_value(self, _: None) -> None:
        value = self.stack.pop()
        if self._outer and value.type != NONE:
            raise Declined("a generator returns a value. Yield it, or keep it in an attribute")
        self.returns.append((self.e.block, value))
        raise Unreachable

    # Generators and loops

    def do_yield_value(self, _: Any) -> None:
        e = self.e
        if self.flow.steps[self.at].handler:
            e.decline("it yields within try or with. Move the yield out of that statement")
        item = storable(e, self.stack.pop())
        self.stack.append(built_in(None))
        state = self._state(self.at + 1)
        self._store(state, {name: variable.type for name, variable in state.items()})
        self.yields.append((e.block, item))
        e.block = e.new_block()
        self.resumptions.append(e.block)
        self._go_to(self.at + 1, {n: Variable(v.type, None, True) for n, v in state.items()})
        raise Unreachable

    def do_loop_enter(self, _: None) -> None:
        generator = self.apply(Syntax.LOOP_OVER, self.stack.pop())
        if generator.type in self._outer or len(self._outer) > _MOST_SPLICED:  # it recurses
            generator = self.apply(Syntax.LOOP_OVER, shareable(self.e, generator))
        self._generators[self.at + 1] = generator
        self.running[self.at] = generator.type
        self.stack.append(built_in(self.at))

    def do_loop_next(self, left_on_stack: int) -> None:
        """Splice the generator in: `yield` jumps to the loop's body, which jumps back."""
        e, generator = self.e, self._generators[self.at]
        head, types = self._heads[self.at]
        if generator.type is UNKNOWN:
            yields, ends = [(e.block, generator)], [(e.new_block(), generator)]
        else:
            routine = generator.type.label.routine
            outer = (*self._outer, generator.type)
            inner = Frame(e, self._sources, routine, e.site(Inferred, routine), outer)
            self._position, e.position = e.position, replace(e.position)
            inner.run(generator.items)
            e.position = self._position
            self.is_stable &= inner.is_stable
            yields, ends = inner.yields, inner.returns
            self._connect(head, inner)
        state = {name: Variable(type_, None, True) for name, type_ in types.items()}
        if yields:
            item = e.merge(yields)
            self._go_to(self.at + 1, state | {len(self.stack): Variable(item.type, item, False)})
        if ends:
            e.merge([(block, built_in(None)) for block, _ in ends])
            self._resume(state)
            self.stack[-1:] = [built_in(None)] * left_on_stack
            self._go_to(self._target())
        raise Unreachable

    def _connect(self, head: Block, inner: "Frame") -> None:
        """Make the loop's `head` go on after the latest yield."""
        e = self.e
        if len(inner.yields) > 1:
            latest = e.slot("i64")
            for number, (e.block, _) in enumerate(inner.yields):
                e.do(f"store i64 {number}, ptr {latest}")
            e.block = head
            e.switch(e.emit(f"load i64, ptr {latest}"), inner.resumptions)
        elif inner.yields:
            e.block = head
            e.jump(inner.resumptions[0])

    # Exceptions

    def do_raise_varargs(self, count: int) -> None:
        if count == 0:
            caught = [value for value in self.stack if value.type == _RAISED]
            if not caught:
                self.e.give_up("it raises again outside of except. Name the exception to raise")
            self.e.leave(caught[-1].word)
        error = self.pop(count)[0]
        if isinstance(error.constant, type):
            error = self.apply(error)
        if error.type == _RAISED:
            self.e.leave(error.word)
        if error.type is UNKNOWN:
            raise Unreachable
        if not isinstance(error.type, Record) or not issubclass(error.type.cls, BaseException):
            raise Declined("it raises what it has not just built. Write raise ValueError(...)")
        self.e.fail(Failure(error.type.cls, None), *error.items)

    def _handler(self, step: Step) -> Callable[[str], None]:
        assert step.handler
        target, depth, has_position = step.handler
        state = self._state(target, depth)
        state |= {depth: Variable(NONE, None, True)} if has_position else {}
        if step.name == "loop_next":  # its generator goes on later, with nothing at hand
            state = {name: Variable(v.type, None, True) for name, v in state.items()}
        return partial(self._catch, target, state, depth + has_position)

    def _catch(self, target: int, state: _State, depth: int, status: str) -> None:
        e = self.e
        e.unit.classes_under(BaseException)
        caught, final = e.new_block(), e.new_block()
        has_class = e.emit(f"icmp ne i64 {self._class_number(status)}, 0")
        e.branch(has_class, caught, final)
        e.failures.append(final)
        e.block = caught
        self._go_to(target, state | {depth: Variable(_RAISED, Value(_RAISED, [status]), False)})

    def _leave_generator(self, stops: int, status: str) -> None:
        """Python gives StopIteration other meanings once it leaves a generator or an iterator."""
        e, handler = self.e, self.e.position.handler
        e.position.handler = self._around.handler
        e.fail_if(e.emit(f"icmp eq i64 {self._class_number(status)}, {stops}"), _STOPPED)
        e.attempt(partial(e.leave, None))
        e.position.handler = handler

    def _class_number(self, status: str) -> str:
        return self.e.emit(f"and i64 {status}, {2**CLASS_BITS - 1}")

    def do_push_exc_info(self, _: None) -> None:
        self.do_copy(1)  # in place of the exception before, for a bare `raise` to find

    def do_check_exc_match(self, _: None) -> None:
        e, wanted = self.e, self.stack.pop()
        classes = [v.constant for v in (wanted.items if wanted.type.cls is tuple else [wanted])]
        if not all(isinstance(cls, type) for cls in classes):
            raise Declined("except needs classes that are written out. Name them there")
        found, matches = self._class_number(self.stack[-1].word), "false"
        for number in e.unit.classes_under(tuple(classes)):
            matches = e.emit(f"or i1 {matches}, {e.emit(f'icmp eq i64 {found}, {number}')}")
        self.stack.append(boolean(matches))

    def do_reraise(self, _: int) -> None:
        self.e.leave(next(iter(self.stack.pop().words), None))


def _may_be_in_heap(type_: Type) -> bool:
    if isinstance(type_, Array):
        return type_.memory.has(Mark.ALLOCATED)
    if isinstance(type_, Node):
        return type_.has(Mark.ALLOCATED)
    return isinstance(type_, VarTuple) or any(map(_may_be_in_heap, type_.parts))
