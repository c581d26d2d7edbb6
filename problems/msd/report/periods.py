"""Demand and coverage, cut into the days and weeks that a report shows."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from problems.msd.model.clock import format_clock
from problems.msd.model.objective import coverage
from problems.msd.model.outcome import Outcome
from problems.msd.model.rules import Weights

__all__ = ["Period", "Shortfall", "Totals"]


class Totals(NamedTuple):
    """The worker-minutes of a period."""

    needed: int
    short: int
    excess: int


class Shortfall(NamedTuple):
    """An unbroken stretch of one day in which staff is short."""

    day: str
    times: str
    workers: int  # missing at the worst moment
    minutes: int  # worker-minutes missing in all


@dataclass(frozen=True, eq=False)
class Period:
    """Consecutive days. `demand` and `present` have a row per day and a column per slot."""

    first_day: int
    names: tuple[str, ...]
    demand: NDArray[np.int64]
    present: NDArray[np.int64]
    slot_minutes: int
    weights: Weights

    @classmethod
    def of(cls, outcome: Outcome) -> Self:
        """Return the whole horizon."""
        instance = outcome.instance
        demand = instance.demand.reshape(instance.days, -1)
        present = coverage(instance, outcome.plan).reshape(demand.shape)
        return cls(0, instance.day_names, demand, present, instance.slot_minutes, instance.weights)

    def part(self, first: int, end: int) -> Self:
        """Return its days from the index `first` up to, but not including, `end`."""
        by_day = self.names[first:end], self.demand[first:end], self.present[first:end]
        return type(self)(self.first_day + first, *by_day, self.slot_minutes, self.weights)

    @property
    def days(self) -> slice:
        """The slice that picks these days from anything that is listed by day."""
        return slice(self.first_day, self.first_day + len(self.names))

    @property
    def slots(self) -> slice:
        """The slice that picks these days from anything that is listed by slot."""
        per_day = self.demand.shape[1]
        return slice(self.days.start * per_day, self.days.stop * per_day)

    @property
    def shortage(self) -> NDArray[np.int64]:
        return self.demand - self.met

    @property
    def excess(self) -> NDArray[np.int64]:
        return self.present - self.met

    @property
    def met(self) -> NDArray[np.int64]:
        return np.minimum(self.demand, self.present)

    @property
    def peak(self) -> int:
        """The most workers needed or present at once."""
        return int(max(self.demand.max(), self.present.max()))

    @property
    def widest_gap(self) -> int:
        """The most workers missing or in excess at once."""
        return int(np.abs(self.present - self.demand).max())

    @cached_property
    def totals(self) -> Totals:
        return Totals(*map(self._minutes, (self.demand, self.shortage, self.excess)))

    @property
    def cost(self) -> float:
        """What its shortage and excess cost."""
        return self.weights.shortage * self.totals.short + self.weights.excess * self.totals.excess

    def _minutes(self, workers: NDArray[np.int64]) -> int:
        return int(workers.sum()) * self.slot_minutes

    def shortfalls(self) -> list[Shortfall]:
        """Return every stretch of shortage, the largest first."""
        found = []
        for name, missing in zip(self.names, self.shortage, strict=True):
            edges = np.flatnonzero(np.diff(missing > 0, prepend=False, append=False))
            for first, end in edges.reshape(-1, 2).tolist():
                times = "-".join(format_clock(slot * self.slot_minutes) for slot in (first, end))
                stretch = missing[first:end]
                found.append(Shortfall(name, times, int(stretch.max()), self._minutes(stretch)))
        return sorted(found, key=lambda shortfall: -shortfall.minutes)
