import os
import signal

import numpy as np
import pytest

from easylocal import (
    HillClimbing,
    InputError,
    MultiStart,
    Runner,
    SteepestDescent,
    TabuSearch,
    TokenRing,
    current_deadline,
)
from easylocal.search import driver
from tests.easylocal.line import Go, Line, Point, Steps
from tests.easylocal.tour import Tour, salesman


def scripted(manager, log, name, *scripts):
    """Return a runner that visits the points of one script in each run, and logs its start."""
    remaining = iter(scripts)

    class Scripted(Runner):
        def step(self, run):
            log.append((name, run.state.at))
            for point in next(remaining, ()):
                run.apply(Go(point), run.price(Go(point)))
            run.stop()

    return Scripted(Steps(manager))


def test_the_token_passes_the_best_state_until_a_lap_is_idle():
    manager, log = Line([9, 7, 8, 5, 6]), []
    a = scripted(manager, log, "a", [1, 2], [3, 4], [4])
    b = scripted(manager, log, "b", [0], [4])
    result = TokenRing(manager, [a, b]).solve(backend="python")
    assert log == [("a", 0), ("b", 1), ("a", 1), ("b", 3), ("a", 3), ("b", 3)]
    assert (result.cost, result.stop_reason) == (5, "idle")
    assert [runner.improvements for runner in result.runners] == [2, 0]


def test_more_idle_laps_can_be_allowed():
    manager, log = Line([9, 7]), []
    ring = TokenRing(manager, [scripted(manager, log, "a", [0], [0], [1])], max_idle_rounds=3)
    assert ring.solve(backend="python").cost == 7


@pytest.mark.parametrize("backend", ["python", "compiled"])
def test_restarts_spend_exactly_the_budget(backend):
    manager, reversals, _ = salesman()
    solver = MultiStart(manager, TokenRing(manager, [TabuSearch(reversals, max_idle=2)]))
    result = solver.solve(max_evaluations=7001, backend=backend)
    assert (result.evaluations, result.stop_reason) == (7001, "max_evaluations")
    assert result.runners[0].runs > 5
    assert result.cost == manager.evaluate(result.state).soft


def test_a_nested_solver_keeps_to_its_own_budget():
    manager, reversals, _ = salesman()
    inner = MultiStart(manager, HillClimbing(reversals, max_idle=30), max_evaluations=500)
    assert TokenRing(manager, [inner], max_rounds=1).solve(backend="python").evaluations == 500


def test_restarts_do_not_repeat_a_fixed_greedy_state():
    class Fixed(Line):
        def greedy_state(self, rng):
            return Point(0)

        def random_state(self, rng):
            return Point(int(rng.integers(3)))

    manager = Fixed([1, 2, 0])
    assert MultiStart(manager, SteepestDescent(Steps(manager))).solve(backend="python").cost == 0


def test_a_target_and_a_lower_bound_stop_at_once():
    class Bounded(Line):
        def lower_bound(self):
            return 1

    manager = Bounded([4, 3, 2, 1, 0])
    solver = MultiStart(manager, SteepestDescent(Steps(manager)))
    found = [solver.solve(backend="python", target=target) for target in (5, 3, None)]
    assert [(r.cost, r.evaluations, r.stop_reason) for r in found] == [
        (4, 0, "target"),
        (3, 1, "target"),
        (1, 5, "lower_bound"),
    ]


def test_slicing_does_not_change_the_trajectory(monkeypatch):
    manager, reversals, _ = salesman(30)
    solver = TokenRing(manager, [TabuSearch(reversals)])
    whole, slices = solver.solve(max_evaluations=100_000), []
    monkeypatch.setattr(driver, "SLICE_SECONDS", 0)
    sliced = solver.solve(max_evaluations=100_000, observers=[slices.append])
    assert len(slices) > 100
    assert sliced.state.order.tolist() == whole.state.order.tolist()


class Endless(Steps):
    def moves(self, state):
        while True:
            yield Go(1)


@pytest.mark.parametrize("backend", ["python", "compiled"])
def test_the_time_limit_and_ctrl_c_end_an_endless_scan(backend):
    manager = Line([1, 0])
    solver = TokenRing(manager, [SteepestDescent(Endless(manager))])
    result = solver.solve(time_limit=0.1, backend=backend)
    assert (result.stop_reason, result.cost) == ("time_limit", 0)

    previous = signal.signal(signal.SIGALRM, lambda *_: os.kill(os.getpid(), signal.SIGINT))
    signal.setitimer(signal.ITIMER_REAL, 0.5)
    try:
        assert solver.solve(backend=backend).stop_reason == "interrupted"
    finally:
        signal.signal(signal.SIGALRM, previous)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_long_construction_sees_the_deadline():
    class Patient(Line):
        def greedy_state(self, rng):
            half = current_deadline().share(0.5)
            while not half.passed():
                pass
            return Point(1)

    result = TokenRing(Patient([1, 0]), []).solve(time_limit=0.1, backend="python")
    assert result.cost == 0
    assert result.seconds_to_best >= 0.045


def test_solve_starts_afresh_and_leaves_the_initial_state_alone():
    manager, reversals, _ = salesman()
    initial = Tour(np.arange(12))
    first, other = (TokenRing(manager, [TabuSearch(reversals, max_idle=9)]) for _ in range(2))
    found = [solver.solve(initial=initial, seed=4) for solver in (first, other, first)]
    assert len({(tuple(result.state.order), result.evaluations) for result in found}) == 1
    assert initial.order.tolist() == list(range(12))
    assert first.solve(initial=found[0].state, max_evaluations=99).cost <= found[0].cost


@pytest.mark.parametrize(
    "options",
    [
        {"seed": -1},
        {"time_limit": -1},
        {"max_evaluations": 0.5},
        {"target": np.nan},
        {"backend": "c"},
    ],
)
def test_a_bad_argument_is_named(options):
    with pytest.raises(InputError, match=f"{next(iter(options))} is"):
        TokenRing(Line([0]), []).solve(**options)


def test_parts_of_another_manager_are_refused():
    with pytest.raises(InputError, match="different StateManagers"):
        TokenRing(Line([0]), [HillClimbing(Steps(Line([0])))])
