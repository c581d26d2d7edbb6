import errno
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import tomllib
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor, wait
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import pytest

from easylocal import HillClimbing, TokenRing
from easylocal.experiments.dispatch import run_jobs
from easylocal.experiments.record import Job, Measurement
from easylocal.parallel import pool as pool_module
from easylocal.parallel.pool import Pool
from tests.easylocal.parallel.support import PATIENCE, running, wait_until
from tests.easylocal.tour import salesman


def run_script(folder, text, **variables):
    """Run a script that is not in the working folder, and return its stdout and stderr."""
    (folder / "scripts").mkdir()
    (script := folder / "scripts" / "script.py").write_text(text)
    with running(script, cwd=folder, **variables) as process:
        return process.communicate(timeout=PATIENCE)


def test_a_worker_is_a_child_that_leaves_the_stop_signals_to_its_parent():
    with Pool(None) as pool:
        worker = pool.submit(0, os.getpid).result()
        assert worker in [child.pid for child in multiprocessing.active_children()]
        for number in (signal.SIGINT, signal.SIGTERM):
            os.kill(worker, number)
            assert pool.submit(0, os.getpid).result() == worker
    assert worker not in [child.pid for child in multiprocessing.active_children()]


def test_a_worker_that_is_still_starting_survives_sigterm():
    others = set(multiprocessing.active_children())
    with Pool(None) as pool:
        task = pool.submit(0, os.getpid)
        (worker,) = set(multiprocessing.active_children()) - others
        worker.terminate()
        assert task.result() == worker.pid


def test_the_children_of_a_task_inherit_nothing_of_ours():
    def start_and_terminate():
        child = subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE)
        child.terminate()
        return child.wait(PATIENCE), os.environ.get("PYTHONSAFEPATH")

    before = os.environ.get("PYTHONSAFEPATH")
    with Pool(None) as pool:
        assert pool.submit(0, start_and_terminate).result() == (-signal.SIGTERM, before)
    assert os.environ.get("PYTHONSAFEPATH") == before


TWO_LANES = """
import multiprocessing, os, time, loky.backend.context
from easylocal.parallel.pool import Pool
multiprocessing.set_start_method("forkserver")
loky.backend.context.set_start_method("forkserver")
with Pool(None) as pool:
    print(pool.submit(0, os.getppid).result() == os.getpid())
    pool.submit(0, time.sleep, 1000)
    print(pool.submit(1, os._exit, 1).exception() is not None)
"""


def test_workers_need_no_program_no_start_method_and_no_tidy_working_folder(tmp_path):
    for name in ("random", "signal", "problems"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('a file of the user ran')")
    assert run_script(tmp_path, TWO_LANES, PATH=str(tmp_path)) == ("True\nTrue\n", "")


def test_psutil_is_installed_without_extras():
    """The tests have it anyway, so no other one would notice that loky falls back on pgrep."""
    project = tomllib.loads((Path(__file__).parents[3] / "pyproject.toml").read_text())["project"]
    assert any(name.startswith("psutil") for name in project["dependencies"])


DAEMONIC = """
import multiprocessing, warnings
from functools import partial
from easylocal.experiments.dispatch import run_jobs
from easylocal.experiments.record import Job, Measurement
from problems import msd
from problems.msd.generate import generate

def work():
    jobs = [Job("x", "y", seed, partial(Measurement, cost=seed)) for seed in range(3)]
    with warnings.catch_warnings(record=True, action="always") as caught:
        costs = [int(record.cost) for record in run_jobs(jobs, "results", workers=2)]
        proof = msd.prove(msd.Outcome(generate(2, 60)[0], msd.Plan())).proof
    return costs, proof.optimal, ["daemonic" in str(warning.message) for warning in caught]

if __name__ == "__main__":
    with multiprocessing.get_context("spawn").Pool(1) as daemons:
        print(*daemons.apply(work))
"""


def test_experiments_and_proofs_run_in_a_daemonic_process(tmp_path):
    assert run_script(tmp_path, DAEMONIC) == ("[0, 1, 2] True [True]\n", "")


def test_each_lane_is_one_thread_where_the_system_refuses_a_process(monkeypatch):
    def refuse():
        raise OSError(errno.EAGAIN, "no more processes")

    monkeypatch.setattr(pool_module, "start_process", refuse)
    with pytest.warns(RuntimeWarning, match="no more processes") as caught, Pool(None) as pool:
        threads = [pool.submit(lane, threading.get_ident).result() for lane in (0, 1, 0, 1)]
    assert threads[0] == threads[2] != threads[1] == threads[3]
    assert len(caught) == 1


def test_a_search_on_threads_gives_the_result_of_processes_and_leaves_none(monkeypatch):
    def refuse():
        raise OSError(errno.EAGAIN, "no more processes")

    manager, reversals, _ = salesman(30)
    solver = TokenRing(manager, [HillClimbing(reversals, max_idle=None)])
    options = {"workers": 2, "share": True, "max_evaluations": 20_000, "backend": "python"}
    expected, before = solver.solve(**options).cost, set(threading.enumerate())
    monkeypatch.setattr(pool_module, "start_process", refuse)
    with pytest.warns(RuntimeWarning, match="no more processes"):
        assert solver.solve(**options).cost == expected
    with pytest.warns(RuntimeWarning, match="no more processes"):
        solver.solve(**options, observers=[lambda progress: progress.evaluations > 0])
    wait_until(lambda: set(threading.enumerate()) <= before)


def test_a_broken_executor_loses_later_tasks_too():
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn) as executor, Pool(executor) as pool:
        for _ in range(2):
            (task,) = wait([pool.submit(0, os._exit, 1)]).done
            assert pool.is_lost(task)


def test_a_killed_dask_worker_loses_its_task_but_stops_no_experiment(tmp_path):
    distributed = pytest.importorskip("distributed")

    def die(*arguments):
        raise distributed.KilledWorker("task", SimpleNamespace(address="a worker"), 3)

    class Deadly(ThreadPoolExecutor):
        def submit(self, function, *arguments):
            return super().submit(die)

    with Deadly(1) as executor, Pool(executor) as pool:
        assert pool.is_lost(pool.submit(0, int))
        job = Job("x", "y", 0, partial(Measurement, cost=1))
        assert "KilledWorker" in run_jobs([job], tmp_path, executor=executor)[0].error
