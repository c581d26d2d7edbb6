"""A run that shows its runner violations as soft cost, and keeps the true cost for itself."""

import math
from typing import Any, TypeVar

import numpy as np

from easylocal.model import Cost, overrides
from easylocal.model.cost import FORBIDDEN
from easylocal.objects import stored
from easylocal.search.adaptation import Adaptation
from easylocal.search.budget import StopReason
from easylocal.search.deadline import Deadline
from easylocal.search.neighborhoods import members_of
from easylocal.search.penalties import Penalties, PenaltyRule
from easylocal.search.protocols import RunnerLike
from easylocal.search.run import Run
from easylocal.search.snapshot import Snapshot

__all__ = ["PenalizedRun", "Steered"]

State = TypeVar("State")
Move = TypeVar("Move")

_MOST_PER_STEP = 0.2  # a step that scans many moves still changes a weight by little
_AT_A_LOCAL_OPTIMUM = 1.0
_MOST_IDLE = 10  # times `max_idle`, for a runner that takes each fall of the cost for progress


@stored("PenalizedRun", "_steered_at", "_improved_at")
class PenalizedRun(Run[State, Move]):
    """Its `cost` and its prices have no violations, but the soft cost plus their penalties.

    `best_cost`, the best state and the snapshots follow the true cost, as in any run.
    """

    def __init__(
        self,
        runner: RunnerLike,
        state: State,
        cost: Cost,
        parts: list[float],
        rng: np.random.Generator,
        deadline: Deadline,
        adaptation: Adaptation,
        rule: PenaltyRule,
    ) -> None:
        explorer, noted = runner.explorer, np.array(parts, dtype=float)
        has_own_price = any(overrides(member, "price") for member in members_of(explorer))
        # An explorer's own `price` leaves `parts` behind, so no other member may build on them.
        to_fill = None if has_own_price else noted
        super().__init__(explorer, state, cost, parts, rng, deadline, adaptation, to_fill)
        hard = {n: one for n, one in enumerate(explorer.manager.components) if one.hard}
        names = [type(component).__name__ for component in hard.values()]
        self._violations: Any
        if self.is_exact or has_own_price:
            self._violations, names = _Together(), [", ".join(names)]
        else:
            self._violations = _ByComponent({n: one.weight for n, one in hard.items()}, noted)
        if adaptation.penalties is None or len(adaptation.penalties.weights) != len(names):
            guess = abs(cost.soft) / cost.violations if cost.violations > 0 else 0.0
            adaptation.penalties = Penalties(names, guess or 1.0)
        self._penalties = adaptation.penalties
        self._count = len(names)
        self._rate = rule.rate
        # A state is feasible if it satisfies all the constraints at once.
        self._share: float = rule.feasible_share ** (1 / len(names))
        self._is_descent = runner.stop_reason is StopReason.LOCAL_OPTIMUM
        self._latest_price = self._latest_change = FORBIDDEN
        self._steered_at = self._improved_at = 0

    @property
    def cost(self) -> Cost:
        """The soft cost of the current state plus its penalties, under the present weights."""
        total = self.current.cost.soft
        for constraint in range(self._count):
            violations = self._violations.now(self.current, constraint)
            total += float(self._penalties.weights[constraint]) * violations
        return Cost(0.0, total)

    def price(self, move: Move, cutoff: Cost = FORBIDDEN) -> Cost:
        change = super().price(move, cutoff)
        if change.soft == math.inf:
            return FORBIDDEN
        total = change.soft
        for constraint in range(self._count):
            violations = self._violations.change(self.current, change, constraint)
            total += self._penalties.weigh(constraint, violations, change.soft)
        self._latest_price, self._latest_change = Cost(0.0, total), change
        return self._latest_price

    def beats_best(self, change: Cost) -> bool:
        """Only the true change can tell, which is known for the move that was priced last."""
        return change == self._latest_price and super().beats_best(self._latest_change)

    def apply(self, move: Move, change: Cost) -> None:
        at, best = self.current, self.best_cost
        true_change = self._neighborhood.price(at, move, math.inf)
        cost = at.cost.plus(true_change)
        self._move_to(move, Cost(self._violations.total_after(cost), cost.soft))
        self._violations.keep(at)
        if self.best_cost != best:
            self._improved_at = self.steps

    def stop(self) -> None:
        """A descent goes on from an infeasible local optimum, as long as the weights can rise."""
        if self.stopped or not (self._is_descent and self._steer(_AT_A_LOCAL_OPTIMUM)):
            super().stop()

    def end_step(self) -> None:
        """Steer the weights by the state that the step has led to."""
        for constraint in range(self._count):
            self._penalties.count(constraint, self._violations.now(self.current, constraint) <= 0)
        if not self._is_descent:  # whose local optima alone count
            self._steer(min(self._rate * (self.evaluations - self._steered_at), _MOST_PER_STEP))
            self._steered_at = self.evaluations
        # Changing weights let the cost fall again and again, so a runner may reset `idle` for ever.
        self.idle = max(self.idle, (self.steps - self._improved_at) // _MOST_IDLE)

    def _steer(self, rate: float) -> bool:
        """Raise the weights of violated constraints and lower the others. Say if any has risen."""
        has_risen = False
        for constraint in range(self._count):
            if self._violations.now(self.current, constraint) <= 0:
                self._penalties.steer(constraint, -rate * (1 - self._share))
            elif self._penalties.steer(constraint, rate * self._share):
                has_risen = True
        return has_risen


class Steered:
    """Takes the steps of `runner`, and has the run steer its penalties after each."""

    def __init__(self, runner: Any) -> None:
        self._runner = runner

    def step(self, run: PenalizedRun[Any, Any]) -> None:
        self._runner.step(run)
        run.end_step()


class _ByComponent:
    """The violations of each hard component, now and after the move that was priced last."""

    def __init__(self, weights: dict[int, float], noted: Any) -> None:
        self._numbers = np.array(list(weights), dtype=np.int64)
        self._weights = np.array(list(weights.values()), dtype=float)
        self._noted = noted

    def now(self, at: Snapshot, constraint: int) -> float:
        return float(self._weights[constraint] * at.parts[self._numbers[constraint]])

    def change(self, at: Snapshot, change: Cost, constraint: int) -> float:
        return self._after(constraint) - self.now(at, constraint)

    def total_after(self, cost: Cost) -> float:
        total = 0.0
        for constraint in range(len(self._numbers)):
            total += self._after(constraint)
        return total

    def keep(self, at: Snapshot) -> None:
        for number in self._numbers:
            at.parts[number] = self._noted[number]

    def _after(self, constraint: int) -> float:
        return float(self._weights[constraint] * self._noted[self._numbers[constraint]])


class _Together:
    """The same for all hard components as one, as an explorer's own `price` gives their sum."""

    def now(self, at: Snapshot, constraint: int) -> float:
        return at.cost.violations

    def change(self, at: Snapshot, change: Cost, constraint: int) -> float:
        return change.violations

    def total_after(self, cost: Cost) -> float:
        return cost.violations

    def keep(self, at: Snapshot) -> None:
        pass
