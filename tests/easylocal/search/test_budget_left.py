import math

import numpy as np
import pytest

from easylocal import HillClimbing, Runner, TokenRing, compiled, current_deadline
from tests.easylocal.line import Line, Point, Steps


class Reader(Runner):
    """Takes three steps, and notes in a shared array what was left before each."""

    def step(self, run):
        self.explorer.seen[run.steps] = run.evaluations_left, run.seconds_left
        run.price(run.random_move())
        if run.steps == 2:
            run.stop()


@pytest.mark.parametrize("backend", ["python", "compiled"])
def test_a_runner_reads_what_is_left_of_the_budget(backend):
    def last_run(own=None, **budget):
        explorer = Steps(Line([1, 1, 1]))
        explorer.seen = np.zeros((3, 2))
        runners = [Reader(explorer), Reader(explorer, max_evaluations=own)]
        TokenRing(explorer.manager, runners, max_rounds=1).solve(backend=backend, **budget)
        return explorer.seen.T.tolist()

    assert last_run() == [[math.inf] * 3] * 2
    assert last_run(max_evaluations=100)[0] == [97, 96, 95]
    evaluations, seconds = last_run(own=10, time_limit=1000)
    assert evaluations == [10, 9, 8]
    assert 0 < seconds[2] <= seconds[0] < 1000


@compiled
def sees_the_clock_run(deadline):
    before = deadline.remaining()
    return any(deadline.remaining() < before for _ in range(1_000_000))


def test_the_first_call_of_a_compiled_function_sees_its_deadline_come_nearer():
    class Built(Line):
        def greedy_state(self, rng):
            return Point(int(sees_the_clock_run(current_deadline())))

    solver = TokenRing(manager := Built([1, 1]), [HillClimbing(Steps(manager), max_evaluations=0)])
    assert solver.solve(time_limit=1000, backend="compiled").state.at == 1
