import json
import shutil
import signal
import subprocess
import sys
import time
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from easylocal import (
    HillClimbing,
    InputError,
    MultiStart,
    Rounds,
    SimulatedAnnealing,
    Solver,
    SteepestDescent,
    TabuSearch,
    TokenRing,
    find_problem,
)
from easylocal.backend import Backend
from easylocal.objects.fingerprint import fingerprint
from easylocal.persistence import version1
from easylocal.persistence.replay import ReplayLog
from easylocal.persistence.saving import Restorer, save
from easylocal.search import Search, Solution
from easylocal.search.budget import Budget
from easylocal.search.hooks import Hook
from easylocal.search.solving import solve, supervise
from tests.easylocal.bits import Bits, Count, Manager, descent
from tests.easylocal.tour import Reversals, Reverse, Tour, salesman

ROOT = Path(__file__).parents[3]


class Circling(Reversals):
    """Remembers where it was, outside the state."""

    def __init__(self, *args):
        super().__init__(*args)
        self.turn = 0

    def random_move(self, state, rng):
        self.turn = (self.turn + 1) % (len(state.order) - 3)
        return Reverse(self.turn, rng.integers(self.turn + 2, len(state.order) - 1))


class Dice(Solver):
    """Keeps its progress in local variables, and draws random numbers of its own."""

    def improve(self, search, start):
        best = start
        while not search.stopped:
            found = search.run(self.parts[search.rng.integers(2)], search.new_solution("random"))
            best = found if found.beats(best) else best
        return best


class Reweighing(Solver):
    """Raises a weight in each round, and submits states of its own."""

    def improve(self, search, start):
        rounds = Rounds(search, start)
        for _ in rounds:
            self.manager.components[0].weight += 1
            shuffled = search.submit(Tour(search.rng.permutation(rounds.best.state.order)))
            rounds.offer(search.run(self.parts[0], shuffled))
        return rounds.best


class Noting(Solver):
    """Changes a list among its notes in place."""

    def improve(self, search, start):
        rounds = Rounds(search, start)
        rounds.notes["seen"] = []
        for number in rounds:
            rounds.notes["seen"].append(number)
            begin = search.new_solution("random") if len(rounds.notes["seen"]) % 2 else rounds.best
            rounds.offer(search.run(self.parts[0], begin))
        return rounds.best


class Queueing(Reversals):
    """Makes each move a few draws after it has drawn it."""

    def __init__(self, *args):
        super().__init__(*args)
        self.queue = deque([Reverse(1, 5)] * 3)

    def random_move(self, state, rng):
        self.queue.append(super().random_move(state, rng))
        return self.queue.popleft()


def noting():
    manager, reversals, _ = salesman(14)
    return Noting(manager, [HillClimbing(reversals, max_idle=50)])


def queueing():
    manager, reversals, _ = salesman(14, 0, Queueing)
    return MultiStart(manager, HillClimbing(reversals, max_idle=50))


def reweighing():
    manager, reversals, _ = salesman(14)
    return Reweighing(manager, [SteepestDescent(reversals)])


def nested(seed=0, tenure=(2, 6)):
    manager, reversals, swaps = salesman(14, seed, Circling)
    inner = TokenRing(manager, [SteepestDescent(reversals)], max_evaluations=150)
    runners = [
        SimulatedAnnealing(reversals, cycle=150),
        TabuSearch(reversals | swaps, tenure=tenure, max_idle=3),
        inner,
    ]
    return MultiStart(manager, TokenRing(manager, runners))


def hand_written():
    manager, reversals, _ = salesman(14)
    return Dice(manager, [HillClimbing(reversals, max_idle=50), TabuSearch(reversals, max_idle=4)])


def outcome(result):
    counts = [(r.runs, r.steps, r.evaluations, r.moves_made) for r in result.runners]
    return fingerprint(result.state), result.cost, result.evaluations, counts


class SavingOften(Hook):
    def __init__(self, search, every):
        self.search, self.every, self.saved = search, every, []

    def at_safe_point(self):
        self.saved.append(save(self.search))
        self.pause_at_evaluations = self.search.evaluations + self.every


def shift_design(solver):
    problem = find_problem("msd")
    return lambda: problem.solver(problem.instance(ROOT / "examples" / "table1.toml"), solver)


@pytest.mark.parametrize(
    ("build", "evaluations"),
    [
        (nested, 5000),
        (hand_written, 5000),
        (reweighing, 5000),
        (noting, 2000),
        (queueing, 2000),
        (shift_design("default"), 1000),
        (shift_design("paper"), 3000),
    ],
)
def test_a_search_resumes_exactly_from_every_moment(build, evaluations):
    def run(begin):
        budget = Budget(max_evaluations=evaluations)
        search = Search(build(), seed=3, budget=budget, backend=Backend("python"))
        begin(search)
        return outcome(supervise(search, lambda: solve(search, None))), search.hook

    def save_often(search):
        search.log = ReplayLog(search.manager, search.rng)
        search.hook = SavingOften(search, every=evaluations // 13)

    unbroken, _ = run(lambda search: None)
    watched, hook = run(save_often)
    assert watched == unbroken
    assert {saved["run"] is None for saved in hook.saved} == {True, False}
    for saved in hook.saved[:: len(hook.saved) // 12 | 1]:
        assert run(lambda search, saved=saved: Restorer(search, saved).resume())[0] == unbroken


SCRIPT = """
import json, sys
from easylocal import MultiStart, TabuSearch
from tests.easylocal.tour import salesman

manager, reversals, _ = salesman(150)
solver = MultiStart(manager, TabuSearch(reversals, max_idle=300))
seen = []
result = solver.solve(
    seed=1, max_evaluations=150_000_000, checkpoint=sys.argv[1] or None, observers=[seen.append]
)
print(json.dumps([result.state.order.tolist(), result.cost, seen[0].evaluations]))
"""


def test_a_killed_run_resumes_to_the_identical_result(tmp_path):
    def start(checkpoint):
        command = [sys.executable, "-c", SCRIPT, str(checkpoint)]
        return subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE)

    def saved_evaluations():
        with np.load(file) as archive:
            return json.loads(archive["header"].tobytes())["statistics"][0]["evaluations"]

    file = tmp_path / "run.checkpoint"
    with start(file) as victim:
        while victim.poll() is None and not (file.exists() and saved_evaluations()):
            time.sleep(0.01)
        victim.kill()
    assert victim.returncode == -signal.SIGKILL
    *resumed, resumed_at = json.loads(start(file).communicate()[0])
    *unbroken, began_at = json.loads(start("").communicate()[0])
    assert resumed == unbroken
    assert began_at == 0 < resumed_at


def test_a_run_that_an_observer_stopped_resumes_on_the_other_back_end(tmp_path):
    manager, reversals, _ = salesman(60)
    solver = MultiStart(manager, TabuSearch(reversals, max_idle=20))
    options = {"max_evaluations": 300_000, "checkpoint": tmp_path / "run"}
    stopped = solver.solve(backend="python", observers=[lambda p: p.evaluations > 9000], **options)
    assert stopped.stop_reason == "observer"
    resumed = solver.solve(backend="compiled", **options)
    assert outcome(resumed) == outcome(solver.solve(max_evaluations=300_000))


@pytest.mark.parametrize(
    ("solver", "options", "what"),
    [
        (nested(seed=1), {}, "instance"),
        (nested(tenure=(2, 7)), {}, "solver"),
        (nested(), {"seed": 1}, "seed"),
        (nested(), {"initial": Tour(np.arange(14))}, "initial state"),
    ],
)
def test_a_checkpoint_of_another_search_is_refused_and_kept(tmp_path, solver, options, what):
    common = {"max_evaluations": 300, "backend": "python", "checkpoint": tmp_path / "run"}
    nested().solve(**common)
    saved = (tmp_path / "run").read_bytes()
    with pytest.raises(InputError, match=f"checkpoint of another {what}"):
        solver.solve(**common, **options)
    assert (tmp_path / "run").read_bytes() == saved


@pytest.mark.parametrize("spoil", [lambda b: b[: len(b) // 2], lambda b: b"some notes"])
def test_a_damaged_checkpoint_is_refused(tmp_path, spoil):
    file = tmp_path / "run"
    nested().solve(max_evaluations=300, backend="python", checkpoint=file)
    file.write_bytes(spoil(file.read_bytes()))
    with pytest.raises(InputError, match="damaged"):
        nested().solve(max_evaluations=300, backend="python", checkpoint=file)


def test_a_missing_folder_is_refused_before_the_search(tmp_path):
    with pytest.raises(InputError, match="another folder"):
        nested().solve(checkpoint=tmp_path / "missing" / "run")


def test_a_checkpoint_that_cannot_be_written_any_more_ends_the_search(tmp_path):
    folder = tmp_path / "folder"
    folder.mkdir()

    def remove(progress):
        if progress.evaluations:
            shutil.rmtree(folder, ignore_errors=True)

    with pytest.warns(RuntimeWarning, match="cannot write the checkpoint"):
        result = nested().solve(
            time_limit=60, backend="python", checkpoint=folder / "run", observers=[remove]
        )
    assert (result.stop_reason, sorted(result.state.order)) == ("interrupted", list(range(14)))


def test_a_manager_may_say_how_its_states_are_stored(tmp_path):
    class Opaque(Manager):
        def random_state(self, rng):
            return self.load_state(rng.integers(0, 2, 12))

    class Storing(Opaque):
        def save_state(self, state):
            return state.x

    def load_state(self, x):
        state = Bits(x)
        state.ratio = complex(1, 2)
        return state

    Opaque.load_state = load_state
    options = {"backend": "python", "checkpoint": tmp_path / "run"}
    with pytest.raises(InputError, match=r"cannot hold a complex.*save_state"):
        descent(Opaque([Count()])).solve(**options)
    descent(Storing([Count()])).solve(observers=[lambda p: p.evaluations > 0], **options)
    result = descent(Storing([Count()])).solve(**options)
    assert (result.cost, result.state.ratio) == (0, 1 + 2j)


@pytest.mark.parametrize("share", [False, True])
@pytest.mark.parametrize("in_threads", [False, True])
def test_workers_resume_to_the_identical_result(tmp_path, share, in_threads):
    with ThreadPoolExecutor(2) as threads:
        options = {"workers": 2, "share": share, "max_evaluations": 30_000, "backend": "python"}
        options |= {"executor": threads} if in_threads else {}
        unbroken, seen = nested().solve(**options), []
        options["checkpoint"] = tmp_path / "run"
        stopped = nested().solve(observers=[lambda p: p.evaluations > 3000], **options)
        resumed = nested().solve(observers=[seen.append], **options)
    assert 3000 < stopped.evaluations <= seen[0].evaluations
    assert stopped.evaluations < 30_000
    assert outcome(resumed) == outcome(unbroken)


@pytest.mark.parametrize(("before", "after"), [(1, 2), (2, 1), (2, 3)])
def test_other_workers_go_on_from_the_best_state_and_the_counts(tmp_path, before, after):
    options = {"max_evaluations": 40_000, "backend": "python", "checkpoint": tmp_path / "run"}
    stopped = nested().solve(workers=before, observers=[lambda p: p.evaluations > 5000], **options)
    seen = []
    with pytest.warns(UserWarning, match="the workers have changed"):
        result = nested().solve(workers=after, observers=[seen.append], **options)
    assert seen[0].cost < nested().solve(max_evaluations=0).cost
    assert result.cost <= stopped.cost
    assert result.evaluations == sum(runner.evaluations for runner in result.runners) == 40_000


def test_an_explorer_with_a_queue_is_the_same_solver_after_a_search(tmp_path):
    solver, options = queueing(), {"backend": "python", "checkpoint": tmp_path / "saved"}
    solver.solve(max_evaluations=100, **options)
    assert solver.solve(max_evaluations=200, **options).evaluations == 200


@pytest.mark.parametrize(("build", "is_rescored"), [(reweighing, True), (hand_written, False)])
def test_a_best_state_of_version_1_is_rescored_if_the_solver_changes_weights(build, is_rescored):
    search = Search(build(), seed=3, budget=Budget(), backend=Backend("python"))
    cost = search.manager.evaluate(state := search.manager.random_state(search.rng))
    best = Solution(state, cost._replace(soft=3 * cost.soft))
    read = version1.Layout(search, None).of_search(({"_best": best}, [], {}))
    assert read["state"]["best"].cost == (cost if is_rescored else best.cost)
