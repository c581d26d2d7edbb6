"""Index checks that are cheap enough to be always on.

One unsigned comparison passes the usual index. Negative and bad ones take a cold branch, so
a checked access costs about what numba's unchecked one pays for negative indexes.
"""

from typing import Any

from llvmlite import ir
from numba.core import cgutils

from easylocal.backend.native import kinds
from easylocal.backend.native.executable import OutOfRangeError, bad_index_symbol
from easylocal.backend.native.memory import WORD

__all__ = ["checked_index"]


def checked_index(context: Any, builder: Any, index: Any, size: Any) -> Any:
    """Return `index` counted from the front, having raised if it is not within `size`."""
    entry = builder.basic_block
    with cgutils.if_unlikely(builder, builder.icmp_unsigned(">=", index, size)):
        wrapped = builder.add(index, size)
        with cgutils.if_unlikely(builder, builder.icmp_unsigned(">=", wrapped, size)):
            report = _report(builder.module)
            builder.store(index, cgutils.gep_inbounds(builder, report, 0, 0))
            builder.store(size, cgutils.gep_inbounds(builder, report, 0, 1))
            lowering = getattr(context, "lowering", None)
            where = lowering.func_ir.func_id.func.__code__.co_qualname if lowering else "a list"
            context.call_conv.return_user_exc(builder, OutOfRangeError, (where,))
        from_the_back = builder.basic_block
    result = builder.phi(WORD)
    result.add_incoming(index, entry)
    result.add_incoming(wrapped, from_the_back)
    return result


def _report(module: ir.Module) -> ir.GlobalVariable:
    name = bad_index_symbol(kinds.compilation.get().key)
    if name not in module.globals:
        report = ir.GlobalVariable(module, ir.ArrayType(WORD, 2), name)
        report.initializer = report.value_type(None)
        report.linkage = "weak"
    return module.globals[name]
