"""The breaks of one duty as one integer, its pattern."""

from collections.abc import Sequence

import numpy as np

from problems.msd.flow.grid import Ints
from problems.msd.model.instance import Instance
from problems.msd.model.limits import MAX_BREAK_STARTS, MAX_SHIFT_BREAKS
from problems.msd.search.duties.ranks import ranks_by_key

__all__ = ["Patterns"]

_BITS = (MAX_BREAK_STARTS - 1).bit_length()
_MASK = (1 << _BITS) - 1
_ORDER_BITS = _BITS * MAX_SHIFT_BREAKS


class Patterns:
    """Reads and builds patterns. All times are slots from the start of the shift.

    From its lowest bits up, a pattern holds how long after the start of its window each break
    begins, and then which of the shift's orders they are in. So 0 is a pattern of every shift.
    The tables have a row for each order of each length, and a column for each place in it.
    """

    def __init__(self, instance: Instance) -> None:
        by_length = instance.break_orders
        orders = [order for own in by_length.values() for order in own]
        sizes = np.array([len(own) for own in by_length.values()])
        rank = np.searchsorted(list(by_length), instance.candidates.length)
        self.first_row = (sizes.cumsum() - sizes)[rank]  # by shift
        self.orders = sizes[rank]
        self.breaks = np.array([len(order) for order in orders])  # by row
        table = np.zeros((3, len(orders), self.breaks.max() + 1), np.int64)
        for row, order in enumerate(orders):
            for place, window in enumerate(order):
                table[:, row, place] = window.earliest, window.latest, window.length
        self.earliest, self.latest, self.length = (part.copy() for part in table)

    def order(self, pattern: int) -> int:
        """Return which of its shift's orders a pattern is in."""
        return pattern >> _ORDER_BITS

    def earliest_of(self, order: int) -> int:
        """Return the pattern in which all breaks of an order begin as early as they can."""
        return order << _ORDER_BITS

    def row(self, shift: int, pattern: int) -> int:
        """Return the row of the tables that a shift's pattern refers to."""
        row: int = self.first_row[shift] + self.order(pattern)
        return row

    def start(self, row: int, pattern: int, place: int) -> int:
        """Return when a break begins."""
        start: int = self.earliest[row, place] + (pattern >> _BITS * place & _MASK)
        return start

    def with_start(self, row: int, pattern: int, place: int, start: int) -> int:
        """Return the pattern with one break changed, whatever the others do."""
        others = pattern & ~(_MASK << _BITS * place)
        return int(others | (start - self.earliest[row, place]) << _BITS * place)

    def moved(self, row: int, pattern: int, place: int, start: int) -> int:
        """Return the pattern with one break moved. It pushes those that are in its way."""
        pattern = self.with_start(row, pattern, place, start)
        for other in range(place - 1, -1, -1):
            latest = self.start(row, pattern, other + 1) - self.length[row, other] - 1
            if self.start(row, pattern, other) > latest:
                pattern = self.with_start(row, pattern, other, latest)
        for other in range(place + 1, self.breaks[row]):
            earliest = self.start(row, pattern, other - 1) + self.length[row, other - 1] + 1
            if self.start(row, pattern, other) < earliest:
                pattern = self.with_start(row, pattern, other, earliest)
        return pattern

    def encode(self, shift: int, order: int, after: Sequence[int]) -> int:
        """Return the pattern of breaks that are legal."""
        pattern = self.earliest_of(order)
        for place, start in enumerate(after):
            pattern = self.with_start(self.row(shift, pattern), pattern, place, start)
        return pattern

    def spread(self, days: Ints, shifts: Ints, rng: np.random.Generator) -> Ints:
        """Return patterns that spread the breaks of each shift and day evenly over the windows."""
        keys = days * len(self.orders) + shifts
        _, arcs, sizes = np.unique(keys, return_inverse=True, return_counts=True)
        shares = (ranks_by_key(arcs) + 0.999 * rng.random(len(sizes))[arcs]) / sizes[arcs]
        rows = self.first_row[shifts]
        patterns, free = np.zeros((2, len(shifts)), np.int64)
        for place in range(self.breaks.max()):
            earliest, latest = self.earliest[rows, place], self.latest[rows, place]
            start = np.maximum(earliest + (shares * (latest - earliest + 1)).astype(np.int64), free)
            patterns |= (start - earliest) * (place < self.breaks[rows]) << _BITS * place
            free = start + self.length[rows, place] + 1
        return np.asarray(patterns)

    def orders_of(self, patterns: Ints) -> Ints:
        """Return the `order` of many patterns."""
        return patterns >> _ORDER_BITS

    def spans(self, shifts: Ints, patterns: Ints) -> tuple[Ints, Ints]:
        """Return the starts and lengths of many duties' breaks, with a column for each place."""
        rows, places = (
            self.first_row[shifts] + self.orders_of(patterns),
            np.arange(self.breaks.max()),
        )
        later = patterns[:, None] >> _BITS * places & _MASK
        return self.earliest[rows][:, places] + later, self.length[rows][:, places]
