"""The machine-code twins of `backend.primitives`, and the clock."""

import dataclasses
import sys
import time
from typing import Any

from easylocal.backend import primitives
from easylocal.backend.compiler.builder import double
from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import Syntax, intrinsic, replaces
from easylocal.backend.compiler.values import Declined, Value, integer, is_tuple
from easylocal.backend.failures import PYTHON_RAISED
from easylocal.backend.library import numbers
from easylocal.backend.library.enums import by_member, plain
from easylocal.backend.library.memory import context, shift_right
from easylocal.backend.library.objects import is_object
from easylocal.backend.library.python_calls import holding_the_gil
from easylocal.backend.primitives import rare, wrapping
from easylocal.backend.types import FLOAT, INT, TEXT, Array, Member, Number, VarTuple
from easylocal.model import Cost

__all__ = ["count_iteration"]

_MIXER = primitives.MIXER - 2**64
_POLLS_PER_SECOND = 10


@replaces(time.perf_counter)
@intrinsic
def _perf_counter(e: Emitter) -> Value:
    """Read Python's own clock, through a function of its C API that needs no GIL."""
    if sys.version_info >= (3, 13):
        reading = e.stack_slot("i64")
        e.external("PyTime_PerfCounterRaw", "i32", f"ptr {reading}")
        nanoseconds = e.emit(f"load i64, ptr {reading}")
    else:
        nanoseconds = e.external("_PyTime_GetPerfCounter", "i64")
    seconds = f"fdiv double {e.emit(f'sitofp i64 {nanoseconds} to double')}, {double(1e9)}"
    return Value(FLOAT, [e.emit(seconds)])


@replaces(primitives.check_signals)
@intrinsic
def _check_signals(e: Emitter) -> None:
    with holding_the_gil(e):
        status = e.external("PyErr_CheckSignals", "i32")
    e.fail_if(e.emit(f"icmp ne i32 {status}, 0"), PYTHON_RAISED)


@replaces(Syntax.COUNT_ITERATION)
@wrapping
def count_iteration() -> None:
    """Let signal handlers run now and then, from a loop that may never end."""
    context.iterations += 1
    if context.iterations & 4095 == 0:
        _poll()


@rare
def _poll() -> None:
    now = int(time.perf_counter() * _POLLS_PER_SECOND)
    if now != context.polled_at:  # another thread may hold the GIL for milliseconds
        context.polled_at = now
        primitives.check_signals()


@replaces(primitives.as_cost)
def _as_cost(change: Any) -> Cost:
    if isinstance(change, Cost):
        return Cost(float(change.violations), float(change.soft))
    return Cost(0.0, float(change))


@replaces(primitives.fingerprint)
@intrinsic
def _fingerprint(e: Emitter, key: Value, seed: Value) -> Value:
    type_, cls = key.type, key.type.cls
    if is_tuple(type_) or (is_object(key) and dataclasses.is_dataclass(cls)):
        names = [] if is_tuple(type_) else [field.name for field in dataclasses.fields(cls)]
        for item in key.items if is_tuple(type_) else (e.call(getattr, key, n) for n in names):
            seed = e.call(_fingerprint, item, seed)
        return seed
    if isinstance(type_, Member) and issubclass(cls, int | float):
        return e.call(_fingerprint, plain(e, key), seed)
    if isinstance(type_, Number):
        if type_.words != ("double",):
            return e.call(_mix, integer(numbers.as_word(e, key)), seed)
        unsigned_zero = e.emit(f"fadd double {key.word}, 0.0")
        return e.call(_mix, integer(e.emit(f"bitcast double {unsigned_zero} to i64")), seed)
    if type_ is TEXT:
        key = Value(VarTuple(INT), [e.header(key, "spelling", "ptr")])
    elif isinstance(type_, Member):
        key = by_member(e, key, lambda member: (primitives.spelling(member),))
    elif key.constant is None:
        key = e.value(primitives.spelling(None))
    elif cls is frozenset:
        return e.call(_of_set, key, seed)
    elif cls not in (list, tuple) and not isinstance(type_, Array):
        raise Declined(f"a tabu key must be made of numbers, strings and tuples, not {type_}")
    return e.call(_of_each, key, seed)


def _of_each(items: Any, seed: int) -> int:
    for item in items:
        seed = primitives.fingerprint(item, seed)
    return seed


def _of_set(items: Any, seed: int) -> Any:
    combined = 0
    for item in items:
        combined ^= primitives.fingerprint(item, 0)
    return _mix(combined, seed)


@wrapping
def _mix(word: int, seed: int) -> Any:
    mixed = ((seed * _MIXER) ^ word) * _MIXER
    return mixed ^ shift_right(mixed, 32)
