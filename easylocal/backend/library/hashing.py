"""`hash`, with the very values of CPython's, on which the order of a set depends."""

import math
from enum import Enum
from typing import Any

from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import intrinsic, replaces
from easylocal.backend.compiler.values import Declined, Value, integer, is_tuple
from easylocal.backend.library import numbers
from easylocal.backend.library.enums import plain
from easylocal.backend.library.members import own_method
from easylocal.backend.library.memory import give_up, shift_right
from easylocal.backend.library.objects import is_object
from easylocal.backend.primitives import rare, wrapping
from easylocal.backend.types import TEXT, Mark, Member, Number

__all__: list[str] = []

_MODULUS = 2**61 - 1
# The three primes of xxHash, as signed words.
_FIRST, _SECOND, _FIFTH = 0x9E3779B185EBCA87 - 2**64, 0xC2B2AE3D27D4EB4F - 2**64, 0x27D4EB2F165667C5


@replaces(hash)
@intrinsic
def _hash(e: Emitter, key: Value) -> Value:
    type_, cls = key.type, key.type.cls
    if method := own_method(cls, "__hash__"):
        return e.call(_not_minus_one, e.call(int, e.call(method, key)))
    if isinstance(type_, Member):
        is_by_name = cls.__hash__ is Enum.__hash__
        return e.call(hash, e.call(getattr, key, "name") if is_by_name else plain(e, key))
    if isinstance(type_, Number):
        if type_.words == ("double",):
            return e.call(_of_float, e.call(float, key))
        word = integer(numbers.as_word(e, key))
        return e.call(_of_unsigned if type_.family == "uint64" else _of_integer, word)
    if type_ is TEXT:
        return integer(e.header(key, "code"))
    if key.constant is None:
        return e.call(_of_none)
    if is_tuple(type_):
        code = e.value(_FIFTH)
        for item in key.items:
            code = e.call(_with_item, code, e.call(hash, item))
        return e.call(_with_length, code, len(key.items))
    if cls in (tuple, frozenset):
        return e.call(_of_tuple if cls is tuple else _of_frozenset, key)
    if not is_object(key) or cls.__hash__ is not object.__hash__:
        raise Declined(f"compiled code cannot use {type_} as a key. Use numbers, strings or tuples")
    type_.mark(Mark.COMPARED)
    known = e.header(key, "code")  # which only an object of Python's has
    address = e.emit(f"lshr i64 {e.emit(f'ptrtoint ptr {key.word} to i64')}, 4")
    return integer(e.select(e.emit(f"icmp eq i64 {known}, 0"), "i64", address, known))


@intrinsic
def _of_none(e: Emitter) -> Value:
    """Up to Python 3.11 this comes from the address of None, which cached code must not hold."""
    e.unit.declare("@_Py_NoneStruct = external global i8")
    if hash(None) != id(None) >> 4:
        return e.value(hash(None))
    return integer(e.emit("lshr i64 ptrtoint (ptr @_Py_NoneStruct to i64), 4"))


def _not_minus_one(code: int) -> int:
    return -2 if code == -1 else code


@wrapping
def _of_integer(number: int) -> int:
    if 0 <= number < _MODULUS:
        return number
    return _of_unsigned(number) if number > 0 else _not_minus_one(-_of_unsigned(-number))


@wrapping
def _of_unsigned(word: int) -> int:
    rest: int = (word & _MODULUS) + shift_right(word, 61)
    return rest - _MODULUS if rest >= _MODULUS else rest


def _of_float(number: float) -> int:
    if abs(number) < 2.0**53 and number == int(number):
        return _of_integer(int(number))
    return _of_fraction(number)


@rare
@wrapping
def _of_fraction(number: float) -> int:
    """Return the number modulo the prime. Times a power of two, that is a rotation of 61 bits."""
    if math.isnan(number):
        give_up("NaN is a key, where its identity counts. Leave it out")
    size, exponent, code = abs(number), 0, 314159
    if size < math.inf:
        while size >= 2.0**53:
            size, exponent = size / 2, exponent + 1
        while size != int(size):
            size, exponent = size * 2, exponent - 1
        turns = exponent % 61
        code = (int(size) << turns) & _MODULUS | int(size) >> (61 - turns)
    return _not_minus_one(code if number > 0 else -code)


@wrapping
def _with_item(code: int, item: int) -> Any:
    code += item * _SECOND
    return (code << 31 | shift_right(code, 33)) * _FIRST


@wrapping
def _with_length(code: int, length: int) -> int:
    code += length ^ _FIFTH ^ 3527539
    return 1546275796 if code == -1 else code


def _of_tuple(items: tuple[Any, ...]) -> int:
    code = _FIFTH
    for item in items:
        code = _with_item(code, hash(item))
    return _with_length(code, len(items))


@wrapping
def _of_frozenset(items: frozenset[Any]) -> int:
    code = (len(items) + 1) * 1927868237
    for item in items:
        one = hash(item)
        code ^= (one ^ 89869747 ^ one << 16) * 3644798167
    code ^= shift_right(code, 11) ^ shift_right(code, 25)
    code = code * 69069 + 907133923
    return 590923713 if code == -1 else code
