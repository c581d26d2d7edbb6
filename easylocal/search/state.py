"""All that a search and a run know between two steps, as data with declared stored keys."""

from typing import Any, Generic, TypeVar

import numpy as np

from easylocal.backend import Clock
from easylocal.errors import InputError
from easylocal.model import Cost, StateManager
from easylocal.objects import clone, stored
from easylocal.objects.views import common_objects, overlapping_arrays
from easylocal.search.adaptation import Adaptation
from easylocal.search.result import RunnerStatistics, Solution
from easylocal.search.snapshot import Snapshot

__all__ = ["RunState", "SearchState", "set_weights", "weights_of"]

State = TypeVar("State")


@stored(
    "RunState",
    *("evaluations", "steps", "moves_made", "idle", "first_cost", "best_cost", "best_seconds"),
    *("current", "best", "is_at_best", "is_empty", "noise"),
)
class RunState:
    """The counts, the current state and the best state of a run that starts at `state`."""

    def __init__(
        self, state: Any, cost: Cost, parts: list[float], seconds: float, *, exact: bool
    ) -> None:
        self.evaluations = self.steps = self.moves_made = self.idle = 0
        self.first_cost = cost
        self.best_cost = cost if exact else Cost(float(cost.violations), float(cost.soft))
        self.best_seconds = seconds
        self.current = Snapshot(state, self.best_cost, np.array(parts, dtype=float))
        self.best = clone(self.current)  # which is out of date while `is_at_best`
        self.is_at_best = True
        self.is_empty = False  # whether the latest scan or draw found no move
        # A change below this is a rounding error.
        self.noise = 0.0 if isinstance(cost.soft, int) else 1e-12 * abs(cost.soft)


@stored(
    "SearchState",
    *("evaluations", "best", "best_seconds", "greedy_is_fixed"),
    *("weights", "weights_have_changed", "received", "adaptations"),
)
class SearchState(Generic[State]):
    """The counts and the best solution of a search, whose cost follows the weights."""

    def __init__(self, manager: StateManager[State], clock: Clock, runners: list[Any]) -> None:
        self.evaluations = 0
        self.runners = list({id(runner): runner for runner in runners}.values())
        self.statistics = [RunnerStatistics(runner.name) for runner in self.runners]
        self.best: Solution[State] | None = None
        self.best_seconds = 0.0
        self.greedy_is_fixed = False  # whether the greedy construction draws no random number
        self.weights = weights_of(manager)  # those under which `best` has its cost
        self.weights_have_changed = False
        self.received: list[Solution[State]] = []  # from other workers, for the solver
        self.adaptations: dict[int, Adaptation] = {}  # by the position of the runner
        self._manager = manager
        self._clock = clock

    def adopt(self, state: State) -> Solution[State]:
        """Return a copy of a newly built state with its cost, and keep that if it is the best."""
        twin = clone(state)
        if names := self._broken_view(state, twin):
            raise InputError(
                f"{names[1]} is a view of the same memory as {names[0]}, but their copies would be "
                "apart. Keep one array in the state, and make the view in a property. "
                "If they need no link, call .copy() on one."
            )
        solution = Solution(twin, self._manager.evaluate(twin))
        self.offer(solution)
        return solution

    def _broken_view(self, state: State, twin: State) -> tuple[str, str] | None:
        """Name two overlapping arrays that are the state's own, if they are apart in its `twin`."""
        if not overlapping_arrays(state, self._manager) or overlapping_arrays(twin, ()):
            return None
        other = self._manager.random_state(np.random.default_rng(0))
        return overlapping_arrays(state, [self._manager, common_objects(state, other)])

    def offer(self, solution: Solution[State], found_at: float | None = None) -> bool:
        """Keep `solution` if it beats the best one, and say whether it does."""
        self.follow_weights()
        is_best = self.best is None or solution.beats(self.best)
        if is_best:
            self.best = solution
            self.best_seconds = self._clock.elapsed() if found_at is None else found_at
        return is_best

    def follow_weights(self) -> bool:
        """Give `best` its cost under the present weights, and say whether those ever changed."""
        if (weights := weights_of(self._manager)) != self.weights:
            self.weights, self.weights_have_changed = weights, True
            if self.best is not None:
                self.best = Solution(self.best.state, self._manager.evaluate(self.best.state))
        return self.weights_have_changed

    def take_received(self) -> list[Solution[State]]:
        """Return what other workers have sent, with its cost under this search's weights."""
        received, self.received = self.received, []
        return [Solution(one.state, self._manager.evaluate(one.state)) for one in received]

    def statistics_of(self, runner: Any) -> RunnerStatistics:
        """Return the counts of `runner`, also if its solver did not list it among its parts."""
        if not any(known is runner for known in self.runners):
            self.runners.append(runner)
        if len(self.statistics) < len(self.runners):  # a resumed search has them already
            self.statistics.append(RunnerStatistics(runner.name))
        pairs = zip(self.runners, self.statistics, strict=False)
        return next(statistics for known, statistics in pairs if known is runner)

    def adaptation_of(self, runner: Any) -> Adaptation:
        """Return what the runs of `runner`, which has its statistics, have learned so far."""
        position = next(n for n, known in enumerate(self.runners) if known is runner)
        return self.adaptations.setdefault(position, Adaptation())


def weights_of(manager: StateManager[Any]) -> list[float]:
    """Return the present weight of each component."""
    return [component.weight for component in manager.components]


def set_weights(manager: StateManager[Any], weights: list[float]) -> None:
    """Give the components these weights. One that has its weight already is not touched."""
    for component, weight in zip(manager.components, weights, strict=True):
        if component.weight != weight:
            component.weight = weight
