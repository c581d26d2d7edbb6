import math
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

from easylocal import (
    CostComponent,
    HillClimbing,
    InputError,
    MultiStart,
    RandomKicker,
    Rounds,
    Search,
    Solver,
    StopReason,
    TabuSearch,
    TokenRing,
    Trace,
)
from easylocal.backend import Backend
from easylocal.parallel import coordinator
from easylocal.search.budget import Budget
from easylocal.search.solving import solve, supervise
from tests.easylocal.parallel.support import PATIENCE, group_of, running, wait_until, write_script
from tests.easylocal.tour import Reversals, Salesman, Tour, distances, salesman


def restarts(size=30):
    manager, reversals, _ = salesman(size)
    runners = [HillClimbing(reversals, max_idle=200), TabuSearch(reversals, max_idle=2)]
    return MultiStart(manager, TokenRing(manager, runners))


def facts(result):
    counts = [(runner.name, runner.runs, runner.evaluations) for runner in result.runners]
    return result.cost, list(result.state.order), result.evaluations, result.stop_reason, counts


@pytest.fixture
def threads():
    with ThreadPoolExecutor(2) as executor:
        yield {"executor": executor, "backend": "python"}


def test_workers_are_the_independent_streams_of_one_seed():
    solver = restarts()
    lone = [
        supervise(search, partial(solve, search, None))
        for n, budget in enumerate(Budget(None, each) for each in [7001, 7000, 7000])
        for search in [Search(solver, seed=5, stream=n, budget=budget, backend=Backend("python"))]
    ]
    result = solver.solve(seed=5, max_evaluations=21001, workers=3, backend="python")
    best = min(lone, key=lambda result: result.cost)
    assert len({tuple(result.state.order) for result in lone}) == 3
    assert facts(result)[:4] == (best.cost, list(best.state.order), 21001, "max_evaluations")
    assert type(result.state) is Tour
    assert sum(runner.evaluations for runner in result.runners) == 21001


def test_one_worker_on_an_executor_is_the_lone_search(threads):
    lone = restarts().solve(max_evaluations=9000, backend="python")
    assert facts(restarts().solve(max_evaluations=9000, workers=1, **threads)) == facts(lone)


@pytest.mark.parametrize("options", [{}, {"share": True}, {"target": 5300}])
def test_neither_the_place_nor_the_length_of_rounds_changes_the_result(
    options, threads, monkeypatch
):
    options = {"max_evaluations": 20_000, "seed": 1, **options}
    in_processes = restarts().solve(workers=2, backend="python", **options)
    monkeypatch.setattr(coordinator, "_LONGEST_ROUND", 0.001)
    assert facts(restarts().solve(**options, **threads)) == facts(in_processes)
    if "target" in options:
        assert in_processes.stop_reason == StopReason.TARGET
        assert in_processes.evaluations < 20_000
    else:
        assert in_processes.evaluations == 20_000


@pytest.mark.parametrize("budget", [{"max_evaluations": 4000}, {"time_limit": 1}])
def test_sharing_restarts_a_worker_that_is_behind(budget, threads):
    manager, reversals, _ = salesman(60)
    solver = TokenRing(manager, [HillClimbing(reversals, max_idle=math.inf)])
    assert solver.solve(**budget, **threads).runners[0].runs <= 2
    assert solver.solve(**budget, **threads, share=True).runners[0].runs > 2


class Adopting(Solver):
    """Kicks and climbs from its own best state, or from a better one of another worker."""

    cooperates = True

    def improve(self, search, start):
        rounds = Rounds(search, start, max_idle_rounds=1, use_budget=True)
        for _ in rounds:
            for received in search.receive():
                assert received.cost == self.manager.evaluate(received.state)
                rounds.offer(search.run(self.parts[2], received))
            rounds.offer(search.run(self.parts[1], search.run(self.parts[0], rounds.best)))
        return rounds.best


def adopting():
    manager, reversals, _ = salesman(30)
    climbs = [HillClimbing(reversals, max_idle=100) for _ in range(2)]
    return Adopting(manager, [RandomKicker(reversals), *climbs])


def test_a_solver_that_cooperates_receives_the_best_of_other_workers(threads):
    assert adopting().solve(max_evaluations=5000, backend="python").runners[2].runs == 0
    assert 10 <= adopting().solve(max_evaluations=20_000, **threads).runners[2].runs <= 20
    assert adopting().solve(time_limit=1, **threads).runners[2].runs > 0


def test_workers_that_cooperate_repeat_and_resume_their_result(threads, tmp_path):
    unbroken = facts(adopting().solve(max_evaluations=20_000, workers=2, backend="python"))
    options = {"max_evaluations": 20_000, "checkpoint": tmp_path / "run", **threads}
    for stop_at in (4000, 9000):
        stopped = adopting().solve(observers=[lambda p, n=stop_at: p.evaluations > n], **options)
        assert stopped.evaluations < 20_000
    assert facts(adopting().solve(**options)) == unbroken


@pytest.mark.parametrize("evaluations", [0, 1, 3])
def test_a_budget_smaller_than_the_workers_is_kept(evaluations, threads):
    result = restarts().solve(max_evaluations=evaluations, workers=4, **threads)
    assert result.evaluations == evaluations


def test_time_limit_target_and_observers_cover_all_workers(threads):
    trace = Trace()
    timed = restarts().solve(time_limit=0.5, observers=[trace], **threads)
    assert timed.stop_reason == StopReason.TIME_LIMIT
    assert (trace.records[-1].cost, timed.seconds >= 0.5) == (timed.cost, True)
    reached = restarts().solve(time_limit=PATIENCE, target=6000, **threads)
    assert (reached.stop_reason, reached.cost <= 6000) == (StopReason.TARGET, True)
    watched = restarts().solve(
        time_limit=PATIENCE, observers=[lambda progress: progress.evaluations > 500], **threads
    )
    assert watched.stop_reason == StopReason.OBSERVER


def test_without_a_budget_it_ends_when_all_workers_do_and_keeps_the_initial_state(threads):
    manager, reversals, _ = salesman(20)
    initial = Tour(np.arange(20))
    result = TokenRing(manager, [HillClimbing(reversals, max_idle=50)]).solve(
        initial=initial, **threads
    )
    assert result.stop_reason == StopReason.IDLE
    assert result.cost == manager.evaluate(result.state).soft < manager.evaluate(initial).soft
    assert list(initial.order) == list(range(20))


class Counting(Solver):
    """Keeps its progress in a local variable, which no checkpoint could hold."""

    def improve(self, search, start):
        for _ in range(3):
            start = search.run(self.parts[0], start)
        return start


class Owned(Salesman):
    def random_state(self, rng):
        state = super().random_state(rng)
        state.owner, state.ratio = self, complex(1, 2)
        return state


def test_processes_take_any_solver_and_any_state_that_pickles():
    manager = Owned(distances(12))
    solver = Counting(manager, [HillClimbing(Reversals(manager), max_evaluations=300)])
    result = solver.solve(workers=2, backend="python", target=0, max_evaluations=10_000)
    assert (result.runners[0].runs, result.state.ratio) == (6, complex(1, 2))
    assert result.state.owner is manager


class Failing(CostComponent):
    """Fails in the first `victims` workers to come by."""

    def __init__(self, folder, victims, fail):
        super().__init__()
        self.folder, self.victims, self.fail, self.home = folder, victims, fail, os.getpid()

    def cost(self, state):
        for number in range(self.victims if os.getpid() != self.home else 0):
            try:
                (self.folder / str(number)).touch(exist_ok=False)
            except FileExistsError:
                continue
            self.fail()
        return 0


def solve_failing(*failure):
    manager = Salesman(distances(10), Failing(*failure))
    solver = TokenRing(manager, [HillClimbing(Reversals(manager))])
    return solver.solve(workers=2, max_evaluations=200, backend="python")


def test_an_error_in_a_worker_is_raised_to_the_caller(tmp_path):
    with pytest.raises(ZeroDivisionError):
        solve_failing(tmp_path, 1, lambda: 1 / 0)


def test_the_search_outlives_one_worker_and_keeps_its_best_without_any(tmp_path_factory):
    with pytest.warns(RuntimeWarning, match="A worker has died"):
        assert (
            solve_failing(tmp_path_factory.mktemp("a"), 1, lambda: os._exit(1)).evaluations == 100
        )
    with pytest.warns(RuntimeWarning) as caught:
        result = solve_failing(tmp_path_factory.mktemp("b"), 2, lambda: os._exit(1))
    assert "All workers have died" in str(caught[-1].message)
    assert (result.stop_reason, sorted(result.state.order)) == ("interrupted", list(range(10)))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"workers": 0}, "workers is 0. Use a whole number of at least 1"),
        ({"workers": 10**6}, "this machine has"),
        ({"executor": "tcp://127.0.0.1:8786"}, "Pass a concurrent.futures.Executor"),
        ({"workers": 2, "share": "yes"}, "share is 'yes'"),
    ],
)
def test_bad_arguments_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        restarts().solve(**options)


def test_a_plug_in_that_cannot_be_sent_is_refused(threads):
    solver = restarts()
    solver.manager.lock = threading.Lock()
    with pytest.raises(InputError, match=r"the solver cannot be sent to a worker.*lock"):
        solver.solve(**threads)


COMPILED = """
manager, reversals, _ = salesman(30)
solver = MultiStart(manager, HillClimbing(reversals, max_idle=500))
results = [
    solver.solve(workers=2, max_evaluations=20_000, backend=name) for name in ("compiled", "python")
]
assert all(type(result.state) is Tour for result in results)
print(*(f"{result.backend} {result.cost}" for result in results))
"""


def test_the_classes_of_a_script_are_compiled_once(tmp_path):
    cache = tmp_path / "cache"
    script = write_script(tmp_path, COMPILED)
    with running(script, cwd=tmp_path, EASYLOCAL_CACHE_DIR=str(cache)) as process:
        out, err = process.communicate(timeout=2 * PATIENCE)
    assert err == ""
    first, cost, second, same = out.split()
    assert (first, second, cost) == ("compiled", "python", same)
    assert len(list(cache.iterdir())) == 1


ENDLESS = """
from pathlib import Path
manager, reversals, _ = salesman(30)
result = MultiStart(manager, HillClimbing(reversals)).solve(
    workers=2,
    time_limit=1000,
    backend="python",
    observers=[lambda progress: Path("searching").touch() if progress.evaluations else None],
)
print(result.stop_reason, result.cost == manager.evaluate(result.state).soft)
"""


@pytest.mark.parametrize("how", ["ctrl-c", "kill"])
def test_no_process_is_left_behind(how, tmp_path):
    with running(write_script(tmp_path, ENDLESS), cwd=tmp_path) as process:
        wait_until((tmp_path / "searching").exists)
        assert len(group_of(process)) >= 3
        if how == "kill":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGINT)
            assert process.communicate(timeout=PATIENCE) == ("interrupted True\n", "")
        wait_until(lambda: not group_of(process))


class Remembering(Reversals):
    """Its `prepare` changes scratch that the first move puts back as the constructor left it."""

    def __init__(self, manager):
        super().__init__(manager)
        self.is_fresh = np.zeros(1, bool)

    def prepare(self, state, rng):
        self.is_fresh[0] = True

    def random_move(self, state, rng):
        rng.random(int(self.is_fresh[0]))
        self.is_fresh[0] = False
        return super().random_move(state, rng)


def test_what_an_explorer_remembers_travels_with_the_round(threads):
    manager = Salesman(distances(40))
    solver = TokenRing(manager, [HillClimbing(Remembering(manager))])
    options = {"max_evaluations": 600, "target": 0}
    lone = solver.solve(backend="python", **options)
    assert facts(solver.solve(workers=1, **options, **threads)) == facts(lone)
