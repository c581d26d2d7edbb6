"""Finding an optimal flow from nothing."""

from easylocal import Deadline
from problems.msd.flow.flow import Flow
from problems.msd.flow.grid import NONE, UNLIMITED, Ints
from problems.msd.flow.incremental import IncrementalFlow

__all__ = ["lay_out", "optimize"]


def lay_out(engine: IncrementalFlow, flow: Flow, gap: Ints, cuts: Ints) -> None:
    """Build the segments of a flow that has shifts and loads but no nodes yet, and cut it.

    `gap[slot]` is the cover that the loads give, less the demand. All potentials stay zero.
    """
    grid, segments = engine.grid, engine.segments
    for slot in range(grid.slots):
        flow.deviation += int(max(gap[slot] * grid.excess_price, -gap[slot] * grid.shortage_price))
    node = 0
    for slot in range(1, grid.ring + 1):
        if slot == grid.ring or segments.is_needed(flow, slot):
            segments.link(flow, node, grid.wrap(slot))
            segments.set_cover(
                flow, node, gap[node] + grid.demand[node] if node < grid.slots else 0
            )
            node = slot
    for i in range(len(cuts)):
        engine.cut(flow, cuts[i])


def optimize(engine: IncrementalFlow, flow: Flow, deadline: Deadline) -> bool:
    """Make a flow that was just laid out optimal. Return False if the deadline came first.

    Every segment is given its cheapest cover, whether or not anybody works it, which makes zero
    potentials feasible. That leaves surpluses at the nodes, and they go to the nearest sinks.
    """
    grid, segments, surplus = engine.grid, engine.segments, engine.paths.surplus
    for node in range(grid.ring):
        after = flow.following[node]
        if after == NONE:
            continue
        flow.potential[node] = flow.potential[after] = 0
        while min(flow.raise_cost[node], flow.lower_cost[node]) < 0:
            sign = 1 if flow.raise_cost[node] < 0 else -1
            workers = sign * segments.room(flow, node, sign)
            segments.push(flow, node, workers)
            surplus[node] += workers
            surplus[after] -= workers
    in_time = True
    for node in range(len(surplus)):
        while in_time and surplus[node] > 0:
            engine.paths.send(flow, node, surplus[node], UNLIMITED)
            in_time = not deadline.passed()
    for node in range(len(surplus)):
        surplus[node] = 0
    return in_time
