"""The state of the search, and its cost."""

import numpy as np

from easylocal import CostComponent, StateManager
from problems.tardiness.jobs import Ints, Jobs

__all__ = ["Schedule", "Sequencer", "Tardiness"]


class Schedule:
    """The jobs in their `order`, with running totals from which moves are priced.

    Entry k of a total covers the first k jobs: their `time`, their `cost`, and the `late_weight`
    of those that are late.
    """

    def __init__(self, jobs: Jobs, order: Ints) -> None:
        self.order = order
        self.time = np.zeros(len(order) + 1, dtype=np.int64)
        self.cost = np.zeros_like(self.time)
        self.late_weight = np.zeros_like(self.time)
        self.update(jobs, 0)

    def update(self, jobs: Jobs, start: int) -> None:
        """Catch up with a change to the order from position `start` on."""
        for k in range(start, len(self.order)):
            job = self.order[k]
            end = self.time[k + 1] = self.time[k] + jobs.times[job]
            self.cost[k + 1] = self.cost[k] + jobs.cost(job, end)
            late_weight = jobs.weights[job] if end > jobs.dues[job] else 0
            self.late_weight[k + 1] = self.late_weight[k] + late_weight


class Tardiness(CostComponent[Schedule]):
    """The total weighted tardiness."""

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self.jobs = jobs

    def cost(self, state: Schedule) -> int:
        end = total = 0
        for job in state.order:
            end += self.jobs.times[job]
            total += self.jobs.cost(job, end)
        return total


class Sequencer(StateManager[Schedule]):
    def __init__(self, jobs: Jobs) -> None:
        super().__init__([Tardiness(jobs)])
        self.jobs = jobs

    def random_state(self, rng: np.random.Generator) -> Schedule:
        return Schedule(self.jobs, rng.permutation(len(self.jobs)))

    def greedy_state(self, rng: np.random.Generator) -> Schedule:
        """The earliest due date first. If any order has no late job, this one has none."""
        return Schedule(self.jobs, np.argsort(self.jobs.dues, kind="stable"))

    def lower_bound(self) -> int:
        return 0
