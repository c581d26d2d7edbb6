"""The memory through which compiled code sees Python objects.

Arrays are shared. Everything else is written out before compiled code runs, and what it
assigned is read back afterwards, so between calls the Python objects hold the truth.
"""

import ctypes
import struct
from collections.abc import Callable, Iterator
from enum import Enum
from typing import Any

import numpy as np

from easylocal.backend import shapes
from easylocal.backend.describe import scalar_shape
from easylocal.backend.shapes import BOOL, FLOAT, INT, Shape

__all__ = ["Mirror", "ShapeChangedError"]

_Block = ctypes.Array[ctypes.c_char]
_EXACT = {INT: int, FLOAT: float, BOOL: bool}


class ShapeChangedError(Exception):
    """A value no longer has the shape that the code was compiled for."""


class Mirror:
    """One value in memory, at `address`. It keeps alive all that the memory points to."""

    def __init__(self, value: object, shape: Shape, release: Callable[[int], object]) -> None:
        self._release = release  # gives up an array that compiled code allocated
        self._alive: list[object] = []
        self._addresses: dict[int, tuple[Shape, int]] = {}
        self._objects: list[tuple[object, shapes.Object, _Block]] = []
        self._lists: list[tuple[list[Any], shapes.Sequence, _Block]] = []
        words: list[Any] = []
        self._write(value, shape, words)
        self.address = ctypes.addressof(self._allocate(shape.format, words))

    def read_back(self) -> None:
        """Give the Python objects what compiled code has assigned."""
        owners: list[int] = []
        for thing, shape, block in self._objects:
            offset = 0
            for name, field, assigned in shape.fields:
                if assigned and field.format:
                    old = getattr(thing, name)
                    words = iter(struct.unpack_from(field.format, block, offset))
                    new = self._read(old, field, words, owners)
                    if new is not old:
                        object.__setattr__(thing, name, new)
                        if isinstance(field, shapes.Array):  # it now lies in Python's memory
                            moved = _array_words(new, field)
                            struct.pack_into(field.format, block, offset, *moved)
                            self._alive.append(old)
                offset += 8 * len(field.format)
        for items, sequence, block in self._lists:
            length, changed = struct.unpack_from("qq", block)
            if changed:
                words = iter(struct.unpack_from(sequence.item.format * length, block, 16))
                items[:] = [self._read(item, sequence.item, words, owners) for item in items]
        for owner in owners:
            self._release(owner)

    def _allocate(self, layout: str, words: list[Any]) -> _Block:
        block = ctypes.create_string_buffer(8 * len(words) + 8)
        try:
            struct.pack_into(layout, block, 0, *words)
        except struct.error as error:
            raise ShapeChangedError from error
        self._alive.append(block)
        return block

    def _write(self, value: Any, shape: Any, words: list[Any]) -> None:
        """Append the words of `value`. This is on the path of every run, hence the order."""
        kind = type(shape)
        if kind is shapes.Scalar:
            if type(value) is not shape.cls:
                _expect(shape == (found := scalar_shape(value)) or _widens(found, shape))
                value = value.value if isinstance(value, Enum) else shape.cls(value)
            words.append(value.value if isinstance(value, Enum) else value)
        elif kind is shapes.Array:
            words += _array_words(value, shape)
            self._alive.append(value)
        elif kind is shapes.Tuple:
            _expect(type(value) is shape.cls and len(value) == len(shape.items))
            for item, item_shape in zip(value, shape.items, strict=True):
                self._write(item, item_shape, words)
        elif kind is shapes.Constant:
            _expect(value is shape.value)
        elif kind is shapes.Text:
            _expect(isinstance(value, str))
            width = 1 if max(value, default="") <= "\xff" else 2 if max(value) <= "\uffff" else 4
            letters = np.array([*map(ord, value), 0], dtype=f"u{width}")
            self._alive.append(letters)
            words += letters.ctypes.data, len(value), width
        elif kind is not shapes.Unsupported:
            if id(value) not in self._addresses:
                self._alive.append(value)
                self._addresses[id(value)] = shape, ctypes.addressof(self._place(value, shape))
            known, address = self._addresses[id(value)]
            if known is not shape and known != shape:  # in a list, its ints were made floats
                address = ctypes.addressof(self._place(value, shape))
            words.append(address)

    def _place(self, value: Any, shape: Shape) -> _Block:
        """Write a value that lives in a block of its own."""
        words: list[Any] = []
        if isinstance(shape, shapes.Object):
            _expect(type(value) is shape.cls)
            for field in shape.fields:
                self._write(getattr(value, field.name, None), field.shape, words)
            block = self._allocate(shape.body, words)
            if any(field.assigned for field in shape.fields):
                self._objects.append((value, shape, block))
            return block
        if isinstance(shape, shapes.Sequence):
            _expect(isinstance(value, list if shape.writeable else (list, tuple, range)))
            if set(map(type, value)) == {_EXACT.get(shape.item)}:  # type: ignore[call-overload]
                words = list(value)
            else:
                for item in value:
                    self._write(item, shape.item, words)
            block = self._allocate("qq" + shape.item.format * len(value), [len(value), 0, *words])
            if shape.writeable:
                self._lists.append((value, shape, block))
            return block
        _expect(isinstance(value, np.random.Generator))
        bits = value.bit_generator.ctypes
        calls = (bits.next_uint64, bits.next_uint32, bits.next_double)
        words = [type(value.bit_generator) is np.random.SFC64, bits.state_address]
        words += [ctypes.c_void_p.from_buffer(call).value for call in calls]
        return self._allocate("5q", words)

    def _read(self, old: Any, shape: Shape, words: Iterator[Any], owners: list[int]) -> Any:
        if isinstance(shape, shapes.Scalar):
            new = shape.cls(next(words))
            return old if new == old else new
        if isinstance(shape, shapes.Tuple):
            pairs = zip(old, shape.items, strict=True)
            items = [self._read(item, inner, words, owners) for item, inner in pairs]
            return tuple.__new__(shape.cls, items)
        found = [next(words) for _ in shape.format]
        if not isinstance(shape, shapes.Array) or found == _array_words(old, shape):
            return old
        owner, address, *sizes = found
        owners += [owner] if owner else []
        count = int(np.prod(sizes))
        data = ctypes.string_at(address, count * shape.dtype.itemsize) if count else b""
        new = np.frombuffer(data, shape.dtype).reshape(sizes).copy()
        new.flags.writeable = shape.writeable
        return new


def _array_words(array: Any, shape: shapes.Array) -> list[int]:
    _expect(
        isinstance(array, np.ndarray) and (array.dtype, array.ndim) == (shape.dtype, shape.ndim)
    )
    flags = array.flags
    _expect((flags.c_contiguous, flags.writeable) == (shape.contiguous, shape.writeable))
    return [0, array.ctypes.data, *array.shape, *(() if shape.contiguous else array.strides)]


def _widens(found: Shape | None, wanted: Shape) -> bool:
    return (found, wanted) in ((INT, FLOAT), (BOOL, FLOAT), (BOOL, INT))


def _expect(holds: bool) -> None:
    if not holds:
        raise ShapeChangedError
