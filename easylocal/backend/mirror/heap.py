"""The memory in which machine code allocates. It is empty at the start of each call."""

import ctypes
import mmap
import re
from collections.abc import Iterator
from contextlib import contextmanager

__all__ = ["Heap", "borrowed_heap"]

_UNIT = 16
_FIRST_SIZE = 2**22  # units. The system gives a page memory only once it is written.
_START = re.compile(b"[^\0]")
_idle: list["Heap"] = []


class Heap:
    """So many units, followed by a byte and by a word of the collector's for each."""

    def __init__(self, size: int) -> None:
        self.size = size
        private = {"flags": mmap.MAP_PRIVATE} if hasattr(mmap, "MAP_PRIVATE") else {}
        try:
            self._memory = mmap.mmap(-1, (_UNIT + 9) * size, **private)
        except OSError as error:
            raise MemoryError(f"compiled code needs more than {2 * size >> 20} MB") from error
        self.address = ctypes.addressof(ctypes.c_char.from_buffer(self._memory))
        self.starts = self.address + _UNIT * size
        self.pending = self.starts + size

    def allocation_at(self, address: int, end_of_used: int) -> tuple[int, int] | None:
        """Return the start and the end of what `address` points into, if that is in the heap."""
        if not self.address <= address < self.starts:
            return None
        starts = _UNIT * self.size
        first = unit = (address - self.address) // _UNIT
        while not self._memory[starts + first]:
            first -= 1
        following = _START.search(self._memory, starts + unit + 1, starts + end_of_used)
        last = following.start() - starts if following else end_of_used
        return self.address + _UNIT * first, self.address + _UNIT * last


@contextmanager
def borrowed_heap(size: int) -> Iterator[Heap]:
    """Lend a heap of at least `size` units, which no other thread has meanwhile."""
    try:
        heap = _idle.pop()
    except IndexError:
        heap = Heap(_FIRST_SIZE)
    heap = heap if heap.size >= size else Heap(size)
    try:
        yield heap
    finally:
        _idle.append(heap)
