"""The mirror of one program's arguments, over call after call."""

from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from easylocal.backend.interface import Interface
from easylocal.backend.mirror.blocks import MISSING, Block, address_of
from easylocal.backend.mirror.reader import Reader
from easylocal.backend.mirror.tables import Tables
from easylocal.backend.mirror.writer import MisfitError, Writer
from easylocal.backend.types import Type

__all__ = ["Mirror"]

_MOST_NEW_VALUES = 100_000  # in the tables, which are then started anew


class Mirror:
    """Arrays are shared with machine code. All else is written before a call and read back after.

    So between calls Python's objects hold the truth, and a call can be undone.
    """

    def __init__(self, interface: Interface) -> None:
        self._interface = interface
        self._backups: list[Any] = []
        self._states: list[tuple[Any, Any]] = []
        self._shared: list[Any] = []
        self._root = bytearray()
        self._start_anew()

    def _start_anew(self) -> None:
        self._tables = Tables()
        self._writer, self._results = Writer(self._tables), Writer(self._tables)
        self._most_values = 0
        self._is_new = True

    def write(self, values: Sequence[Any]) -> tuple[int, int]:
        """Write the arguments and the global data, and return their address and the literals'."""
        root, used, literals = self._interface.root, self._interface.used, self._interface.literals
        if self._most_values and len(self._tables.values) > self._most_values:
            self._start_anew()
        wanted = [value if n in used else MISSING for n, value in enumerate(values)]
        was_new, self._is_new = self._is_new, False
        try:
            self._root = self._writer.write(
                chain(wanted, (value for value, _ in literals)),
                chain(root.items, (type_ for _, type_ in literals)),
            )
        except BaseException as error:
            self._start_anew()
            if was_new or not isinstance(error, MisfitError):
                raise
            return self.write(values)  # an object may only have moved to another variable
        self._most_values = self._most_values or len(self._tables.values) + _MOST_NEW_VALUES
        return address_of(self._root), address_of(self._root) + 8 * len(root.words)

    def write_result(self, value: Any, type_: Type) -> bytes:
        """Return the words of a callback's result, which are valid until the next."""
        return bytes(self._results.write([value], [type_])[:-8])

    def changeable(self) -> list[Block]:
        """Return the blocks that machine code may write to."""
        groups = self._writer.groups.values()
        return list({b.address: b for group in groups for b in group.changeable}.values())

    def reader(self, allocations: Callable[[int], tuple[int, int] | None] | None) -> Reader:
        return Reader(self._writer, self._tables, allocations)

    def read_back(self, reader: Reader) -> None:
        """Give Python's objects what machine code has changed."""
        changed = {}
        for group in self._writer.groups.values():
            for block in group.changeable:
                if block.has_changed():
                    changed[block.address], group.watch = block, None
        reader.update(list(changed.values()))

    def written_arrays(self) -> list[Any]:
        """Return the arrays that machine code may change in place."""
        groups = self._writer.groups.values()
        written = (a for g in groups for a, type_ in g.arrays if type_.is_written)
        return list({id(array): array for array in written}.values())

    def save_shared(self) -> None:
        """Remember what machine code changes in place: the arrays and the random generators."""
        groups = self._writer.groups.values()
        self._shared = self.written_arrays()
        self._backups += [None] * (len(self._shared) - len(self._backups))
        for position, array in enumerate(self._shared):
            backup = self._backups[position]
            if backup is None or backup.shape != array.shape or backup.dtype != array.dtype:
                self._backups[position] = np.array(array)
            else:
                backup[...] = array
        bits = {id(rng): rng.bit_generator for group in groups for rng in group.generators}
        self._states = [(one, one.state) for one in bits.values()]

    def undo(self) -> None:
        """Put all back as it was before the call."""
        for array, backup in zip(self._shared, self._backups, strict=False):
            array[...] = backup
        for bits, state in self._states:
            bits.state = state
        self._start_anew()
