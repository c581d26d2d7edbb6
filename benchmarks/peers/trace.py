"""A peer's task, and the record of its improvements."""

from dataclasses import dataclass, field

from problems.msd.model.instance import Instance
from problems.msd.model.objective import broken_rules, score
from problems.msd.model.plan import Plan

__all__ = ["Trace"]


@dataclass
class Trace:
    """The best plan found in time, and the (seconds, cost) of each that was the best before."""

    instance: Instance
    time_limit: float
    target: float | None = None
    plan: Plan = field(default_factory=Plan)
    points: list[tuple[float, float]] = field(default_factory=list)

    def offer(self, seconds: float, plan: Plan) -> None:
        """Score a plan from scratch, and keep it if it is in time, legal and better."""
        cost = score(self.instance, plan).cost
        better = not self.points or cost < self.points[-1][1]
        if better and seconds <= self.time_limit and not broken_rules(self.instance, plan):
            self.plan = plan
            self.points.append((seconds, cost))

    @property
    def reached(self) -> bool:
        """Whether the best plan meets the target."""
        return self.target is not None and any(cost <= self.target for _, cost in self.points)
