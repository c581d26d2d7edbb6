"""numpy.random.Generator in compiled code, drawing exactly the numbers that NumPy draws.

Searches use the SFC64 bit generator, whose step is inlined here on NumPy's own state. Single
draws and `choice` are written below; every other method is numba's.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.errors import TypingError
from numba.extending import intrinsic, lower_cast

from easylocal.backend.native import kinds
from easylocal.backend.native.generic import by_type
from easylocal.backend.native.memory import BYTES, WORD, Words
from easylocal.backend.primitives import rare

__all__ = ["METHODS", "NUMPY_GENERATOR"]

NUMPY_GENERATOR = types.NumPyRandomGeneratorType("NumPyRandomGeneratorType")
_HALF = ir.IntType(32)
_LOW_HALF = 0xFFFFFFFF


@lower_cast(kinds.Rng, types.NumPyRandomGeneratorType)
def _to_numba(context: Any, builder: Any, source: Any, target: Any, rng: Any) -> Any:
    words = Words(context, builder, rng, 1, constant=True)
    generator = cgutils.create_struct_proxy(target)(context, builder)
    bit_type = context.data_model_manager[target].get_member_fe_type("bit_generator")
    bits = cgutils.create_struct_proxy(bit_type)(context, builder)
    bits.state = bits.state_address = words.word()
    bits.fnptr_next_uint64, bits.fnptr_next_uint32 = words.word(), words.word()
    bits.fnptr_next_double = words.word()
    generator.bit_generator = bits._getvalue()
    return generator._getvalue()


@intrinsic
def _numba_generator(typing: Any, rng: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return context.cast(builder, args[0], rng, NUMPY_GENERATOR)

    return NUMPY_GENERATOR(rng), generate


def _sfc64_word(context: Any, builder: Any, state: Any) -> Any:
    words = Words(context, builder, state)
    places = [words.pointer() for _ in range(4)]
    a, b, c, counter = map(builder.load, places)
    word = builder.add(builder.add(a, b), counter)
    rotated = builder.or_(builder.shl(c, WORD(24)), builder.lshr(c, WORD(40)))
    stepped = [
        builder.xor(b, builder.lshr(b, WORD(11))),
        builder.add(c, builder.shl(c, WORD(3))),
        builder.add(rotated, word),
        builder.add(counter, WORD(1)),
    ]
    for value, place in zip(stepped, places, strict=True):
        builder.store(value, place)
    return word


def _sfc64_half(context: Any, builder: Any, state: Any) -> Any:
    """NumPy hands out a word's low half, and keeps the high half for the next call."""
    has_spare = Words(context, builder, state, 4).pointer(_HALF)
    spare = builder.gep(has_spare, [WORD(1)])
    half = cgutils.alloca_once_value(builder, builder.load(spare))
    needs_word = builder.icmp_unsigned("==", builder.load(has_spare), _HALF(0))
    builder.store(builder.zext(needs_word, _HALF), has_spare)
    with builder.if_then(needs_word):
        word = _sfc64_word(context, builder, state)
        builder.store(builder.trunc(builder.lshr(word, WORD(32)), _HALF), spare)
        builder.store(builder.trunc(word, _HALF), half)
    return builder.load(half)


def _sfc64_double(context: Any, builder: Any, state: Any) -> Any:
    mantissa = builder.lshr(_sfc64_word(context, builder, state), WORD(11))
    return builder.fmul(builder.sitofp(mantissa, ir.DoubleType()), ir.DoubleType()(2.0**-53))


def _draw(kind: types.Type, inline: Callable[..., Any], position: int) -> Any:
    """Make a function that draws inline from SFC64, and else by the C function at `position`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        words = Words(context, builder, args[0], constant=True)
        is_sfc64, state = builder.trunc(words.word(), ir.IntType(1)), words.word(BYTES)
        result = cgutils.alloca_once(builder, context.get_value_type(kind))
        with builder.if_else(is_sfc64, likely=True) as (then, otherwise):
            with then:
                builder.store(inline(context, builder, state), result)
            with otherwise:
                function = ir.FunctionType(context.get_value_type(kind), [BYTES]).as_pointer()
                call = Words(context, builder, args[0], position).word(function)
                builder.store(builder.call(call, [state]), result)
        return builder.load(result)

    return intrinsic(lambda typing, rng: (kind(rng), generate))


_next_half = _draw(types.uint32, _sfc64_half, 3)
_next_double = _draw(types.float64, _sfc64_double, 4)


def _below(rng: Any, count: Any) -> Any:
    """Draw from range(count) by Lemire's method, as NumPy does."""
    if not 1 < count <= _LOW_HALF:
        return _below_rare(rng, count)
    product = np.uint64(_next_half(rng)) * np.uint64(count)
    if np.int64(product) & _LOW_HALF < count:
        product = _reject_biased(rng, product, count)
    return np.int64(product >> np.uint64(32))


@rare
def _reject_biased(rng: Any, product: Any, count: int) -> Any:
    while np.int64(product) & _LOW_HALF < (_LOW_HALF + 1 - count) % count:
        product = np.uint64(_next_half(rng)) * np.uint64(count)
    return product


@rare
def _below_rare(rng: Any, count: int) -> Any:
    if count < 1:
        raise ValueError("low >= high: there is no integer to draw")
    if count == 1:
        return 0
    return np.int64(_next_half(rng)) if count == _LOW_HALF + 1 else _below_huge(rng, count)


_next_word = _draw(types.uint64, _sfc64_word, 2)


@intrinsic
def _high_word(typing: Any, a: Any, b: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        wide = ir.IntType(128)
        product = builder.mul(builder.zext(args[0], wide), builder.zext(args[1], wide))
        return builder.trunc(builder.lshr(product, wide(64)), WORD)

    return types.int64(types.uint64, types.uint64), generate


def _below_huge(rng: Any, count: int) -> Any:
    span = np.uint64(count)
    while True:
        word = _next_word(rng)
        if word * span >= np.uint64(-count) % span:
            return _high_word(word, span)


def _given(argument: types.Type) -> bool:
    return not isinstance(argument, types.NoneType)


@by_type
def _integers(
    rng: Any, low: Any, high: Any = None, size: Any = None, dtype: Any = None, endpoint: Any = False
) -> Any:
    def one(rng: Any, low: Any, high: Any, size: Any, dtype: Any, endpoint: Any) -> Any:
        if high is None:
            return _below(rng, np.int64(low) + endpoint)
        return np.int64(low) + _below(rng, np.int64(high) - np.int64(low) + endpoint)

    def many(rng: Any, low: Any, high: Any, size: Any, dtype: Any, endpoint: Any) -> Any:
        drawn = np.empty(size, np.int64)
        for position in range(drawn.size):
            drawn.flat[position] = one(rng, low, high, None, None, endpoint)
        return drawn

    if _given(dtype):
        raise TypingError("compiled code draws integers of the default dtype only")
    return many if _given(size) else one


@by_type
def _random(rng: Any, size: Any = None) -> Any:
    if _given(size):
        return lambda rng, size: _numba_generator(rng).random(size)
    return lambda rng, size: _next_double(rng)


@by_type
def _choice(rng: Any, a: Any, size: Any = None, replace: Any = True, p: Any = None) -> Any:
    if _given(p):
        if _given(size):
            raise TypingError("in compiled code, choice takes p or size but not both")
        if isinstance(a, types.Integer):
            return lambda rng, a, size, replace, p: _weighted(rng, p)
        return lambda rng, a, size, replace, p: a[_weighted(rng, p)]
    if not _given(size):
        if isinstance(a, types.Integer):
            return lambda rng, a, size, replace, p: _below(rng, np.int64(a))
        return lambda rng, a, size, replace, p: a[_below(rng, len(a))]
    if isinstance(a, types.Integer):
        return lambda rng, a, size, replace, p: _sample(rng, np.int64(a), size, replace)
    return lambda rng, a, size, replace, p: a[_sample(rng, len(a), size, replace)]


def _weighted(rng: Any, chances: Any) -> int:
    total = 0.0
    for chance in chances:
        total += chance
    drawn, reached = _next_double(rng), 0.0
    for position, chance in enumerate(chances):
        reached += chance
        if drawn < reached / total:
            return position
    raise ValueError("the probabilities do not sum to 1")


def _sample(rng: Any, count: Any, size: int, replace: bool) -> Any:
    """Draw `size` of range(count), by the method that NumPy picks for these numbers."""
    if replace:
        return rng.integers(count, size=size)
    if size > count:
        raise ValueError("cannot take a sample larger than the population without replacement")
    if count > 10_000 and size > count // 50:
        return _shuffle_tail(rng, np.arange(count), max(count - size, 1))[count - size :]
    drawn = np.empty(size, np.int64)
    for position in range(size):  # Floyd's algorithm
        last = count - size + position
        candidate = _below(rng, last + 1)
        for earlier in range(position):
            if drawn[earlier] == candidate:
                candidate = last
        drawn[position] = candidate
    return _shuffle_tail(rng, drawn, 1)


def _shuffle_tail(rng: Any, items: Any, first: int) -> Any:
    for i in range(len(items) - 1, first - 1, -1):
        j = _below(rng, i + 1)
        items[i], items[j] = items[j], items[i]
    return items


METHODS: dict[str, Callable[..., Any]] = {
    "choice": _choice,
    "integers": _integers,
    "random": _random,
}
