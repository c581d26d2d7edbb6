"""One LLVM function: a routine, compiled for the types of its arguments."""

from collections.abc import Sequence
from functools import partial

from easylocal.backend import layout
from easylocal.backend.compiler.emitter import Cause, Emitter, Outcome, Unit
from easylocal.backend.compiler.frame import Frame, Inferred, Sources
from easylocal.backend.compiler.registry import Syntax, is_runtime
from easylocal.backend.compiler.values import Routine, Value, boolean, built_in, record, zeros
from easylocal.backend.failures import Failure
from easylocal.backend.program import is_framework
from easylocal.backend.types import BOOL, NEVER, Node, Record, Type, join_all

__all__ = ["Function", "Resumer", "result_words", "unpack_result"]

_ALWAYS_INLINED = 400  # lines of a function without loops
_NEVER_INLINED = 3000  # lines with those of its callees. LLVM is slow on a huge function.
_TOO_DEEP = Failure(None, "it recurses too deep for machine code. Write a loop")


def result_words(type_: Type) -> str:
    """Return what a function returns in LLVM: whether it failed, and the words of the result."""
    return "{" + ", ".join(("i1", *type_.words)) + "}"


def unpack_result(e: Emitter, returned: str, type_: Type) -> Value:
    struct = result_words(type_)
    return Value(
        type_,
        [e.emit(f"extractvalue {struct} {returned}, {n + 1}") for n in range(len(type_.words))],
    )


class Function:
    """What is known of a routine for one list of argument types, and its latest text."""

    def __init__(self, routine: Routine, parameters: tuple[Type, ...]) -> None:
        self.routine = routine
        self.parameters = parameters
        self.symbol = ""
        self.result: Type = NEVER
        self.causes: list[Cause] = []
        self.can_fail = True
        self.is_recursive = False
        self.frame_words = 0
        self.inlined_lines = 0
        """About how much longer a call may make the caller."""
        self.text = ""
        self._inferred = Inferred()

    def compile(self, unit: Unit, sources: Sources) -> None:
        """Write the text anew, and widen the result."""
        while not self._emit(unit, sources):
            pass

    def _emit(self, unit: Unit, sources: Sources) -> bool:
        e = Emitter(unit)
        arguments = [Value(type_, [e.register() for _ in type_.words]) for type_ in self.parameters]
        whole = record(tuple, *arguments)
        declared = "".join(map(", {} {}".format, whole.type.words, whole.words))
        was_recursive = self.is_recursive
        levels = self._count_depth(e, sources)
        frame = Frame(e, sources, self.routine, self._inferred)
        frame.run(arguments)
        assumed, self.result = (
            self.result,
            join_all([self.result, *(v.type for _, v in frame.returns)]),
        )
        self._finish(e, frame.returns, declared, levels)
        is_as_assumed = was_recursive and assumed == self.result
        return frame.is_stable and (is_as_assumed or not self.is_recursive)

    def _is_part_of_a_runners_loop(self) -> bool:
        function = self.routine.function
        return is_framework(function) and not is_runtime(function)

    def _count_depth(self, e: Emitter, sources: Sources) -> tuple[str, str] | None:
        """Count one more level of recursion, and return the count's address and earlier value."""
        if not self.is_recursive:
            return None
        address = e.offset("%context", layout.CONTEXT["depth"])
        left = e.emit(f"load i64, ptr {address}")
        e.do(f"store i64 {e.emit(f'sub i64 {left}, 1')}, ptr {address}")
        if self.routine.has_lines:
            e.position.place = sources.place(self.routine.place(self.routine.code.co_firstlineno))
        e.fail_if(e.emit(f"icmp sle i64 {left}, 0"), _TOO_DEEP)
        e.call(Syntax.COUNT_ITERATION)
        return address, left

    def _finish(
        self, e: Emitter, returns: Sequence[Outcome], declared: str, levels: tuple[str, str] | None
    ) -> None:
        struct = result_words(self.result)
        ends = []
        for e.block, value in returns:
            value = e.convert(value, self.result)
            ends.append((e.block, record(tuple, boolean(False), value)))
        if e.failures:
            e.merge([(block, built_in(None)) for block in e.failures])
            ends.append((e.block, record(tuple, boolean(True), zeros(self.result))))
        if ends:  # with one `ret`, LLVM sees through the flag once it has inlined the function
            whole, packed = e.merge(ends), "poison"
            if levels:
                e.do(f"store i64 {levels[1]}, ptr {levels[0]}")
            for n, (word, operand) in enumerate(zip(whole.type.words, whole.words, strict=True)):
                packed = e.emit(f"insertvalue {struct} {packed}, {word} {operand}, {n}")
            e.close(f"ret {struct} {packed}")
        self.causes, self.can_fail = e.causes, bool(e.failures)
        body = e.text()
        lines = body.count("\n")
        self.inlined_lines = lines + e.inlined_lines
        if hasattr(self.routine.function, "is_rare"):
            hint, self.inlined_lines = "noinline cold", 0
        elif self.inlined_lines > _NEVER_INLINED and not self._is_part_of_a_runners_loop():
            hint, self.inlined_lines = "noinline", 0
        else:
            is_small = not (e.loops or self.is_recursive) and lines < _ALWAYS_INLINED
            hint = "alwaysinline" if is_small else ""
        self.text = f"{struct} @SYMBOL(ptr %context{declared}) nounwind {hint} {{\n{body}\n}}"


class Resumer(Function):
    """The function that takes a generator with a frame to its next item.

    It returns whether there is one, and the item. The frame holds this function's address, the
    number of the latest yield, the arguments and the variables.
    """

    def __init__(self, generator: Record, node: Node) -> None:
        super().__init__(generator.label.routine, generator.items)
        self.generator = generator
        self.node = node

    def _emit(self, unit: Unit, sources: Sources) -> bool:
        e = Emitter(unit, has_frame=True)
        assumed = self.frame_words, self.is_recursive
        e.frame_words += len(self.generator.words)
        levels = self._count_depth(e, sources)
        entry, start, ended, failed = e.block, *(e.new_block() for _ in range(3))
        e.block = start
        frame = Frame(e, sources, self.routine, self._inferred, [self.generator])
        frame.run(e.load(self.generator, "%frame", 2).items)
        item = self.node.widen("item", join_all(value.type for _, value in frame.yields))
        self.result = Record(tuple, (BOOL, item))

        e.block = entry
        latest = e.offset("%frame", 1)
        position = e.emit(f"load i64, ptr {latest}")
        e.do(f"store i64 2, ptr {latest}")  # it has failed, unless it yields or ends
        e.switch(
            position,
            [start, ended, ended if self.routine.has_lines else failed, *frame.resumptions],
        )
        e.block = failed  # after an exception a generator has ended, whereas `map` goes on
        e.attempt(partial(e.give_up, "an iterator is used again after an exception"))
        for e.block in (ended, *(block for block, _ in frame.returns)):
            e.do(f"store i64 1, ptr {latest}")
        nothing = zeros(self.result)
        returns = [(ended, nothing), *((block, nothing) for block, _ in frame.returns)]
        for number, (e.block, value) in enumerate(frame.yields, 3):
            e.do(f"store i64 {number}, ptr {latest}")
            returns.append((e.block, record(tuple, boolean(True), value)))
        self._finish(e, returns, ", ptr %frame", levels)
        self.frame_words = max(self.frame_words, e.frame_words)
        is_as_assumed = assumed == (self.frame_words, True)
        return frame.is_stable and (is_as_assumed or not self.is_recursive)
