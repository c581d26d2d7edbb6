"""Varied small instances, and what networkx says a flow on them must cost."""

from dataclasses import replace

import networkx as nx
import numpy as np

from problems.msd.flow import flow_network
from problems.msd.flow.grid import flow_prices
from problems.msd.model.instance import Instance
from problems.msd.model.objective import coverage
from problems.msd.model.plan import Plan
from problems.msd.model.rules import Rules, Weights

TYPES = ["M=04:00-08:00/6h-10h", "A=12:00-16:00/4h-8h", "N=20:00-24:00/6h-10h"]
WEIGHTS = [(1, 1, 120), (3, 1, 200), (0.7, 1.3, 55.5), (1, 0, 60), (0, 1, 60), (2, 5, 0)]


def varied_instance(seed):
    """Cycle through horizons, weights, head counts and rules as the seed grows."""
    rng = np.random.default_rng(seed)
    days = (3, 1, 2, 15, 7)[seed % 5]
    demand = rng.integers(0, 6, 12 * days) * (1, 37)[seed % 2] + rng.integers(0, 2, 12 * days)
    types = [*TYPES, "L=06:00-08:00/22h-24h"] if seed % 4 == 1 else TYPES
    required = ("06:00/8h", "22:00/8h") if seed % 3 == 2 else ()
    cyclic = seed % 7 not in (3, 5)
    rules = Rules(required=required, no_shortage=cyclic and seed % 8 == 4)
    return Instance(demand, 120, types, Weights(*WEIGHTS[seed % 6]), cyclic, rules)


def deviation(instance, plan):
    """Return a plan's shortage and excess in the prices of the flow."""
    shortage, excess = flow_prices(instance)
    gap = coverage(instance, plan) - instance.demand
    return int(np.maximum(excess * gap, -shortage * gap).sum())


def least_deviation(instance, staff, cuts, pins=()):
    """Restaff the shifts that have workers, keeping those across a cut and one on each pin."""
    shifts, slots = instance.candidates, len(instance.demand)
    used = np.flatnonzero(staff.any(axis=1))
    first = shifts.start[:, None] + instance.slots_per_day * np.arange(instance.days)
    spans = np.zeros(staff.shape, bool)
    for cut in cuts:
        ahead = (cut - first) % slots if instance.cyclic else cut - first
        spans |= (ahead > 0) & (ahead < shifts.length[:, None])
    kept = staff * spans
    for shift, day in pins:
        kept[shift, day] = max(kept[shift, day], 1)

    left = instance.demand - coverage(instance, Plan.from_staffing(instance, dict(enumerate(kept))))
    rest = replace(instance, demand=np.maximum(left, 0))
    network = flow_network(rest, map(shifts.shift, used), int(cuts[0]))
    for tail, head, key in list(network.edges(keys=True)):
        if isinstance(key, tuple) and spans[shifts.index(key[0]), key[1]]:
            network.remove_edge(tail, head, key)
    return nx.min_cost_flow_cost(network) - flow_prices(instance)[1] * np.minimum(left, 0).sum()
