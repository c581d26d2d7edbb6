import math

import numpy as np
import pytest

from easylocal import (
    Deadline,
    InputError,
    SimulatedAnnealing,
    SteepestDescent,
    TokenRing,
    run_alone,
)
from easylocal.backend import Backend, Clock
from tests.easylocal.line import Height, Line, Point, Steps, recorded


class Scaled(Steps):
    def cost_scale(self, state):
        return 50


def temperatures(steps, explorer=Steps, **options):
    seen = []

    class Watched(SimulatedAnnealing):
        def step(self, run):
            super().step(run)
            seen.append(self._temperature / self._cooling)

    manager = Line([0, 1, 2])
    runner = Watched(explorer(manager), hard_weight=1, max_idle=None, **options)
    TokenRing(manager, [runner]).solve(max_evaluations=steps, backend="python")
    return seen


def test_each_cycle_is_longer_by_the_growth():
    seen = temperatures(7, start_temperature=16, final_temperature=1, cycle=2, growth=2)
    assert seen == pytest.approx([16, 4, 16, 8, 4, 2, 16])


def test_relative_temperatures_are_multiples_of_the_scale_of_the_explorer():
    options = {"start_temperature": 4, "final_temperature": 1, "cycle": 2, "relative": True}
    assert temperatures(3, Scaled, **options) == pytest.approx([200, 100, 200])


@pytest.mark.parametrize(("hard_weight", "visited"), [(1, {0, 1, 2}), (math.inf, {0, 1})])
def test_an_infinite_hard_weight_never_trades_a_violation(hard_weight, visited):
    manager = Line([0, 1, -(10**12)], Height([0, 0, 1], hard=True))
    runner = recorded(SimulatedAnnealing)(
        Steps(manager), start_temperature=100, hard_weight=hard_weight, max_idle=50
    )
    TokenRing(manager, [runner]).solve(backend="python")
    assert {0, *runner.path} == visited


@pytest.mark.parametrize(
    ("options", "message"), [({"relative": True}, "cost_scale"), ({"growth": 0.9}, "growth")]
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        SimulatedAnnealing(Steps(Line([0, 1])), **options)


@pytest.mark.parametrize(("seconds", "reached"), [(math.inf, 2), (0, 0)])
def test_a_runner_can_run_alone_until_a_deadline(seconds, reached):
    descent = SteepestDescent(Steps(Line([5, 4, 3, 4, 0])))
    with Backend("python").active():
        state = run_alone(descent, Point(0), np.random.default_rng(0), Deadline(Clock(), seconds))
    assert state.at == reached
