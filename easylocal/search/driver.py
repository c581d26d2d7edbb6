"""Driving one runner in short slices, between which Python has its turn."""

import copy
import math
from typing import Any, Generic, TypeVar

import numpy as np

from easylocal.arguments import NEVER
from easylocal.backend import Backend
from easylocal.backend.objects import clone
from easylocal.errors import CompileError
from easylocal.model import overrides
from easylocal.model.state_manager import component_cost, weigh
from easylocal.search.audit import Auditor
from easylocal.search.budget import Deadline, StopReason
from easylocal.search.neighborhoods import members_of
from easylocal.search.protocols import RunnerLike
from easylocal.search.result import Solution
from easylocal.search.run import NoMoveError, NotANumberError, Run, advance

__all__ = ["Driver"]

State = TypeVar("State")

SLICE_SECONDS = 0.05
_QUICK_CROSSING = SLICE_SECONDS / 10
_MOST_LONGER = 20  # times a slice, which makes a second of search


class Driver(Generic[State]):
    """One run of `runner` on `state`, which it may change."""

    def __init__(
        self,
        runner: RunnerLike,
        state: State,
        backend: Backend,
        rng: np.random.Generator,
        deadline: Deadline,
    ) -> None:
        explorer = runner.explorer
        components = explorer.manager.components
        first_parts = [component_cost(component, state) for component in components]
        self.first_cost = weigh(components, first_parts)
        self.run: Run[State, Any] = Run(
            explorer, state, self.first_cost, first_parts, rng, deadline
        )
        self._original = runner
        self.runner = copy.copy(runner)  # so that what it remembers lasts for this run only
        for name, value in vars(runner).items():
            if isinstance(value, np.ndarray | list | dict | set):
                setattr(self.runner, name, copy.copy(value))
        self.runner.setup(self.run)
        self._backend = backend
        self._kernel = backend.kernel(advance, user=id(runner))
        self._auditor = Auditor(explorer, self.run, first_parts)
        self._slices = 0
        if self.run._is_exact:
            self._kernel.fall_back(
                CompileError(
                    f"A cost of {max(self.first_cost, key=abs)} would overflow the 53 bits in "
                    f"which compiled code sums ({type(explorer.manager).__name__}). Scale it down."
                )
            )

    def limit(self, evaluations_left: int, goal: float) -> None:
        """Set what the search can spare from now on, and the cost at which it is content."""
        run, runner = self.run, self.runner
        own = NEVER if runner.max_evaluations is None else runner.max_evaluations
        run._max_evaluations = min(own, run.evaluations + evaluations_left)
        run._max_idle = NEVER if runner.max_idle is None else runner.max_idle
        run._goal = goal if run._is_exact else float(goal)
        run._stopped = run.evaluations >= run._max_evaluations or run.idle >= run._max_idle
        run._stopped |= run.best_cost <= (0, goal)  # `prepare` may have reached it
        # A hand-written random_move often cannot cope with a neighborhood that has no move.
        if any(overrides(member, "random_move") for member in members_of(runner.explorer)):
            run._is_empty = runner.explorer.first_move(run.state) is None
            run._stopped |= run._is_empty

    def memory(self) -> dict[str, Any]:
        """Return the attributes that the runner has gained or changed in this run."""
        first = vars(self._original)
        return {k: v for k, v in vars(self.runner).items() if k not in first or first[k] is not v}

    @property
    def is_compiled(self) -> bool:
        return self._kernel.is_compiled

    def compile(self) -> None:
        """Compile or load the runner now, and take no step."""
        self._kernel.bind(self.runner, self.run)

    def advance(self, pause_after: int = NEVER, until: float = math.inf) -> None:
        """Run one slice, which also ends with the step that reaches `pause_after` evaluations."""
        run = self.run
        # A large state takes long to cross to machine code and back, so it does so less often.
        crossing = self._kernel.crossing_seconds if self._slices else 0.0
        longer = min(crossing / _QUICK_CROSSING, _MOST_LONGER * (1 + crossing))
        run._slice_end = min(self._backend.clock.elapsed() + SLICE_SECONDS * max(longer, 1), until)
        run._pause_at = run.evaluations + pause_after
        run._next_look, run._slice_over = run.evaluations + 1, False
        try:
            self._kernel(self.runner, run)
        except NoMoveError:
            run._is_empty = run._stopped = True
        except NotANumberError:
            raise self._auditor.not_a_number(run._current) from None
        # A wrong delta can keep a descent going for ever, so do not wait for the end.
        self._slices += 1
        if self._slices.bit_count() == 1 and not run.stopped:
            self._auditor.audit(run._current)

    def best(self) -> Solution[State]:
        """Return the best state of the run so far, with its recomputed cost."""
        run = self.run
        at = run._current if run._at_best else run._best
        state = at.state if run.stopped else clone(at.state)
        return Solution(state, self._auditor.audit(at) if run.moves_made else self.first_cost)

    def last(self) -> Solution[State]:
        """Return the state that the run ended in, with its recomputed cost."""
        return Solution(self.run.state, self._auditor.audit(self.run._current))

    def stop_reason(self) -> StopReason:
        """Return why the run ended, unless the whole search did."""
        run = self.run
        if run._is_empty:
            return StopReason.EMPTY_NEIGHBORHOOD
        if run._converged:
            return self.runner.stop_reason
        return StopReason.IDLE if run.idle >= run._max_idle else StopReason.MAX_EVALUATIONS
