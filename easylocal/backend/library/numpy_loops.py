"""Calling NumPy's own inner loops, for floats whose last bit depends on how it computes them."""

from typing import Any

import numpy as np

from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import intrinsic
from easylocal.backend.compiler.values import Value, integer, record
from easylocal.backend.describe import opaque_type
from easylocal.backend.types import number

__all__ = ["LOOPED", "float_product", "of_doubles"]

LOOPED = (np.exp, np.exp2, np.expm1, np.log, np.log2, np.log10, np.log1p, np.hypot)
LOOPED += (np.sin, np.cos, np.tan, np.tanh, np.arctan, np.arctan2)  # type: ignore[assignment]
_DOUBLE = number(np.float64)
_FUNCTIONS = object.__basicsize__ // 8 + 2  # the word of a PyUFuncObject that has its loops


def _run(e: Emitter, ufunc: Any, inputs: list[str], sizes: list[str], steps: list[int]) -> Value:
    """Run the loop for doubles on the addresses in `inputs`, and return its one result."""
    position = ufunc.types.index("d" * ufunc.nin + "->d")
    address = e.emit(f"inttoptr i64 {e.literal(ufunc, opaque_type(ufunc)).word} to ptr")
    owner = e.emit(f"load ptr, ptr {address}")
    tables = [e.emit(f"load ptr, ptr {e.offset(owner, _FUNCTIONS + n)}") for n in range(2)]
    loop, data = (e.emit(f"load ptr, ptr {e.offset(table, position)}") for table in tables)
    result = e.stack_slot("double")
    pointers = [e.emit(f"ptrtoint ptr {pointer} to i64") for pointer in (*inputs, result)]
    arguments = []
    for words in (pointers, sizes, steps):
        arguments.append(e.stack_slot(f"[{len(words)} x i64]"))
        e.store(record(tuple, *map(integer, words)), arguments[-1])
    e.do(f"call void {loop}({', '.join(f'ptr {one}' for one in (*arguments, data))})")
    return e.load(_DOUBLE, result)


def of_doubles(ufunc: Any, e: Emitter, *items: Value) -> Value:
    """Apply one of `LOOPED` to numbers that are np.float64."""
    # NumPy turns to another method where its operands seem to overlap, so they lie apart.
    slots = [e.stack_slot("[4 x double]") for _ in items]
    for slot, item in zip(slots, items, strict=True):
        e.store(item, slot, 1)
    return _run(e, ufunc, [e.offset(slot, 1) for slot in slots], ["1"], [8] * (len(items) + 1))


@intrinsic
def float_product(e: Emitter, a: Value, b: Value) -> Value:
    """Return `a @ b` for contiguous vectors of float64 that have the same length."""
    sizes = ["1", "1", a.words[1], "1"]
    return _run(e, np.matmul, [a.word, b.word], sizes, [0, 0, 0, 0, 8, 8, 0, 0, 0])
