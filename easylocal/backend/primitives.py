"""The few operations that are written twice: here in Python, and in `library.framework`."""

import dataclasses
import struct
from functools import reduce
from operator import xor
from typing import Any, TypeVar

import numpy as np

from easylocal.model import Cost
from easylocal.objects import clone
from easylocal.objects.inspection import attributes

__all__ = [
    "COPIED",
    "WARM_UP_DRAWS",
    "as_cost",
    "check_signals",
    "copied",
    "copy_fields",
    "fingerprint",
    "rare",
    "reseed",
    "spelling",
    "wrapping",
]

T = TypeVar("T")

MIXER = 0x9E3779B97F4A7C15
WARM_UP_DRAWS = 12  # after which the words of an SFC64 generator are well mixed
COPIED: set[object] = set()
_WORD = 2**64 - 1


def as_cost(change: float | Cost) -> Cost:
    """Read a bare number as a change in the soft cost, and hold both parts as machine code does."""
    violations, soft = change if isinstance(change, Cost) else (0.0, change)
    return Cost(_as_float(violations), _as_float(soft))


def _as_float(number: float) -> float:
    return number if type(number) is int and abs(number) >= 2**53 else float(number)


def rare(function: T) -> T:
    """Mark a function that is seldom called, so that it is kept out of the way of hot loops."""
    function.is_rare = True  # type: ignore[attr-defined]
    return function


def wrapping(function: T) -> T:
    """Mark a function whose integers cannot leave 64 bits, or wrap around on purpose as in a hash.

    Machine code then checks none of its own arithmetic for overflow.
    """
    function.is_wrapping = True  # type: ignore[attr-defined]
    return function


def copied(cls: T) -> T:
    """Mark a class whose objects `copy_fields` is used on."""
    COPIED.add(cls)
    return cls


def copy_fields(target: T, source: T) -> None:
    """Make `target` equal to `source`, in depth. Both began as copies of one object."""
    for name, value in attributes(source).items():
        setattr(target, name, clone(value))


def reseed(rng: np.random.Generator, seed: int) -> None:
    """Start an SFC64 generator afresh from a `seed` that is not negative."""
    rng.bit_generator.state = {
        "bit_generator": "SFC64",
        "state": {"state": np.array([seed, seed, seed, 1], dtype=np.uint64)},
        "has_uint32": 0,
        "uinteger": 0,
    }
    rng.bit_generator.random_raw(WARM_UP_DRAWS)


def check_signals() -> None:
    """Let Python's signal handlers run, which in Python they do anyway."""


def spelling(key: object) -> tuple[int, ...]:
    """Return the bytes by which a key that is no number is hashed."""
    return tuple(repr(str(key) if isinstance(key, np.str_) else key).encode())


def fingerprint(key: Any, seed: int) -> int:
    """Hash a number or nested tuples of numbers to a signed word, alike in every process."""
    if dataclasses.is_dataclass(key):
        key = [getattr(key, field.name) for field in dataclasses.fields(key)]
    if isinstance(key, tuple | list | np.ndarray):
        for item in key:
            seed = fingerprint(item, seed)
        return seed
    if isinstance(key, frozenset):  # equal ones may differ in order
        key = reduce(xor, (fingerprint(item, 0) for item in key), 0)
    if isinstance(key, float | np.floating):
        (key,) = struct.unpack("q", struct.pack("d", float(key) + 0.0))
    elif not isinstance(key, int | np.integer | np.bool):
        return fingerprint(spelling(key), seed)
    word = (((seed * MIXER) ^ int(key)) * MIXER) & _WORD
    word ^= word >> 32
    return word - (word >> 63 << 64)
