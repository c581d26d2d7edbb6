"""The state of a search over duties, and its move."""

from typing import NamedTuple

import numpy as np

from easylocal.backend.primitives import rare
from easylocal.objects import stored
from problems.msd.flow.grid import NONE, Ints
from problems.msd.search.duties.layout import Layout

__all__ = ["DutyChange", "DutyList"]


class DutyChange(NamedTuple):
    """The duty at `place` on `day` gives way to one on `shift` and `new_day`, with a `pattern`.

    A `place` of NONE only adds a duty, and a `shift` of NONE only removes one.
    """

    day: int
    place: int
    shift: int
    new_day: int
    pattern: int


@stored(
    "msd.DutyList",
    "shift",
    "pattern",
    "count",
    "gap",
    "workers",
    "size",
    "duties",
    "worked",
    "used",
)
class DutyList:
    """The duties that start on each day, with their breaks, and running sums over them.

    It is built from a day, a shift and a pattern for each duty.
    """

    def __init__(self, layout: Layout, days: Ints, shifts: Ints, patterns: Ints) -> None:
        grid = layout.grid
        self.count = np.bincount(days, minlength=grid.days)  # the places in use, by day
        by_day = np.argsort(days, kind="stable")
        places = np.arange(len(days)) - np.repeat(self.count.cumsum() - self.count, self.count)
        self.shift = np.full((grid.days, self.count.max() * 5 // 4 + 4), NONE, np.int32)
        self.pattern = np.zeros(self.shift.shape, np.int64)
        self.shift[days[by_day], places] = shifts[by_day]
        self.pattern[days[by_day], places] = patterns[by_day]

        present = layout.on_duty(days, shifts) - layout.on_break(days, shifts, patterns)
        self.gap = present - grid.demand
        self.workers = np.bincount(shifts, minlength=grid.shifts)  # over all days
        self.size = int(np.count_nonzero(self.workers))  # the shifts in use
        self.duties = len(days)
        self.worked = int(self.workers @ grid.length)
        self.used = np.zeros_like(layout.most)  # of each cap, by period
        for cap in range(layout.caps):
            np.add.at(self.used[cap], layout.period[cap, days], layout.amount[cap, shifts, days])

    def listed(self) -> tuple[Ints, Ints, Ints]:
        """Return the day, the shift and the pattern of each duty."""
        days, places = np.nonzero(self.shift != NONE)
        return days, self.shift[days, places].astype(np.int64), self.pattern[days, places]

    def shift_of(self, move: DutyChange) -> int:
        """Return the shift that a move takes a duty from, or NONE."""
        return NONE if move.place == NONE else int(self.shift[move.day, move.place])

    def change(self, layout: Layout, move: DutyChange) -> None:
        """Make a move in the lists and the sums. The caller changes `gap`."""
        day, place = move.day, move.place
        if place != NONE:
            self._count(layout, self.shift_of(move), day, -1)
            last = self.count[day] = self.count[day] - 1
            self.shift[day, place], self.pattern[day, place] = (
                self.shift[day, last],
                self.pattern[day, last],
            )
            self.shift[day, last], self.pattern[day, last] = NONE, 0
        if move.shift != NONE:
            day, place = move.new_day, self.count[move.new_day]
            if place == self.shift.shape[1]:
                self._grow()
            self.shift[day, place], self.pattern[day, place] = move.shift, move.pattern
            self.count[day] += 1
            self._count(layout, move.shift, day, 1)

    def _count(self, layout: Layout, shift: int, day: int, sign: int) -> None:
        self.size -= int(self.workers[shift] > 0)
        self.workers[shift] += sign
        self.size += int(self.workers[shift] > 0)
        self.duties += sign
        self.worked += sign * int(layout.grid.length[shift])
        for cap in range(layout.caps):
            self.used[cap, layout.period[cap, day]] += sign * int(layout.amount[cap, shift, day])

    @rare
    def _grow(self) -> None:
        days, places = self.shift.shape
        shift = np.full((days, places + places // 2), NONE, np.int32)
        pattern = np.zeros(shift.shape, np.int64)
        for day in range(days):
            for place in range(places):
                shift[day, place], pattern[day, place] = (
                    self.shift[day, place],
                    self.pattern[day, place],
                )
        self.shift, self.pattern = shift, pattern
