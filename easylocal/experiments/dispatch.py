"""Running the jobs that a store still lacks."""

import os
import traceback
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait

from easylocal.backend.background import in_foreground
from easylocal.errors import InputError
from easylocal.experiments.record import Job, Measurement, Record
from easylocal.experiments.store import Store, decode, encode
from easylocal.parallel.pool import POLL_SECONDS, Pool, count_workers
from easylocal.parallel.transport import Pickled

__all__ = ["run_jobs"]

_QUEUED_PER_WORKER = 3  # on an executor, so that its workers never wait for us


def run_jobs(
    jobs: Iterable[Job],
    folder: str | os.PathLike[str],
    *,
    workers: int | None = None,
    executor: Executor | None = None,
    retry_failed: bool = False,
    on_record: Callable[[Record, int, int], object] | None = None,
) -> list[Record]:
    """Return a record per job, in order, running only those that `folder` does not hold yet.

    `workers` jobs run at a time, in processes or on `executor`. A job that fails is recorded too,
    and is run again only with `retry_failed`. Each new record is stored as it arrives, and then
    passed to `on_record` with the numbers of jobs done and of all jobs. Ctrl-C raises
    KeyboardInterrupt.
    """
    is_count_given = workers is not None
    workers, store = count_workers(workers, executor), Store(folder)
    store.create()
    distinct = {job.key: job for job in jobs}
    records = {
        key: record
        for key, job in distinct.items()
        if (record := store.get(job)) and not (retry_failed and record.error)
    }
    missing = [job for key, job in distinct.items() if key not in records]

    def keep(job: Job, record: Record) -> None:
        store.put(job, record)
        records[job.key] = record
        if on_record:
            on_record(record, len(records), len(distinct))

    if workers == 1 and executor is None:
        for job in missing:
            keep(job, decode(_perform(job)))
    else:
        with Pool(executor) as pool:
            lanes = workers * (1 if pool.is_local or is_count_given else _QUEUED_PER_WORKER)
            for job, record in _run_in_pool(missing, pool, lanes):
                keep(job, record)
    return [records[key] for key in distinct]


def _run_in_pool(jobs: list[Job], pool: Pool, lanes: int) -> Iterator[tuple[Job, Record]]:
    """Run `jobs` in so many `lanes` of `pool`, and yield each with its record as it ends."""
    waiting, free = jobs[::-1], list(range(lanes))
    running: dict[Future[str], tuple[int, Job, Pickled[Job]]] = {}
    while waiting or running:
        while waiting and free:
            lane, job = free.pop(), waiting.pop()
            pickled = Pickled(job, f"the run of {job.solver} on {job.instance}")
            running[pool.submit(lane, _open_and_perform, pickled)] = lane, job, pickled
        done = wait(running, POLL_SECONDS, FIRST_COMPLETED).done
        for task in sorted(done, key=pool.lost_its_executor):
            lane, job, _ = running.pop(task)
            free.append(lane)
            if pool.lost_its_executor(task) and not pool.is_local:  # no one job is to blame
                raise InputError(
                    "the executor or its scheduler has stopped. The finished runs are stored: "
                    "start the experiment again to make the rest."
                )
            error = task.exception()  # the job's own errors are in its record
            if isinstance(error, KeyboardInterrupt):
                raise error
            yield job, _failure(job, error) if error else decode(task.result())


def _open_and_perform(pickled: Pickled[Job]) -> str:
    return _perform(pickled.open().value)


def _perform(job: Job) -> str:
    try:
        with in_foreground():
            return encode(job.record(job.work()))
    except (Exception, SystemExit) as error:
        return encode(_failure(job, error))


def _failure(job: Job, error: BaseException) -> Record:
    found = Measurement(extras={"traceback": "".join(traceback.format_exception(error))})
    return job.record(found, f"{type(error).__name__}: {' '.join(str(error).split())}")
