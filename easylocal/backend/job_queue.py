"""The programs that one search is having compiled, and how long it waits for them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from time import monotonic, process_time, sleep

from easylocal.backend.background import Job, Stage, cores, is_allowed
from easylocal.backend.program import Program

__all__ = ["JobQueue"]

_PYTHON_SECONDS = 2.5  # of processor time that a search in Python may take from its jobs
_VERDICT_SECONDS = 1.5  # from the first job, until which a search that has ended waits to warn
_POLL_SECONDS = 0.02


class JobQueue:
    """Holds a job for each program that was not in the cache. Some may run `in_background`."""

    def __init__(self, *, in_background: bool) -> None:
        self.jobs: dict[str, Job] = {}
        self.in_background = in_background and is_allowed()
        self.on_change: Callable[[Sequence[str], int], object] = lambda pending, done: None
        """This is given the names of the pending jobs, and the number of others."""
        self.on_first_job: Callable[[], object] | None = None
        self.is_interrupted: Callable[[], bool] = lambda: False
        self._began = self._used_before = 0.0
        self._here: Job | None = None
        self._reported: tuple[list[str], int] = [], 0

    @property
    def pending(self) -> list[Job]:
        return [job for job in self.jobs.values() if not job.is_over or job is self._here]

    @property
    def leaves_no_core(self) -> bool:
        """Whether Python has had its chance to finish first, and would now hold the jobs up."""
        return process_time() - self._used_before > _PYTHON_SECONDS and len(self.pending) >= cores()

    def request(self, program: Program, name: str) -> Job:
        """Return the job for `program`. It is over at once if it cannot run in the background."""
        if program.key not in self.jobs:
            if not self.jobs:
                self._began, self._used_before = monotonic(), process_time()
            job = self.jobs[program.key] = Job(program, name, is_possible=self.in_background)
            job.poll()
            if not job.is_over:
                self.poll()
                action, self.on_first_job = self.on_first_job, None
                if action:
                    action()
        return self.jobs[program.key]

    @contextmanager
    def compiling_here(self, job: Job) -> Iterator[None]:
        """Count `job` as pending while this process does its work."""
        self._here = job
        try:
            self.poll()
            yield
        finally:
            self._here = None
            self.poll()

    def poll(self) -> None:
        """Bring all jobs up to date."""
        for job in self.pending:
            job.poll()
        names = [job.name for job in self.pending]
        if (state := (names, len(self.jobs) - len(names))) != self._reported:
            self._reported = state
            self.on_change(*state)

    def wait(self, is_done: Callable[[], bool]) -> bool:
        """Wait until `is_done` or the search is interrupted, and say whether it is done."""
        self.poll()
        while not (is_done() or self.is_interrupted()):
            sleep(_POLL_SECONDS)
            self.poll()
        return is_done()

    def wait_for_verdicts(self, *, briefly: bool) -> None:
        """Wait until it is known of each program whether it compiles."""

        def is_done() -> bool:
            is_late = briefly and monotonic() - self._began > _VERDICT_SECONDS
            return is_late or all(job.stage is not Stage.TRANSLATING for job in self.pending)

        self.wait(is_done)

    def should_abandon(self, job: Job) -> bool:
        """Say whether to give a long call in Python up for `job`. Another thread asks this."""
        job.poll(may_start=False)
        if job.stage is Stage.FAILED:  # and only a call that compiles is sure to be undone in full
            job.take_over()
        is_near = job.stage is Stage.ASSEMBLING and self.leaves_no_core
        return job.stage is Stage.READY or (is_near and not self.is_interrupted())
