"""numpy.random.Generator, drawing exactly the numbers that NumPy draws.

Searches use the SFC64 bit generator, whose step is inlined here on NumPy's own state. The common
draws are written below, by NumPy's algorithms. Machine code has NumPy itself make the others.
"""

import inspect
import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from easylocal.backend.compiler.builder import double
from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import (
    intrinsic,
    method,
    on_unions,
    per_call_site,
    replaces,
)
from easylocal.backend.compiler.values import Declined, Value, boolean, integer, is_tuple, record
from easylocal.backend.library.array_versions import is_integer
from easylocal.backend.library.enums import plain
from easylocal.backend.library.members import own_method
from easylocal.backend.library.memory import give_up, shift_right
from easylocal.backend.library.python_calls import call_python
from easylocal.backend.library.sequences import checked_item
from easylocal.backend.primitives import WARM_UP_DRAWS, rare, reseed, wrapping
from easylocal.backend.types import FLOAT, NONE, Array, Number, Type, Union

__all__: list[str] = []

Generator = np.random.Generator
_LOW_HALF = 0xFFFFFFFF


def _state_word(e: Emitter, rng: Value, offset: int, word: str = "i64") -> tuple[str, str]:
    """Return the address of a part of SFC64's state, with its alias note, and what it holds."""
    address = e.emit(f"getelementptr i8, ptr {e.header(rng, 'state', 'ptr')}, i64 {offset}")
    place = f"ptr {address}, !tbaa {e.unit.alias_tag(f'rng {offset}')}"
    return place, e.emit(f"load {word}, {place}")


def _sfc64_word(e: Emitter, rng: Value) -> Value:
    places, (a, b, c, counter) = zip(*(_state_word(e, rng, 8 * n) for n in range(4)), strict=True)
    word = e.emit(f"add i64 {e.emit(f'add i64 {a}, {b}')}, {counter}")
    rotated = e.external("llvm.fshl.i64", "i64", f"i64 {c}", f"i64 {c}", "i64 24")
    stepped = [
        e.emit(f"xor i64 {b}, {e.emit(f'lshr i64 {b}, 11')}"),
        e.emit(f"mul i64 {c}, 9"),
        e.emit(f"add i64 {rotated}, {word}"),
        e.emit(f"add i64 {counter}, 1"),
    ]
    for value, place in zip(stepped, places, strict=True):
        e.do(f"store i64 {value}, {place}")
    return integer(word)


def _sfc64_half(e: Emitter, rng: Value) -> Value:
    """NumPy hands out a word's low half, and keeps the high half for the next call."""
    (flag, has_spare), (place, spare) = (_state_word(e, rng, offset, "i32") for offset in (32, 36))
    needs_word = e.emit(f"icmp eq i32 {has_spare}, 0")
    e.do(f"store i32 {e.emit(f'zext i1 {needs_word} to i32')}, {flag}")

    def split() -> Value:
        word = _sfc64_word(e, rng).word
        high = e.emit(f"lshr i64 {word}, 32")
        e.do(f"store i32 {e.emit(f'trunc i64 {high} to i32')}, {place}")
        return integer(e.emit(f"and i64 {word}, {_LOW_HALF}"))

    return e.choose(boolean(needs_word), split, lambda: integer(e.emit(f"zext i32 {spare} to i64")))


@replaces(reseed)
@intrinsic
def _reseed(e: Emitter, rng: Value, seed: Value) -> None:
    for number, word in enumerate([seed.word] * 3 + ["1"]):
        e.do(f"store i64 {word}, {_state_word(e, rng, 8 * number)[0]}")
    for offset in (32, 36):
        e.do(f"store i32 0, {_state_word(e, rng, offset, 'i32')[0]}")
    for _ in range(WARM_UP_DRAWS):
        _sfc64_word(e, rng)


def _sfc64_double(e: Emitter, rng: Value) -> Value:
    mantissa = e.emit(f"lshr i64 {_sfc64_word(e, rng).word}, 11")
    scaled = f"fmul double {e.emit(f'sitofp i64 {mantissa} to double')}, {double(2.0**-53)}"
    return Value(FLOAT, [e.emit(scaled)])


def _draw(inline: Callable[[Emitter, Value], Value], name: str, word: str) -> Any:
    """Make a function that draws inline from SFC64, and else by the bit generator's C function."""

    @intrinsic
    def draw(e: Emitter, rng: Value) -> Value:
        def call() -> Value:
            function, state = (e.header(rng, part, "ptr") for part in (name, "state"))
            drawn = e.emit(f"call {word} {function}(ptr {state})")
            if word == "double":
                return Value(FLOAT, [drawn])
            return integer(e.emit(f"zext i32 {drawn} to i64") if word == "i32" else drawn)

        is_sfc64 = boolean(e.emit(f"icmp ne i64 {e.header(rng, 'is_sfc64')}, 0"))
        return e.choose(is_sfc64, lambda: inline(e, rng), call, likely=True)

    return lambda rng: draw(rng)


_next_word = _draw(_sfc64_word, "next_uint64", "i64")
_next_half = _draw(_sfc64_half, "next_uint32", "i32")
_next_double = _draw(_sfc64_double, "next_double", "double")


@wrapping
def _below(rng: Any, count: int) -> Any:
    """Draw from range(count) by Lemire's method, as NumPy does."""
    if not 1 < count <= _LOW_HALF:
        return _below_rare(rng, count)
    product = _next_half(rng) * count
    if product & _LOW_HALF < count:
        product = _reject_biased(rng, product, count)
    return shift_right(product, 32)


@rare
@wrapping
def _reject_biased(rng: Any, product: int, count: int) -> int:
    while product & _LOW_HALF < (_LOW_HALF + 1 - count) % count:
        product = _next_half(rng) * count
    return product


@rare
@wrapping
def _below_rare(rng: Any, count: int) -> Any:
    if count < 1:
        raise ValueError("low >= high: there is no integer to draw")
    if count <= _LOW_HALF + 1:
        return 0 if count == 1 else _next_half(rng)
    span = np.uint64(count)
    while True:
        word = _next_word(rng)
        if np.uint64(np.int64(word)) * span >= -span % span:
            return _high_word(word, count)


@intrinsic
def _high_word(e: Emitter, a: Value, b: Value) -> Value:
    x, y = (e.emit(f"zext i64 {value.word} to i128") for value in (a, b))
    high = e.emit(f"lshr i128 {e.emit(f'mul i128 {x}, {y}')}, 64")
    return integer(e.emit(f"trunc i128 {high} to i64"))


def _register(name: str, function: Any = None, applies: Callable[..., bool] | None = None) -> None:
    """Register a method, whose version in `function` serves the arguments on which it `applies`."""

    @method(Generator, name)
    @intrinsic
    def draw(e: Emitter, rng: Value, *given: Value, **named: Value) -> Value:
        if applies and _fits(applies, given, named):
            return e.call(function, rng, *given, **named)
        if name == "shuffle":
            raise Declined("compiled code shuffles lists and 1-D arrays. Index with a permutation")
        return e.call(call_python, getattr(Generator, name), rng, *given, **named)


def _fits(applies: Any, given: tuple[Value, ...], named: dict[str, Value]) -> bool:
    try:
        bound = inspect.signature(applies).bind(*given, **named)
    except TypeError:
        return False
    return bool(applies(**{name: value.type for name, value in bound.arguments.items()}))


def _are_integers(*types: Type) -> bool:
    return all(type_ == NONE or is_integer(type_) for type_ in types)


def _is_flat(type_: Type) -> bool:
    return type_.cls is list or (isinstance(type_, Array) and type_.ndim == 1)


@per_call_site
def _integers(
    rng: Any, low: Any, high: Any = None, size: Any = None, *, endpoint: Any = False
) -> Any:
    start = 0 if high is None else int(low)
    count = int(low if high is None else high) - start + bool(endpoint)
    if size is None:
        return np.int64(start + _below(rng, count))
    drawn = np.zeros(size, np.int64)
    for position in range(size):
        drawn[position] = start + _below(rng, count)
    return drawn


def _uniform(rng: Any, low: Any = 0.0, high: Any = 1.0) -> Any:
    span = float(high) - float(low)
    if not 0 <= span < np.inf:
        give_up("rng.uniform has no range to draw from")
    return float(low) + span * _next_double(rng)


@wrapping
def _shuffle(rng: Any, x: Any) -> None:
    """Each partner is drawn by masking random bits until they are small enough."""
    mask = (1 << (len(x) - 1).bit_length()) - 1
    for last in range(len(x) - 1, 0, -1):
        mask >>= mask >> 1 >= last
        other = last + 1
        while other > last:
            other = (_next_half(rng) if last <= _LOW_HALF else _next_word(rng)) & mask
        x[last], x[other] = x[other], x[last]


@per_call_site
def _permutation(rng: Any, x: Any) -> Any:
    is_count = isinstance(x, int | np.integer)
    positions = np.arange(int(x) if is_count else len(x))
    _shuffle(rng, positions)
    return positions if is_count else _picked(x, positions)


class _Things:
    """Labels the array that NumPy would make of strings or objects. Its one item is their list."""


@intrinsic
def _picked(e: Emitter, items: Value, positions: Value) -> Value:
    if items.type.cls is list and not any(
        map(_changes_in_an_array, items.type.field("item").members)
    ):
        return record(_Things, e.call(_items_at, items, positions))
    return e.call(operator.getitem, e.call(np.asarray, items), positions)


@per_call_site
def _items_at(items: Any, positions: Any) -> Any:
    return [items[position] for position in positions]


method(_Things, "__iter__")(intrinsic(lambda e, things: e.call(iter, *things.items)))
method(_Things, "__len__")(intrinsic(lambda e, things: e.call(len, *things.items)))
method(_Things, "tolist")(intrinsic(lambda e, things: e.call(list, *things.items)))
method(_Things, "__getitem__")(
    intrinsic(lambda e, things, at: e.call(checked_item, *things.items, at))
)


@method(_Things, "__eq__", "__ne__", "__bool__", "__hash__")
@intrinsic
def _as_a_whole(e: Emitter, *_: Value) -> None:
    raise Declined("it uses an array of strings or objects as a whole. Call tolist() first")


@per_call_site
def _choice(rng: Any, a: Any, size: Any = None, replace: Any = True, p: Any = None) -> Any:
    is_count = isinstance(a, int | np.integer)
    count = int(a) if is_count else len(a)
    if count < 1:
        give_up("rng.choice has nothing to choose from")
    if size is not None:
        positions = _sample(rng, count, int(size), replace)
        return positions if is_count else _picked(a, positions)
    if p is not None and not replace:
        give_up("rng.choice has p but no replacement. Drop replace=False")
    position = _below(rng, count) if p is None else _weighted(rng, count, p)
    return position if is_count else _as_in_an_array(a, a[position])


@on_unions
def _as_in_an_array(e: Emitter, items: Value, item: Value) -> Value:
    """`choice` makes an array of a list, so that an int comes out as NumPy's."""
    if isinstance(items.type, Array) or not any(map(_changes_in_an_array, item.type.members)):
        return item
    if isinstance(item.type, Union):
        raise Declined("rng.choice would convert items of mixed types. Draw a position instead")
    item = plain(e, item)
    if isinstance(item.type, Number) and len(dtypes := set(map(np.dtype, item.type.classes))) == 1:
        return e.call(dtypes.pop().type, item)
    if is_tuple(item.type) and len(set(item.type.items)) == 1:
        return e.call(np.array, item)
    raise Declined(f"rng.choice would make an array of {item.type}. Draw a position instead")


def _changes_in_an_array(type_: Type) -> bool:
    is_plain_text = type_.cls is str
    is_array_like = issubclass(type_.cls, (int, float, str, np.generic, np.ndarray, Sequence))
    return not is_plain_text and (is_array_like or bool(own_method(type_.cls, "__getitem__")))


def _weighted(rng: Any, count: int, chances: Any) -> int:
    total = 0.0
    for chance in chances:
        total += float(chance) if chance >= 0 else np.nan
    if len(chances) != count or not abs(total - 1) < 1e-9:
        give_up("the probabilities of rng.choice do not quite add up to 1. Divide by their sum")
    drawn, reached = _next_double(rng), 0.0
    for position, chance in enumerate(chances):
        reached += float(chance)
        if drawn < reached / total:
            return position
    return count - 1


@per_call_site
def _sample(rng: Any, count: int, size: int, replace: Any) -> Any:
    """Draw `size` of range(count), by the method that NumPy picks for these numbers."""
    if replace:
        return _integers(rng, count, None, size)
    if size > count:
        raise ValueError("cannot take a sample larger than the population without replacement")
    if count > 10_000 and size > count // 50:
        return _shuffle_tail(rng, np.arange(count), max(count - size, 1))[count - size :].copy()
    drawn = np.zeros(size, np.int64)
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


def _can_choose(a: Type, size: Type = NONE, replace: Type = NONE, p: Type = NONE) -> bool:
    is_population = is_integer(a) or _is_flat(a) or issubclass(a.cls, tuple | range)
    return is_population and (size == NONE or (is_integer(size) and p == NONE))


for _name in dir(Generator):
    if _name[0] != "_" and _name not in ("bit_generator", "bytes", "spawn"):
        _register(_name)
_register("choice", _choice, _can_choose)
_register(
    "integers",
    _integers,
    lambda low, high=NONE, size=NONE, *, endpoint=0: _are_integers(low, high, size),
)
_register("permutation", _permutation, lambda x: is_integer(x) or _is_flat(x) or x.cls is range)
_register("random", _next_double, lambda: True)
_register("shuffle", _shuffle, lambda x: _is_flat(x))
_register(
    "uniform",
    _uniform,
    lambda low=FLOAT, high=FLOAT: all(isinstance(t, Number) for t in (low, high)),
)
