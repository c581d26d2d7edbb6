"""A search goes on in Python while other processes compile, and nothing shows but the time."""

import functools
import itertools
import json
import math
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
import pytest

from easylocal import (
    FallbackWarning,
    HillClimbing,
    MultiStart,
    Observer,
    TabuSearch,
    TokenRing,
    compiled,
    current_deadline,
)
from easylocal.backend import background, job_queue
from easylocal.backend.native import executable
from tests.easylocal.bits import Bits, Count, Flips, Manager
from tests.easylocal.parallel.support import wait_until

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="only a fork compiles meanwhile")

TABLE_1 = Path(__file__).parents[3] / "examples" / "table1.toml"
_salts = itertools.count()


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("EASYLOCAL_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.delenv("EASYLOCAL_BACKGROUND_COMPILE")
    yield tmp_path / "cache"
    shutil.rmtree(tmp_path / "cache", ignore_errors=True)


def compile_processes(cache):
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if any(file.path.startswith(f"{cache}/locks/process") for file in process.open_files()):
                found.append(process)
    return found


def new_plug_in():
    """Return a function that builds a solver, whose code this process has never compiled."""
    salt = next(_salts)

    class Uneven(Count):
        def cost(self, state):
            return salt + sum((n * 7 + 3 * state.x[n - 1]) % 5 * state.x[n] for n in range(12))

    class Counting(Flips):
        def apply(self, state, move):
            state.x[move] ^= 1
            state.flips[move] = state.flips.get(move, 0) + 1

    class Remembering(Manager):
        def random_state(self, rng):
            state = super().random_state(rng)
            state.flips = {}
            return state

    def build():
        manager = Remembering([Uneven()])
        runners = [HillClimbing(Counting(manager), max_idle=30), TabuSearch(Counting(manager))]
        return MultiStart(manager, TokenRing(manager, runners))

    return build


def facts(result):
    counts = [(r.runs, r.steps, r.evaluations, r.moves_made) for r in result.runners]
    return result.cost, result.state.x.tolist(), result.state.flips, counts


class Compiling(Observer):
    """Notes what is being compiled, and holds the search up at `evaluations` until all is."""

    def __init__(self, cache, evaluations=None):
        self.cache, self.evaluations, self.reports = cache, evaluations, []

    def on_compile_progress(self, pending, done):
        self.reports.append((list(pending), done))

    def on_progress(self, progress):
        if self.evaluations is not None and progress.evaluations >= self.evaluations:
            wait_until(lambda: not compile_processes(self.cache))
            self.evaluations = None


@pytest.mark.parametrize("switch_at", [1, 700, 9000])
def test_the_result_is_the_same_wherever_the_switch_falls(switch_at, cache):
    build, watch = new_plug_in(), Compiling(cache, switch_at)
    cold = build().solve(max_evaluations=40_000, observers=[watch])
    warm = build().solve(max_evaluations=40_000)
    in_python = build().solve(max_evaluations=40_000, backend="python")
    assert facts(cold) == facts(warm) == facts(in_python)
    assert (cold.backend, warm.backend, warm.compile_seconds) == ("compiled", "compiled", 0)
    assert cold.compile_seconds > 0
    assert watch.reports[0] == (["HillClimbing(Counting)"], 0)
    assert watch.reports[-1] == ([], 2)


def test_a_search_that_ends_first_leaves_its_programs_to_the_next(cache, monkeypatch):
    monkeypatch.setattr(job_queue, "_VERDICT_SECONDS", 0)
    build = new_plug_in()
    assert build().solve(max_evaluations=10).backend == "python"
    wait_until(lambda: len([*cache.glob("*.code")]) == 2 and not compile_processes(cache))
    later = build().solve(max_evaluations=10)
    assert (later.backend, later.compile_seconds) == ("compiled", 0)


def test_a_time_limit_is_spent_on_machine_code(cache):
    seen = []
    result = new_plug_in()().solve(time_limit=0.3, observers=[seen.append])
    assert (result.backend, result.stop_reason) == ("compiled", "time_limit")
    assert {runner.backend for runner in result.runners} == {"compiled"}
    assert seen[-1].seconds >= 0.3


@compiled
def churn(totals, seen, history, rng, count):
    for number in range(count):
        totals[number % 3] += rng.integers(5)
        if number % 50_000_000 == 0:
            seen.add(number)
            history.append(number)


def test_a_long_call_in_python_is_undone_and_made_as_machine_code():
    class Churning(Manager):
        def greedy_state(self, rng):
            state = Bits(np.ones(12, int))
            state.made = np.zeros(3, int), {-1}, [-1]
            churn(*state.made, rng, 300_000_000)  # which takes Python many minutes
            return state

    made = [
        TokenRing(Churning([Count()]), []).solve(backend=backend).state.made
        for backend in ("auto", "compiled")
    ]
    assert repr(made[0]) == repr(made[1])
    assert len(made[0][2]) == 7


@pytest.fixture
def slow_compiler(monkeypatch):
    """Have a compile process take so long that a long call is under way in Python."""
    translate = vars(executable)["_compile"]
    monkeypatch.setattr(executable, "_compile", lambda *given: time.sleep(0.5) or translate(*given))
    monkeypatch.setattr(job_queue, "_PYTHON_SECONDS", math.inf)
    for name in ("_loaded", "_declined"):
        monkeypatch.setattr(executable, name, {})


LONG = 1_000_000_000  # rounds, which take Python a minute


@compiled
def spin(first, rounds):
    first()
    total = 0
    for number in range(rounds):
        total += number & 1
    return total


def construct(work):
    """Return the result of a search that only calls `work`, and keeps its value in the state."""

    class Working(Manager):
        def greedy_state(self, rng):
            state = Bits(np.ones(12, int))
            state.made = work()
            return state

    began = time.monotonic()
    result = TokenRing(Working([Count()]), []).solve()
    assert time.monotonic() - began < 25
    return result


class Tally:
    def __init__(self):
        self.count = 0

    def add(self):
        self.count += 1


def tally_once():
    tally = Tally()
    spin(tally.add, LONG)
    return tally.count


def test_a_program_whose_data_holds_a_bound_method_is_cached(cache, slow_compiler):
    assert construct(tally_once).state.made == 1
    vars(executable)["_loaded"].clear()
    warm = construct(tally_once)
    assert (warm.state.made, warm.compile_seconds) == (1, 0)


@pytest.mark.parametrize("kind", ["closure", "class"])
def test_the_undo_reaches_code_that_the_first_call_did_not_have(kind, slow_compiler):
    def new_logger():
        log = []

        class Logger:
            def __call__(self):
                log.append(1)

        return Logger() if kind == "class" else lambda: log.append(1), log

    def work():
        (first, _), (second, log) = new_logger(), new_logger()
        spin(first, 1)
        spin(second, LONG)
        return log

    assert construct(work).state.made == [1]


@compiled
def forgiving(rounds):
    total = 0
    for _ in range(rounds):
        try:
            for number in range(100):
                total += number & 1
        except:  # noqa: E722
            total = -1
    return total


def test_a_bare_except_does_not_keep_a_long_call_in_python(slow_compiler):
    assert construct(lambda: forgiving(LONG // 100)).state.made == LONG // 2


def test_a_long_call_gives_way_although_the_cache_is_deleted(cache, slow_compiler):
    def work():
        threading.Timer(0.3, shutil.rmtree, [cache, True]).start()
        return tally_once()

    assert construct(work).state.made == 1


def test_a_cached_property_that_is_declined_does_not_keep_a_call_in_python(slow_compiler):
    class Lazy(Tally):
        @functools.cached_property
        def step(self):
            import math

            return int(math.e)

        def add(self):
            self.count += self.step

    def work():
        spin((lazy := Lazy()).add, LONG)
        return lazy.count

    result = construct(work)
    assert (result.state.made, result.backend) == (2, "compiled")


def test_a_signal_neither_keeps_a_long_call_in_python_nor_is_undone(slow_compiler):
    def work():
        tally = Tally()
        tally.deadline = current_deadline()
        threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
        spin(tally.add, LONG)
        return tally.count

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = construct(work)
    finally:
        signal.signal(signal.SIGINT, before)
    assert (result.state.made, result.stop_reason) == (1, "interrupted")


@pytest.mark.parametrize("how", ["killed", "fails", "is stuck", "cannot start"])
def test_a_compile_process_that_comes_to_nothing_leaves_the_search_right(how, monkeypatch):
    parent, translate = os.getpid(), vars(executable)["_compile"]

    def sabotaged(*arguments):
        if os.getpid() != parent:
            if how == "fails":
                raise MemoryError
            signal.pause() if how == "is stuck" else os.kill(os.getpid(), signal.SIGKILL)
        return translate(*arguments)

    def refuse():
        raise BlockingIOError

    monkeypatch.setattr(executable, "_compile", sabotaged)
    monkeypatch.setattr(background, "_PATIENCE_SECONDS", 0.5)
    if how == "cannot start":
        monkeypatch.setattr(os, "fork", refuse)
    build = new_plug_in()
    result = build().solve(time_limit=0.05)
    assert result.backend == "compiled"
    assert result.cost == build().manager.evaluate(result.state).soft


def test_one_warning_names_every_cause_and_the_next_run_knows_them(cache):
    class Opening(Flips):
        def apply(self, state, move):
            state.x[move] ^= 1
            with suppress(KeyError):
                pass

    class Importing(Flips):
        def apply(self, state, move):
            import math

            state.x[move] ^= int(math.e > 0)

    manager = Manager([Count()])
    solver = TokenRing(manager, [HillClimbing(kind(manager)) for kind in (Opening, Importing)])
    for is_cold in (True, False):
        vars(executable)["_declined"].clear()
        with pytest.warns(FallbackWarning, match=r"(?s)Opening.*Importing|Importing.*Opening") as w:
            result = solver.solve(time_limit=0.05)
        assert (len(w), result.backend, result.compile_seconds > 0) == (1, "python", is_cold)


def test_it_can_be_switched_off(cache, monkeypatch):
    monkeypatch.setenv("EASYLOCAL_BACKGROUND_COMPILE", "0")
    assert new_plug_in()().solve(max_evaluations=10).backend == "compiled"
    assert not (cache / "locks").exists()


def test_workers_start_once_all_is_compiled():
    build = new_plug_in()
    result = build().solve(max_evaluations=500, workers=2)
    assert result.backend == "compiled"
    assert facts(result) == facts(build().solve(max_evaluations=500, workers=2, backend="python"))


def test_a_first_ctrl_c_ends_the_wait_with_a_result(monkeypatch):
    monkeypatch.setattr(executable, "_compile", lambda *_: signal.pause())
    monkeypatch.setattr(job_queue, "_PYTHON_SECONDS", 0)
    monkeypatch.setattr(job_queue, "cores", lambda: 1)
    monkeypatch.setattr(job_queue, "sleep", lambda _: signal.raise_signal(signal.SIGINT))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert new_plug_in()().solve().stop_reason == "interrupted"
    finally:
        signal.signal(signal.SIGINT, before)


def test_only_so_many_processes_wait_and_they_end_with_the_cache(cache, monkeypatch):
    monkeypatch.setattr(executable, "_compile", lambda *_: signal.pause())
    monkeypatch.setattr(job_queue, "_VERDICT_SECONDS", 0)
    monkeypatch.setattr(background, "cores", lambda: 1)
    monkeypatch.setattr(background, "_MOST_WAITING", 2)
    for _ in range(3):
        new_plug_in()().solve(max_evaluations=1)
    processes = compile_processes(cache)
    assert len(processes) == 3
    shutil.rmtree(cache)
    wait_until(lambda: all(map(has_ended, processes)))


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


WARM = f"""
import sys
from problems.msd.cli import main
main(["solve", {str(TABLE_1)!r}, "--json"], standalone_mode=False)
print(*sys.modules, file=sys.stderr)
"""


def test_cold_commands_together_leave_all_that_a_warm_one_needs(cache):
    def start(*arguments):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen([sys.executable, *arguments], text=True, **pipes)

    together = [start("-m", "problems.msd.cli", "solve", TABLE_1, "--json") for _ in range(2)]
    cold = [json.loads(process.communicate()[0]) for process in together]
    wait_until(lambda: not compile_processes(cache))
    programs = sorted(cache.glob("*.code"))
    out, modules = start("-c", WARM).communicate()
    warm = json.loads(out)
    assert [plan["shifts"] for plan in cold] == [warm["shifts"]] * 2
    assert (warm["cost"], warm["search"]["compile_seconds"]) == (1140, 0)
    assert (len(programs), sorted(cache.glob("*.code"))) == (4, programs)
    heavy = {"numba", "networkx", "scipy", "matplotlib", "highspy", "dask", "distributed", "loky"}
    assert heavy.isdisjoint(modules.split())
    assert "easylocal.backend.compiler" not in modules.split()


def test_a_compile_process_does_not_hold_the_callers_pipes(cache):
    script = """
import signal
from easylocal.backend.native import executable
from tests.easylocal.bits import descent
executable._compile = lambda *_: signal.pause()
print(descent().solve().cost)
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=99
    )
    assert (done.stdout, len(compile_processes(cache))) == ("0\n", 1)


def test_the_compile_command_fills_the_cache_for_any_instance(cache):
    def easylocal(*arguments):
        command = [sys.executable, "-m", "easylocal.cli", *arguments]
        return subprocess.run(command, capture_output=True, text=True)

    assert "Programs: 1." in easylocal("compile", "tardiness").stdout
    options = "--json", "--max-evaluations", "99"
    search = json.loads(
        easylocal("solve", "tardiness", TABLE_1.with_name("jobs.csv"), *options).stdout
    )
    assert (search["search"]["backend"], search["search"]["compile_seconds"]) == ("compiled", 0)
    shutil.rmtree(cache)
    cache.touch()
    refused = easylocal("compile", "tardiness")
    assert (refused.returncode, "EASYLOCAL_CACHE_DIR" in refused.stderr) == (2, True)
