"""The memory that machine code allocates, and the collector that finds it free again.

Allocating moves a cursor through a run of free memory. When the runs are used up, the collector
marks all that any word on the stack or in the mirror could point to, and the rest is free. So the
code counts no references, and nothing moves. Positions here count units of 16 bytes.
"""

from typing import Any

from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import Syntax, intrinsic, replaces
from easylocal.backend.compiler.values import Value, integer
from easylocal.backend.failures import HEAP_IS_FULL
from easylocal.backend.library.memory import (
    context,
    entry_bytes,
    give_up,
    has_pointers,
    peek,
    peek_byte,
    poke,
    poke_byte,
    zero_bytes,
)
from easylocal.backend.primitives import rare, wrapping

__all__ = ["allocate", "allocate_entries", "check_count"]

_PLAIN, _POINTERS, _MARKED = 1, 2, 4  # what the byte of an allocation's first unit says
_EIGHT_MARKED = 0x0404040404040404
_RUN = 2048  # the units taken at a time, few enough to be in the cache when they are used
_LEAST_LIMIT = 65536
_MOST_ITEMS = 2**40


@replaces(Syntax.ALLOCATE)
@wrapping
def allocate(size: int, holds_pointers: bool) -> int:
    size = (size + 16) & -16  # with a byte to spare, so that a pointer to its end is within it
    if size > context.room - context.cursor:
        _find_room(size >> 4)
    address: int = context.cursor
    context.cursor = address + size
    start = context.starts + ((address - context.heap) >> 4)
    poke_byte(start, _POINTERS if holds_pointers else _PLAIN)
    return address


def check_count(count: int) -> None:
    if count > _MOST_ITEMS:
        give_up("it asks for more memory than there is. Make the container smaller")


@wrapping
def allocate_entries(container: Any, count: int) -> int:
    check_count(count)
    return allocate(count * entry_bytes(container), has_pointers(container))


@rare
@wrapping
def _find_room(needed: int) -> None:
    if context.cursor < context.room:  # end the latest allocation
        poke_byte(context.starts + ((context.cursor - context.heap) >> 4), _PLAIN)
    if context.limit == 0:
        context.limit = _LEAST_LIMIT
    has_collected = False
    while not _claim_run(needed):
        if not has_collected:
            _collect()
            has_collected = True
        elif context.top + needed > context.heap_size:
            _run_out()
        else:
            context.limit = min(context.top + needed + _RUN, context.heap_size)


@wrapping
def _claim_run(needed: int) -> bool:
    """Give the cursor the next free run of `needed` units or more, if there is one."""
    at, starts, top = context.swept, context.starts, context.top
    while at + needed <= context.limit:
        if at < top and peek_byte(starts + at) & _MARKED:
            poke_byte(starts + at, peek_byte(starts + at) - _MARKED)
            at = _next_with(at + 1, top, -1)
            continue
        most = min(at + max(needed, _RUN), context.limit)
        end = _next_with(at, min(most, top), _EIGHT_MARKED)
        end = most if end >= top else end
        if end - at >= needed:
            zero_bytes(starts + at, end - at)
            zero_bytes(context.heap + 16 * at, 16 * (end - at))
            context.cursor, context.room = context.heap + 16 * at, context.heap + 16 * end
            context.swept, context.top = end, max(top, end)
            context.claimed += end - at
            return True
        at = end
    context.swept = at
    return False


@wrapping
def _next_with(at: int, end: int, bits: int) -> int:
    """Return the first unit from `at` on whose byte has one of `bits`, or else `end`."""
    while at + 8 <= end and not peek(context.starts + at) & bits:
        at += 8
    while at < end and not peek_byte(context.starts + at) & bits:
        at += 1
    return at


@rare
@wrapping
def _collect() -> None:
    _save_registers()
    at = _next_with(context.swept, context.top, _EIGHT_MARKED)
    while at < context.top:
        poke_byte(context.starts + at, peek_byte(context.starts + at) - _MARKED)
        at = _next_with(at, context.top, _EIGHT_MARKED)
    live = _mark()
    is_fragmented = 4 * context.claimed < context.limit
    limit = context.limit + (context.limit >> 2 if is_fragmented else 0)
    context.limit = min(max(limit, 3 * live), context.heap_size)
    context.swept = context.claimed = context.cursor = context.room = 0


@rare
@wrapping
def _mark() -> int:
    """Mark all that can be reached, and return the units that there were to look at."""
    bottom, units = _stack_address(), 0
    pending = _mark_from(bottom, context.stack, context.pending)
    for root in range(context.root_count):
        address, words = peek(context.roots + 16 * root), peek(context.roots + 16 * root + 8)
        pending = _mark_from(address, address + 8 * words, pending)
        units += words >> 1
    while pending > context.pending:
        pending -= 8
        start = peek(pending)
        end = _next_with(start + 1, context.top, -1)
        units += end - start
        if peek_byte(context.starts + start) & _POINTERS:
            pending = _mark_from(context.heap + 16 * start, context.heap + 16 * end, pending)
    return units


@rare
@wrapping
def _mark_from(address: int, end: int, pending: int) -> int:
    """Mark what the words from `address` to `end` point into, and push it on the stack."""
    heap, starts, top = context.heap, context.starts, context.top
    while address < end:
        unit = (peek(address) - heap) >> 4
        address += 8
        if 0 <= unit < top:
            while not peek_byte(starts + unit):
                unit -= 1
            if not peek_byte(starts + unit) & _MARKED:
                poke_byte(starts + unit, peek_byte(starts + unit) + _MARKED)
                poke(pending, unit)
                pending += 8
    return pending


@intrinsic
def _save_registers(e: Emitter) -> None:
    """Make the function put on the stack the registers in which its callers keep values."""
    e.external("llvm.eh.unwind.init", "void")


@intrinsic
def _stack_address(e: Emitter) -> Value:
    return integer(e.emit(f"ptrtoint ptr {e.stack_slot('i64')} to i64"))


@intrinsic
def _run_out(e: Emitter) -> None:
    e.fail(HEAP_IS_FULL)
