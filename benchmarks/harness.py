"""What every suite is given: the data, a place for its output, and a way to run jobs."""

import os
import platform
import re
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from time import perf_counter
from typing import NamedTuple, TypeVar

from easylocal.experiments import Job, Record, run_jobs
from easylocal.parallel.pool import start_process

__all__ = ["ROOT", "Bench", "Finished", "describe_machine", "own_megabytes", "run_python"]

T = TypeVar("T")

ROOT = Path(__file__).parents[1]


@dataclass(frozen=True)
class Bench:
    data: Path
    out: Path
    quick: bool

    def some(self, items: Iterable[T]) -> list[T]:
        """Return all `items`, or in a quick run the first two."""
        return list(items)[: 2 if self.quick else None]

    def seconds(self, limit: float) -> float:
        """Return a time limit, which is tiny in a quick run."""
        return min(limit, 0.3) if self.quick else limit

    def run(self, jobs: Iterable[Job]) -> list[Record]:
        """Return a record per job. They run one at a time, each solver's in a process of its own.

        Suites share one store, so a job that two of them need runs once.
        """
        jobs = list(jobs)
        records: dict[str, Record] = {}
        for solver in dict.fromkeys(job.solver for job in jobs):
            own = {job.key: job for job in jobs if job.solver == solver}
            process = start_process()
            try:
                made = run_jobs(
                    own.values(),
                    self.out,
                    workers=1,
                    executor=process,
                    retry_failed=True,
                    on_record=_announce,
                )
            finally:
                process.shutdown(kill_workers=True)
            records |= zip(own, made, strict=True)
        for record in records.values():
            if record.error:
                raise ChildProcessError(f"{record.solver} on {record.instance}: {record.error}")
        return [records[job.key] for job in jobs]


def _announce(record: Record, done: int, total: int) -> None:
    found = record.error or f"cost {record.cost} in {record.seconds:.2f} s"
    print(f"{record.solver} {done}/{total} {record.instance}: {found}", file=sys.stderr)


class Finished(NamedTuple):
    stdout: str
    stderr: str
    seconds: float
    megabytes: float


def run_python(
    arguments: Sequence[object],
    variables: Mapping[str, str] | None = None,
    python: Path | None = None,
) -> Finished:
    """Run `python`, by default this one, and measure its whole time and its peak memory."""
    command = [str(python or sys.executable), *map(str, arguments)]
    with tempfile.TemporaryFile("w+") as stdout, tempfile.TemporaryFile("w+") as stderr:
        began = perf_counter()
        environment = {**os.environ, **(variables or {})}
        child = subprocess.Popen(command, stdout=stdout, stderr=stderr, cwd=ROOT, env=environment)
        _, status, usage = os.wait4(child.pid, 0)
        seconds, child.returncode = perf_counter() - began, os.waitstatus_to_exitcode(status)
        stdout.seek(0)
        stderr.seek(0)
        if child.returncode:
            raise ChildProcessError(f"{' '.join(command)}: {stderr.read()[-500:]}")
        return Finished(stdout.read(), stderr.read(), seconds, megabytes(usage.ru_maxrss))


def megabytes(max_rss: int) -> float:
    """Convert `ru_maxrss`, which counts bytes on macOS and KiB elsewhere."""
    return max_rss * (1 if sys.platform == "darwin" else 1024) / 1e6


def own_megabytes() -> float:
    """Return this process's peak. On Linux, getrusage would count its parent's too."""
    status = Path("/proc/self/status")
    if status.exists():
        return megabytes(int(status.read_text().partition("VmHWM:")[2].split()[0]))
    return megabytes(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)


def describe_machine() -> str:
    processors = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", processors.read_text() if processors.exists() else "")
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    installed = {package.name: package.version for package in metadata.distributions()}
    names = ("easylocal", "llvmlite", "numpy", "highspy", "ortools", "distributed")
    software = ", ".join(f"{name} {installed[name]}" for name in names if name in installed)
    return (
        f"Measured on {model[1] if model else platform.machine()}, {os.cpu_count()} cores, "
        f"{memory:.0f} GiB, {platform.system()}, Python {platform.python_version()}, {software}."
    )
