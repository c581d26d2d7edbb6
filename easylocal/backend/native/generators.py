"""Freeing what a generator holds when a loop over it ends, which numba leaves undone."""

from typing import Any

from llvmlite import ir as llvm
from numba import types
from numba.core import cgutils, ir

from easylocal.backend.native import kinds

__all__ = ["close_generator", "loop_generators"]


def loop_generators(function: Any, typemap: Any) -> set[str]:
    """Return the variables that hold a generator which only its `for` loop can see."""
    assignments = [a for block in function.blocks.values() for a in block.find_insts(ir.Assign)]
    sources = {a.target.name: a.value for a in assignments}

    def is_anonymous(variable: Any) -> bool:
        source = sources.get(variable.name)
        if isinstance(source, ir.Expr) and source.op == "getiter":
            source = source.value
        if not variable.name.startswith("$"):
            return False
        return (
            is_anonymous(source)
            if isinstance(source, ir.Var)
            else getattr(source, "op", "") == "call"
        )

    steps = (a.value for a in assignments if isinstance(a.value, ir.Expr))
    return {
        step.value.name
        for step in steps
        if step.op == "iternext"
        and isinstance(typemap[step.value.name], types.Generator)
        and is_anonymous(step.value)
    }


def close_generator(context: Any, builder: Any, kind: types.Generator, generator: Any) -> None:
    """Release the generator's arguments and, if it is suspended, its live variables."""
    known = kinds.compilation.get().generators.get(kind)
    if known is None:
        return
    info, inner_loops = known
    arguments = cgutils.gep_inbounds(builder, generator, 0, 1)
    for argument_kind, value in context.get_data_packer(kind.arg_types).load(builder, arguments):
        context.nrt.decref(builder, argument_kind, value)
    suspended_at = builder.load(cgutils.gep_inbounds(builder, generator, 0, 0))
    for index, point in info.yield_points.items():
        with builder.if_then(builder.icmp_signed("==", suspended_at, llvm.IntType(32)(index))):
            for name in point.live_vars:
                position = info.state_vars.index(name)
                slot = cgutils.gep_inbounds(builder, generator, 0, 2, position)
                held = kind.state_types[position]
                if name in inner_loops:
                    close_generator(context, builder, held, slot)
                elif context.data_model_manager[held].contains_nrt_meminfo():
                    # One reference for the saved copy, one for the variable that it came from.
                    for _ in range(2):
                        context.nrt.decref(builder, held, context.unpack_value(builder, held, slot))
