"""The permutation flow shop as a newcomer would write it: lists, a state, a cost, two operators."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from easylocal import CostComponent, DestroyAndRepair, SimulatedAnnealing, StateManager, TokenRing
from easylocal.experiments import Measurement
from easylocal.experiments.solving import Improvements
from easylocal.moves import Inserts, Swaps

__all__ = ["METHODS", "FlowShop", "Order", "checked", "generate", "measure", "take_four"]


@dataclass
class Order:
    jobs: list[int]
    removed: list[int] = field(default_factory=list)


class Makespan(CostComponent[Order]):
    def __init__(self, times: list[list[int]]) -> None:
        super().__init__()
        self.times = times

    def cost(self, state: Order) -> int:
        ends = [0] * len(self.times[0])
        for job in state.jobs:
            end = 0
            for machine, time in enumerate(self.times[job]):
                end = ends[machine] = max(end, ends[machine]) + time
        return ends[-1]


class FlowShop(StateManager[Order]):
    def __init__(self, times: list[list[int]]) -> None:
        self.makespan = Makespan(times)
        super().__init__([self.makespan])

    def random_state(self, rng: np.random.Generator) -> Order:
        return Order(rng.permutation(len(self.makespan.times)).tolist())

    def put_back(self, state: Order, rng: np.random.Generator) -> None:
        """Insert each removed job where the makespan is least."""
        while state.removed:
            job, costs = state.removed.pop(), []
            for position in range(len(state.jobs) + 1):
                state.jobs.insert(position, job)
                costs.append(self.makespan.cost(state))
                state.jobs.pop(position)
            state.jobs.insert(costs.index(min(costs)), job)


def take_four(state: Order, rng: np.random.Generator) -> None:
    for _ in range(4):
        state.removed.append(state.jobs.pop(rng.integers(len(state.jobs))))


METHODS: dict[str, Any] = {
    "ready-made moves": lambda shop: Swaps(shop, "jobs") | Inserts(shop, "jobs"),
    "destroy and repair": lambda shop: DestroyAndRepair(shop, [take_four], [shop.put_back]),
}


def generate(seed: int, jobs: int = 20, machines: int = 10) -> FlowShop:
    """Draw the times from 1 to 99, as in Taillard's instances."""
    return FlowShop(np.random.default_rng(seed).integers(1, 100, (jobs, machines)).tolist())


def measure(shop: FlowShop, method: str, annealing: dict[str, Any], **options: Any) -> Measurement:
    runner = SimulatedAnnealing(METHODS[method](shop), **annealing)
    improvements = Improvements()
    result = TokenRing(shop, [runner], use_budget=True).solve(observers=[improvements], **options)
    return checked(shop, result.state.jobs, improvements.measure(result))


def checked(shop: FlowShop, jobs: list[int], found: Measurement) -> Measurement:
    """Return `found`, having scored the order of `jobs` by another formula."""
    times = np.array(shop.makespan.times)
    ends = np.zeros(len(jobs), dtype=int)
    for column in times[jobs].T:
        sums = column.cumsum()
        ends = sums + np.maximum.accumulate(ends - sums + column)
    if sorted(jobs) != list(range(len(times))) or ends[-1] != found.cost:
        raise ValueError(f"the order {jobs} claims {found.cost} and costs {ends[-1]}")
    return found
