"""Choosing between machine code and Python, and calling either in the same way."""

import functools
import inspect
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from time import perf_counter
from typing import TYPE_CHECKING, Any, Generic, Literal, ParamSpec, TypeVar, get_args

from easylocal.backend.clock import Clock
from easylocal.backend.mirror import Mirror, ShapeChangedError
from easylocal.backend.program import Program
from easylocal.backend.shapes import Shape
from easylocal.errors import CompileError, FallbackWarning, InputError, suggest

if TYPE_CHECKING:
    from easylocal.backend.native.executable import Executable

__all__ = ["Backend", "BackendName", "Kernel", "compiled", "current_backend"]

P = ParamSpec("P")
R = TypeVar("R")
BackendName = Literal["auto", "compiled", "python"]

_active: ContextVar["Backend | None"] = ContextVar("backend", default=None)
_loaded: dict[str, "Executable"] = {}


class Backend:
    """The back end of one search. With "auto" it turns to Python for good on the first failure."""

    def __init__(
        self, name: BackendName = "auto", on_compile: Callable[[], object] = lambda: None
    ) -> None:
        if name not in get_args(BackendName):
            raise InputError(f"backend is {name!r}. {suggest(str(name), get_args(BackendName))}")
        self._may_fall_back = name == "auto"
        self._on_compile = on_compile
        self._kernels: dict[object, Kernel[Any]] = {}
        self.is_compiled = name != "python"
        self.clock = Clock()
        self.compile_seconds = 0.0
        self.load_seconds = 0.0

    @property
    def name(self) -> Literal["compiled", "python"]:
        return "compiled" if self.is_compiled else "python"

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

    def fall_back(self, error: CompileError) -> None:
        """Go on in Python after one warning, or raise `error` if machine code was demanded."""
        if self.is_compiled:
            if not self._may_fall_back:
                raise error
            self.is_compiled = False
            message = f"Running in Python, which is much slower. {error}"
            warnings.warn(message, FallbackWarning, stacklevel=2)

    def prepare(
        self, function: Callable[..., Any], arguments: tuple[Any, ...]
    ) -> tuple["Executable", Shape]:
        """Return machine code for the call, from memory, from disk or anew, and its shape."""
        with self._timed("load_seconds"):
            program = Program(function, arguments)
        if program.key not in _loaded:
            with self._timed("load_seconds"):
                from easylocal.backend.native.executable import Executable

                executable = Executable.load(program.key)
            if executable is None:
                with self._timed("compile_seconds"):
                    self._on_compile()
                    from easylocal.backend.native.compiler import compile_program

                    executable = compile_program(program)
            _loaded[program.key] = executable
        return _loaded[program.key], program.shape

    @contextmanager
    def _timed(self, account: str) -> Iterator[None]:
        began = perf_counter()
        try:
            with self.clock.paused():
                yield
        finally:
            setattr(self, account, getattr(self, account) + perf_counter() - began)


class Kernel(Generic[R]):
    """A function that runs as machine code if its back end does."""

    def __init__(self, backend: Backend, function: Callable[..., R]) -> None:
        self._backend = backend
        self._function = function
        self._known: list[tuple[Executable, Mirror]] = []

    def __call__(self, *arguments: Any) -> R:
        return self.bind(*arguments)()

    def bind(self, *arguments: Any) -> Callable[[], R]:
        """Return the call, ready to be made once. Change no argument before it is made."""
        if self._backend.is_compiled:
            try:
                executable, mirror = self._mirror(arguments)
            except CompileError as error:
                self._backend.fall_back(error)
            else:
                return functools.partial(executable.call, mirror)
        return functools.partial(self._function, *arguments)

    def _mirror(self, arguments: tuple[Any, ...]) -> tuple["Executable", Mirror]:
        for executable, mirror in self._known:
            with suppress(ShapeChangedError):
                mirror.write(arguments)
                return executable, mirror
        executable, shape = self._backend.prepare(self._function, arguments)
        mirror = Mirror(shape, executable.release)
        self._known.append((executable, mirror))
        mirror.write(arguments)
        return executable, mirror


def current_backend() -> Backend:
    """Return the back end of the running search, or outside a search a new one on "auto"."""
    return _active.get() or Backend()


def compiled(function: Callable[P, R]) -> Callable[P, R]:
    """Run `function` on the back end of the search that calls it, and outside one on "auto".

    Its arguments may be whatever a compiled method may use, and it may change them in place.
    It may return None, numbers, arrays and tuples of those.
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
