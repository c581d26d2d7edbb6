"""Shortest paths in the residual network of a flow."""

import numpy as np

from problems.msd.flow.flow import Flow
from problems.msd.flow.grid import NONE, UNLIMITED, Grid
from problems.msd.flow.segments import Segments

__all__ = ["Paths"]

# How a path reaches a node. Along a shift's arc it is 2 * arc, and against it 2 * arc + 1.
RAISING = -1  # back in time over a segment
LOWERING = -2  # forward in time over a segment


class Paths:
    """Sends workers from a node to the nearest one that lacks some.

    This is Dijkstra's algorithm on reduced costs. Most of those are zero and the rest take few
    values, so it needs no heap: a queue holds the nodes at the current distance, and the next
    distance is found by a scan of the frontier. It stops at the first sink.
    """

    def __init__(self, grid: Grid, segments: Segments) -> None:
        self.grid = grid
        self.segments = segments
        self.journal = segments.journal
        nodes = 2 * grid.ring
        self.surplus = np.zeros(nodes, np.int64)  # inflow less outflow: negative at sinks
        self.distance = np.full(nodes, UNLIMITED)
        self.parent = np.zeros(nodes, np.int64)
        self.via = np.zeros(nodes, np.int64)
        self.queue = np.zeros(nodes, np.int64)
        self.queued = 0
        self.frontier = np.zeros(nodes, np.int64)
        self.waiting = 0
        self.level = 0
        self.cap = 0
        self.sink = NONE

    def send(self, flow: Flow, source: int, most: int, cap: int) -> int:
        """Send up to `most` workers along one shortest path, and return how many went.

        None go if every sink is `cap` or more away. The potentials are updated either way.
        """
        self._search(flow, source, cap)
        if self.sink == NONE:
            return 0
        workers = self._capacity(flow, source, min(most, -self.surplus[self.sink]))
        node = self.sink
        while node != source:
            via, parent = self.via[node], self.parent[node]
            if via >= 0:
                load = flow.load[via >> 1] + (-workers if via & 1 else workers)
                self.journal.load.write(flow.load, via >> 1, load)
            else:
                raising = via == RAISING
                segment = node if raising else parent
                self.segments.push(flow, segment, workers if raising else -workers)
            node = parent
        self.surplus[source] -= workers
        self.surplus[self.sink] += workers
        return workers

    def _capacity(self, flow: Flow, source: int, workers: int) -> int:
        node = self.sink
        while node != source and workers > 1:
            via, parent = self.via[node], self.parent[node]
            if via < 0:
                raising = via == RAISING
                room = self.segments.room(flow, node if raising else parent, 1 if raising else -1)
                workers = min(workers, room)
            elif via & 1:
                arc = via >> 1
                pinned = flow.pinned[flow.shift_and_day(arc)[0]] == arc
                workers = min(workers, flow.load[arc] - int(pinned))
            node = parent
        return workers

    def _search(self, flow: Flow, source: int, cap: int) -> None:
        self.level, self.cap, self.sink = 0, int(cap), NONE
        self.queue[0], self.queued, self.waiting = source, 1, 0
        self.distance[source] = 0
        scanned = 0
        while self.sink == NONE and self.level < cap:
            if scanned < self.queued:
                self._scan(flow, self.queue[scanned])
                scanned += 1
            else:
                self._advance()
        for i in range(self.queued):
            node = self.queue[i]
            nearer = self.level - self.distance[node]
            if nearer > 0:
                self.journal.potential.write(flow.potential, node, flow.potential[node] - nearer)
            self.distance[node] = UNLIMITED
        for i in range(self.waiting):
            self.distance[self.frontier[i]] = UNLIMITED

    def _advance(self) -> None:
        """Move on to the least distance in the frontier, and queue the nodes that have it."""
        level, waiting = self.cap, 0
        for i in range(self.waiting):
            node = self.frontier[i]
            if self.distance[node] > self.level:
                self.frontier[waiting] = node
                waiting += 1
                level = min(level, self.distance[node])
        self.level, self.waiting = int(level), waiting
        for i in range(waiting):
            if self.distance[self.frontier[i]] == level:
                self._enqueue(self.frontier[i])

    def _scan(self, flow: Flow, node: int) -> None:
        """Follow every residual arc out of a node."""
        grid = self.grid
        base = self.level + flow.potential[node]
        slot = grid.wrap(node)
        clock = grid.clock_of[slot]
        if node < grid.ring:
            shift = flow.first_starting[clock]
            while shift != NONE:
                arc = flow.arc(shift, grid.day_of[slot])
                if flow.load[arc] >= 0:
                    head = grid.wrap(slot + grid.length[shift])
                    head += grid.ring if flow.preceding[head] == NONE else 0
                    self._reach(head, base - flow.potential[head], node, 2 * arc)
                shift = flow.next_starting[shift]
            after = flow.following[node]
            self._reach(after, base + flow.lower_cost[node] - flow.potential[after], node, LOWERING)
        before = flow.preceding[node]
        if before != NONE:
            shift = flow.first_ending[clock]
            while shift != NONE:
                tail = grid.wrap(slot + grid.ring - grid.length[shift])
                arc = flow.arc(shift, grid.day_of[tail])
                if flow.load[arc] > int(flow.pinned[shift] == arc):
                    self._reach(tail, base - flow.potential[tail], node, 2 * arc + 1)
                shift = flow.next_ending[shift]
            distance = base + flow.raise_cost[before] - flow.potential[before]
            self._reach(before, distance, node, RAISING)

    def _reach(self, node: int, distance: int, parent: int, via: int) -> None:
        known = self.distance[node]
        if distance < min(known, self.cap):
            self.distance[node], self.parent[node], self.via[node] = distance, parent, via
            if distance == self.level:
                self._enqueue(node)
            elif known == UNLIMITED:
                self.frontier[self.waiting] = node
                self.waiting += 1

    def _enqueue(self, node: int) -> None:
        self.queue[self.queued] = node
        self.queued += 1
        if self.surplus[node] < 0:
            self.sink = int(node)
