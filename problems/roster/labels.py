"""A* search for the cheapest path through a window that keeps the totals."""

import math
from heapq import heappop, heappush

import numpy as np

from easylocal import stored
from problems.roster.relaxation import Relaxation
from problems.roster.window import GAP

__all__ = ["ROUNDING", "LabelSearch"]

_NONE = -1
ROUNDING = 1e-6
"""A difference in cost below this is none."""


@stored("roster.LabelSearch")
class LabelSearch:
    """A label is a path up to some step, with its node and what it has added to the totals.

    Its detour is how much more than the relaxation's cheapest path any completion of it costs. The
    search takes the untried shift with the least detour, and goes on from there greedily, so that
    it has whole paths early. Of labels that agree in step, node and totals, the best is extended.
    """

    def __init__(self, relaxation: Relaxation, most_labels: int) -> None:
        self.relaxation, self.totals = relaxation, relaxation.totals
        self.window = relaxation.window
        self.shifts = np.zeros(len(self.window.day), np.int64)
        """The shift for each step of the best path that was found."""
        self.is_exact = True
        """Whether the latest search ended before it ran out of labels."""
        size = most_labels + len(self.window.day) + 1  # the last path is finished
        self._size = 0
        self._step, self._node, self._shift, self._parent, self._bucket, self._next = (
            np.zeros(size, np.int64) for _ in range(6)
        )
        self._detour = np.zeros(size)
        self._options = np.zeros((size, self.window.tables.shifts))
        self._added = np.zeros((size, len(self.totals.total)), np.int64)
        self._first = np.full(1 << size.bit_length(), _NONE)  # of each bucket

    def search(self, room: float, labels: int) -> float:
        """Look for a path that costs less than `room` above the relaxation's bound.

        Return by how much the best one exceeds the bound, or `room` if there is none. The search
        gives up once it has made so many `labels`.
        """
        window = self.window
        for label in range(self._size):
            self._first[self._bucket[label]] = _NONE
        self._size, self._step[0], self._node[0] = 1, 0, window.entry
        for k in range(self.totals.count):
            self._added[0, k] = 0
        waiting: list[tuple[float, int]] = []
        label = 0
        self._list_options(0)
        while True:
            while label != _NONE and self._step[label] < window.steps:
                label = self._branch(label, room, waiting)
            if label != _NONE:
                room = self._finish(label, room)
            self.is_exact = len(waiting) == 0 or waiting[0][0] >= room - ROUNDING
            if self.is_exact or self._size >= labels:
                return room
            label = heappop(waiting)[1]

    def _branch(self, label: int, room: float, waiting: list[tuple[float, int]]) -> int:
        """Extend a label by its cheapest untried shift within the limits, and let it wait."""
        options = self._options
        while True:
            best, least, second = _NONE, room, room
            for shift in range(self.window.tables.shifts):
                detour = float(options[label, shift])
                if detour < second:
                    if detour < least:
                        best, least, second = shift, detour, least
                    else:
                        second = detour
            if best == _NONE:
                return _NONE
            options[label, best] = math.inf
            if self._keeps_limits(label, best):
                if second < room:
                    heappush(waiting, (second, label))
                return self._extend(label, best, least)

    def _list_options(self, label: int) -> None:
        """Note the detour that each shift would bring a label to. A gap is passed as shift 0."""
        step, node, detour = int(self._step[label]), int(self._node[label]), self._detour[label]
        if self.window.day[step] == GAP:
            for shift in range(self.window.tables.shifts):
                self._options[label, shift] = math.inf if shift else detour
        else:
            for shift in range(self.window.tables.shifts):
                self._options[label, shift] = detour + self.relaxation.detour(step, node, shift)

    def _keeps_limits(self, label: int, shift: int) -> bool:
        totals, step, node = self.totals, int(self._step[label]), int(self._node[label])
        for k in range(totals.count):
            value = int(self._added[label, k]) + totals.gain(k, step, node, shift)
            if value > totals.most[k] or value + totals.left[step + 1, k] < totals.least[k]:
                return False
        return True

    def _extend(self, parent: int, shift: int, detour: float) -> int:
        """Return the label after one more step, unless one as good is known."""
        window, totals, added, label = self.window, self.totals, self._added, self._size
        step, node = int(self._step[parent]), int(self._node[parent])
        key = 0
        for k in range(totals.count):
            value = int(added[parent, k]) + totals.gain(k, step, node, shift)
            added[label, k] = value
            key = (key * 1_000_003 + value) & 0xFFFFFFFF
        if window.day[step] == GAP:
            node = int(window.landing[step, node])
        else:
            node = int(window.automaton.following[node, shift])
        bucket = (key * 31_337 + step * 7_919 + node * 104_729) & (len(self._first) - 1)
        self._step[label], self._node[label], self._detour[label] = step + 1, node, detour
        other = self._first[bucket]
        while other != _NONE:
            if self._detour[other] <= detour and self._agree(label, int(other)):
                return _NONE
            other = self._next[other]
        self._shift[label], self._parent[label], self._bucket[label] = shift, parent, bucket
        self._next[label], self._first[bucket] = self._first[bucket], label
        self._size += 1
        if step + 1 < window.steps:
            self._list_options(label)
        return label

    def _agree(self, label: int, other: int) -> bool:
        if self._step[label] != self._step[other] or self._node[label] != self._node[other]:
            return False
        added = self._added
        return all(added[label, k] == added[other, k] for k in range(self.totals.count))

    def _finish(self, label: int, room: float) -> float:
        """Keep a whole path if it is the best so far, and return the room that is left."""
        detour = float(self._detour[label])
        for k in range(self.totals.count):
            detour += self.totals.unpaid(k, int(self._added[label, k]))
        if detour >= room - ROUNDING:
            return room
        for step in range(self.window.steps - 1, -1, -1):
            self.shifts[step], label = self._shift[label], int(self._parent[label])
        return detour
