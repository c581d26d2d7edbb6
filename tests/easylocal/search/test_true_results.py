"""A result is the cost of its state, whatever solvers and other threads do meanwhile."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from easylocal import CostError, HillClimbing, InputError, Rounds, Solution, Solver, TokenRing
from easylocal.search import exclusive
from tests.easylocal.bits import Bits, Count, Flips, Manager, descent
from tests.easylocal.tour import salesman


class Zeros(Count):
    def cost(self, state):
        return 13 - state.x.sum()


def solver_of(improve, manager=None):
    manager = manager or Manager([Count()])
    return type("Own", (Solver,), {"improve": improve})(manager, descent(manager).parts)


@pytest.mark.parametrize("workers", [1, 2])
def test_the_best_state_follows_a_weight_that_changes(workers):
    def improve(self, search, start):
        rounds = Rounds(search, start, max_rounds=2)
        for number in rounds:
            self.manager.components[1].weight = 5 * number
            rounds.offer(search.run(self.parts[0], rounds.best))
        assert rounds.best.cost.soft == 17
        return rounds.best

    manager = Manager([Count(), Zeros(weight=3)])
    result = solver_of(improve, manager).solve(backend="python", workers=workers)
    assert result.state.x.all()
    assert result.cost == manager.evaluate(result.state).soft == (17 if workers == 1 else 15)


def test_a_weight_that_changes_within_a_run_is_named():
    manager, reversals, _ = salesman(30)

    def reweigh(progress):
        manager.components[0].weight += progress.runner != "start"

    solver = TokenRing(manager, [HillClimbing(reversals, max_idle=None)])
    with pytest.raises(CostError, match=r"weight changed from 1 to \d+ within a run"):
        solver.solve(backend="python", time_limit=0.3, observers=[reweigh])


def test_a_solvers_own_word_on_a_cost_is_not_taken():
    def improve(self, search, start):
        found = search.run(self.parts[0], start)
        return Solution(start.state, found.cost._replace(soft=-1))

    result = solver_of(improve).solve(backend="python")
    assert result.cost == result.state.x.sum() == 0


def test_a_submitted_state_is_copied_counted_reported_and_meets_the_target():
    def improve(self, search, start):
        state = Bits(np.ones(12, int))
        for number in Rounds(search, start):
            state.x[number] = 0
            assert search.submit(state).cost.soft == 11 - number
        state.x[:] = 1
        return start

    seen = []
    result = solver_of(improve).solve(target=2, observers=[seen.append])
    assert (result.cost, result.state.x.sum(), result.evaluations) == (2, 2, 10)
    assert (result.stop_reason, seen[-1].runner, seen[-1].cost) == ("target", "submit", 2)
    assert solver_of(improve).solve(max_evaluations=4).evaluations == 4


@pytest.mark.parametrize("options", [{"backend": "python"}, {}, {"workers": 2}])
def test_an_observer_gets_a_copy_of_the_best_state(options):
    manager, reversals, _ = salesman(200)
    seen, unread = [], []

    def look(progress):
        seen.append((manager.evaluate(progress.state).soft, progress.cost))
        progress.state.order[:] = 0

    solver = TokenRing(manager, [HillClimbing(reversals, max_idle=None)])
    result = solver.solve(time_limit=0.3, observers=[look], **options)
    assert len(seen) > 2
    assert all(true == pytest.approx(reported) for true, reported in seen)
    assert sorted(result.state.order) == list(range(200))
    solver.solve(max_evaluations=1, backend="python", observers=[unread.append])
    with pytest.raises(InputError, match="within on_progress"):
        _ = unread[0].state


class Remembering(Flips):
    """Keeps working memory, which a second search would overwrite."""

    def prepare(self, state, rng):
        self.order = rng.permutation(12)

    def random_move(self, state, rng):
        return self.order[rng.integers(6)]


def test_two_threads_get_from_one_solver_what_each_gets_alone():
    manager = Manager([Count()])
    solver = TokenRing(manager, [HillClimbing(Remembering(manager), max_idle=None)])

    def solve(seed):
        return solver.solve(seed=seed, max_evaluations=5000, backend="python").state.x.tolist()

    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(solve, range(4))) == list(map(solve, range(4)))


def test_a_thread_that_a_search_waits_for_is_refused(monkeypatch):
    monkeypatch.setattr(exclusive, "_PATIENCE_SECONDS", 0.05)
    solver = descent()

    def wait_for_another(progress):
        assert solver.solve(backend="python").cost == 0  # its own thread may
        assert threading.current_thread() is threading.main_thread()
        with ThreadPoolExecutor(1) as other:
            other.submit(solver.solve).result()

    with pytest.raises(InputError, match="Another thread is searching with this Manager"):
        solver.solve(backend="python", observers=[wait_for_another])
