"""The machine-code twins of `backend.primitives`, and of the clock and `super`."""

import sys
import time
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.errors import TypingError
from numba.extending import intrinsic

from easylocal.backend import primitives
from easylocal.backend.native import kinds
from easylocal.backend.native.copying import Copier
from easylocal.backend.native.generic import by_type
from easylocal.backend.native.memory import WORD
from easylocal.model import Cost

__all__ = ["SUBSTITUTES", "proxy_for_super"]

_MIXER = np.uint64(primitives.MIXER)
_INT = ir.IntType(32)


def _call(builder: Any, name: str, returns: ir.Type, *args: Any) -> Any:
    kind = ir.FunctionType(returns, [arg.type for arg in args])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), args)


@intrinsic
def _perf_counter(typing: Any) -> Any:
    """Read Python's own clock, through a function of its C API that needs no GIL."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if sys.version_info >= (3, 13):
            reading = cgutils.alloca_once(builder, WORD)
            _call(builder, "PyTime_PerfCounterRaw", _INT, reading)
            nanoseconds = builder.load(reading)
        else:
            nanoseconds = _call(builder, "_PyTime_GetPerfCounter", WORD)
        return builder.fmul(builder.sitofp(nanoseconds, ir.DoubleType()), ir.DoubleType()(1e-9))

    return types.float64(), generate


@intrinsic
def _check_signals(typing: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        python = context.get_python_api(builder)
        gil = python.gil_ensure()
        status = _call(builder, "PyErr_CheckSignals", _INT)
        python.gil_release(gil)
        with cgutils.if_unlikely(builder, builder.icmp_signed("!=", status, _INT(0))):
            context.call_conv.return_exc(builder)  # a handler raised
        return context.get_dummy_value()

    return types.none(), generate


@intrinsic
def _present(typing: Any, value: Any) -> Any:
    kind = value.type if isinstance(value, types.Optional) else value
    if isinstance(kind, types.NoneType):
        return None  # inference has not met the other branch yet, and will try again

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        context.nrt.incref(builder, kind, args[0])
        return args[0]

    return kind(kind), generate


@intrinsic
def _copy_fields(typing: Any, target: Any, source: Any) -> Any:
    if target != source:
        raise TypingError("two states differ in the types of their attributes")

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        Copier(context, builder).copy_object(target.shape, *args)
        return context.get_dummy_value()

    return types.none(target, source), generate


@intrinsic
def proxy_for_super(typing: Any, cls: Any, instance: Any) -> Any:
    proxy = kinds.Record(instance.shape, after=cls.pymod.stands_for)
    return proxy(cls, instance), lambda context, builder, signature, args: args[1]


@by_type
def _as_cost(change: Any) -> Any:
    if isinstance(change, types.BaseNamedTuple):
        return lambda change: Cost(float(change.violations), float(change.soft))
    return lambda change: Cost(0.0, float(change))


def _mix(word: Any, seed: int) -> Any:
    mixed = ((np.uint64(seed) * _MIXER) ^ np.uint64(word)) * _MIXER
    return np.int64(mixed ^ (mixed >> np.uint64(32)))


@by_type
def _fingerprint(key: Any, seed: Any) -> Any:
    if isinstance(key, types.BaseTuple):
        return _fingerprint_items(len(key))
    if isinstance(key, types.Float):
        return lambda key, seed: _mix(np.float64(key + 0.0).view(np.int64), seed)
    if isinstance(key, types.Integer | types.Boolean | types.IntEnumMember):
        return lambda key, seed: _mix(np.int64(key), seed)
    raise TypingError(f"a tabu key must be made of numbers and tuples, not {key}")


def _fingerprint_items(count: int) -> Any:
    if count == 0:
        return lambda key, seed: seed
    before, last = _fingerprint_items(count - 1), count - 1
    return lambda key, seed: _fingerprint(key[last], before(key, seed))


SUBSTITUTES: list[tuple[object, object]] = [
    (primitives.as_cost, _as_cost),
    (primitives.check_signals, _check_signals),
    (primitives.copy_fields, _copy_fields),
    (primitives.fingerprint, _fingerprint),
    (primitives.present, _present),
    (time.perf_counter, _perf_counter),
]
