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

_EXACT: dict[Shape, type] = {INT: int, FLOAT: float, BOOL: bool}
_UNWRITTEN = object()


class ShapeChangedError(Exception):
    """A value no longer has the shape that the code was compiled for."""


class _Block:
    """The words of one object, list or generator, with the values that they were written from."""

    __slots__ = ("address", "memory", "owner", "shape", "values")

    def __init__(self, owner: Any, shape: Any, words: int) -> None:
        self.owner = owner
        self.shape = shape
        self.memory = bytearray(8 * words + 8)
        self.address = ctypes.addressof(ctypes.c_char.from_buffer(self.memory))
        self.values: list[Any] = []


class Mirror:
    """Values of one shape in memory, at `address`. It keeps alive all that the memory points to.

    A search calls compiled code thousands of times on much the same objects, so `write` keeps
    their blocks, and skips each attribute that still holds the very value it held before.
    """

    def __init__(self, shape: Shape, release: Callable[[int], object]) -> None:
        self._release = release  # gives up an array that compiled code allocated
        self._root = _Block(None, shape, len(shape.format))
        self._blocks: dict[tuple[int, int], _Block] = {}
        self._earlier = self._blocks
        self._texts: dict[str, np.ndarray[Any, Any]] = {}
        self.address = self._root.address

    def write(self, value: object) -> None:
        self._earlier, self._blocks = self._blocks, {}
        self._root.owner = value
        shape = self._root.shape
        try:
            struct.pack_into(shape.format, self._root.memory, 0, *self._words(value, shape))
        except struct.error as error:  # an integer has outgrown its word
            raise ShapeChangedError from error
        finally:
            self._earlier = {}

    def read_back(self) -> None:
        """Give the Python objects what compiled code has assigned."""
        owners: list[int] = []
        for block in self._blocks.values():
            if type(block.shape) is shapes.Object:
                self._read_object(block, owners)
            elif type(block.shape) is shapes.Sequence and block.shape.writeable:
                length, changed = struct.unpack_from("qq", block.memory)
                if changed:
                    item, items = block.shape.item, block.owner
                    words = iter(struct.unpack_from(item.format * length, block.memory, 16))
                    items[:] = [_read(old, item, words, owners) for old in items]
                    block.values = []
        for owner in owners:
            self._release(owner)

    def _read_object(self, block: _Block, owners: list[int]) -> None:
        for place in block.shape.assignable:
            old, words = block.values[place.number], place.codec.unpack_from(block.memory, place.at)
            new = _read(old, place.shape, iter(words), owners)
            if new is not old:
                object.__setattr__(block.owner, place.name, new)
                is_moved = type(place.shape) is shapes.Array  # into Python's memory
                block.values[place.number] = _UNWRITTEN if is_moved else new
                block.values.append(old)  # another field may still have to be read from it

    def _words(self, value: Any, shape: Any) -> Any:
        kind = type(shape)
        if kind is shapes.Scalar:
            if type(value) is not shape.cls:
                _expect(shape == (found := scalar_shape(value)) or _widens(found, shape))
                value = shape.cls(value)
            return (value.value if isinstance(value, Enum) else value,)
        if kind is shapes.Array:
            return _array_words(value, shape)
        if kind is shapes.Object:
            return (self._block(value, shape, self._write_object).address,)
        if kind is shapes.Tuple:
            _expect(type(value) is shape.cls and len(value) == len(shape.items))
            return [word for words in map(self._words, value, shape.items) for word in words]
        if kind is shapes.Sequence:
            return (self._block(value, shape, self._write_sequence).address,)
        if kind is shapes.Random:
            return (self._block(value, shape, _write_generator).address,)
        if kind is shapes.Text:
            _expect(isinstance(value, str))
            width = 1 if max(value, default="") <= "\xff" else 2 if max(value) <= "\uffff" else 4
            letters = self._texts.setdefault(value, np.array([*map(ord, value), 0], f"u{width}"))
            return letters.ctypes.data, len(value), width
        _expect(kind is shapes.Unsupported or value is shape.value)
        return ()

    def _block(self, value: Any, shape: Any, write: Callable[..., _Block]) -> _Block:
        """Return the one block of `value`, up to date."""
        key = id(value), shape.digest  # in a list of mixed numbers, it has a second shape
        if (block := self._blocks.get(key)) is None:
            block = self._blocks[key] = write(value, shape, self._earlier.get(key))
        return block

    def _write_object(self, value: Any, shape: shapes.Object, block: _Block | None) -> _Block:
        if block is None:
            _expect(type(value) is shape.cls)
            block = _Block(value, shape, len(shape.body))
            block.values = [_UNWRITTEN] * len(shape.fields)
        values = block.values
        for number, name, field, codec, at, is_inline in shape.places:
            item = getattr(value, name, None)
            if item is not values[number] or not is_inline:
                codec.pack_into(block.memory, at, *self._words(item, field))
                values[number] = item
        del values[len(shape.fields) :]
        return block

    def _write_sequence(self, value: Any, shape: shapes.Sequence, block: _Block | None) -> _Block:
        _expect(isinstance(value, list if shape.writeable else (list, tuple, range)))
        items = list(value)
        if block and items and isinstance(shape.item, shapes.Scalar) and block.values == items:
            return block
        if set(map(type, items)) == {_EXACT.get(shape.item)}:
            words = items
        else:
            words = [word for item in items for word in self._words(item, shape.item)]
        block = _Block(value, shape, 2 + len(words))
        block.values = items
        layout = "qq" + shape.item.format * len(items)
        struct.pack_into(layout, block.memory, 0, len(items), 0, *words)
        return block


def _write_generator(value: Any, shape: Shape, block: _Block | None) -> _Block:
    if block is None:
        _expect(isinstance(value, np.random.Generator))
        bits = value.bit_generator.ctypes
        calls = (bits.next_uint64, bits.next_uint32, bits.next_double)
        words = [type(value.bit_generator) is np.random.SFC64, bits.state_address]
        words += [ctypes.c_void_p.from_buffer(call).value for call in calls]
        block = _Block(value, shape, len(words))
        struct.pack_into("5Q", block.memory, 0, *words)
    return block


def _read(old: Any, shape: Any, words: Iterator[Any], owners: list[int]) -> Any:
    """Return the value in `words`, which is `old` itself if that has not changed."""
    if type(shape) is shapes.Scalar:
        new = shape.cls(next(words))
        return old if new == old else new
    if type(shape) is shapes.Tuple:
        items = [_read(*pair, words, owners) for pair in zip(old, shape.items, strict=True)]
        return tuple.__new__(shape.cls, items)
    found = tuple(next(words) for _ in shape.format)
    if type(shape) is not shapes.Array or found == _array_words(old, shape):
        return old
    owner, address, *sizes = found
    owners += [owner] if owner else []
    count = int(np.prod(sizes))
    data = ctypes.string_at(address, count * shape.dtype.itemsize) if count else b""
    return np.frombuffer(data, shape.dtype).reshape(sizes).copy()


def _array_words(array: Any, shape: shapes.Array) -> tuple[int, ...]:
    if isinstance(array, np.ndarray) and array.dtype == shape.dtype and array.ndim == shape.ndim:
        flags = array.flags
        if flags.c_contiguous == shape.contiguous and flags.writeable == shape.writeable:
            return 0, array.ctypes.data, *array.shape, *(() if shape.contiguous else array.strides)
    raise ShapeChangedError


def _widens(found: Shape | None, wanted: Shape) -> bool:
    return (found, wanted) in ((INT, FLOAT), (BOOL, FLOAT), (BOOL, INT))


def _expect(holds: bool) -> None:
    if not holds:
        raise ShapeChangedError
