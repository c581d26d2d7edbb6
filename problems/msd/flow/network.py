"""The flow network of an instance as a networkx graph, to inspect and to check against."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from easylocal.errors import InputError
from problems.msd.flow.grid import flow_prices
from problems.msd.model.instance import Instance
from problems.msd.model.plan import Plan
from problems.msd.model.shifts import Shift

if TYPE_CHECKING:
    import networkx as nx

__all__ = ["best_staffing", "flow_network"]


def flow_network(
    instance: Instance, shifts: Iterable[Shift | str] | None = None, cut: int = 0
) -> "nx.MultiDiGraph[int]":
    """Return the network in which a min-cost flow is the best staffing of `shifts`.

    The horizon is cut at the start of slot `cut`, and node i is the slot boundary i slots later.
    Each shift and day that does not span the cut is a free edge with the key `(shift, day)`.
    Between adjacent nodes, the edge "shortage" runs forward and "excess" back. Their weights are
    whole numbers in the ratio of the instance's. A node's `demand` is the fall in the workers
    needed there. `shifts` defaults to all that are allowed.
    """
    import networkx as nx

    slots, candidates = len(instance.demand), instance.candidates
    if cut not in range(slots if instance.cyclic else 1):
        raise InputError(
            f"the cut is at slot {cut!r}. Give a slot of a cyclic horizon, or 0 for any other."
        )
    network: nx.MultiDiGraph[int] = nx.MultiDiGraph()
    needed = np.pad(np.roll(instance.demand, -cut), 1)
    for node, rise in enumerate(np.diff(needed).tolist()):
        network.add_node(node, demand=-rise)
    shortage, excess = flow_prices(instance)
    for node in range(slots):
        network.add_edge(node, node + 1, "shortage", weight=shortage)
        network.add_edge(node + 1, node, "excess", weight=excess)
    for candidate in range(len(candidates)) if shifts is None else _numbers(instance, shifts):
        for day in np.flatnonzero(candidates.allowed[candidate]).tolist():
            tail = (day * instance.slots_per_day + int(candidates.start[candidate]) - cut) % slots
            head = tail + int(candidates.length[candidate])
            if head <= slots or not instance.cyclic:
                network.add_edge(
                    tail, min(head, slots), (candidates.shift(candidate), day), weight=0
                )
    return network


def best_staffing(
    instance: Instance, shifts: Iterable[Shift | str] | None = None, cut: int = 0
) -> Plan:
    """Staff `shifts` with the least weighted deviation, by the network simplex of networkx.

    Nobody works across the cut, and the number of shifts plays no part.
    """
    import networkx as nx

    flow: Mapping[int, Mapping[int, Mapping[object, int]]]
    _, flow = nx.network_simplex(flow_network(instance, shifts, cut))
    staffing = np.zeros((len(instance.candidates), instance.days), np.int64)
    for heads in flow.values():
        for edges in heads.values():
            for key, workers in edges.items():
                if workers and isinstance(key, tuple):
                    staffing[instance.candidates.index(key[0]), key[1]] = workers
    return Plan.from_staffing(instance, dict(enumerate(staffing)))


def _numbers(instance: Instance, shifts: Iterable[Shift | str]) -> list[int]:
    numbers = []
    for shift in shifts:
        number = instance.candidates.index(Shift.parse(shift) if isinstance(shift, str) else shift)
        if number is None:
            raise InputError(f"shift {shift} is not allowed. Leave it out, or add a type for it.")
        numbers.append(number)
    return numbers
