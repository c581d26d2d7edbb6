"""The chain of segments: what their cover costs, and how they split, merge and are cut."""

from problems.msd.flow.flow import Flow
from problems.msd.flow.grid import NONE, UNLIMITED, Grid
from problems.msd.flow.journal import Journal

__all__ = ["Segments"]


class Segments:
    """Edits the segments of a flow through the journal, and keeps its potentials feasible.

    Feasible means that the potential rises along a segment by at most its `lower_cost`, and falls
    by at most its `raise_cost`. Slot 0 is always a node, so no segment wraps.
    """

    def __init__(self, grid: Grid, journal: Journal) -> None:
        self.grid = grid
        self.journal = journal

    def end(self, flow: Flow, segment: int) -> int:
        """Return the slot after the last of a segment."""
        slot = self.grid.wrap(flow.following[segment])
        return slot if slot > 0 else self.grid.ring

    def set_cover(self, flow: Flow, segment: int, cover: int) -> None:
        """Give a segment a level of cover, and price one worker more and one fewer."""
        grid = self.grid
        slots = short = surplus = 0
        for slot in range(segment, min(self.end(flow, segment), grid.slots)):
            slots += 1
            short += int(grid.demand[slot] > cover)
            surplus += int(grid.demand[slot] < cover)
        more = (slots - short) * grid.excess_price - short * grid.shortage_price
        fewer = (slots - surplus) * grid.shortage_price - surplus * grid.excess_price
        self.journal.cover.write(flow.cover, segment, cover)
        self.journal.raise_cost.write(flow.raise_cost, segment, more)
        self.journal.lower_cost.write(flow.lower_cost, segment, fewer)

    def room(self, flow: Flow, segment: int, sign: int) -> int:
        """Return how far the cover can rise (sign 1) or fall (-1) before its price changes."""
        room = UNLIMITED
        for slot in range(segment, min(self.end(flow, segment), self.grid.slots)):
            distance = sign * (self.grid.demand[slot] - flow.cover[segment])
            room = min(room, distance if distance > 0 else UNLIMITED)
        return room

    def push(self, flow: Flow, segment: int, workers: int) -> None:
        """Raise or lower the cover by no more than its `room`."""
        price = flow.raise_cost[segment] if workers > 0 else -flow.lower_cost[segment]
        flow.deviation += int(price * workers)
        self.set_cover(flow, segment, flow.cover[segment] + workers)

    def holding(self, flow: Flow, slot: int) -> int:
        """Return the segment that a slot is in."""
        while flow.following[slot] == NONE:
            slot -= 1
        return slot

    def split(self, flow: Flow, slot: int, high: bool) -> None:
        """Make a slot boundary a node, with the highest or the lowest feasible potential."""
        if flow.following[slot] != NONE:
            return
        before = self.holding(flow, slot)
        after = flow.following[before]
        self.link(flow, before, slot)
        self.link(flow, slot, after)
        for segment in (before, slot):
            self.set_cover(flow, segment, flow.cover[before])
        left, right = flow.potential[before], flow.potential[after]
        if high:
            potential = min(left + flow.lower_cost[before], right + flow.raise_cost[slot])
        else:
            potential = max(left - flow.raise_cost[before], right - flow.lower_cost[slot])
        self.journal.potential.write(flow.potential, slot, potential)

    def is_needed(self, flow: Flow, slot: int) -> bool:
        """Tell whether a slot boundary must be a node even when it is not cut."""
        clock = self.grid.clock_of[slot]
        return bool(
            slot == 0 or flow.first_starting[clock] != NONE or flow.first_ending[clock] != NONE
        )

    def merge(self, flow: Flow, slot: int) -> None:
        """Remove a node, unless it is cut or needed."""
        before = flow.preceding[slot]
        if before == NONE or self.is_needed(flow, slot):
            return
        self.link(flow, before, flow.following[slot])
        self.journal.following.write(flow.following, slot, NONE)
        self.journal.preceding.write(flow.preceding, slot, NONE)
        self.set_cover(flow, before, flow.cover[before])

    def cut(self, flow: Flow, node: int) -> None:
        """Part a node in two."""
        end = node + self.grid.ring
        self.link(flow, flow.preceding[node], end)
        self.journal.preceding.write(flow.preceding, node, NONE)
        self.journal.potential.write(flow.potential, end, flow.potential[node])

    def join(self, flow: Flow, node: int) -> None:
        """Undo a cut, which must not be the only one, by lifting the potentials after it."""
        end = node + self.grid.ring
        lift = flow.potential[end] - flow.potential[node]
        self.link(flow, flow.preceding[end], node)
        while lift != 0:
            self.journal.potential.write(flow.potential, node, flow.potential[node] + lift)
            if node >= self.grid.ring:
                break
            node = flow.following[node]

    def next_cut(self, flow: Flow, node: int, within: int) -> int:
        """Return how many slots after a node the ring is cut, or `within` if that comes first."""
        slots = 0
        while node < self.grid.ring and slots < within:
            slots += self.end(flow, node) - node
            node = flow.following[node]
        return min(slots, within)

    def link(self, flow: Flow, node: int, following: int) -> None:
        """Make two nodes neighbors."""
        self.journal.following.write(flow.following, node, following)
        self.journal.preceding.write(flow.preceding, following, node)
