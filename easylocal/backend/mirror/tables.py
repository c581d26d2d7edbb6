"""Values that machine code knows by one word each: strings, random generators and opaque ones."""

import ctypes
import struct
from typing import Any

import numpy as np

from easylocal.backend.mirror.blocks import address_of
from easylocal.backend.primitives import spelling

__all__ = ["Tables"]


class Tables:
    """Gives each value its word, and keeps the value and its memory alive."""

    def __init__(self) -> None:
        self.values: dict[int, Any] = {}
        """By word."""
        self._known: dict[object, tuple[int, bytearray]] = {}

    def _add(self, key: object, value: Any, words: int) -> tuple[int, bytearray]:
        memory = bytearray(8 * words)
        self._known[key] = address, _ = address_of(memory), memory
        self.values[address] = value
        return address, memory

    def opaque(self, value: object) -> int:
        """Return the address of a word that has the address of `value`."""
        if id(value) not in self._known:
            struct.pack_into("Q", self._add(id(value), value, 1)[1], 0, id(value))
        return self._known[id(value)][0]

    def text(self, text: str) -> int:
        """Return the address of a string's header, which its characters and its repr follow."""
        if text not in self._known:
            spelled = spelling(text)
            address, memory = self._add(text, str(text), 7 + len(text) + len(spelled))
            of_spelling = address + 8 * (5 + len(text))
            words = [len(text), address + 40, hash(text), ord(text[0]) if text else 0, of_spelling]
            words += [*map(self.text, text), len(spelled), of_spelling + 16, *spelled]
            struct.pack_into(f"{len(words)}q", memory, 0, *words)
        return self._known[text][0]

    def generator(self, rng: np.random.Generator) -> int:
        if id(rng) not in self._known:
            bits = rng.bit_generator.ctypes
            calls = (bits.next_uint64, bits.next_uint32, bits.next_double)
            words = [type(rng.bit_generator) is np.random.SFC64, bits.state_address]
            words += [ctypes.c_void_p.from_buffer(call).value for call in calls]
            struct.pack_into("5Q", self._add(id(rng), rng, 5)[1], 0, *words)
        return self._known[id(rng)][0]
