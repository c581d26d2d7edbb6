"""Quick, rough ways to make a state keep the rules. The search then makes it good."""

import numpy as np
from numpy.typing import NDArray

from problems.msd.flow.grid import Grid
from problems.msd.search.state import Staffing

__all__ = ["repair_rules", "staff_required"]


def repair_rules(grid: Grid, state: Staffing) -> None:
    """Staff the required shifts, keep to the most shifts allowed, and cover banned shortage.

    Shortage remains only if no set of shifts within the limit was found to cover it.
    """
    staff_required(grid, state)
    _keep(grid, state, grid.max_shifts)
    if grid.no_shortage and not _cover_shortage(grid, state):
        cover = _small_cover(grid)
        if len(cover) <= grid.max_shifts:
            _keep(grid, state, 0)
            for shift in cover:
                _add_one(grid, state, shift)
            _cover_shortage(grid, state)


def staff_required(grid: Grid, state: Staffing) -> None:
    """Give each required shift that has no worker one."""
    for shift in np.flatnonzero(grid.required & (state.workers == 0)).tolist():
        _add_one(grid, state, shift)


def _add_one(grid: Grid, state: Staffing, shift: int) -> None:
    """Add a worker on the day when most of the shift's slots are short."""
    days = np.flatnonzero(grid.allowed[shift]).tolist()
    best = max(days, key=lambda day: int((state.gap[grid.span(shift, day)] < 0).sum()))
    state.add(grid, shift, best, 1)


def _keep(grid: Grid, state: Staffing, most: int) -> None:
    """Empty the least worked shifts, but no required one, until `most` are left."""
    if state.size > most:
        optional = np.flatnonzero((state.workers > 0) & ~grid.required)
        lightest = optional[np.argsort(state.workers[optional], kind="stable")]
        kept = np.setdiff1d(state.active[: state.size], lightest[: state.size - most])
        state.assign(grid, state.staff_of(kept), kept)


def _cover_shortage(grid: Grid, state: Staffing) -> bool:
    """Add workers from left to right, to shifts in use where possible. Say if that sufficed."""
    for slot in np.flatnonzero(state.gap < 0).tolist():
        if state.gap[slot] >= 0:
            continue
        shifts = np.sort(state.active[: state.size])
        days, reach = grid.reach(slot, shifts)
        if not reach.any():
            shifts, (days, reach) = np.arange(grid.shifts), grid.reach(slot)
            if state.size >= grid.max_shifts or not reach.any():
                return False
        shift, day = int(shifts[reach.argmax()]), int(days[reach.argmax()])
        state.add(grid, shift, day, -int(state.gap[grid.span(shift, day)].min()))
    return True


def _small_cover(grid: Grid) -> list[int]:
    """Return few shifts, the required among them, that can cover every slot with demand.

    This is the greedy cover of a circle by arcs, tried from each shift over the first such slot
    that reaches to a different point. It is the smallest if all shifts are allowed on all days.
    """

    def take(shift: int, bare: NDArray[np.bool_]) -> None:
        for day in np.flatnonzero(grid.allowed[shift]).tolist():
            bare[grid.span(shift, day)] = False

    required = np.flatnonzero(grid.required).tolist()
    needed = grid.demand > 0
    for shift in required:
        take(shift, needed)
    reach = grid.reach(int(needed.argmax()))[1]
    longest_first = np.argsort(-grid.length, kind="stable")
    firsts = longest_first[np.unique(reach[longest_first], return_index=True)[1]]
    covers = []
    for first in firsts[reach[firsts] > 0].tolist():
        cover, bare, shift = [*required], needed.copy(), first
        while bare.any() and len(cover) <= grid.max_shifts:
            cover.append(shift)
            take(shift, bare)
            wait = (np.arange(grid.slots) - grid.end[first]) % grid.per_day
            shift = int(grid.reach(int(np.where(bare, wait, grid.per_day).argmin()))[1].argmax())
        covers.append(cover)
    return min(covers, key=len, default=required)
