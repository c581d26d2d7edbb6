"""Driving one runner in short slices, between which Python has its turn."""

import copy
import math
from typing import Any, Generic, TypeVar

import numpy as np

from easylocal.arguments import NEVER
from easylocal.backend import Backend
from easylocal.backend.program import is_framework
from easylocal.errors import CompileError
from easylocal.model.state_manager import component_cost, weigh
from easylocal.objects import clone
from easylocal.search.adaptation import Adaptation
from easylocal.search.audit import Auditor
from easylocal.search.deadline import Deadline
from easylocal.search.neighborhoods import members_of
from easylocal.search.penalized_run import PenalizedRun, Steered
from easylocal.search.penalties import PenaltyRule
from easylocal.search.protocols import RunnerLike
from easylocal.search.result import Solution
from easylocal.search.run import NoMoveError, NotANumberError, Run, take_steps

__all__ = ["Driver"]

State = TypeVar("State")

SLICE_SECONDS = 0.05
_QUICK_CROSSING = SLICE_SECONDS / 10
_MOST_LONGER = 20  # times a slice, which makes a second of search


class Driver(Generic[State]):
    """One run of a copy of `runner` on `state`, which it may change.

    The run goes on with the `adaptation` of earlier ones. With a `rule`, it is under penalties.
    """

    def __init__(
        self,
        runner: RunnerLike,
        state: State,
        backend: Backend,
        rng: np.random.Generator,
        deadline: Deadline,
        adaptation: Adaptation | None = None,
        rule: PenaltyRule | None = None,
    ) -> None:
        explorer = runner.explorer
        components = explorer.manager.components
        parts = [component_cost(component, state) for component in components]
        cost = weigh(components, parts)
        self.adaptation = adaptation or Adaptation()
        start = state, cost, parts, rng, deadline, self.adaptation
        self.run: Run[State, Any] = (
            Run(explorer, *start) if rule is None else PenalizedRun(runner, *start, rule)
        )
        self.runner = copy.copy(runner)  # so that what it remembers lasts for this run only
        for name, value in vars(runner).items():
            if isinstance(value, np.ndarray | list | dict | set):
                setattr(self.runner, name, copy.copy(value))
        self.runner.setup(self.run)
        self._stepper = self.runner if rule is None else Steered(self.runner)
        self._original = runner
        self._clock = backend.clock
        self._kernel = backend.kernel(take_steps, user=id(runner), name=runner.name)
        self._auditor = Auditor(explorer, self.run, parts)
        self._slices = 0
        if self.run.is_exact:
            self._kernel.fall_back(
                CompileError(
                    f"A cost of {max(cost, key=abs)} would overflow the 53 bits in "
                    f"which compiled code sums ({type(explorer.manager).__name__}). Scale it down."
                )
            )

    @property
    def is_compiled(self) -> bool:
        """Whether the latest slice ran as machine code."""
        return self._kernel.is_compiled and not self._kernel.is_behind

    def compile(self, *, is_guess: bool = False) -> None:
        """Load the runner's machine code or have it compiled, and take no step.

        If the state `is_guess`, and not one of the search, only start the work in the background.
        """
        (self._kernel.prefetch if is_guess else self._kernel.bind)(self._stepper, self.run)
        self._kernel.release()

    def set_limits(self, evaluations_left: int = NEVER, goal: float = -math.inf) -> None:
        """Combine the runner's own limits with the evaluations and the `goal` of the search."""
        run, runner = self.run, self.runner
        own = NEVER if runner.max_evaluations is None else runner.max_evaluations
        run.limits.set_for(
            run,
            max_evaluations=min(own, run.evaluations + evaluations_left),
            max_idle=NEVER if runner.max_idle is None else runner.max_idle,
            goal=goal if run.is_exact else float(goal),
        )
        # A hand-written random_move often cannot cope with a neighborhood that has no move.
        draws = any(not is_framework(type(one).random_move) for one in members_of(runner.explorer))
        if draws and runner.explorer.can_scan and runner.explorer.first_move(run.state) is None:
            run.limits.stop_as_empty(run)

    def advance(self, evaluations: int = NEVER, until: float = math.inf) -> None:
        """Run one slice, which ends early after so many `evaluations` or at the time `until`."""
        run = self.run
        # A large state takes long to cross to machine code and back, so it does so less often.
        crossing = self._kernel.crossing_seconds if self._slices else 0.0
        longer = min(crossing / _QUICK_CROSSING, _MOST_LONGER * (1 + crossing))
        seconds = min(SLICE_SECONDS * max(longer, 1), until - self._clock.elapsed())
        run.limits.start_slice(run, evaluations, seconds)
        try:
            self._kernel(self._stepper, run)
        except NoMoveError:
            run.limits.stop_as_empty(run)
        except NotANumberError:
            raise self._auditor.not_a_number(run.current) from None
        if run.stopped:
            self._kernel.release()
        # A wrong delta can keep a descent going for ever, so do not wait for the end.
        self._slices += 1
        if self._slices.bit_count() == 1 and not run.stopped:
            self._auditor.audit(run.current)

    def best(self) -> Solution[State]:
        """Return the best state of the run so far, with its recomputed cost."""
        run = self.run
        at = run.current if run.is_at_best else run.best
        state = at.state if run.stopped else clone(at.state)
        return Solution(state, self._auditor.audit(at) if run.moves_made else run.first_cost)

    def last(self) -> Solution[State]:
        """Return the state that the run ended in, with its recomputed cost."""
        return Solution(self.run.state, self._auditor.audit(self.run.current))

    def runner_memory(self) -> dict[str, Any]:
        """Return the attributes that the runner has gained or changed in this run."""
        first = vars(self._original)
        return {k: v for k, v in vars(self.runner).items() if k not in first or first[k] is not v}
