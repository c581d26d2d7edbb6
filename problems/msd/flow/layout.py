"""Setting up a flow from nothing."""

from problems.msd.flow.flow import Flow
from problems.msd.flow.grid import NONE, Ints
from problems.msd.flow.incremental import IncrementalFlow

__all__ = ["lay_out", "meet_demand"]


def lay_out(engine: IncrementalFlow, flow: Flow, staff: Ints, gap: Ints) -> None:
    """Rebuild the segments for the listed shifts, as one piece from slot 0 with all arcs closed.

    `staff[shift, day]` are the workers, and `gap[slot]` is their cover less the demand.
    """
    grid, segments = engine.grid, engine.segments
    for shift in range(grid.shifts):
        flow.pinned[shift] = NONE
        for day in range(grid.days):
            flow.load[grid.arc(shift, day)] = ~staff[shift, day]
    flow.deviation = 0
    for slot in range(grid.slots):
        flow.deviation += max(gap[slot] * grid.excess_price, -gap[slot] * grid.shortage_price)
    for slot in range(grid.ring):
        flow.following[slot] = flow.preceding[slot] = NONE
    node = flow.potential[0] = 0
    for slot in range(1, grid.ring + 1):
        if slot == grid.ring or segments.is_needed(flow, slot):
            flow.following[node], flow.preceding[slot] = slot, node
            cover = gap[node] + grid.demand[node] if node < grid.slots else 0
            segments.set_cover(flow, node, cover)
            rise = max(min(flow.lower_cost[node], 0), -flow.raise_cost[node])
            flow.potential[slot] = flow.potential[node] + rise
            node = slot


def meet_demand(engine: IncrementalFlow, flow: Flow) -> None:
    """Give every segment its cheapest cover, whether or not anybody works it, and open all arcs.

    All potentials can then be zero. Each node is left with a surplus where the cover steps up, and
    sending those away finds the optimum much sooner than opening the arcs one by one.
    """
    grid, segments, surplus = engine.grid, engine.segments, engine.paths.surplus
    for node in range(grid.ring):
        after = flow.following[node]
        if after != NONE:
            flow.potential[node] = flow.potential[after] = 0
            while flow.raise_cost[node] < 0:
                workers = segments.room(flow, node, 1)
                segments.push(flow, node, workers)
                surplus[node] += workers
                surplus[after] -= workers
    for shift in range(grid.shifts):
        for day in range(grid.days):
            if flow.listed[shift] and grid.allowed[shift, day]:
                flow.load[grid.arc(shift, day)] = 0
