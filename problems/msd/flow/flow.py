"""The data of a min-cost flow: everything that must travel with a search state."""

from typing import Any

import numpy as np

from easylocal.backend.primitives import rare
from easylocal.objects import stored
from problems.msd.flow.grid import NONE, Grid

__all__ = ["Flow"]


@stored(
    "msd.Flow",
    *("following", "preceding", "potential", "cover", "raise_cost", "lower_cost", "deviation"),
    *("load", "pinned", "listed", "first_starting", "next_starting", "first_ending", "next_ending"),
    *("ring_days", "first_arc", "owner", "free", "spare"),
)
class Flow:
    """A staffing as a flow on the ring of slots, with the potentials that prove it optimal.

    Only slot boundaries where a listed shift starts or ends are nodes, numbered by the slot that
    begins there. The slots from one node to the next form a *segment*, which has one level of
    cover and goes by the number of its first node.

    A *cut* parts a node in two. The half that ends the piece before it is numbered
    `slot + grid.ring`. Workers whose shift spans a cut stay as they are.

    Only listed shifts have arcs: a *row* of them, one for each day. There is room for `rows` at
    first, and more is made as needed.
    """

    def __init__(self, grid: Grid, rows: int = 0) -> None:
        self.following = np.full(grid.ring, NONE)  # NONE where there is no node
        self.preceding = np.full(2 * grid.ring, NONE)  # NONE just after a cut
        self.potential = np.zeros(2 * grid.ring, np.int64)

        self.cover = np.zeros(grid.ring, np.int64)
        self.raise_cost = np.zeros(grid.ring, np.int64)  # of one more worker on the segment
        self.lower_cost = np.zeros(grid.ring, np.int64)  # of one fewer
        self.deviation = 0  # the cost of the flow, in the grid's prices

        # An open arc holds its workers. A closed one, which no path may use, holds ~workers.
        self.load = np.full(rows * grid.ring_days, ~0)
        self.pinned = np.full(grid.shifts, NONE)  # the arc on which a shift must keep a worker

        self.ring_days = grid.ring_days
        self.first_arc = np.full(grid.shifts, NONE)  # of each listed shift
        self.owner = np.full(grid.shifts, NONE)  # of each row
        self.free = np.arange(grid.shifts)[::-1].copy()  # a stack of the rows without an owner,
        self.spare = grid.shifts  # and its height

        # The listed shifts, chained by the slot of the day in which they start, and end.
        self.listed = np.zeros(grid.shifts, np.bool_)
        self.first_starting = np.full(grid.per_day, NONE)
        self.next_starting = np.full(grid.shifts, NONE)
        self.first_ending = np.full(grid.per_day, NONE)
        self.next_ending = np.full(grid.shifts, NONE)

    def arc(self, shift: int, day: int) -> int:
        """Return the number of a listed shift's arc on a day."""
        arc: int = self.first_arc[shift] + day
        return arc

    def shift_and_day(self, arc: int) -> tuple[int, int]:
        """Return what an arc stands for. The shift is NONE if it has been taken out."""
        row, day = divmod(arc, self.ring_days)
        return self.owner[row], day

    def take_row(self, shift: int) -> None:
        """Give a shift closed, empty arcs: the ones that were given back last."""
        self.make_room(1)
        self.spare -= 1
        row = self.free[self.spare]
        self.owner[row], self.first_arc[shift] = shift, row * self.ring_days

    def give_back_row(self, shift: int) -> None:
        """Take away a shift's arcs, which must be closed and empty."""
        row = self.free[self.spare] = self.first_arc[shift] // self.ring_days
        self.owner[row] = self.first_arc[shift] = NONE
        self.spare += 1

    def make_room(self, rows: int) -> None:
        """See to it that so many more shifts, at most two, can be listed."""
        if (len(self.free) - self.spare + rows) * self.ring_days > len(self.load):
            self._grow()

    @rare
    def _grow(self) -> None:
        load = np.full(2 * len(self.load) + 2 * self.ring_days, ~0)
        for arc in range(len(self.load)):
            load[arc] = self.load[arc]
        self.load = load

    def from_version_1(self, values: dict[str, Any]) -> dict[str, Any]:
        """Add what checkpoints of format 1 lack. There, every shift had the row of its number."""
        shifts, unlisted = len(values["listed"]), np.flatnonzero(~values["listed"])
        ring_days = len(values["load"]) // shifts
        return values | {
            "ring_days": ring_days,
            "first_arc": np.where(values["listed"], np.arange(shifts) * ring_days, NONE),
            "owner": np.where(values["listed"], np.arange(shifts), NONE),
            "free": np.resize(unlisted, shifts),
            "spare": len(unlisted),
        }

    def as_in_version_1(self) -> dict[str, object]:
        """Return the attributes that were different when files of format 1 hashed them."""
        days, shifts = self.ring_days, np.arange(len(self.listed))
        load = np.full((len(shifts), days), ~0)
        load[self.listed] = self.load.reshape(-1, days)[self.first_arc[self.listed] // days]
        pinned = np.where(self.pinned == NONE, NONE, shifts * days + self.pinned % days)
        new = dict.fromkeys(("ring_days", "first_arc", "owner", "free"))
        return new | {"load": load.ravel(), "pinned": pinned}

    def workers(self, arc: int) -> int:
        """Return the workers on an arc, whether it is open or closed."""
        load: int = self.load[arc]
        return load if load >= 0 else ~load

    def is_cut(self, slot: int) -> bool:
        """Tell whether the ring is cut at the start of a slot."""
        return bool(self.following[slot] != NONE and self.preceding[slot] == NONE)
