"""Compiling a program into the cache in a process of its own, which may outlast the caller.

The process is a fork, as only a fork has the plug-in's code wherever that was defined. File locks
beside the cache keep two processes from compiling one program, and limit how many there are. The
system frees a lock when its process ends, however that happens.
"""

import gc
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from enum import Enum, auto
from pathlib import Path
from time import monotonic, sleep
from typing import BinaryIO, NoReturn

from easylocal.backend import cache
from easylocal.backend.program import Program
from easylocal.errors import CompileError

__all__ = ["Job", "Stage", "cores", "in_foreground", "is_allowed"]

_MOST_WAITING = 6  # processes for each cache folder, beyond one for each core
_LONGEST_SECONDS = 600  # of a process's life
_PATIENCE_SECONDS = 120  # after which a caller takes the process for stuck

_in_foreground = ContextVar("in_foreground", default=False)


def is_allowed() -> bool:
    """Say whether a search may compile in other processes."""
    is_off = os.environ.get("EASYLOCAL_BACKGROUND_COMPILE", "").lower() in (
        "0",
        "false",
        "no",
        "off",
    )
    return hasattr(os, "fork") and not is_off and not _in_foreground.get()


@contextmanager
def in_foreground() -> Iterator[None]:
    """Have searches compile before they start meanwhile, so that their times can be compared."""
    token = _in_foreground.set(True)
    try:
        yield
    finally:
        _in_foreground.reset(token)


def cores() -> int:
    """Return the number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Stage(Enum):
    """How far a job is."""

    TRANSLATING = auto()
    ASSEMBLING = auto()  # so it is known to compile
    READY = auto()
    DECLINED = auto()
    FAILED = auto()  # its process has died or is stuck, or there can be none


class Job:
    """The compilation of `program` by a process of ours or of another command.

    Unless that `is_possible`, the job has failed from the start.
    """

    def __init__(self, program: Program, name: str, *, is_possible: bool) -> None:
        from easylocal.backend.native.executable import file_of

        file = file_of(program.key) if is_possible else None
        self.program = program
        self.name = name
        self.stage = Stage.TRANSLATING if file else Stage.FAILED
        self._file = file or Path()
        self._lock_file = self._file.parent / "locks" / self._file.stem
        self._has_started = False
        self._began = monotonic()

    @property
    def is_over(self) -> bool:
        return self.stage not in (Stage.TRANSLATING, Stage.ASSEMBLING)

    @property
    def is_declined(self) -> bool:
        return self.stage is Stage.DECLINED

    def poll(self, *, may_start: bool = True) -> None:
        """Bring `stage` up to date, and start a process if none is at work and there is room."""
        if self.is_over:
            return
        try:
            with ExitStack() as stack:
                self.stage = self._result() or self._stage_without_result(stack, may_start)
        except OSError:  # no folder, no locks or no fork
            self.stage = Stage.FAILED

    def take_over(self) -> None:
        """Do the work of a failed job in this thread, to learn whether the program compiles."""
        from easylocal.backend.native.executable import compile_program

        try:
            compile_program(self.program)
        except (CompileError, MemoryError):
            self.stage = Stage.DECLINED
        else:
            self.stage = Stage.READY

    def _result(self) -> Stage | None:
        if self._file.exists():
            return Stage.READY
        return Stage.DECLINED if cache.causes_file(self._file).exists() else None

    def _stage_without_result(self, stack: ExitStack, may_start: bool) -> Stage:
        folder = self._lock_file.parent
        if not self._has_started:
            folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            folder.mkdir(exist_ok=True)
        if monotonic() - self._began > _PATIENCE_SECONDS:
            return Stage.FAILED
        own = stack.enter_context(self._lock_file.open("a+b", buffering=0))
        if not _try_lock(own):
            return Stage.ASSEMBLING if os.fstat(own.fileno()).st_size else Stage.TRANSLATING
        if (result := self._result()) or self._has_started:  # which it may have just written
            self._lock_file.unlink(missing_ok=True)
            return result or Stage.FAILED
        if may_start and (ticket := _any_lock(folder, "process", cores() + _MOST_WAITING)):
            stack.enter_context(ticket)
            own.truncate(0)
            self._has_started = True
            self._fork(own, ticket)
        return Stage.TRANSLATING

    def _fork(self, own: BinaryIO, ticket: BinaryIO) -> None:
        from easylocal.backend.native.executable import no_other_compiling

        # Python warns of locks that other threads hold. Ours are held here, and a stuck child is
        # given up on.
        with no_other_compiling(), warnings.catch_warnings(action="ignore"):
            child = os.fork()
        if child == 0:
            try:
                if os.fork() == 0:  # a grandchild is nobody's to wait for
                    _detach(keeping=[own.fileno(), ticket.fileno()])
                    self._compile(own)
            finally:
                os._exit(0)
        with suppress(ChildProcessError):  # where SIGCHLD is ignored
            os.waitpid(child, 0)

    def _compile(self, own: BinaryIO) -> None:
        import fcntl

        from easylocal.backend.native.executable import compile_into_cache

        folder = self._lock_file.parent
        threading.Thread(target=_exit_without, args=(folder,), daemon=True).start()
        with (folder / "turn").open("ab") as turn:  # so that programs start in the order asked
            fcntl.flock(turn, fcntl.LOCK_EX)
            while not (core := _any_lock(folder, "core", cores())):
                sleep(0.02)
        with core:
            compile_into_cache(self.program, on_translated=lambda: own.write(b"+"))
            self._lock_file.unlink()


def _try_lock(file: BinaryIO) -> bool:
    import fcntl

    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _any_lock(folder: Path, name: str, count: int) -> BinaryIO | None:
    """Return the first of `count` files of this `name` that can be locked."""
    for number in range(count):
        file = (folder / f"{name}-{number}").open("ab")
        if _try_lock(file):
            return file
        file.close()
    return None


def _detach(keeping: list[int]) -> None:
    """Let go of the caller's terminal, pipes, files and signal handlers."""
    gc.disable()  # or an object of the caller's could close a file, whose number is in new use
    os.setsid()
    sys.settrace(None)
    sys.setprofile(None)
    sys.stdout = sys.stderr = None
    signal.set_wakeup_fd(-1)
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGALRM):
        signal.signal(number, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, [])
    signal.alarm(_LONGEST_SECONDS)
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in {0, 1, 2} - set(keeping):
        os.dup2(nowhere, stream)
    for name in os.listdir("/dev/fd"):  # noqa: PTH208
        if int(name) not in (0, 1, 2, *keeping):
            with suppress(OSError):
                os.close(int(name))


def _exit_without(folder: Path) -> NoReturn:
    """End this process when the cache is deleted, as it is of no use then."""
    while folder.exists():
        sleep(0.1)
    os._exit(0)
