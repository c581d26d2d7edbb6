"""Running one runner inside a construction."""

from typing import Any, TypeVar

import numpy as np

from easylocal.backend.engine import current_backend
from easylocal.runners.runner import Runner
from easylocal.search.deadline import Deadline, current_deadline
from easylocal.search.driver import Driver

__all__ = ["run_alone"]

State = TypeVar("State")


def run_alone(
    runner: Runner[State, Any],
    state: State,
    rng: np.random.Generator,
    deadline: Deadline | None = None,
) -> State:
    """Run `runner` from `state`, which it may change, and return its best state.

    This is for a `greedy_state` that ends in a local search. It uses the back end and the deadline
    of the search that is going on, but none of its evaluations.
    """
    deadline = deadline or current_deadline()
    if deadline.passed():
        return state
    runner.explorer.prepare(state, rng)
    backend = current_backend()
    with backend.active():
        driver = Driver(runner, state, backend, rng, deadline)
        driver.set_limits()
        while not driver.run.stopped and not deadline.passed():
            driver.advance()
    return driver.best().state
