"""Choosing between machine code and Python, and calling either in the same way."""

import functools
import inspect
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import chain
from time import perf_counter
from typing import TYPE_CHECKING, Any, Generic, Literal, ParamSpec, TypeVar, get_args

from easylocal.backend.clock import Clock
from easylocal.backend.failures import GaveUpError
from easylocal.backend.mirror import MisfitError
from easylocal.backend.program import Program
from easylocal.errors import CompileError, FallbackWarning, InputError, suggest

if TYPE_CHECKING:
    from easylocal.backend.native.call import Caller
    from easylocal.backend.native.executable import Executable

__all__ = ["Backend", "BackendName", "Executables", "Kernel", "compiled", "current_backend"]

P = ParamSpec("P")
R = TypeVar("R")
BackendName = Literal["auto", "compiled", "python"]
Executables = dict[Callable[..., Any], list["Executable"]]

_active: ContextVar["Backend | None"] = ContextVar("backend", default=None)


class Backend:
    """The back end of one search. With "auto", what cannot be machine code runs in Python.

    Back ends that share their `executables` do not look at the same code again. One that
    `is_quiet` gives no warning, as another has given it.
    """

    def __init__(
        self,
        name: BackendName = "auto",
        on_compile: Callable[[], object] = lambda: None,
        executables: Executables | None = None,
        *,
        is_quiet: bool = False,
    ) -> None:
        if name not in get_args(BackendName):
            raise InputError(f"backend is {name!r}. {suggest(str(name), get_args(BackendName))}")
        self.requested = name
        self.is_compiled = name != "python"
        """Whether all has run as machine code so far."""
        self.executables: Executables = {} if executables is None else executables
        self.clock = Clock()
        self.compile_seconds = 0.0
        self.load_seconds = 0.0
        self.on_compile = on_compile
        self._kernels: dict[object, Kernel[Any]] = {}
        self._causes: list[CompileError] | None = None  # while they are gathered for one warning
        self._is_quiet = is_quiet
        self._has_warned = False
        self._computed_early: dict[str, None] = {}

    @property
    def name(self) -> Literal["compiled", "python"]:
        return "compiled" if self.is_compiled else "python"

    def remarks(self) -> list[str]:
        """Return the compiled lines that are slow, or on which the back ends may differ."""
        executables = chain.from_iterable(self.executables.values())
        found = [remark for one in executables for remark in one.interface.remarks]
        found += [
            f"{name} does not compile, so it is computed before the run and not at its first use."
            for name in self._computed_early
        ]
        return list(dict.fromkeys(found))

    @contextmanager
    def active(self) -> Iterator[None]:
        """Have every @compiled function use this back end meanwhile."""
        token = _active.set(self)
        try:
            yield
        finally:
            _active.reset(token)

    def kernel(self, function: Callable[..., R], user: object = None) -> "Kernel[R]":
        """Return the kernel of `function`, a separate one for each `user`."""
        if (function, user) not in self._kernels:
            self._kernels[function, user] = Kernel(self, function)
        return self._kernels[function, user]

    @contextmanager
    def gathering_causes(self) -> Iterator[None]:
        """Report together all that fails to compile meanwhile."""
        errors = self._causes = []
        try:
            yield
        finally:
            self._causes = None
        if errors:
            causes = dict.fromkeys(cause for error in errors for cause in error.args)
            self._has_warned = False
            self.report(type(errors[0])(*causes))

    def report(self, error: CompileError) -> None:
        """Say once why code runs in Python, or raise `error` if machine code was demanded."""
        self.is_compiled = False
        if self._causes is not None:
            self._causes.append(error)
        elif self.requested == "compiled":
            raise error
        elif not (self._has_warned or self._is_quiet):
            self._has_warned = True
            separator = "\n" if len(error.args) > 1 else " "
            message = f"Running in Python, which is much slower.{separator}{error}"
            warnings.warn(message, FallbackWarning, stacklevel=2)

    def new_caller(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> "Caller":
        """Return machine code that is bound to `arguments`, or raise a CompileError."""
        known = self.executables.setdefault(function, [])
        for executable in known.copy():
            if caller := self._bound(executable, arguments):
                return caller
        known.append(executable := self._executable(function, arguments))
        if caller := self._bound(executable, arguments):
            return caller
        raise CompileError(
            f"Cannot compile {function.__qualname__}: an object of its data has an attribute in "
            "place of a method, or this Python lays its sets out in an unknown way."
        )

    def _bound(self, executable: "Executable", arguments: tuple[Any, ...]) -> "Caller | None":
        with self.timed("load_seconds"), suppress(MisfitError):
            from easylocal.backend.native.call import Caller

            caller = Caller(executable)
            caller.bind(arguments)
            return caller
        return None

    def _executable(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> "Executable":
        with self.timed("load_seconds"):
            from easylocal.backend.native.executable import compile_program, find_executable

            try:
                program = Program(function, arguments)
            except RecursionError:
                cause = "its tuples are nested too deep. Link objects, or use a list"
                raise CompileError(f"Cannot compile {function.__qualname__}: {cause}.") from None
            if executable := find_executable(program):
                return executable
        with self.timed("compile_seconds"):
            self.on_compile()
            try:
                return compile_program(program)
            except CompileError as error:
                # The body of a cached_property need not compile, if it may run now.
                unread = [p for p in program.unread_properties if f".{p[1]} (" in str(error)]
                if not unread:
                    raise
                for owner, name in unread:
                    getattr(owner, name)
                    self._computed_early[f"{type(owner).__name__}.{name}"] = None
        return self._executable(function, arguments)

    @contextmanager
    def timed(self, account: Literal["compile_seconds", "load_seconds"]) -> Iterator[None]:
        """Stop the search's clock meanwhile, and add the time to `account`."""
        began = perf_counter()
        try:
            with self.clock.paused():
                yield
        finally:
            setattr(self, account, getattr(self, account) + perf_counter() - began)


class Kernel(Generic[R]):
    """A function that runs as machine code, until the first time that it cannot."""

    def __init__(self, backend: Backend, function: Callable[..., R]) -> None:
        self.is_compiled = backend.requested != "python"
        self.callers: list[Caller] = []
        """One for each list of types that the function has met, the latest used first."""
        self._backend = backend
        self._function = function

    def __call__(self, *arguments: Any) -> R:
        return self.bind(*arguments)()

    @property
    def crossing_seconds(self) -> float:
        """What the latest call spent on taking its data to machine code and back."""
        return self.callers[0].crossing_seconds if self.callers else 0.0

    def bind(self, *arguments: Any) -> Callable[[], R]:
        """Return the call, ready to be made once. Change no argument before it is made."""
        if self.is_compiled:
            try:
                return functools.partial(self._call, self._caller(arguments), arguments)
            except CompileError as error:
                self.fall_back(error)
            except GaveUpError as gave_up:
                self.fall_back(gave_up.reason)
        return functools.partial(self._function, *arguments)

    def fall_back(self, error: CompileError) -> None:
        """Run in Python from now on, or raise `error` if machine code was demanded."""
        if self.is_compiled:
            self._backend.report(error)
            self.is_compiled, self.callers = False, []

    def _call(self, caller: "Caller", arguments: tuple[Any, ...]) -> R:
        try:
            return caller.call()  # type: ignore[no-any-return]
        except GaveUpError as gave_up:
            reason = gave_up.reason
        self.fall_back(reason)
        return self._function(*arguments)

    def _caller(self, arguments: tuple[Any, ...]) -> "Caller":
        for position, caller in enumerate(self.callers):
            with suppress(MisfitError):
                caller.bind(arguments)
                self.callers.insert(0, self.callers.pop(position))
                return caller
        self.callers.insert(0, self._backend.new_caller(self._function, arguments))
        return self.callers[0]


def current_backend() -> Backend:
    """Return the back end of the running search, or outside a search a new one on "auto"."""
    return _active.get() or Backend()


def compiled(function: Callable[P, R]) -> Callable[P, R]:
    """Run `function` on the back end of the search that calls it, and outside one on "auto".

    Its arguments may be whatever a compiled method may use, and it may change them in place.
    It may return anything but a generator or an inner function.
    """
    signature = inspect.signature(function)
    if any(p.kind > p.POSITIONAL_OR_KEYWORD for p in signature.parameters.values()):
        raise InputError(
            f"@compiled {function.__name__}{signature} has starred or keyword-only parameters. "
            "Give it ordinary ones."
        )

    @functools.wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> R:
        bound = signature.bind(*args, **kwargs)
        bound.apply_defaults()
        backend = current_backend()
        with backend.active():
            return backend.kernel(function)(*bound.args)

    call.py_func = function  # type: ignore[attr-defined]
    return call
