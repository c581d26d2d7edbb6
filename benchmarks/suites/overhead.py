"""What an experiment costs per job, beyond the search: sending it, building it and storing it.

An empty job does nothing. A tiny one builds the default solver on Table 1 and stops at once. Times
are wall time per job once the workers are warm. The Dask cluster runs on this machine's loopback.
The last column is an estimate, not a measurement: the workers that one experiment can keep busy
with 10 s runs, if the whole time of an empty job is serial.
"""

import tempfile
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from functools import partial
from time import perf_counter
from typing import Any

from benchmarks.harness import Bench
from benchmarks.shift_design import TABLE_1, warm_up
from easylocal.experiments import Experiment, Job, Measurement, run_jobs
from easylocal.experiments.tables import markdown
from easylocal.parallel import connect

_PLACES = ("In the same process", "Two processes", "Dask, two workers")
_RUN_SECONDS = 10


def run(bench: Bench) -> str:
    warm_up()
    counts = {"empty": 20, "tiny": 8} if bench.quick else {"empty": 1000, "tiny": 40}
    works = {place: partial(_measure, place, **counts) for place in _PLACES}
    records = bench.run(Job(place, "overhead", 0, work, counts) for place, work in works.items())
    rows = []
    for record in records:
        is_alone = record.instance == _PLACES[0]
        most = "-" if is_alone else f"{_RUN_SECONDS / record.extras['empty']:,.0f}"
        rows.append([record.instance, *(f"{1000 * record.extras[k]:.1f}" for k in counts), most])
    return markdown(["Jobs run", "Empty job (ms)", "Tiny job (ms)", "Estimated most workers"], rows)


def _measure(place: str, empty: int, tiny: int) -> Measurement:
    kinds = {
        "empty": [Job("none", "none", seed, Measurement) for seed in range(empty)],
        "tiny": Experiment("msd", instances=TABLE_1, seeds=tiny, max_evaluations=1).jobs(),
    }
    with _executor(place) as executor:
        workers = 2 if place == _PLACES[1] else None
        extras = {kind: _per_job(jobs, workers, executor) for kind, jobs in kinds.items()}
    return Measurement(extras=extras)


@contextmanager
def _executor(place: str) -> Iterator[Executor | None]:
    if place != _PLACES[2]:
        yield None
        return
    from distributed import LocalCluster

    options: dict[str, Any] = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1"}
    cluster = LocalCluster(**options, dashboard_address="127.0.0.1:0")  # type: ignore[no-untyped-call]
    with cluster, connect(cluster.scheduler_address) as executor:
        yield executor


def _per_job(jobs: list[Job], workers: int | None, executor: Executor | None) -> float:
    """Time the later three quarters of the jobs."""
    moments: list[float] = []
    with tempfile.TemporaryDirectory() as folder:
        records = run_jobs(
            jobs,
            folder,
            workers=workers,
            executor=executor,
            on_record=lambda *_: moments.append(perf_counter()),
        )
    if errors := [record.error for record in records if record.error]:
        raise ChildProcessError(errors[0])
    warm = moments[len(moments) // 4 :]
    return (warm[-1] - warm[0]) / (len(warm) - 1)
