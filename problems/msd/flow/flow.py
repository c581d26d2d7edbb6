"""The data of a min-cost flow: everything that must travel with a search state."""

import numpy as np

from easylocal.objects import stored
from problems.msd.flow.grid import NONE, Grid

__all__ = ["Flow"]


@stored(
    "msd.Flow",
    *("following", "preceding", "potential", "cover", "raise_cost", "lower_cost", "deviation"),
    *("load", "pinned", "listed", "first_starting", "next_starting", "first_ending", "next_ending"),
)
class Flow:
    """A staffing as a flow on the ring of slots, with the potentials that prove it optimal.

    Only slot boundaries where a listed shift starts or ends are nodes, numbered by the slot that
    begins there. The slots from one node to the next form a *segment*, which has one level of
    cover and goes by the number of its first node.

    A *cut* parts a node in two. The half that ends the piece before it is numbered
    `slot + grid.ring`. Workers whose shift spans a cut stay as they are.
    """

    def __init__(self, grid: Grid) -> None:
        self.following = np.full(grid.ring, NONE)  # NONE where there is no node
        self.preceding = np.full(2 * grid.ring, NONE)  # NONE just after a cut
        self.potential = np.zeros(2 * grid.ring, np.int64)

        self.cover = np.zeros(grid.ring, np.int64)
        self.raise_cost = np.zeros(grid.ring, np.int64)  # of one more worker on the segment
        self.lower_cost = np.zeros(grid.ring, np.int64)  # of one fewer
        self.deviation = 0  # the cost of the flow, in the grid's prices

        # An open arc holds its workers. A closed one, which no path may use, holds ~workers.
        self.load = np.full(grid.shifts * grid.ring_days, ~0)
        self.pinned = np.full(grid.shifts, NONE)  # the arc on which a shift must keep a worker

        # The listed shifts, chained by the slot of the day in which they start, and end.
        self.listed = np.zeros(grid.shifts, np.bool_)
        self.first_starting = np.full(grid.per_day, NONE)
        self.next_starting = np.full(grid.shifts, NONE)
        self.first_ending = np.full(grid.per_day, NONE)
        self.next_ending = np.full(grid.shifts, NONE)

    def workers(self, arc: int) -> int:
        """Return the workers on an arc, whether it is open or closed."""
        load: int = self.load[arc]
        return load if load >= 0 else ~load

    def is_cut(self, slot: int) -> bool:
        """Tell whether the ring is cut at the start of a slot."""
        return bool(self.following[slot] != NONE and self.preceding[slot] == NONE)
