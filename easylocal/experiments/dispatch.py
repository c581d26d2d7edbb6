"""Running the jobs that a store still lacks."""

import os
import traceback
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from typing import Self

from easylocal.backend.background import in_foreground
from easylocal.errors import InputError
from easylocal.experiments.record import Job, Measurement, Record
from easylocal.experiments.store import Store, decode, encode
from easylocal.parallel.pool import POLL_SECONDS, Pool, count_workers
from easylocal.parallel.transport import Pickled

__all__ = ["Dispatcher", "run_jobs"]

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
    with Dispatcher(folder, workers, executor) as dispatcher:
        return dispatcher.run(jobs, retry_failed=retry_failed, on_record=on_record)


class Dispatcher:
    """Does what `run_jobs` does for one list of jobs after another, in the same processes."""

    def __init__(
        self, folder: str | os.PathLike[str], workers: int | None, executor: Executor | None
    ) -> None:
        count = count_workers(workers, executor)
        self._store = Store(folder)
        self._store.create()
        self._pool = Pool(executor)
        self._is_in_this_process = count == 1 and executor is None
        self._lanes = count * (1 if executor is None or workers else _QUEUED_PER_WORKER)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._pool.__exit__(*error)

    def run(
        self,
        jobs: Iterable[Job],
        *,
        retry_failed: bool = False,
        on_record: Callable[[Record, int, int], object] | None = None,
    ) -> list[Record]:
        """Return a record for each distinct job, in order."""
        distinct = {job.key: job for job in jobs}
        records = {
            key: record
            for key, job in distinct.items()
            if (record := self._store.get(job)) and not (retry_failed and record.error)
        }
        missing = [job for key, job in distinct.items() if key not in records]
        if self._is_in_this_process:
            made: Iterator[tuple[Job, Record]] = ((j, decode(_perform(j))) for j in missing)
        else:
            made = _run_in_pool(missing, self._pool, self._lanes)
        for job, record in made:
            self._store.put(job, record)
            records[job.key] = record
            if on_record:
                on_record(record, len(records), len(distinct))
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
