"""Getting machine code for one search: from memory, the cache, the background or the compiler."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from itertools import chain
from time import perf_counter
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from easylocal.backend.background import Job, Stage
from easylocal.backend.clock import Clock
from easylocal.backend.job_queue import JobQueue
from easylocal.backend.mirror import MisfitError
from easylocal.backend.program import Program
from easylocal.backend.provisional import AbandonedError, call_provisionally
from easylocal.errors import CompileError
from easylocal.objects.undo import prepare_undo

if TYPE_CHECKING:  # they import llvmlite, which a search in Python does without
    from easylocal.backend.native.call import Caller
    from easylocal.backend.native.executable import Executable

__all__ = ["Executables", "Supply"]

R = TypeVar("R")
Executables = dict[Callable[..., Any], list["Executable"]]

_UNDO_SECONDS, _UNDO_BYTES = 0.1, 50_000_000  # with more data, Python would not get far anyway


class Supply:
    """Holds the `executables` of each function, and the time that was spent on getting them."""

    def __init__(self, executables: Executables | None, *, in_background: bool) -> None:
        self.executables: Executables = {} if executables is None else executables
        self.queue = JobQueue(in_background=in_background)
        self.clock = Clock()
        self.compile_seconds = 0.0
        self.load_seconds = 0.0
        self.is_behind = False
        """Whether the latest call was made before its machine code was ready."""
        self.is_in_provisional_call = False
        self.never_undone: list[object] = []
        """What changes during a call without being changed by it, such as the flag of Ctrl-C."""
        self._computed_early: dict[str, None] = {}

    def remarks(self) -> list[str]:
        """Return the compiled lines that are slow, or on which the back ends may differ."""
        executables = chain.from_iterable(self.executables.values())
        found = [remark for one in executables for remark in one.interface.remarks]
        found += [
            f"{name} does not compile, so it is computed before the run and not at its first use."
            for name in self._computed_early
        ]
        return list(dict.fromkeys(found))

    def program_keys(self) -> set[str]:
        """Return the cache keys of the programs that were loaded, or compiled in the background."""
        loaded = {one.program.key for one in chain.from_iterable(self.executables.values())}
        return loaded | {key for key, job in self.queue.jobs.items() if job.stage is Stage.READY}

    def new_caller(
        self, function: Callable[..., Any], arguments: tuple[Any, ...], name: str
    ) -> "Caller | Job":
        """Return machine code that is bound to `arguments`, or the job that is compiling it.

        Raise a CompileError if there can be none.
        """
        for executable in self.executables.get(function, []).copy():
            if caller := self._bound(executable, arguments):
                return caller
        found = None
        while found is None:
            found = self.obtain(self._program(function, arguments), name)
        if isinstance(found, Job):
            return found
        if caller := self._bound(found, arguments):
            return caller
        raise CompileError(
            f"Cannot compile {function.__qualname__}: an object of its data has an attribute in "
            "place of a method, or this Python lays its sets out in an unknown way."
        )

    def obtain(self, program: Program, name: str) -> "Executable | Job | None":
        """Load `program`, have it compiled in the background, or else compile it here.

        Return None if it must be described anew, as cached properties had to be computed.
        """
        from easylocal.backend.native.executable import compile_program, find_executable

        try:
            with self.timed("load_seconds"):
                executable = find_executable(program)
            if executable is None:
                with self.timed("compile_seconds"):
                    job = self.queue.request(program, name)
                    if not job.is_over:
                        return job
                    with self.queue.compiling_here(job):
                        executable = find_executable(program) or compile_program(program)
        except CompileError as error:
            # The body of a cached_property need not compile, if it may run now.
            unread = [p for p in program.unread_properties if f".{p[1]} (" in str(error)]
            if not unread:
                raise
            for owner, attribute in unread:
                getattr(owner, attribute)
                self._computed_early[f"{type(owner).__name__}.{attribute}"] = None
            return None
        self.executables.setdefault(program.function, []).append(executable)
        return executable

    def prefetch(self, function: Callable[..., Any], arguments: tuple[Any, ...], name: str) -> None:
        """Start a job for a call that is likely to come."""
        self.queue.request(self._program(function, arguments), name)

    def call_meanwhile(self, job: Job, function: Callable[..., R], arguments: tuple[Any, ...]) -> R:
        """Call `function` in Python, with the clock paused, while `job` compiles it.

        Raise an AbandonedError, with nothing changed, if it is quicker to use the job's result.
        """
        queue = self.queue

        def should_abandon() -> bool:
            answer = queue.should_abandon(job)
            if job.is_declined:  # so this call is the one that counts
                self.is_in_provisional_call = False
                self.clock.resume()
            return answer and undo is not None

        with self.timed("compile_seconds", is_blocked=False):
            # If a cached_property is declined, it is computed first and the rest may yet compile.
            if job.program.unread_properties:
                queue.wait(lambda: job.stage is not Stage.TRANSLATING)
                if job.is_over:
                    raise AbandonedError
            undo = None if queue.leaves_no_core else self._undo_for(job.program, arguments)
            if undo is None and queue.wait(lambda: job.is_over):
                raise AbandonedError
            undo = undo or self._undo_for(job.program, arguments)  # if the wait was interrupted
            self.is_in_provisional_call = True
            try:
                return call_provisionally(lambda: function(*arguments), should_abandon)
            except AbandonedError:
                assert undo is not None
                undo()
                raise
            finally:
                self.is_in_provisional_call = False

    def wait_for_verdicts(self, *, briefly: bool) -> None:
        """Wait until it is known of each job's program whether it compiles."""
        if self.queue.pending:
            with self.timed("compile_seconds", is_blocked=False):
                self.queue.wait_for_verdicts(briefly=briefly)

    def finish_jobs(self) -> bool:
        """Wait for all jobs, and compile in this process from now on. Say if there were any."""
        self.queue.in_background = self.is_behind = False
        if self.queue.pending:
            with self.timed("compile_seconds", is_blocked=False):
                self.queue.wait(lambda: not self.queue.pending)
        return bool(self.queue.jobs)

    @contextmanager
    def timed(
        self, account: Literal["compile_seconds", "load_seconds"], *, is_blocked: bool = True
    ) -> Iterator[None]:
        """Pause the search's clock meanwhile, and add the time to `account`."""
        began, before = perf_counter(), self.compile_seconds + self.load_seconds
        try:
            with self.clock.paused(is_blocked=is_blocked):
                yield
        finally:
            counted = self.compile_seconds + self.load_seconds - before  # by inner uses of this
            setattr(self, account, getattr(self, account) + perf_counter() - began - counted)

    def _undo_for(self, program: Program, arguments: tuple[Any, ...]) -> Callable[[], None] | None:
        def prepare(program: Program) -> Callable[[], None] | None:
            data = arguments, program.data()
            return prepare_undo(data, _UNDO_SECONDS, _UNDO_BYTES, self.never_undone)

        # The program is that of an earlier call, and other code has other globals.
        with suppress(RecursionError):
            undo = prepare(program)
            if undo is None or program.covers_code_in(arguments):
                return undo
            return prepare(Program(program.function, arguments))
        return None

    def _bound(self, executable: "Executable", arguments: tuple[Any, ...]) -> "Caller | None":
        with self.timed("load_seconds"), suppress(MisfitError):
            from easylocal.backend.native.call import Caller

            caller = Caller(executable)
            caller.bind(arguments)
            return caller
        return None

    def _program(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Program:
        with self.timed("load_seconds"):
            import_module("easylocal.backend.native.call")  # here, so that it is off the clock
            try:
                return Program(function, arguments)
            except RecursionError:
                cause = "its tuples are nested too deep. Link objects, or use a list"
                raise CompileError(f"Cannot compile {function.__qualname__}: {cause}.") from None
