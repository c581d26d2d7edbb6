"""What follows from the order of a function's steps: its blocks, and where variables are live."""

from functools import cached_property
from types import CodeType

from easylocal.backend.bytecode import Step, nested_code, steps_of

__all__ = ["Flow"]

_ENDS = ("jump", "raise_varargs", "reraise", "return_value")
_READS = ("load_deref", "load_fast", "load_raw", "make_cell")
_WRITES = ("delete_fast", "store_deref", "store_fast")


class Flow:
    """The steps of `code`, of whose variables those in `cells` are kept in cells."""

    def __init__(self, code: CodeType, cells: frozenset[str]) -> None:
        self.code = code
        self.steps: list[Step] = steps_of(code)
        self._cells = cells
        self._successors = [self._after(position) for position in range(len(self.steps))]
        self.starts = {0}
        """The positions at which a block begins."""
        self.loop_heads = set()
        for position, step in enumerate(self.steps):
            if step.target is not None or step.name in ("loop_enter", "yield_value"):
                self.starts.add(position + 1)
            for successor in self._successors[position]:
                if successor != position + 1 or successor == step.target or step.handler:
                    self.starts.add(successor)
                if successor <= position:
                    self.loop_heads.add(successor)

    def _after(self, position: int) -> list[int]:
        step = self.steps[position]
        following = [] if step.name in _ENDS else [position + 1]
        others = [step.target, step.handler and step.handler[0]]
        return [p for p in following + others if p is not None and p < len(self.steps)]

    @cached_property
    def live(self) -> list[frozenset[str]]:
        """For each step, the variables whose present values it or a later step may read."""
        live: list[frozenset[str]] = [frozenset()] * (len(self.steps) + 1)
        is_stable = False
        while not is_stable:
            is_stable = True
            for position in reversed(range(len(self.steps))):
                step = self.steps[position]
                names = frozenset().union(*(live[p] for p in self._successors[position]))
                if step.name in _READS or (step.name in _WRITES and self._is_cell(step)):
                    names |= {step.argument}
                elif step.name in _WRITES:
                    names -= {step.argument}
                    names |= live[step.handler[0]] if step.handler else frozenset()
                if names != live[position]:
                    live[position], is_stable = names, False
        return live

    def _is_cell(self, step: Step) -> bool:
        return step.name == "store_deref" and step.argument in self._cells

    def may_not_end(self, head: int) -> bool:
        """Say whether the loop at `head` is a `while`, holds another loop, or has a way out.

        A `for` over an endless iterator has a `break` or a `return`. Other inner loops end soon.
        """
        if self.steps[head].name != "loop_next":
            return True
        end = self.steps[head].target or 0
        return any(
            position in self.loop_heads or step.name == "return_value" or (step.target or 0) > end
            for position, step in enumerate(self.steps[head + 1 : end], head + 1)
        )

    @cached_property
    def doomed(self) -> set[int]:
        """The positions from which every path ends in a `raise`."""
        doomed: set[int] = set()
        for position, step in reversed(list(enumerate(self.steps))):
            after = self._successors[position]
            if step.name == "raise_varargs" or (after and doomed.issuperset(after)):
                doomed.add(position)
        return doomed

    def assigned_after(self, start: int) -> frozenset[str]:
        """Return the variables of closures that may be assigned after the step at `start`."""
        pending = [start]
        seen: set[int] = set()
        while pending:
            fresh = set(self._successors[pending.pop()]) - seen
            seen |= fresh
            pending += fresh
        return frozenset(
            self.steps[p].argument for p in seen if self.steps[p].name == "store_deref"
        )

    @cached_property
    def nonlocals(self) -> frozenset[str]:
        """The variables of this function that functions within it assign."""
        return frozenset(
            step.argument
            for inner in list(nested_code(self.code))[1:]
            for step in steps_of(inner)
            if step.name == "store_deref" and step.argument in inner.co_freevars
        )
