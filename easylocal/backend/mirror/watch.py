"""Telling quickly whether Python code has changed any of many containers and objects."""

import ctypes
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, repeat
from operator import eq, is_
from typing import Any

from easylocal.backend import layout
from easylocal.backend.mirror.blocks import MISSING, Block, layout_of

__all__ = ["Watch"]

_LONG_LIST = 32  # from here on, comparing the addresses of its items as bytes is quicker
_BODY = object.__basicsize__  # where a list's length and the address of its items begin


class Watch:
    """Remembers which objects the owners of `blocks` hold. Equal ones will not do: 1 is not 1.0."""

    def __init__(self, blocks: Iterable[Block], arrays: list[Any]) -> None:
        self._arrays, self._layouts = arrays, list(map(layout_of, arrays))
        self._sized: list[Any] = []
        self._iterables: list[Any] = []
        self._owners: list[Any] = []
        self._names: list[str] = []
        self._kept: list[Any] = []  # so that no other object can get an item's address
        headers: list[Any] = []
        bodies: list[Any] = []
        for block in blocks:
            owner, cls = block.owner, type(block.owner)
            if block.plan.is_object:
                self._add_object(block)
            elif cls is list and len(owner) >= _LONG_LIST:
                headers.append(header := (ctypes.c_ssize_t * 2).from_address(id(owner) + _BODY))
                bodies.append((ctypes.c_ssize_t * len(owner)).from_address(header[1]))
                self._kept.append(owner.copy())
            elif cls is not tuple and cls is not frozenset:
                self._sized.append(owner)
                self._iterables += (owner, owner.values()) if cls in layout.DICTS else (owner,)
                if cls is defaultdict:
                    self._add_attributes(owner, "default_factory")
                if cls is set:  # whose deleted entries count too
                    headers.append((ctypes.c_ssize_t * 6).from_address(id(owner) + _BODY))
        # The headers come first: unless a list's is the same, its items may be elsewhere.
        self._memory = headers + bodies
        self._bytes = list(map(bytearray, self._memory))
        self._lengths = list(map(len, self._sized))
        self._held = list(self._items())

    def _add_object(self, block: Block) -> None:
        names = [field.name for field in block.plan.fields if not field.has_default]
        has_defaults = len(names) < len(block.plan.fields)
        self._add_attributes(block.owner, "__class__", *names)
        if (block.plan.absent or has_defaults) and hasattr(block.owner, "__dict__"):
            self._sized.append(vars(block.owner))
            self._iterables += [vars(block.owner).values()] * has_defaults

    def _add_attributes(self, owner: object, *names: str) -> None:
        self._names += names
        self._owners += [owner] * len(names)

    def _items(self) -> Iterator[Any]:
        return chain(*self._iterables, map(getattr, self._owners, self._names, repeat(MISSING)))

    def sees_no_change(self) -> bool:
        return (
            all(map(eq, self._bytes, self._memory))
            and list(map(len, self._sized)) == self._lengths
            and list(map(layout_of, self._arrays)) == self._layouts
            and all(map(is_, self._items(), self._held))
        )
