"""What the potentials say about a shift that is not in the flow."""

from problems.msd.flow.grid import NONE, Grid
from problems.msd.search.state import Staffing

__all__ = ["first_worker_gain"]

_SAMPLE_DAYS = 7


def first_worker_gain(grid: Grid, state: Staffing, shift: int, first_day: int) -> int:
    """Return the negative reduced costs of a shift's arcs, summed over a week.

    That is the most that one worker a day on it could lower the deviation.
    """
    gain = 0
    for later in range(min(grid.days, _SAMPLE_DAYS)):
        day = (first_day + later) % grid.days
        tail = grid.first_slot(shift, day)
        to_cut = (state.cuts[state.stretch(grid, tail)] - tail - 1) % grid.ring + 1
        if grid.allowed[shift, day] and to_cut >= grid.length[shift]:
            head = grid.wrap(tail + grid.length[shift])
            gain += max(_potential(grid, state, head, -1) - _potential(grid, state, tail, 1), 0)
    return gain


def _potential(grid: Grid, state: Staffing, slot: int, sign: int) -> int:
    """Return the highest (sign 1) or lowest (-1) potential that a node at this slot could have."""
    flow = state.flow
    if flow.following[slot] != NONE:
        return int(flow.potential[slot + grid.ring if sign < 0 and flow.is_cut(slot) else slot])
    left, node = 0, slot
    while flow.following[node] == NONE:
        node -= 1
        left += _rise(grid, state, node, sign)
    left += flow.potential[node]
    right = flow.potential[flow.following[node]]
    while slot < grid.slots and flow.following[slot] == NONE:
        right -= _rise(grid, state, slot, -sign)
        slot += 1
    return int(min(left, right) if sign > 0 else max(left, right))


def _rise(grid: Grid, state: Staffing, slot: int, sign: int) -> int:
    """Return the most (sign 1) or the least (-1) that the potential can rise over a slot."""
    if slot >= grid.slots:
        return 0
    return grid.shortage_price if 2 * state.gap[slot] < sign else -grid.excess_price
