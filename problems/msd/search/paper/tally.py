"""Sums over a staffing from which any of the paper's moves is priced in constant time."""

from problems.msd.flow.grid import Grid
from problems.msd.search.state import Staffing

__all__ = ["EDGES", "add_tallied", "edge_of", "grows", "retally"]

# The four ways to resize a shift: start earlier, start later, end later, end earlier.
EDGES = 4


def grows(edge: int) -> int:
    """Return the change in length from resizing at an edge."""
    return 1 - 2 * (edge & 1)


def edge_of(grid: Grid, shift: int, edge: int) -> int:
    """Return the slot that a shift gains or loses at an edge, counted from its midnight."""
    start: int = grid.start[shift]
    end: int = start + grid.length[shift]
    return start - 1 + edge if edge < 2 else end + 2 - edge


def retally(grid: Grid, state: Staffing) -> None:
    """Compute all sums from scratch."""
    for day in range(grid.days):
        _count_slots(grid, state, day, 0)
    for place in range(state.size):
        shift = state.active[place]
        for edge in range(EDGES):
            offset, excess = edge_of(grid, shift, edge), 0
            for day in range(grid.days):
                workers = grows(edge) * state.on_duty(shift, day)
                excess += _excess_from(grid, state, day * grid.per_day + offset, workers)
            state.edge_excess[shift, edge] = excess
    state.tallied = True


def add_tallied(grid: Grid, state: Staffing, shift: int, day: int, workers: int) -> None:
    """Do `state.add`, and update the sums near that shift and day."""
    if state.workers[shift] == 0:
        for edge in range(EDGES):
            state.edge_excess[shift, edge] = 0
    first, span = grid.first_slot(shift, day) - 1, min(grid.length[shift] + 2, grid.ring)
    _count_edges(grid, state, first, span, -1)
    state.add(grid, shift, day, workers)
    _count_edges(grid, state, first, span, 1)

    start = grid.start[shift]
    _count_slots(grid, state, day, start)
    if day > 0 or grid.cyclic:
        _count_slots(grid, state, (day - 1) % grid.days, grid.per_day + start)
    if start + grid.length[shift] > grid.per_day:
        _count_slots(grid, state, (day + 1) % grid.days, 0)
    state.tallied = True


def _count_slots(grid: Grid, state: Staffing, day: int, since: int) -> None:
    """Recount the covered and the overstaffed slots of a day and the next, from slot `since`."""
    covered, over = state.covered_before[day, since], state.over_before[day, since]
    for offset in range(since, 2 * grid.per_day):
        slot = grid.wrap(day * grid.per_day + offset)
        if slot < grid.slots:
            covered += state.gap[slot] >= 0
            over += state.gap[slot] > 0
        state.covered_before[day, offset + 1] = covered
        state.over_before[day, offset + 1] = over


def _count_edges(grid: Grid, state: Staffing, first: int, span: int, sign: int) -> None:
    """Add to `edge_excess`, or take from it, the share of `span` slots from `first`."""
    if first < 0:
        first += grid.ring
    first_day, clock = grid.day_of[first], grid.clock_of[first]
    for place in range(state.size):
        shift = state.active[place]
        for edge in range(EDGES):
            # The edge recurs daily. Find its first time in the span, and the day that it is of.
            day, ahead = first_day + 1, edge_of(grid, shift, edge) - clock + grid.per_day
            while ahead >= grid.per_day:
                day, ahead = day - 1, ahead - grid.per_day
            while ahead < span:
                shift_day = day % grid.ring_days
                if ahead >= 0 and shift_day < grid.days:
                    workers = grows(edge) * state.on_duty(shift, shift_day)
                    excess = _excess_from(grid, state, first + ahead, workers)
                    state.edge_excess[shift, edge] += sign * excess
                day, ahead = day + 1, ahead + grid.per_day


def _excess_from(grid: Grid, state: Staffing, slot: int, workers: int) -> int:
    """Return the change in excess from more workers in a slot, which may be off the ring's ends."""
    slot = grid.wrap(slot + grid.ring if slot < 0 else slot)
    if slot >= grid.slots:
        return 0
    gap: int = state.gap[slot]
    return max(gap + workers, 0) - max(gap, 0)
