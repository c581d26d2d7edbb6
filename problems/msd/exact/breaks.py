"""Aykin's model of breaks (1996): for each shift and day, a count for each start of each break."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import block_diag, coo_array, csr_array, eye_array, kron

from problems.msd.model.breaks import Order
from problems.msd.model.duty_groups import DutyGroup
from problems.msd.model.instance import Instance

__all__ = ["BreakColumns"]

Ints = NDArray[np.int64]


class _Block(NamedTuple):
    """The columns and rows for one length of shift. Rows that are no equations are at most 0."""

    columns: dict[tuple[int, int, int], int]  # by order, place in it, and start
    rows: NDArray[np.float64]
    equations: int


class BreakColumns:
    """The columns of the arcs `candidate[i]` on `day[i]`, and the rows that tie them to the staff.

    Each column counts the workers of an `arc` who are away from slot `first` to `end`. The rows are
    `row_lower <= of_staff @ staff + of_breaks @ breaks <= 0`. They say that each break is taken by
    all the staff. Where windows overlap, they also let no more workers have begun a break than are
    back from the one before. Then the n-th starts of all breaks suit one worker.
    """

    def __init__(self, instance: Instance, candidate: Ints, day: Ints) -> None:
        self._candidate, self._day = candidate, day
        self._length = instance.candidates.length[candidate]
        self._orders = instance.break_orders
        self._blocks = {n: _block(orders) for n, orders in self._orders.items() if orders[0]}
        self._first_column = np.zeros(len(day), np.int64)  # of each arc
        none = np.zeros(0, np.int64)
        self.arc, after, lengths, sums, self.row_lower = none, none, none, none, np.zeros(0)
        matrices = [csr_array((0, 0))]
        for length, block in self._blocks.items():
            arcs, width = np.flatnonzero(self._length == length), len(block.columns)
            self._first_column[arcs] = len(self.arc) + width * np.arange(len(arcs))
            sums = np.r_[sums, len(self.row_lower) + len(block.rows) * np.arange(len(arcs))]
            self.arc = np.r_[self.arc, np.repeat(arcs, width)]
            spans = [(t, self._orders[length][o][n].length) for o, n, t in block.columns]
            after = np.r_[after, np.tile([t for t, _ in spans], len(arcs))]
            lengths = np.r_[lengths, np.tile([slots for _, slots in spans], len(arcs))]
            lower = np.where(np.arange(len(block.rows)) < block.equations, 0, -np.inf)
            self.row_lower = np.r_[self.row_lower, np.tile(lower, len(arcs))]
            matrices.append(kron(eye_array(len(arcs)), csr_array(block.rows), format="csr"))
        starts = day * instance.slots_per_day + instance.candidates.start[candidate]
        self.first = starts[self.arc] + after
        self.end = self.first + lengths
        self.of_breaks = block_diag(matrices, format="csr")
        owners = self.arc[np.flatnonzero(np.diff(self.arc, prepend=-1))]
        shape = len(self.row_lower), len(day)
        self.of_staff = coo_array((-np.ones(len(sums)), (sums, owners)), shape)

    def values(self, groups: Iterable[tuple[int, DutyGroup]]) -> NDArray[np.float64]:
        """Return the columns of groups whose breaks are placed, each given with its arc."""
        values = np.zeros(len(self.arc))
        for arc, group in groups:
            for place, start in enumerate(group.after):
                column = self._blocks[self._length[arc]].columns[group.order or 0, place, start]
                values[self._first_column[arc] + column] += group.workers
        return values

    def groups(self, staff: Ints, counts: Ints) -> Iterator[DutyGroup]:
        """Yield the workers on each arc. Counts that do not add up leave some without breaks."""
        for arc in np.flatnonzero(staff).tolist():
            duty, left = (int(self._candidate[arc]), int(self._day[arc])), int(staff[arc])
            starts: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
            if block := self._blocks.get(self._length[arc]):
                for (order, place, start), column in block.columns.items():
                    starts[order][place] += [start] * counts[self._first_column[arc] + column]
            for order, by_place in starts.items():
                for after in zip(*by_place.values(), strict=False):
                    left -= 1
                    yield DutyGroup(*duty, 1, order, after)
            if left > 0:
                yield DutyGroup(*duty, left)


def _block(orders: list[Order]) -> _Block:
    keys = [
        (number, place, start)
        for number, order in enumerate(orders)
        for place, window in enumerate(order)
        for start in range(window.earliest, window.latest + 1)
    ]
    numbers, places, starts = np.array(keys).T

    def begun(number: int, place: int, by: float = np.inf) -> NDArray[np.float64]:
        return np.asarray(1.0 * ((numbers == number) & (places == place) & (starts <= by)))

    equations, limits = [1.0 * (places == 0)], []  # the first is set equal to the staff
    for number, order in enumerate(orders):
        for place, (before, window) in enumerate(pairwise(order), 1):
            equations.append(begun(number, place) - begun(number, 0))
            for start in range(window.earliest, before.latest + before.length + 1):
                back = begun(number, place - 1, start - before.length - 1)
                limits.append(begun(number, place, start) - back)
    columns = {key: column for column, key in enumerate(keys)}
    return _Block(columns, np.array([*equations, *limits]), len(equations))
