"""The few operations that are written twice: here in Python, and in `native.primitives`."""

import dataclasses
import struct
from typing import Any, TypeVar

import numpy as np

from easylocal.backend.objects import attributes, clone
from easylocal.model import Cost

__all__ = ["as_cost", "check_signals", "copy_fields", "fingerprint", "present", "rare"]

T = TypeVar("T")

MIXER = 0x9E3779B97F4A7C15
_WORD = 2**64 - 1


def as_cost(change: float | Cost) -> Cost:
    """Read a bare number as a change in the soft cost."""
    return change if isinstance(change, Cost) else Cost(0.0, change)


def present(value: T | None) -> T:
    """Tell the compiler that `value` is not None."""
    return value  # type: ignore[return-value]


def rare(function: T) -> T:
    """Mark a function that is seldom called, so that it is kept out of the way of hot loops."""
    function.is_rare = True  # type: ignore[attr-defined]
    return function


def copy_fields(target: T, source: T) -> None:
    """Make `target` equal to `source`, in depth. Both began as copies of one object."""
    for name, value in attributes(source).items():
        setattr(target, name, clone(value))


def check_signals() -> None:
    """Let Python's signal handlers run, which in Python they do anyway."""


def fingerprint(key: Any, seed: int) -> int:
    """Hash a number or nested tuples of numbers to a signed word, alike in every process."""
    if dataclasses.is_dataclass(key) or isinstance(key, tuple | list | np.ndarray):
        for item in attributes(key).values() if dataclasses.is_dataclass(key) else key:
            seed = fingerprint(item, seed)
        return seed
    if isinstance(key, float | np.floating):
        (key,) = struct.unpack("q", struct.pack("d", key + 0.0))
    elif not isinstance(key, int | np.integer | np.bool):  # such keys never reach compiled code
        return fingerprint(tuple(repr(key).encode()), seed)
    word = (((seed * MIXER) ^ int(key)) * MIXER) & _WORD
    word ^= word >> 32
    return word - (word >> 63 << 64)
