"""Vehicle routing with tight capacities, as a state and two costs."""

from dataclasses import dataclass

import numpy as np

from easylocal import CostComponent, NeighborhoodUnion, StateManager
from easylocal.moves import NestedReversals, NestedSwaps, Relocations

__all__ = ["Fleet", "Routes", "generate", "moves_of"]

_LOAD = 0.97  # the share of the fleet's capacity that the customers need


@dataclass
class Routes:
    routes: list[list[int]]


class Length(CostComponent[Routes]):
    def __init__(self, distance: list[list[int]]) -> None:
        super().__init__()
        self.distance = distance

    def cost(self, state: Routes) -> int:
        total = 0
        for route in state.routes:
            last = 0
            for stop in route:
                total, last = total + self.distance[last][stop], stop
            total += self.distance[last][0]
        return total


class Overload(CostComponent[Routes]):
    def __init__(self, demand: list[int], capacity: int) -> None:
        super().__init__(hard=True)
        self.demand = demand
        self.capacity = capacity

    def cost(self, state: Routes) -> int:
        loads = (sum(self.demand[stop] for stop in route) for route in state.routes)
        return sum(max(load - self.capacity, 0) for load in loads)


class Fleet(StateManager[Routes]):
    def __init__(self, distance: list[list[int]], demand: list[int], vehicles: int) -> None:
        capacity = int(np.ceil(sum(demand) / vehicles / _LOAD))
        super().__init__([Length(distance), Overload(demand, capacity)])
        self.customers = len(demand) - 1
        self.vehicles = vehicles

    def random_state(self, rng: np.random.Generator) -> Routes:
        stops = (1 + rng.permutation(self.customers)).tolist()
        return Routes([stops[first :: self.vehicles] for first in range(self.vehicles)])


def generate(seed: int, customers: int, vehicles: int, most_demand: int) -> Fleet:
    """Scatter the depot and the customers over a square of side 1000."""
    rng = np.random.default_rng(seed)
    points = rng.random((customers + 1, 2)) * 1000
    distance = np.linalg.norm(points[:, None] - points, axis=2).round().astype(int)
    demand = [0, *rng.integers(1, most_demand + 1, customers).tolist()]
    return Fleet(distance.tolist(), demand, vehicles)


def moves_of(fleet: Fleet) -> NeighborhoodUnion[Routes]:
    return (
        Relocations(fleet, "routes")
        | NestedSwaps(fleet, "routes")
        | NestedReversals(fleet, "routes")
    )
