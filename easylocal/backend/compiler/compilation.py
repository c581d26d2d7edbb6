"""Compiling a whole program: each routine once for each list of argument types that it meets.

Types and code come from the same pass. A store can widen a node that earlier code has relied on,
so the pass is repeated until it changes nothing, and the text of that last pass is the result.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import count
from types import FunctionType
from typing import Any, TypeVar

from easylocal.backend.compiler import calls
from easylocal.backend.compiler.emitter import Cause, Emitter
from easylocal.backend.compiler.flow import Flow
from easylocal.backend.compiler.functions import Function, Resumer, result_words, unpack_result
from easylocal.backend.compiler.registry import is_runtime
from easylocal.backend.compiler.sharing import shareable
from easylocal.backend.compiler.values import Declined, Routine, Unreachable, Value, record
from easylocal.backend.failures import CLASS_BITS, Failure, Place
from easylocal.backend.interface import Callback
from easylocal.backend.program import Program, is_framework
from easylocal.backend.types import NEVER, UNKNOWN, Mark, Node, Record, Type, join
from easylocal.errors import CompileError

__all__ = ["Compilation"]

T = TypeVar("T")

_MOST_PASSES = 300
_DEEPEST_CALL = 150
_MOST_FRAMES = 30_000  # in all passes, which take some tens of seconds by then
_GROWING = "its types keep growing. Recurse with like arguments, and keep like things in each list"
_flows: dict[tuple[Any, ...], Flow] = {}  # of the library, which every program shares


class _NewCellError(Exception):
    """Ends a pass that has taken a variable for a plain one, which must be in a cell."""


class Compilation:
    """The functions of one program, and the tables that its machine code refers to by number."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.is_diagnosing = False
        """Whether to go on past what does not compile, in order to find every cause."""
        self.catches = False
        self.remarks: dict[Cause, None] = {}
        self.entry_sites: dict[object, Any] = {}
        self.failures: list[Failure] = []
        self.places: list[Place] = []
        self.literals: list[tuple[Any, Type]] = []
        self.callbacks: list[Callback] = []
        self._place_numbers: dict[Place, int] = {}
        self._classes: list[type | None] = [None]
        self._cells: dict[FunctionType, frozenset[str]] = {}
        self._flows: dict[tuple[Any, ...], Flow] = {}
        self._functions: dict[tuple[Any, ...], Function] = {}
        self._active: list[Function] = []
        self._current: set[Function] = set()  # those that this pass has compiled
        self._symbols: dict[str, str] = {}  # by text, as many functions come out alike
        self._definitions: list[str] = []
        self._declarations: dict[str, None] = {}
        self._tags: dict[str, int] = {}
        self._serials = count()
        self._frames: list[tuple[Routine, list[Type]]] = []
        self._frame_count = 0
        self._revision = 0

    def settle(self, entry: Callable[[], T]) -> T:
        """Call `entry`, which compiles the program's first function, until nothing changes."""
        for _ in range(_MOST_PASSES):
            before = Node.revision, self._revision
            self._current, self._symbols, self._definitions = set(), {}, []
            self.callbacks, self.failures, self.literals, self.remarks = [], [], [], {}
            try:
                result = entry()
            except _NewCellError:
                self._functions = {}  # their variables have other types now
                continue
            if before == (Node.revision, self._revision):
                return result
        raise CompileError(f"Cannot compile {self.program.name}: {_GROWING}.")

    def module(self, entry: str) -> str:
        """Return the LLVM text of all functions, and of `entry`."""
        tags = ['!0 = !{!"memory"}']
        for number in self._tags.values():
            tags.append(f"!{number} = !{{!{number + 1}, !{number + 1}, i64 0}}")
            tags.append(f'!{number + 1} = !{{!"{number}", !0, i64 0}}')
        return "\n".join([*self._declarations, *self._definitions, entry, *tags])

    # Calls

    def call(
        self, e: Emitter, callee: Value, arguments: Sequence[Value], keywords: dict[str, Value]
    ) -> Value:
        return calls.call(e, callee, arguments, keywords)

    def call_routine(self, e: Emitter, routine: Routine, arguments: Sequence[Value]) -> Value:
        whole = record(tuple, *arguments)
        site = e.site(object, routine) if hasattr(routine.function, "is_per_call_site") else None
        create = partial(Function, routine, whole.type.items)
        function = self._compiled(e, (routine, whole.type, site), create)
        e.inlined_lines += function.inlined_lines
        listed = "".join(map(", {} {}".format, whole.type.words, whole.words))
        struct = result_words(function.result)
        returned = e.emit(f"call {struct} {function.symbol}(ptr %context{listed})")
        if function.can_fail or function.is_recursive:
            has_failed = e.emit(f"extractvalue {struct} {returned}, 0")
            e.check_call(has_failed, needs_place=not routine.has_lines)
        if function.result is NEVER:
            if function.causes and self.is_diagnosing:
                return Value(UNKNOWN)
            raise Unreachable
        return unpack_result(e, returned, function.result)

    def resumer(self, e: Emitter, generator: Record, node: Node) -> tuple[str, int]:
        """Return the function that resumes `generator`, and the words of its frame."""
        for outer in self._active:
            if isinstance(outer, Resumer) and outer.generator == generator:  # it recurses
                node.merge(outer.node)
        function = self._compiled(e, (generator, node), partial(Resumer, generator, node))
        return function.symbol, function.frame_words

    def as_in_outer_call(
        self, e: Emitter, routine: Routine, given: Sequence[Value]
    ) -> Sequence[Value]:
        """Give a recursive call's new containers the types they had in the call around it."""
        outer = next((types for one, types in reversed(self._frames) if one == routine), None)
        if outer is None or is_runtime(routine.function):
            return given
        if is_framework(routine.function) and given and _are_apart(given[0].type, outer[0]):
            return given  # one of our nested pairs calls the next, which is no recursion
        given = [shareable(e, value) for value in given]
        return [
            e.convert(value, join(type_, value.type)) if _grows(value.type) else value
            for value, type_ in zip(given, outer, strict=True)
        ]

    @contextmanager
    def within(self, routine: Routine, arguments: Sequence[Value]) -> Iterator[None]:
        """Note that a frame is being compiled meanwhile."""
        self._frame_count += 1
        if self._frame_count > _MOST_FRAMES or len(self._frames) > _DEEPEST_CALL:
            raise CompileError(f"Cannot compile {self.program.name}: {_GROWING}.")
        self._frames.append((routine, [value.type for value in arguments]))
        try:
            yield
        finally:
            self._frames.pop()

    def _compiled(self, e: Emitter, key: Any, create: Callable[[], Function]) -> Function:
        if key not in self._functions:
            self._functions[key] = create()
        function = self._functions[key]
        if function in self._active:
            self._revision += not function.is_recursive
            function.is_recursive = True
            return function
        if function not in self._current:
            self._compile(function)
        e.causes += [(place or e.position.place, cause) for place, cause in function.causes]
        return function

    def _compile(self, function: Function) -> None:
        self._current.add(function)
        name = function.routine.code.co_qualname.encode("ascii", "ignore").decode()
        own = function.symbol = f'@"{name}.{next(self._serials)}"'
        self._active.append(function)
        result = function.result
        try:
            function.compile(self, self)
        finally:
            self._active.pop()
        function.causes = list(dict.fromkeys(function.causes))
        if function.is_recursive:
            self._revision += result != function.result  # others in its cycle assumed the old one
        else:
            function.symbol = self._symbols.setdefault(function.text, own)
        if function.symbol == own:
            self._definitions.append(f"define internal {function.text.replace('@SYMBOL', own, 1)}")

    # What frames and emitters look up

    def flow(self, routine: Routine) -> Flow:
        flows = _flows if is_runtime(routine.function) else self._flows
        key = id(routine.code), self._cells.get(routine.function, frozenset())
        if key not in flows:
            flow = Flow(routine.code, key[1] | {*routine.code.co_freevars})
            for name in sorted(flow.nonlocals):
                self.use_cell(routine, name)
            flows[key] = flow
        return flows[key]

    def cells(self, routine: Routine) -> frozenset[str]:
        return self._cells.get(routine.function, frozenset())

    def use_cell(self, routine: Routine, name: str) -> None:
        if name not in self.cells(routine):
            self._cells[routine.function] = self.cells(routine) | {name}
            raise _NewCellError

    def place(self, place: Place) -> int:
        if place not in self._place_numbers:
            self.places.append(place)
            self._place_numbers[place] = len(self.places)
        return self._place_numbers[place]

    def explain(self, cause: Cause) -> str:
        place, text = cause
        return self.places[place - 1].explain(text) if place else f"{text}."

    def status(self, failure: Failure) -> int:
        if failure.cls not in self._classes:
            if len(self._classes) == 2**CLASS_BITS:
                raise Declined("it raises too many classes of exception. Use fewer")
            self._classes.append(failure.cls)
            self._revision += self.catches or failure.cls is StopIteration
        number = _number(self.failures, failure) + 1
        return number << CLASS_BITS | self._classes.index(failure.cls)

    def stop_iteration_class(self) -> int:
        """Return the number of the class StopIteration, or 0 if no code raises it."""
        return self._classes.index(StopIteration) if StopIteration in self._classes else 0

    def classes_under(self, bases: Any) -> list[int]:
        """Return the numbers of the exception classes that `except bases` catches."""
        self.catches = True
        return [n for n, cls in enumerate(self._classes) if cls and issubclass(cls, bases)]

    def literal(self, value: Any, type_: Type) -> int:
        """Return where among the literals, which take a word each, the mirror puts `value`."""
        return _number(self.literals, (value, type_))

    def callback(self, function: Any, arguments: Record, names: tuple[str, ...], to: Type) -> int:
        return _number(self.callbacks, Callback(function, arguments, names, to))

    def alias_tag(self, name: str) -> str:
        return f"!{self._tags.setdefault(name, 2 * len(self._tags) + 1)}"

    def declare(self, declaration: str) -> None:
        self._declarations[declaration] = None


def _number(table: list[T], entry: T) -> int:
    if entry not in table:
        table.append(entry)
    return table.index(entry)


def _are_apart(one: Type, other: Type) -> bool:
    """Say whether these are two different types of objects that came from Python."""
    return one != other and all(isinstance(t, Node) and not _grows(t) for t in (one, other))


def _grows(type_: Type) -> bool:
    """Say whether each level of a recursion could make a new type of this kind."""
    if isinstance(type_, Node):
        return type_.has(Mark.ALLOCATED)
    return type_.cls is tuple or any(map(_grows, type_.parts))
