"""A min-cost flow that stays optimal while arcs open and close and cuts move."""

import numpy as np

from problems.msd.flow.flow import Flow
from problems.msd.flow.grid import NONE, UNLIMITED, Grid, Ints
from problems.msd.flow.journal import Journal
from problems.msd.flow.paths import Paths
from problems.msd.flow.segments import Segments

__all__ = ["IncrementalFlow"]


class IncrementalFlow:
    """Edits a `Flow` by successive shortest paths. It holds working memory only.

    An edit leaves the flow optimal over its open arcs, except that `set_workers` must be followed
    by `balance`. `journal` can undo all edits but `enlist` and `delist`. After `enlist`, it must
    `begin` anew.
    """

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.journal = Journal(grid)
        self.segments = Segments(grid, self.journal)
        self.paths = Paths(grid, self.segments)
        self.unbalanced = np.zeros(2 * grid.ring, np.int64)
        self.pending = 0
        self.spanning = np.zeros(grid.shifts, np.int64)

    def enlist(self, flow: Flow, shift: int) -> None:
        """Make a shift part of the network. Its arcs are closed until they are opened."""
        start, end = self.grid.start[shift], self.grid.end[shift]
        flow.listed[shift] = True
        flow.take_row(shift)
        flow.next_starting[shift], flow.first_starting[start] = flow.first_starting[start], shift
        flow.next_ending[shift], flow.first_ending[end] = flow.first_ending[end], shift

    def delist(self, flow: Flow, shift: int) -> None:
        """Take a shift whose arcs are closed and empty out of the network."""
        flow.listed[shift] = False
        flow.give_back_row(shift)
        _unchain(flow.first_starting, flow.next_starting, self.grid.start[shift], shift)
        _unchain(flow.first_ending, flow.next_ending, self.grid.end[shift], shift)

    def remove(self, flow: Flow, shift: int) -> None:
        """Close the arcs of a shift without workers, delist it and merge the nodes it leaves."""
        grid, first_arc = self.grid, flow.arc(shift, 0)
        self.delist(flow, shift)
        for day in range(grid.ring_days):
            flow.load[first_arc + day] = ~0
            for clock in (grid.start[shift], grid.end[shift]):
                self.segments.merge(flow, day * grid.per_day + clock)

    def open(self, flow: Flow, shift: int, day: int) -> bool:
        """Let paths use an arc, and reoptimize. Return False if it is barred or spans a cut."""
        grid, length = self.grid, self.grid.length[shift]
        if not grid.allowed[shift, day]:
            return False
        tail = grid.first_slot(shift, day)
        head = grid.wrap(tail + length)
        for slot, high in ((tail, True), (head, False)):  # the potentials least in need of repair
            self.segments.split(flow, slot, high)
        if self.segments.next_cut(flow, tail, length) < length:
            return False
        head += grid.ring if flow.is_cut(head) else 0
        arc = flow.arc(shift, day)
        least = int(flow.pinned[shift] == arc)
        if flow.potential[tail] > flow.potential[head] and flow.workers(arc) > least:
            self.set_workers(flow, shift, day, least)  # they have something better to do
        self.journal.load.write(flow.load, arc, flow.workers(arc))
        self.balance(flow, UNLIMITED)
        surplus = self.paths.surplus
        while flow.potential[tail] < flow.potential[head]:  # cancel the cycles through the arc
            surplus[tail] = -UNLIMITED
            gain = flow.potential[head] - flow.potential[tail]
            workers = self.paths.send(flow, head, UNLIMITED, gain)
            self.journal.load.write(flow.load, arc, flow.load[arc] + workers)
            surplus[tail] = surplus[head] = 0
        return True

    def set_workers(self, flow: Flow, shift: int, day: int, workers: int) -> None:
        """Close an arc with this many workers on it. Its ends must be nodes if that is a change."""
        grid = self.grid
        arc = flow.arc(shift, day)
        more = workers - flow.workers(arc)
        self.journal.load.write(flow.load, arc, ~workers)
        node, left = grid.first_slot(shift, day), grid.length[shift]
        while left > 0 and more != 0:  # once for each piece of the ring that the shift is in
            slots = self.segments.next_cut(flow, node, left)
            self._unbalance(node, -more)
            node, left = grid.wrap(node + slots), left - slots
            self._unbalance(node + grid.ring if flow.is_cut(node) else node, more)

    def balance(self, flow: Flow, limit: int) -> bool:
        """Reroute what `set_workers` displaced.

        Give up and return False once the deviation must end above `limit`. The flow is then
        fit only to be undone.
        """
        surplus, nodes, within = self.paths.surplus, self.unbalanced, True
        for i in range(self.pending):
            while within and surplus[nodes[i]] > 0:
                # Every worker pays at least the difference of potentials, plus the distance.
                spare, workers = limit - flow.deviation, surplus[nodes[i]]
                for j in range(self.pending):
                    spare += surplus[nodes[j]] * (flow.potential[nodes[j]] - flow.potential[0])
                cap = spare // workers + 1
                within = cap > 0 and self.paths.send(flow, nodes[i], workers, cap) > 0
        for i in range(self.pending):
            surplus[nodes[i]] = 0
        self.pending = 0
        return bool(within and flow.deviation <= limit)

    def cut(self, flow: Flow, slot: int) -> None:
        """Cut the ring where it is whole. The workers on the arcs that span the cut stay."""
        self.segments.split(flow, slot, True)
        self.segments.cut(flow, slot)
        for i in range(self.find_spanning(flow, slot)):
            arc = self.spanning[i]
            self.journal.load.write(flow.load, arc, ~flow.workers(arc))

    def join(self, flow: Flow, slot: int) -> None:
        """Mend a cut that is not the only one, and reoptimize with the arcs that it held."""
        self.segments.join(flow, slot)
        self.segments.merge(flow, slot)
        for i in range(self.find_spanning(flow, slot)):
            shift, day = flow.shift_and_day(self.spanning[i])
            self.open(flow, shift, day)

    def pin(self, flow: Flow, shift: int, day: int) -> None:
        """Keep a worker on a shift on this day from now on, in place of its former pin."""
        arc, former = flow.arc(shift, day), flow.pinned[shift]
        # Unpinned, the former arc may have a negative reduced cost backward: close it meanwhile.
        self.journal.load.write(flow.load, former, ~flow.workers(former))
        self.journal.pinned.write(flow.pinned, shift, arc)
        self.set_workers(flow, shift, day, max(flow.workers(arc), 1))
        self.balance(flow, UNLIMITED)
        for changed in (arc, former):
            self.open(flow, shift, changed % self.grid.ring_days)

    def find_spanning(self, flow: Flow, slot: int) -> int:
        """Put the listed arcs that span the start of a slot in `spanning`, and count them."""
        grid, count = self.grid, 0
        for back in range(1, grid.per_day):
            tail = grid.wrap(slot + grid.ring - back)
            shift = flow.first_starting[grid.clock_of[tail]]
            while shift != NONE:
                if grid.length[shift] > back and tail < grid.slots:
                    self.spanning[count] = flow.arc(shift, grid.day_of[tail])
                    count += 1
                shift = flow.next_starting[shift]
        return count

    def _unbalance(self, node: int, workers: int) -> None:
        self.paths.surplus[node] += workers
        for i in range(self.pending):
            if self.unbalanced[i] == node:
                return
        self.unbalanced[self.pending] = node
        self.pending += 1


def _unchain(first: Ints, following: Ints, clock: int, shift: int) -> None:
    if first[clock] == shift:
        first[clock] = following[shift]
    else:
        before = first[clock]
        while following[before] != shift:
            before = following[before]
        following[before] = following[shift]
    following[shift] = NONE
