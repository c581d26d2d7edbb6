"""The back end of a search, which chooses between machine code and Python."""

import functools
import inspect
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Literal, ParamSpec, TypeVar, get_args

from easylocal.backend.kernel import Kernel
from easylocal.backend.supply import Executables, Supply
from easylocal.errors import CompileError, FallbackWarning, InputError, suggest

__all__ = ["Backend", "BackendName", "compiled", "current_backend"]

P = ParamSpec("P")
R = TypeVar("R")
BackendName = Literal["auto", "compiled", "python"]

_active: ContextVar["Backend | None"] = ContextVar("backend", default=None)


class Backend:
    """The back end of one search. With "auto", what cannot be machine code runs in Python.

    Back ends that share their `executables` do not look at the same code again. One that
    `is_quiet` gives no warning, as another has given it. With "auto" and `in_background`, other
    processes compile, while calls are made in Python with the clock paused.
    """

    def __init__(
        self,
        name: BackendName = "auto",
        executables: Executables | None = None,
        *,
        is_quiet: bool = False,
        in_background: bool = False,
    ) -> None:
        if name not in get_args(BackendName):
            raise InputError(f"backend is {name!r}. {suggest(str(name), get_args(BackendName))}")
        self.requested = name
        self.is_compiled = name != "python"
        """Whether nothing has had to fall back to Python so far."""
        self.supply = Supply(executables, in_background=in_background and name == "auto")
        self.clock = self.supply.clock
        self._kernels: dict[object, Kernel[Any]] = {}
        self._causes: list[CompileError] | None = None  # while they are gathered for one warning
        self._is_quiet = is_quiet
        self._has_warned = False

    @property
    def name(self) -> Literal["compiled", "python"]:
        """This is "python" too if the latest call was made before its machine code was ready."""
        return "compiled" if self.is_compiled and not self.supply.is_behind else "python"

    @contextmanager
    def active(self) -> Iterator[None]:
        """Have every @compiled function use this back end meanwhile."""
        token = _active.set(self)
        try:
            yield
        finally:
            _active.reset(token)

    def kernel(self, function: Callable[..., R], user: object = None, name: str = "") -> Kernel[R]:
        """Return the kernel of `function`, a separate one for each `user`. Observers get `name`."""
        if (function, user) not in self._kernels:
            supply = None if self.requested == "python" else self.supply
            name = name or function.__qualname__
            self._kernels[function, user] = Kernel(function, name, supply, self._report)
        return self._kernels[function, user]

    @contextmanager
    def gathering_causes(self) -> Iterator[None]:
        """Report together all that fails to compile meanwhile, also in the background."""
        errors = self._causes = []
        try:
            yield
            if errors:
                self._ask_jobs(briefly=False)
        finally:
            self._causes = None
        if not errors:
            return
        error = type(errors[0])(*dict.fromkeys(cause for error in errors for cause in error.args))
        if self.requested == "compiled":
            raise error
        if not self._is_quiet:
            self._has_warned = True
            separator = "\n" if len(error.args) > 1 else " "
            message = f"Running in Python, which is much slower.{separator}{error}"
            warnings.warn(message, FallbackWarning, stacklevel=2)

    def report_declined_jobs(self) -> None:
        """Give the warning that a search would miss by ending before its jobs."""
        with self.gathering_causes():
            self._ask_jobs(briefly=True)

    def _ask_jobs(self, *, briefly: bool) -> None:
        self.supply.wait_for_verdicts(briefly=briefly)
        for kernel in list(self._kernels.values()):
            kernel.fall_back_if_declined()

    def _report(self, error: CompileError) -> None:
        """Say once why code runs in Python, or raise `error` if machine code was demanded."""
        self.is_compiled = False
        if self._causes is not None:
            self._causes.append(error)
        elif not self._has_warned:
            with self.gathering_causes():
                self._report(error)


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
