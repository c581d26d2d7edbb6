import json
import socket
import sys
from contextlib import ExitStack

import pytest

from easylocal import InputError
from easylocal.parallel import connect
from tests.easylocal.parallel.support import PATIENCE, running, wait_until, write_script

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")

# The first worker to start seed 2 notes its process and hangs, until the test kills it.
SCRIPT = """
import json, os, sys, time
from pathlib import Path
from easylocal.parallel import connect

victim, home = Path("victim").resolve(), os.getpid()

class Trapped(MultiStart):
    def solve(self, **options):
        if options.get("seed") == 2 and os.getpid() != home and not victim.exists():
            victim.write_text(str(os.getpid()))
            time.sleep(1000)
        return super().solve(**options)

def climber(manager, max_idle=100):
    return Trapped(manager, HillClimbing(Reversals(manager), max_idle=max_idle))

def facts(results):
    return [[r.instance, r.solver, r.seed, r.cost, r.evaluations, r.error] for r in results.records]

managers = {f"tour-{n}": Salesman(distances(15, n)) for n in range(2)}
budget = {"max_evaluations": 300, "backend": "python"}
experiment = Experiment(instances=managers, solvers=[climber], seeds=6, **budget)
arrivals = []
with connect(sys.argv[1], timeout=100) as executor:
    note = lambda record, *_: arrivals.append([record.instance, record.seed])
    remote = experiment.run("remote", executor=executor, on_record=note)
    solver = climber(managers["tour-0"])
    solves = [solver.solve(workers=2, target=0, executor=e, **budget) for e in (executor, None)]
orders = [result.state.order.tolist() for result in solves]
print(json.dumps([facts(remote), facts(experiment.run("local")), arrivals, orders]))
"""


@pytest.fixture
def cluster(tmp_path):
    """Give a scheduler's address, its process, and a function that adds a worker."""
    pytest.importorskip("distributed")
    folder = tmp_path / "cluster"  # where the script cannot be imported
    folder.mkdir()
    with ExitStack() as stack:

        def start(*arguments):
            return stack.enter_context(running("-m", "dask", *arguments, *LOOPBACK, cwd=folder))

        scheduler = start("scheduler", "--port", "0", "--scheduler-file", "address.json")
        file = folder / "address.json"
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        yield address, scheduler, lambda: start("worker", address, "--nthreads", "1", "--no-nanny")


def test_every_result_arrives_once_although_a_worker_is_killed(cluster, tmp_path):
    address, _, add_worker = cluster
    with pytest.raises(InputError, match="has no workers"), connect(address, timeout=1):
        pass
    workers = {worker.pid: worker for worker in (add_worker(), add_worker())}
    victim = tmp_path / "victim"
    with running(write_script(tmp_path, SCRIPT), address, cwd=tmp_path) as script:
        wait_until(lambda: script.poll() is not None or (victim.exists() and victim.read_text()))
        assert script.poll() is None, script.stderr.read()
        workers[int(victim.read_text())].kill()
        out, err = script.communicate(timeout=PATIENCE)
    assert script.returncode == 0, err
    remote, local, arrivals, orders = json.loads(out)
    assert remote == local
    assert [error for *_, error in remote] == [None] * 12
    assert sorted(arrivals) == [[f"tour-{n}", seed] for n in range(2) for seed in range(6)]
    assert len(list((tmp_path / "remote" / "runs").iterdir())) == 12
    assert orders[0] == orders[1]


def test_no_address_is_no_executor():
    with connect(None) as executor:
        assert executor is None


def test_an_unreachable_scheduler_is_named():
    pytest.importorskip("distributed")
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # and does not listen
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        refusal = pytest.raises(InputError, match=f"cannot reach the Dask scheduler at {address}")
        with refusal, connect(address, timeout=0.3):
            pass


@pytest.mark.parametrize("address", ["", "nonsense://", "tcp://127.0.0.1:port"])
def test_a_malformed_address_is_refused(address):
    pytest.importorskip("distributed")
    with pytest.raises(InputError, match=r"like tcp://127\.0\.0\.1:8786"), connect(address):
        pass


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"easylocal\[dask\]"), connect("tcp://127.0.0.1:8786"):
        pass
