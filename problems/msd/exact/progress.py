"""What is known about an instance's optimum at some moment."""

import math
from dataclasses import dataclass
from typing import Self

from problems.msd.exact.scale import CostScale
from problems.msd.model.instance import Instance
from problems.msd.model.plan import Plan

__all__ = ["Progress"]


@dataclass(frozen=True)
class Progress:
    """The best legal plan so far, if any, and a bound that is infinite if there can be none."""

    scale: CostScale
    lower_bound: float
    plan: Plan | None = None
    cost: float = math.inf
    seconds: float = 0.0  # since the model began to be built
    least_deviation: float | None = None

    @classmethod
    def trivial(cls, instance: Instance) -> Self:
        """Return what needs no solver: the price of required shifts and of uncoverable demand."""
        weights = instance.weights
        short_minutes = int(instance.demand[instance.uncoverable()].sum()) * instance.slot_minutes
        bound = weights.shortage * short_minutes + weights.shift * len(instance.rules.required)
        return cls(CostScale(instance), bound)

    @property
    def optimal(self) -> bool:
        """Whether the plan is proved to be a best one."""
        return self.plan is not None and self.scale.reaches(self.cost, self.lower_bound)
