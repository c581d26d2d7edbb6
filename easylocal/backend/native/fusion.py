"""Splicing a generator's code into the `for` loop that consumes it.

numba makes a generator a state machine that saves its variables at each `yield`, and the
optimizer cannot see the loops through it. Here `yield` jumps into the loop's body and the body
jumps back, so nested generators cost what nested loops do.
"""

from itertools import takewhile
from typing import Any, NamedTuple

from llvmlite import ir as llvm
from numba import types
from numba.core import cgutils, ir
from numba.core.lowering import Lower

from easylocal.backend.native import kinds

__all__ = ["FusingLower"]

_INDEX = llvm.IntType(32)


class _Loop(NamedTuple):
    """The instructions of `for ... in generator(...)`."""

    call: ir.Expr
    enter: ir.Jump
    copies: list[Any]
    advance: ir.Expr


def _is_bookkeeping(inst: Any) -> bool:
    return isinstance(inst, ir.Del) or (
        isinstance(getattr(inst, "value", None), ir.Var) and isinstance(inst, ir.Assign)
    )


def _find_loops(function: Any, typemap: Any) -> list[_Loop]:
    """Find the loops over a generator that nothing else can see."""
    loops = []
    for block in function.blocks.values():
        if not isinstance(enter := block.terminator, ir.Jump):
            continue
        header = function.blocks[enter.target].body
        copies = list(takewhile(_is_bookkeeping, header))
        advance = getattr(header[len(copies)], "value", None)
        if getattr(advance, "op", "") != "iternext":
            continue
        sources = {assign.target.name: assign.value for assign in block.find_insts(ir.Assign)}
        source: Any = advance.value  # type: ignore[union-attr]
        if not isinstance(typemap[source.name], types.Generator):
            continue
        while isinstance(source, ir.Var) and source.name.startswith("$"):
            source = sources.get(source.name)
            source = source.value if getattr(source, "op", "") == "getiter" else source
        if getattr(source, "op", "") == "call":
            loops.append(_Loop(source, enter, copies, advance))
    return loops


class _Junction:
    """Where a spliced generator and its loop meet."""

    def __init__(self, lower: Any, yields: types.Type) -> None:
        builder = lower.builder
        self.yields = yields
        self.value = cgutils.alloca_once(builder, lower.context.get_value_type(yields))
        self.has_value = cgutils.alloca_once(builder, cgutils.bool_t)
        self.resume_at = cgutils.alloca_once(builder, _INDEX)
        self.resumptions: list[Any] = []
        self.body = builder.append_basic_block("yielded")


class FusingLower(Lower):
    """Lowers a function, or with a `_junction` a generator inside another function's code."""

    def init(self) -> None:
        super().init()
        self._junction: _Junction | None = None
        self._spliced: dict[int, FusingLower] = {}  # by the id of the loop
        self._loops = _find_loops(self.func_ir, self.fndesc.typemap)

    def lower(self) -> None:
        """Put a generator by, as most are only ever spliced."""
        if self.generator_info:
            kinds.compilation.get().generators[self.fndesc.unique_name] = self
            self.call_helper = None
        else:
            super().lower()

    def require(self, description: Any) -> None:
        """Make sure that a function about to be called exists, even if it is a generator."""
        generator = kinds.compilation.get().generators.get(description.unique_name)
        if generator and not generator.blkmap:
            Lower.lower(generator)

    def splice(self, call: ir.Expr, description: Any, arguments: list[Any]) -> bool:
        """Put the generator that `call` would create in place, if a loop here consumes it."""
        loop = next((loop for loop in self._loops if loop.call is call), None)
        source = kinds.compilation.get().generators.get(description.unique_name)
        is_state_machine = self.generator_info and not self._junction  # its variables do not last
        if loop is None or source is None or is_state_machine:
            return False
        for kind, value in zip(description.argtypes, arguments, strict=True):
            self.incref(kind, value)
        inner = type(self)(self.context, self.library, description, source.func_ir, self.metadata)
        inner.module, inner.function, inner.builder = self.module, self.function, self.builder
        inner.fnargs = arguments
        inner._junction = _Junction(self, description.restype.yield_type)
        self.builder.position_at_end(inner.lower_function_body())
        self._spliced[id(loop)] = inner
        return True

    def lower_inst(self, inst: Any) -> None:
        builder = self.builder
        if self._junction and isinstance(inst, ir.Return):
            builder.store(self._junction.value.type.pointee(None), self._junction.value)
            builder.store(cgutils.false_bit, self._junction.has_value)
            builder.branch(self._junction.body)
            return
        for loop in self._loops:
            if inner := self._spliced.get(id(loop)):
                if inst is loop.enter:
                    for copy in loop.copies:
                        super().lower_inst(copy)
                    builder.branch(inner.blkmap[inner.firstblk])
                    return
                if isinstance(inst, ir.Del) and inst.value == loop.advance.value.name:
                    inner._release()
        super().lower_inst(inst)

    def lower_assign(self, ty: Any, inst: Any) -> Any:
        result = super().lower_assign(ty, inst)
        if self._junction and isinstance(inst.value, ir.Arg):  # `splice` held it until now
            self.decref(self.fndesc.argtypes[inst.value.index], self.fnargs[inst.value.index])
        return result

    def lower_expr(self, resty: Any, expr: Any) -> Any:
        for loop in self._loops:
            if expr is loop.advance and (inner := self._spliced.get(id(loop))):
                return inner._resume(resty)
        return super().lower_expr(resty, expr)

    def lower_yield(self, retty: Any, inst: Any) -> Any:
        if (junction := self._junction) is None:
            return super().lower_yield(retty, inst)
        builder = self.builder
        value = self._cast_var(inst.value, junction.yields)
        self.incref(junction.yields, value)
        builder.store(value, junction.value)
        builder.store(cgutils.true_bit, junction.has_value)
        builder.store(_INDEX(len(junction.resumptions)), junction.resume_at)
        builder.branch(junction.body)
        junction.resumptions.append(builder.append_basic_block("resumed"))
        builder.position_at_end(junction.resumptions[-1])
        return self.context.get_constant_generic(builder, retty, None)

    def _resume(self, pair_type: Any) -> Any:
        """Go on after the last `yield`, and return the next value and whether there is one."""
        builder, junction = self.builder, self._junction
        assert junction
        first, *others = junction.resumptions
        switch = builder.switch(builder.load(junction.resume_at), first)
        for number, block in enumerate(others, 1):
            switch.add_case(number, block)
        builder.position_at_end(junction.body)
        pair = self.context.make_helper(builder, pair_type)
        pair.first, pair.second = builder.load(junction.value), builder.load(junction.has_value)
        return pair._getvalue()

    def _release(self) -> None:
        """Free what the generator holds, as its loop may have been left early."""
        for inner in self._spliced.values():
            inner._release()
        for name in list(self.varmap):
            if self.owns_memory(name):
                self.delvar(name)

    def owns_memory(self, name: str) -> bool:
        return bool(self.context.data_model_manager[self.typeof(name)].contains_nrt_meminfo())
